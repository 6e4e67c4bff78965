"""The rows under a header: which of them count, and how their cells are read."""
