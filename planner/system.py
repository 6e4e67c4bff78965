"""Facts of this computer and this installation."""

import os


def cores() -> int:
    """Those that this process may use."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def version() -> str:
    # Slow to import, and `--help` must not wait for it.
    from importlib import metadata

    try:
        return metadata.version("loomplan")
    except metadata.PackageNotFoundError:
        return "(not installed)"
