"""A book as tables, under headers that read back."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from planner.files.reading.quoting import unquoted
from planner.files.reading.vocabulary import label, unused
from planner.files.workbook import RULED, Row, Shown
from planner.model.book import Book, Cell, Moment, OrderLine, Settings, Unit
from planner.model.calendar import without_midnight
from planner.text.language import tr
from planner.text.parsing import days_text, fold, shifts_text

Table = tuple[list[str], list[Row]]

_SHARE = replace(RULED, number_format="0.0%")


def _in_hours(field: str) -> str:
    return f"{label(field)} (h)"


def _as_start(moment: Moment | None) -> Cell:
    return None if moment is None else without_midnight(moment)


def _as_end(moment: Moment | None) -> Cell:
    return None if moment is None else without_midnight(moment, end=True)


def order_table(orders: Sequence[OrderLine], *, keep_empty: bool = False) -> Table:
    """The orders' own columns. With `keep_empty`, also the optional ones that no order uses."""
    quantities: dict[str, list[Cell]] = {
        label(unit): [line.quantity if line.unit == unit and line.rates is None else None for line in orders]
        for unit in Unit
    }
    quantities[tr("Units")] = [None if line.rates is None else line.quantity for line in orders]
    columns: dict[str, list[Cell]] = {
        label("order"): [line.name for line in orders],
        label("customer"): [line.customer or None for line in orders],
        label("article"): [line.article or None for line in orders],
        **({header: cells for header, cells in quantities.items() if any(cells)} or {label("hours"): []}),
        label("picks_per_cm"): [line.picks_per_cm for line in orders],
        label("release"): [_as_start(line.release) for line in orders],
        label("due"): [_as_end(line.due) for line in orders],
        label("late_penalty"): [line.late_penalty for line in orders],
        label("loom_types"): ["; ".join(line.loom_types) or None for line in orders],
        label("max_runs"): [line.max_runs for line in orders],
    }
    own = [(header, cells) for header, cells in columns.items() if keep_empty or any(c is not None for c in cells)]
    extras = [dict(line.extra) for line in orders]
    for header in dict.fromkeys(header for extra in extras for header in extra):
        own.append((unused(header), [extra.get(header) for extra in extras]))
    own = own or [(label("order"), [])]
    return [header for header, _ in own], list(zip(*(cells for _, cells in own), strict=True))


def loom_table(book: Book) -> Table:
    header = [label(field) for field in ("loom", "type", "rpm", "efficiency", "mounted", "article", "free_from")]
    return header, [
        (
            loom.name,
            loom.type,
            loom.rpm,
            Shown(loom.efficiency, _SHARE),
            loom.mounted,
            loom.article,
            _as_start(loom.free_from),
        )
        for loom in book.looms
    ]


def stop_table(book: Book) -> Table:
    header = [label(field) for field in ("loom", "from", "to", "reason")]
    every = "" if any(fold(unquoted(loom.name)) == tr("all") for loom in book.looms) else tr("all")
    return header, [(stop.loom or every, _as_start(stop.start), _as_end(stop.end), stop.reason) for stop in book.stops]


def changeover_table(book: Book) -> Table:
    header = [label("from_article"), label("to_article"), label("penalty"), _in_hours("time")]
    return header, [(line.from_article, line.to_article, line.penalty, line.hours) for line in book.changeovers]


def setting_rows(settings: Settings) -> Iterator[tuple[str, Cell]]:
    """A name and a value a row, with None where nothing is set. Holidays after the first have no name."""
    yield label("start"), _as_start(settings.start)
    yield _in_hours("period_hours"), settings.period_hours
    yield label("horizon"), settings.horizon
    yield label("setup_penalty"), settings.setup_penalty
    yield _in_hours("setup_hours"), settings.setup_hours
    yield label("same_article_penalty"), settings.same_article_penalty
    yield _in_hours("same_article_hours"), settings.same_article_hours
    yield label("working_days"), days_text(settings.working_days)
    yield label("working_hours"), shifts_text(settings.working_hours)
    for place, day in enumerate(settings.holidays or (None,)):
        yield "" if place else label("holidays"), day
