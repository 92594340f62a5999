"""A variable's direction as a whole line."""

from typing import Any

import numpy as np
import pandas as pd
from plotnine import geom_path
from plotnine.geoms.geom import geom

from ordplot.numerics.arrays import Array
from ordplot.plot.geoms.inks import LAYER_PARAMS, draw_lines, line_aesthetics, scales_of, xy
from ordplot.plot.grammar.view import View
from ordplot.plot.labels.placer import Placer
from ordplot.plot.style.lettering import text_scale
from ordplot.plot.style.palette import COLUMN_INK


def span_inside(start: Array, step: Array, panel_params: Any) -> tuple[float, float] | None:
    """The range of t for which start + t·step is in the panel."""
    low, high = -np.inf, np.inf
    for origin, pace, limits in zip(
        start, step, (panel_params.x.range, panel_params.y.range), strict=True
    ):
        if pace != 0:
            first, last = sorted((limit - origin) / pace for limit in limits)
            low, high = max(low, first), min(high, last)
        elif not min(limits) <= origin <= max(limits):
            return None
    return (low, high) if -np.inf < low < high else None


class geom_line_through(geom):
    """A line across the panel in the direction (x, y), named at the end where values are high.

    In a `ggbiplot` it runs through the centroid of the rows, and elsewhere through the origin.

    Parameters
    ----------
    slope : bool, default False
        Add the line's slope, y / x, to its label.
    **kwargs
        Fixed values of the aesthetics below, and plotnine's layer arguments, such as ``position``,
        ``na_rm``, ``inherit_aes`` and ``show_legend``.

    Other Parameters
    ----------------
    x, y : aesthetics, required
    alpha : aesthetic, default 1
    color : aesthetic, default "#7B2339"
    linetype : aesthetic, default "solid"
    size : aesthetic, default 0.35
    label : aesthetic, default ""
    xend : aesthetic, default 0.0
    yend : aesthetic, default 0.0

    Examples
    --------
    >>> fit = op.embed_variables(op.nmds(op.datasets.load("dune")), op.datasets.load("dune_env"))
    >>> figure = (op.ggbiplot(fit) + op.geom_rows_point() + op.geom_cols_line(slope=True)).draw()
    """

    DEFAULT_AES = line_aesthetics(COLUMN_INK, 0.35) | {"label": "", "xend": 0.0, "yend": 0.0}
    REQUIRED_AES = {"x", "y"}
    DEFAULT_PARAMS = LAYER_PARAMS | {"slope": False}
    draw_legend = staticmethod(geom_path.draw_legend)
    shows_lengths, is_straight = False, True

    def with_view(
        self, view: View, side: str, frame: pd.DataFrame
    ) -> tuple[pd.DataFrame, dict[str, str]]:
        """Move the arrows' tails to the centroid."""
        active = view.points[~view.core.rows.each("supplementary", bool)]
        x0, y0 = active.mean(axis=0) if side == "cols" and len(active) else (0, 0)
        x, y = view.places(side).T
        moved = frame.assign(_x=x + x0, _y=y + y0, _x0=x0, _y0=y0)
        return moved, {"x": "_x", "y": "_y", "xend": "_x0", "yend": "_y0", "label": "name"}

    def draw_panel(self, data: pd.DataFrame, panel_params: Any, coord: Any, ax: Any) -> None:
        steps = [
            s.inverse(data[n]) - s.inverse(data[f"{n}end"]) for n, s in scales_of(panel_params)
        ]
        slopes = [f"{dy / dx:.2f}" if dx else "∞" for dx, dy in zip(*steps, strict=True)]
        data = coord.transform(data, panel_params)
        for i, (tail, tip) in enumerate(zip(xy(data, "xend", "yend"), xy(data), strict=True)):
            if span := span_inside(tail, step := tip - tail, panel_params):
                line, row = tail + np.outer(span, step), data.iloc[i]
                draw_lines(ax, [line], data.iloc[[i]], self.params).is_axis = True
                text = str(row["label"]) + (f" (slope {slopes[i]})" if self.params["slope"] else "")
                style = {"color": row["color"], "size": 7.5 * text_scale()}
                Placer.of(ax).add(line[1], text, style, rank=-1, tail=line[0])
