"""`geom_shepard` draws pairs of objects, and the transform that was fitted to them."""

from typing import Any, cast

import numpy as np
import pandas as pd
from matplotlib.colors import LinearSegmentedColormap, LogNorm
from plotnine import aes, geom_point

from ordplot.inputs.hints import Setting, TableLike
from ordplot.plot.geoms.geom_cloud import geom_cloud
from ordplot.plot.geoms.inks import scales_of, xy
from ordplot.plot.style.palette import COLORS, COLUMN_INK

BINNED_FROM = 50_000  # pairs; so many points would merge into a blot
_BINS = 160  # along each side
_LIGHT_SHADES = ("#E8F0F6", "#A9CBE3")  # of the emptier bins
_MOST_VERTICES = 4000  # of the line, which is finer than print


class geom_shepard(geom_cloud):
    """Draw a Shepard diagram of the frame that `shepard` returns.

    It draws each pair at (``dissimilarity``, ``distance``), and a line through ``disparity``.
    From 50,000 pairs on they are counted in bins, darker on a log scale where there are more.

    Parameters
    ----------
    mapping, data
        ``x``, ``y`` and ``yend`` default to those three columns of `data`.
    step : bool, default False
        Draw the line as steps, as suits an ordinal fit.
    line_color : str, default "#7B2339"
    **kwargs
        Fixed values of the aesthetics below, and plotnine's layer arguments, such as ``position``,
        ``na_rm``, ``inherit_aes`` and ``show_legend``.

    Other Parameters
    ----------------
    x, y, yend : aesthetics, required
    alpha : aesthetic, default 0.6
    color : aesthetic, default "#0072B2"
    fill : aesthetic, default None
        Where it is None, the layer follows ``color`` or is left unfilled.
    shape : aesthetic, default "o"
    size : aesthetic, default 1
    stroke : aesthetic, default 0

    Examples
    --------
    >>> from plotnine import ggplot
    >>> pairs = op.shepard(op.nmds(op.datasets.load("dune")))
    >>> figure = (ggplot(pairs) + op.geom_shepard(step=True)).draw()
    """

    DEFAULT_AES = geom_cloud.DEFAULT_AES | {
        "color": COLORS[0],
        "alpha": 0.6,
        "size": 1,
        "stroke": 0,
    }
    REQUIRED_AES = {"x", "y", "yend"}
    DEFAULT_PARAMS = geom_point.DEFAULT_PARAMS | {"step": False, "line_color": COLUMN_INK}

    def __init__(
        self, mapping: aes | None = None, data: TableLike | None = None, **kwargs: Setting
    ) -> None:
        if isinstance(mapping, pd.DataFrame):
            mapping, data = cast(aes | None, data), mapping
        columns = {"x": "dissimilarity", "y": "distance", "yend": "disparity"}
        super().__init__(aes(**columns | dict(mapping or {})), data, **kwargs)

    def draw_panel(self, data: pd.DataFrame, panel_params: Any, coord: Any, ax: Any) -> None:
        if len(data) < BINNED_FROM:
            super().draw_panel(data.copy(), panel_params, coord, ax)
        else:
            self._draw_bins(data, panel_params, coord, ax)
        self._draw_transform(data, panel_params, coord, ax)

    def _draw_bins(self, data: pd.DataFrame, panel_params: Any, coord: Any, ax: Any) -> None:
        """Draw the counts of pairs as an image, in which empty bins are clear."""
        spans = [panel_params.x.range, panel_params.y.range]
        x, y = xy(coord.transform(data[["x", "y"]].copy(), panel_params)).T
        counts, _, _ = np.histogram2d(x, y, _BINS, spans)
        shades = LinearSegmentedColormap.from_list("", [*_LIGHT_SHADES, data["color"].iloc[0]])
        ax.imshow(
            np.ma.masked_equal(counts.T, 0),
            shades,
            LogNorm(),
            aspect="auto",
            origin="lower",
            extent=(*spans[0], *spans[1]),
            zorder=self.params["zorder"],
        )

    def _draw_transform(self, data: pd.DataFrame, panel_params: Any, coord: Any, ax: Any) -> None:
        """Draw the line through the disparities."""
        # The line is monotone, so x and y can be sorted apart.
        line = np.sort(xy(data, "x", "yend"), axis=0)
        rising = np.array([1.0, 2.0])
        steps = [np.diff(scale.transform(rising)) for _, scale in scales_of(panel_params)]
        one_scale_is_reversed = np.prod(steps) < 0
        if one_scale_is_reversed:
            line[:, 1] = line[::-1, 1]

        kept = np.unique(np.linspace(0, len(line) - 1, _MOST_VERTICES).astype(int))
        vertices = coord.transform(pd.DataFrame(line[kept], columns=["x", "y"]), panel_params)
        ax.plot(
            *xy(vertices).T,
            drawstyle="steps-post" if self.params["step"] else "default",
            color=self.params["line_color"],
            linewidth=1.1,
            zorder=self.params["zorder"] + 0.5,
        )
