"""The flow of looms through time, which a master's capacity rows keep in balance.

A *node* is a group's looms that are free at the start of a period, and has a row: what leaves it, less what arrives,
is the looms that start there. A run leaves one node and arrives at another, so it has two entries however long it is.
By order there is one node for each group and period. By run there is one for each article too.
"""

from typing import NamedTuple

import numpy as np

from solver.arrays.layout import RUN, Array, Columns, Floats, Ints, IntTable

# In place of an order, in the arcs that are no runs. A loom may stand IDLE for a period with the article `before`. It
# may LET_GO of that article and go to the *hub*, from which any run can take it by the default setup. And at the start
# it may UNMOUNT its order.
IDLE, LET_GO, UNMOUNT = -1, -2, -3
# The owner of a column that is none of pricing's.
NOBODY = -1
# In `Network.nodes`, for an article that a group never holds.
NO_NODES = -(2**40)


class Network(NamedTuple):
    """With no `nodes` a master has no capacity rows, and with no `mounted` it takes each setup at its order's best."""

    owners: int  # how many rows come first, one for each owner of columns
    nodes: IntTable  # [group, article or hub]: the row of its node in period 0, which need not exist itself
    mounted: Ints  # [loom]: the row of a loom that starts with an order on it
    tables: Floats  # the numbers of the side rows that need more than a `Row` holds


def network_of(owners: int, nodes: Array | None = None) -> Network:
    return Network(owners, np.zeros((0, 1), np.int64) if nodes is None else nodes, np.zeros(0, np.int64), np.zeros(0))


def slack_columns(kind: int, groups: Array, starts: Array, ends: Array, before: Array) -> Columns:
    """Arcs that are no runs, as columns."""
    runs = np.zeros(len(groups), RUN)
    runs["order"], runs["group"], runs["start"], runs["end"], runs["before"] = kind, groups, starts, ends, before
    return Columns(np.full(len(runs), NOBODY), np.zeros(len(runs)), np.arange(len(runs) + 1), runs)
