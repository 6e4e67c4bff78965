"""A schedule as the columns of a master."""

import numpy as np

from solver.arrays.layout import RUN, Array, Columns, Mill
from solver.master import kernels


def runs_on_groups(mill: Mill, placed: Array) -> Array:
    """The runs with no outputs yet, each after article 0 unless it carries on a mounted order."""
    runs, looms = np.zeros(len(placed), RUN), mill.looms[placed["loom"]]
    runs["order"], runs["group"], runs["start"], runs["end"] = (
        placed["order"],
        looms["group"],
        placed["start"],
        placed["end"],
    )
    runs["before"] = np.where((placed["start"] == 0) & (looms["mounted"] == placed["order"]), -1 - placed["loom"], 0)
    return runs


def columns_by_owner(mill: Mill, placed: Array, owners: Array) -> Columns:
    """A column for each owner that has runs, with every setup at its order's best."""
    sequence = np.argsort(owners, kind="stable")
    runs, owners = runs_on_groups(mill, placed[sequence]), owners[sequence]
    first = np.diff(owners, prepend=-1).nonzero()[0]
    costs = np.add.reduceat(kernels.costs_of(mill, runs, False), first) if len(runs) else np.zeros(0)
    return Columns(owners[first], costs, np.append(first, len(runs)), runs)
