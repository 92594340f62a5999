"""This module computes measures from what two rows share, so that their zeros cost nothing.

Each function takes two blocks of rows, a and b. Where a shortcut loses digits, the pair is measured
again by `direct`.
"""

from collections.abc import Iterator
from itertools import pairwise
from typing import Any

import numpy as np
from scipy import sparse

from ordplot.numerics.arrays import Array, divide
from ordplot.numerics.tiles import Rows, Tile, dense, mend

OF_MINIMA = ("braycurtis", "cityblock", "ruzicka", "kulczynski")
OF_RATIOS = ("canberra", "mean_canberra")
OF_PRESENCE = ("dice", "jaccard", "rogerstanimoto", "russellrao", "sokalsneath", "yule")
CANCELS = 1e-3  # a difference under this share of its terms has lost three digits
_CACHE_BYTES = 2**19
_CACHED_COLUMNS = 64  # columns that the compiled sum transposes at a time
_NEARLY_ONE = 1 - 1e-9  # a value above this may be 1 but for rounding
_SINGLE_COUNTS_TO = 2**24  # single precision holds every whole number below this
_PADDING = 8  # keeps rows of a power of two from sharing their places in the cache


def shared(dtype: Any, a: Rows, b: Rows, ratios: bool = False) -> Array:
    """Sum min(a, b), or min(a, b) / (a + b) with `ratios`, for each pair of rows.

    The terms are added in the order of the columns, so a pair rounds alike whichever row is a.
    """
    m = b.shape[0]
    # NumPy would sum a lone column pairwise, and so round it differently.
    columns = np.zeros((b.shape[1], max(m, 2)), dtype)
    columns[:, :m] = dense(b.astype(dtype, copy=False)).T
    step = max(_CACHE_BYTES // columns[0].nbytes, 1)
    out = np.zeros((a.shape[0], columns.shape[1]), dtype)
    for total, (where, amounts) in zip(out, _filled_cells(a), strict=True):
        amounts = amounts.astype(dtype)[:, None]
        for start in range(0, len(where), step):
            piece = slice(start, start + step)
            terms = columns.take(where[piece], axis=0)
            sums = terms + amounts[piece] if ratios else None
            np.minimum(terms, amounts[piece], out=terms)
            if sums is not None:
                terms /= sums
            terms[0] += total
            np.add.reduce(terms, axis=0, dtype=dtype, out=total)
    return out[:, :m].astype(float)


def _filled_cells(x: Rows) -> Iterator[tuple[Array, Array]]:
    """Give the positions and values of each row's cells that are not zero."""
    if sparse.issparse(x):
        x = x.copy()
        x.eliminate_zeros()  # whose ratios would be 0 / 0
        for start, end in pairwise(x.indptr):
            yield x.indices[start:end], x.data[start:end]
    else:
        for row in x:
            where = np.flatnonzero(row != 0)
            yield where, row[where]


def compiled(gaps: bool, a: Rows, b: Rows) -> Array:
    """Sum |a − b| if `gaps`, and else min(a, b), with a compiled loop."""
    from ordplot.numerics.overlap_kernels import add_terms

    u = dense(a).view()
    v = u if a is b else dense(b).view()
    u.flags.writeable = v.flags.writeable = False  # one signature, so one compilation
    out = np.zeros((len(u), len(v)))
    add_terms(u, v, gaps, a is b, np.empty((_CACHED_COLUMNS, len(v) + _PADDING)), out)
    return out


def of_minima(kernel: str, minima: Tile, exact: bool, direct: Tile, a: Rows, b: Rows) -> Array:
    """Derive a measure from Σ|a − b| = Σa + Σb − 2Σ min(a, b), `exact` for whole numbers."""
    common = minima(a, b)
    of_a = a.sum(axis=1)[:, None]
    of_b = b.sum(axis=1)
    both = of_a + of_b
    gap = both - 2 * common
    if kernel == "braycurtis":
        values = gap / both
    elif kernel == "ruzicka":
        values = gap / (both - common)
    elif kernel == "kulczynski":
        values = ((of_a - common) / of_a + (of_b - common) / of_b) / 2
    else:  # cityblock
        values = gap
    return values if exact else mend(values, gap < CANCELS * both, a, b, direct)


def dense_bray_curtis(cityblock: Tile, direct: Tile, a: Rows, b: Rows) -> Array:
    """Divide Σ|a − b| by the rows' totals. Rows that share nothing get exactly 1."""
    values = cityblock(a, b) / np.add.outer(a.sum(axis=1), b.sum(axis=1))
    return mend(values, values > _NEARLY_ONE, a, b, direct)


def _presences(a: Rows, b: Rows) -> tuple[Array, Array, Array]:
    """Count the columns that are filled in both rows, in a's row, and in b's row."""
    dtype = np.float32 if a.shape[1] < _SINGLE_COUNTS_TO else float
    u = dense(a.astype(bool, copy=False)).astype(dtype)
    v = u if a is b else dense(b.astype(bool, copy=False)).astype(dtype)
    return (u @ v.T).astype(float), u.sum(axis=1)[:, None].astype(float), v.sum(axis=1)


def of_ratios(kernel: str, direct: Tile, a: Rows, b: Rows) -> Array:
    """Canberra's terms are 1 − 2 min(a, b) / (a + b) wherever either row is filled."""
    both, in_a, in_b = _presences(a, b)
    either = in_a + in_b - both
    total = either - 2 * shared(float, a, b, ratios=True)
    values = total if kernel == "canberra" else total / either
    return mend(values, total < CANCELS * either, a, b, direct)


def of_presence(kernel: str, a: Rows, b: Rows) -> Array:
    """Compute a measure of the 2 × 2 table of presence and absence, as SciPy defines it."""
    both, in_a, in_b = _presences(a, b)
    p = a.shape[1]
    differ = in_a + in_b - 2 * both
    if kernel == "jaccard":
        return divide(differ, both + differ)
    if kernel == "dice":
        return divide(differ, 2 * both + differ, np.nan)
    if kernel == "sokalsneath":
        return divide(2 * differ, both + 2 * differ, np.nan)
    if kernel == "rogerstanimoto":
        return 2 * differ / (p + differ)
    if kernel == "russellrao":
        return (p - both) / p
    discordant = (in_a - both) * (in_b - both)  # what remains is Yule's measure
    return divide(2 * discordant, both * (p - both - differ) + discordant)
