"""Points, however many."""

from collections.abc import Callable
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.artist import allow_rasterization
from matplotlib.collections import PathCollection
from matplotlib.markers import MarkerStyle
from matplotlib.path import Path
from matplotlib.transforms import Affine2D, IdentityTransform
from plotnine import geom_point

from ordplot.numerics.arrays import Array, divide
from ordplot.plot.geoms.inks import paled, rgba, xy
from ordplot.plot.grammar.rarity import CROWDED, mixed_order
from ordplot.plot.internals import SIZE_FACTOR
from ordplot.plot.labels.label import Fate
from ordplot.plot.labels.placer import Placer
from ordplot.plot.style.palette import ROW_INK

DENSE = 5000
_STYLE = ["color", "fill", "alpha", "shape", "size", "stroke"]
_MOST_STYLES = 300
_RUNS = 3000
_MOST_RUNS = 3 * _RUNS  # beyond this, stamping run by run is no faster than point by point
_LEAST_STROKE = 0.4  # points, for a shape that is nothing but strokes


class geom_cloud(geom_point):
    """`geom_point`, except that a large layer is drawn fast and in mixed order.

    Drawing in the order of the table, or shape by shape, would bury the first groups under the
    last. With ``aes(order=)`` the highest are on top, and only ties are mixed.
    """

    DEFAULT_AES = geom_point.DEFAULT_AES | {"color": ROW_INK, "size": 1.3, "stroke": 0.3}
    growth = 0.0  # k rows on one spot are drawn k ** growth times as wide
    lifts_rare = False  # whether rare colours go on top, where no order is mapped
    emphasis = 1.0  # points above the lowest order are drawn this many times as wide

    @staticmethod
    def draw_legend(data: Any, da: Any, lyr: Any) -> Any:
        """A key stays legible however faint the points are by default."""
        data = data.copy()
        for name, least in (("size", 1.6), ("alpha", 1), ("stroke", 0.3)):
            if name not in lyr.mapping and data[name] == lyr.geom.DEFAULT_AES[name]:
                data[name] = max(data[name], least)
        return geom_point.draw_legend(data, da, lyr)

    def draw_panel(self, data: pd.DataFrame, panel_params: Any, coord: Any, ax: Any) -> None:
        is_ordered = "order" in data
        if self.growth:  # each grows by those before it, so that groups on one spot make rings
            grown = (data["size"] + data["stroke"]) * _counted(data) ** self.growth
            data = data.assign(size=grown - data["stroke"])
            data = data.sort_values("size", ascending=False, kind="stable")
        if self.emphasis > 1:
            data = data.assign(size=data["size"] * np.where(data["order"] > 1, self.emphasis, 1))
        if is_ordered:
            data = data.sort_values("order", kind="stable")
        if len(data) > CROWDED and "element" not in data:
            self._draw_crowd(data, panel_params, coord, ax)
            return
        if is_ordered:
            draw_in_turn(data, panel_params, coord, ax, self.params)
        else:
            super().draw_panel(data, panel_params, coord, ax)
        if "element" in data and data["shape"].nunique() == 1:
            restyle = _restyler(ax.collections[-1])  # before a new placer adds its own lines
            Placer.of(ax).follow(data["element"], restyle)

    def _draw_crowd(self, data: pd.DataFrame, panel_params: Any, coord: Any, ax: Any) -> None:
        heights = data["order"].to_numpy() if "order" in data else np.zeros(len(data))
        order = mixed_order(heights)
        params = self.params | {"raster": self.params["raster"] or len(data) > DENSE}
        style = data.groupby(_STYLE, dropna=False, sort=False).ngroup().to_numpy()[order]
        in_runs = _in_runs(style, heights[order])
        runs = np.count_nonzero(np.diff(style[in_runs]))
        if style.max() >= _MOST_STYLES or runs > _MOST_RUNS:
            draw_in_turn(data.iloc[order], panel_params, coord, ax, params)
            return
        styles = data.iloc[order[np.unique(style, return_index=True)[1]]]
        places = xy(coord.transform(data[["x", "y"]], panel_params))[order]
        cloud = _Cloud(places[in_runs], style[in_runs], styles, ax)
        cloud.set(zorder=params["zorder"], rasterized=params["raster"])
        ax.add_collection(cloud, autolim=False)


def draw_in_turn(
    data: pd.DataFrame, panel_params: Any, coord: Any, ax: Any, params: dict[str, Any]
) -> None:
    """Draw points as `geom_point` does, but each over the one before whatever their shapes."""
    data = coord.transform(data, panel_params)
    codes, shapes = pd.factorize(data["shape"])
    markers = [MarkerStyle(shape) for shape in shapes]
    outlines = [marker.get_path().transformed(marker.get_transform()) for marker in markers]
    is_filled = np.array([marker.is_filled() for marker in markers])[codes]
    strokes = data["stroke"].to_numpy(dtype=float) * SIZE_FACTOR
    points = PathCollection(
        outlines if len(outlines) == 1 else [outlines[code] for code in codes],
        sizes=np.pi * (data["size"] + data["stroke"]).to_numpy(dtype=float) ** 2,
        offsets=xy(data),
        offset_transform=ax.transData,
        transform=IdentityTransform(),
        facecolors=_faces(data),
        edgecolors=rgba(data["color"], data["alpha"]),
        linewidths=_one_or_each(np.where(is_filled, strokes, np.maximum(strokes, _LEAST_STROKE))),
        zorder=params["zorder"],
        rasterized=params["raster"],
    )
    ax.add_collection(points, autolim=False)


