"""This module computes measures from ‖a − b‖² = ‖a‖² + ‖b‖² − 2a·b, by one matrix product."""

from typing import Any

import numpy as np

from ordplot.numerics import pairs
from ordplot.numerics.arrays import Array
from ordplot.numerics.overlaps import CANCELS
from ordplot.numerics.tiles import Rows, Tile, dense, mend, spans

OF_PRODUCTS = ("euclidean", "sqeuclidean", "horn", "cosine", "correlation")


def squares(x: Array) -> Array:
    """Sum the squares of each row."""
    return np.einsum("ij,ij->i", x, x)


def of_products(
    kernel: str, origin: Array | None, dtype: Any, direct: Tile, a: Rows, b: Rows
) -> Array:
    """Measure each row of a against each of b, and again by `direct` where digits were lost.

    The products are taken about an `origin` among the rows, so that an offset costs no digits.
    """

    def moved(x: Rows) -> Array:
        if kernel == "correlation":
            x = dense(x)
            return x - x.mean(axis=1, keepdims=True)
        if origin is not None:
            x = dense(x) - origin
        return dense(x.astype(dtype, copy=False))

    u = moved(a)
    v = u if a is b else moved(b)
    of_u = squares(u).astype(float)[:, None]
    of_v = squares(v).astype(float)
    products = (u @ v.T).astype(float, copy=False)
    if kernel in ("cosine", "correlation"):
        values = np.minimum(1 - products / (np.sqrt(of_u) * np.sqrt(of_v)), 2)
        return mend(values, values < CANCELS, a, b, direct)

    both = of_u + of_v
    values = np.maximum(both - 2 * products, 0)
    doubtful = values < CANCELS * both
    if kernel == "euclidean":
        values = np.sqrt(values)
    elif kernel == "horn":  # ‖a − b‖² / (‖a‖² + ‖b‖²)
        values = np.minimum(values / both, 1)
    return mend(values, doubtful, a, b, direct)


def first_copies(x: Rows) -> Array:
    """Find, for each row, the first row that equals it."""
    first = np.arange(x.shape[0])
    # Equal rows have equal weighted sums, so only rows that share a sum need to be compared.
    weights = np.random.default_rng(0).uniform(1, 2, x.shape[1])
    keys = np.concatenate([np.einsum("ij,j->i", dense(x[rows]), weights) for rows in spans(x)])
    _, group, sizes = np.unique(keys, return_inverse=True, return_counts=True)
    seen: dict[int, int] = {}
    for i in np.flatnonzero(sizes[group] > 1):
        row = dense(x[i : i + 1]) + 0.0  # without any −0
        j = seen.setdefault(hash(row.tobytes()), int(i))
        if np.array_equal(row, dense(x[j : j + 1])):
            first[i] = j
    return first


def tie_copies(condensed: Array, first: Array) -> None:
    """Give equal rows equal distances: a matrix product rounds by position."""
    n = len(first)
    everyone = np.arange(n)
    for i in np.flatnonzero(first != everyone):
        others = np.delete(everyone, i)
        low = np.minimum(i, others)
        high = np.maximum(i, others)
        values = pairs.block(condensed, first[i : i + 1], first[others])[0]
        condensed[pairs.position_of(low, high, n)] = values
