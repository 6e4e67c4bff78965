"""The desktop planner. It has no public Python names: programs use `solver` or the command line."""
