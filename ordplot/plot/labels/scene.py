"""What is already drawn in a panel, as maps of the cost of covering it."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PathCollection

from ordplot.numerics.arrays import Array
from ordplot.plot.labels import boxes
from ordplot.plot.labels.label import Name

# Artists say with their gid how they are to be treated.
ARROW, GUIDE, LEADER = "ordplot-arrow", "ordplot-guide", "ordplot-leader"
# The cost of covering a square point.
_POINT, _SHAFT, _LINE, _FAINT = 0.7, 1.1, 0.22, 0.03
_MOST_SEGMENTS = 20_000


@dataclass
class Scene:
    """A panel: its size, its marks by the square point, and text that cannot move."""

    size: Array
    radii: Array  # of the largest point that covers each place
    lines: Array
    fixed: Array

    def _cells(self, x: Array, y: Array) -> tuple[Array, Array]:
        width, height = self.lines.shape
        return x.astype(int).clip(0, width - 1), y.astype(int).clip(0, height - 1)

    def radius_at(self, places: Array) -> Array:
        """The radius of the point at each place, or 0."""
        return self.radii[self._cells(*places.T)]

    def admits(self, box: Array) -> Array:
        """Which rectangles lie inside the panel and off fixed text."""
        ends = boxes.bounds(box)
        inside = (ends[:, :2] >= 1.2).all(axis=1) & (ends[:, 2:] <= self.size - 1.2).all(axis=1)
        middle, reach = box[:, :2].mean(axis=0), np.ptp(ends.reshape(-1, 2), axis=0)
        near = (abs(self.fixed[:, :2] - middle) < reach + self.fixed[:, 2:4]).all(axis=1)
        return np.asarray(inside & ~boxes.meet(box[:, None], self.fixed[near]).any(axis=1))

    def covered(self, box: Array) -> tuple[Array, Array]:
        """The costs of the points and of the lines under each of some rectangles of one size."""
        cells, area = self._cells(*boxes.samples(box, 1.4)), 4 * box[0, 2] * box[0, 3]
        return _POINT * area * (self.radii[cells] > 0).mean(1), area * self.lines[cells].mean(1)

    def crossed(self, start: Array, ends: Array) -> Array:
        """The cost of the lines that leaders run over, once they have left their own mark."""
        steps = ends - start
        lengths, at = np.hypot(*steps.T)[:, None], np.arange(3.5, 30, 1.0)
        x, y = (start[k] + steps[:, k : k + 1] / lengths.clip(1e-9) * at for k in (0, 1))
        return np.sum(self.lines[self._cells(x, y)] * (at < lengths), axis=1)


def to_points(ax: Axes) -> Callable[[Array], Array]:
    """From display units to points from the panel's lower left corner."""
    return lambda xy: (xy - ax.bbox.p0) * 72 / ax.figure.dpi


def survey(ax: Any, renderer: Any) -> Scene:
    """Look at every artist of the panel but the labels that are about to be placed."""
    convert = to_points(ax)
    size = convert(ax.bbox.p1)
    radii, lines = np.zeros((2, *np.ceil(size).astype(int).clip(1)), dtype=np.float32)
    for artist in [*ax.collections, *ax.lines, *ax.patches]:
        if not artist.get_visible() or artist.get_gid() == LEADER:
            continue
        if isinstance(artist, PathCollection):
            places = convert(artist.get_offset_transform().transform(artist.get_offsets()))
            own = np.resize(np.round(np.sqrt(artist.get_sizes())).clip(2, 40) / 2, len(places))
            for radius in np.unique(own):
                _stamp(radii, places[own == radius], radius, radius)
            continue
        paths = artist.get_paths() if hasattr(artist, "get_paths") else [artist.get_path()]
        paths, costs = paths[:5000], _line_costs(artist, len(paths))[:5000]
        for cost in np.unique(costs):
            chosen = (path.vertices for path, own in zip(paths, costs, strict=True) if own == cost)
            drawn = [convert(artist.get_transform().transform(vertices)) for vertices in chosen]
            _stamp(lines, _trace(drawn, size.max()), 1 if cost == _SHAFT else 0, cost)
    fixed = [t for t in ax.texts if t.get_visible() and t.get_text() and not isinstance(t, Name)]
    fixed += [box for box in ax.figure.artists if hasattr(box, "get_bbox_to_anchor")]  # legends
    corners = np.reshape(
        [convert(t.get_window_extent(renderer).get_points()) for t in fixed], (-1, 2, 2)
    )
    taken = boxes.boxes(corners.mean(axis=1), np.ptp(corners, axis=1) / 2 + 0.5, 0)
    return Scene(size, radii, lines, taken)


def _line_costs(artist: Any, count: int) -> Array:
    if artist.get_gid() == GUIDE:
        return np.full(count, _FAINT)
    if artist.get_gid() == ARROW or getattr(artist, "is_axis", False):
        return np.where(np.resize(getattr(artist, "pale", False), count), _LINE / 2, _SHAFT)
    return np.full(count, _LINE)


def _trace(lines: list[Array], longest: float) -> Array:
    """Places about a point apart along some polylines."""
    start = np.concatenate([line[:-1] for line in lines])[:_MOST_SEGMENTS]
    step = np.concatenate([np.diff(line, axis=0) for line in lines])[:_MOST_SEGMENTS]
    counts = np.nan_to_num(np.hypot(*step.T)).clip(0, 20 * longest).astype(int) + 1
    segment = np.repeat(np.arange(len(start)), counts)
    share = (np.arange(len(segment)) - (np.cumsum(counts) - counts)[segment]) / counts[segment]
    return start[segment] + step[segment] * share[:, None]


def _stamp(grid: Array, places: Array, radius: float, value: float) -> None:
    """Raise the values within a radius of each place."""
    inside = ((places >= 0) & (places < grid.shape)).all(axis=1)
    marked = np.zeros(grid.shape, dtype=bool)
    marked[tuple(places[inside].astype(int).T)] = True
    x, y = np.nonzero(marked)
    reach = int(np.ceil(radius))
    for dx, dy in np.ndindex(2 * reach + 1, 2 * reach + 1):
        if np.hypot(dx - reach, dy - reach) <= radius + 0.2:
            i = (x + dx - reach).clip(0, grid.shape[0] - 1)
            j = (y + dy - reach).clip(0, grid.shape[1] - 1)
            grid[i, j] = np.maximum(grid[i, j], value)
