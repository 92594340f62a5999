"""This module shows the bulk of a map, and marks on its frame the few points that lie beyond."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.transforms import Bbox

from ordplot.numerics.arrays import Array, divide
from ordplot.plot import internals
from ordplot.plot.drawing.corners import marks_of
from ordplot.plot.geoms.geom_cloud import geom_cloud
from ordplot.plot.geoms.geom_vector import geom_vector
from ordplot.plot.geoms.inks import xy
from ordplot.plot.grammar import coord
from ordplot.plot.labels.placer import Placer

_KEPT_REACH = 1.9  # times that of the bulk, within which outlines and arrows stay in view
_EXPANSION = 0.09  # of each range, at both ends, which leaves room for the marks on the frame
_ARROW_LENGTH = 0.055  # of the panel's width
_TIP_GAP = 0.005  # of the panel's width, between an arrow's tip and the frame


def may_crop(plot: Any) -> bool:
    """Tell whether the user has left a map's coordinates and limits to ordplot."""
    is_default = type(plot.coordinates) is coord.coord_biplot and not coord.has_free_facets(plot)
    return is_default and coord.has_free_ranges(plot) and coord.is_linear(plot)


@dataclass
class Bulk:
    """This narrows a built biplot to the points that its view does not leave beyond the frame."""

    plot: Any

    def crop(self) -> None:
        """Set the ranges, and say in the caption what lies outside them, and where."""
        plot, view = self.plot, self.plot.view
        is_point = ~view.arrows("cols")
        places = np.vstack([view.points, view.places("cols")[is_point]])
        names = np.append(view.names("rows"), np.asarray(view.names("cols"))[is_point])
        ways = coord.transforms(plot)
        in_panel = np.column_stack([way.forward(v) for way, v in zip(ways, places.T, strict=True)])

        bulk = in_panel[~view.beyond]
        middle = np.median(bulk, axis=0)
        marks = marks_of(plot)
        reach = _KEPT_REACH * np.hypot(*(bulk - middle).T).max()
        shown = np.vstack([bulk, marks[np.hypot(*(marks - middle).T) < reach]])
        low, high = shown.min(axis=0), shown.max(axis=0)
        margin = _EXPANSION * (high - low).max()
        ranges = np.column_stack([low - margin, high + margin])
        plot.coordinates.crop = lambda _: ranges
        internals.built(plot).layout.setup_panel_params(plot.coordinates)
        self._far = [(names[i], places[i], in_panel[i]) for i in np.flatnonzero(view.beyond)]

    def mark_beyond(self) -> None:
        """Point from the frame towards each drawn point outside it, and move its label there."""
        plot = self.plot
        built = internals.built(plot)
        listed: dict[str, None] = {}
        for number, (ax, panel) in enumerate(zip(plot.axs, built.layout.panel_params, strict=True)):
            frame = Bbox(np.array([panel.x.range, panel.y.range]).T)
            for layer in built.layers:
                if not isinstance(layer.geom, geom_cloud):
                    continue
                points = layer.data[layer.data["PANEL"] == number + 1]
                is_inside = ((frame.p0 <= xy(points)) & (xy(points) <= frame.p1)).all(axis=1)
                if not is_inside.all():
                    self._point_to(points[~is_inside], frame, panel, ax)
                    listed |= dict.fromkeys(self._described(xy(points[~is_inside])))
        if listed:
            plot.note(f"Beyond the frame, where its arrows point: {'; '.join(listed)}.")

    def _described(self, outside: Array) -> list[str]:
        """Name the far points that are at these places, with their coordinates."""
        return [
            f"{name} " + f"({x:.3g}, {y:.3g})".replace("-", "−")
            for name, (x, y), place in self._far
            if np.isclose(outside, place).all(axis=1).any()
        ]

    def _point_to(self, points: pd.DataFrame, frame: Bbox, panel: Any, ax: Any) -> None:
        """Draw a short arrow where the line from the origin to each point crosses the frame."""
        places = xy(points)
        start = np.clip(0, frame.p0, frame.p1)
        directions = (places - start) / np.hypot(*(places - start).T)[:, None]
        to_sides = divide(np.where(directions > 0, frame.p1, frame.p0) - start, directions, np.inf)
        tips = start + directions * (to_sides.min(axis=1)[:, None] - _TIP_GAP * frame.width)
        tails = tips - directions * _ARROW_LENGTH * frame.width

        arrows = geom_vector()
        arrows.params["zorder"] = len(self.plot.layers) + 1
        data = pd.DataFrame(np.hstack([tips, tails]), columns=["x", "y", "xend", "yend"])
        data = data.assign(color=points["color"].array, alpha=1, size=0.45, linetype="solid")
        arrows.params["raster"] = False
        arrows.draw_panel(data, panel, self.plot.coordinates, ax)
        for label in Placer.of(ax).labels:
            for index in np.flatnonzero(np.isclose(places, label.anchor).all(axis=1))[:1]:
                label.anchor = tuple(tails[index])
                label.beside = True
