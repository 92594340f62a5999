"""This module finds the size in inches that a figure needs, unless the user has chosen one."""

from collections.abc import Callable, Sequence
from typing import Any

from plotnine import coord_fixed, ggplot, theme, theme_get
from plotnine.options import get_option

from ordplot.plot.grammar.coord import FREE_SHAPE, has_unequal_facets
from ordplot.plot.internals import grid_shape
from ordplot.plot.style.theme import THEME_SIZE, DefaultSize

PAGE_HEIGHT = 9.7  # a journal's 247 mm, less what rounding to whole pixels may add
_WIDEST = 12.0  # a notebook would shrink a wider figure, and the text with it
_ROOM_TO_TRIM = 1.8  # spare height around a map in a composition
_ROOM_FOR_LEGENDS = 3.0
_ROOM_FOR_TITLES = 0.8
_TALLEST_MAP = 1.15  # a little more than the greatest height of a map, as a share of its width
_MOST_STACKED_MAPS = 6
_HEIGHT_EXPONENT = 0.7  # a chart's height grows more slowly than its width, as its text does not
_IS_CHOSEN = "ordplot_size_is_chosen"  # the attribute that `note_chosen_size` sets on a plot


def within_page(width: float, height: float) -> DefaultSize:
    """Make a figure's default size, no taller than a journal's page."""
    return DefaultSize(width, min(height, PAGE_HEIGHT))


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


def _has_chosen_size(settings: theme) -> bool:
    """Tell whether a theme holds a size that the user chose."""
    size = settings.getp("figure_size")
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


def natural_size(composition: Any) -> tuple[float, float]:
    """Find a size in which each plot of a composition has about the room that it has alone."""
    width = min(_natural_width(composition), _WIDEST)
    height = _stacked_height(composition, width, _height_on_screen)
    return width, min(height, PAGE_HEIGHT)


def natural_height(item: Any, width: float) -> float:
    """Find a height at which to save a plot or a composition of this width.

    Panels of fixed shape get room to spare, which is trimmed once they are drawn.
    """
    if not isinstance(item, ggplot) or not _has_fixed_shape(item):
        return _stacked_height(item, width, _height_on_page)
    across, down = item.panels() if hasattr(item, "panels") else (1, 1)
    if has_unequal_facets(item):  # they stretch to fill any height, so none is left to trim
        return FREE_SHAPE * width / across * down + _ROOM_FOR_TITLES
    return _TALLEST_MAP * width * min(across * down, _MOST_STACKED_MAPS) + _ROOM_FOR_LEGENDS


def _has_fixed_shape(plot: ggplot) -> bool:
    if hasattr(plot, "on_plane"):  # a biplot, whose x or y may be something other than an axis
        return bool(plot.on_plane)
    return getattr(plot, "is_map", False) or isinstance(plot.coordinates, coord_fixed)


def _natural_width(item: Any) -> float:
    if isinstance(item, ggplot):
        return item.theme.getp("figure_size")[0]
    _, n_columns = grid_shape(item)
    return n_columns * max(_natural_width(part) for part in item)


def _stacked_height(item: Any, width: float, height_of: Callable[[ggplot, float], float]) -> float:
    """Add up the height of a composition, given a rule for the height of a plot at a width."""
    if isinstance(item, ggplot):
        return height_of(item, width)
    n_rows, n_columns = grid_shape(item)
    heights = [_stacked_height(part, width / n_columns, height_of) for part in item]
    return n_rows * max(heights)


def _height_on_page(plot: ggplot, width: float) -> float:
    usual_width, usual_height = plot.theme.getp("figure_size")
    if _has_fixed_shape(plot):
        return width * usual_height / usual_width + _ROOM_TO_TRIM
    return usual_height * (width / usual_width) ** _HEIGHT_EXPONENT


def _height_on_screen(plot: ggplot, width: float) -> float:
    """Give a plot's height where nothing is trimmed, so that it is never taller than alone."""
    usual_height = plot.theme.getp("figure_size")[1]
    return min(_height_on_page(plot, width), usual_height)
