"""Default colours, shapes and line types."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.colors import to_hex, to_rgb

from ordplot.plot.internals import Scales, scale_discrete

# Okabe and Ito's colours, less the yellow that vanishes on white, and Tol's indigo and olive.
COLORS = ("#0072B2", "#E69F00", "#009E73", "#CC79A7", "#56B4E9", "#D55E00", "#332288", "#999933")
SHAPES = ("o", "^", "s", "D", "v", "P", "X", "*", "<", ">", "p", "d", "h")
LINETYPES = ("solid", "dashed", "dotted", "dashdot")
COLUMN_INK = "#7B2339"
ROW_INK = "#3B4A5A"
TEXT_INK = "#222222"
GUIDE_INK = "#B8B8B8"
MISSING = "(missing)"


def colors(n: int) -> list[str]:
    """n different colours: the safe ones, then the same made darker and lighter in turn."""
    rounds = -(-n // len(COLORS))
    out = []
    for i in range(n):
        turn, color = divmod(i, len(COLORS))
        amount = 0.5 * ((turn + 1) // 2) / max(rounds // 2, 1)
        out.append(to_hex(np.array(to_rgb(COLORS[color])) * (1 - amount) + amount * (1 - turn % 2)))
    return out


def greys(n: int) -> list[str]:
    """Dark, light and middle grey in turn; shapes and line types tell the rest apart."""
    return [("#111111", "#A0A0A0", "#5E5E5E")[i % 3] for i in range(n)]


def to_grey(color: Any) -> str:
    """The grey of a colour's brightness."""
    return to_hex(f"{np.dot(to_rgb(color), (0.299, 0.587, 0.114)):.4f}")


def _cycled(values: tuple[str, ...], n: int) -> list[str]:
    return [values[i % len(values)] for i in range(n)]


@dataclass
class _scale_levels(scale_discrete):
    """A discrete scale that maps whole arrays at once, and gives missing values their own mark."""

    def map(self, x: Any, limits: Any = None) -> Any:
        levels = [v for v in (self.final_limits if limits is None else limits) if not pd.isna(v)]
        levels = [v for v in levels if v != MISSING]
        marks = np.array([*self.palette(len(levels)), self.na_value], dtype=object)
        given = pd.Categorical(x)
        positions = pd.Index(levels, dtype=object).get_indexer(given.categories.astype(object))
        return marks[np.append(positions, -1)][given.codes]


def _scale(aesthetic: str, palette: Callable[[int], list[str]], missing: str) -> Any:
    options: dict[str, Any] = dict(aesthetics=[aesthetic], na_value=missing, guide="legend")
    scale: Any = _scale_levels(**options)
    scale.palette = palette
    return scale


class PaletteScales(Scales):
    """Supplies ordplot's scales as defaults, so that a user's own scale replaces none."""

    greyscale = False

    def add_defaults(self, data: Any, aesthetics: Any) -> None:
        from plotnine import guide_colorbar, scale_color_gradient, scale_fill_gradient

        inks = greys if self.greyscale else colors
        defaults: dict[str, Any] = {
            "color": (inks, "#9A9A9A"),
            "fill": (inks, "#9A9A9A"),
            "shape": (partial(_cycled, SHAPES), "x"),
            "linetype": (partial(_cycled, LINETYPES), "dotted"),
        }
        for name, (palette, missing) in defaults.items():
            if name not in (aesthetics or ()) or name not in data or any(self.find(name)):
                continue
            if data[name].dtype.kind in "ObUT":
                self.append(_scale(name, palette, missing))
            elif self.greyscale and name in ("color", "fill"):
                gradient = scale_color_gradient if name == "color" else scale_fill_gradient
                self.append(gradient(low="#CCCCCC", high="#000000"))
        super().add_defaults(data, aesthetics)
        for scale in self:
            if scale.guide == "colorbar":  # a blended bar is 2 MB of SVG, in the wrong colours
                scale.guide = guide_colorbar(display="rectangles", nbin=101)
