"""The decomposition in which a column is one loom's agenda (Duarte 2005, chapters 5 to 7)."""
