"""What every part of the window shares: the open plan, the solve under way, background jobs and preferences."""
