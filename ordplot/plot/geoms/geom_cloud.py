"""`geom_cloud` draws points, and stays fast and fair to every group when they are many."""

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

DENSE = 5000  # more points than this are rasterised, to keep a PDF or an SVG small

# A crowd is drawn fast by stamping one marker for each run of points that look alike.
_STYLE = ["color", "fill", "alpha", "shape", "size", "stroke"]
_MOST_STYLES = 300  # with more, as on a continuous scale, the runs would be too short
_RUNS = 3000  # enough for the styles to look mixed
_MOST_RUNS = 3 * _RUNS  # beyond this, stamping run by run is no faster than point by point

_LEAST_STROKE = 0.4  # points, for a shape that is nothing but strokes
_LEAST_IN_KEY = {"size": 1.6, "alpha": 1, "stroke": 0.3}
_PALE_AREA = 0.6  # the share of its area that the point of an unnamed column keeps

# Points coincide if they share a cell of a grid over the cloud.
_FEW_POINTS = 500
_CELLS_AMONG_FEW = 1e4  # along each side, which is finer than any printer
_CELLS_AMONG_MANY = 1e9  # near misses are then bound to happen, so only true ties count
_GRID_SHIFT = 0.37  # cells; keeps round numbers off the edges, where rounding would part them


class geom_cloud(geom_point):
    """Draw points like `geom_point`, but draw a large layer fast and in mixed order.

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
        for name, least in _LEAST_IN_KEY.items():
            is_default = name not in lyr.mapping and data[name] == lyr.geom.DEFAULT_AES[name]
            if is_default:
                data[name] = max(data[name], least)
        return geom_point.draw_legend(data, da, lyr)

    def draw_panel(self, data: pd.DataFrame, panel_params: Any, coord: Any, ax: Any) -> None:
        data = self._sized_and_sorted(data)
        are_columns = "element" in data
        if len(data) > CROWDED and not are_columns:
            self._draw_crowd(data, panel_params, coord, ax)
            return
        if "order" in data:
            draw_in_turn(data, panel_params, coord, ax, self.params)
        else:
            super().draw_panel(data, panel_params, coord, ax)
        if are_columns and data["shape"].nunique() == 1:
            # Take the points first, since a new placer adds a collection of its own.
            restyle = _restyler(ax.collections[-1])
            Placer.of(ax).follow(data["element"], restyle)

    def _sized_and_sorted(self, data: pd.DataFrame) -> pd.DataFrame:
        """Apply `growth` and `emphasis`, and put the points that belong on top last."""
        if self.growth:
            # Each point grows by those before it, so that groups on one spot make rings.
            widths = (data["size"] + data["stroke"]) * _count_on_spot(data) ** self.growth
            data = data.assign(size=widths - data["stroke"])
            data = data.sort_values("size", ascending=False, kind="stable")
        if self.emphasis > 1:
            factors = np.where(data["order"] > 1, self.emphasis, 1)
            data = data.assign(size=data["size"] * factors)
        if "order" in data:
            data = data.sort_values("order", kind="stable")
        return data

    def _draw_crowd(self, data: pd.DataFrame, panel_params: Any, coord: Any, ax: Any) -> None:
        """Draw many points in mixed order, by runs of one style if that is faster."""
        heights = data["order"].to_numpy() if "order" in data else np.zeros(len(data))
        order = mixed_order(heights)
        params = self.params | {"raster": self.params["raster"] or len(data) > DENSE}

        style_codes = data.groupby(_STYLE, dropna=False, sort=False).ngroup().to_numpy()[order]
        in_runs = _in_runs(style_codes, heights[order])
        n_runs = np.count_nonzero(np.diff(style_codes[in_runs]))
        if style_codes.max() >= _MOST_STYLES or n_runs > _MOST_RUNS:
            draw_in_turn(data.iloc[order], panel_params, coord, ax, params)
            return

        _, first_of_each = np.unique(style_codes, return_index=True)
        styles = data.iloc[order[first_of_each]]
        places = xy(coord.transform(data[["x", "y"]], panel_params))[order]
        cloud = _Cloud(places[in_runs], style_codes[in_runs], styles, ax)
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
    """Reduce equal widths to one, since matplotlib prepares dashes for each that it gets."""
    return widths[:1] if np.ptp(widths) == 0 else widths


def _faces(data: pd.DataFrame) -> Array:
    """Give the points' fills as RGBA. A point without a fill is filled in its colour."""
    return rgba(data["fill"].where(data["fill"].notna(), data["color"]), data["alpha"])


