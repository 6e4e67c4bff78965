"""The order in focus: what it is, how it fares and, if it is late, why, and what it would take to be on time."""

from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QFrame

from planner.advice.offers import Offer
from planner.advice.on_time import offer_text, put_on_time
from planner.reports.changes import changes, kind_text
from planner.reports.descriptions import about, late_by, status_text, window_text
from planner.reports.figures import Figures
from planner.reports.lateness import is_beyond_help, why_late
from planner.text.language import tr
from planner.ui.state.jobs import POLL_MILLISECONDS, Job, give_way
from planner.ui.state.session import Session
from planner.ui.widgets.basic import button, column, label, restyle, row, tip

# On a large plan the reasons take a moment, which must not come between one key press and the next.
_PAUSE_MILLISECONDS = 150


class Details(QFrame):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self.setObjectName("card")
        self._session = session
        self.name, self.facts = label(bold=True, scale=1.1, wrap=True), label(tone="faint", wrap=True)
        self.status, self.why, self.remedy = label(bold=True, wrap=True), label(wrap=True), label(wrap=True)
        self.why.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.take = button(tr("Put it on time"), self._take)
        self.take.setToolTip(tip(tr("Its runs are pinned, so that Solve keeps it on time.")))
        parts = (self.name, self.facts, self.status, self.why, self.remedy, row(self.take, None))
        self.setLayout(column(*parts, margins=(12, 8, 12, 10), spacing=3))
        self._pause = QTimer(self, singleShot=True, interval=_PAUSE_MILLISECONDS)
        self._pause.timeout.connect(self._follow)
        self._wanted: tuple[Figures, str] | None = None
        self._asked: tuple[Figures, str] | None = None
        self._job: Job[Offer | None] | None = None
        self._offer: Offer | None = None
        self._poll = QTimer(self, interval=POLL_MILLISECONDS)
        self._poll.timeout.connect(self._look_in)
        self.hide()
        session.selected.connect(self._pause.start)
        session.changed.connect(self._pause.start)

    def shut_down(self) -> None:
        self._pause.stop()
        self._poll.stop()
        if self._job is not None:
            self._job.done(None)

    def _follow(self) -> None:
        order, figures = self._session.selection.order, self._session.figures
        self._wanted = None
        if figures is None or order is None or order not in figures.formulation.lines:
            self.hide()
            return
        line, fared = figures.formulation.lines[order], figures.orders[order]
        self.name.setText(order)
        changed = [change for run in fared.runs if (change := changes(figures.plan).of(run)) and change.kind == "moved"]
        moves = [f"{change.loom}: {kind_text(change)}" for change in changed[:3]]
        self.facts.setText("\n".join([about(line), window_text(line), *moves]))
        # The reasons begin with when a late order finishes.
        only_late = fared.lateness and not fared.unplanned_units
        self.status.setText(
            tr("{time} late", time=late_by(figures, order)) if only_late else status_text(figures, order)
        )
        restyle(self.status, "tone", "warning" if fared.unplanned_units else "bad" if fared.lateness else "good")
        self.why.setText(why_late(figures, order) if fared.lateness else "")
        self.why.setVisible(bool(fared.lateness))
        if fared.lateness and self._session.is_settled and not is_beyond_help(figures, order):
            self._wanted = figures, order
            self._poll.start()
        self.remedy.setText(tr("Working out what it would take to be on time…"))
        self.remedy.setVisible(self._wanted is not None)
        self.take.hide()
        self.show()

    def _look_in(self) -> None:
        """One search at a time, and always for the order that is in focus by then."""
        if self._job is not None and not self._job.done():
            return
        if (wanted := self._wanted) is not None and wanted != self._asked:

            def search() -> Offer | None:
                give_way()
                return put_on_time(*wanted)

            self._asked, self._job = wanted, Job("on time", search)
            return
        self._poll.stop()
        if wanted is not None and self._job is not None:
            self._offer = self._job.answer()
            self.remedy.setText(offer_text(self._offer))
            self.take.setVisible(self._offer is not None)

    def _take(self) -> None:
        if (offer := self._offer) is not None and offer.before is self._session.figures:
            self._session.change_plan(tr("Put {order} on time", order=offer.order), offer.after.plan, offer.after)
            self._session.select_orders([offer.order])
