"""The size that a figure needs, and whether the user has chosen another."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle
from matplotlib.text import Text
from matplotlib.transforms import Bbox
from plotnine import coord_fixed, ggplot, theme, theme_get
from plotnine.options import get_option

from ordplot.plot.grammar.coord import FREE_SHAPE, has_unequal_facets
from ordplot.plot.internals import grid_shape
from ordplot.plot.page.layout import measuring
from ordplot.plot.style.theme import DefaultSize, theme_biplot

PAGE_HEIGHT = 9.7  # inches: a journal's 247 mm, less what rounding to whole pixels may add
_MARGIN = 0.04  # inches
_WIDEST = 12.0  # inches; a notebook would shrink more, and the text with it
_ROOM_TO_TRIM, _ROOM_FOR_LEGENDS, _ROOM_FOR_TITLES = 1.8, 3.0, 0.8  # inches


def within_page(width: float, height: float) -> DefaultSize:
    """A default size in inches, made no taller than a journal's page."""
    return DefaultSize(width, min(height, PAGE_HEIGHT))


def greatest_height(item: Any) -> float:
    """The most inches that a saved figure takes: a page, unless its theme asks for more."""
    size = chosen_size(item)
    return PAGE_HEIGHT if size is None else max(size[1], PAGE_HEIGHT)


def note_chosen_size(plot: ggplot, addition: Any) -> None:
    """Remember whether a plot's size is the user's, as opposed to its figure's or its theme's."""
    for part in addition if isinstance(addition, Sequence) else [addition]:
        if isinstance(part, theme) and "figure_size" in part.themeables:
            vars(plot)["_size_is_chosen"] = _states_size(part)


def _states_size(added: theme) -> bool:
    """A complete theme always has a size, which says nothing if it is a default."""
    size = added.getp("figure_size")
    if isinstance(size, DefaultSize):
        return False
    if size is None or not added.complete:
        return size is not None
    defaults = (theme_get().getp("figure_size"), theme_biplot().getp("figure_size"))
    return tuple(size) not in [tuple(default) for default in (*defaults, get_option("figure_size"))]


def chosen_size(item: Any) -> tuple[float, float] | None:
    """The size that the user gave to a plot, to a composition or to a composition's last plot."""
    if hasattr(item, "annotation") and _states_size(item.annotation.theme):
        return item.annotation.theme.getp("figure_size")
    last: Any = item if isinstance(item, ggplot) else item.last_plot
    by_default = type(last) is ggplot and _states_size(last.theme)
    return last.theme.getp("figure_size") if vars(last).get("_size_is_chosen", by_default) else None


def natural_size(composition: Any) -> tuple[float, float]:
    """Inches in which each plot of a composition has about the room that it would have alone."""
    width = min(_natural_width(composition), _WIDEST)
    return within_page(width, _stacked_height(composition, width, _height_on_screen))


def natural_height(item: Any, width: float) -> float:
    """Inches. Panels of fixed shape get room to spare, which `content_band` trims."""
    if isinstance(item, ggplot) and _has_fixed_shape(item):
        if has_unequal_facets(item):  # they stretch to fill any height, so none is left to trim
            across, down = item.panels() if hasattr(item, "panels") else (1, 1)
            return FREE_SHAPE * width / across * down + _ROOM_FOR_TITLES
        panels = np.prod(item.panels()) if hasattr(item, "panels") else 1
        return 1.15 * width * min(panels, 6) + _ROOM_FOR_LEGENDS
    return _stacked_height(item, width, _height_on_page)


def _has_fixed_shape(plot: ggplot) -> bool:
    if hasattr(plot, "on_plane"):
        return bool(plot.on_plane)
    return getattr(plot, "is_map", False) or isinstance(plot.coordinates, coord_fixed)


def _natural_width(item: Any) -> float:
    if isinstance(item, ggplot):
        return item.theme.getp("figure_size")[0]
    return grid_shape(item)[1] * max(_natural_width(part) for part in item)


def _stacked_height(item: Any, width: float, of_plot: Callable[[ggplot, float], float]) -> float:
    if isinstance(item, ggplot):
        return of_plot(item, width)
    rows, columns = grid_shape(item)
    return rows * max(_stacked_height(part, width / columns, of_plot) for part in item)


def _height_on_page(plot: ggplot, width: float) -> float:
    across, down = plot.theme.getp("figure_size")
    if _has_fixed_shape(plot):
        return width * down / across + _ROOM_TO_TRIM
    return down * (width / across) ** 0.7


def _height_on_screen(plot: ggplot, width: float) -> float:
    """Nothing is trimmed there, so a plot is never taller than it is alone."""
    return min(_height_on_page(plot, width), plot.theme.getp("figure_size")[1])


def _spans(figure: Figure) -> Any:
    """The bottom and top in inches of everything that is drawn, once it is laid out."""
    panels: list[Any] = figure.axes
    with measuring(figure) as renderer:
        found = [ax.get_tightbbox(renderer, bbox_extra_artists=ax.child_axes) for ax in panels]
        for artist in [*figure.texts, *figure.artists]:
            if artist.get_visible() and type(artist) is not Rectangle:  # not a background
                backed = isinstance(artist, Text) and hasattr(artist, "patch")  # as in a strip
                parts = [artist, getattr(artist, "patch", artist) if backed else artist]
                found += [part.get_window_extent(renderer) for part in parts]
        spans = np.array([box.intervaly for box in found if box is not None and box.height > 0])
        return spans[np.argsort(spans[:, 0])] / figure.dpi


def content_band(figure: Figure) -> Bbox:
    """The full width, without the empty bands above and below."""
    spans, (width, height) = _spans(figure), figure.get_size_inches()
    return Bbox([[0, max(spans.min() - _MARGIN, 0)], [width, min(spans.max() + _MARGIN, height)]])


def spare_height(figure: Figure) -> float:
    """The height of the empty bands that are more than spacing."""
    spans = _spans(figure)
    gaps = np.append(spans[:, 0], figure.get_figheight()) - np.append(
        0, np.maximum.accumulate(spans[:, 1])
    )
    return float(np.maximum(gaps - 0.2, 0).sum())
