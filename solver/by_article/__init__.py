"""The bound by article: the articles trade looms at fixed prices, and each has a small tree of its own."""
