"""The size of text."""

from unicodedata import east_asian_width

import matplotlib as mpl

BASE_SIZE = 9.0
# Widths in ems, near enough for the usual sans-serifs.
_WIDTHS = dict.fromkeys("ijl.,:;'|!", 0.25) | dict.fromkeys("frtI()[]-/ ", 0.33)
_WIDTHS |= dict.fromkeys("mwMW%", 0.85)


def text_scale() -> float:
    """The theme's text size over the default, while a plot is being drawn."""
    return float(mpl.rcParams["font.size"]) / BASE_SIZE


def text_width(text: str, size: float) -> float:
    """Roughly the width in points, for decisions that come before there is a renderer."""
    return size * max(sum(map(_width, line)) for line in text.split("\n"))


def _width(letter: str) -> float:
    if east_asian_width(letter) in "WF":
        return 1.0
    return _WIDTHS.get(letter, 0.7 if letter.isupper() else 0.56)


def wrapped(text: str, size: float, room: float, has_math: bool = False) -> str:
    """Text broken at spaces into lines of at most `room` points."""
    lines = []
    for paragraph in text.split("\n"):
        first, *rest = paragraph.split(" ")
        lines.append(first)
        for word in rest:
            in_formula = has_math and lines[-1].count("$") % 2
            if in_formula or text_width(f"{lines[-1]} {word}", size) <= room:
                lines[-1] += f" {word}"
            else:
                lines.append(word)
    return "\n".join(lines)
