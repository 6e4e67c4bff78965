"""The plan on paper and as PDF."""
