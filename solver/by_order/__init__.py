"""The decomposition in which a column is all the runs of one order."""
