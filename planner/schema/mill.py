"""The columns of looms, stops, extra shifts, changeovers and beams."""

import re
from collections.abc import Collection
from dataclasses import replace

from planner.model.book import BeamLine, Book, ChangeoverLine, LoomLine, ShiftLine, StopLine
from planner.model.limits import LARGEST_AMOUNT, LONGEST_SETUP_HOURS, SMALLEST_QUANTITY
from planner.model.quantities import by_length
from planner.schema import kinds
from planner.schema.field import Field, Header, Schema
from planner.schema.orders import ARTICLE, WARP, article_names, loom_types
from planner.text.language import tr
from planner.text.words import fold


def _speeds_are_unused(book: Book, loom: LoomLine) -> bool:
    return not any(map(by_length, book.orders))


def _types_are_unused(book: Book, loom: LoomLine) -> bool:
    return not any(order.loom_types for order in book.orders) and not any(line.loom_types for line in book.articles)


def _widths_are_unused(book: Book, loom: LoomLine) -> bool:
    return not any(order.width for order in book.orders) and not any(line.width for line in book.articles)


def listed_looms(text: str, names: Collection[str]) -> list[str]:
    """The looms that a cell names, as the book spells them. It may list several, and is empty for all."""
    spelt = {fold(name): name for name in names} | {name: name for name in names}
    parts = (
        [text]
        if text in spelt or fold(text) in spelt
        else [part.strip() for part in re.split("[,;]", text) if part.strip()]
    )
    return [spelt.get(part) or spelt.get(fold(part), part) for part in parts or [text]]


def _as_usual() -> str:
    return tr("Empty for the usual one, from Settings.")


_LOOM = Field("loom", "Loom", kinds.NAME, also="looms, loom name, machine; name, no, id")

LOOMS = Schema(
    Header("looms", "Looms", also="loom, loom list, machines"),
    LoomLine,
    replace(_LOOM, attribute="name", required=True),
    Field(
        "type",
        "Type",
        kinds.NAME,
        also="loom type, machine type; kind, group",
        choices=loom_types,
        harmless=_types_are_unused,
    ),
    Field(
        "rpm",
        "RPM",
        kinds.RPM,
        also="r.p.m., ppm, picks/min, picks/minute; speed",
        help=lambda: tr("Picks a minute. Needed for orders in metres or yards."),
        limits=(1, 10_000),
        harmless=_speeds_are_unused,
    ),
    Field(
        "efficiency",
        "Efficiency",
        kinds.SHARE,
        also="eff, effi, effy",
        help=lambda: tr("The share of the time that the loom really weaves. Empty for 100%."),
        limits=(0.01, 1),
        remedy=lambda: tr("Give an efficiency from 1% to 100%."),
        harmless=_speeds_are_unused,
    ),
    Field(
        "mounted",
        "Mounted order",
        kinds.NAME,
        also="current order, running order, order on loom; order",
        help=lambda: tr("The order on the loom now. It carries on with no setup."),
        choices=lambda book: (order.name for order in book.orders),
        change=lambda loom, name: replace(loom, mounted=name, run_left=None, beam_lasts=None),
    ),
    replace(ARTICLE, help=lambda: tr("The article on the loom now.")),
    Field(
        "free_from",
        "Free from",
        kinds.MOMENT,
        also="free at, available from, busy until; free, available",
        help=lambda: tr("Empty where the loom is free from the start."),
    ),
    Field(
        "beam_left",
        "Beam left",
        kinds.METRES,
        also="left on beam, beam remaining, remaining on beam, warp left, warp remaining, beam balance, metres left",
        help=lambda: tr("The metres of cloth left on the mounted beam. That beam is woven off first."),
        change=lambda loom, metres: replace(loom, beam_left=metres, beam_lasts=None),
        limits=(SMALLEST_QUANTITY, LARGEST_AMOUNT),
        rare=True,
    ),
    Field(
        "freed",
        "Freed",
        kinds.YES_OR_NO,
        also="may be cut, can be cut, may cut",
        help=lambda: tr("Yes lets the plan cut this loom's warp off before its beam or its order is finished."),
        choices=lambda book: (kinds.YES_OR_NO.text(True),),
        rare=True,
    ),
    Field(
        "reed_width",
        "Reed width",
        kinds.WIDTH,
        also="width, loom width, max width, maximum width, working width, nominal width, reed space",
        help=lambda: tr("The widest cloth that it can weave. Empty for any."),
        harmless=_widths_are_unused,
        rare=True,
    ),
    Field(
        "run_left",
        "Run left",
        kinds.METRES,
        also="left of run",
        help=lambda: tr("The metres of the mounted order that are left to weave on this loom. Move on sets it."),
        limits=(SMALLEST_QUANTITY, LARGEST_AMOUNT),
        rare=True,
    ),
    needs=("loom",),
)

