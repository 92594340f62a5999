"""`stat_normal_ellipse` computes each group's ellipse under a normal distribution."""

import numpy as np
import pandas as pd

from ordplot.errors import InputError, check_choice, check_positive
from ordplot.numerics.arrays import Array
from ordplot.numerics.shapes import ellipse
from ordplot.plot.stats.outline import places, stat_of_points, stat_params

KINDS = ("data", "mean", "sd", "se", "hotelling")


class _Usual(float):
    """This marks a level that the user did not choose."""


def described(kind: str, level: float | None, marks: str) -> str:
    """Write the caption's sentence on what some `marks`, such as "Ellipses", stand for."""
    share = f"{100 * (level or 0.95):g}%"
    if kind == "data":
        return f"{marks}: {share} of each group."
    if kind == "mean":
        return f"{marks}: {share} confidence for the mean."
    if kind == "hotelling":
        return f"{marks}: Hotelling's T² limit at {share}."
    unit = "standard deviation" if kind == "sd" else "standard error"
    if level is None:
        return f"{marks}: one {unit}."
    return f"{marks}: {share}, from the {unit}."


class stat_normal_ellipse(stat_of_points):
    """Draw the ellipse (x − m)′·S⁻¹·(x − m) = r² of each group, with mean m and covariance S.

    A group of fewer than three points has none, and in ordplot's figures the caption says so.

    Parameters
    ----------
    kind : {"data", "mean", "sd", "se", "hotelling"}, default "data"
        "data" covers about `level` of the group, with r² = 2·F(2, n − 1) as in ggplot2. "mean"
        is Hotelling's confidence region for its mean, r² = 2(n − 1)·F(2, n − 2) / (n(n − 2)).
        "sd" and "se" are one standard deviation, r² = 1, and one standard error, r² = 1/n, as in
        vegan's ``ordiellipse``. They suit very small groups. "hotelling" is the limit of
        Hotelling's T² for the very points that gave m and S, r² = (n − 1)²/n · Beta(1, (n − 3)/2)
        (Tracy, Young and Mason 1992). It needs four points. In a biplot it is one ellipse, of all
        the rows that were fitted, unless the layer has groups or a subset of its own.
    level : float, default 0.95
        The probability; 0.95 by default. If it is given for "sd" or "se", their r² is multiplied
        by the χ² quantile on 2 degrees of freedom, like vegan's ``conf``.
    **kwargs
        Fixed values of the aesthetics below, and plotnine's layer arguments, such as ``position``,
        ``na_rm``, ``inherit_aes`` and ``show_legend``.

    Other Parameters
    ----------------
    segments : default 100
    x, y : aesthetics, required
    alpha : aesthetic, default 1
    color : aesthetic, default "black"
    linetype : aesthetic, default "solid"
    size : aesthetic, default 0.5

    Examples
    --------
    >>> from plotnine import aes, ggplot
    >>> plot = ggplot(op.datasets.load("diabetes"), aes("relwt", "sspg", color="group"))
    >>> figure = (plot + op.stat_normal_ellipse(kind="mean")).draw()
    """

    DEFAULT_PARAMS = stat_params("path", kind="data", level=_Usual(0.95), segments=100)

    def of_points(self, points: Array) -> pd.DataFrame:
        kind = check_choice("kind", self.params["kind"], KINDS)
        level = check_positive("level", self.params["level"], below=1)
        if kind == "hotelling":
            self.caption = described(kind, level, "Ellipse")
            if len(points) < 4:
                raise InputError("Hotelling's limit needs at least four points. Use kind='sd'.")
        if len(points) < 3:
            self.caption = "Groups of one or two have no ellipse."
            return places(points[:0])
        shape = self._squared_radius(kind, level, len(points)) * np.cov(points.T)
        return places(ellipse(points.mean(axis=0), shape, self.params["segments"]))

    def _squared_radius(self, kind: str, level: float, n: int) -> float:
        """Compute r² for a group of n points."""
        from scipy.special import fdtri  # the quantile of the F distribution

        if kind == "data":
            return float(2 * fdtri(2, n - 1, level))
        if kind == "mean":  # Hotelling's T², divided by n
            return float(2 * (n - 1) / (n * (n - 2)) * fdtri(2, n - 2, level))

        if kind == "hotelling":  # This Beta's quantile has a closed form.
            return float((n - 1) ** 2 / n * -np.expm1(2 / (n - 3) * np.log1p(-level)))

        squared = 1.0
        if not isinstance(self.params["level"], _Usual):
            squared = -2 * np.log1p(-level)  # the quantile of χ² on 2 degrees of freedom
        return squared / n if kind == "se" else squared
