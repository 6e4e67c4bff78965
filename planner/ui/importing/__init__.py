"""Opening and reloading order books: the reading runs off the window's thread, and asks only where it must."""

from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QDialog, QWidget

from planner.editing.differences import Filed
from planner.editing.reload import merge_book
from planner.files.errors import FileProblem
from planner.files.reading import Reading, ReadOptions, open_sheets
from planner.model.book import Book
from planner.model.plan import Plan
from planner.text.language import tr
from planner.ui.importing.dialog import ImportDialog
from planner.ui.importing.draft import Draft
from planner.ui.importing.reloading import REVIEW, ReloadDialog
from planner.ui.state.jobs import wait_for
from planner.ui.widgets.messages import tell

__all__ = ["import_book", "reload_book"]


def import_book(parent: QWidget, source: Path | str) -> Book | None:
    """The book in a file, or in pasted text; None if it cannot be read or the planner cancels."""
    draft = _open(parent, source, ReadOptions())
    if draft is None:
        return None
    reading = draft.reading
    needs_preview = bool(reading.faults or reading.warnings)
    if (needs_preview or reading.missing) and not _ask(ImportDialog(parent, draft, preview=needs_preview)):
        return None
    return draft.reading.book


def reload_book(parent: QWidget, plan: Plan, path: Path) -> Plan | None:
    """The plan with the orders that the file now holds; None if it cannot be read or the planner cancels."""
    draft = _open(parent, Path(path), ReadOptions(mill=plan.book))
    if draft is None:
        return None
    needs_preview = bool(draft.reading.faults)
    while not needs_preview or _ask(ImportDialog(parent, draft, preview=True)):
        merged = partial(merge_book, plan, _filed(draft.reading))
        merge = wait_for(parent, tr("Comparing the orders…"), merged)
        dialog = ReloadDialog(parent, draft.name, draft.reading, merge, merged)
        if merge.kept and plan.last_read is None:
            # With no earlier reading on record, only the planner knows which side is the newer.
            dialog.show_kept()
        if not (answer := _ask(dialog)):
            return None
        if answer != REVIEW:
            if dialog.left or dialog.also:
                chosen = partial(merged, left=dialog.left, also=dialog.also)
                merge = wait_for(parent, tr("Comparing the orders…"), chosen)
            return merge.plan
        needs_preview = True
    return None


def _open(parent: QWidget, source: Path | str, options: ReadOptions) -> Draft | None:
    name = tr("Pasted cells") if isinstance(source, str) else source.name
    try:
        sheets = wait_for(parent, tr("Reading {name}…", name=name), lambda: open_sheets(source))
    except FileProblem as problem:
        tell(parent, str(problem))
        return None
    return Draft(parent, name, sheets, options)


def _ask(dialog: QDialog) -> int:
    answer = dialog.exec()
    dialog.deleteLater()
    return answer


def _filed(reading: Reading) -> Filed:
    return Filed(
        book=replace(reading.file_mill, orders=reading.draft.orders),
        settings=reading.file_settings,
        absent=reading.absent,
        states_woven=reading.states_woven,
        balances=reading.table.plans_balance(),
    )
