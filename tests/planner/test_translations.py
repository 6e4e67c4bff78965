"""Every text that a user sees has its Portuguese, with the same fields."""

import ast
from collections import defaultdict
from pathlib import Path
from string import Formatter

import polib
import pytest

import planner
import resources

PLANNER = Path(planner.__file__).parent
CATALOGUES = {path.name: polib.pofile(path) for path in sorted((resources.FOLDER / "translations" / "pt").glob("*.po"))}
PORTUGUESE = {entry.msgid: entry.msgstr for entries in CATALOGUES.values() for entry in entries if entry.msgstr}


def texts_in(path):
    """The arguments that `tr` and `trn` look up."""
    for node in ast.walk(ast.parse(path.read_text("utf-8"))):
        if isinstance(node, ast.Call) and isinstance(node.func, ast.Name):
            yield from node.args[: {"tr": 1, "trn": 2}.get(node.func.id, 0)]


def fields(text):
    return {(name, form) for _, name, form, _ in Formatter().parse(text) if name is not None}


TEXTS = {
    path.relative_to(PLANNER).as_posix(): texts
    for path in sorted(PLANNER.rglob("*.py"))
    if path != PLANNER / "text" / "language.py" and (texts := list(texts_in(path)))
}


@pytest.mark.parametrize("file", TEXTS)
def test_every_text_is_a_literal_with_its_portuguese(file):
    assert [ast.unparse(text) for text in TEXTS[file] if not isinstance(text, ast.Constant)] == []
    assert [text.value for text in TEXTS[file] if text.value not in PORTUGUESE] == []


@pytest.mark.parametrize("catalogue", CATALOGUES)
def test_a_translation_has_the_fields_of_its_text(catalogue):
    assert [entry.msgid for entry in CATALOGUES[catalogue] if fields(entry.msgid) != fields(entry.msgstr)] == []


@pytest.mark.parametrize("catalogue", CATALOGUES)
def test_a_catalogue_holds_nothing_that_is_not_used(catalogue):
    used = {text.value for texts in TEXTS.values() for text in texts if isinstance(text, ast.Constant)}
    assert [entry.msgid for entry in CATALOGUES[catalogue] if entry.msgid not in used] == []


def test_no_text_has_two_translations():
    """The catalogues are read as one, so one area's wording would silently replace another's."""
    found = defaultdict(set)
    for entries in CATALOGUES.values():
        for entry in entries:
            found[entry.msgid].add(entry.msgstr)
    assert {text: versions for text, versions in found.items() if len(versions) > 1} == {}
