"""Measures of amounts that follow from what two rows share, so that zeros cost nothing."""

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
_CACHED_COLUMNS = 64
_PADDING = 8  # keeps rows of a power of two from sharing their places in the cache


def shared(dtype: Any, a: Rows, b: Rows, ratios: bool = False) -> Array:
    """Σ min(a, b), or Σ min(a, b) / (a + b), in the order of the columns whichever row is a."""
    m = b.shape[0]
    # NumPy would sum a lone column pairwise, and so round it differently.
    columns = np.zeros((b.shape[1], max(m, 2)), dtype)
    columns[:, :m] = dense(b.astype(dtype, copy=False)).T
    step = max(_CACHE_BYTES // columns[0].nbytes, 1)
    out = np.zeros((a.shape[0], columns.shape[1]), dtype)
    if sparse.issparse(a):
        a = a.copy()
        a.eliminate_zeros()  # whose ratios would be 0 / 0
        rows = ((a.indices[i:j], a.data[i:j]) for i, j in pairwise(a.indptr))
    else:
        rows = ((held := np.flatnonzero(row != 0), row[held]) for row in a)
    for total, (where, amounts) in zip(out, rows, strict=True):
        own = amounts.astype(dtype)[:, None]
        for start in range(0, len(where), step):
            terms = columns.take(where[start : start + step], axis=0)
            sums = terms + own[start : start + step] if ratios else None
            np.minimum(terms, own[start : start + step], out=terms)
            if sums is not None:
                terms /= sums
            terms[0] += total
            np.add.reduce(terms, axis=0, dtype=dtype, out=total)
    return out[:, :m].astype(float)


def compiled(gaps: bool, a: Rows, b: Rows) -> Array:
    """Σ|a − b| if `gaps`, and else Σ min(a, b)."""
    from ordplot.numerics.overlap_kernels import add_terms

    u = dense(a).view()
    v = u if a is b else dense(b).view()
    u.flags.writeable = v.flags.writeable = False  # one signature, so one compilation
    out = np.zeros((len(u), len(v)))
    add_terms(u, v, gaps, a is b, np.empty((_CACHED_COLUMNS, len(v) + _PADDING)), out)
    return out


def of_minima(kernel: str, minima: Tile, exact: bool, direct: Tile, a: Rows, b: Rows) -> Array:
    """From Σ|a − b| = Σa + Σb − 2Σ min(a, b), which is `exact` for whole numbers."""
    common, of_a, of_b = minima(a, b), a.sum(axis=1)[:, None], b.sum(axis=1)
    both = of_a + of_b
    values = gap = both - 2 * common
    if kernel == "braycurtis":
        values = gap / both
    elif kernel == "ruzicka":
        values = gap / (both - common)
    elif kernel == "kulczynski":
        values = ((of_a - common) / of_a + (of_b - common) / of_b) / 2
    return values if exact else mend(values, gap < CANCELS * both, a, b, direct)


def dense_bray_curtis(cityblock: Tile, direct: Tile, a: Rows, b: Rows) -> Array:
    """Σ|a − b| over the rows' totals, and exactly 1 for rows that share nothing."""
    values = cityblock(a, b) / np.add.outer(a.sum(axis=1), b.sum(axis=1))
    return mend(values, values > 1 - 1e-9, a, b, direct)


def _presences(a: Rows, b: Rows) -> tuple[Array, Array, Array]:
    """How many columns are filled in both rows, in a's, and in b's."""
    dtype = np.float32 if a.shape[1] < 2**24 else float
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
    """The measures of a 2 × 2 table of presence and absence, as SciPy defines them."""
    both, in_a, in_b = _presences(a, b)
    p, differ = a.shape[1], in_a + in_b - 2 * both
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
    discordant = (in_a - both) * (in_b - both)
    return divide(2 * discordant, both * (p - both - differ) + discordant)
