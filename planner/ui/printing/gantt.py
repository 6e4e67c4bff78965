"""The Gantt, cut into pages."""

import math
from collections.abc import Iterator
from functools import partial

from PySide6.QtGui import QPainter

from planner.reports.changes import changes_for_the_floor
from planner.reports.descriptions import headline, measures_text
from planner.reports.figures import Figures
from planner.reports.papers.page_spans import page_spans
from planner.text.language import tr
from planner.ui.gantt.frame import AXIS_HEIGHT, Frame
from planner.ui.gantt.legend import paint_legend
from planner.ui.gantt.painting import Painting, titles_width
from planner.ui.gantt.scene import Scene
from planner.ui.printing.layout import WIDTH, Page
from planner.ui.state.session import Selection
from planner.ui.widgets.theme import LIGHT

_MOST_PERIODS_A_PAGE = 64
_LOWEST_ROW, _HIGHEST_ROW = 19, 34
_LEGEND_HEIGHT = 22


def gantt_pages(figures: Figures, periods: range, height: int) -> Iterator[Page]:
    scene = Scene(figures)
    scene.changes = changes_for_the_floor(figures.plan)
    left, room = titles_width(scene), height - AXIS_HEIGHT - _LEGEND_HEIGHT
    first = max(periods.start, 0)
    shown = range(first, max(min(periods.stop, figures.finish), first + 1))
    spans = page_spans(scene.calendar, shown, _MOST_PERIODS_A_PAGE)
    scale = (WIDTH - left) / max(map(len, spans))
    down = math.ceil(len(scene.rows) / (room // _LOWEST_ROW))
    rows = math.ceil(len(scene.rows) / down)
    row_height = min(room // rows, _HIGHEST_ROW)

    def paint(frame: Frame, painter: QPainter) -> None:
        Painting(scene, frame, LIGHT, Selection()).paint(painter)
        paint_legend(painter, 0, frame.height + 8, LIGHT, scene)

    for span in spans:
        for band in range(down):
            frame = Frame(
                width=left + round(len(span) * scale),
                height=AXIS_HEIGHT + rows * row_height,
                left=left,
                row_height=row_height,
                scale=scale,
                scroll_x=span.start * scale,
                scroll_y=band * rows * row_height,
            )
            yield Page(tr("Gantt"), _standing(figures), partial(paint, frame))


def _standing(figures: Figures) -> str:
    return f"{figures.verdict} · {measures_text(headline(figures))}"
