"""Ecologists' dissimilarities that SciPy lacks, between each row of a and each row of b."""

from collections.abc import Callable

import numpy as np

from ordplot.numerics.arrays import Array, divide


def _summed(a: Array, b: Array, kernel: str) -> Array:
    """Measure each pair of rows with one of SciPy's sums over the columns."""
    from scipy.spatial.distance import cdist

    return cdist(a, b, kernel)


def _ruzicka(a: Array, b: Array) -> Array:
    """Find Ružička's 1 − Σmin(x, y) / Σmax(x, y), which is 2Σ|x − y| / (Σx + Σy + Σ|x − y|)."""
    gap = _summed(a, b, "cityblock")
    totals = np.add.outer(a.sum(axis=1), b.sum(axis=1))
    return np.minimum(divide(2 * gap, totals + gap), 1)


def _mean_canberra(a: Array, b: Array) -> Array:
    """Average |x − y| / (x + y) over the species that either row has."""
    in_neither = (a == 0).astype(float) @ (b == 0).astype(float).T
    in_either = a.shape[1] - in_neither
    return _summed(a, b, "canberra") / in_either


def _kulczynski(a: Array, b: Array) -> Array:
    """Average the share of each row that the other row lacks.

    What x has beyond y is Σ(x − min(x, y)) = (Σ|x − y| + Σx − Σy) / 2.
    """
    gap = _summed(a, b, "cityblock")
    total_a = a.sum(axis=1)[:, None]
    total_b = b.sum(axis=1)
    twice_share_a = (gap + (total_a - total_b)) / total_a
    twice_share_b = (gap - (total_a - total_b)) / total_b
    return np.clip((twice_share_a + twice_share_b) / 4, 0, 1)


def _horn(a: Array, b: Array) -> Array:
    """Find the Morisita-Horn dissimilarity of proportions, Σ(p − q)² / (Σp² + Σq²)."""
    squares = np.add.outer(np.sum(a**2, axis=1), np.sum(b**2, axis=1))
    return np.minimum(_summed(a, b, "sqeuclidean") / squares, 1)


KERNELS: dict[str, Callable[[Array, Array], Array]] = {
    "ruzicka": _ruzicka,
    "mean_canberra": _mean_canberra,
    "kulczynski": _kulczynski,
    "horn": _horn,
}
