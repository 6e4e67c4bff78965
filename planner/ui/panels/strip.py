"""The figures that are always in view, and in words how good the plan is."""

from PySide6.QtCore import QEvent, QSize
from PySide6.QtWidgets import QFrame, QLabel, QProgressBar, QSizePolicy

from planner.reports.figures import Figures
from planner.text.formatting import number_text
from planner.text.language import tr, trn
from planner.ui.state.session import Session
from planner.ui.state.solving import Solving
from planner.ui.widgets.basic import column, holding, label, restyle, row, tip
from planner.ui.widgets.icons import icon

_SIGNS = {"good": "proved", "warning": "warning", "bad": "warning", "": "info"}


def readiness_text(solving: Solving) -> str:
    return tr("Getting the solver ready ({share}%). Only the first time is slow.", share=int(solving.readiness * 100))


class Strip(QFrame):
    def __init__(self, session: Session, solving: Solving) -> None:
        super().__init__()
        self.setObjectName("strip")
        self._session, self._solving = session, solving
        self.late, self.setups, self.use, self.cost = (label(scale=1.45, bold=True) for _ in range(4))
        self.verdict, self.detail, self._sign = label(scale=1.2, bold=True), label(tone="faint"), QLabel()
        self.progress = QProgressBar(maximum=1000, textVisible=False)
        self.progress.setProperty("thin", True)
        self.progress.setFixedWidth(130)
        tiles = [
            holding(column(figure, label(name, "faint"), spacing=0))
            for figure, name in (
                (self.late, tr("Late orders")),
                (self.setups, tr("Setups")),
                (self.use, tr("Loom use")),
                (self.cost, tr("Cost")),
            )
        ]
        for tile in tiles:
            tile.setMinimumWidth(84)
        for words in (self.verdict, self.detail):
            words.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        verdict = row(self._sign, column(self.verdict, self.detail, spacing=1), spacing=10)
        verdict.setStretch(1, 1)
        layout = row(*tiles, verdict, self.progress, margins=(14, 5, 14, 6), spacing=22)
        layout.setStretch(len(tiles), 1)
        self.setLayout(layout)
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Fixed)
        self.use.setToolTip(tip(tr("The share of loom time with a run on it, from the start to the last run's end.")))
        session.changed.connect(self._show_figures)
        solving.changed.connect(self._show_verdict)

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange and self.isVisible():
            self._show_verdict()

    def _show_figures(self) -> None:
        figures = self._session.figures
        if figures is None or not figures.plan.runs:
            for figure in (self.late, self.setups, self.use, self.cost):
                figure.setText("–")
        else:
            self.late.setText(number_text(figures.late_orders))
            self.setups.setText(number_text(figures.setups))
            self.use.setText(f"{figures.loom_use:.0%}")
            self.cost.setText(number_text(figures.cost))
            parts = {"setups": number_text(figures.pricing.setup_cost), "late": number_text(figures.pricing.late_cost)}
            self.cost.setToolTip(tip(tr("{setups} for setups and {late} for lateness", **parts)))
        restyle(self.late, "tone", "bad" if figures and figures.late_orders else "")
        self._show_verdict()

    def _show_verdict(self) -> None:
        solving = self._solving
        verdict, tone, detail = self._judgement(self._session.figures)
        if solving.warming:
            detail, share = readiness_text(solving), solving.readiness
            verdict = tr("Solve starts as soon as the solver is ready") if solving.busy else verdict
        elif solving.busy:
            limit = self._session.document.time_limit
            times = {"spent": int(solving.seconds), "limit": number_text(limit)}
            detail = tr("Solving: {spent} of {limit} s. Stop keeps the best plan so far.", **times)
            share = min(solving.seconds / limit, 1)
        else:
            share = 0
        self.progress.setVisible(solving.warming or solving.busy)
        self.progress.setValue(int(share * 1000))
        self.verdict.setText(verdict)
        self.detail.setText(detail)
        self.detail.setVisible(bool(detail))
        self.detail.setToolTip(tip(detail))
        restyle(self.verdict, "tone", tone)
        self._sign.setPixmap(icon(_SIGNS[tone], tone or "accent").pixmap(QSize(26, 26), self.devicePixelRatio()))

    def _judgement(self, figures: Figures | None) -> tuple[str, str, str]:
        """The verdict, its tone and a line more."""
        if figures is None:
            faults = trn("{n} problem in the data", "{n} problems in the data", len(self._session.faults))
            return faults, "bad", next((fault.message for fault in self._session.faults), "")
        if self._solving.no_plan:
            return tr("No plan was found"), "bad", tr("Problems says why, and what would help.")
        if not figures.plan.runs:
            book = figures.plan.book
            orders = trn("{n} order", "{n} orders", len(book.orders))
            return figures.verdict, "", f"{orders} · {trn('{n} loom', '{n} looms', len(book.looms))}"
        if figures.out_of_date:
            return figures.verdict, "warning", tr("The data or the pins have changed since the last solve.")
        edited = tr("Edited by hand.") if figures.plan.edited else ""
        tone = "good" if figures.proved else "" if figures.valid else "warning"
        return figures.verdict, tone, f"{edited} {figures.scope}".strip()
