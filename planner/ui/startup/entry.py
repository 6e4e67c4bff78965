"""The way into the window. Qt is imported only once it is known to have a display and its libraries."""

from pathlib import Path

from planner.ui.startup.display import refuse, why_no_window


def run(path: Path | None, *, example: bool = False) -> int:
    """Open the window, on a file or the example if given. Gives the exit status."""
    if (reason := why_no_window()) is not None:
        refuse(reason)
        return 2
    from planner.ui.startup.launch import launch

    return launch(path, example)
