"""This module finds the size in inches that a figure needs, unless the user has chosen one."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from plotnine import coord_fixed, ggplot, theme, theme_get
from plotnine.options import get_option

from ordplot.plot.grammar.coord import FREE_SHAPE, has_unequal_facets
from ordplot.plot.internals.plots import POINTS_PER_INCH
from ordplot.plot.style.theme import THEME_SIZE, DefaultSize

PAGE_HEIGHT = 9.7  # a journal's 247 mm, less what rounding to whole pixels may add
PAGE_WIDTH = 183 / 25.4  # two columns of a journal
_ROOM_FOR_LEGENDS = 3.0
_ROOM_FOR_TITLES = 0.8
_TALLEST_MAP = 1.15  # a little more than the greatest height of a map, as a share of its width
_MOST_STACKED_MAPS = 6
_HEIGHT_EXPONENT = 0.7  # a chart's height grows more slowly than its width, as its text does not
_IS_CHOSEN = "ordplot_size_is_chosen"  # the attribute that `note_chosen_size` sets on a plot


def within_page(width: float, height: float) -> DefaultSize:
    """Make a figure's default size, no taller than a journal's page."""
    return DefaultSize(width, min(height, PAGE_HEIGHT))


def sized(*size: float) -> theme:
    """Make the theme that gives a working copy its final width and height."""
    return theme(figure_size=size)


def greatest_height(item: Any) -> float:
    """Give the most height that a saved figure takes: a page, unless the user asked for more."""
    size = chosen_size(item)
    if size is None:
        return PAGE_HEIGHT
    return max(size[1], PAGE_HEIGHT)


def note_chosen_size(plot: ggplot, addition: Any) -> None:
    """Remember whether the size that is being added to a plot, if any, is the user's choice."""
    parts = addition if isinstance(addition, Sequence) else [addition]
    for part in parts:
        if isinstance(part, theme) and "figure_size" in part.themeables:
            setattr(plot, _IS_CHOSEN, _has_chosen_size(part))


def size_chosen_in(addition: Any) -> tuple[float, float] | None:
    """Give the size that the user chose in what is being added to a plot, if any."""
    parts = addition if isinstance(addition, Sequence) else [addition]
    chosen = [part for part in parts if isinstance(part, theme) and _has_chosen_size(part)]
    return chosen[-1].getp("figure_size") if chosen else None


def _has_chosen_size(settings: theme) -> bool:
    """Tell whether a theme holds a size that the user chose."""
    size = settings.getp("figure_size", None)
    if size is None or isinstance(size, DefaultSize):
        return False
    if not settings.complete:
        return True
    # A complete theme always has a size, which says nothing if it is a default.
    defaults = (theme_get().getp("figure_size"), THEME_SIZE, get_option("figure_size"))
    return all(tuple(size) != tuple(default) for default in defaults)


def chosen_size(item: Any) -> tuple[float, float] | None:
    """Give the size that the user gave to a plot, a composition or its last plot, if any."""
    if hasattr(item, "annotation") and _has_chosen_size(item.annotation.theme):
        return item.annotation.theme.getp("figure_size")
    plot: Any = item if isinstance(item, ggplot) else item.last_plot
    # A plain ggplot does not note what is added to it, so its theme must tell.
    seems_chosen = type(plot) is ggplot and _has_chosen_size(plot.theme)
    if getattr(plot, _IS_CHOSEN, seems_chosen):
        return plot.theme.getp("figure_size")
    return None


def natural_height(plot: Any, width: float) -> float:
    """Find a height at which to save a plot of this width.

    Panels of fixed shape get room to spare, which is trimmed once they are drawn.
    """
    if not _has_fixed_shape(plot):
        usual_width, usual_height = plot.theme.getp("figure_size")
        return usual_height * (width / usual_width) ** _HEIGHT_EXPONENT
    across, down = plot.panels() if hasattr(plot, "panels") else (1, 1)
    if has_unequal_facets(plot):  # they stretch to fill any height, so none is left to trim
        return FREE_SHAPE * width / across * down + _ROOM_FOR_TITLES
    return _TALLEST_MAP * width * min(across * down, _MOST_STACKED_MAPS) + _ROOM_FOR_LEGENDS


def frame_height(usual_size: tuple[float, float], width: float) -> float:
    """Find the height that suits a chart's frame of this width, both in points.

    `usual_size` is that of the chart when it is alone, in inches.
    """
    margins = np.minimum(_ROOM_FOR_TITLES, np.divide(usual_size, 2))
    usual_width, usual_height = POINTS_PER_INCH * (usual_size - margins)
    return float(usual_height * (width / usual_width) ** _HEIGHT_EXPONENT)


def _has_fixed_shape(plot: ggplot) -> bool:
    if hasattr(plot, "on_plane"):  # a biplot, whose x or y may be something other than an axis
        return bool(plot.on_plane)
    return getattr(plot, "is_map", False) or isinstance(plot.coordinates, coord_fixed)
