"""`stat_density_contour` outlines the densest regions of each group."""

import pandas as pd

from ordplot.errors import check_positive
from ordplot.numerics.arrays import Array
from ordplot.numerics.shapes import density_contours, hull
from ordplot.plot.stats.outline import check_shares, closed, places, stat_of_points, stat_params


class stat_density_contour(stat_of_points):
    """Outline the densest regions of each group, from a normal kernel density estimate.

    A group that lies on a line is drawn as that line.

    Parameters
    ----------
    shares : sequence of float, default (0.9, 0.6, 0.3)
        How much of the estimated density each outline holds.
    adjust : float, default 1
        A factor on the bandwidth of Scott's rule.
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
    >>> figure = (plot + op.stat_density_contour()).draw()
    """

    DEFAULT_PARAMS = stat_params("path", shares=(0.9, 0.6, 0.3), adjust=1)

    def of_points(self, points: Array) -> pd.DataFrame:
        shares = check_shares(self.params["shares"])
        corners = hull(points)
        if len(corners) < 3:  # points on a line have no density in the plane
            return closed(points[corners], piece=0, share=max(shares))

        contours = density_contours(points, shares, check_positive("adjust", self.params["adjust"]))
        pieces: list[pd.DataFrame] = []
        for share, lines in zip(shares, contours, strict=True):
            for line in lines:
                pieces.append(places(line, piece=len(pieces), share=share))
        if not pieces:
            return places(points[:0])
        return pd.concat(pieces, ignore_index=True)
