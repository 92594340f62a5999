"""This module gives a plot scales for the aesthetics to which the user has added none."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, fields
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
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
from ordplot.plot.style import palette
from ordplot.plot.style.palette import MISSING, PALETTED

# numpy's letters for kinds of values.
DISCRETE_KINDS = "ObUT"  # objects and categories, booleans, and text
NUMBER_KINDS = "iuf"
TIME_KINDS = "Mm"  # dates and durations
CONTINUOUS_KINDS = NUMBER_KINDS + TIME_KINDS

_MISSING_COLOR = "#9A9A9A"
_MISSING_SHAPE = "1"  # matplotlib's three-pointed star
_MISSING_LINETYPE = (0, (1, 4))  # sparse dots
_BAR_STEPS = 101  # enough rectangles for a colour bar to look smooth
_PROBED_COLORS = 3  # so many colours are compared to tell whether two palettes are the same


@dataclass
class scale_levels(scale_discrete):
    """This discrete scale maps whole arrays at once, and gives missing values their own mark."""

    # The groups of the whole fit, for each variable that may be mapped to this scale.
    whole_groups: Sequence[list[Any]] = ()

    @property
    def levels(self) -> list[Any]:
        """List the drawn levels that take a mark from the palette, which missing values do not."""
        return [level for level in self.final_limits if not pd.isna(level) and level != MISSING]

    @property
    def palette_order(self) -> list[Any]:
        """Order the levels as they take marks. Absent groups keep their places."""
        levels = self.levels
        if self.limits is not None:  # the user's own order
            return levels
        drawn = set(levels)
        of_fit = []
        for groups in self.whole_groups:
            if drawn.intersection(groups):
                of_fit.extend(groups)
        ordered = dict.fromkeys([*of_fit, *levels])
        return [level for level in ordered if level != MISSING]

    def map(self, x: Any, limits: Any = None) -> Any:
        levels = self.palette_order
        # Position -1 stands for a missing or unknown value, so its mark comes last.
        marks = np.fromiter([*self.palette(len(levels)), self.na_value], dtype=object)
        values = pd.Categorical(x)
        positions = pd.Index(levels, dtype=object).get_indexer(values.categories.astype(object))
        mark_of_category = marks[np.append(positions, -1)]
        return mark_of_category[values.codes]


class PaletteScales(Scales):
    """This list of a plot's scales fills its gaps with ordplot's scales and not plotnine's.

    They are added only as the plot is built, so a user's own scale replaces none and gets no
    warning. The attributes are set by the theme and by the figures.
    """

    greyscale = False
    for_columns: str | None = None  # the aesthetic that colours arrows and their names
    size_range: tuple[float, float] | None = None
    # By aesthetic, the breaks, labels and limits to share with a scale of the user's.
    entries: dict[str, dict[str, Any]] = {}
    # By aesthetic, the groups of the whole fit. See `ordplot.plot.grammar.groups`.
    whole_groups: dict[str, list[list[Any]]] = {}

    def add_defaults(self, data: Any, aesthetics: Any) -> None:
        unscaled = [name for name in aesthetics or () if not any(self.find(name))]
        if "key" in unscaled:
            self.append(_key_scale())
        for name in PALETTED:
            if name in unscaled and name in data:
                scale = self._default_scale(name, data[name].dtype.kind)
                if scale is not None:
                    self.append(scale)
        is_sized = "size" in unscaled and "size" in data
        if is_sized and self.size_range and data["size"].dtype.kind in NUMBER_KINDS:
            self.append(scale_size(range=self.size_range))
        super().add_defaults(data, aesthetics)
        for scale in self:
            if scale.guide == "colorbar":  # a blended bar is 2 MB of SVG, in the wrong colours
                scale.guide = guide_colorbar(display="rectangles", nbin=_BAR_STEPS)

    def adopt_palette(self) -> None:
        """Give ordplot's palette to each ``scale_*_discrete``, since those name no palette."""
        options = [f.name for f in fields(scale_discrete) if f.init and f.name != "na_value"]
        scale: Any
        for position, scale in enumerate(self):
            name = scale.aesthetics[0]
            if name in PALETTED and _has_unchosen_palette(scale):
                settings = {option: getattr(scale, option) for option in options}
                self[position] = self._discrete_scale(name, **settings)

    def transform_df(self, data: pd.DataFrame) -> pd.DataFrame:
        """Transform a layer's data, but only the positions among its fixed aesthetics.

        plotnine sends those here alone, with no PANEL, and a colour's name is no date.
        """
        scales = self if "PANEL" in data else self.position_scales()
        return Scales.transform_df(scales, data)

    def _default_scale(self, name: str, kind: str) -> Any:
        """Make the scale for an aesthetic and a kind of values, or None if plotnine's will do."""
        if kind in DISCRETE_KINDS:
            return self._discrete_scale(name, **self.entries.get(name, {}))
        if name not in ("color", "fill"):
            return None
        if kind in TIME_KINDS:
            return _time_scale(name, self._gradient(name), kind)
        return self._gradient(name)

    def _discrete_scale(self, name: str, /, **options: Any) -> Any:
        marks, missing_mark = self._palette(name)
        defaults = {"aesthetics": [name], "na_value": missing_mark, "guide": "legend"}
        scale: Any = scale_levels(**(defaults | options))
        scale.palette = marks
        # In greyscale, and in an outline's fill, other aesthetics follow the colour's groups.
        scale.whole_groups = self.whole_groups.get(name) or self.whole_groups.get("color", [])
        return scale

    def _palette(self, name: str) -> tuple[Callable[[int], list[Any]], Any]:
        """Give the function that makes n marks of an aesthetic, and the mark of missing values."""
        if name == "shape":
            return partial(palette.cycled, palette.SHAPES), _MISSING_SHAPE
        if name == "linetype":
            return partial(palette.cycled, palette.LINETYPES), _MISSING_LINETYPE
        if self.greyscale:
            return palette.greys, _MISSING_COLOR
        if name == "fill" and self.for_columns == "fill":
            return palette.column_colors, _MISSING_COLOR
        return palette.colors, _MISSING_COLOR

    def _gradient(self, name: str) -> Any:
        """Make a continuous scale of colour or fill, or None if plotnine's will do."""
        gradient: Any = scale_color_gradient if name == "color" else scale_fill_gradient
        if self.greyscale:
            return gradient(low="#BBBBBB", high="#000000")
        if name == self.for_columns:  # dark enough throughout for the columns' names
            return gradient(low="#D9895B", high="#4A0D22")
        return None


