"""All the sheets but the orders', read into a book that has no orders yet."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import date
from typing import Any

from planner.files.reading.findings import Findings, ReadFault
from planner.files.reading.options import ReadOptions
from planner.files.reading.rows.quoting import unquoted
from planner.files.reading.rows.row import TableRow
from planner.files.reading.sheet import Sheet, shown
from planner.files.reading.tables import Layout
from planner.files.reading.tables.table import find_table
from planner.files.reading.values.grid import Grid, find_grids, read_grids
from planner.files.reading.values.holidays import find_holidays
from planner.files.reading.values.mill import (
    counted_looms,
    mill_rows,
    read_articles,
    read_lines,
    read_looms,
    read_spans,
)
from planner.files.reading.values.notation import Typed, typed_cells
from planner.files.reading.values.settings import SettingsSheet, find_settings, read_settings
from planner.files.reading.vocabulary import PICKS
from planner.model.book import Book, LoomLine, Settings
from planner.model.calendar import with_time
from planner.model.limits import MOST_LOOMS
from planner.schema.checks import check_book
from planner.schema.kinds import Context
from planner.schema.tables import ARTICLES, BEAMS, CHANGEOVERS, EXTRA_SHIFTS, LOOMS, PRIORITIES, SETTINGS, STOPS, TABLES
from planner.text.formatting import number_text
from planner.text.language import tr

_TOLD = (
    "looms",
    "start",
    "period_hours",
    "horizon",
    "setup_penalty",
    "working_days",
    "working_hours",
    "aim",
    "least_run",
    "due_day_ends",
)


class MillSheets:
    """`rows` holds the row of each line, table by table, `own` is the book that these sheets give, and `stated` the
    settings that they give a value for.

    Where the options have a mill, that is the one that counts, and nothing here is a fault of the reading.
    """

    def __init__(self, layout: Layout, options: ReadOptions, findings: Findings) -> None:
        self.options, self._told, self._sheets = options, findings, dict(layout.others)
        self._findings = findings = findings if options.mill is None else Findings()
        self._grids: list[Grid] = []
        if (sheet := self._sheets.get("changeovers")) and not set(CHANGEOVERS.needs) <= find_table(
            sheet, CHANGEOVERS
        ).fields:
            self._grids = find_grids(sheet, options)
        schemas = (ARTICLES, LOOMS, STOPS, EXTRA_SHIFTS, PRIORITIES, BEAMS, *(() if self._grids else (CHANGEOVERS,)))
        self.rows = {each.name: mill_rows(each, self._sheets.get(each.name), options, findings) for each in schemas}
        self._settings = SettingsSheet(Sheet(""))
        if "settings" in self._sheets:
            self._settings = find_settings(self._sheets["settings"], options, findings)
        self._holidays = SettingsSheet(Sheet(""))
        if "holidays" in self._sheets:
            self._holidays = find_holidays(self._sheets["holidays"], options, findings)
        self.own = Book()
        self.stated: dict[str, Any] = {}
        self.missing: list[str] = []
        self.assumes_week = False

    def has_picks(self) -> bool:
        """Whether an order can have its picks from its article."""
        known = self.options.mill.articles if self.options.mill else ()
        listed = any(row.has(key) for row in self.rows["articles"] for key in PICKS)
        return listed or any(article.picks_per_cm for article in known)

    def typed_cells(self) -> Iterator[Typed]:
        yield from self._settings.typed_cells()
        yield from self._holidays.typed_cells()
        for rows in self.rows.values():
            yield from typed_cells(rows)

    def read(self, context: Context, orders: list[TableRow]) -> tuple[Book, Context]:
        """The mill, and the context in which to read its orders."""
        mill, values = self.options.mill, self._setting_values(replace(context, near=date.today()))
        self.stated = dict(values)
        start = mill.settings.start if mill else values.get("start")
        context = replace(context, near=start.date() if start else date.today())
        listed = read_looms(self.rows["looms"], context, dated=start is not None)
        number = values.pop("looms", None)
        looms = listed if mill else self._looms(listed, number)
        known = (*listed, *looms, *(mill.looms if mill else ()))
        gone = {loom.name for loom in listed[len(looms) :]}
        stops, shifts = (
            [pair for pair in read_spans(self.rows[name], known, context) if pair[1].loom not in gone]
            for name in ("stops", "extra_shifts")
        )
        used = {unquoted(shown(row.raw("article"))) for row in orders} - {""}
        articles = read_articles(self.rows["articles"], context.of(Book(looms=known)), used)
        self.rows |= {"stops": [row for row, _ in stops], "articles": [row for row, _ in articles]}
        self.rows["extra_shifts"] = [row for row, _ in shifts]
        self.own = Book(
            extra_shifts=tuple(shift for _, shift in shifts),
            priorities=read_lines(self.rows["priorities"], context, name=""),
            beams=read_lines(self.rows["beams"], context, warp="", metres=1),
            articles=tuple(article for _, article in articles),
            looms=looms,
            stops=tuple(stop for _, stop in stops),
            changeovers=read_grids(self._sheets["changeovers"], self._grids, context, self._findings)
            if self._grids
            else read_lines(self.rows["changeovers"], context, from_article="", to_article=""),
            settings=mill.settings if mill else Settings(**values),
        )
        if mill is None:
            self.missing += [] if looms else ["looms"]
            self.assumes_week = values.keys().isdisjoint(("working_days", "working_hours"))
            return self.own, context.of(self.own)
        self._drop_unread()
        newer = {article.name: article for article in (*mill.articles, *self._sound(self.own).articles)}
        classes = {line.name: line for line in (*self.own.priorities, *mill.priorities)}
        mill = replace(mill, articles=tuple(newer.values()), priorities=tuple(classes.values()))
        return mill, context.of(self.with_new_looms(mill))

    def _setting_values(self, context: Context) -> dict[str, Any]:
        told = {name: value for name in _TOLD if (value := getattr(self.options, name)) is not None}
        if "start" in told:
            told["start"] = with_time(told["start"])
        self._settings.entries = [entry for entry in self._settings.entries if entry.field.name not in told]
        values = read_settings(self._settings, context, self._findings)
        if days := read_settings(self._holidays, context, self._findings).get("holidays"):
            values["holidays"] = tuple(sorted({*values.get("holidays", ()), *days}))
        return values | told

    def _looms(self, looms: tuple[LoomLine, ...], number: int | None) -> tuple[LoomLine, ...]:
        options = self.options
        if number is not None and not 1 <= number <= MOST_LOOMS:
            self.setting_fault("looms", tr("Give from 1 to {most} looms.", most=number_text(MOST_LOOMS)))
        elif number is not None and number != len(looms):
            counts = {"listed": len(looms), "number": number}
            if looms and options.looms is None:
                self.setting_fault("looms", tr("The sheet of looms lists {listed}. Make the two agree.", **counts))
            elif looms:
                self._findings.warnings.append(tr("{number} looms are planned; the file lists {listed}.", **counts))
            looms = looms if looms and options.looms is None else counted_looms(looms, number)
        return tuple(
            replace(
                loom,
                rpm=options.rpm if loom.rpm is None else loom.rpm,
                efficiency=options.efficiency if loom.efficiency is None else loom.efficiency,
            )
            for loom in looms
        )

    def setting_fault(self, name: str, remedy: str) -> None:
        if place := self._settings.place_of(name):
            self._told.fault(self._settings.sheet, remedy, *place)
        else:
            title = next(field.title for field in SETTINGS.headers.values() if getattr(field, "name", "") == name)
            self._told.add(ReadFault(remedy=f"{title}: {remedy}"))

    def with_new_looms(self, book: Book) -> Book:
        """An order may need a loom that only the file has, or a type or a width that only the file gives a loom."""
        known = {(loom.name, loom.type, loom.reed_width) for loom in book.looms}
        names = {loom.name for loom in book.looms}
        new = tuple(
            replace(loom, mounted="", name=f"{loom.name}\t" if loom.name in names else loom.name)
            for loom in (self.own.looms if self.options.mill else ())
            if (loom.name, loom.type, loom.reed_width) not in known
        )
        return replace(book, looms=book.looms + new) if new else book

    def own_book(self, filed: Book) -> Book:
        """What these sheets give. `filed` has the file's orders, and its looms with their orders as it spells them."""
        own = replace(self.own, looms=filed.looms)
        return own if self.options.mill is None else replace(self._sound(replace(own, orders=filed.orders)), orders=())

    def _drop_unread(self) -> None:
        """The lines with a cell that could not be read."""
        faulty = {(fault.sheet, fault.row) for fault in self._findings.faults}
        faulty |= {(sheet, row) for sheet, row, _ in self._findings.put_off}
        for name, rows in self.rows.items():
            pairs = zip(rows, getattr(self.own, name), strict=True)
            kept: Any = tuple(line for row, line in pairs if (row.table.sheet.name, row.index) not in faulty)
            self.own = replace(self.own, **{name: kept})
        for fault in [fault for fault in self._findings.faults if fault.sheet != self._settings.sheet.name][:5]:
            self._told.warnings.append(tr("Not offered: {fault}", fault=fault.text))

    def _sound(self, book: Book) -> Book:
        """Without the lines that a book cannot hold. Stops and articles may go by the plan's looms too."""
        names, known = {loom.name for loom in book.looms}, self.options.mill.looms if self.options.mill else ()
        checked = replace(book, looms=(*book.looms, *(loom for loom in known if loom.name not in names)))
        faulty = {(fault.table, fault.row) for fault in check_book(checked)}
        tables = [name for name in TABLES if name not in ("orders", "settings")]
        kept: dict[str, Any] = {
            name: tuple(line for row, line in enumerate(getattr(book, name)) if (name, row) not in faulty)
            for name in tables
        }
        return replace(book, **kept)
