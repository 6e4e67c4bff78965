"""Between periods and rows on one side and pixels on the other."""

import math
from dataclasses import dataclass

from PySide6.QtCore import QRectF

AXIS_HEIGHT = 36


@dataclass(frozen=True, slots=True, kw_only=True)
class Frame:
    """A view of `width` by `height`, with the rows' titles in its first `left` pixels. `scale` is pixels a period."""

    width: int = 0
    height: int = 0
    left: int = 60
    row_height: int = 24
    scale: float = 10
    scroll_x: float = 0
    scroll_y: int = 0

    @property
    def chart(self) -> QRectF:
        return QRectF(self.left, AXIS_HEIGHT, self.width - self.left, self.height - AXIS_HEIGHT)

    @property
    def periods(self) -> tuple[int, int]:
        """The span that is in view."""
        return math.floor(self.period_at(self.left)), math.ceil(self.period_at(self.width))

    def rows(self, count: int) -> range:
        """Those in view, of so many."""
        return range(self.row_at(AXIS_HEIGHT), min(self.row_at(self.height - 1) + 1, count))

    def x(self, period: float) -> float:
        return self.left + period * self.scale - self.scroll_x

    def y(self, row: int) -> int:
        return AXIS_HEIGHT + row * self.row_height - self.scroll_y

    def period_at(self, x: float) -> float:
        return (x - self.left + self.scroll_x) / self.scale

    def row_at(self, y: float) -> int:
        return math.floor((y - AXIS_HEIGHT + self.scroll_y) / self.row_height)

    def cell(self, row: int, start: float, end: float, inset: int = 0, gap: int = 0) -> QRectF:
        """A span of a row in whole pixels, cut off a little outside the view so that no rectangle is vast."""
        left, right = round(max(self.x(start), self.left - 20)), round(min(self.x(end), self.width + 20))
        return QRectF(left, self.y(row) + inset, max(right - left - gap, gap), self.row_height - 2 * inset)

    def bar(self, row: int, start: float, end: float) -> QRectF:
        return self.cell(row, start, end, 2 if self.row_height < 28 else 3, 1)
