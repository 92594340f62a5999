"""Convex hulls, and the hulls that peeling them leaves."""

import numpy as np
import pandas as pd

from ordplot.errors import InputError
from ordplot.numerics.arrays import Array
from ordplot.numerics.shapes import peels
from ordplot.plot.stats.outline import places, stat_of_points, stat_params


class stat_peel(stat_of_points):
    """Nested convex hulls of each group, found by taking away one hull after another.

    The hull of two or of collinear points is a line, and that of one point is that point.

    Parameters
    ----------
    shares : sequence of float
        Each outline is the innermost hull that still holds this share of the group; 1 is the
        convex hull. It is available as ``after_stat("share")``.

    Examples
    --------
    >>> from plotnine import aes, ggplot
    >>> plot = ggplot(op.datasets.load("diabetes"), aes("relwt", "sspg", color="group"))
    >>> figure = (plot + op.stat_peel(shares=(1, 0.5))).draw()
    """

    DEFAULT_PARAMS = stat_params("path", shares=(1, 0.66, 0.33))
    CREATES = {"share"}

    def of_points(self, points: Array) -> pd.DataFrame:
        shares = np.atleast_1d(self.params["shares"]).tolist()
        if not shares or not all(0 < share <= 1 for share in shares):
            raise InputError(f"shares must be above 0 and at most 1, not {shares}.")
        outlines = [
            places(np.vstack([corners, corners[:1]]), piece=piece, share=share)
            for piece, (share, corners) in enumerate(zip(shares, peels(points, shares)))
        ]
        return pd.concat(outlines, ignore_index=True)
