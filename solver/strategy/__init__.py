"""What each method does, and in which order. Begin with `recipe`."""
