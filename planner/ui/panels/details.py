"""The order in focus: what it is, how it fares and, if it is late, why, and what it would take to be on time."""

import threading
from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QObject, Qt, QTimer, Signal
from PySide6.QtWidgets import QFrame

from planner.advice.offers import Offer
from planner.advice.on_time import offer_text, put_on_time
from planner.reports.changes import kind_text
from planner.reports.descriptions import dates_text, late_by, order_text, status_text
from planner.reports.figures import Figures
from planner.reports.lateness import is_beyond_help, why_late
from planner.text.language import tr
from planner.ui.state.jobs import Job, give_way
from planner.ui.state.session import Session
from planner.ui.widgets.basic import button, column, label, restyle, row, tip

# On a large plan the reasons take a moment, which must not come between one key press and the next.
_PAUSE_MILLISECONDS = 150


class _Search(QObject):
    """Looks for a way to put one order on time, off the window's thread, once the planner has paused on it."""

    def __init__(self, parent: QObject, answered: Callable[[Offer | None], None]) -> None:
        super().__init__(parent)
        self._answered, self._stop = answered, threading.Event()
        self._wanted: tuple[Figures, str] | None = None
        self._job: Job[Offer | None] | None = None
        self._timer = QTimer(self, interval=2 * _PAUSE_MILLISECONDS)
        self._timer.timeout.connect(self._look_in)

    def ask(self, figures: Figures, order: str) -> None:
        self._wanted = figures, order
        self._timer.start()

    def cancel(self) -> None:
        self._wanted = None
        self._stop.set()

    def shut_down(self) -> None:
        self.cancel()
        self._timer.stop()
        if self._job is not None:
            self._job.done(None)

    def _look_in(self) -> None:
        if self._job is not None and not self._job.done():
            return
        job, self._job = self._job, None
        if self._wanted is not None:
            (figures, order), self._wanted, self._stop = self._wanted, None, threading.Event()
            self._job = Job("on time", partial(_search, figures, order, self._stop))
            return
        self._timer.stop()
        if job is not None and not self._stop.is_set():
            self._answered(job.answer())


def _search(figures: Figures, order: str, stop: threading.Event) -> Offer | None:
    give_way()
    return put_on_time(figures, order, stop)


class Details(QFrame):
    taken = Signal()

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
        self._search = _Search(self, self._show_offer)
        self._offer: Offer | None = None
        self.hide()
        for signal in (session.selected, session.changed):
            signal.connect(self._search.cancel)
            signal.connect(self._pause.start)

    def shut_down(self) -> None:
        self._pause.stop()
        self._search.shut_down()

    def _follow(self) -> None:
        order, figures = self._session.selection.order, self._session.figures
        if figures is None or order is None or order not in figures.formulation.lines:
            self.hide()
            return
        line, fared = figures.formulation.lines[order], figures.orders[order]
        self.name.setText(order)
        changed = [change for run in fared.runs if (change := figures.changes.of(run)) and change.kind == "moved"]
        moves = [f"{change.loom}: {kind_text(change)}" for change in changed[:3]]
        self.facts.setText("\n".join([order_text(line), dates_text(line), *moves]))
        status = status_text(figures, order)
        if fared.lateness and fared.unplanned_units:
            status += " · " + tr("{time} late", time=late_by(figures, order))
        self.status.setText(status)
        restyle(self.status, "tone", "warning" if fared.unplanned_units else "bad" if fared.lateness else "good")
        self.why.setText(why_late(figures, order) if fared.lateness else "")
        self.why.setVisible(bool(fared.lateness))
        may_help = bool(fared.lateness) and self._session.is_settled and not is_beyond_help(figures, order)
        if may_help:
            self._search.ask(figures, order)
        self.remedy.setText(tr("Working out what it would take to be on time…"))
        self.remedy.setVisible(may_help)
        self.take.hide()
        self.show()

    def _show_offer(self, offer: Offer | None) -> None:
        self._offer = offer
        self.remedy.setText(offer_text(offer))
        self.take.setVisible(offer is not None)

    def _take(self) -> None:
        if (offer := self._offer) is not None and offer.before is self._session.figures:
            self._session.change_plan(tr("Put {order} on time", order=offer.order), offer.after.plan, offer.after)
            self._session.select_orders([offer.order])
            self.taken.emit()
