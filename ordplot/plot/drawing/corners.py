"""This module finds where in a panel an inset hides least.

A box is a `Bbox` in shares of the panel's sides. A panel's ranges are an array with the two ends
of x in its first row, and those of y in its second.
"""

from collections.abc import Iterator
from typing import Any

import numpy as np
from matplotlib.transforms import Bbox
from plotnine import geom_blank, geom_point

from ordplot.numerics.arrays import Array
from ordplot.plot import internals

CORNERS = {"top right": (1, 1), "top left": (0, 1), "bottom right": (1, 0), "bottom left": (0, 0)}
_FROM_FRAME = 0.015  # shares of the panel, between its frame and a box
_FROM_MARKS = 0.025  # and between a box and the nearest mark
_ALONG_SEGMENTS = np.linspace(0, 1, 9)[:, None, None]


def box_in(corner: str, size: Array) -> Bbox:
    """Put a box of some size in a corner."""
    start = np.where(CORNERS[corner], 1 - _FROM_FRAME - size, _FROM_FRAME)
    return Bbox(np.array([start, start + size]))


def in_shares(places: Array, ranges: Array) -> Array:
    """Convert places from a panel's units to shares of its sides."""
    return (places - ranges[:, 0]) / (ranges[:, 1] - ranges[:, 0])


def zoom_needed(places: Array, ranges: Array, corner: str, size: Array) -> float:
    """Find by what factor a panel's ranges must grow, towards a corner, to leave a box there empty.

    Below 1, the box is empty already, and the lower the more room it has.
    """
    shares = in_shares(places, ranges)
    shares = shares[((shares >= 0) & (shares <= 1)).all(axis=1)]
    from_opposite = np.where(CORNERS[corner], shares, 1 - shares)
    to_box = 1 - size - _FROM_FRAME - _FROM_MARKS
    # A mark is clear of the box as soon as it is so along either axis.
    return float((from_opposite / to_box).min(axis=1).max(initial=0))


def zoomed(ranges: Array, corner: str, factor: float) -> Array:
    """Widen both of a panel's ranges by a factor, towards a corner."""
    kept = np.where(CORNERS[corner], ranges[:, 0], ranges[:, 1])[:, None]
    return kept + (ranges - kept) * factor


def marks_of(plot: Any, *, only_points: bool = False, panel: int | None = None) -> Array:
    """List the places of a built plot's marks, in the units of its panels, with some on lines."""
    places = [np.empty((0, 2))]
    for layer, data in _drawn_data(plot, panel):
        if only_points and not isinstance(layer.geom, geom_point):
            continue
        ends = data[["x", "y"]].to_numpy(dtype=float)
        for x, y in (("xend", "yend"), ("xmin", "ymin"), ("xmax", "ymax")):
            if x in data and y in data:
                others = data[[x, y]].to_numpy(dtype=float)
                places.append((ends + _ALONG_SEGMENTS * (others - ends)).reshape(-1, 2))
        places.append(ends)
    everything = np.vstack(places)
    return everything[np.isfinite(everything).all(axis=1)]


def _drawn_data(plot: Any, panel: int | None) -> Iterator[tuple[Any, Any]]:
    """Yield each layer that draws marks in the panels, with its data in the panels' units."""
    built = internals.built(plot)
    for layer in built.layers:
        geom, data = layer.geom, layer.data
        is_no_mark = getattr(geom, "is_guide", False) or getattr(geom, "is_outside", False)
        if is_no_mark or isinstance(geom, geom_blank) or "x" not in data or "y" not in data:
            continue
        if panel is not None:
            data = data[data["PANEL"] == panel + 1]
        yield layer, plot.coordinates.transform(data.copy(), built.layout.panel_params[0])
