"""Reads a command's FILE, with the flags put before the file's own settings."""

from argparse import Namespace
from collections.abc import Iterable
from dataclasses import dataclass, replace
from datetime import date
from typing import Any

import solver
from planner.commands import console
from planner.commands.console import Refusal
from planner.editing.book import without_lost_looms
from planner.editing.rebasing import with_book
from planner.files import saved
from planner.files.errors import FileProblem
from planner.files.problem_file import as_plan, read_problem
from planner.model.book import Aim, Book
from planner.model.plan import Document, Plan
from planner.schema.checks import BookFault, check_book
from planner.text.formatting import moment_text
from planner.text.parsing import clock_text
from planner.text.words import fold

_BOOK_FLAGS = ("sheet", "dates", "decimal", "column", "status", "deliveries", "encoding", "first_priority")


@dataclass(frozen=True, slots=True)
class Input:
    """A problem file gives `problem`, to be solved as it stands, and a `plan` where one can hold it.

    A saved plan gives its whole `document` too.
    """

    plan: Plan | None
    problem: solver.Problem | None = None
    time_limit: float = Document().time_limit
    method: str = Document().method
    summary: str = ""
    document: Document | None = None


def read_input(args: Namespace, *, needs_plan: bool, says_summary: bool = False, earlier: Plan | None = None) -> Input:
    """Notes go to stderr, and so does an order book's summary unless the caller says it. Deliveries keep the names
    that they have in an `earlier` plan.

    Raises Refusal with every fault, or FileProblem.
    """
    suffix = args.file.suffix.lower()
    if suffix not in (".json", saved.SUFFIX):
        book, summary = _order_book(args, earlier)
        if not says_summary:
            console.complain(f"Read {summary}")
        return Input(Plan(book=book, last_read=book), summary=summary)
    for flag in _BOOK_FLAGS:
        if getattr(args, flag):
            console.complain(
                f"Note: --{flag.replace('_', '-')} is for order books, and has no effect on {args.file.name}."
            )
    if args.aim and suffix == ".json":
        console.complain(f"Note: --aim has no effect on {args.file.name}, since a problem states all its costs.")
    return _problem(args, needs_plan) if suffix == ".json" else _saved_plan(args)


def _given(**flags: Any) -> dict[str, Any]:
    return {name: value for name, value in flags.items() if value is not None}


def _refuse(args: Namespace, faults: Iterable[str], repeats: int = 0) -> None:
    if listed := list(faults):
        count = "1 fault" if len(listed) + repeats == 1 else f"{len(listed) + repeats:,} faults"
        raise Refusal("\n  ".join([f"{args.file.name} has {count}:", *listed]))


def _problem(args: Namespace, needs_plan: bool) -> Input:
    problem = read_problem(
        args.file, **_given(looms=args.looms, horizon=args.horizon, setup_penalty=args.setup_penalty)
    )
    try:
        return Input(as_plan(problem, args.file.name, args.start, args.period), problem)
    except FileProblem:
        if needs_plan:
            raise
        return Input(None, problem)


def _saved_plan(args: Namespace) -> Input:
    document = saved.load(args.file)
    book = document.plan.book
    flags = _given(start=args.start, period_hours=args.period, horizon=args.horizon, setup_penalty=args.setup_penalty)
    book = replace(book, settings=replace(book.settings, **flags, **_given(aim=args.aim and Aim(args.aim))))
    if args.looms is not None:
        from planner.files.reading.values.mill import counted_looms

        book = without_lost_looms(replace(book, looms=counted_looms(book.looms, args.looms)))
    _refuse(args, (_fault_text(fault, book) for fault in check_book(book)))
    return Input(
        with_book(document.plan, book), time_limit=document.time_limit, method=document.method, document=document
    )


def _fault_text(fault: BookFault, book: Book) -> str:
    place = [fault.table.capitalize()]
    if fault.row is not None:
        place.append(getattr(getattr(book, fault.table)[fault.row], "name", "") or f"row {fault.row + 1}")
    if fault.row is not None or fault.table == "settings":
        place.append(fault.field.replace("_", " "))
    return f"{', '.join(place)}: {fault.message}"


def _order_book(args: Namespace, earlier: Plan | None) -> tuple[Book, str]:
    from planner.files.reading import ReadOptions, read_book
    from planner.files.reading.findings import repeats, repeats_text

    options = ReadOptions(
        sheet=args.sheet,
        columns=dict(args.column),
        dates=args.dates,
        decimal={"point": ".", "comma": ","}.get(args.decimal),
        encoding=args.encoding,
        statuses=dict(args.status),
        deliveries=args.deliveries or None,
        looms=args.looms,
        start=args.start,
        period_hours=args.period,
        horizon=args.horizon,
        setup_penalty=args.setup_penalty,
        aim=args.aim and Aim(args.aim),
        first_priority=args.first_priority,
        earlier=earlier.book.orders if earlier else (),
    )
    reading = read_book(args.file, options)
    for note in reading.notes:
        console.complain(f"Note: {note}")
    known = {fold(status.text) for status in reading.statuses}
    for status in (status for status in options.statuses if fold(status) not in known and not reading.faults):
        console.complain(f"Note: No order has the status {status}.")
    faults = [f"{same[0]}{repeats_text(same)}" for same in repeats(reading.faults)]
    repeated = len(reading.faults) - len(faults)
    if "looms" in reading.missing:
        faults.append("The file names no looms. Give --looms N, or add a Looms sheet.")
    _refuse(args, faults, repeated)
    if "start" in reading.missing:
        console.complain(f"Note: The plan starts today, {moment_text(date.today())}. --start gives another day.")
    if "setup_penalty" in reading.missing:
        console.complain("Note: A setup costs 1. --setup-penalty gives another cost.")
    if "aim" in reading.missing:
        console.complain(
            "Note: A setup costs 1. --setup-penalty gives another cost, and --aim on-time plans for the fewest late "
            "orders with no penalties at all."
        )
    if reading.night_ends:
        when = clock_text(reading.night_ends)
        console.complain(
            f"Note: A due day ends at midnight. With the setting Due day ends at {when}, its night shift is on time."
        )
    if reading.assumes_week:
        console.complain(
            "Note: The looms weave every day, all day. The settings Working days and Working hours can limit that."
        )
    return reading.draft, reading.summary
