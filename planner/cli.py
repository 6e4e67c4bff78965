"""The `loomplan` command. It imports what a command needs only once it is asked for, so `--help` is instant."""

import sys
from collections.abc import Sequence

from planner.commands import console
from planner.commands.arguments import parse
from planner.commands.console import Exit
from planner.system import has_console


def main(argv: Sequence[str] | None = None) -> int:
    """Run a command line and return its exit status. No error gets out as a traceback."""
    console.prepare()
    words = sys.argv[1:] if argv is None else argv
    # Only the window is started with nobody reading the console. A script must never wait on a box.
    is_unseen = not {"solve", "check"}.intersection(words[:1]) and not has_console()
    try:
        return _run(words)
    except SystemExit as finished:
        if finished.code and is_unseen:
            _report_unseen(f"Loomplan opens one file at a time, and was started with: {' '.join(words)}")
        return int(finished.code or 0)
    except console.Refusal as refusal:
        console.complain(str(refusal))
        return Exit.BAD_INPUT
    except KeyboardInterrupt:
        console.complain("Stopped.")
        return Exit.INTERRUPTED
    except Exception as error:
        if is_unseen:
            _report_unseen(f"Loomplan could not start: {error!r}", error)
            console.complain(f"Loomplan could not start: {error!r}")
            return Exit.INTERNAL_ERROR
        from planner.commands.failure import report_error

        return report_error(error)


def _report_unseen(text: str, error: Exception | None = None) -> None:
    from planner.files.log import report_unseen

    report_unseen(text, error)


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
