"""This module maps what is already drawn in a panel, so that labels can keep off it.

The maps are grids with a cell for each square point. Lengths are in points.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PathCollection
from matplotlib.transforms import BboxBase

from ordplot.numerics.arrays import Array
from ordplot.plot.labels import boxes
from ordplot.plot.labels.label import Name

POINTS_PER_INCH = 72

# An artist says with its gid how it is to be treated.
ARROW = "ordplot-arrow"
GUIDE = "ordplot-guide"
LEADER = "ordplot-leader"

# The cost of covering a square point of each kind of mark.
_COST_OF_SHAFT = 1.1  # the highest, since a name across an arrow or an axis seems to name it
_COST_OF_POINT = 0.7
_COST_OF_LINE = 0.22  # the eye can continue an outline behind a name
_COST_OF_PALE_SHAFT = _COST_OF_LINE / 2
_COST_OF_GUIDE = 0.03  # it carries no data, so it only breaks ties

_EDGE_MARGIN = 1.2  # keeps text off the panel's border
_FIXED_TEXT_MARGIN = 0.5
_SAMPLE_SPACING = 1.4  # under the width of the smallest point, so that none is missed
_LEADER_SAMPLES = np.arange(3.5, 30, 1.0)  # distances along a leader, once clear of its own mark
_DIAMETERS = (2, 40)  # points are mapped as no smaller and no larger than this
_RIM = 0.2  # added to a radius, so that a small disc of cells looks round

# These bound the time that one artist can take.
_MOST_PATHS = 5000
_MOST_SEGMENTS = 20_000
_LONGEST_SEGMENT = 20  # panel lengths; a line may run far outside a panel that is zoomed in


@dataclass
class Scene:
    """A scene is a panel as its labels see it.

    Attributes
    ----------
    size : ndarray
        The panel's width and height.
    radii : ndarray
        For each cell, the radius of the largest point that covers it, or 0.
    line_costs : ndarray
        For each cell, the cost of covering the most important line in it, or 0.
    fixed_text : ndarray
        The rectangles of text and legends that cannot move.
    """

    size: Array
    radii: Array
    line_costs: Array
    fixed_text: Array

    def _cells(self, x: Array, y: Array) -> tuple[Array, Array]:
        """Give the indices of the cells nearest to some places."""
        width, height = self.line_costs.shape
        return x.astype(int).clip(0, width - 1), y.astype(int).clip(0, height - 1)

    def radius_at(self, places: Array) -> Array:
        """Give the radius of the point that is drawn at each place, or 0 if there is none."""
        return self.radii[self._cells(*places.T)]

    def admits(self, box: Array) -> Array:
        """Tell which rectangles lie inside the panel and off fixed text."""
        edges = boxes.bounds(box)
        clears_start = (edges[:, :2] >= _EDGE_MARGIN).all(axis=1)
        clears_end = (edges[:, 2:] <= self.size - _EDGE_MARGIN).all(axis=1)

        # Only fixed text in the neighbourhood needs the exact test.
        middle = box[:, boxes.CENTER].mean(axis=0)
        extent = np.ptp(edges.reshape(-1, 2), axis=0)
        apart = abs(self.fixed_text[:, boxes.CENTER] - middle)
        is_near = (apart < extent + self.fixed_text[:, boxes.HALF_SIZE]).all(axis=1)
        meets_text = boxes.meet(box[:, None], self.fixed_text[is_near]).any(axis=1)
        return np.asarray(clears_start & clears_end & ~meets_text)

    def covered(self, box: Array) -> tuple[Array, Array]:
        """Give the costs of the points and of the lines under some rectangles of one size."""
        cells = self._cells(*boxes.samples(box, _SAMPLE_SPACING))
        area = 4 * box[0, boxes.HALF_WIDTH] * box[0, boxes.HALF_HEIGHT]
        points = _COST_OF_POINT * area * (self.radii[cells] > 0).mean(axis=1)
        lines = area * self.line_costs[cells].mean(axis=1)
        return points, lines

    def crossed(self, start: Array, ends: Array) -> Array:
        """Give the cost of the lines under each of some leaders from one anchor."""
        steps = ends - start
        lengths = np.hypot(*steps.T)[:, None]
        directions = steps / lengths.clip(boxes.TINY)
        x = start[0] + directions[:, :1] * _LEADER_SAMPLES
        y = start[1] + directions[:, 1:] * _LEADER_SAMPLES
        is_on_leader = lengths > _LEADER_SAMPLES
        return np.sum(self.line_costs[self._cells(x, y)] * is_on_leader, axis=1)


def to_points(ax: Axes) -> Callable[[Array], Array]:
    """Make a function from display units to points from the panel's lower left corner."""
    return lambda xy: (xy - ax.bbox.p0) * POINTS_PER_INCH / ax.figure.dpi


