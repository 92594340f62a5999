"""What a method has found beyond its axes, for a report to state."""

import pandas as pd

from ordplot.tags import part, stored


@part("statement")
class Statement:
    """Anything that one sentence can say, with a number and its name for the top of the page."""

    sentence: str = stored("sentence")
    headline: tuple[str, str] | None = stored("headline", default=None)


@part("constraints")
class Constraints:
    """The share of the inertia that constraints explain."""

    r2: float = stored("r2")
    adjusted_r2: float | None = stored("adjusted_r2")
    site_scores: str = stored("site_scores")
    terms: tuple[str, ...] = stored("terms", default=())
    condition: tuple[str, ...] = stored("condition", default=())
    # the share that the condition took first
    conditioned: float = stored("conditioned", default=0.0)


@part("canonical correlations")
class CanonicalCorrelations:
    """By axis."""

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
