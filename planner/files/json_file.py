"""Reads a JSON file that anybody may have written or damaged."""

import json
from pathlib import Path

from planner.files.errors import FileProblem, cannot_read
from planner.text.language import tr

MOST_MEGABYTES = 100


def read_json(path: Path) -> object:
    """Raises FileProblem."""
    try:
        with path.open("rb") as file:
            data = file.read(MOST_MEGABYTES * 2**20 + 1)
    except OSError as error:
        raise cannot_read(path, error) from error
    if len(data) > MOST_MEGABYTES * 2**20:
        raise FileProblem(tr("{name} is larger than the limit of {most} MB.", name=path.name, most=MOST_MEGABYTES))
    try:
        return json.loads(data, object_pairs_hook=_without_repeats)
    except json.JSONDecodeError as error:
        where = tr("line {line}, column {column}", line=error.lineno, column=error.colno)
        raise damaged(path, where) from error
    except _Repeated as error:
        raise damaged(path, tr("{key} stands twice", key=error)) from error
    except (ValueError, RecursionError) as error:
        raise damaged(path, tr("it is not JSON text")) from error


def damaged(path: Path, where: str) -> FileProblem:
    message = tr("{name} is damaged or cut short ({where}). Open an earlier copy of it.", name=path.name, where=where)
    return FileProblem(message)


class _Repeated(Exception):
    pass


def _without_repeats(pairs: list[tuple[str, object]]) -> dict[str, object]:
    """JSON would keep the last of two values silently."""
    record: dict[str, object] = {}
    for key, value in pairs:
        if key in record:
            raise _Repeated(key[:60])
        record[key] = value
    return record
