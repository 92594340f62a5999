"""`stat_spantree` computes each group's minimum spanning tree."""

import numpy as np
import pandas as pd

from ordplot.numerics.arrays import Array
from ordplot.numerics.graphs import delaunay
from ordplot.plot.stats.outline import places, stat_of_points, stat_params


class stat_spantree(stat_of_points):
    """Draw the shortest tree that joins each group's points, by their distances in the plot.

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
    >>> figure = (plot + op.stat_spantree()).draw()
    """

    DEFAULT_PARAMS = stat_params("segment")
    keeps_points = True

    def of_points(self, points: Array) -> pd.DataFrame:
        from scipy.sparse import csr_array
        from scipy.sparse.csgraph import minimum_spanning_tree

        # The tree is a part of the Delaunay triangulation, so only its edges need be weighed.
        points = np.unique(points, axis=0)
        i, j = delaunay(points, spherical=False).nonzero()
        i, j = i.astype(np.int32), j.astype(np.int32)  # all that SciPy 1.15's solver takes
        lengths = np.hypot(*(points[i] - points[j]).T)
        graph = csr_array((lengths, (i, j)), shape=(len(points), len(points)))
        starts, ends = minimum_spanning_tree(graph).nonzero()
        return places(points[starts], xend=points[ends, 0], yend=points[ends, 1])
