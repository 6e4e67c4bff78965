"""The command line's flags."""

import argparse
from collections.abc import Callable, Sequence
from datetime import datetime
from pathlib import Path

from planner.core.limits import LARGEST_AMOUNT, METHODS, MOST_LOOMS, MOST_PERIODS
from planner.core.system import cores, version

_FILE = "an order book, a saved plan (.loomplan) or a problem (.json)"
_USAGE = """loomplan [FILE] [--example]
       loomplan solve FILE [-o OUT.xlsx] [--json] [options]
       loomplan check FILE [--json] [options]"""
_COMMANDS = """commands:
  solve       solve with no display
  check       say what was read, and what is wrong with it

`loomplan solve --help` and `loomplan check --help` list their options."""
_STATUS = "Exit status: 0 done, 2 bad input or a file that cannot be written, 3 no schedule."


def parse(argv: Sequence[str]) -> argparse.Namespace:
    """`command` is "solve", "check" or None for the window. Exits after help, and with status 2 on a bad flag."""
    command = argv[0] if argv and argv[0] in ("solve", "check") else None
    if command is None:
        parser = _window_parser()
        args = parser.parse_args(argv, argparse.Namespace(command=None))
        if args.version:
            print(f"loomplan {version()}")
            parser.exit()
        return args
    parser = _solve_parser() if command == "solve" else _check_parser()
    _add_input(parser)
    return parser.parse_args(argv[1:], argparse.Namespace(command=command))


def _window_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="loomplan",
        usage=_USAGE,
        description="Plans which loom weaves which order, and when. With no command it opens the window.",
        epilog=_COMMANDS,
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    what = parser.add_mutually_exclusive_group()
    what.add_argument("file", metavar="FILE", nargs="?", type=Path, help=_FILE)
    what.add_argument("--example", action="store_true", help="open the bundled mill")
    parser.add_argument("--version", action="store_true", help="print the version")
    return parser


def _command_parser(name: str, description: str, json_help: str) -> argparse.ArgumentParser:
    # An abbreviation that worked once would stand in the way of every later flag.
    parser = argparse.ArgumentParser(f"loomplan {name}", description=description, epilog=_STATUS, allow_abbrev=False)
    parser.add_argument("file", metavar="FILE", type=Path, help=_FILE)
    parser.add_argument("--json", action="store_true", help=json_help)
    return parser


def _check_parser() -> argparse.ArgumentParser:
    return _command_parser(
        "check", "Says what was read, and what is wrong with it.", "print the problem alone, as JSON"
    )


def _solve_parser() -> argparse.ArgumentParser:
    description = "Solves with no display. Ctrl+C keeps the best schedule so far."
    parser = _command_parser("solve", description, "print the result alone, as JSON")
    parser.add_argument("-o", dest="output", metavar="OUT.xlsx", type=Path, help="write the schedule as a workbook")
    add = parser.add_argument_group("solving").add_argument
    add("--time-limit", metavar="SECONDS", type=_number(float, 0, 10**7), help="default: a saved plan's own, or 30")
    add("--threads", metavar="N", type=_number(int, 1, 1024), default=cores(), help="default: this machine's cores")
    add("--method", choices=METHODS, help="default: a saved plan's own, or auto")
    add("--seed", metavar="N", type=_number(int, 0, 2**31 - 1), default=0, help="for the random choices; default: 0")
    return parser


def _add_input(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("input (these come before the file's own settings)").add_argument
    add("--looms", metavar="N", type=_number(int, 1, MOST_LOOMS), help="how many looms there are")
    add("--start", metavar="YYYY-MM-DD", type=_start, help="the plan's first day; default: today")
    add("--period", metavar="8h", type=_period, help="a period's length, such as 8h, 30min or 1d")
    add("--horizon", metavar="N", type=_number(int, 1, MOST_PERIODS), help="periods to plan; default: enough")
    add("--setup-penalty", metavar="X", type=_number(float, 0, LARGEST_AMOUNT), help="the cost of a setup")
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


def _number(kind: type[int] | type[float], least: int, most: int) -> Callable[[str], float]:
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
    from planner.core.checks import check_book
    from planner.core.plan import Book, Settings
    from planner.core.spelling import BadValue, read_hours

    try:
        hours = read_hours(text)
    except BadValue as error:
        raise argparse.ArgumentTypeError(f"{text!r}: {error}") from error
    for fault in check_book(Book(settings=Settings(period_hours=hours))):
        if fault.field == "period_hours":
            raise argparse.ArgumentTypeError(f"{text!r}: {fault.message}")
    return hours


def _column(text: str) -> tuple[str, str]:
    header, _, field = text.rpartition("=")
    if not header.strip():
        raise argparse.ArgumentTypeError(f"{text!r}: give a column's header and what it holds, such as Qty=Metres")
    return header.strip(), field.strip()
