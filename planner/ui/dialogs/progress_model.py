"""What Move on shows: a row for each loom, and below them one for each run that has come off."""

from collections.abc import Callable
from dataclasses import replace
from enum import IntEnum
from typing import NamedTuple

from PySide6.QtCore import QAbstractTableModel, Qt, Signal
from PySide6.QtGui import QColor, QFont

from planner.editing.corrections import Corrections
from planner.editing.progress import LoomProgress, Woven, as_planned, beams_put_on
from planner.editing.scraps import is_whole
from planner.reports.descriptions import quantity_text
from planner.reports.figures import Figures
from planner.text.formatting import number_text
from planner.text.language import tr
from planner.text.parsing import BadValue, Style
from planner.ui.tables.values import style_of
from planner.ui.widgets.basic import tip
from planner.ui.widgets.items import TOP, Index, Role
from planner.ui.widgets.theme import colours

# A figure this many times what the loom can weave in the time is likely a slip of the finger.
_TOO_FAST = 1.3


class Column(IntEnum):
    LOOM = 0
    ORDER = 1
    WOVEN = 2
    BEAM_LEFT = 3
    PLANNED = 4
    NOTE = 5


class _Row(NamedTuple):
    progress: LoomProgress
    woven: Woven | None
    came_off: bool


def _alignment(column: Column) -> Qt.AlignmentFlag:
    is_text = column in (Column.LOOM, Column.ORDER)
    return Qt.AlignmentFlag.AlignVCenter | (Qt.AlignmentFlag.AlignLeft if is_text else Qt.AlignmentFlag.AlignRight)