def survey(ax: Any, renderer: Any, covers: Iterable[BboxBase] = ()) -> Scene:
    """Map every artist of a panel, except the labels and leaders that are to be placed."""
    size = to_points(ax)(ax.bbox.p1)
    shape = np.ceil(size).astype(int).clip(1)
    radii = np.zeros(shape, dtype=np.float32)
    line_costs = np.zeros(shape, dtype=np.float32)
    for artist in [*ax.collections, *ax.lines, *ax.patches]:
        if not artist.get_visible() or artist.get_gid() == LEADER:
            continue
        if isinstance(artist, PathCollection):
            _map_points(radii, artist, ax)
        else:
            _map_lines(line_costs, artist, ax, size.max())
    return Scene(size, radii, line_costs, _fixed_text(ax, renderer, covers))


def _map_points(grid: Array, artist: PathCollection, ax: Axes) -> None:
    """Write the radius of each of an artist's points into the cells that it covers."""
    places = to_points(ax)(artist.get_offset_transform().transform(artist.get_offsets()))
    diameters = np.round(np.sqrt(artist.get_sizes())).clip(*_DIAMETERS)
    radii = np.resize(diameters / 2, len(places))
    for radius in np.unique(radii):
        _stamp(grid, places[radii == radius], radius, value=radius)


def _map_lines(grid: Array, artist: Any, ax: Axes, panel_length: float) -> None:
    """Write the cost of each of an artist's lines into the cells that it crosses."""
    paths = artist.get_paths() if hasattr(artist, "get_paths") else [artist.get_path()]
    paths = paths[:_MOST_PATHS]
    costs = _line_costs(artist, len(paths))
    in_points = to_points(ax)
    transform = artist.get_transform()
    for cost in np.unique(costs):
        chosen = np.flatnonzero(costs == cost)
        lines = [in_points(transform.transform(paths[i].vertices)) for i in chosen]
        clearance = 1 if cost == _COST_OF_SHAFT else 0
        _stamp(grid, _trace(lines, panel_length), clearance, value=cost)


def _fixed_text(ax: Any, renderer: Any, covers: Iterable[BboxBase]) -> Array:
    """Find the rectangles of the panel's other text, of the figure's legends, and of `covers`."""
    artists = []
    for text in ax.texts:
        if text.get_visible() and text.get_text() and not isinstance(text, Name):
            artists.append(text)
    for artist in ax.figure.artists:
        if hasattr(artist, "get_bbox_to_anchor"):  # a legend, which may lie inside the panel
            artists.append(artist)
    extents = [artist.get_window_extent(renderer).get_points() for artist in artists]
    extents += [box.get_points() for box in covers]
    corners = to_points(ax)(np.reshape(extents, (-1, 2, 2)))
    half_sizes = np.ptp(corners, axis=1) / 2 + _FIXED_TEXT_MARGIN
    return boxes.boxes(corners.mean(axis=1), half_sizes, 0)


def _line_costs(artist: Any, count: int) -> Array:
    """Give the cost of covering each of an artist's first `count` lines."""
    if artist.get_gid() == GUIDE:
        return np.full(count, _COST_OF_GUIDE)
    if artist.get_gid() == ARROW or getattr(artist, "is_axis", False):
        is_pale = np.resize(getattr(artist, "pale", False), count)
        return np.where(is_pale, _COST_OF_PALE_SHAFT, _COST_OF_SHAFT)
    return np.full(count, _COST_OF_LINE)


def _trace(lines: list[Array], panel_length: float) -> Array:
    """List places about a point apart along some polylines."""
    starts = np.concatenate([line[:-1] for line in lines])[:_MOST_SEGMENTS]
    steps = np.concatenate([np.diff(line, axis=0) for line in lines])[:_MOST_SEGMENTS]
    lengths = np.nan_to_num(np.hypot(*steps.T)).clip(0, _LONGEST_SEGMENT * panel_length)
    counts = lengths.astype(int) + 1

    # Each place is known by its segment, and by the share of the way along that.
    segment = np.repeat(np.arange(len(starts)), counts)
    first_place = np.cumsum(counts) - counts
    share = (np.arange(len(segment)) - first_place[segment]) / counts[segment]
    return starts[segment] + steps[segment] * share[:, None]


def _stamp(grid: Array, places: Array, radius: float, value: float) -> None:
    """Raise the cells within a radius of each place to at least `value`."""
    # Going through a grid drops repeats, which are most of a large cloud.
    is_inside = ((places >= 0) & (places < grid.shape)).all(axis=1)
    is_marked = np.zeros(grid.shape, dtype=bool)
    is_marked[tuple(places[is_inside].astype(int).T)] = True
    x, y = np.nonzero(is_marked)

    reach = int(np.ceil(radius))
    for dx in range(-reach, reach + 1):
        for dy in range(-reach, reach + 1):
            if np.hypot(dx, dy) <= radius + _RIM:
                i = (x + dx).clip(0, grid.shape[0] - 1)
                j = (y + dy).clip(0, grid.shape[1] - 1)
                grid[i, j] = np.maximum(grid[i, j], value)
