"""The rows of a finished figure, styled when it is drawn."""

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

_BEHIND_ARROWS, _BEHIND_POINTS = "#7C8896", "#B4BCC5"  # anonymous rows give way to the columns
_LARGEST = 3.0  # how many times as wide as one row the most that coincide are drawn


class geom_rows(geom_blank):
    """Stands in a `ggbiplot` for its points. Supplementary ones are hollow."""

    def __init__(self, mapped: dict[str, str], fixed: dict[str, Any], named: bool) -> None:
        super().__init__()
        self.mapped, self.fixed, self.named = mapped, fixed, named

    def expand(self, plot: Any) -> list[Any]:
        """The layers for the plane and the size that are drawn."""
        view, n = plot.view, len(plot.view.points)
        added = view.core.rows.each("supplementary", bool)
        counts = coincident(view.points[~added]) if plot.on_plane else np.ones(n, dtype=int)
        ink, style = ROW_INK, point_style(n := len(counts))
        if not self.named and len(view.roles("cols")):
            own_points = ~view.arrows("cols") & view.core.cols.own
            ink = _BEHIND_POINTS if own_points.any() else _BEHIND_ARROWS
        text = plot.theme.getp(("text", "size"), BASE_SIZE) / BASE_SIZE
        style["size"] *= np.clip(min(plot.room) / 330, 0.78, 1) * np.sqrt(text)
        layers = [cloud(n, self.mapped, rows.where(~added) if added.any() else rows, **self.fixed)]
        with_defaults(layers[0], color=ink, size=style["size"])
        plot.rows_have_shapes = self.fixed.get("shape", "o") != "o"
        ink, shape = self.fixed.get("color", ink), self.fixed.get("shape", "o")
        if not {"color", "shape"} & plot.mapping.keys():
            plot.key += (Entry("rows", shape, ink),)
        if added.any():
            hollow = self.fixed | {"fill": "white", "stroke": 0.45, "show_legend": False}
            layers.append(cloud(min(n, 200), self.mapped, rows.where(added), **hollow))
            plot.key += (Entry("supplementary rows", shape, ROW_INK, hollow=True),)
        self._count(plot, layers[0], int(counts.max(initial=0)), ink)
        return layers

    def _count(self, plot: Any, layer: Any, most: int, ink: str) -> None:
        """Draw rows that coincide larger, and say how to read that."""
        if most < 2:
            return
        if "size" in self.mapped or "size" in plot.mapping:
            plot.note(f"Up to {most:,} rows coincide.")
            return
        layer.growth = min(0.5, np.log(_LARGEST) / np.log(most))
        if most <= 3:
            plot.note(f"Larger points: {'2' if most == 2 else '2 or 3'} rows coincide.")
            return
        size = self.fixed.get("size", layer.DEFAULT_AES["size"]) + layer.DEFAULT_AES["stroke"]
        plot.key = tuple(entry for entry in plot.key if entry.name != "rows")
        for count in dict.fromkeys([1, round(np.sqrt(most)), most]):
            name = "1 row" if count == 1 else f"{count:,} rows"
            plot.key += (Entry(name, "o", ink, size * count**layer.growth),)


class geom_row_names(geom_blank):
    """Stands in a `ggbiplot` for the names of its rows."""

    def __init__(self, column: str | None, asked: bool) -> None:
        super().__init__()
        self.column, self.asked = column, asked

    def expand(self, plot: Any) -> list[Any]:
        """The layer for the size that is drawn."""
        mapping = aes(label=self.column) if self.column else None
        return [row_names(plot, mapping, replace(rows, inherits=("label",)), self.asked)]


def row_names(plot: Any, mapping: Any, data: Any, asked: bool) -> Any:
    """Those that nobody asked for take what room is left."""
    text = geom_text_repel(mapping, data, show_legend=False)
    text.tally = Tally(Turn.ROWS if asked else Turn.UNASKED_ROWS, asked, "rows", finished=True)
    return with_defaults(text, size=6 if min(plot.room) < 300 else 7)
