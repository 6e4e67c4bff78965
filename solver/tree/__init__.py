"""The branch-and-price tree, for any decomposition."""
