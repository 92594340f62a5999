"""This module chooses the fastest way to measure many pairs of rows.

Pairs are measured a tile at a time, so no way copies a whole table. `kernel` is the name of the
measure, and `direct` is the function that measures a tile cell by cell. The shortcuts from it are
matrix products (see `products`) and sums over only the filled cells (see `overlaps`).
"""

from functools import partial
from typing import Any

import numpy as np
from scipy import sparse

from ordplot.numerics import overlaps, products, tiles
from ordplot.numerics.arrays import Array
from ordplot.numerics.tiles import Rows, Tile, cells, dense

_SMALL_WORK = 20_000_000  # cells compared: about 10 ms
_COMPILED_WORK = 3_000_000_000  # SciPy takes longer over this than compiling does
_NARROW = 12  # columns, below which writing the result takes most of the time
_SHORTCUT_FROM = 32  # rows on each side, and columns
_MOSTLY_ZERO = 0.3  # the share of filled cells below which skipping zeros pays for floats
_TIE_SAMPLE = 64  # about this many rows are searched for tied distances
_ORIGIN_SAMPLE = 16  # about this many rows decide whether the table lies far from zero
_FLOAT_BYTES = 8
# Sums of whole numbers are exact, in any order, while they stay below these.
_EXACT_IN_UINT16 = 2**16
_EXACT_IN_UINT32 = 2**32
_EXACT_IN_FLOAT32 = 2**24
_EXACT_IN_FLOAT64 = 2**51  # a squared distance may be four times a row's sum of squares
_EUCLIDEAN = ("euclidean", "sqeuclidean")
_OF_DIFFERENCES = (*_EUCLIDEAN, "chebyshev", "minkowski")  # to which two zeros add nothing


def is_large(a: Rows, b: Rows) -> bool:
    """Say whether tiles are worth their overhead, or are needed to keep a table sparse."""
    n, p = a.shape
    wide = p >= _NARROW or sparse.issparse(a) or sparse.issparse(b)
    return bool(wide and n * p * b.shape[0] >= _SMALL_WORK)


def within(kernel: str, direct: Tile, x: Rows) -> Array:
    """Give the condensed distances among rows, which `direct` would measure cell by cell."""
    tile, first_copies = _choose(kernel, direct, [x])
    out = tiles.within(tile, x)
    if first_copies:
        products.tie_copies(out, first_copies[0])
    return out


def across(kernel: str, direct: Tile, a: Rows, b: Rows) -> Array:
    """Give the distances from each row of a to each of b."""
    tile, first_copies = _choose(kernel, direct, [a, b])
    out = tiles.across(tile, a, b)
    if not first_copies:
        return out
    for side, copies in zip((out, out.T), first_copies, strict=True):
        for i in np.flatnonzero(copies != np.arange(len(copies))):
            side[i] = side[copies[i]]
    return out


def by_scipy(kernel: Any, a: Rows, b: Rows, **options: Any) -> Array:
    """Measure a tile by one of SciPy's measures."""
    from scipy.spatial.distance import cdist, pdist, squareform

    if a is b:
        return squareform(pdist(dense(a), kernel, **options), checks=False)
    return cdist(dense(a), dense(b), kernel, **options)


def _choose(kernel: str, direct: Tile, tables: list[Rows]) -> tuple[Tile, list[Array]]:
    """Choose the fastest function for a tile.

    If it may round equal rows differently, each table's `first_copies` come with it, so that
    their distances can be made equal again. Otherwise that list is empty.
    """
    if kernel in _OF_DIFFERENCES and all(map(sparse.issparse, tables)):
        direct = partial(_on_filled_columns, direct)
    if kernel in overlaps.OF_PRESENCE:
        return partial(overlaps.of_presence, kernel), []
    if min(min(x.shape) for x in tables) < _SHORTCUT_FROM:
        return direct, []
    if kernel in products.OF_PRODUCTS:
        return _by_products(kernel, direct, tables)
    if kernel in overlaps.OF_MINIMA + overlaps.OF_RATIOS:
        return _by_overlaps(kernel, direct, tables), []
    return direct, []


def _on_filled_columns(direct: Tile, a: Rows, b: Rows) -> Array:
    """Measure two sparse blocks on only the columns in which either has a cell."""
    if not (sparse.issparse(a) and sparse.issparse(b)):  # They were written out to be mended.
        return direct(a, b)
    filled = np.union1d(a.indices, b.indices)
    if not len(filled):
        return direct(a, b)
    narrow_a = a[:, filled]
    return direct(narrow_a, narrow_a if a is b else b[:, filled])


