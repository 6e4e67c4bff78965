"""The master problem of any decomposition: its rows, its LP and column generation."""
