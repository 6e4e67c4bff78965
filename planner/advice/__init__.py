"""Answers to a planner's "what if", each worked out by solving."""
