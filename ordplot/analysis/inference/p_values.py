"""P-values: how they are counted, adjusted for several comparisons, and written."""

from typing import Any

import numpy as np

from ordplot.numerics.arrays import Array

ADJUSTMENTS = ("holm", "bonferroni", "fdr", "bh", "BH", "none", None)

# A permuted statistic within this share of the observed one differs only by rounding, and ties.
_TIE_TOLERANCE = 1e-9
# The digits of a smaller p-value change no conclusion, so it is written as a bound.
_LEAST_WRITTEN = 0.0001


def p_value(observed: Any, null: Array) -> Any:
    """Count the p-value of a statistic, or of several, from its values under permutation.

    p = (1 + the number of null values that are as large) / (1 + the number of null values), as in
    Phipson and Smyth (2010). `null` has a row for each permutation.
    """
    threshold = observed - _TIE_TOLERANCE * np.abs(observed)
    n_as_large = np.sum(null >= threshold, axis=0)
    return (1 + n_as_large) / (1 + len(null))


def adjusted(p: Array, method: str | None) -> Array:
    """Adjust p-values for their number, by one of `ADJUSTMENTS`.

    Missing values stay missing, and do not count as comparisons.
    """
    n_tests = np.count_nonzero(~np.isnan(p))
    ascending = np.argsort(p)[:n_tests]  # NaN sorts last
    ranked = p[ascending]
    if method == "holm":
        # The i-th smallest is multiplied by m − i + 1, and never falls below a smaller one.
        ranked = np.maximum.accumulate(ranked * np.arange(n_tests, 0, -1))
    elif method == "bonferroni":
        ranked = ranked * n_tests
    elif method in ("fdr", "bh", "BH"):
        # Benjamini and Hochberg: the i-th smallest times m / i, and never above a larger one.
        scaled = ranked * n_tests / np.arange(1, n_tests + 1)
        ranked = np.minimum.accumulate(scaled[::-1])[::-1]
    result = p.copy()
    result[ascending] = np.minimum(ranked, 1)
    return result


def format_p(p: float) -> str:
    """Write a p-value for a table's cell: '0.003', or '< 0.0001' if it is tiny, or '' if NaN."""
    if np.isnan(p):
        return ""
    if p < _LEAST_WRITTEN:
        return f"< {_LEAST_WRITTEN}"
    return f"{p:.3g}"


def p_in_words(p: float) -> str:
    """Write a p-value for a sentence: 'p = 0.003', or 'p < 0.0001' if it is tiny."""
    if p < _LEAST_WRITTEN:
        return f"p {format_p(p)}"
    return f"p = {format_p(p)}"
