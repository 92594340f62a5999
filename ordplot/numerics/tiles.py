"""This module fills a matrix of distances one rectangle, or tile, at a time, on threads.

The tiles depend on the table's shape alone, so the number of threads changes no result.
"""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
from scipy import sparse

from ordplot.numerics.arrays import Array
from ordplot.numerics.pairs import n_pairs
from ordplot.numerics.threads import thread_count, thread_map

Rows = Any  # dense or CSR
Tile = Callable[[Rows, Rows], Array]  # given one object twice for a tile on the diagonal

_SIDE = 512  # the most rows along a tile's side, which makes a tile 2 MB
_LEAST_SIDE = 16  # with fewer rows, the cost of each call would dominate
_BLOCK_CELLS = 4_000_000  # a block of a wide table is kept to about 32 MB
_CACHED_CELLS = 2**16


def dense(x: Rows) -> Array:
    """Give some rows as a contiguous array, with their zeros written out."""
    return x.toarray() if sparse.issparse(x) else np.ascontiguousarray(x)


def cells(x: Rows) -> Iterator[Array]:
    """Give the stored values, in pieces that fit the processor's cache."""
    flat = x.data if sparse.issparse(x) else x.ravel(order="K")
    return (flat[start : start + _CACHED_CELLS] for start in range(0, len(flat), _CACHED_CELLS))


def spans(x: Rows) -> list[slice]:
    """Split the rows into blocks, which are shorter for a wide table."""
    n, p = x.shape
    side = min(max(_BLOCK_CELLS // p, _LEAST_SIDE), _SIDE)
    return [slice(start, min(start + side, n)) for start in range(0, n, side)]


def _run(fill: Callable[[slice, slice], None], places: list[tuple[slice, slice]]) -> None:
    """Call `fill` for the rows and columns of each tile, on as many threads as can be used."""
    threads = min(thread_count(None), max(len(places), 1))
    with thread_map(threads) as mapper:
        list(mapper(lambda place: fill(*place), places))


def within(tile: Tile, x: Rows) -> Array:
    """Measure the condensed distances among the rows."""
    n = x.shape[0]
    out = np.empty(n_pairs(n))

    def fill(rows: slice, cols: slice) -> None:
        a = x[rows]
        b = a if rows == cols else x[cols]
        for i, values in enumerate(tile(a, b), rows.start):
            first = max(cols.start, i + 1)
            at = len(out) - n_pairs(n - i) - i - 1  # the pair (i, j) lies at `at + j`
            out[at + first : at + cols.stop] = values[first - cols.start :]

    blocks = spans(x)
    above = [(rows, cols) for k, rows in enumerate(blocks) for cols in blocks[k + 1 :]]
    diagonal = [(rows, rows) for rows in blocks]
    _run(fill, above + diagonal)
    return out


def across(tile: Tile, a: Rows, b: Rows) -> Array:
    """Measure the distances from each row of a to each row of b."""
    out = np.empty((a.shape[0], b.shape[0]))

    def fill(rows: slice, cols: slice) -> None:
        out[rows, cols] = tile(a[rows], b[cols])

    _run(fill, [(rows, cols) for rows in spans(a) for cols in spans(b)])
    return out


def mend(values: Array, doubtful: Array, a: Rows, b: Rows, direct: Tile) -> Array:
    """Measure again, cell by cell, the pairs for which a shortcut loses digits."""
    if a is b:
        doubtful = np.triu(doubtful, 1)
    rows = np.flatnonzero(doubtful.any(axis=1))
    if len(rows):
        a, b = dense(a), dense(b)
    for i in rows:
        cols = np.flatnonzero(doubtful[i])
        if 2 * len(cols) > len(b):  # cheaper than copying them
            values[i, cols] = direct(a[i : i + 1], b)[0, cols]
        else:
            values[i, cols] = direct(a[i : i + 1], b[cols])[0]
    return values