def _one_or_each(widths: Array) -> Array:
    """Widths that are all alike as one, since matplotlib prepares dashes for each that it gets."""
    return widths[:1] if np.ptp(widths) == 0 else widths


def _faces(data: pd.DataFrame) -> Array:
    """A point without a fill is filled in its colour."""
    return rgba(data["fill"].where(data["fill"].notna(), data["color"]), data["alpha"])


def _in_runs(style: Array, heights: Array) -> Array:
    """An order of mixed points that gathers each style into short runs, and keeps their heights.

    It sorts by style within small windows, starting from a random style in each.
    """
    count = style.max() + 1
    window = np.arange(len(style)) // max(len(style) * count // _RUNS, 1)
    first = np.random.default_rng(0).integers(count, size=window[-1] + 1)
    return np.lexsort((window * count + (style + first[window]) % count, heights))


def _spots(places: Array) -> Array:
    """A number for each place, the same for those that no printer could tell apart."""
    if not len(places):
        return np.empty(0, dtype=int)
    cells = 1e4 if len(places) <= 500 else 1e9  # among many, only true ties are worth a word
    low = np.nanmin(places, axis=0)
    grid = np.nan_to_num(divide(places - low, np.nanmax(places - low)) * cells + 0.37).astype(
        np.int64
    )
    return pd.factorize(grid[:, 0] * (int(cells) + 2) + grid[:, 1])[0]


def coincident(places: Array) -> Array:
    """How many places each distinct spot has."""
    return np.bincount(_spots(places))


def _counted(data: pd.DataFrame) -> Array:
    """For each point, how many on its spot are of its own group or of an earlier one."""
    turn = data["group"].to_numpy(dtype=int)
    if "order" in data:  # the highest comes first, so that it is the smallest and hides no ring
        turn = turn - data["order"].to_numpy() * (np.ptp(turn) + 1)
    spots = pd.Series(turn).groupby(_spots(xy(data)))
    return spots.rank(method="max").to_numpy()


def _restyler(points: Any) -> Callable[[Array], None]:
    places = np.array(points.get_offsets())
    sizes, n = np.resize(points.get_sizes(), len(places)), len(places)
    face, edge = (np.resize(c, (n, 4)) for c in (points.get_facecolor(), points.get_edgecolor()))

    def restyle(fates: Array) -> None:
        shown = fates != Fate.GONE
        pale = (fates == Fate.PALE)[shown]
        points.set(offsets=places[shown], sizes=sizes[shown] * np.where(pale, 0.6, 1))
        points.set(facecolor=paled(face[shown], pale), edgecolor=paled(edge[shown], pale))

    return restyle


class _Cloud(PathCollection):
    """Stamps one prepared marker for each short run of points of one style."""

    def __init__(self, places: Array, style: Array, styles: pd.DataFrame, ax: Any) -> None:
        self.style = style
        self.edge = rgba(styles["color"], styles["alpha"])
        self.face = _faces(styles)
        self.markers = [MarkerStyle(shape) for shape in styles["shape"]]
        self.widths = (styles["size"] + styles["stroke"]).to_numpy() * SIZE_FACTOR
        self.strokes = styles["stroke"].to_numpy() * SIZE_FACTOR
        super().__init__(
            [Path.unit_circle()],
            sizes=self.widths[self.style] ** 2,
            offsets=places,
            offset_transform=ax.transData,
            transform=IdentityTransform(),
        )
        self.set(facecolor=self.face[self.style])

    def recolor(self, change: Any) -> None:
        """Pass the colours through a function of RGBA arrays."""
        self.edge, self.face = change(self.edge), change(self.face)

    @allow_rasterization
    def draw(self, renderer: Any) -> None:
        if not self.get_visible():
            return
        places = np.asarray(self.get_offsets())
        starts = np.flatnonzero(np.diff(self.style, prepend=-1, append=-1))
        gc = renderer.new_gc()
        gc.set_clip_rectangle(self.axes.bbox)  # type: ignore[union-attr]
        gc.set_snap(False)
        for start, end in pairwise(starts):
            s = self.style[start]
            marker = self.markers[s]
            gc.set_foreground(tuple(self.edge[s]), isRGBA=True)
            gc.set_linewidth(
                self.strokes[s] if marker.is_filled() else max(self.strokes[s], _LEAST_STROKE)
            )
            size = marker.get_transform() + Affine2D().scale(
                renderer.points_to_pixels(self.widths[s])
            )
            face = tuple(self.face[s]) if marker.is_filled() else None
            path = Path(places[start:end])
            renderer.draw_markers(
                gc, marker.get_path(), size, path, self.get_offset_transform().frozen(), face
            )
        gc.restore()
