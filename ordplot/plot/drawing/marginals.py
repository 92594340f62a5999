"""`marginals` adds each group's distribution along both axes of a figure."""

from typing import Literal

import pandas as pd
from plotnine import aes
from plotnine.geoms.geom import geom

from ordplot.errors import check_choice
from ordplot.inputs.hints import Setting
from ordplot.numerics.arrays import Array
from ordplot.plot.geoms.geom_marginal import KINDS, geom_marginal
from ordplot.plot.stats.outline import places, stat_of_points, stat_params


class _stat_members(stat_of_points):
    """This keeps each group's points, so that they are grouped as for an ellipse."""

    DEFAULT_PARAMS = stat_params(geom_marginal)

    def of_points(self, points: Array) -> pd.DataFrame:
        return places(points)


def marginals(
    kind: Literal["density", "box", "histogram"] = "density",
    *,
    mapping: aes | None = None,
    **kwargs: Setting,
) -> geom:
    """Draw each group's distribution along both axes, above the panel and to its right.

    The groups are the plot's, as for an ellipse, and each facet has its own.

    Parameters
    ----------
    kind : {"density", "box", "histogram"}
        A density has area 1 for each group, with a Gaussian kernel whose bandwidth is
        0.9·min(sd, IQR / 1.34)·n^(−1/5), as in R. A box has the median and the quartiles, and its
        whiskers end at the last point within 1.5 IQR. A histogram counts all groups in the same
        bins.
    mapping : aes, optional
        Other groups, as in ``aes(color="sex")``.
    **kwargs
        Fixed values of ``color``, ``fill``, ``alpha``, ``size`` and ``linetype``.

    Returns
    -------
    plotnine.geoms.geom
        To be added to one of ordplot's figures with ``+``.

    See Also
    --------
    inset, stat_rows_density

    Examples
    --------
    >>> fit = op.pca(op.datasets.load("diabetes"), scale=True)
    >>> figure = (op.biplot(fit, color="group") + op.marginals("box")).draw()
    """
    options = {"stat": _stat_members, "kind": check_choice("kind", kind, KINDS)}
    return geom_marginal(mapping, **{"show_legend": False} | kwargs | options)
