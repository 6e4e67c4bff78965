"""What both decompositions share: the tree, branching, column generation and the LP."""
