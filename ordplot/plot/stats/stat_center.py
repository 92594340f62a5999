"""`stat_center` computes the centres of groups, with their ranges."""

import numpy as np
import pandas as pd

from ordplot.errors import check_choice
from ordplot.numerics.arrays import Array
from ordplot.plot.geoms.geom_crosshair import geom_crosshair
from ordplot.plot.stats.outline import places, stat_of_points, stat_params


class stat_center(stat_of_points):
    """Draw each group's centre, as a point with a bar along each axis.

    Parameters
    ----------
    center : {"mean", "median"}, default "mean"
    range : {"sd", "se", "iqr", "range", None}, default "sd"
        The bars: ± one standard deviation or standard error, the quartiles, or the extremes.
    **kwargs
        Fixed values of the aesthetics below, and plotnine's layer arguments, such as ``position``,
        ``na_rm``, ``inherit_aes`` and ``show_legend``.

    Other Parameters
    ----------------
    x, y : aesthetics, required
    alpha : aesthetic, default 1
    color : aesthetic, default "#3B4A5A"
    fill : aesthetic, default None
        Where it is None, the layer follows ``color`` or is left unfilled.
    shape : aesthetic, default "o"
    size : aesthetic, default 2.2
    stroke : aesthetic, default 0.3

    Examples
    --------
    >>> from plotnine import aes, ggplot
    >>> plot = ggplot(op.datasets.load("diabetes"), aes("relwt", "sspg", color="group"))
    >>> figure = (plot + op.stat_center(range="iqr")).draw()
    """

    DEFAULT_PARAMS = stat_params(geom_crosshair, center="mean", range="sd")

    def of_points(self, points: Array) -> pd.DataFrame:
        kind = check_choice("range", self.params["range"], ("sd", "se", "iqr", "range", None))
        center = center_of(points, self.params["center"])
        if kind == "iqr":
            low, high = np.quantile(points, (0.25, 0.75), axis=0)
        elif kind == "range":
            low, high = np.quantile(points, (0, 1), axis=0)
        elif kind is None or len(points) == 1:
            low = high = center
        else:
            reach = points.std(axis=0, ddof=1)
            if kind == "se":
                reach = reach / np.sqrt(len(points))
            low, high = center - reach, center + reach
        return places(center[None], xmin=low[0], xmax=high[0], ymin=low[1], ymax=high[1])


def center_of(points: Array, kind: str) -> Array:
    """Compute the mean of some points, or their median on each axis."""
    if check_choice("center", kind, ("mean", "median")) == "mean":
        return points.mean(axis=0)
    return np.median(points, axis=0)
