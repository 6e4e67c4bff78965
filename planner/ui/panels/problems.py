"""All that needs the planner's eye: faults in the data, why nothing fits, broken rules and late orders."""

from collections.abc import Callable, Iterator
from functools import partial
from itertools import islice

from PySide6.QtCore import QSize, Qt, Signal
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QListWidget, QListWidgetItem

from planner.reports.descriptions import latest_first, status_text
from planner.reports.explanations import fault_text
from planner.reports.notes import notes
from planner.schema.checks import BookFault
from planner.schema.tables import title_of
from planner.text.language import tr
from planner.ui.state.session import Session
from planner.ui.state.solving import Solving
from planner.ui.widgets.icons import icon

_MOST_LISTED = 200


class Problems(QListWidget):
    """Picking a line shows what it is about. The lines are worded only while they are in view."""

    counted = Signal(int)
    fault_picked = Signal(object)

    def __init__(self, session: Session, solving: Solving) -> None:
        super().__init__()
        self._session, self._solving, self._no_plan = session, solving, ""
        self._shows: list[Callable[[], object]] = []
        self.setProperty("flat", True)
        self.setWordWrap(True)
        self.setSpacing(2)
        self.setIconSize(QSize(16, 16))
        self.setAccessibleName(tr("Problems"))
        self.setResizeMode(QListWidget.ResizeMode.Adjust)
        self.setVerticalScrollMode(QListWidget.ScrollMode.ScrollPerPixel)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.itemClicked.connect(self._show)
        self.itemActivated.connect(self._show)
        session.changed.connect(self._follow)
        solving.changed.connect(lambda: self._follow() if solving.no_plan != self._no_plan else None)

    def showEvent(self, event: QShowEvent) -> None:
        self._follow()

    def _show(self, item: QListWidgetItem) -> None:
        self._shows[self.row(item)]()

    def _follow(self) -> None:
        figures, self._no_plan = self._session.figures, self._solving.no_plan
        count = len(self._session.faults) + bool(self._no_plan)
        if figures is not None and figures.plan.runs:
            count += len(figures.pricing.faults) + figures.late_orders + len(list(notes(figures)))
        self.counted.emit(count)
        if not self.isVisible():
            return
        lines = list(islice(self._lines(), _MOST_LISTED))
        if count > len(lines):
            lines.append((tr("and {count} more", count=count - len(lines)), "info", "faint", lambda: None))
        lines = lines or [(tr("Nothing needs your attention."), "proved", "good", lambda: None)]
        self.clear()
        self._shows = [show for *_, show in lines]
        for text, picture, tone, _ in lines:
            self.addItem(QListWidgetItem(icon(picture, tone), text))

    def _lines(self) -> Iterator[tuple[str, str, str, Callable[[], object]]]:
        session, figures = self._session, self._session.figures
        for fault in session.faults:
            yield f"{self._where(fault)}: {fault.message}", "warning", "bad", partial(self.fault_picked.emit, fault)
        if self._no_plan:
            conflict = self._solving.result.conflict if self._solving.result else None
            yield self._no_plan, "warning", "bad", partial(session.select_orders, conflict.orders if conflict else ())
        if figures is None or not figures.plan.runs:
            return
        for broken in figures.pricing.faults:
            show = partial(session.select_orders, [broken.order])
            yield fault_text(broken, figures.formulation), "warning", "warning", show
        for name, note in notes(figures):
            yield note, "info", "warning", partial(session.select_orders, [name] if name else [])
        for name in latest_first(figures):
            yield f"{name}: {status_text(figures, name)}", "late", "bad", partial(session.select_orders, [name])

    def _where(self, fault: BookFault) -> str:
        where = [title_of(fault.table)]
        if fault.row is not None:
            row = getattr(self._session.plan.book, fault.table)[fault.row]
            where.append(getattr(row, "name", "") or str(fault.row + 1))
        if fault.row is not None or fault.table == "settings":
            where.append(title_of(fault.table, fault.field))
        return " › ".join(filter(None, where))
