"""Default colours, shapes and line types."""

from collections.abc import Sequence
from dataclasses import dataclass, fields
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.colors import to_hex, to_rgb
from plotnine import (
    element_blank,
    guide_colorbar,
    guide_legend,
    scale_color_cmap,
    scale_color_gradient,
    scale_fill_cmap,
    scale_fill_gradient,
    scale_size,
    theme,
)

from ordplot.plot.internals import Scales, scale_discrete

# Okabe and Ito's colours, less the yellow that vanishes on white, and Tol's indigo and olive.
COLORS = ("#0072B2", "#E69F00", "#009E73", "#CC79A7", "#56B4E9", "#D55E00", "#332288", "#999933")
SHAPES = ("o", "^", "s", "D", "v", "*", "p", "<", ">", "d", "h", "P", "X")
LINETYPES = ("solid", "dashed", "dotted", "dashdot", (0, (9, 2)), (0, (5, 1.5, 1, 1.5, 1, 1.5)))
COLUMN_INK = "#7B2339"
BACKGROUND_INK = "#9C4F62"  # of the columns behind constraints
ADDED_INK = "#111111"
ROW_INK = "#3B4A5A"
TEXT_INK = "#222222"
GUIDE_INK = "#B8B8B8"
MISSING = "(missing)"
_COLUMN_COLORS = (COLUMN_INK, "#111111", "#5B3FA8", "#8A5A00", "#C2185B", "#3D5A1E", "#607080")
PALETTED = ("color", "fill", "shape", "linetype")


def colors(n: int) -> list[str]:
    """n different colours: the safe ones, then the same made darker and lighter in turn."""
    return _in_rounds(COLORS, n)


