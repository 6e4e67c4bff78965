"""The figures that are always in view, and in words how good the plan is and what to do next."""

from collections.abc import Callable
from typing import NamedTuple

from PySide6.QtCore import QEvent, QSize, Qt
from PySide6.QtGui import QMouseEvent
from PySide6.QtWidgets import QFrame, QLabel, QProgressBar, QSizePolicy, QWidget

from planner.reports.descriptions import headline
from planner.reports.figures import Figures
from planner.reports.notes import must_ship_notes
from planner.text.formatting import NO_VALUE, end_text, number_text
from planner.text.language import tr, trn
from planner.ui.panels.lists import list_changes, list_late_orders
from planner.ui.state.session import Session
from planner.ui.state.solving import Solving
from planner.ui.widgets.basic import column, label, restyle, row, tip
from planner.ui.widgets.icons import icon

_SIGNS = {"good": "proved", "warning": "warning", "bad": "warning", "": "info"}


def readiness_text(solving: Solving) -> str:
    return tr("Getting the solver ready ({share}%). Only the first time is slow.", share=int(solving.readiness * 100))


class _Judgement(NamedTuple):
    verdict: str
    tone: str
    detail: str


class _Tile(QWidget):
    """A figure over its name. With `show_list`, a click lists what it counts."""

    def __init__(self, figure: QLabel, name: str, show_list: Callable[[], None] | None = None) -> None:
        super().__init__()
        self.name, self._show_list = label(f"{name} ▾" if show_list else name, "faint"), show_list
        self.setLayout(column(figure, self.name, spacing=0))
        self.setMinimumWidth(max(64, self.sizeHint().width()))
        if show_list:
            self.setCursor(Qt.CursorShape.PointingHandCursor)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if self._show_list and event.button() == Qt.MouseButton.LeftButton:
            self._show_list()


