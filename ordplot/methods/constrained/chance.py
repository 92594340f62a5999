"""The share of the inertia that constraints explain by chance, and R² adjusted for it."""

import numpy as np

from ordplot.numerics.arrays import Array
from ordplot.numerics.sparse_points import Points, SparsePoints


def adjusted_r2(r2: float, basis: Array, y: Points) -> float:
    """1 − (1 − R²)/(1 − E), where E is the mean R² over every order of the rows of y.

    `basis` is Q, orthonormal and spanning the weighted design, and y holds the weighted points.
    Averaged over all orders, y·y′/‖y‖² has 1/n on its diagonal and a constant c off it, so
    E = q(1/n − c) + c‖Q′1‖². With equal weights that is q/(n − 1), as in Ezekiel's formula.
    """
    n, q = basis.shape
    # Sparse points have equal weights, and so add up to zero.
    off_center = 0 if isinstance(y, SparsePoints) else np.sum(y.sum(axis=0) ** 2) / np.vdot(y, y)
    c = (off_center - 1) / (n * (n - 1))
    chance = q * (1 / n - c) + c * np.sum(basis.sum(axis=0) ** 2)
    return float(1 - (1 - r2) / (1 - chance))
