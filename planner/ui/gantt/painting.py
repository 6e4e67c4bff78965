"""Paints the part of a Gantt that is in view, on the screen or on paper."""

from functools import cache, lru_cache

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QBrush, QColor, QFontMetrics, QPainter, QPen

from planner.text.language import tr
from planner.ui.gantt.axis import Tick, breaks, ticks
from planner.ui.gantt.frame import AXIS_HEIGHT, Frame
from planner.ui.gantt.marks import chart_font, marks
from planner.ui.gantt.scene import Bar, Scene
from planner.ui.state.session import Selection
from planner.ui.widgets.theme import Colours, faded, order_colour

_LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
_WIDEST_TITLES = 190
_FLAG_ROOM = 100


@cache
def _metrics() -> QFontMetrics:
    return QFontMetrics(chart_font())


@lru_cache(maxsize=20_000)
def _text_width(text: str) -> int:
    return _metrics().horizontalAdvance(text)


@lru_cache(maxsize=20_000)
def _shortened(text: str, room: int) -> str:
    """Cut from the left, since orders' names mostly differ in their last figures."""
    short = _metrics().elidedText(" ".join(text.split()), Qt.TextElideMode.ElideLeft, room)
    return short if short == text or len(short) > 2 else ""


def titles_width(scene: Scene) -> int:
    title = max((_text_width(row.title) for row in scene.rows), default=0)
    note = max((_text_width(row.note) + 8 for row in scene.rows if row.note), default=0)
    return min(max(title + note + 18, 52), _WIDEST_TITLES)


