"""A book's setup penalties and times, as the solver takes them."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator
from fractions import Fraction
from itertools import product
from typing import NamedTuple

import solver
from planner.model.articles import warps
from planner.model.book import Book, ChangeoverLine, Settings
from planner.model.penalties import penalty_by_hours
from planner.model.quantities import exact
from planner.solving.setup_kinds import SetupKind

_TIME_DIGITS = 10**11

# A setup's penalty and hours, where the book gives them.
_Stated = tuple[float | None, float | None]


class Style(NamedTuple):
    """An article on a warp. `name` is its article for the solver, to which an article has one warp."""

    name: str
    article: str
    warp: str


def styles_of(book: Book) -> frozenset[Style]:
    """None, unless warps bear on setups or on beams. The orders are filled in from their articles."""
    if SetupKind.SAME_WARP.stated(book.settings) == (None, None) and not book.settings.limits_warping:
        return frozenset()
    usual = warps(book)
    cloths = {(order.article, order.warp or usual.get(order.article, "")) for order in book.orders}
    cloths |= {(loom.article, usual.get(loom.article, "")) for loom in book.looms}
    return frozenset(
        Style(article if warp == usual.get(article) else f"{article} ({warp})".strip(), article, warp)
        for article, warp in cloths
        if warp
    )


def as_decimal(periods: Fraction) -> float:
    """The solver takes a time as its decimals say, and rounds the loss up: 5/6 as 0.8333333333333334 would lose a
    unit too many. Cutting the decimals short cannot change what the loss rounds up to.
    """
    return math.floor(periods * _TIME_DIGITS) / _TIME_DIGITS


class Setups:
    """A book's setups, with their times in periods. The same-warp rule becomes a changeover for each pair of styles."""

    def __init__(
        self, settings: Settings, lines: Iterable[ChangeoverLine], styles: frozenset[Style], period_hours: Fraction
    ) -> None:
        self.period_hours, self._settings = period_hours, settings
        self._names = {(style.article, style.warp): style.name for style in styles}
        same = SetupKind.SAME_ARTICLE.stated(settings)
        self.full, full_time = self._setup()
        same_setup, same_time = self._setup(same)
        self.same = None if same == (None, None) else same_setup
        self.tying_in = same_time if settings.shares_beams else Fraction(0)
        self._plain, self._usual = frozenset({full_time}), frozenset({full_time, same_time})
        self.changeovers: dict[tuple[str, str], solver.Setup] = {}
        self._into: dict[str, frozenset[Fraction]] = {}
        listed = {(line.from_article, line.to_article): (line.penalty, line.hours) for line in lines}
        for before, after in _special_pairs(listed, styles):
            exception = listed.get((before.article, after.article), (None, None))
            by_rule = SetupKind.between(before, after).stated(settings)
            self.changeovers[before.name, after.name], time = self._setup(exception, by_rule)
            self._into[after.name] = self._into.get(after.name, self._usual) | {time}

    def style(self, article: str, warp: str) -> str | None:
        """The solver's article for an order."""
        return self._names.get((article, warp), article) or None

    @property
    def crew_times(self) -> list[float]:
        """Of the setups that take a crew."""
        return [self.full.time, *(setup.time for (before, after), setup in self.changeovers.items() if before != after)]

    def times_into(self, style: str | None, *, beams: bool) -> frozenset[Fraction]:
        """Every time that a setup or a beam change can take in an order of this style."""
        return self._into.get(style or "", self._usual) if style or beams else self._plain

    def _setup(self, *stated: _Stated) -> tuple[solver.Setup, Fraction]:
        """From the first that states each part, and else as for any setup; with its exact time."""
        hours = next((hours for _, hours in stated if hours is not None), self._settings.setup_hours)
        penalty = next((each for each, _ in stated if each is not None), penalty_by_hours(hours, self._settings))
        time = exact(hours) / self.period_hours
        return solver.Setup(penalty, as_decimal(time)), time


def _special_pairs(listed: Iterable[tuple[str, str]], styles: frozenset[Style]) -> Iterator[tuple[Style, Style]]:
    """The changes that the solver's two defaults, for the same article and for another, would get wrong."""
    of_article, on_warp = defaultdict(list), defaultdict(list)
    for style in sorted(styles):
        of_article[style.article].append(style)
        on_warp[style.warp].append(style)
    for pair in listed:
        yield from product(*(of_article.get(article) or [Style(article, article, "")] for article in pair))
    of_article.pop("", None)
    for kin in (*of_article.values(), *on_warp.values()):
        yield from ((before, after) for before, after in product(kin, kin) if before != after or not before.article)
