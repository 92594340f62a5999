"""Normal-theory ellipses."""

import numpy as np
import pandas as pd

from ordplot.errors import check_choice, check_positive
from ordplot.numerics.arrays import Array
from ordplot.numerics.shapes import ellipse
from ordplot.plot.stats.outline import places, stat_of_points, stat_params


class stat_normal_ellipse(stat_of_points):
    """The ellipse (x − m)′·S⁻¹·(x − m) = r² of each group, with mean m and covariance S.

    A group of two points is drawn as the line between them, and one of a single point not at
    all.

    Parameters
    ----------
    kind : {"data", "mean"}
        "data" covers about `level` of the group, with r² = 2·F(2, n − 1) as in ggplot2. "mean"
        is Hotelling's confidence region for its mean, r² = 2(n − 1)·F(2, n − 2) / (n(n − 2)).
    level : float
        The probability; 0.95 by default.

    Examples
    --------
    >>> from plotnine import aes, ggplot
    >>> plot = ggplot(op.datasets.load("diabetes"), aes("relwt", "sspg", color="group"))
    >>> figure = (plot + op.stat_normal_ellipse(kind="mean")).draw()
    """

    DEFAULT_PARAMS = stat_params("path", kind="data", level=0.95, segments=100)

    def of_points(self, points: Array) -> pd.DataFrame:
        from scipy.special import fdtri

        check_choice("kind", self.params["kind"], ("data", "mean"))
        level, n = check_positive("level", self.params["level"], below=1), len(points)
        if n < 3:
            return places(points if n == 2 else points[:0])
        if self.params["kind"] == "data":
            squared = 2 * fdtri(2, n - 1, level)
        else:
            squared = 2 * (n - 1) / (n * (n - 2)) * fdtri(2, n - 2, level)
        shape = squared * np.cov(points.T)
        return places(ellipse(points.mean(axis=0), shape, self.params["segments"]))
