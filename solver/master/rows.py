"""The side rows of a master: linear functions of runs, bounded by cuts, by branches and by the problem itself.

`row_kernels.coefficient` says what a run counts for in each kind.
"""

from collections.abc import Mapping
from typing import Annotated, NamedTuple

import numpy as np

from solver.arrays.layout import ANY, Array, record

# Of one order, by its runs' times: those that have STARTED or ENDED by `period`, the FLOW under way in it, and those
# that TOUCH it by starting or ending there.
STARTED, ENDED, FLOW, TOUCH = range(4)
# Of one order, by its runs' outputs: their share of the work, two roundings of that by `level` (thesis 6.8), and any
# function that `Network.tables` holds from `level` on.
OUTPUT, SHARE, PIECES, TABLE = range(4, 8)
# Of one order: the runs that FOLLOW the `before` in `level`, over [period, end) or at ANY time.
FOLLOW = 8
# Of one article: the changes to it (its ENTRIES) by `period`, the two start-up cuts of `solver.by_run.cuts`, and the
# looms that MEET it in [period, end), by holding it at first or with each change to it later.
ENTRIES, START_UP, LOOM_COUNT, MEET = range(9, 13)
# Of all runs: the CREWS that their setups take in `period`, and the BEAMS of supply `level` that they take by then.
CREWS, BEAMS = range(13, 15)
# Of one order, by its runs' finishes (see `solver.master.finishes`): how much of the cost of the step from a finish at
# `period` to one at `end` is SAVED, a cost that is FORFEIT, and the runs that finish LATER than `period`.
SAVED, FORFEIT, LATER = range(15, 18)

ROW = record("kind order group period end level article", "fine")
NO_ROWS = np.zeros(0, ROW)
Rows = Annotated[Array, ROW, 1]


class Row(NamedTuple):
    """Laid out as `ROW`. It counts the runs of its `article` if it has one, or else of its `order`.

    A row with a `fine` is *soft*: it may fall short of its lower limit at that cost a unit, so its dual is no higher.
    """

    kind: int
    order: int
    group: int = ANY
    period: int = 0
    end: int = 0
    level: int = 0
    article: int = ANY
    fine: float = np.inf


# The least and the most that each row may come to.
Limits = Mapping[Row, tuple[float, float]]
LIFTED = (-np.inf, np.inf)


class Side(NamedTuple):
    """Side rows in arrays, with their limits."""

    rows: Array
    lower: Array
    upper: Array

    @classmethod
    def of(cls, limits: Limits) -> "Side":
        bounds = np.array(list(limits.values()), float).reshape(-1, 2)
        return cls(np.array([tuple(row) for row in limits], ROW), bounds[:, 0], bounds[:, 1])

    def signed(self, duals: Array) -> Array:
        """The duals within their fines, with 0 for each that pushes towards a limit that its row does not have."""
        if not len(duals):
            return duals
        return np.where(np.isinf(np.where(duals > 0, self.lower, self.upper)), 0, np.minimum(duals, self.rows["fine"]))
