"""How large a plan may be. The counts are also those past which the solver refuses a problem."""

MOST_ORDERS = 10_000
MOST_LOOMS = 2_000
MOST_PERIODS = 2_000
LARGEST_AMOUNT = 10**9
FARTHEST_PERIOD = 10**6
SMALLEST_QUANTITY = 0.001
