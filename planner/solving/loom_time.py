"""A loom from run to run, for whatever lays runs by hand. What a run yields comes from the solver's rules."""

from collections.abc import Iterator
from fractions import Fraction
from typing import NamedTuple

import solver
from planner.model.limits import MOST_PERIODS


def working_periods(loom: solver.Loom, start: int, end: int) -> int:
    """The periods of [start, end) in which the loom is not stopped. Its stops do not overlap."""
    return max(end - start, 0) - sum(max(min(end, last) - max(start, first), 0) for first, last in loom.stops)


class LoomState(NamedTuple):
    """How a loom stands behind its runs so far.

    `order` goes on with no setup from `free_from`. It does so on `terms`, of which it has used `periods`.
    """

    problem: solver.Problem
    loom: solver.Loom
    article: str | None
    order: str | None
    free_from: int = 0
    terms: solver.RunTerms | None = None
    periods: int = 0

    @classmethod
    def at_start(cls, problem: solver.Problem, loom_name: str) -> "LoomState":
        loom = problem.loom_by_id[loom_name]
        return cls(problem, loom, problem.first_article(loom), loom.mounted)

    def after(self, run: solver.Run) -> "LoomState":
        terms, used = self.terms_for(run.order, run.start)
        article = self.problem.order_by_id[run.order].article
        periods = used + working_periods(self.loom, run.start, run.end)
        return LoomState(self.problem, self.loom, article, run.order, run.end, terms, periods)

    def goes_on(self, order: str, start: int) -> bool:
        """Whether the next run needs no setup."""
        return order == self.order and start == self.free_from

    def terms_for(self, order: str, start: int) -> tuple[solver.RunTerms, int]:
        """The next run's terms, and the working periods that a run before it has used of them."""
        goes_on = self.goes_on(order, start)
        if goes_on and self.terms is not None:
            return self.terms, self.periods
        record = self.problem.order_by_id[order]
        return self.problem.rules.terms(self.loom, record, self.article, carries_on=goes_on), 0

    def output(self, run: solver.Run) -> int:
        """What the next run yields."""
        terms, used = self.terms_for(run.order, run.start)
        return terms.output(used + working_periods(self.loom, run.start, run.end)) - _so_far(terms, used)

    def end_for(self, order: str, start: int, units: int) -> int:
        """The end of the shortest next run that yields so many units."""
        terms, used = self.terms_for(order, start)
        end = start + max(terms.periods_for(max(units, 1) + _so_far(terms, used)) - used, 1)
        for stop_start, stop_end in self.loom.stops:
            if stop_start < end and start < stop_end:
                end += stop_end - max(stop_start, start)
        return end

    def crew_use(self, order: str, start: int) -> Iterator[tuple[int, Fraction]]:
        """The periods in which the next run's setup takes a crew, with the share of it."""
        terms, used = self.terms_for(order, start)
        period = start
        for share in () if used else terms.crew_shares(MOST_PERIODS):
            period = self.next_working(period)
            yield period, share
            period += 1

    def next_working(self, period: int) -> int:
        """The first period from this one in which the loom is not stopped."""
        return next((end for start, end in self.loom.stops if start <= period < end), period)


def _so_far(terms: solver.RunTerms, periods: int) -> int:
    return terms.output(periods) if periods else 0
