"""The `loomplan` command. It imports what a command needs only once it is asked for, so `--help` is instant."""

import sys
from collections.abc import Sequence

from planner.commands import console
from planner.commands.arguments import parse
from planner.commands.console import Exit


def main(argv: Sequence[str] | None = None) -> int:
    """Run a command line and return its exit status. No error gets out as a traceback."""
    console.prepare()
    try:
        return _run(sys.argv[1:] if argv is None else argv)
    except SystemExit as finished:
        return int(finished.code or 0)
    except console.Refusal as refusal:
        console.complain(str(refusal))
        return Exit.BAD_INPUT
    except KeyboardInterrupt:
        console.complain("Stopped.")
        return Exit.INTERRUPTED
    except Exception as error:
        from planner.commands.failure import report_error

        return report_error(error)


def _run(argv: Sequence[str]) -> int:
    args = parse(argv)
    if args.command == "solve":
        from planner.commands.solve import solve

        return solve(args)
    if args.command == "check":
        from planner.commands.check import check

        return check(args)
    from planner.ui.startup.entry import run

    return run(args.file, example=args.example)


if __name__ == "__main__":
    sys.exit(main())
