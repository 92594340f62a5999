"""`stat_peel` computes convex hulls, and the hulls that peeling them leaves."""

import pandas as pd

from ordplot.numerics.arrays import Array
from ordplot.numerics.shapes import peels
from ordplot.plot.stats.outline import check_shares, closed, stat_of_points, stat_params


class stat_peel(stat_of_points):
    """Draw nested convex hulls of each group, found by taking away one hull after another.

    The hull of two or of collinear points is a line, and that of one point is that point.

    Parameters
    ----------
    shares : sequence of float, default (1, 0.66, 0.33)
        Each outline is the innermost hull that still holds this share of the group; 1 is the
        convex hull. It is available as ``after_stat("share")``.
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
    >>> figure = (plot + op.stat_peel(shares=(1, 0.5))).draw()
    """

    DEFAULT_PARAMS = stat_params("path", shares=(1, 0.66, 0.33))
    keeps_points = True
    CREATES = {"share"}

    def of_points(self, points: Array) -> pd.DataFrame:
        shares = check_shares(self.params["shares"])
        outlines: list[pd.DataFrame] = []
        for share, corners in zip(shares, peels(points, shares), strict=True):
            outlines.append(closed(corners, piece=len(outlines), share=share))
        return pd.concat(outlines, ignore_index=True)
