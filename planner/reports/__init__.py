"""What there is to say of a plan: its figures, and its findings in the planner's words."""
