"""Schedules as counts of looms on each order in each period, and the way back to named looms."""
