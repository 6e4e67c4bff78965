"""The order in focus: what it is, how it fares and, if it is late, why."""

from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QFrame

from planner.reports.descriptions import about, late_by, status_text, window_text
from planner.reports.lateness import why_late
from planner.text.language import tr
from planner.ui.state.session import Session
from planner.ui.widgets.basic import column, label, restyle

# On a large plan the reasons take a moment, which must not come between one key press and the next.
_PAUSE_MILLISECONDS = 150


class Details(QFrame):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self.setObjectName("card")
        self._session = session
        self.name, self.facts = label(bold=True, scale=1.1, wrap=True), label(tone="faint", wrap=True)
        self.status, self.why = label(bold=True, wrap=True), label(wrap=True)
        self.why.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.setLayout(column(self.name, self.facts, self.status, self.why, margins=(12, 8, 12, 10), spacing=3))
        self._pause = QTimer(self, singleShot=True, interval=_PAUSE_MILLISECONDS)
        self._pause.timeout.connect(self._follow)
        self.hide()
        session.selected.connect(self._pause.start)
        session.changed.connect(self._pause.start)

    def _follow(self) -> None:
        order, figures = self._session.selection.order, self._session.figures
        if figures is None or order is None or order not in figures.formulation.lines:
            self.hide()
            return
        line, fared = figures.formulation.lines[order], figures.orders[order]
        self.name.setText(order)
        self.facts.setText(f"{about(line)}\n{window_text(line)}")
        # The reasons begin with when a late order finishes.
        only_late = fared.lateness and not fared.unplanned_units
        self.status.setText(
            tr("{time} late", time=late_by(figures, order)) if only_late else status_text(figures, order)
        )
        restyle(self.status, "tone", "warning" if fared.unplanned_units else "bad" if fared.lateness else "good")
        self.why.setText(why_late(figures, order) if fared.lateness else "")
        self.why.setVisible(bool(fared.lateness))
        self.show()
