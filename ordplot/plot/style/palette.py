"""These are the default colours, shapes and line types."""

from collections.abc import Sequence
from math import ceil
from typing import Any

import numpy as np
from matplotlib.colors import to_hex, to_rgb

# Okabe and Ito's colours, less the yellow that vanishes on white, and Tol's indigo and olive.
COLORS = ("#0072B2", "#E69F00", "#009E73", "#CC79A7", "#56B4E9", "#D55E00", "#332288", "#999933")
SHAPES = ("o", "^", "s", "D", "v", "*", "p", "<", ">", "d", "h", "P", "X")
LINETYPES = ("solid", "dashed", "dotted", "dashdot", (0, (9, 2)), (0, (5, 1.5, 1, 1.5, 1, 1.5)))
PALETTED = ("color", "fill", "shape", "linetype")  # the aesthetics that these are for

# An ink is the colour of a kind of mark to which no variable is mapped.
ROW_INK = "#3B4A5A"
COLUMN_INK = "#7B2339"
BACKGROUND_INK = "#9C4F62"  # of the columns behind constraints
ADDED_INK = "#111111"  # of what was added to a fit
TEXT_INK = "#222222"
GUIDE_INK = "#B8B8B8"  # of reference lines

MISSING = "(missing)"  # the name of the group of missing values

_COLUMN_COLORS = (COLUMN_INK, "#111111", "#5B3FA8", "#8A5A00", "#C2185B", "#3D5A1E", "#607080")
_GREYS = ("#111111", "#A0A0A0", "#5E5E5E")
_LUMA_WEIGHTS = (0.299, 0.587, 0.114)  # of red, green and blue in brightness (ITU-R BT.601)
_MOST_MIXED = 0.5  # the greatest share of black or white in a colour, which keeps its hue plain


def colors(n: int) -> list[str]:
    """Give n different colours: the safe ones, then the same made darker and lighter in turn."""
    return _in_rounds(COLORS, n)


def column_colors(n: int) -> list[str]:
    """Give n colours for groups of columns: dark, so that they suit text and are not the rows'."""
    return _in_rounds(_COLUMN_COLORS, n)


def _in_rounds(base: Sequence[str], n: int) -> list[str]:
    """Go round a palette until there are n colours, mixing in black and white in turn."""
    n_rounds = ceil(n / len(base))
    n_shades = max(n_rounds // 2, 1)
    mixed = []
    for i in range(n):
        round_number, position = divmod(i, len(base))
        shade = (round_number + 1) // 2  # 0, 1, 1, 2, 2, …
        share = _MOST_MIXED * shade / n_shades
        black_or_white = 0 if round_number % 2 else 1
        rgb = np.array(to_rgb(base[position]))
        mixed.append(to_hex(rgb * (1 - share) + share * black_or_white))
    return mixed


def cycled(marks: Sequence[Any], n: int) -> list[Any]:
    """Take n marks from a palette, starting again when it runs out."""
    return [marks[i % len(marks)] for i in range(n)]


def greys(n: int) -> list[str]:
    """Give dark, light and middle grey in turn. Shapes and line types tell the rest apart."""
    return cycled(_GREYS, n)


def to_grey(color: Any) -> str:
    """Give the grey that is as bright as a colour."""
    brightness = np.dot(to_rgb(color), _LUMA_WEIGHTS)
    return to_hex(f"{brightness:.4f}")  # matplotlib reads a number in a string as a grey
