"""The nodes of the master by run, and its arcs that are no runs."""

import numpy as np

from solver.arrays.layout import Array, Mill, joined
from solver.master.decomposition import Skeleton
from solver.master.network import IDLE, LET_GO, NO_NODES, UNMOUNT, Network, slack_columns


def first_periods(mill: Mill) -> Array:
    """[group, article]: the first period in which a loom can be free with that article, or else the horizon."""
    horizon, orders = mill.horizon, mill.orders
    by_type = np.full((len(mill.setup), mill.fits.shape[1]), horizon)
    np.minimum.at(by_type, orders["article"], np.where(mill.fits["rate"] > 0, orders["release"][:, None] + 1, horizon))
    first: Array = by_type.T[mill.groups["type"]]
    np.minimum.at(first, (mill.looms["group"], mill.looms["article"]), mill.looms["held"])
    return first


def count_nodes(mill: Mill) -> int:
    """With the hub's, where there are articles for it to stand between."""
    return int((mill.horizon - first_periods(mill)).sum()) + mill.pin.size * (len(mill.setup) > 1)


class Graph:
    """`exists[group, article or hub, period]` says which nodes have rows. Those of the mounted looms come last."""

    def __init__(self, mill: Mill, *, has_hub: bool) -> None:
        self._mill, horizon = mill, mill.horizon
        first = np.column_stack([first_periods(mill), np.full(len(mill.groups), 0 if has_hub else horizon)])
        self.exists = np.arange(horizon) >= first[:, :, None]
        ends = (horizon - first).cumsum().reshape(first.shape)
        self.size = int(ends[-1, -1])
        self._mounted = (mill.looms["mounted"] >= 0).nonzero()[0]
        mounted_rows = np.full(len(mill.looms), NO_NODES)
        mounted_rows[self._mounted] = self.size + np.arange(len(self._mounted))
        self.network = Network(0, np.where(first < horizon, ends - horizon, NO_NODES), mounted_rows, np.zeros(0))

    def skeleton(self) -> Skeleton:
        mill, network, mounted = self._mill, self.network, self._mounted
        sources = np.where(
            mill.looms["mounted"] >= 0, network.mounted, network.nodes[mill.looms["group"], mill.looms["article"]]
        )
        needs = np.bincount(sources, minlength=self.size + len(mounted)).astype(float)
        groups, articles, periods = self.exists[:, :-1].nonzero()
        idle, to_hub = mill.pin[groups, periods] < 0, self.exists[groups, -1, periods]
        free = mounted[mill.looms["held"][mounted] == 0]
        slack = [
            slack_columns(IDLE, groups[idle], periods[idle], periods[idle] + 1, articles[idle]),
            slack_columns(LET_GO, groups[to_hub], periods[to_hub], periods[to_hub], articles[to_hub]),
            slack_columns(UNMOUNT, mill.looms["group"][free], 0 * free, 0 * free, -1 - free),
        ]
        # Only a loom with pins may have no way through the horizon.
        return Skeleton(
            needs, sources[(mill.groups["pinned"][mill.looms["group"]] > 0) | (mill.looms["held"] > 0)], joined(slack)
        )
