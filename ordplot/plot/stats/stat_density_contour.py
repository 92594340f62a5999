"""Density contours."""

import pandas as pd

from ordplot.errors import check_positive
from ordplot.numerics.arrays import Array
from ordplot.numerics.shapes import density_contours, hull
from ordplot.plot.stats.outline import check_shares, closed, places, stat_of_points, stat_params


class stat_density_contour(stat_of_points):
    """Outlines of the densest regions of each group, from a normal kernel density estimate.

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
        if len(corners := hull(points)) < 3:
            return closed(points[corners], piece=0, share=max(shares))
        contours = density_contours(points, shares, check_positive("adjust", self.params["adjust"]))
        lines = [
            (share, line) for share, found in zip(shares, contours, strict=True) for line in found
        ]
        frames = [places(line, piece=i, share=share) for i, (share, line) in enumerate(lines)]
        return pd.concat(frames, ignore_index=True) if frames else places(points[:0])
