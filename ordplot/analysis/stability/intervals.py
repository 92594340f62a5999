"""Intervals for statistics that resampling biases, as it does eigenvalues and stress."""

import numpy as np

from ordplot.numerics.arrays import Array, divide

_LEAST_RELATIVE_ERROR = 1e-6  # keeps the degrees of freedom finite
_LEAST_DF = 2
# The error rests on fourth moments. If a normal variance has df degrees of freedom, the variance
# of its squares has 1/7 as many.
_DF_RATIO = 7


def corrected_interval(
    estimate: Array, replicates: Array, level: float, n_units: int
) -> tuple[Array, Array]:
    """Give the two limits of positive statistics, whose replicates lie along the first axis.

    Noise spreads eigenvalues apart, and a sample's are already spread, so the bootstrap's bias b
    falls short of the true one where they are close. The limits therefore allow for a bias of b
    to 2b. To that they add the sampling error, and above at least the χ² limit of a variance that
    is as uncertain.
    """
    from scipy.special import chdtri, ndtri, stdtrit

    tail = (1 - level) / 2
    mean = replicates.mean(axis=0)
    bias = mean - estimate
    spread = replicates.std(axis=0, ddof=1)
    error_of_bias = np.minimum(abs(bias), spread) / 2  # the bias is estimated too
    error = np.hypot(spread, error_of_bias)

    # A variance with df degrees of freedom has a relative error of sqrt(2 / df).
    df = 2 / np.clip(divide(error, mean), _LEAST_RELATIVE_ERROR, 1) ** 2
    most_df = max(min(n_units, len(replicates)) - 1, _LEAST_DF)
    df_of_error = np.clip(df / _DF_RATIO, _LEAST_DF, most_df)
    margin_below = -stdtrit(df_of_error, tail) * error
    chi_square_margin = (estimate - bias) * (df / chdtri(df, 1 - tail) - 1)
    # The χ² margin is widened by as much as Student's margin exceeds the normal one.
    margin_above = np.maximum(margin_below, chi_square_margin + margin_below + ndtri(tail) * error)

    low = estimate - np.maximum(bias, 2 * bias) - margin_below
    high = estimate - np.minimum(bias, 2 * bias) + margin_above
    return np.clip(low, 0, estimate), np.maximum(high, estimate)
