"""How large a plan may be. The solver refuses a problem past the same figures."""

MOST_ORDERS = 10_000
MOST_LOOMS = 2_000
MOST_PERIODS = 2_000
LARGEST_AMOUNT = 10**9
FARTHEST_PERIOD = 10**6