class ProgressModel(QAbstractTableModel):
    refused = Signal(str)
    corrected = Signal()

    def __init__(self, facts: Figures) -> None:
        super().__init__()
        self.facts, self._corrections, self._period = facts, Corrections(facts), 0
        self._planned: list[LoomProgress] = []
        self._rows: list[_Row] = []
        self.progress: list[LoomProgress] = []
        self.totals: dict[str, float] = {}

    def move_to(self, period: int) -> None:
        if period != self._period:
            self._period, self._planned = period, as_planned(self.facts, period)
            self._refresh()

    def rowCount(self, parent: Index = TOP) -> int:
        return 0 if parent.isValid() else len(self._rows)

    def columnCount(self, parent: Index = TOP) -> int:
        return 0 if parent.isValid() else len(Column)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole) -> object:
        if role == Role.TextAlignmentRole:
            return _alignment(Column(section)) if orientation == Qt.Orientation.Horizontal else None
        titles = (tr("Loom"), tr("Order on it"), tr("Woven"), tr("Beam left"), tr("Planned"), "")
        return titles[section] if role == Role.DisplayRole and orientation == Qt.Orientation.Horizontal else None

    def flags(self, index: Index) -> Qt.ItemFlag:
        return super().flags(index) | (Qt.ItemFlag.ItemIsEditable if self._is_editable(index) else Qt.ItemFlag(0))

    def data(self, index: Index, role: int = Role.DisplayRole) -> object:
        row, column = self._rows[index.row()], Column(index.column())
        if role in (Role.DisplayRole, Role.EditRole):
            return self._text(row, column)
        if role == Role.ToolTipRole and column is Column.NOTE:
            return tip(self._text(row, column))
        if role == Role.TextAlignmentRole:
            return _alignment(column)
        if role == Role.ForegroundRole and column in (Column.WOVEN, Column.NOTE) and self._is_too_fast(row):
            return QColor(colours().bad)
        if role == Role.ForegroundRole and column >= Column.PLANNED:
            return QColor(colours().faint)
        if role == Role.FontRole and self._is_corrected(row, column):
            font = QFont()
            font.setBold(True)
            return font
        return None

    def setData(self, index: Index, value: object, role: int = Role.EditRole) -> bool:
        cell = (index.row(), index.column())
        return str(value) == self.data(index) or self.enter({cell: str(value)}, style_of())

    def enter(self, cells: dict[tuple[int, int], str], style: Style) -> bool:
        def correct(corrections: Corrections) -> None:
            for (number, column), text in sorted(cells.items()):
                if number >= len(self._rows):
                    raise BadValue(tr("There are more lines than looms."))
                if self._is_editable(self.index(number, column)):
                    self._correct(corrections, number, Column(column), text, style)

        return self._all_or_nothing(correct)

    def paste(self, lines: list[list[str]], top: int, left: int) -> None:
        """Lines that begin with a loom's name go to that loom; any others go from the selected cell down."""
        style, looms = (
            style_of(cell for line in lines for cell in line),
            {each.loom.casefold() for each in self._planned},
        )
        if len(lines[0]) > 1 and any(line[0].strip().casefold() in looms for line in lines):
            has_header = lines[0][0].strip().casefold() not in looms and not any(map(str.isdigit, "".join(lines[0])))
            report = [line for line in lines[has_header:] if any(line)]
            self._all_or_nothing(lambda corrections: corrections.paste_report(report, self._planned, style))
        else:
            left = max(left, Column.ORDER)
            self.enter({(r, c): text for r, line in enumerate(lines, top) for c, text in enumerate(line, left)}, style)

    def _all_or_nothing(self, correct: Callable[[Corrections], None]) -> bool:
        corrections = self._corrections.copy()
        try:
            correct(corrections)
        except BadValue as bad:
            self.refused.emit(tr("Nothing was changed. {reason}", reason=bad))
            return False
        self._corrections = corrections
        self._refresh()
        return True

    def _correct(self, corrections: Corrections, number: int, column: Column, text: str, style: Style) -> None:
        row = self._rows[number]
        loom = row.progress.loom
        if column is Column.ORDER:
            corrections.set_mounted(loom, text)
        elif column is Column.BEAM_LEFT:
            corrections.set_beam_left(loom, text, style)
        else:
            woven = row.woven if row.came_off else corrections.applied(self._planned[number]).last
            corrections.set_woven(loom, woven.order if woven else "", text, style)

    def _refresh(self) -> None:
        self.progress = [self._corrections.applied(each) for each in self._planned]
        rows = [_Row(each, each.last, False) for each in self.progress]
        rows += (_Row(each, woven, True) for each in self.progress for woven in each.earlier)
        self.totals = {}
        for woven in filter(None, (row.woven for row in rows)):
            self.totals[woven.order] = self.totals.get(woven.order, 0) + woven.quantity
        # Only rows at the end come and go, so the selected cell stays where it is.
        before, after = len(self._rows), len(rows)
        if after > before:
            self.beginInsertRows(TOP, before, after - 1)
        elif after < before:
            self.beginRemoveRows(TOP, after, before - 1)
        self._rows = rows
        if after != before:
            self.endInsertRows() if after > before else self.endRemoveRows()
        self.dataChanged.emit(self.index(0, 0), self.index(after - 1, len(Column) - 1))
        self.corrected.emit()

    def _is_editable(self, index: Index) -> bool:
        editable = (
            (Column.WOVEN,) if self._rows[index.row()].came_off else (Column.ORDER, Column.WOVEN, Column.BEAM_LEFT)
        )
        return index.isValid() and index.column() in editable

    def _is_corrected(self, row: _Row, column: Column) -> bool:
        loom, corrections = row.progress.loom, self._corrections
        if column is Column.WOVEN:
            return row.woven is not None and (loom, row.woven.order) in corrections.woven
        if row.came_off or column not in (Column.ORDER, Column.BEAM_LEFT):
            return False
        return loom in (corrections.mounted if column is Column.ORDER else corrections.beam_left)

    @property
    def too_fast(self) -> list[str]:
        """The looms whose figure is likely a slip."""
        return list(dict.fromkeys(row.progress.loom for row in self._rows if self._is_too_fast(row)))

    def _is_too_fast(self, row: _Row) -> bool:
        if row.woven is None:
            return False
        formulation, (order, quantity) = self.facts.formulation, row.woven
        rate = formulation.problem.order_by_id[order].rate_on(formulation.problem.loom_by_id[row.progress.loom])
        return formulation.units(order, quantity) > _TOO_FAST * rate * self._period

    def _text(self, row: _Row, column: Column) -> str:
        if column is Column.LOOM:
            return row.progress.loom
        if row.woven is None:
            return ""
        order, formulation = row.woven.order, self.facts.formulation
        match column:
            case Column.ORDER:
                return order
            case Column.WOVEN:
                return number_text(row.woven.quantity)
            case Column.BEAM_LEFT:
                left = None if row.came_off else beams_put_on(self.facts, row.progress)[1]
                return "" if left is None else number_text(left, 0)
            case Column.PLANNED:
                planned = next(each for each in self._planned if each.loom == row.progress.loom)
                return quantity_text(formulation.lines[order], dict(planned.all).get(order, 0))
        if self._is_too_fast(row):
            return tr("Too much for this loom")
        left = formulation.quantity_left(order) - self.totals[order]
        rest = tr("{quantity} of the order left", quantity=quantity_text(formulation.lines[order], left))
        return " · ".join([tr("Came off")] * row.came_off + [tr("Order finished") if self.is_finished(order) else rest])

    def is_finished(self, order: str) -> bool:
        line = self.facts.formulation.lines[order]
        return is_whole(replace(line, woven=line.woven + self.totals[order]), self.facts.plan.book.settings)
