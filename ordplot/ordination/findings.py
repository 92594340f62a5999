"""What a method has found beyond its axes, for a report to state."""

import pandas as pd

from ordplot.tags import part, stored


@part("statement")
class Statement:
    """A finding that one sentence can state.

    `headline` is a number and its name, for the top of a report.
    """

    sentence: str = stored("sentence")
    headline: tuple[str, str] | None = stored("headline", default=None)


@part("constraints")
class Constraints:
    """The share of the inertia that constraints explain.

    Attributes
    ----------
    r2, adjusted_r2
        That share, as it is and adjusted for chance. An exact regression has no adjusted one.
    site_scores
        How the rows were placed: "wa" or "lc".
    terms, condition
        The names of the terms of the constraints and of the condition.
    conditioned
        The share that the condition took first.
    """

    r2: float = stored("r2")
    adjusted_r2: float | None = stored("adjusted_r2")
    site_scores: str = stored("site_scores")
    terms: tuple[str, ...] = stored("terms", default=())
    condition: tuple[str, ...] = stored("condition", default=())
    conditioned: float = stored("conditioned", default=0.0)


@part("canonical correlations")
class CanonicalCorrelations:
    """The canonical correlation of each axis."""

    values: pd.Series = stored("values")


@part("factors")
class Factors:
    """Each variable's uniqueness, and the test of the number of factors if there is one."""

    uniquenesses: pd.Series = stored("uniquenesses")
    test: dict[str, float] = stored("test")


@part("source weights")
class SourceWeights:
    """Each source's stress-1, to be stated beside the weights that the fit's space holds."""

    stresses: pd.Series = stored("stresses")
