"""The command line's flags."""

import argparse
from collections.abc import Sequence
from pathlib import Path

from planner.commands.input_flags import add_input_flags, number_flag
from planner.model.limits import LARGEST_AMOUNT, METHODS
from planner.system import cores, version

_FILE = "an order book, a saved plan (.loomplan) or a problem (.json)"
_USAGE = """loomplan [FILE] [--example]
       loomplan solve FILE [-o OUT.xlsx] [--save OUT.loomplan] [--json] [options]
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
    add_input_flags(parser)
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
    parser.add_argument("--save", metavar="OUT.loomplan", type=Path, help="write the solved plan")
    add = parser.add_argument_group("replanning").add_argument
    add("--no-issue", action="store_true", help="with -o and --save: do not make the exported plan the plan in force")
    add("--previous", metavar="PLAN.loomplan", type=Path, help="make this plan's runs the plan in force, and repair it")
    add(
        "--move-penalty",
        metavar="X",
        type=number_flag(float, 0, LARGEST_AMOUNT),
        help="the cost of putting a planned order on another loom; default: half the setup penalty",
    )
    add = parser.add_argument_group("solving").add_argument
    add("--time-limit", metavar="SECONDS", type=number_flag(float, 0, 10**7), help="default: a saved plan's own, or 30")
    add("--threads", metavar="N", type=number_flag(int, 1, 1024), default=cores(), help="default: this machine's cores")
    add("--verbose", action="store_true", help="log the solver's phases, bounds and LP sizes on stderr")
    add("--method", choices=METHODS, help="default: a saved plan's own, or auto")
    add(
        "--seed", metavar="N", type=number_flag(int, 0, 2**31 - 1), default=0, help="for the random choices; default: 0"
    )
    return parser
