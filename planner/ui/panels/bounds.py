"""The best plan's cost and the proved bound, as they close during a solve."""

from typing import Any

from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QStackedWidget

from planner.text.formatting import NO_VALUE, bound_text, number_text
from planner.text.language import tr
from planner.ui.gantt.marks import chart_font
from planner.ui.state.solve_request import Trace
from planner.ui.state.solving import Solving
from planner.ui.widgets.basic import column, holding, label, row
from planner.ui.widgets.theme import colours, faded

_MOST_POINTS = 400


def points_of(trace: Trace, which: int) -> list[tuple[float, float]]:
    """(seconds, value) of the cost (1) or the bound (2), thinned out where there are many."""
    points = [(entry[0], value) for entry in trace if (value := entry[which]) is not None]
    return points[:-1][:: len(points) // _MOST_POINTS + 1] + points[-1:]


class BoundsChart(QStackedWidget):
    def __init__(self, solving: Solving) -> None:
        super().__init__()
        self._solving = solving
        self._plot: Any = None
        self._drawn: tuple[int, int] | None = None
        waiting = label(tr("During a solve, the best plan's cost and the proved lower bound close in here."), "faint")
        waiting.setAlignment(Qt.AlignmentFlag.AlignCenter)
        waiting.setWordWrap(True)
        self.addWidget(waiting)
        self._cost, self._bound = label(bold=True), label(tone="good", bold=True)
        self._cost_name = label(tone="faint")
        solving.changed.connect(self._follow)

    def build(self) -> None:
        """pyqtgraph is slow to import, so the chart is made once the window is up."""
        if self._plot is not None:
            return
        import pyqtgraph

        self._plot = pyqtgraph.PlotWidget(enableMenu=False)
        self._plot.setMouseEnabled(False, False)
        self._plot.hideButtons()
        self._plot.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self._plot.getAxis("left").setWidth(56)
        self._plot.getAxis("left").setStyle(hideOverlappingLabels=True)
        self._plot.getAxis("left").tickStrings = lambda ticks, *_: [number_text(tick) for tick in ticks]
        self._plot.getAxis("bottom").tickStrings = lambda ticks, *_: [f"{number_text(tick, 3)} s" for tick in ticks]
        self.curves = [pyqtgraph.PlotCurveItem(), pyqtgraph.PlotCurveItem()]
        for curve in self.curves:
            self._plot.addItem(curve)
        key = column(
            None,
            self._cost_name,
            self._cost,
            label("╍ " + tr("Lower bound"), "faint"),
            self._bound,
            None,
            margins=(12, 0, 12, 0),
            spacing=2,
        )
        layout = row(self._plot, key, spacing=0)
        layout.setStretch(0, 1)
        self.addWidget(holding(layout))
        self._colour()

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange and self._plot is not None:
            self._colour()

    def _colour(self) -> None:
        self._plot.setBackground(colours().paper)
        for side in ("left", "bottom"):
            self._plot.getAxis(side).setStyle(maxTickLevel=0, tickFont=chart_font())
            self._plot.getAxis(side).setPen(faded(colours().faint, 0.6))
            self._plot.getAxis(side).setTextPen(colours().faint)
        self.curves[0].setPen(QColor(colours().text), width=2)
        self.curves[1].setPen(QColor(colours().good), width=2, style=Qt.PenStyle.DashLine)

    def _follow(self) -> None:
        trace, now = self._solving.trace[:], self._solving.seconds
        state = (len(trace), int(now * 4))
        if state == self._drawn:
            return
        self._drawn = state
        costs, bounds = points_of(trace, 1), points_of(trace, 2)
        if not costs and not bounds:
            self.setCurrentIndex(0)
            return
        self.build()
        self.setCurrentIndex(1)
        end = max(now, trace[-1][0], 0.01)
        self._cost_name.setText("━ " + (tr("With its moves") if self._solving.trace_counts_moves else tr("Best plan")))
        self._cost.setText(number_text(costs[-1][1]) if costs else NO_VALUE)
        self._bound.setText(bound_text(bounds[-1][1]) if bounds else NO_VALUE)
        for curve, points in zip(self.curves, (costs, bounds), strict=True):
            # Each value holds until the next comes.
            times = [seconds for seconds, _ in points for _ in range(2)][1:] + [end] * bool(points)
            curve.setData(times, [value for _, value in points for _ in range(2)])
        low, high = bounds[-1][1] if bounds else 0, (costs or bounds)[-1][1]
        # The first plans can cost many times the last, and would flatten the part that matters.
        room = max(high - low, high / 8, 1)
        top = min(max(value for _, value in costs or bounds), high + 2 * room)
        self._plot.setRange(xRange=(0, end), padding=0.02)
        self._plot.setRange(yRange=(max(low - room, 0), max(top, high + room / 4)), padding=0.08)
