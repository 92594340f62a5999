"""This module estimates how many facets a plot will have across and down, before it is built."""

from math import ceil, prod
from typing import Any

from plotnine import facet_wrap
from plotnine.facets.facet_wrap import wrap_dims

from ordplot.plot import internals
from ordplot.plot.grammar.coord import FREE_SHAPE

# Lengths in points.
AXIS_ROOM = 45  # what the axis on the left takes from the figure's width
_LEAST_MAP_WIDTH = 105  # a narrower map cannot be read
_FRAME_HEIGHT = 50  # above and below all the facets
_STRIP_HEIGHT = 18  # above each facet
_GUESSED_LEVELS = 2  # of a facet's expression that is not a plain column


def count_facets(plot: Any) -> tuple[int, int]:
    """Estimate the numbers of facets across and down."""
    terms = internals.facet_terms(plot)
    counts = [_count_levels(plot, term) for term in terms]
    if hasattr(plot.facet, "rows"):  # a `facet_grid`, whose terms for the rows come first
        n_row_terms = len(plot.facet.rows)
        return prod(counts[n_row_terms:]), prod(counts[:n_row_terms])

    n_facets = max(prod(counts), 1)
    if len(terms) > 1 and _terms_are_columns(plot):  # only the combinations that occur are drawn
        n_facets = len(plot.data[terms].drop_duplicates())
    asked_shape = internals.wrap_shape(plot)
    down, across = wrap_dims(n_facets, *asked_shape)
    if plot.is_map and not any(asked_shape):
        across = _maps_across(plot, n_facets, usual=across)
        down, across = wrap_dims(n_facets, None, across)
    return across, down


def arrange_wrapped_maps(plot: Any) -> None:
    """Choose the number of columns for a `facet_wrap` of maps, unless the user has."""
    if not plot.is_map or not isinstance(plot.facet, facet_wrap):
        return
    if _terms_are_columns(plot) and not any(internals.wrap_shape(plot)):
        across, _ = count_facets(plot)
        internals.set_wrap_columns(plot, across)


def _count_levels(plot: Any, term: str) -> int:
    if term in plot.data:
        return int(plot.data[term].nunique(dropna=False))
    return _GUESSED_LEVELS


def _terms_are_columns(plot: Any) -> bool:
    return all(term in plot.data for term in internals.facet_terms(plot))


def _maps_across(plot: Any, n_maps: int, usual: int) -> int:
    """Choose how many maps go in a row.

    They are fewer than usual where they would be too small to read, but more if the figure is
    too short for so many rows.
    """
    width, height = internals.size_in_points(plot)

    def map_width(across: int) -> float:
        down = ceil(n_maps / across)
        tallest = (height - _FRAME_HEIGHT) / down - _STRIP_HEIGHT
        return min((width - AXIS_ROOM) / across, tallest / FREE_SHAPE)

    most_readable = max(int(width / _LEAST_MAP_WIDTH), 2)
    fewest = min(usual, most_readable)
    return max(range(fewest, n_maps + 1), key=map_width)