def _in_rounds(base: tuple[str, ...], n: int) -> list[str]:
    rounds = -(-n // len(base))
    out = []
    for i in range(n):
        turn, color = divmod(i, len(base))
        amount = 0.5 * ((turn + 1) // 2) / max(rounds // 2, 1)
        out.append(to_hex(np.array(to_rgb(base[color])) * (1 - amount) + amount * (1 - turn % 2)))
    return out


def greys(n: int) -> list[str]:
    """Dark, light and middle grey in turn; shapes and line types tell the rest apart."""
    return [("#111111", "#A0A0A0", "#5E5E5E")[i % 3] for i in range(n)]


def to_grey(color: Any) -> str:
    """The grey of a colour's brightness."""
    return to_hex(f"{np.dot(to_rgb(color), (0.299, 0.587, 0.114)):.4f}")


def _cycled(values: tuple[Any, ...], n: int) -> list[Any]:
    return [values[i % len(values)] for i in range(n)]


def column_colors(n: int) -> list[str]:
    """n colours for groups of columns: dark, so that they suit text and are not the rows'."""
    return _in_rounds(_COLUMN_COLORS, n)


@dataclass
class scale_levels(scale_discrete):
    """A discrete scale that maps whole arrays at once, and gives missing values their own mark."""

    # The groups of the whole fit, for each variable that may be mapped to this scale.
    whole_groups: Sequence[list[Any]] = ()

    @property
    def levels(self) -> list[Any]:
        """Those that take a mark from the palette."""
        return [level for level in self.final_limits if not pd.isna(level) and level != MISSING]

    @property
    def palette_order(self) -> list[Any]:
        """The levels in the order in which they take marks. Absent groups keep their places."""
        levels = self.levels
        if self.limits is not None:  # the user's own order
            return levels
        drawn = set(levels)
        known = [g for groups in self.whole_groups if drawn.intersection(groups) for g in groups]
        return [level for level in dict.fromkeys([*known, *levels]) if level != MISSING]

    def map(self, x: Any, limits: Any = None) -> Any:
        levels = self.palette_order
        marks = np.fromiter([*self.palette(len(levels)), self.na_value], dtype=object)
        given = pd.Categorical(x)
        positions = pd.Index(levels, dtype=object).get_indexer(given.categories.astype(object))
        return marks[np.append(positions, -1)][given.codes]


class PaletteScales(Scales):
    """Supplies ordplot's scales as defaults, so that a user's own scale replaces none."""

    greyscale = False
    for_columns: str | None = None  # the aesthetic that colours arrows and their names
    size_range: tuple[float, float] | None = None
    entries: dict[str, dict[str, Any]] = {}  # for a default scale to share with one of the user's
    whole_groups: dict[str, list[list[Any]]] = {}  # by aesthetic; see `groups.mapped_groups`

    def _levels(self, name: str, /, **options: Any) -> Any:
        inks = column_colors if name == self.for_columns == "fill" else colors
        palette, missing = {
            "shape": (partial(_cycled, SHAPES), "1"),
            "linetype": (partial(_cycled, LINETYPES), (0, (1, 4))),
        }.get(name, (greys if self.greyscale else inks, "#9A9A9A"))
        options = {"aesthetics": [name], "na_value": missing, "guide": "legend"} | options
        scale: Any = scale_levels(**options)
        scale.palette = palette
        # In greyscale, and in an outline's fill, other aesthetics follow the colour's groups.
        scale.whole_groups = self.whole_groups.get(name) or self.whole_groups.get("color", [])
        return scale

    def _gradient(self, name: str) -> Any:
        """None where plotnine's own will do."""
        gradient: Any = scale_color_gradient if name == "color" else scale_fill_gradient
        if self.greyscale:
            return gradient(low="#BBBBBB", high="#000000")
        if name == self.for_columns:
            return gradient(low="#D9895B", high="#4A0D22")
        return None

    def adopt_palette(self) -> None:
        """A ``scale_*_discrete`` names no palette, so it keeps ordplot's."""
        scale: Any
        for i, scale in enumerate(self):
            name, kind = scale.aesthetics[0], type(scale)
            if name not in PALETTED or not kind.__name__.endswith("_discrete"):
                continue
            shared = [f.name for f in fields(scale_discrete) if f.init and f.name != "na_value"]
            if list(scale.palette(3)) == list(kind().palette(3)):
                self[i] = self._levels(name, **{key: getattr(scale, key) for key in shared})

    def transform_df(self, data: pd.DataFrame) -> pd.DataFrame:
        """plotnine also sends fixed aesthetics here, alone, and a colour's name is no date."""
        return Scales.transform_df(self if "PANEL" in data else self.position_scales(), data)

    def add_defaults(self, data: Any, aesthetics: Any) -> None:
        if "key" in (aesthetics or ()) and not any(self.find("key")):
            guide = guide_legend(title="", theme=theme(legend_title=element_blank()))
            key: Any = scale_levels(aesthetics=["key"], guide=guide)  # type: ignore[arg-type, list-item]
            key.palette = range
            self.append(key)
        for name in PALETTED:
            if name not in (aesthetics or ()) or name not in data or any(self.find(name)):
                continue
            kind = data[name].dtype.kind
            if kind in "ObUT":
                self.append(self._levels(name, **self.entries.get(name, {})))
            elif name in ("color", "fill") and kind in "Mm":
                self.append(_dated(name, self._gradient(name), kind))
            elif name in ("color", "fill") and (gradient := self._gradient(name)):
                self.append(gradient)
        sized = "size" in data and data["size"].dtype.kind in "iuf" and not any(self.find("size"))
        if sized and self.size_range and "size" in (aesthetics or ()):
            self.append(scale_size(range=self.size_range))
        super().add_defaults(data, aesthetics)
        for scale in self:
            if scale.guide == "colorbar":  # a blended bar is 2 MB of SVG, in the wrong colours
                scale.guide = guide_colorbar(display="rectangles", nbin=101)


def _dated(name: str, gradient: Any, kind: str) -> Any:
    """A colour bar of dates or durations."""
    scale: Any = scale_color_cmap if name == "color" else scale_fill_cmap
    scale = scale(trans="datetime", labels=_times) if kind == "M" else scale(trans="pd_timedelta")
    scale.palette = (gradient or scale).palette
    return scale


def _times(breaks: Any) -> list[str]:
    """The time of day too, if the dates alone would repeat."""
    days = [f"{time:%Y-%m-%d}" for time in breaks]
    return days if len(set(days)) == len(days) else [f"{time:%Y-%m-%d %X}" for time in breaks]
