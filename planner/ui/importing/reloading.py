"""What a newer order book changes, shown before it is merged. Each change can be taken or left."""

from collections.abc import Callable, Iterator
from datetime import date

from PySide6.QtWidgets import QDialog, QPlainTextEdit, QWidget

from planner.editing.differences import Change
from planner.editing.reload import Merge
from planner.files.reading import Reading
from planner.model.book import Book
from planner.schema.settings import LOOM_COUNT
from planner.text.formatting import moment_text, names_text
from planner.text.language import tr, trn
from planner.ui.importing.changes import ChangeList
from planner.ui.widgets.basic import button, column, holding, label, restyle, row

# The dialog's answer when the planner wants to see how the file was read.
REVIEW = 2
_NOTE_LINES = 4


class ReloadDialog(QDialog):
    """`merge` takes all the news, and `merged` gives the merge for other ticks."""

    def __init__(
        self, parent: QWidget, name: str, reading: Reading, merge: Merge, merged: Callable[..., Merge]
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle(tr("Reload orders"))
        self._merge, self._merged = merge, merged
        self.summary, self.pins = label(_summary(merge), wrap=True), label(wrap=True)
        self.table = ChangeList(merge.changes, ticked=True, closed=reading.closed)
        self.table.setAccessibleName(tr("Details"))
        self.kept = ChangeList(merge.kept, ticked=False, closed=reading.closed)
        self.notes = self._note_box(
            [
                *_before_moving_on(merge),
                *_only_in_the_plan(merge),
                *_not_offered(merge.plan.book, reading),
                *reading.warnings,
            ]
        )
        self.review_button = button(tr("Show the columns…"), lambda: self.done(REVIEW))
        self.all_button = button(tr("Take all or none"), self.table.toggle_all)
        self.kept_button = button(tr("Show them"), self._toggle_kept)
        self.cancel_button = button(tr("Cancel"), self.reject)
        # Also with nothing to take, so that this reading is the one that the next is held against.
        self.merge_button = button(tr("Update the plan") if merge.changes else tr("Close"), self.accept)
        title, read = label(name, scale=1.2, bold=True, wrap=True), label(reading.summary, "faint", wrap=True)
        heading = row(self.summary, self.all_button)
        heading.setStretch(0, 1)
        buttons = row(self.review_button, None, self.cancel_button, self.merge_button)
        parts = (title, read, heading, self.table, self._kept_heading(), self.kept, self.pins, self.notes, buttons)
        self.setLayout(column(*parts, margins=(16, 12, 16, 12), spacing=8))
        for each in (self.table, self.all_button, self.cancel_button):
            each.setVisible(bool(merge.changes))
        self.kept.hide()
        self.merge_button.setDefault(True)
        self.merge_button.setFocus()
        self.resize(*(860, 520) if merge.changes else (560, 0))
        for ticks in (self.table, self.kept):
            ticks.lines.ticked.connect(self._show_pins)
        self._show_pins()

    @property
    def left(self) -> set[Change]:
        return self.table.lines.left

    @property
    def also(self) -> list[Change]:
        return [change for change in self.kept.lines.changes if change not in self.kept.lines.left]

    def _kept_heading(self) -> QWidget:
        text = trn(
            "In {n} row the plan may be newer than the book, and stays as it is.",
            "In {n} rows the plan may be newer than the book, and stays as it is.",
            len(self._merge.kept),
        )
        self.kept.setAccessibleName(text)
        heading = row(label(text, wrap=True), self.kept_button)
        heading.setStretch(0, 1)
        part = holding(heading)
        part.setVisible(bool(self._merge.kept))
        return part

    def _toggle_kept(self) -> None:
        """Once they are shown, the same button ticks them."""
        (self.show_kept if self.kept.isHidden() else self.kept.toggle_all)()

    def show_kept(self) -> None:
        for each in (self.kept, self.cancel_button):
            each.show()
        self.kept_button.setText(tr("Take all or none"))
        self.merge_button.setText(tr("Update the plan"))
        self.resize(max(self.width(), 860), max(self.height(), 620))

    def _note_box(self, notes: list[str]) -> QPlainTextEdit:
        box = QPlainTextEdit("\n".join(notes), self, readOnly=True, tabChangesFocus=True)
        box.setFixedHeight(self.fontMetrics().lineSpacing() * min(len(notes) + 1, _NOTE_LINES) + 14)
        box.setVisible(bool(notes))
        return box

    def _show_pins(self) -> None:
        merge, has_pins = self._merge, any(run.pinned for run in self._merge.plan.runs)
        if (self.left and merge.lost_pins) or (self.also and (has_pins or merge.lost_pins)):
            merge = self._merged(left=self.left, also=self.also)
        self.pins.setVisible(bool(self._merge.lost_pins or (has_pins and (merge.changes or self.also))))
        self.pins.setText(_pins_text(merge))
        restyle(self.pins, "tone", "warning" if merge.lost_pins else "faint")


def _summary(merge: Merge) -> str:
    if not merge.changes:
        return tr("The book has nothing new.")
    new, gone = (sum(getattr(change, side) is None for change in merge.changes) for side in ("before", "after"))
    return tr(
        "New: {new}. Changed: {changed}. Gone: {gone}.", new=new, changed=len(merge.changes) - new - gone, gone=gone
    )


def _before_moving_on(merge: Merge) -> Iterator[str]:
    start = merge.plan.book.settings.start
    orders = (change for change in merge.changes if change.table == "orders" and change.before and change.after)
    if start and start.date() < date.today() and any(each.after.woven > each.before.woven for each in orders):
        yield tr(
            "The plan still starts on {date}. Move on first, or what was woven since then will be counted twice.",
            date=moment_text(start.date()),
        )


def _only_in_the_plan(merge: Merge) -> Iterator[str]:
    """The book may by now have such an order under another name."""
    if names := [change.before.name for change in merge.kept if change.after is None]:
        yield tr("These orders are not in the book, and stay in the plan: {names}.", names=names_text(names))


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