def _are_whole(tables: list[Rows]) -> bool:
    """Say whether every cell is a whole number."""
    for table in tables:
        for piece in cells(table):
            if not (np.rint(piece) == piece).all():
                return False
    return True


def _has_ties(direct: Tile, x: Rows, first_copies: Array) -> bool:
    """Say whether a sample of unequal rows has tied distances, as those on a grid do."""
    distinct = np.unique(first_copies)
    stride = max(len(distinct) // _TIE_SAMPLE, 1)
    sample = x[distinct[::stride]]
    values = direct(sample, sample)[np.triu_indices(sample.shape[0], 1)]
    return len(np.unique(values)) < len(values)


def _exact_dtype(tables: list[Rows]) -> np.dtype[Any]:
    """Choose the smallest integer type that holds every row's total, or else float."""
    largest_total = max(table.sum(axis=1).max() for table in tables)
    if largest_total < _EXACT_IN_UINT32 and _are_whole(tables):
        return np.dtype(np.uint16 if largest_total < _EXACT_IN_UINT16 else np.uint32)
    return np.dtype(float)


def _by_overlaps(kernel: str, direct: Tile, tables: list[Rows]) -> Tile:
    """Choose the function for a measure that can skip the empty cells of a table of amounts."""
    n, p = tables[0].shape
    work = n * p * tables[-1].shape[0]
    if len(tables) == 1:
        work /= 2  # each pair is measured once
    worth_compiling = work >= _COMPILED_WORK
    cityblock: Tile = partial(by_scipy, "cityblock")
    if worth_compiling:
        cityblock = partial(overlaps.compiled, True)

    if any(table.min() < 0 for table in tables):  # the shortcuts hold only for amounts
        return cityblock if kernel == "cityblock" else direct
    filled = sum(np.count_nonzero(piece != 0) for piece in cells(tables[0])) / (n * p)
    if kernel in overlaps.OF_RATIOS:
        if filled > _MOSTLY_ZERO:
            return direct
        return partial(overlaps.of_ratios, kernel, direct)

    dtype = _exact_dtype(tables)
    exact = dtype.kind == "u"
    bytes_per_cell = filled * dtype.itemsize  # this sets NumPy's time
    too_full_of_floats = not exact and filled > _MOSTLY_ZERO
    too_full_for_numpy = not worth_compiling and bytes_per_cell > _FLOAT_BYTES * _MOSTLY_ZERO
    if too_full_of_floats or too_full_for_numpy:
        if kernel == "braycurtis":
            return partial(overlaps.dense_bray_curtis, cityblock, direct)
        if kernel == "cityblock":
            return cityblock
        if not worth_compiling:
            return direct
    minima: Tile = partial(overlaps.shared, dtype)
    if worth_compiling:
        minima = partial(overlaps.compiled, False)
    return partial(overlaps.of_minima, kernel, minima, exact, direct)


def _origin_among_rows(x: Rows) -> Array | None:
    """Find a point among the rows to measure from, or None if zero is near enough."""
    stride = max(x.shape[0] // _ORIGIN_SAMPLE, 1)
    sample = dense(x[::stride])
    middle = np.sort(sample, axis=0)[len(sample) // 2]  # whole if the table is
    if middle @ middle > np.median(products.squares(sample - middle)):
        return middle
    return None


def _largest_square(tables: list[Rows], origin: Array | None) -> float:
    """Find the largest squared distance of any row from the origin."""
    largest = 0.0
    for table in tables:
        for rows in tiles.spans(table):
            block = dense(table[rows])
            if origin is not None:
                block = block - origin
            largest = max(largest, products.squares(block).max())
    return largest


def _by_products(kernel: str, direct: Tile, tables: list[Rows]) -> tuple[Tile, list[Array]]:
    """Choose, as `_choose` does, for a measure that follows from inner products."""
    origin = None
    if kernel in _EUCLIDEAN:
        origin = _origin_among_rows(tables[-1])
    tile = partial(products.of_products, kernel, origin)
    if kernel != "correlation" and _are_whole(tables):  # centred rows are no longer whole
        largest = _largest_square(tables, origin)
        if largest < _EXACT_IN_FLOAT32:
            return partial(tile, np.float32, direct), []
        if largest < _EXACT_IN_FLOAT64:
            return partial(tile, float, direct), []
    first_copies = [products.first_copies(table) for table in tables]
    if kernel in _EUCLIDEAN and _has_ties(direct, tables[-1], first_copies[-1]):
        return direct, []  # rounding would break the ties, which ordinal methods rely on
    return partial(tile, float, direct), first_copies
