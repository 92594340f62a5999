"""`geom_vector` draws arrows."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.collections import PolyCollection
from plotnine import arrow, geom_path
from plotnine.geoms.geom import geom

from ordplot.numerics.arrays import Array, divide
from ordplot.plot.geoms.inks import LAYER_PARAMS, draw_lines, line_aesthetics, paled, rgba, xy
from ordplot.plot.labels.label import Fate
from ordplot.plot.labels.placer import Placer
from ordplot.plot.labels.scene import ARROW, GUIDE, POINTS_PER_INCH
from ordplot.plot.style.palette import COLUMN_INK

_HEAD_ANGLE = 17  # degrees between the shaft and each side of a head
# For each of plotnine's `ends`, the heads to draw: 1 points to the tip, and -1 to the tail.
_HEADS = {"last": [1], "first": [-1], "both": [1, -1]}
# The arrow of a column that has no name recedes, by these factors.
_PALE_WIDTH = 0.6
_PALE_HEAD = 0.65
_FILLED_HEAD_EDGE = 0.6  # of the shaft's width; a full edge would blunt the tip


class geom_vector(geom):
    """Draw an arrow from the origin, or from (xend, yend), to each (x, y).

    Parameters
    ----------
    head : float, default 4.5
        The length of the arrowhead in points; 0 for none.
    arrow : plotnine.arrow, default None
        The head as plotnine describes it, in place of `head`.
    **kwargs
        Fixed values of the aesthetics below, and plotnine's layer arguments, such as ``position``,
        ``na_rm``, ``inherit_aes`` and ``show_legend``.

    Other Parameters
    ----------------
    x, y : aesthetics, required
    alpha : aesthetic, default 1
    color : aesthetic, default "#7B2339"
    linetype : aesthetic, default "solid"
    size : aesthetic, default 0.45
    xend : aesthetic, default 0.0
    yend : aesthetic, default 0.0

    Examples
    --------
    >>> from plotnine import aes, ggplot
    >>> fit = op.eigen(op.datasets.load("qs_kendall"))
    >>> figure = (ggplot(fit.rows, aes("EV1", "EV2")) + op.geom_vector()).draw()
    """

    DEFAULT_AES = line_aesthetics(COLUMN_INK, 0.45) | {"xend": 0.0, "yend": 0.0}
    REQUIRED_AES = {"x", "y"}
    DEFAULT_PARAMS = LAYER_PARAMS | {"head": 4.5, "arrow": None}
    draw_legend = staticmethod(geom_path.draw_legend)
    needs_plane = True

    def setup_data(self, data: pd.DataFrame) -> pd.DataFrame:
        return data.assign(**{end: 0.0 for end in ("xend", "yend") if end not in data})

    def draw_panel(self, data: pd.DataFrame, panel_params: Any, coord: Any, ax: Any) -> None:
        data = coord.transform(data, panel_params)
        shafts = np.stack([xy(data, "xend", "yend"), xy(data)], axis=1)
        lines = draw_lines(ax, shafts, data, self.params, gid=ARROW, capstyle="butt")
        all_heads = self._add_heads(ax)
        inks = rgba(data["color"], data["alpha"])
        full_widths = np.resize(np.array(lines.get_linewidth()), len(data))
        linetypes = list(data["linetype"])

        def restyle(fates: Array) -> None:
            shown = fates != Fate.GONE
            pale = (fates == Fate.PALE)[shown]
            colors = paled(inks[shown], pale)
            widths = full_widths[shown] * np.where(pale, _PALE_WIDTH, 1)
            lines.pale = pale  # labels mind less if they cover these
            # matplotlib pairs widths with dashes, so the old dashes must go first.
            lines.set(segments=shafts[shown], color=colors, linestyle="-", linewidth=widths)
            lines.set_linestyle([linetypes[i] for i in np.flatnonzero(shown)] or "-")
            for heads in all_heads:
                heads.show(shafts[shown], colors, widths, np.where(pale, _PALE_HEAD, 1))

        restyle(np.full(len(data), Fate.NAMED))
        if "element" in data:
            Placer.of(ax).follow(data["element"], restyle)

    def _add_heads(self, ax: Any) -> list["_Heads"]:
        """Add an empty artist for each end at which the arrows have heads."""
        inches = self.params["head"] / POINTS_PER_INCH
        shape = self.params["arrow"] or arrow(_HEAD_ANGLE, inches, type="closed")
        if not shape.length:
            return []
        all_heads = [_Heads(shape, way) for way in _HEADS[shape.ends]]
        for heads in all_heads:
            heads.set(zorder=self.params["zorder"], gid=GUIDE, joinstyle="miter")
            ax.add_collection(heads, autolim=False)
        return all_heads


class _Heads(PolyCollection):
    """This artist draws arrowheads that keep their size and their direction on any scale."""

    def __init__(self, shape: arrow, way: int) -> None:
        super().__init__([])
        self.shape = shape
        self.way = way
        self.closed = shape.type == "closed"

    def show(self, shafts: Array, ink: Array, widths: Array, sizes: Array) -> None:
        """Put a head, of a share `sizes` of the full length, on each of some shafts."""
        self.shafts = shafts[:, :: self.way]
        self.lengths = self.shape.length * sizes[:, None]
        if self.closed:
            widths = widths * _FILLED_HEAD_EDGE
        self.set(facecolor=ink if self.closed else "none", edgecolor=ink)
        self.set_linewidth(list(widths) or 0)

    def draw(self, renderer: Any) -> None:
        # The heads are built in pixels, where angles are true.
        ax: Any = self.axes
        tail = ax.transData.transform(self.shafts[:, 0])
        tip = ax.transData.transform(self.shafts[:, 1])
        shaft_lengths = np.hypot(*(tip - tail).T)[:, None]
        head_lengths = np.minimum(self.lengths * ax.figure.dpi, shaft_lengths / 2)
        along = divide(tail - tip, shaft_lengths) * head_lengths

        angle = np.radians(self.shape.angle)
        back = np.cos(angle) * along
        aside = np.sin(angle) * along[:, ::-1] * (1, -1)
        corners = np.stack([tip + back + aside, tip, tip + back - aside], axis=1)
        in_data = ax.transData.inverted().transform(corners.reshape(-1, 2))
        self.set_verts(in_data.reshape(-1, 3, 2), self.closed)
        super().draw(renderer)
