"""This module centres tables without losing digits where a column lies far from zero."""

from typing import Any

import numpy as np
from scipy import sparse

from ordplot.numerics.arrays import Array

_FAR = 1e6  # a mean this many times a cell's deviation from it is summed again


def column_means(x: Any, weights: Array | None = None) -> Array:
    """Find the means under weights that average 1. That of a constant column is exact."""
    n = x.shape[0]
    w = np.ones(n) if weights is None else weights
    mean = w @ x / n
    # Where the mean dwarfs the spread, the deviations from one row are summed instead.
    reference = _dense(x[[int(np.argmax(w))]])[0]
    far = np.flatnonzero(_FAR * abs(reference - mean) < abs(mean))
    if len(far):
        mean[far] = reference[far] + w @ (_dense(x[:, far]) - reference[far]) / n
    return mean


def partly_centred(x: Any, center: Array) -> tuple[Any, Array]:
    """Centre the mostly filled columns of a sparse table, and give what is left to subtract.

    Only such a column can have a mean that dwarfs its spread, and filling it costs little.
    """
    n, p = x.shape
    x = sparse.csr_array(x)
    filled = np.flatnonzero((np.bincount(x.indices, minlength=p) > n / 2) & (center != 0))
    if not len(filled):
        return x, center
    taken = np.zeros(p)
    taken[filled] = center[filled]
    in_every_row = sparse.csr_array(np.ones((n, 1))) @ sparse.csr_array(taken[None])
    return x - in_every_row, center - taken


def _dense(x: Any) -> Array:
    return x.toarray() if sparse.issparse(x) else x