class Painting:
    """`carried` are the orders of the runs being dragged: where they may not go is greyed."""

    def __init__(
        self, scene: Scene, frame: Frame, colours: Colours, selection: Selection, carried: frozenset[str] = frozenset()
    ) -> None:
        self._scene, self._frame, self._colours = scene, frame, colours
        self._selection, self._carried = selection, carried
        self._marks, self._rows = marks(colours), frame.rows(len(scene.rows))
        self._first, self._last = frame.periods
        self._bottom = min(frame.y(len(scene.rows)), frame.height)
        self._focus = selection.order if selection.order in scene.problem.order_by_id else None

    def paint(self, painter: QPainter) -> None:
        frame = self._frame
        upper, lower = ticks(self._scene.calendar, self._first, self._last, frame.scale)
        painter.save()
        painter.setFont(chart_font())
        painter.fillRect(0, 0, frame.width, frame.height, QColor(self._colours.paper))
        painter.setClipRect(QRectF(0, AXIS_HEIGHT, frame.width, frame.chart.height()))
        self._titles(painter)
        painter.setClipRect(frame.chart)
        self._ground(painter, upper, lower)
        self._breaks(painter)
        for row in self._rows:
            self._row(painter, row)
        self._former_places(painter)
        self._out_of_bounds(painter)
        painter.setClipRect(QRectF(frame.left, 0, frame.chart.width(), frame.height))
        self._axis(painter, upper, 0, self._colours.text)
        self._axis(painter, lower, AXIS_HEIGHT // 2, self._colours.faint)
        if self._focus is not None:
            self._dates(painter, self._focus)
        painter.setClipping(False)
        painter.setPen(QColor(self._colours.line))
        painter.drawLine(0, AXIS_HEIGHT - 1, frame.width, AXIS_HEIGHT - 1)
        painter.drawLine(frame.left - 1, 0, frame.left - 1, self._bottom)
        painter.restore()

    def _titles(self, painter: QPainter) -> None:
        frame, colours, shade = self._frame, self._colours, QColor(self._colours.stripe)
        for number in self._rows:
            row, cell = self._scene.rows[number], QRectF(0, frame.y(number), frame.width, frame.row_height)
            if row.order in self._selection.orders or (row.order is None and row.loom in self._selection.looms):
                painter.fillRect(cell, faded(colours.tint, 0.7))
            elif (number if row.order is None else self._scene.places[row.order]) % 2:
                painter.fillRect(cell, shade)
            if row.order is None and row.loom in self._scene.changes.looms:
                painter.fillRect(QRectF(1, cell.top() + 2, 4, cell.height() - 4), self._marks.accent)
            room = QRectF(8, cell.top(), frame.left - 14, cell.height())
            painter.setPen(self._marks.text)
            painter.drawText(room, _LEFT, _shortened(row.title, int(room.width())))
            if row.note and _text_width(row.title) + _text_width(row.note) + 6 <= room.width():
                painter.setPen(QColor(colours.faint))
                painter.drawText(room, Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter, row.note)

    def _ground(self, painter: QPainter, upper: list[Tick], lower: list[Tick]) -> None:
        frame = self._frame
        for line, opacity in ((lower, 0.4), (upper, 1)):
            places = [round(frame.x(tick.start)) - 1 for tick in line]
            painter.setPen(faded(self._colours.line, opacity))
            painter.drawLines([QLineF(x, AXIS_HEIGHT, x, self._bottom) for x in places])
        if (horizon := self._scene.book.settings.horizon) is not None:
            beyond = QRectF(QPointF(frame.x(horizon), AXIS_HEIGHT), QPointF(frame.width, self._bottom))
            if beyond.width() > 0:
                painter.fillRect(beyond, faded(self._colours.line, 0.5))

    def _row(self, painter: QPainter, number: int) -> None:
        frame, scene, row = self._frame, self._scene, self._scene.rows[number]
        if row.order is not None:
            release, due = scene.window(row.order)
            if due is None or due > release:
                window = frame.cell(number, release, self._last if due is None else due)
                painter.fillRect(window, faded(self._colours.good, 0.09))
        bars = [bar for bar in scene.bars(number) if bar.run.end > self._first and bar.run.start < self._last]
        stops = [(start, end) for start, end in scene.stops(row) if end > self._first and start < self._last]
        rects = [frame.bar(number, bar.run.start, bar.run.end) for bar in bars]
        painter.setPen(self._marks.text)
        for bar, rect in zip(bars, rects, strict=True):
            self._bar(painter, number, bar, rect, stops)
        painter.setOpacity(1)
        for start, end in stops:
            self._marks.stop(painter, frame.cell(number, start, end, 1))
        for bar, rect in zip(bars, rects, strict=True):
            if bar.run in self._selection.runs:
                self._marks.outline(painter, rect)
            if bar.faulty:
                self._marks.outline(painter, rect, faulty=True)

    def _bar(self, painter: QPainter, row: int, bar: Bar, rect: QRectF, stops: list[tuple[int, int]]) -> None:
        frame, run = self._frame, bar.run
        if self._focus is not None and not self._scene.by_order:
            painter.setOpacity(1 if run.order == self._focus else 0.6)
        painter.fillRect(
            rect, order_colour(bar.colour, self._colours.dark) if bar.colour else QColor(self._colours.line)
        )
        if bar.late_from is not None:
            self._marks.late(painter, frame.bar(row, bar.late_from, run.end))
        left, right = max(rect.left(), frame.left), min(rect.right(), frame.width)
        if bar.setup is not None and run.start >= self._first:
            width = bar.setup.hours / self._scene.book.settings.period_hours * frame.scale
            block = frame.bar(row, bar.setup.period, run.end) if run.start < bar.setup.period < run.end else rect
            left = max(left, block.left() + self._marks.setup(painter, block, width, bar.setup.kind))
            if bar.cut_off:
                left = max(left, rect.left() + self._marks.cut_off(painter, rect))
        hold = self._scene.figures.formulation.holds.get(run.loom)
        if hold and hold.order == run.order and run.start < hold.end:
            self._marks.hold(painter, frame.bar(row, run.start, min(hold.end, run.end)))
        for period in bar.beam_changes:
            self._marks.beam_change(painter, frame.x(period), rect)
        if bar.change is not None and bar.change.kind != "retimed":
            self._marks.changed(painter, rect)
        if run.pinned:
            right -= self._marks.pin(painter, rect)
        for start, end in stops:
            # The name goes before a stop if it fits there, and else on the longer side.
            before, after = frame.x(start), frame.x(end)
            if before < right and after > left:
                needed = min(_text_width(bar.text) + 6, right - after)
                left, right = (left, before) if before - left >= needed else (after, right)
        if right - left > 14:
            text = _shortened(bar.text, int(right - left) - 5)
            painter.drawText(QPointF(left + 3, rect.center().y() + 4), text)

    def _former_places(self, painter: QPainter) -> None:
        """Where the plan in force has the runs of the order in focus."""
        scene, frame = self._scene, self._frame
        for run in scene.figures.orders[self._focus].runs if self._focus and scene.changes.runs else ():
            if (change := scene.changes.of(run)) and change.was and change.now:
                rows = scene.row_of(change.was), scene.row_of(change.now)
                if rows[0] is not None and rows[1] is not None:
                    was = frame.bar(rows[0], change.was.start, change.was.end)
                    self._marks.former_place(
                        painter, was, frame.bar(rows[1], run.start, run.end), left=not change.is_part
                    )

    def _breaks(self, painter: QPainter) -> None:
        frame, colours = self._frame, self._colours
        found = breaks(self._scene.calendar, self._first, self._last)
        roomy = len(found) * 30 < frame.width
        for each in found:
            x = round(frame.x(each.position)) - 1
            if each.long:
                seam = QRectF(x - 1, AXIS_HEIGHT, 3, self._bottom - AXIS_HEIGHT)
                painter.fillRect(seam, QBrush(faded(colours.faint, 0.7), Qt.BrushStyle.Dense4Pattern))
            elif roomy:
                painter.setPen(QPen(faded(colours.faint, 0.45), 1, Qt.PenStyle.DotLine))
                painter.drawLine(x, AXIS_HEIGHT, x, self._bottom)

    def _out_of_bounds(self, painter: QPainter) -> None:
        if not self._carried:
            return
        scene, veil = self._scene, faded(self._colours.line, 0.72)
        release = min(scene.window(order)[0] for order in self._carried)
        for number in self._rows:
            loom = scene.rows[number].loom
            able = scene.by_order or loom is None or any(scene.can_weave(loom, order) for order in self._carried)
            painter.fillRect(self._frame.cell(number, 0, release if able else self._last), veil)

    def _axis(self, painter: QPainter, line: list[Tick], top: int, colour: str) -> None:
        frame, height = self._frame, AXIS_HEIGHT // 2
        # All take the longest form that fits a whole span, and only a span that is cut short takes a shorter one.
        whole = max(((tick.end - tick.start) * frame.scale for tick in line), default=0) - 5
        widths = [max(map(_text_width, names)) for names in zip(*(tick.names for tick in line), strict=True)]
        form = next((place for place, width in enumerate(widths) if width < whole), len(widths) - 1)
        for tick in line:
            start = round(frame.x(tick.start)) - 1
            painter.setPen(QColor(self._colours.line))
            painter.drawLine(start, top + 3, start, AXIS_HEIGHT - 1)
            left = max(start, frame.left) + 4
            room = min(frame.x(tick.end), frame.width) - left
            if name := next((name for name in tick.names[form:] if _text_width(name) < room), ""):
                painter.setPen(QColor(colour))
                painter.drawText(QRectF(left, top, room, height), _LEFT, name)

    def _dates(self, painter: QPainter, order: str) -> None:
        """The release and the due date of the order in focus. An overdue order's flag stands at the start."""
        frame, (release, due) = self._frame, self._scene.window(order)
        flags = [(release, tr("Release"), self._colours.good, frame.x(release) > frame.left + _FLAG_ROOM)] * (
            release > 0
        )
        if due is not None:
            text = tr("Due") if due > 0 else tr("Overdue")
            flags.append((max(due, 0), text, self._colours.bad, frame.x(due) > frame.width - _FLAG_ROOM))
        for period, text, colour, leftward in flags:
            if self._first <= period <= self._last:
                x = round(frame.x(period))
                painter.setPen(QPen(QColor(colour), 2, Qt.PenStyle.DashLine))
                painter.drawLine(x, AXIS_HEIGHT, x, self._bottom)
                self._marks.flag(painter, x, AXIS_HEIGHT - 17, text, colour, leftward=leftward)
