"""This module makes the layers of a finished figure's rows, for the size that is drawn."""

from dataclasses import replace
from typing import Any

import numpy as np
from plotnine import aes, geom_blank

from ordplot.plot.figures.marks import cloud, point_style
from ordplot.plot.geoms.geom_cloud import coincident
from ordplot.plot.geoms.geom_key import Entry
from ordplot.plot.geoms.geom_text_repel import geom_text_repel
from ordplot.plot.geoms.inks import with_defaults
from ordplot.plot.grammar.sides import rows
from ordplot.plot.labels.label import Tally, Turn
from ordplot.plot.style.lettering import BASE_SIZE
from ordplot.plot.style.palette import ROW_INK

# Rows without names are grey, so that the columns stand out: more so if those are points too.
_BEHIND_ARROWS = "#7C8896"
_BEHIND_POINTS = "#B4BCC5"
_FULL_SIZE_FROM = 330  # points on the figure's shorter side; a smaller one has smaller points
_MOST_SHRINKING = 0.78
_LARGE_ENOUGH_FOR_HOLLOW = 200  # hollow points are never smaller than those of so many rows

_LARGEST = 3.0  # how many times as wide as one row the most that coincide are drawn


class geom_rows(geom_blank):
    """This layer is a placeholder, which gives way to the rows' points at drawing time."""

    def __init__(self, mapped: dict[str, str], fixed: dict[str, Any], named: bool) -> None:
        super().__init__()
        self.mapped, self.fixed, self.named = mapped, fixed, named

    def expand(self, plot: Any) -> list[Any]:
        """Make the layers for the plane and the size that are drawn."""
        view = plot.view
        is_supplementary = view.core.rows.each("supplementary", bool)
        if plot.on_plane:
            rows_per_spot = coincident(view.points[~is_supplementary])
        else:
            rows_per_spot = np.ones(len(view.points), dtype=int)
        n_spots = len(rows_per_spot)

        text_factor = plot.theme.getp(("text", "size"), BASE_SIZE) / BASE_SIZE
        page_factor = np.clip(min(plot.room) / _FULL_SIZE_FROM, _MOST_SHRINKING, 1)
        size = point_style(n_spots)["size"] * (page_factor * np.sqrt(text_factor))
        fitted = rows.where(~is_supplementary) if is_supplementary.any() else rows
        points = cloud(n_spots, self.mapped, fitted, **self.fixed)
        default_ink = self._default_ink(view)
        layers = [with_defaults(points, color=default_ink, size=size)]

        ink = self.fixed.get("color", default_ink)
        shape = self.fixed.get("shape", "o")
        plot.rows_have_shapes = shape != "o"
        if not {"color", "shape"} & plot.mapping.keys():
            plot.key += (Entry(view.core.noun("rows").many, shape, ink, is_plain_row=True),)
        if is_supplementary.any():
            hollow = self.fixed | {"fill": "white", "stroke": 0.45, "show_legend": False}
            n_for_style = min(n_spots, _LARGE_ENOUGH_FOR_HOLLOW)
            layers.append(cloud(n_for_style, self.mapped, rows.where(is_supplementary), **hollow))
            name = view.core.added_noun("rows").many
            plot.key += (Entry(name, shape, ROW_INK, hollow=True),)
        self._count(plot, points, int(rows_per_spot.max(initial=0)), ink)
        return layers

    def _default_ink(self, view: Any) -> str:
        """Choose the colour of rows for which the user chose none."""
        if self.named or not len(view.roles("cols")):
            return ROW_INK
        is_point = ~view.arrows("cols") & view.core.cols.own
        return _BEHIND_POINTS if is_point.any() else _BEHIND_ARROWS

    def _count(self, plot: Any, layer: Any, most: int, ink: str) -> None:
        """Draw rows that coincide larger, and say how to read that."""
        if most < 2:
            return
        noun = plot.view.core.noun("rows")
        if "size" in self.mapped or "size" in plot.mapping:
            plot.note(f"Up to {noun.counted(most)} coincide.")
            return
        layer.growth = min(0.5, np.log(_LARGEST) / np.log(most))
        if most <= 3:
            plot.note(f"Larger points: {'2' if most == 2 else '2 or 3'} {noun.many} coincide.")
            return
        size = self.fixed.get("size", layer.DEFAULT_AES["size"]) + layer.DEFAULT_AES["stroke"]
        plot.key = tuple(entry for entry in plot.key if not entry.is_plain_row)
        for count in dict.fromkeys([1, round(np.sqrt(most)), most]):
            plot.key += (Entry(noun.counted(count), "o", ink, size * count**layer.growth),)


class geom_row_names(geom_blank):
    """This layer is a placeholder, which gives way to the rows' names at drawing time."""

    def __init__(self, column: str | None, asked: bool) -> None:
        super().__init__()
        self.column, self.asked = column, asked

    def expand(self, plot: Any) -> list[Any]:
        """Make the layer for the size that is drawn."""
        mapping = aes(label=self.column) if self.column else None
        return [row_names(plot, mapping, replace(rows, inherits=("label",)), self.asked)]


def row_names(plot: Any, mapping: Any, data: Any, asked: bool) -> Any:
    """Make the layer of the rows' names. If nobody asked for them, they take what room is left."""
    text = geom_text_repel(mapping, data, show_legend=False)
    noun = plot.view.core.noun("rows").many
    text.tally = Tally(Turn.ROWS if asked else Turn.UNASKED_ROWS, asked, noun, finished=True)
    return with_defaults(text, size=6 if min(plot.room) < 300 else 7)
