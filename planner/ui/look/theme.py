"""The light and the dark colours, and the style that follows the system's choice between them."""

import zlib
from dataclasses import asdict, dataclass
from functools import cache, lru_cache

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QPalette
from PySide6.QtWidgets import QApplication

import resources


@dataclass(frozen=True, kw_only=True)
class Colours:
    dark: bool
    window: str
    paper: str
    stripe: str
    line: str
    text: str
    faint: str
    accent: str
    on_accent: str
    tint: str
    good: str
    warning: str
    bad: str
    bad_tint: str


LIGHT = Colours(
    dark=False,
    window="#f3f4f7",
    paper="#ffffff",
    stripe="#f7f8fa",
    line="#d9dde4",
    text="#1c2330",
    faint="#5d6778",
    accent="#2559c4",
    on_accent="#ffffff",
    tint="#dfe9fc",
    good="#17754a",
    warning="#935a00",
    bad="#c0262d",
    bad_tint="#fde6e6",
)
DARK = Colours(
    dark=True,
    window="#22262e",
    paper="#191c22",
    stripe="#1e2229",
    line="#3a414e",
    text="#e8ebf0",
    faint="#a0a9b8",
    accent="#7fabff",
    on_accent="#0e1a30",
    tint="#2a3d61",
    good="#62d49c",
    warning="#f0bb5e",
    bad="#ff8585",
    bad_tint="#4b2629",
)

# Red is left out, since it means late. Neighbours in this list are far apart on the colour wheel.
_HUES = (212, 42, 152, 272, 24, 188, 86, 318, 236, 58, 124)
# The chroma, out of 255, and the brightness of each round of hues.
_PALE = ((54, 0.69), (66, 0.52))
_DEEP = ((74, 0.125), (44, 0.085))
_current = LIGHT


def colours() -> Colours:
    return _current


@lru_cache(maxsize=20_000)
def order_colour(name: str, dark: bool) -> QColor:
    """Pale under dark text, or deep under light text.

    It goes by the name, so that an order keeps its colour from day to day; orders numbered in a row all differ.
    """
    stem = name.rstrip("0123456789")
    index = zlib.crc32(stem.encode(errors="replace")) + int(name[len(stem) :][-9:] or 0)
    return _order_colour(index % (2 * len(_HUES)), dark)


@cache
def _order_colour(index: int, dark: bool) -> QColor:
    """All of one round are equally bright to the eye, so that none shouts and text reads alike on each."""
    second_round, hue = divmod(index, len(_HUES))
    chroma, wanted = (_DEEP if dark else _PALE)[second_round]
    shades = (QColor.fromHsv(_HUES[hue], 255 * chroma // value, value) for value in range(chroma, 256, 2))
    return min(shades, key=lambda shade: abs(brightness(shade) - wanted))


def brightness(colour: QColor) -> float:
    """Relative luminance, as WCAG defines it."""
    channels = (colour.redF(), colour.greenF(), colour.blueF())
    red, green, blue = (c / 12.92 if c <= 0.04045 else ((c + 0.055) / 1.055) ** 2.4 for c in channels)
    return float(0.2126 * red + 0.7152 * green + 0.0722 * blue)


def apply_theme(app: QApplication, choice: str) -> None:
    """`choice` is "light", "dark" or "system"."""
    global _current
    system_is_dark = app.styleHints().colorScheme() == Qt.ColorScheme.Dark
    _current = DARK if choice == "dark" or (choice != "light" and system_is_dark) else LIGHT
    app.setPalette(_palette(_current))
    sheet = (resources.FOLDER / "window.qss").read_text(encoding="utf-8")
    for name, colour in asdict(_current).items():
        sheet = sheet.replace(f"@{name}@", str(colour))
    app.setStyleSheet(sheet)


def _palette(given: Colours) -> QPalette:
    role = QPalette.ColorRole
    palette = QPalette(QColor(given.window))
    for roles, colour in (
        ((role.Base, role.ToolTipBase), given.paper),
        ((role.AlternateBase,), given.stripe),
        ((role.WindowText, role.Text, role.ButtonText, role.ToolTipText, role.HighlightedText), given.text),
        ((role.PlaceholderText,), given.faint),
        ((role.Highlight,), given.tint),
        ((role.Accent, role.Link), given.accent),
        ((role.Mid,), given.line),
    ):
        for each in roles:
            palette.setColor(each, QColor(colour))
    for each in (role.WindowText, role.Text, role.ButtonText):
        palette.setColor(QPalette.ColorGroup.Disabled, each, faded(given.faint, 0.55))
    return palette


def faded(colour: str | QColor, opacity: float) -> QColor:
    result = QColor(colour)
    result.setAlphaF(opacity)
    return result