def _in_runs(style: Array, heights: Array) -> Array:
    """Order mixed points so that each style comes in short runs, and higher points stay on top.

    It sorts by style within small windows. Each window starts from a random style, so that no
    style is always beneath the others.
    """
    n_styles = style.max() + 1
    window_size = max(len(style) * n_styles // _RUNS, 1)
    window = np.arange(len(style)) // window_size
    shifts = np.random.default_rng(0).integers(n_styles, size=window[-1] + 1)
    turn_in_window = (style + shifts[window]) % n_styles
    return np.lexsort((window * n_styles + turn_in_window, heights))


def _spots(places: Array) -> Array:
    """Number the places, with the same number for those that coincide."""
    if not len(places):
        return np.empty(0, dtype=int)
    n_cells = _CELLS_AMONG_FEW if len(places) <= _FEW_POINTS else _CELLS_AMONG_MANY
    from_corner = places - np.nanmin(places, axis=0)
    shares = divide(from_corner, np.nanmax(from_corner))
    column, row = np.nan_to_num(shares * n_cells + _GRID_SHIFT).astype(np.int64).T
    cell_numbers = column * (int(n_cells) + 2) + row
    return pd.factorize(cell_numbers)[0]


def coincident(places: Array) -> Array:
    """Count the places on each distinct spot."""
    return np.bincount(_spots(places))


def _count_on_spot(data: pd.DataFrame) -> Array:
    """Count, for each point, those on its spot that are of its own group or an earlier one."""
    turn = data["group"].to_numpy(dtype=int)
    if "order" in data:  # the highest comes first, so that it is the smallest and hides no ring
        turn = turn - data["order"].to_numpy() * (np.ptp(turn) + 1)
    spots = pd.Series(turn).groupby(_spots(xy(data)))
    return spots.rank(method="max").to_numpy()


def _restyler(points: Any) -> Callable[[Array], None]:
    """Make the function that fades or removes columns' points according to their fates."""
    places = np.array(points.get_offsets())
    sizes = np.resize(points.get_sizes(), len(places))
    faces = np.resize(points.get_facecolor(), (len(places), 4))
    edges = np.resize(points.get_edgecolor(), (len(places), 4))

    def restyle(fates: Array) -> None:
        shown = fates != Fate.GONE
        pale = (fates == Fate.PALE)[shown]
        points.set(offsets=places[shown], sizes=sizes[shown] * np.where(pale, _PALE_AREA, 1))
        points.set(facecolor=paled(faces[shown], pale), edgecolor=paled(edges[shown], pale))

    return restyle


class _Cloud(PathCollection):
    """This artist stamps one prepared marker for each short run of points of one style."""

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
        run_edges = np.flatnonzero(np.diff(self.style, prepend=-1, append=-1))
        context = renderer.new_gc()
        context.set_clip_rectangle(self.axes.bbox)  # type: ignore[union-attr]
        context.set_snap(False)
        for start, end in pairwise(run_edges):
            self._stamp(renderer, context, self.style[start], places[start:end])
        context.restore()

    def _stamp(self, renderer: Any, context: Any, style: int, places: Array) -> None:
        """Draw the marker of one style at some places."""
        marker = self.markers[style]
        if marker.is_filled():
            face = tuple(self.face[style])
            stroke = self.strokes[style]
        else:
            face = None
            stroke = max(self.strokes[style], _LEAST_STROKE)
        context.set_foreground(tuple(self.edge[style]), isRGBA=True)
        context.set_linewidth(stroke)
        pixels = renderer.points_to_pixels(self.widths[style])
        sizing = marker.get_transform() + Affine2D().scale(pixels)
        placing = self.get_offset_transform().frozen()
        renderer.draw_markers(context, marker.get_path(), sizing, Path(places), placing, face)
