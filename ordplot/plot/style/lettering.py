"""This module estimates the size of text, for decisions made before there is a renderer."""

from unicodedata import east_asian_width

import matplotlib as mpl

BASE_SIZE = 9.0  # points: the theme's default
# Widths in ems, near enough for the usual sans-serifs.
_UNUSUAL_WIDTHS = {
    **dict.fromkeys("ijl.,:;'|!", 0.25),
    **dict.fromkeys("frtI()[]-/ ", 0.33),
    **dict.fromkeys("mwMW%", 0.85),
}
_IDEOGRAPH_WIDTH = 1.0
_CAPITAL_WIDTH = 0.7
_USUAL_WIDTH = 0.56


def text_scale() -> float:
    """Give the theme's text size as a multiple of the default, while a plot is being drawn."""
    return float(mpl.rcParams["font.size"]) / BASE_SIZE


def text_width(text: str, size: float) -> float:
    """Estimate the width in points of a text's longest line, at a font size in points."""
    line_widths = [sum(map(_width_in_ems, line)) for line in text.split("\n")]
    return size * max(line_widths)


def _width_in_ems(letter: str) -> float:
    if east_asian_width(letter) in "WF":  # Unicode's classes "wide" and "full width"
        return _IDEOGRAPH_WIDTH
    if letter in _UNUSUAL_WIDTHS:
        return _UNUSUAL_WIDTHS[letter]
    return _CAPITAL_WIDTH if letter.isupper() else _USUAL_WIDTH


def wrapped(text: str, size: float, room: float, has_math: bool = False) -> str:
    """Break a text at spaces into lines of at most `room` points. Formulas stay whole."""
    lines = []
    for paragraph in text.split("\n"):
        line, *words = paragraph.split(" ")
        for word in words:
            longer = f"{line} {word}"
            in_formula = has_math and line.count("$") % 2 == 1
            if in_formula or text_width(longer, size) <= room:
                line = longer
            else:
                lines.append(line)
                line = word
        lines.append(line)
    return "\n".join(lines)