STOPS = Schema(
    Header("stops", "Stops", also="planned stops, stoppages, downtime, maintenance"),
    StopLine,
    replace(
        _LOOM,
        help=lambda: tr("One loom, or a list such as L1, L2. Empty for all looms."),
        choices=lambda book: (loom.name for loom in book.looms),
    ),
    Field(
        "from",
        "From",
        kinds.MOMENT,
        attribute="start",
        also="start, start date, from date, begin; start time",
        required=True,
    ),
    Field(
        "to",
        "To",
        kinds.STOP_END,
        attribute="end",
        also="end, end date, to date, until; end time",
        help=lambda: tr("A day counts to its end."),
        required=True,
    ),
    Field(
        "reason",
        "Reason",
        kinds.LABEL,
        also="cause; description, note, notes, comment",
        harmless=lambda book, row: True,
    ),
    needs=("from", "to"),
)

EXTRA_SHIFTS = Schema(
    Header("extra_shifts", "Extra shifts", also="extra shift, overtime, additional shifts, extra hours"),
    ShiftLine,
    STOPS.field("loom"),
    replace(STOPS.field("start"), help=lambda: tr("A day with no time has the shifts of a working day.")),
    replace(STOPS.field("end"), help=str),
    needs=("from", "to"),
    rare=True,
)

CHANGEOVERS = Schema(
    Header("changeovers", "Changeovers", also="changeover, setups, changeover matrix, setup matrix"),
    ChangeoverLine,
    Field("from_article", "From article", kinds.NAME, also="from, article from", required=True, choices=article_names),
    Field("to_article", "To article", kinds.NAME, also="to, article to", required=True, choices=article_names),
    Field("penalty", "Penalty", kinds.NUMBER, also="cost, setup penalty", help=_as_usual, limits=(0, LARGEST_AMOUNT)),
    Field(
        "time",
        "Time",
        kinds.HOURS,
        attribute="hours",
        also="hours, minutes, setup time, duration",
        help=_as_usual,
        limits=(0, LONGEST_SETUP_HOURS),
    ),
    needs=("from_article", "to_article"),
)

BEAMS = Schema(
    Header("beams", "Beams", also="beam stock, beams in stock, warp beams, warp stock"),
    BeamLine,
    replace(
        WARP, help=lambda: tr("Its warp, or its article where that has none."), required=True, harmless=None, rare=False
    ),
    Field(
        "metres",
        "Metres",
        kinds.METRES,
        also="meters, beam metres, beam length, length, mtrs",
        help=lambda: tr("The metres of cloth that it yields."),
        required=True,
        limits=(SMALLEST_QUANTITY, LARGEST_AMOUNT),
    ),
    Field(
        "ready",
        "Ready",
        kinds.MOMENT,
        also="ready on, ready date, available, available from; date",
        help=lambda: tr("Empty for a beam in stock."),
    ),
    replace(
        STOPS.field("loom"),
        help=lambda: tr("The loom that it is meant for, if any. A plan may give it to another."),
        rare=True,
    ),
    needs=("warp", "metres"),
    rare=True,
)
