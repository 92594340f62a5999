"""`stat_group_label` finds the place for a group's name."""

import numpy as np
import pandas as pd

from ordplot.numerics.arrays import Array
from ordplot.plot.geoms.geom_group_name import geom_group_name
from ordplot.plot.stats.outline import places, stat_of_points, stat_params

_MOST_POINTS = 600  # of a group that are compared; a sample of so many finds its bulk
_HANDFUL = 10  # So few points have no shape, and a name on one of them would seem to be its own.
_ROUNDS = 2
_NEAR_SHARE = 0.1


class stat_group_label(stat_of_points):
    """Write each group's name once, on the bulk of the group, in place of a legend.

    The name goes by the point whose nearest half of the group lies closest to it. So it sits on a
    curved group and not in its hollow, and on the larger of two pieces. For ten points or fewer it
    goes at their median. It moves only to keep clear of other labels, or of the points of a small
    group. The groups are those of ``aes(label=)``, or else of the colour. A legend goes if all of
    its entries are written.

    Parameters
    ----------
    **kwargs
        Fixed values of the aesthetics below, and plotnine's layer arguments, such as ``position``,
        ``na_rm``, ``inherit_aes`` and ``show_legend``.

    Other Parameters
    ----------------
    x, y : aesthetics, required
    alpha : aesthetic, default 1
    color : aesthetic, default "#222222"
    fill : aesthetic, default "white"
    size : aesthetic, default 7.5
    family : aesthetic, default None
    fontweight : aesthetic, default "bold"
    fontstyle : aesthetic, default "normal"
    priority : aesthetic, optional
        Which labels are kept first; by default, those furthest from the origin.

    Examples
    --------
    >>> from plotnine import aes, geom_point, ggplot
    >>> mapping = aes("relwt", "sspg", color="group", label="group")
    >>> plot = ggplot(op.datasets.load("diabetes"), mapping) + geom_point()
    >>> figure = (plot + op.stat_group_label()).draw()
    """

    DEFAULT_PARAMS = stat_params(geom_group_name)

    def of_points(self, points: Array) -> pd.DataFrame:
        return places(bulk_of(points)[None], members=len(points))


def bulk_of(points: Array) -> Array:
    """Find the point that has the least mean distance to its nearest half of the points.

    The search is repeated within that half, which may still reach across a gap.
    """
    from scipy.spatial.distance import cdist

    if len(points) <= _HANDFUL:
        return np.median(points, axis=0)
    if len(points) > _MOST_POINTS:
        points = np.random.default_rng(0).choice(points, _MOST_POINTS, replace=False)
    distances = cdist(points, points)
    half = len(points) // 2 + 1
    candidates = np.arange(len(points))
    for _ in range(_ROUNDS):
        nearest = np.sort(distances[np.ix_(candidates, candidates)], axis=1)[:, :half]
        best = candidates[nearest.mean(axis=1).argmin()]
        candidates = candidates[np.argsort(distances[best, candidates], kind="stable")[:half]]
        half = max(3 * half // 4, 1)
    # On a curve that point lies on the inner rim, and its neighbours lead back to the ridge.
    neighbours = np.argsort(distances[best], kind="stable")[: int(_NEAR_SHARE * len(points)) + 1]
    return np.median(points[neighbours], axis=0)
