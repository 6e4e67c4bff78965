"""Edits by hand. Each takes a plan and gives a new one, or raises `Refused` with the reason in the planner's words."""
