"""Relaxations that are quicker to bound. In a merged group, all looms get the best rates and the fewest stops."""

from dataclasses import dataclass, replace

import numpy as np

from solver.arrays.instance import Instance, build_instance
from solver.arrays.layout import Array
from solver.model.records import Run, merged_stops


@dataclass(frozen=True)
class _Cluster:
    """`speed` is its mean rate as a share of the best for each order, over the orders that it is `able` to weave."""

    groups: tuple[int, ...]
    size: int
    able: bytes
    speed: float
    working: Array

    @property
    def capacity(self) -> float:
        return self.size * self.speed * int(self.working.sum())

    def __add__(self, other: "_Cluster") -> "_Cluster":
        speed, working = max(self.speed, other.speed), self.working | other.working
        return _Cluster(self.groups + other.groups, self.size + other.size, self.able, speed, working)


def without_beams(instance: Instance) -> Instance:
    """An instance with no beam changes and no moves, whose optimum is no higher."""
    problem = instance.problem
    looms = tuple(replace(loom, beam_left=None) for loom in problem.looms)
    orders = tuple(replace(order, beam=None) for order in problem.orders)
    return build_instance(replace(problem, looms=looms, orders=orders, previous=()), like=instance)


def with_merged_groups(instance: Instance, most: int, *, keep_abilities: bool = False) -> Instance:
    """An instance of at most so many groups and no moves, whose optimum is no higher.

    With `keep_abilities`, looms that cannot weave the same orders are merged only if they would leave many more groups.
    """
    problem, mill = instance.problem, instance.mill
    if len(mill.groups) <= most:
        return instance
    clusters = _clusters(instance, most, keep_abilities=keep_abilities)
    cluster_of = {group: number for number, cluster in enumerate(clusters) for group in cluster.groups}
    types = [np.unique(mill.groups["type"][list(cluster.groups)]) for cluster in clusters]
    rates = np.column_stack([mill.fits["rate"][:, its_types].max(axis=1) for its_types in types]).tolist()
    stops = [merged_stops(tuple((t, t + 1) for t in (~c.working).nonzero()[0].tolist())) for c in clusters]
    numbers = [cluster_of[group] for group in mill.looms["group"].tolist()]
    if mill.orders["beam"].any() and any(len(its_types) > 1 for its_types in types):
        # A faster loom can lose more to the rounding of its beam changes.
        problem = without_beams(instance).problem
    looms = tuple(
        replace(loom, type=str(number), stops=stops[number])
        for loom, number in zip(problem.looms, numbers, strict=True)
    )
    orders = tuple(
        replace(order, rates={str(n): rate for n, rate in enumerate(row) if rate})
        for order, row in zip(problem.orders, rates, strict=True)
    )
    alone = {loom.id for loom, number in zip(looms, numbers, strict=True) if clusters[number].size == 1}
    pinned = [pin for pin in problem.pinned if pin.loom in alone]
    for loom, its, number in zip(looms, mill.looms, numbers, strict=True):
        # A hold keeps its count of working periods, since more could cost more.
        if loom.id not in alone and loom.mounted is not None and (ticks := mill.tick[its["group"], its["held"]]):
            pinned.append(Run(loom.id, loom.mounted, 0, int(clusters[number].working.nonzero()[0][ticks - 1]) + 1))
    merged = build_instance(
        replace(problem, looms=looms, orders=orders, pinned=tuple(pinned), previous=()), like=instance
    )
    if any(len(np.unique(mill.tick[list(cluster.groups)], axis=0)) > 1 for cluster in clusters):
        # A long setup that no longer spans a stop would take its crew in other periods, so only its first counts.
        setups = merged.mill.setups
        is_long = setups["crew_ticks"] > 1
        setups["crew_ticks"][is_long], setups["last_share"][is_long] = 1, merged.mill.whole_crew
    return merged


def _clusters(instance: Instance, most: int, *, keep_abilities: bool) -> list[_Cluster]:
    """Neighbours by speed are merged, those first that gain the least capacity by it."""
    mill, rates = instance.mill, instance.mill.fits["rate"]
    able = rates > 0
    speeds = (rates / rates.max(axis=1, keepdims=True)).sum(axis=0) / np.maximum(able.sum(axis=0), 1)
    abilities = [np.packbits(column).tobytes() for column in able.T]
    clusters = [
        _Cluster((group,), size, abilities[loom_type], speeds[loom_type], np.diff(mill.tick[group]) > 0)
        for group, (loom_type, size) in enumerate(mill.groups[["type", "size"]].tolist())
    ]
    clusters.sort(key=lambda cluster: (cluster.able, cluster.speed, cluster.working.tobytes()))
    if keep_abilities:
        most = max(most, min(len(set(abilities)), 4 * max(most, 1)))
    keeps_types = most >= len(abilities)

    def gain(one: _Cluster, other: _Cluster) -> float:
        # Looms that weave other orders come last, and so do those of other speeds if each type can have a group.
        is_apart = one.able != other.able or (keeps_types and one.speed != other.speed)
        apart = is_apart * (one.size + other.size + len(mill.looms)) * instance.horizon
        return (one + other).capacity - one.capacity - other.capacity + apart

    gains = list(map(gain, clusters, clusters[1:]))
    while len(clusters) > max(most, 1):
        at = gains.index(min(gains))
        clusters[at : at + 2] = [clusters[at] + clusters[at + 1]]
        near = clusters[max(at - 1, 0) : at + 2]
        gains[max(at - 1, 0) : at + 2] = map(gain, near, near[1:])
    return clusters
