"""This module indexes condensed vectors: a value for each pair i < j, in SciPy's order."""

from collections.abc import Iterator
from itertools import pairwise
from math import isqrt

import numpy as np

from ordplot.numerics.arrays import Array


def n_pairs(n: int) -> int:
    """Count the pairs among n objects."""
    return n * (n - 1) // 2


def n_objects(pairs: int) -> int:
    """Find the largest number of objects that has at most this many pairs."""
    return (1 + isqrt(1 + 8 * pairs)) // 2


def row_slices(n: int) -> Iterator[tuple[int, slice]]:
    """Give each object i, and the slice that holds its pairs with i + 1 … n − 1."""
    start = 0
    for i in range(n - 1):
        yield i, slice(start, start + n - 1 - i)
        start += n - 1 - i


def pair_at(position: int, n: int) -> tuple[int, int]:
    """Find the two objects at a position of the condensed vector."""
    later_pairs = n_pairs(n) - 1 - position
    i = n - 1 - n_objects(later_pairs)
    row_start = n_pairs(n) - n_pairs(n - i)
    return i, position - row_start + i + 1


def position_of(low: Array, high: Array, n: int) -> Array:
    """Find where the pairs of objects low < high lie in the condensed vector."""
    return n * low - low * (low + 1) // 2 + high - low - 1


def block(condensed: Array, rows: Array, cols: Array) -> Array:
    """Take a rectangle of the square matrix, without building the square."""
    n = n_objects(len(condensed))
    low = np.minimum.outer(rows, cols)
    high = np.maximum.outer(rows, cols)
    out = condensed[position_of(low, high, n)]
    out[low == high] = 0
    return out


def subset(condensed: Array, keep: Array) -> Array:
    """Build the condensed vector of some of the objects, in the order given."""
    out = np.empty(n_pairs(len(keep)))
    for i, where in row_slices(len(keep)):
        out[where] = block(condensed, keep[i : i + 1], keep[i + 1 :])[0]
    return out


def equal_spans(n: int, parts: int) -> list[tuple[int, int]]:
    """Split the objects into ranges whose pairs with later objects are about equally many."""
    # The last share s of the objects has about the share s² of the pairs.
    shares_left = np.sqrt(1 - np.arange(parts + 1) / parts)
    edges = (n * (1 - shares_left)).round().astype(int)
    return list(pairwise(edges.tolist()))
