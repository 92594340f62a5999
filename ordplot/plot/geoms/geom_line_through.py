"""`geom_line_through` draws a variable's direction as a line across the whole panel."""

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
    """Find the range of t for which start + t·step is in the panel, or None if there is none."""
    low, high = -np.inf, np.inf
    ranges = (panel_params.x.range, panel_params.y.range)
    for origin, pace, limits in zip(start, step, ranges, strict=True):
        if pace != 0:
            enters, leaves = sorted((limit - origin) / pace for limit in limits)
            low = max(low, enters)
            high = min(high, leaves)
        elif not min(limits) <= origin <= max(limits):
            return None  # it runs beside the panel
    if -np.inf < low < high:
        return low, high
    return None


def _slopes(data: pd.DataFrame, panel_params: Any) -> list[str]:
    """Write each line's slope in the units of the data, whatever the scales do to them."""
    steps = []
    for name, scale in scales_of(panel_params):
        steps.append(scale.inverse(data[name]) - scale.inverse(data[f"{name}end"]))
    return [f"{dy / dx:.2f}" if dx else "∞" for dx, dy in zip(*steps, strict=True)]


class geom_line_through(geom):
    """Draw a line across the panel in the direction (x, y), named where values are high.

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
        slopes = _slopes(data, panel_params)
        data = coord.transform(data, panel_params)
        tails = xy(data, "xend", "yend")
        steps = xy(data) - tails
        for i, (tail, step) in enumerate(zip(tails, steps, strict=True)):
            span = span_inside(tail, step, panel_params)
            if span is None:
                continue
            line = tail + np.outer(span, step)
            artist = draw_lines(ax, [line], data.iloc[[i]], self.params)
            artist.is_axis = True  # so that labels keep off it, as they do off an arrow

            row = data.iloc[i]
            text = str(row["label"])
            if self.params["slope"]:
                text += f" (slope {slopes[i]})"
            style = {"color": row["color"], "size": 7.5 * text_scale()}
            Placer.of(ax).add(line[1], text, style, rank=-1, tail=line[0])
