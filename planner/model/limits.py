"""What a plan may hold. All but the last two repeat the solver's own, which `--help` must not wait to import."""

METHODS = ("auto", "order", "loom")
MOST_ORDERS = 10_000
MOST_LOOMS = 2_000
MOST_PERIODS = 2_000
LARGEST_AMOUNT = 10**9
FARTHEST_PERIOD = 10**6
SMALLEST_QUANTITY = 0.001
LONGEST_SETUP_HOURS = 100_000
