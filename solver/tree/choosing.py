"""Pseudo-cost branching: a row is first tried in the LP, and from then on judged by what its branches have brought."""

from solver.master.restricted import Master
from solver.master.rows import Limits, Row
from solver.tree.branching import Branching, Split

_MOST_REMEMBERED = 50_000
# The weight of the latest branch in a row's slope.
_LEARNING = 0.5


class Chooser:
    def __init__(self, branching: Branching) -> None:
        self._branching = branching
        # How much the LP's value rose for each unit by which a row was pushed down, and up.
        self._slopes: dict[Row, list[float]] = {}

    def choose(self, master: Master, limits: Limits, splits: list[Split], value: float, room: float) -> Split:
        """`value` is the LP's, and `room` is how far it has to rise to close a node."""
        settings = self._branching
        if len(splits) == 1 or not settings.trials:
            return splits[0]
        if len(self._slopes) > _MOST_REMEMBERED:
            self._slopes.clear()
        best, best_score, trials, futile = splits[0], -1.0, 0, 0
        for split in splits:
            if split.row not in self._slopes:
                if trials == settings.trials or futile == settings.futile:
                    continue
                values = master.estimates(split.sides(limits), settings.steps)
                rises = [min(max(estimate - value, 0), 2 * room) for estimate in values]
                self._slopes[split.row] = [rise / push for rise, push in zip(rises, split.pushes, strict=True)]
                trials, futile = trials + 1, futile + 1
            down, up = (slope * push for slope, push in zip(self._slopes[split.row], split.pushes, strict=True))
            # The product of the rises favours a row that tells on both sides. None counts beyond closing the node.
            score = min(max(down, 1e-3 * room), room) * min(max(up, 1e-3 * room), room)
            if score > best_score:
                best, best_score, futile = split, score, 0
            if min(down, up) >= room / 2:
                break
        return best

    def learn(self, split: Split, side: int, rise: float) -> None:
        """The branch below the split's value, or with `side` 1 above it, raised the bound by so much."""
        if slopes := self._slopes.get(split.row):
            slopes[side] += _LEARNING * (max(rise, 0) / split.pushes[side] - slopes[side])
