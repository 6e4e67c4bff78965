"""From a plan to the solver's problem, and from its result back to a plan."""
