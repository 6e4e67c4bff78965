"""The rules of a run: which setup applies, and what the run yields, how long it must be and what it costs.

`solver.arrays.run_kernels` is the compiled twin of this module, and a property test holds the two equal.
"""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

from solver.model.checks import exact
from solver.model.records import Loom, Order, Setup


@lru_cache(maxsize=4096)
def setup_loss(rate: int, time: float) -> int:
    """The output that a setup takes from its run."""
    return math.ceil(rate * exact(time))


@lru_cache(maxsize=4096)
def crew_shares(time: float) -> tuple[Fraction, ...]:
    """The share of a crew that a setup takes in each of its working periods: a time of 1.5 gives 1 and 1/2."""
    whole, rest = divmod(exact(time), 1)
    return (Fraction(1),) * whole + ((rest,) if rest else ())


def keeps_article(before: str | None, after: str | None) -> bool:
    """Such a setup takes no crew."""
    return after is not None and after == before


def lateness(start: int, end: int, due: int) -> tuple[int, int]:
    """How many of the periods [start, end) are late, and by how many periods in all."""
    first = max(start, due)
    if end <= first:
        return 0, 0
    # The sum of t + 1 - due over t in [first, end).
    return end - first, (end - first) * (first + end + 1 - 2 * due) // 2


class RunTerms(NamedTuple):
    """What one run yields and costs, as functions of its working periods. A `rate` of 0 says that it cannot be woven.

    `setup` is None for a run that carries on the mounted order, and `beam` is None where beams have no limit.
    `min_run` is the least that it may yield, and `takes_beam` says that its setup draws on the supply of beams.
    """

    rate: int
    setup: Setup | None
    takes_crew: bool
    is_move: bool
    move_penalty: float
    beam: int | None
    first_beam: int
    beam_change: Setup
    min_run: int = 1
    takes_beam: bool = False

    @property
    def loss(self) -> int:
        """The output that the setup takes."""
        return setup_loss(self.rate, self.setup.time) if self.setup is not None and self.setup.time else 0

    def beam_changes(self, periods: int) -> int:
        """A beam is changed if it runs out by the start of the last working period."""
        beyond_first = self.rate * (periods - 1) - self.loss - self.first_beam
        return 0 if self.beam is None or beyond_first < 0 else 1 + beyond_first // (self.beam + self._change_loss)

    def output(self, periods: int) -> int:
        """Below `min_run` where the run is too short to be allowed."""
        gross = self.rate * periods - self.loss
        if self.beam is None:
            return gross
        changes = self.beam_changes(periods)
        on_earlier_beams, on_all_beams = self._on_beams(changes), self._on_beams(changes + 1)
        return min(max(gross - changes * self._change_loss, on_earlier_beams), on_all_beams)

    def output_so_far(self, periods: int) -> int:
        """Of a run that goes on, and so has a beam changed as soon as it runs out. Below 0 during the setup."""
        gross, changes = self.rate * periods - self.loss, self.beam_changes(periods + 1)
        return max(gross - changes * self._change_loss, self._on_beams(changes)) if changes else gross

    def periods_for(self, units: int) -> int:
        """The fewest working periods that yield so many units, and at least `min_run`."""
        units = max(units, self.min_run)
        if self.beam is None or units <= self.first_beam:
            return -(-(self.loss + units) // self.rate)
        changes = -(-(units - self.first_beam) // self.beam)
        last_change = self.loss + self._on_beams(changes) + (changes - 1) * self._change_loss
        weaving = self.loss + units + changes * self._change_loss
        return max(-(-weaving // self.rate), -(-last_change // self.rate) + 1)

    def penalties(self, periods: int) -> float:
        """The run's cost apart from lateness: its setup, its beam changes and its move."""
        setup = 0 if self.setup is None else self.setup.penalty
        return setup + self.beam_changes(periods) * self.beam_change.penalty + self.move_penalty

    def crew_shares(self, periods: int) -> tuple[Fraction, ...]:
        """What the setup takes of a crew in each of the run's first working periods."""
        return crew_shares(min(self.setup.time, periods)) if self.takes_crew and self.setup is not None else ()

    def beams(self, periods: int) -> Iterator[tuple[Fraction, int]]:
        """For each beam of the run: the working periods that pass before it is put on, and the units that it yields."""
        output, put_on = self.output(periods), Fraction(0)
        for earlier in range(self.beam_changes(periods) + 1):
            through = output if self.beam is None else min(output, self._on_beams(earlier + 1))
            yield put_on, through - self._on_beams(earlier)
            put_on = Fraction(self.loss + through + earlier * self._change_loss, self.rate or 1)

    @property
    def _change_loss(self) -> int:
        return setup_loss(self.rate, self.beam_change.time)

    def _on_beams(self, count: int) -> int:
        """The units on the run's first `count` beams."""
        return self.first_beam + (count - 1) * (self.beam or 0) if count else 0


@dataclass(frozen=True, slots=True, kw_only=True)
class Rules:
    """All that a run's terms depend on, beside its own order and loom. `Problem.rules` gives a problem's.

    `homes` holds the looms on which the previous schedule has each order.
    """

    full_setup: Setup
    same_article: Setup | None
    changeovers: Mapping[tuple[str, str], Setup] = field(hash=False)
    move_penalty: float
    homes: Mapping[str, frozenset[str]] = field(hash=False)
    warps: Mapping[str, str] = field(default_factory=dict, hash=False)

    def setup(self, before: str | None, after: str | None) -> Setup:
        """The setup from one article to another; None is no article."""
        if before is None or after is None:
            return self.full_setup
        usual = self.same_article if before == after and self.same_article is not None else self.full_setup
        return self.changeovers.get((before, after), usual)

    def setups(self) -> set[Setup]:
        """Every setup that can apply."""
        return {self.full_setup, self.same_article or self.full_setup, *self.changeovers.values()}

    def setups_into(self, article: str | None) -> set[Setup]:
        """Every setup that can apply to an order of this article."""
        listed = (setup for (_, after), setup in self.changeovers.items() if after == article)
        return {self.full_setup, self.setup(article, article), *listed}

    def warp(self, article: str | None) -> str | None:
        """An article that is not listed is a warp of its own."""
        return None if article is None else self.warps.get(article, article)

    def takes_beam(self, before: str | None, after: str | None) -> bool:
        """Whether the setup from one article to another draws on the supply of beams."""
        return after is None or self.warp(before) != self.warp(after)

    def terms(self, loom: Loom, order: Order, before: str | None, *, carries_on: bool = False) -> RunTerms:
        """For a run on a loom that holds the article `before`. One that `carries_on` its mounted order has no setup."""
        article, beam = order.article, order.beam
        is_move = loom.id not in self.homes.get(order.id, (loom.id,))
        return RunTerms(
            rate=order.rate_on(loom),
            setup=None if carries_on else self.setup(before, article),
            takes_crew=not (carries_on or keeps_article(before, article)),
            is_move=is_move,
            move_penalty=self.move_penalty if is_move else 0,
            beam=beam,
            first_beam=(carries_on and loom.beam_left) or beam or 0,
            beam_change=self.beam_change(article),
            min_run=1 if carries_on else order.min_run,
            takes_beam=not carries_on and self.takes_beam(before, article),
        )

    @staticmethod
    def late_cost(order: Order, start: int, end: int) -> float:
        """Of weaving an order in each of the periods [start, end)."""
        return order.weight * lateness(start, end, order.due)[1]

    def beam_change(self, article: str | None) -> Setup:
        """What a change of beam costs and takes in a run of this article."""
        return (self.same_article or self.full_setup) if article is None else self.setup(article, article)
