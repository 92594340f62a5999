"""Choosing how to measure many pairs. No way copies a whole table."""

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


def is_large(a: Rows, b: Rows) -> bool:
    """Whether tiles are worth their overhead, or are needed to keep a table sparse."""
    (n, p), wide = a.shape, a.shape[1] >= _NARROW or sparse.issparse(a) or sparse.issparse(b)
    return bool(wide and n * p * b.shape[0] >= _SMALL_WORK)


def within(kernel: str, direct: Tile, x: Rows) -> Array:
    """The condensed distances among rows, which `direct` would measure cell by cell."""
    tile, first = _choose(kernel, direct, [x])
    out = tiles.within(tile, x)
    if first:
        products.tie_copies(out, first[0])
    return out


def across(kernel: str, direct: Tile, a: Rows, b: Rows) -> Array:
    """The distances from each row of a to each of b."""
    tile, first = _choose(kernel, direct, [a, b])
    out = tiles.across(tile, a, b)
    if not first:
        return out
    for side, copies in zip((out, out.T), first, strict=True):
        for i in np.flatnonzero(copies != np.arange(len(copies))):
            side[i] = side[copies[i]]
    return out


def by_scipy(kernel: Any, a: Rows, b: Rows, **options: Any) -> Array:
    """A tile of one of SciPy's measures."""
    from scipy.spatial.distance import cdist, pdist, squareform

    if a is b:
        return squareform(pdist(dense(a), kernel, **options), checks=False)
    return cdist(dense(a), dense(b), kernel, **options)


def _choose(kernel: str, direct: Tile, tables: list[Rows]) -> tuple[Tile, list[Array]]:
    """The fastest tile, and each table's equal rows if the tile may round them differently."""
    if kernel in overlaps.OF_PRESENCE:
        return partial(overlaps.of_presence, kernel), []
    if min(min(x.shape) for x in tables) < _SHORTCUT_FROM:
        return direct, []
    if kernel in products.OF_PRODUCTS:
        return _by_products(kernel, direct, tables)
    if kernel in overlaps.OF_MINIMA + overlaps.OF_RATIOS:
        return _by_overlaps(kernel, direct, tables), []
    return direct, []


def _are_whole(tables: list[Rows]) -> bool:
    return all((np.rint(piece) == piece).all() for x in tables for piece in cells(x))


def _has_ties(direct: Tile, x: Rows, first: Array) -> bool:
    """Whether a sample of unequal rows has tied distances, as those on a grid do."""
    distinct = np.unique(first)
    sample = x[distinct[:: max(len(distinct) // 64, 1)]]
    values = direct(sample, sample)[np.triu_indices(sample.shape[0], 1)]
    return len(np.unique(values)) < len(values)


def _by_overlaps(kernel: str, direct: Tile, tables: list[Rows]) -> Tile:
    (n, p), others = tables[0].shape, tables[-1].shape[0]
    large = n * p * others / (2 if len(tables) == 1 else 1) >= _COMPILED_WORK
    cityblock = partial(overlaps.compiled, True) if large else partial(by_scipy, "cityblock")
    if any(x.min() < 0 for x in tables):
        return cityblock if kernel == "cityblock" else direct
    filled = sum(np.count_nonzero(piece != 0) for piece in cells(tables[0])) / (n * p)
    if kernel in overlaps.OF_RATIOS:
        return direct if filled > _MOSTLY_ZERO else partial(overlaps.of_ratios, kernel, direct)
    most = max(x.sum(axis=1).max() for x in tables)
    exact = most < 2**32 and _are_whole(tables)
    dtype = np.dtype(float if not exact else np.uint16 if most < 2**16 else np.uint32)
    moved = filled * dtype.itemsize  # bytes for each cell compared, which set NumPy's time
    minima = partial(overlaps.compiled, False) if large else partial(overlaps.shared, dtype)
    if (not exact and filled > _MOSTLY_ZERO) or (not large and moved > 8 * _MOSTLY_ZERO):
        if kernel == "braycurtis":
            return partial(overlaps.dense_bray_curtis, cityblock, direct)
        if kernel == "cityblock":
            return cityblock
        if not large:
            return direct
    return partial(overlaps.of_minima, kernel, minima, exact, direct)


def _by_products(kernel: str, direct: Tile, tables: list[Rows]) -> tuple[Tile, list[Array]]:
    whole, origin = kernel != "correlation" and _are_whole(tables), None
    if kernel in ("euclidean", "sqeuclidean"):
        sample = dense(tables[-1][:: tables[-1].shape[0] // 16 or 1])
        middle = np.sort(sample, axis=0)[len(sample) // 2]  # whole if the table is
        if middle @ middle > np.median(products.squares(sample - middle)):
            origin = middle
    tile = partial(products.of_products, kernel, origin)
    if whole:  # sums of whole numbers are exact, in any order, while they fit the mantissa
        blocks = (dense(x[rows]) for x in tables for rows in tiles.spans(x))
        most = max(products.squares(x if origin is None else x - origin).max() for x in blocks)
        if most < 2**51:
            return partial(tile, np.float32 if most < 2**24 else float, direct), []
    first = [products.first_copies(x) for x in tables]
    if kernel in ("euclidean", "sqeuclidean") and _has_ties(direct, tables[-1], first[-1]):
        return direct, []
    return partial(tile, float, direct), first
