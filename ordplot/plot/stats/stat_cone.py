"""`stat_cone` computes the wedge that each group spans from the origin."""

import numpy as np
import pandas as pd

from ordplot.numerics.arrays import Array
from ordplot.numerics.shapes import hull
from ordplot.plot.stats.outline import closed, stat_of_points, stat_params


class stat_cone(stat_of_points):
    """Draw the wedge that each group spans: the convex hull of its points and the origin.

    Parameters
    ----------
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
    >>> figure = (plot + op.stat_cone()).draw()
    """

    DEFAULT_PARAMS = stat_params("path")
    keeps_points = True

    def of_points(self, points: Array) -> pd.DataFrame:
        points = np.vstack([points, np.zeros(2)])
        return closed(points[hull(points)])