class Strip(QFrame):
    def __init__(self, session: Session, solving: Solving) -> None:
        super().__init__()
        self.setObjectName("strip")
        self._session, self._solving = session, solving
        self._figures = [label(scale=1.45, bold=True) for _ in range(6)]
        self.late, self.second, self.third, self.use, self.moved, self.new_lists = self._figures
        self.verdict, self.detail, self._sign = label(scale=1.2, bold=True), label(tone="faint"), QLabel()
        self.progress = QProgressBar(maximum=1000, textVisible=False)
        self.progress.setProperty("thin", True)
        self.progress.setFixedWidth(110)
        self._use = _Tile(self.use, tr("Loom use, 2 weeks"))
        self._change_tiles = [
            _Tile(self.moved, tr("Runs moved"), self.list_changes),
            _Tile(self.new_lists, tr("New loom lists"), self.list_changes),
        ]
        late = _Tile(self.late, tr("Late orders"), self.list_late_orders)
        self._headline = [_Tile(self.second, tr("Setups")), _Tile(self.third, tr("Cost"))]
        tiles = [late, *self._headline, self._use, *self._change_tiles]
        for words in (self.verdict, self.detail):
            words.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        verdict = row(self._sign, column(self.verdict, self.detail, spacing=1), spacing=10)
        verdict.setStretch(1, 1)
        layout = row(*tiles, verdict, self.progress, margins=(14, 5, 14, 6), spacing=18)
        layout.setStretch(len(tiles), 1)
        self.setLayout(layout)
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Fixed)
        for tile in self._change_tiles:
            tile.hide()
        session.changed.connect(self._show_figures)
        solving.changed.connect(self._show_verdict)

    def list_late_orders(self) -> None:
        list_late_orders(self._session, self.late.parentWidget() or self)

    def list_changes(self) -> None:
        list_changes(self._session, self._change_tiles[0] if self._session.plan.in_force else self)

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange and self.isVisible():
            self._show_verdict()

    def _show_figures(self) -> None:
        figures = self._session.figures
        if figures is not None:
            for tile, name in zip(self._headline, list(headline(figures))[1:], strict=True):
                tile.name.setText(name)
                tile.setMinimumWidth(max(64, tile.name.sizeHint().width()))
        if figures is None or not figures.plan.runs:
            for figure in self._figures:
                figure.setText(NO_VALUE)
        else:
            changed = figures.changes
            counts = (*headline(figures).values(), 0, changed.moved, len(changed.looms))
            for figure, count in zip(self._figures, counts, strict=True):
                figure.setText(f"{figures.loom_use:.0%}" if figure is self.use else number_text(count))
            self._explain(figures)
            for tile in self._change_tiles:
                tile.setToolTip(tip(changed.text, heading=tr("Against the plan in force")))
        for tile in self._change_tiles:
            tile.setVisible(bool(self._session.plan.in_force))
        restyle(self.late, "tone", "bad" if figures and figures.late_orders else "")
        self._show_verdict()

    def _explain(self, figures: Figures) -> None:
        pricing, end = figures.pricing, end_text(figures.use_span, figures.formulation.calendar)
        parts = {"setups": number_text(pricing.setup_cost), "late": number_text(figures.late_cost)}
        beams = tr("{cost} for beam changes", cost=number_text(pricing.beam_cost)) if pricing.beam_cost else ""
        setups = trn("{n} setup", "{n} setups", figures.setups)
        self.third.setToolTip(
            tip(setups)
            if figures.aims_on_time
            else tip(tr("{setups} for setups and {late} for lateness", **parts), beams)
        )
        self._use.name.setText(
            tr("Loom use") if figures.use_span == figures.plan.book.settings.horizon else tr("Loom use, 2 weeks")
        )
        self._use.setToolTip(tip(tr("The share of loom time with a run on it, from the start to {end}.", end=end)))

    def _show_verdict(self) -> None:
        solving, figures = self._solving, self._session.figures
        verdict, tone, detail = self._judgement(figures)
        share = 0.0
        if solving.warming:
            share = solving.readiness
            if not solving.drafting:
                detail = readiness_text(solving)
                verdict = tr("Solve starts as soon as the solver is ready") if solving.busy else verdict
            elif solving.busy:
                detail = tr(
                    "Valid, but not yet improved. Solving carries on when the solver is ready ({share}%).",
                    share=int(share * 100),
                )
        elif solving.busy:
            limit = self._session.document.time_limit
            times = {"spent": int(solving.seconds), "limit": number_text(limit)}
            if solving.repairing:
                detail = tr("Repairing: {spent} s. It ends once it stops gaining.", **times)
            else:
                detail = tr("Solving: {spent} of {limit} s. Stop keeps the best plan so far.", **times)
            share = min(solving.seconds / limit, 1)
        self.progress.setVisible(solving.warming or solving.busy)
        self.progress.setValue(int(share * 1000))
        self.verdict.setText(verdict)
        self.detail.setText(detail)
        self.detail.setVisible(bool(detail))
        self.detail.setToolTip(tip(detail, figures.scope if figures and figures.scope not in detail else ""))
        restyle(self.verdict, "tone", tone)
        self._sign.setPixmap(icon(_SIGNS[tone], tone or "accent").pixmap(QSize(26, 26), self.devicePixelRatio()))

    def _judgement(self, figures: Figures | None) -> _Judgement:
        if figures is None:
            faults = trn("{n} problem in the data", "{n} problems in the data", len(self._session.faults))
            return _Judgement(faults, "bad", next((fault.message for fault in self._session.faults), ""))
        plan = figures.plan
        if self._solving.no_plan:
            return _Judgement(tr("No plan was found"), "bad", tr("Problems says why, and what would help."))
        if self._solving.drafting:
            return _Judgement(tr("First draft"), "", tr("Solve again to improve it."))
        if not plan.runs:
            orders = trn("{n} order", "{n} orders", len(plan.book.orders))
            return _Judgement(figures.verdict, "", f"{orders} · {trn('{n} loom', '{n} looms', len(plan.book.looms))}")
        if plan.in_force and (figures.out_of_date or not figures.valid):
            return _Judgement(figures.verdict, "warning", tr("Solve repairs the plan in force, and moves few runs."))
        if figures.out_of_date:
            return _Judgement(figures.verdict, "warning", tr("The data or the pins have changed since the last solve."))
        if not figures.valid:
            return _Judgement(figures.verdict, "warning", tr("Problems lists each. Mend it by hand, undo, or solve."))
        if plan.in_force and not figures.changes.runs:
            standing = tr("This is the plan in force.")
        else:
            standing = tr("Edited by hand.") if plan.edited else ""
        tone = "good" if figures.proved or figures.best_repair else ""
        quality = figures.least_late_text if figures.aims_on_time else figures.next_step or figures.scope
        if notes := [note.text for note in must_ship_notes(figures)]:
            more = tr("Problems has {count} more.", count=len(notes) - 1) if notes[1:] else ""
            tone, quality = "warning", f"{notes[0]} {more}"
        return _Judgement(figures.verdict, tone, f"{standing} {quality}".strip())
