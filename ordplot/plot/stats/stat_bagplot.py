"""`stat_bagplot` computes a box plot in two dimensions."""

import numpy as np
import pandas as pd

from ordplot.errors import check_positive
from ordplot.numerics.arrays import Array
from ordplot.numerics.shapes import halfspace_depth, hull
from ordplot.plot.geoms.geom_bag import geom_bag
from ordplot.plot.stats.outline import places, stat_of_points, stat_params


class stat_bagplot(stat_of_points):
    """Compute the bagplot of Rousseeuw, Ruts and Tukey (1999), a box plot in two dimensions.

    The bag is the hull of the deeper half of the points, by halfspace depth over 180 directions.
    The loop is the hull of those within `fence` times the bag about the depth median, and the
    rest are outliers. A bag with no area has no outliers.

    Parameters
    ----------
    fence : float, default 3
    **kwargs
        Fixed values of the aesthetics below, and plotnine's layer arguments, such as ``position``,
        ``na_rm``, ``inherit_aes`` and ``show_legend``.

    Other Parameters
    ----------------
    x, y : aesthetics, required
    alpha : aesthetic, default 1
    color : aesthetic, default "#3B4A5A"
    linetype : aesthetic, default "solid"
    size : aesthetic, default 0.35

    Examples
    --------
    >>> from plotnine import aes, ggplot
    >>> plot = ggplot(op.datasets.load("diabetes"), aes("relwt", "sspg", color="group"))
    >>> figure = (plot + op.stat_bagplot()).draw()
    """

    DEFAULT_PARAMS = stat_params(geom_bag, fence=3)
    keeps_points = True

    def of_points(self, points: Array) -> pd.DataFrame:
        from matplotlib.path import Path

        depth = halfspace_depth(points)
        median = points[depth == depth.max()].mean(axis=0)
        is_deep = depth >= np.median(depth)
        bag = points[is_deep][hull(points[is_deep])]

        fence = median + check_positive("fence", self.params["fence"]) * (bag - median)
        is_inside = np.ones(len(points), dtype=bool)
        bag_has_area = len(bag) > 2
        if bag_has_area:
            is_inside = Path(fence).contains_points(points) | is_deep
        loop = points[is_inside][hull(points[is_inside])]

        parts = {"loop": loop, "bag": bag, "median": median[None], "outlier": points[~is_inside]}
        return pd.concat([places(xy, part=name) for name, xy in parts.items()], ignore_index=True)
