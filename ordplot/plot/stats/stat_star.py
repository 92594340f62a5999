"""`stat_star` joins each group's points to its centre."""

import pandas as pd

from ordplot.numerics.arrays import Array
from ordplot.plot.stats.outline import places, stat_of_points, stat_params
from ordplot.plot.stats.stat_center import center_of


class stat_star(stat_of_points):
    """Draw a line from each group's centre to each of its points: a star, or spider.

    Parameters
    ----------
    center : {"mean", "median"}, default "mean"
    **kwargs
        Fixed values of the aesthetics below, and plotnine's layer arguments, such as ``position``,
        ``na_rm``, ``inherit_aes`` and ``show_legend``.

    Other Parameters
    ----------------
    x, y : aesthetics, required
    alpha : aesthetic, default 1
    color : aesthetic, default "black"
    linetype : aesthetic, default "solid"
    size : aesthetic, default 0.5

    Examples
    --------
    >>> from plotnine import aes, ggplot
    >>> plot = ggplot(op.datasets.load("diabetes"), aes("relwt", "sspg", color="group"))
    >>> figure = (plot + op.stat_star()).draw()
    """

    DEFAULT_PARAMS = stat_params("segment", center="mean")
    keeps_points = True

    def of_points(self, points: Array) -> pd.DataFrame:
        x, y = center_of(points, self.params["center"])
        return places(points, xend=x, yend=y)
