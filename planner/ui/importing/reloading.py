"""What a newer order book changes, shown before it is merged. Each change can be taken or left."""

from collections.abc import Callable, Collection, Iterator

from PySide6.QtWidgets import QDialog, QPlainTextEdit, QWidget

from planner.editing.reload import Change, Merge
from planner.editing.reload_extras import extra_changes
from planner.files.reading import Reading
from planner.model.book import Book
from planner.schema.settings import LOOM_COUNT
from planner.text.formatting import moment_text, names_text
from planner.text.language import tr, trn
from planner.ui.importing.changes import ChangeList
from planner.ui.widgets.basic import button, column, holding, label, restyle, row

# The dialog's answer when the planner wants to see how the file was read.
REVIEW = 2
_EXTRA_ROWS, _NOTE_LINES = 5, 4


class ReloadDialog(QDialog):
    """`merge` takes every change, and `merged` gives the merge without those that are left."""

    def __init__(
        self, parent: QWidget, name: str, reading: Reading, merge: Merge, merged: Callable[[Collection[Change]], Merge]
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle(tr("Reload orders"))
        self._merge, self._merged, book = merge, merged, merge.plan.book
        extras = extra_changes(book, reading.file_settings, reading.file_mill.looms)
        differs = bool(merge.changes or extras)
        self.summary, self.pins = label(_summary(merge), wrap=True), label(wrap=True)
        self.table = ChangeList(merge.changes, ticked=True, closed=reading.closed)
        self.table.setAccessibleName(tr("Details"))
        self.extras = ChangeList(extras, ticked=False)
        self.notes = self._note_box([*_not_offered(book, reading), *reading.warnings])
        self.review_button = button(tr("Show the columns…"), lambda: self.done(REVIEW))
        self.all_button = button(tr("Take all or none"), self.table.toggle_all)
        self.cancel_button = button(tr("Cancel") if differs else tr("Close"), self.reject)
        self.merge_button = button(tr("Update the plan"), self.accept)
        title, read = label(name, scale=1.2, bold=True, wrap=True), label(reading.summary, "faint", wrap=True)
        heading = row(self.summary, self.all_button)
        heading.setStretch(0, 1)
        extra_part = self._extra_part()
        buttons = row(self.review_button, None, self.cancel_button, self.merge_button)
        parts = (title, read, heading, self.table, self.pins, extra_part, self.notes, buttons)
        self.setLayout(column(*parts, margins=(16, 12, 16, 12), spacing=8))
        for each in (self.table, self.all_button):
            each.setVisible(bool(merge.changes))
        self.pins.setVisible(bool(merge.lost_pins or (merge.changes and any(run.pinned for run in merge.plan.runs))))
        extra_part.setVisible(bool(extras))
        self.merge_button.setVisible(differs)
        default = self.merge_button if differs else self.cancel_button
        default.setDefault(True)
        default.setFocus()
        self.resize(860 if differs else 520, 620 if merge.changes and extras else 520 if differs else 0)
        self.table.lines.ticked.connect(self._show_pins)
        self._show_pins()

    @property
    def left(self) -> set[Change]:
        return self.table.lines.left

    @property
    def taken_extras(self) -> list[Change]:
        return [change for change in self.extras.lines.changes if change not in self.extras.lines.left]

    def _extra_part(self) -> QWidget:
        extras = self.extras
        text = tr("In these the plan may be more up to date than the book, so tick only those that are right.")
        extras.setAccessibleName(text)
        rows = min(len(extras.lines.changes), _EXTRA_ROWS) * extras.verticalHeader().defaultSectionSize()
        height = rows + extras.horizontalHeader().sizeHint().height() + 2 * extras.frameWidth()
        # As the only list, it takes the room that the dialog has.
        (extras.setFixedHeight if self._merge.changes else extras.setMinimumHeight)(height)
        heading = row(label(text, wrap=True), button(tr("Take all or none"), extras.toggle_all))
        heading.setStretch(0, 1)
        return holding(column(heading, extras, spacing=6))

    def _note_box(self, notes: list[str]) -> QPlainTextEdit:
        box = QPlainTextEdit("\n".join(notes), self, readOnly=True, tabChangesFocus=True)
        box.setFixedHeight(self.fontMetrics().lineSpacing() * min(len(notes) + 1, _NOTE_LINES) + 14)
        box.setVisible(bool(notes))
        return box

    def _show_pins(self) -> None:
        merge = self._merged(self.left) if self.left and self._merge.lost_pins else self._merge
        self.pins.setText(_pins_text(merge))
        restyle(self.pins, "tone", "warning" if merge.lost_pins else "faint")


def _summary(merge: Merge) -> str:
    if not merge.changes:
        return tr("The orders are the same as in the plan.")
    new, gone = (sum(getattr(change, side) is None for change in merge.changes) for side in ("before", "after"))
    return tr(
        "New: {new}. Changed: {changed}. Gone: {gone}.", new=new, changed=len(merge.changes) - new - gone, gone=gone
    )


def _not_offered(book: Book, reading: Reading) -> Iterator[str]:
    start, looms = reading.file_settings.get("start"), reading.file_settings.get(LOOM_COUNT.name, len(book.looms))
    if start and book.settings.start and start.date() > book.settings.start.date():
        yield tr(
            "The book starts on {date}, after the plan. Move on takes the plan there.", date=moment_text(start.date())
        )
    if looms != len(book.looms):
        counts = {"new": looms, "old": len(book.looms)}
        yield tr(
            "The number of looms is {new} in the book and {old} in the plan. Add or remove them under Looms.", **counts
        )


def _pins_text(merge: Merge) -> str:
    if not merge.lost_pins:
        return tr("All pins are kept.")
    return trn(
        "{n} pin no longer holds, and is removed: {pins}.",
        "{n} pins no longer hold, and are removed: {pins}.",
        len(merge.lost_pins),
        pins=names_text([f"{run.order} ({run.loom})" for run in merge.lost_pins]),
    )
