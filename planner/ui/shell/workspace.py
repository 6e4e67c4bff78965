"""The working screen: the Gantt, with the tables beside it and the charts below."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication, QSplitter, QTabWidget, QWidget

from planner.reports.descriptions import crew_faults
from planner.schema.checks import BookFault
from planner.text.language import tr
from planner.ui.gantt.commands import RunCommands
from planner.ui.gantt.legend import Legend
from planner.ui.gantt.mouse import Mouse
from planner.ui.gantt.tray import Tray
from planner.ui.gantt.view import GanttView
from planner.ui.panels.bounds import BoundsChart
from planner.ui.panels.details import Details
from planner.ui.panels.load import LoadChart
from planner.ui.panels.problems import Problems
from planner.ui.panels.strip import Strip
from planner.ui.state.session import Session
from planner.ui.state.solve_request import Task
from planner.ui.state.solving import Solving
from planner.ui.tables.page import TablePage
from planner.ui.tables.tabs import BookTabs
from planner.ui.widgets.basic import action, column, holding

_SIDE_WIDTH, _CHARTS_HEIGHT = 560, 134


class Workspace(QWidget):
    def __init__(self, session: Session, solving: Solving) -> None:
        super().__init__()
        self._session, self._solving = session, solving
        self.strip, self.gantt = Strip(session, solving), GanttView(session)
        self.runs = RunCommands(self.gantt)
        self.tray = Tray(self.gantt, Mouse(self.gantt), lambda: solving.start(Task.PLACE))
        self.widen = action(self, tr("Wide tables"), self._widen, "F4", picture="widen")
        self.widen.setCheckable(True)
        self.down = _splitter(
            Qt.Orientation.Vertical, holding(column(self.gantt, self.tray, spacing=0)), self._charts()
        )
        self.across = _splitter(Qt.Orientation.Horizontal, self.down, self._side())
        self.down.setSizes([500, _CHARTS_HEIGHT])
        self.across.setSizes([806, _SIDE_WIDTH])
        self.setLayout(column(self.strip, self.across, spacing=0))
        self._was_busy = False
        solving.changed.connect(self._follow_solve)
        session.opened.connect(self._start_afresh)

    def _charts(self) -> QWidget:
        self.bounds, self.load = BoundsChart(self._solving), LoadChart(self.gantt)
        self.problems, self.charts = Problems(self._session, self._solving), QTabWidget()
        self.charts.addTab(self.bounds, tr("Progress"))
        self.charts.addTab(self.load, tr("Load"))
        self.charts.addTab(self.problems, tr("Problems"))
        self._legend = Legend(self.gantt)
        self.charts.setCornerWidget(holding(column(self._legend)))
        self.gantt.reframed.connect(self._fit_legend)
        self.gantt.previewed.connect(self._show_crews_if_overloaded)
        self.charts.setMinimumHeight(110)
        self.problems.counted.connect(self._count_problems)
        self.problems.fault_picked.connect(self._go_to)
        return self.charts

    def _side(self) -> QWidget:
        self.tables = BookTabs(self._session, self._solving, self.runs.pin, self.widen)
        self.pages, self.settings, self.details = self.tables.pages, self.tables.settings, Details(self._session)
        self.details.taken.connect(self.gantt.setFocus)
        layout = column(self.tables, self.details, spacing=0)
        layout.setStretch(0, 1)
        return holding(layout)

    def show_table(self, place: int) -> None:
        self.tables.setCurrentIndex(place)
        self._table_focus().setFocus()

    def focus_next_part(self) -> None:
        """Round the Gantt, the tray, the charts and the tables."""
        parts = [self.gantt, *[self.tray.chips] * self.tray.isVisible(), self.charts, self.tables]
        focus = QApplication.focusWidget()
        here = next((place for place, part in enumerate(parts) if focus and part.isAncestorOf(focus)), -1)
        following = parts[(here + 1) % len(parts)]
        (self._table_focus() if following is self.tables else following).setFocus(Qt.FocusReason.TabFocusReason)

    def _table_focus(self) -> QWidget:
        page = self.tables.currentWidget()
        return page.grid if isinstance(page, TablePage) else self.settings.entries["aim"]

    def _fit_legend(self) -> None:
        """The legend gives way to the tabs."""
        self._legend.fit(self.gantt.width() - self.charts.tabBar().sizeHint().width() - 8)

    def _show_crews_if_overloaded(self) -> None:
        preview, now = self.gantt.preview, self._session.figures
        if preview is not None and now is not None and crew_faults(preview.scene.figures) > crew_faults(now):
            self.charts.setCurrentWidget(self.load)
            self.load.show_crews()

    def _widen(self) -> None:
        side = self.width() * 7 // 10 if self.widen.isChecked() else _SIDE_WIDTH
        self.across.setSizes([self.width() - side, side])

    def _count_problems(self, count: int) -> None:
        place, text = self.charts.indexOf(self.problems), tr("Problems") + (f" ({count})" if count else "")
        if text != self.charts.tabText(place):
            self.charts.setTabText(place, text)
        if self._session.faults:
            self.charts.setCurrentWidget(self.problems)

    def _go_to(self, fault: BookFault) -> None:
        if fault.table == "settings":
            self.tables.setCurrentWidget(self.settings)
            self.settings.entries[fault.field].setFocus()
            return
        self.tables.setCurrentWidget(self.pages[fault.table])
        if fault.row is not None:
            self.pages[fault.table].go_to(fault.row, fault.field)

    def _follow_solve(self) -> None:
        if self._solving.busy and not self._was_busy:
            self.charts.setCurrentWidget(self.bounds)
        if self._was_busy and self._solving.no_plan:
            self.charts.setCurrentWidget(self.problems)
        if self._was_busy != self._solving.busy:
            self._was_busy, self.gantt.inviting = self._solving.busy, not self._solving.busy
            self.gantt.viewport().update()

    def _start_afresh(self) -> None:
        self.tables.setCurrentIndex(0)
        if not self._session.faults:
            self.charts.setCurrentWidget(self.load if self._session.plan.runs else self.bounds)


def _splitter(orientation: Qt.Orientation, main: QWidget, other: QWidget) -> QSplitter:
    splitter = QSplitter(orientation, handleWidth=1)
    splitter.addWidget(main)
    splitter.addWidget(other)
    splitter.setStretchFactor(0, 1)
    splitter.setCollapsible(0, False)
    return splitter
