"""An order's colour, the same in the window, on paper and in the export."""

import colorsys
import zlib
from collections.abc import Sequence
from functools import cache

# Red is left out, since it means late. Neighbours in this list are far apart on the colour wheel.
_HUES = (212, 42, 152, 272, 24, 188, 86, 318, 236, 58, 124)
# The chroma, out of 255, and the brightness of each round of hues.
_PALE = ((54, 0.69), (66, 0.52))
_DEEP = ((74, 0.125), (44, 0.085))


def colour_code(name: str, *, deep: bool) -> str:
    """RRGGBB: pale under dark text, or deep under light text.

    It goes by the name, so that an order keeps its colour from day to day; orders numbered in a row all differ.
    """
    stem = name.rstrip("0123456789")
    index = zlib.crc32(stem.encode(errors="replace")) + int(name[len(stem) :][-9:] or 0)
    return _shade(index % (2 * len(_HUES)), deep)


@cache
def _shade(index: int, deep: bool) -> str:
    """All of one round are equally bright to the eye, so that none shouts and text reads alike on each."""
    second_round, hue = divmod(index, len(_HUES))
    chroma, wanted = (_DEEP if deep else _PALE)[second_round]
    shades = (colorsys.hsv_to_rgb(_HUES[hue] / 360, chroma / value, value / 255) for value in range(chroma, 256, 2))
    nearest = min(shades, key=lambda shade: abs(brightness(shade) - wanted))
    return "".join(f"{round(channel * 255):02X}" for channel in nearest)


def brightness(channels: Sequence[float]) -> float:
    """The relative luminance of red, green and blue from 0 to 1, as WCAG defines it."""
    red, green, blue = (c / 12.92 if c <= 0.04045 else ((c + 0.055) / 1.055) ** 2.4 for c in channels)
    return float(0.2126 * red + 0.7152 * green + 0.0722 * blue)
