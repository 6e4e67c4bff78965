"""The master problem of any decomposition: its LP, column generation and Lagrangian ascent."""
