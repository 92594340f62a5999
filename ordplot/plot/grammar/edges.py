"""This module makes room along the top and the right of panels, for what plotnine does not draw."""

from typing import Any

import numpy as np
from matplotlib.transforms import Bbox
from plotnine import element_text, theme

from ordplot.plot import internals
from ordplot.plot.internals.plots import POINTS_PER_INCH
from ordplot.plot.internals.sharing import renderer_of
from ordplot.plot.style.legends import legend_side

EDGE_OF_AXIS = {"x": "top", "y": "right"}
_HEADING_GAP = 4  # points between what stands on the top edge and a title above it
_TOUCHING = 3  # pixels, within which a strip is taken to adjoin a panel


def reserve(plot: Any, edge: str, room: float) -> float:
    """Widen the gap outside an edge by some points, and return how many were taken before."""
    taken = plot.taken_at_edges.get(edge, 0.0)
    plot.taken_at_edges = plot.taken_at_edges | {edge: taken + room}
    has_legend = legend_side(plot) == edge
    heading = _lowest_heading(plot)
    if edge == "top" and heading and not has_legend:
        gap = element_text(margin={"b": taken + room + _HEADING_GAP, "unit": "pt"})
        plot += theme(**{heading: gap})
    else:
        widen(plot, "legend_box_spacing" if has_legend else f"plot_margin_{edge}", room)
    return float(taken)


def widen(plot: Any, setting: str, room: float) -> None:
    """Add points to one of the theme's gaps, which are shares of the figure's width."""
    share = room / (POINTS_PER_INCH * plot.theme.getp("figure_size")[0])
    plot += theme(**{setting: plot.theme.getp(setting) + share})


def _lowest_heading(plot: Any) -> str | None:
    """Name the theme's element for the heading just above the panel, if there is one."""
    for name in ("subtitle", "title"):
        element = f"plot_{name}"
        if plot.labels.get(name, "") and not internals.is_blank(plot, element):
            return element
    return None


def band_beyond(plot: Any, ax: Any, name: str, start: float, end: float, renderer: Any) -> Bbox:
    """Locate a band along the top ("x") or the right ("y") of a panel, in shares of the figure.

    It starts and ends so many points beyond the panel, or beyond its facet's title if it has one.
    """
    renderer = renderer or renderer_of(ax.figure)  # matplotlib gives none when it crops a figure
    box = ax.bbox.frozen().get_points()
    (left, bottom), (right, top) = box
    # A strip above the panel starts at its top left, and one beside it at its bottom right.
    outward, strip_start = (1, (left, top)) if name == "x" else (0, (right, bottom))
    for patch in internals.strip_backgrounds(plot, name):
        strip = patch.get_window_extent(renderer).get_points()
        if patch.get_visible() and np.allclose(strip[0], strip_start, atol=_TOUCHING):
            box[1, outward] = strip[1, outward]
            break
    box[:, outward] = box[1, outward] + np.array([start, end]) * ax.figure.dpi / POINTS_PER_INCH
    return Bbox(box).transformed(ax.figure.transFigure.inverted())