def _has_unchosen_palette(scale: Any) -> bool:
    """Tell whether a scale is a ``scale_*_discrete`` that still has plotnine's palette."""
    scale_type = type(scale)
    if not scale_type.__name__.endswith("_discrete"):
        return False
    return list(scale.palette(_PROBED_COLORS)) == list(scale_type().palette(_PROBED_COLORS))


def _key_scale() -> Any:
    """Make the scale of `geom_key`, which maps each kind of mark to its position in the key."""
    untitled = guide_legend(title="", theme=theme(legend_title=element_blank()))
    options: dict[str, Any] = {"aesthetics": ["key"], "guide": untitled}
    scale: Any = scale_levels(**options)
    scale.palette = range
    return scale


def _time_scale(name: str, gradient: Any, kind: str) -> Any:
    """Make a scale of colour or fill for dates or durations, in a gradient's colours if given."""
    scale_type: Any = scale_color_cmap if name == "color" else scale_fill_cmap
    if kind == "M":
        scale = scale_type(trans="datetime", labels=_date_labels)
    else:
        scale = scale_type(trans="pd_timedelta")
    scale.palette = (gradient or scale).palette
    return scale


def _date_labels(breaks: Any) -> list[str]:
    """Write dates, with the time of day if the dates alone would repeat."""
    days = [f"{time:%Y-%m-%d}" for time in breaks]
    if len(set(days)) == len(days):
        return days
    return [f"{time:%Y-%m-%d %X}" for time in breaks]
