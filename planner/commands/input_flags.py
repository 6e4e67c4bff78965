"""The flags that say how to read FILE."""

import argparse
from collections.abc import Callable
from datetime import datetime

from planner.model.limits import LARGEST_AMOUNT, MOST_LOOMS, MOST_PERIODS


def add_input_flags(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("input (these come before the file's own settings)").add_argument
    add("--looms", metavar="N", type=number_flag(int, 1, MOST_LOOMS), help="how many looms there are")
    add("--start", metavar="YYYY-MM-DD", type=_start, help="the plan's first day; default: today")
    add("--period", metavar="8h", type=_period, help="a period's length, such as 8h, 30min or 1d")
    add("--horizon", metavar="N", type=number_flag(int, 1, MOST_PERIODS), help="periods to plan; default: enough")
    add("--setup-penalty", metavar="X", type=number_flag(float, 0, LARGEST_AMOUNT), help="the cost of a setup")
    add("--aim", choices=("late-work", "on-time"), help="the least late work, or the fewest late orders by priority")
    add("--first-priority", choices=("low", "high"), help="which end comes first, of priorities that are numbers")
    add("--sheet", metavar="NAME", help="the sheet that holds the orders")
    add("--dates", choices=("dmy", "mdy"), help="whether 03/04 has the day or the month first")
    add("--decimal", choices=("point", "comma"), help="the decimal mark, where a number such as 1,250 leaves it open")
    add(
        "--column",
        metavar="HEADER=FIELD",
        type=_column,
        action="append",
        default=[],
        help="what a column holds, such as Qty=Metres; may be repeated",
    )
    add(
        "--status",
        metavar="STATUS=plan|skip",
        type=_status,
        action="append",
        default=[],
        help="whether to plan the orders of a status, such as 'On Hold=plan'; may be repeated",
    )
    add("--deliveries", action="store_true", help="rows with one order's name are deliveries of that order")
    add("--encoding", metavar="NAME", help="a text file's encoding, such as windows-1254")


def number_flag(kind: type[int] | type[float], least: int, most: int) -> Callable[[str], float]:
    def read(text: str) -> float:
        try:
            if least <= (number := kind(text)) <= most:
                return number
        except ValueError:
            pass
        wanted = "a whole number" if kind is int else "a number"
        raise argparse.ArgumentTypeError(f"{text!r}: give {wanted} from {least:,} to {most:,}")

    return read


def _start(text: str) -> datetime:
    try:
        if (start := datetime.fromisoformat(text)).tzinfo is None:
            return start
    except ValueError:
        pass
    raise argparse.ArgumentTypeError(f"{text!r}: give a date such as 2027-01-04, or 2027-01-04T06:00")


def _period(text: str) -> float:
    from planner.schema.checks import value_fault
    from planner.schema.tables import SETTINGS
    from planner.text.parsing import BadValue, read_hours

    try:
        hours = read_hours(text)
    except BadValue as error:
        raise argparse.ArgumentTypeError(f"{text!r}: {error}") from error
    if remedy := value_fault(SETTINGS.field("period_hours"), hours):
        raise argparse.ArgumentTypeError(f"{text!r}: {remedy}")
    return hours


def _status(text: str) -> tuple[str, bool]:
    status, _, choice = text.rpartition("=")
    if not status.strip() or choice.strip().lower() not in ("plan", "skip"):
        raise argparse.ArgumentTypeError(f"{text!r}: give a status and plan or skip, such as 'On Hold=plan'")
    return status.strip(), choice.strip().lower() == "plan"


def _column(text: str) -> tuple[str, str]:
    header, _, field = text.rpartition("=")
    if not header.strip():
        raise argparse.ArgumentTypeError(f"{text!r}: give a column's header and what it holds, such as Qty=Metres")
    return header.strip(), field.strip()
