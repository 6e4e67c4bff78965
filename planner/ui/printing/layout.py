"""The measures that all printed pages share."""

from collections.abc import Callable
from typing import NamedTuple

from PySide6.QtCore import Qt
from PySide6.QtGui import QPainter

# A page is laid out this wide, about A4 across at a screen's resolution, and scaled to the paper.
WIDTH = 1060
LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter


class Page(NamedTuple):
    """`paint` draws what lies between the page's head, which has its `title`, and its foot, which has its `note`."""

    title: str
    note: str
    paint: Callable[[QPainter], None]
