"""What is already drawn in a panel, as a map of the cost of covering it."""

from collections.abc import Callable, Collection
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PathCollection
from matplotlib.text import Text

from ordplot.numerics.arrays import Array
from ordplot.plot.labels.boxes import boxes
from ordplot.plot.labels.search import Scene

# Artists say with their gid how they are to be treated.
ARROW, GUIDE, LEADER = "ordplot-arrow", "ordplot-guide", "ordplot-leader"
POINT_COST = 30.0
_LINE_COSTS = {ARROW: 45.0, GUIDE: 0.0, LEADER: 0.0}
_OTHER_LINE = 1.0
_MOST_SEGMENTS = 20_000


def to_points(ax: Axes) -> Callable[[Array], Array]:
    """From display units to points from the panel's lower left corner."""
    return lambda xy: (xy - ax.bbox.p0) * 72 / ax.figure.dpi


def survey(ax: Any, movable: Collection[Text], renderer: Any) -> Scene:
    """Look at every artist of the panel but the labels that are about to be placed."""
    convert = to_points(ax)
    size = convert(ax.bbox.p1)
    clutter = np.zeros(np.ceil(size).astype(int).clip(1))
    for artist in [*ax.collections, *ax.lines, *ax.patches]:
        if not artist.get_visible():
            continue
        cost = _LINE_COSTS.get(artist.get_gid() or "", _OTHER_LINE)
        if isinstance(artist, PathCollection):
            places = convert(artist.get_offset_transform().transform(artist.get_offsets()))
            sizes = np.resize(artist.get_sizes(), len(places))
            radii = np.ceil(np.sqrt(sizes) / 2).clip(1, 20)
            for radius in np.unique(radii):
                _stamp(clutter, places[radii == radius], int(radius), POINT_COST)
        elif cost:
            paths = artist.get_paths() if hasattr(artist, "get_paths") else [artist.get_path()]
            lines = [convert(artist.get_transform().transform(p.vertices)) for p in paths[:5000]]
            thick = isinstance(artist, LineCollection) and artist.get_gid() == ARROW
            _stamp(clutter, _trace(lines, size.max()), int(thick), cost)
    ticks = [t for edge in ax.child_axes for t in _tick_labels(edge, renderer)]
    mine = set(movable)
    texts = [t for t in [*ax.texts, *ticks] if t.get_visible() and t.get_text() and t not in mine]
    corners = np.reshape(
        [convert(t.get_window_extent(renderer).get_points()) for t in texts], (-1, 2, 2)
    )
    return Scene(size, clutter, boxes(corners.mean(axis=1), np.ptp(corners, axis=1) / 2 + 0.5, 0))


def _tick_labels(edge: Axes, renderer: Any) -> list[Text]:
    edge.get_tightbbox(renderer)  # brings its position and ticks up to date
    return [*edge.get_xticklabels(), *edge.get_yticklabels()]


def _trace(lines: list[Array], longest: float) -> Array:
    """Places about a point apart along some polylines."""
    if not lines:
        return np.empty((0, 2))
    start = np.concatenate([line[:-1] for line in lines])[:_MOST_SEGMENTS]
    step = np.concatenate([np.diff(line, axis=0) for line in lines])[:_MOST_SEGMENTS]
    counts = np.nan_to_num(np.hypot(*step.T)).clip(0, 2 * longest).astype(int) + 1
    segment = np.repeat(np.arange(len(start)), counts)
    share = (np.arange(len(segment)) - (np.cumsum(counts) - counts)[segment]) / counts[segment]
    return start[segment] + step[segment] * share[:, None]


def _stamp(clutter: Array, places: Array, radius: int, cost: float) -> None:
    """Raise the cost within a radius of each place."""
    inside = ((places >= 0) & (places < clutter.shape)).all(axis=1)
    marked = np.zeros(clutter.shape, dtype=bool)
    marked[tuple(places[inside].astype(int).T)] = True
    x, y = np.nonzero(marked)
    for dx, dy in np.ndindex(2 * radius + 1, 2 * radius + 1):
        if np.hypot(dx - radius, dy - radius) <= radius + 0.5:
            i = (x + dx - radius).clip(0, clutter.shape[0] - 1)
            j = (y + dy - radius).clip(0, clutter.shape[1] - 1)
            clutter[i, j] = np.maximum(clutter[i, j], cost)
