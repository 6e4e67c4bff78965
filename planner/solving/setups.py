"""A book's setup penalties and times, as the solver takes them."""

import math
from collections.abc import Iterable
from fractions import Fraction

import solver
from planner.model.book import ChangeoverLine, Settings
from planner.model.quantities import exact

_TIME_DIGITS = 10**11


class Setups:
    """A book's setups, with their times in periods."""

    def __init__(self, settings: Settings, changeovers: Iterable[ChangeoverLine], period_hours: Fraction) -> None:
        self.period_hours = period_hours
        self.full = self._setup(settings.setup_penalty, settings.setup_hours)
        same = (
            _given(settings.same_article_penalty, settings.setup_penalty),
            _given(settings.same_article_hours, settings.setup_hours),
        )
        stated = settings.same_article_penalty is not None or settings.same_article_hours is not None
        self.same = self._setup(*same) if stated else None
        self.changeovers: dict[tuple[str, str], solver.Setup] = {}
        self._plain = frozenset({self._periods(settings.setup_hours)})
        self._usual = self._plain | {self._periods(same[1])}
        self._into: dict[str, frozenset[Fraction]] = {}
        for line in changeovers:
            keeps = line.from_article == line.to_article
            penalty, hours = same if keeps else (settings.setup_penalty, settings.setup_hours)
            penalty, hours = _given(line.penalty, penalty), _given(line.hours, hours)
            self.changeovers[line.from_article, line.to_article] = self._setup(penalty, hours)
            self._into[line.to_article] = self.times_into(line.to_article) | {self._periods(hours)}

    def times_into(self, article: str) -> frozenset[Fraction]:
        """Every time that a setup for an order of this article can take."""
        return self._into.get(article, self._usual) if article else self._plain

    def dearest(self) -> solver.Setup:
        setups = [self.full, self.same or self.full, *self.changeovers.values()]
        return solver.Setup(max(setup.penalty for setup in setups), max(setup.time for setup in setups))

    def _periods(self, hours: float) -> Fraction:
        return exact(hours) / self.period_hours

    def _setup(self, penalty: float, hours: float) -> solver.Setup:
        # The solver takes a time as its decimals say, and rounds the loss up: 5/6 as 0.8333333333333334 would lose a
        # unit too many. Cutting the decimals short cannot change what the loss rounds up to.
        return solver.Setup(penalty, math.floor(self._periods(hours) * _TIME_DIGITS) / _TIME_DIGITS)


def _given(value: float | None, otherwise: float) -> float:
    return otherwise if value is None else value
