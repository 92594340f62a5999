"""Condensed vectors: one value for each pair i < j, in SciPy's order."""

from collections.abc import Iterator
from itertools import pairwise
from math import isqrt

import numpy as np

from ordplot.numerics.arrays import Array


def n_pairs(n: int) -> int:
    """The number of pairs among n objects."""
    return n * (n - 1) // 2


def n_objects(pairs: int) -> int:
    """The largest n with at most this many pairs."""
    return (1 + isqrt(1 + 8 * pairs)) // 2


def row_slices(n: int) -> Iterator[tuple[int, slice]]:
    """Each object i, and where its pairs with i + 1 … n − 1 lie."""
    start = 0
    for i in range(n - 1):
        yield i, slice(start, start + n - 1 - i)
        start += n - 1 - i


def pair_at(position: int, n: int) -> tuple[int, int]:
    """The two objects at a position of the condensed vector."""
    i = n - 1 - n_objects(n_pairs(n) - 1 - position)
    return i, position - (n_pairs(n) - n_pairs(n - i)) + i + 1


def block(condensed: Array, rows: Array, cols: Array) -> Array:
    """A rectangle of the square matrix, without building the square."""
    n = n_objects(len(condensed))
    low, high = np.minimum.outer(rows, cols), np.maximum.outer(rows, cols)
    out = condensed[n * low - low * (low + 1) // 2 + high - low - 1]
    out[low == high] = 0
    return out


def subset(condensed: Array, keep: Array) -> Array:
    """The condensed vector of some of the objects, in the order given."""
    out = np.empty(n_pairs(len(keep)))
    for i, where in row_slices(len(keep)):
        out[where] = block(condensed, keep[i : i + 1], keep[i + 1 :])[0]
    return out


def equal_spans(n: int, parts: int) -> list[tuple[int, int]]:
    """Ranges of first objects that hold about equally many pairs."""
    shares = np.sqrt(1 - np.arange(parts + 1) / parts)
    return list(pairwise((n * (1 - shares)).round().astype(int).tolist()))
