"""Arrows from the origin."""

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
from ordplot.plot.labels.scene import ARROW, GUIDE
from ordplot.plot.style.palette import COLUMN_INK


class geom_vector(geom):
    """An arrow from the origin, or from (xend, yend), to each (x, y).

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
        shape = self.params["arrow"] or arrow(17, self.params["head"] / 72, type="closed")
        ends = {"last": [1], "first": [-1], "both": [1, -1]}[shape.ends] if shape.length else []
        heads = [_Heads(shape, way) for way in ends]
        for each in heads:
            each.set(zorder=self.params["zorder"], gid=GUIDE, joinstyle="miter")
            ax.add_collection(each, autolim=False)
        ink, widths = rgba(data["color"], data["alpha"]), np.array(lines.get_linewidth())
        styles = list(data["linetype"])

        def restyle(fates: Array) -> None:
            shown = fates != Fate.GONE
            lines.pale = (fates == Fate.PALE)[shown]
            colors = paled(ink[shown], lines.pale)
            thin = np.resize(widths, len(fates))[shown] * np.where(lines.pale, 0.6, 1)
            lines.set(segments=shafts[shown], color=colors, linestyle="-", linewidth=thin)
            lines.set_linestyle([s for s, keep in zip(styles, shown, strict=True) if keep] or "-")
            for each in heads:
                each.show(shafts[shown], colors, thin, np.where(lines.pale, 0.65, 1))

        restyle(np.full(len(data), Fate.NAMED))
        if "element" in data:
            Placer.of(ax).follow(data["element"], restyle)


class _Heads(PolyCollection):
    """Heads that keep their size in points and their direction on any scale."""

    def __init__(self, shape: arrow, way: int) -> None:
        super().__init__([])
        self.shape, self.way, self.closed = shape, way, shape.type == "closed"

    def show(self, shafts: Array, ink: Array, widths: Array, sizes: Array) -> None:
        """Put a head, of a share `sizes` of the full length, on each of some shafts."""
        self.shafts, self.lengths = shafts[:, :: self.way], self.shape.length * sizes[:, None]
        self.set(facecolor=ink if self.closed else "none", edgecolor=ink)
        self.set_linewidth(list(widths * (0.6 if self.closed else 1)) or 0)

    def draw(self, renderer: Any) -> None:
        ax: Any = self.axes
        tail, tip = (ax.transData.transform(self.shafts[:, end]) for end in (0, 1))
        span, angle = np.hypot(*(tip - tail).T)[:, None], np.radians(self.shape.angle)
        back = divide(tail - tip, span) * np.minimum(self.lengths * ax.figure.dpi, span / 2)
        back, side = np.cos(angle) * back, np.sin(angle) * back[:, ::-1] * (1, -1)
        corners = np.stack([tip + back + side, tip, tip + back - side], axis=1).reshape(-1, 2)
        self.set_verts(ax.transData.inverted().transform(corners).reshape(-1, 3, 2), self.closed)
        super().draw(renderer)
