"""The `.loomplan` file: versioned JSON with everything in it. docs/plan-file.md describes it."""

import json
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

from planner.files.atomic import write_whole
from planner.files.errors import FileProblem
from planner.files.json_file import damaged, read_json
from planner.files.stored_form import Misshapen, from_stored, to_stored
from planner.model.limits import FARTHEST_PERIOD, METHODS
from planner.model.plan import Document
from planner.text.language import tr

SUFFIX = ".loomplan"


def _at(value: object, *path: str) -> Iterator[dict[str, Any]]:
    """The records at the end of a path, through any lists. What is misshapen is left for the reader to name."""
    for item in value if isinstance(value, list) else (value,):
        if isinstance(item, dict):
            yield from _at(item.get(path[0]), *path[1:]) if path else (item,)


def _plans(contents: dict[str, Any]) -> list[dict[str, Any]]:
    return [*_at(contents, "plan"), *_at(contents, "scenarios", "plan")]


def _to_version_2(contents: dict[str, Any]) -> dict[str, Any]:
    """A proof's `question` became its `fingerprint`."""
    for proof in _at(_plans(contents), "proof"):
        if "question" in proof:
            proof["fingerprint"] = proof.pop("question")
    return contents


def _to_version_3(contents: dict[str, Any]) -> dict[str, Any]:
    """A penalty that nobody stated was stored as 1. It is now left to the aim, and Least late work makes it 1.

    Beams belonged to their orders, and crews worked no overtime. A plan that had no proof has nothing to lose by that.
    """
    plans = _plans(contents)
    for plan in plans:
        for book in _at(plan, "book"):
            for settings in _at(book.setdefault("settings", {})):
                settings["beams_belong_to"] = "order"
                if plan.get("proof") and settings.get("crews") is not None:
                    settings["no_overtime"] = True
    for path, name in (
        (("book", "orders"), "late_penalty"),
        (("finished",), "late_penalty"),
        (("book", "settings"), "setup_penalty"),
    ):
        for record in _at(plans, *path):
            if record.get(name) == 1:
                del record[name]
    return contents


# UPGRADES[n] turns the contents of version n + 1 into those of version n + 2. Adding a step makes a new version.
UPGRADES: tuple[Callable[[dict[str, Any]], dict[str, Any]], ...] = (_to_version_2, _to_version_3)


def _version() -> int:
    return len(UPGRADES) + 1


def save(document: Document, path: Path) -> None:
    """Raises FileProblem, and then leaves the old file whole."""
    contents = {"format": "loomplan", "version": _version(), **to_stored(document)}
    text = json.dumps(contents, ensure_ascii=False, indent=1) + "\n"
    # Half a surrogate pair has no UTF-8 form; its backslash form is its JSON escape.
    write_whole(path, text.encode("utf-8", "backslashreplace"))


def load(path: Path) -> Document:
    """Raises FileProblem. The book may have faults, as work in hand can."""
    path = Path(path)
    contents = read_json(path)
    if not isinstance(contents, dict) or contents.pop("format", None) != "loomplan":
        raise FileProblem(tr("{name} is not a plan saved by Loomplan.", name=path.name))
    version = contents.pop("version", None)
    if type(version) is not int or version < 1:
        raise damaged(path, "version")
    if version > _version():
        message = tr(
            "{name} was saved by a newer Loomplan (file version {found}; this one reads up to {known}). "
            "Update Loomplan to open it.",
            name=path.name,
            found=version,
            known=_version(),
        )
        raise FileProblem(message)
    for upgrade in UPGRADES[version - 1 :]:
        contents = upgrade(contents)
    try:
        document: Document = from_stored(Document, contents)
        _check(document, has_plan="plan" in contents)
    except Misshapen as error:
        raise damaged(path, str(error)) from error
    return document


def _check(document: Document, *, has_plan: bool) -> None:
    """What neither the types nor `check_book` see."""
    if not has_plan:
        raise Misshapen("plan")
    if document.method not in METHODS:
        raise Misshapen("method")
    if document.time_limit <= 0:
        raise Misshapen("time_limit")
    for plan in (document.plan, *(scenario.plan for scenario in document.scenarios)):
        for name in ("runs", "in_force", "superseded"):
            for index, run in enumerate(getattr(plan, name)):
                if not -FARTHEST_PERIOD <= run.start < run.end <= FARTHEST_PERIOD:
                    raise Misshapen(name, index)
