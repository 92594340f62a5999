"""This module finds the space that some columns span, and which of them add nothing to it."""

import numpy as np

from ordplot.numerics.arrays import Array, divide

_TOLERANCE = 1e-7  # of a column's length, as in R's qr()
_ROUNDING = 1e-13  # of the length of a column's reference


def independent(x: Array, reference: Array | None = None) -> Array:
    """Mark the columns that are not combinations of earlier ones.

    A column that is at rounding level beside its `reference`, such as itself before it was
    centred, counts as zero.
    """
    lengths = np.linalg.norm(x, axis=0)
    floor = 0 if reference is None else _ROUNDING * np.linalg.norm(reference, axis=0)
    unit_columns = divide(x * (lengths > floor), lengths)
    # The triangle has the columns' lengths and angles in few rows, so Gram–Schmidt on it is cheap.
    rest = np.asarray(np.linalg.qr(unit_columns, mode="r"))
    keep = np.zeros(x.shape[1], dtype=bool)
    for j in range(len(keep)):
        length = np.linalg.norm(rest[:, j])
        if length > _TOLERANCE:
            keep[j] = True
            unit = rest[:, j] / length
            rest[:, j + 1 :] -= np.outer(unit, unit @ rest[:, j + 1 :])
    return keep


def whitener(x: Array) -> Array:
    """Find the triangular A that makes x·A orthonormal. The columns of x must be independent."""
    from scipy.linalg import solve_triangular

    return solve_triangular(np.linalg.qr(x, mode="r"), np.eye(x.shape[1]))
