"""Detrending by segments and nonlinear rescaling (Hill 1979; Hill and Gauch 1980).

Each axis is solved to machine precision, so the order of the rows does not matter (Oksanen and
Minchin 1997). Ecologists read an axis's length against rules of thumb that were set with Hill's
DECORANA, so its conventions are kept even where they are arbitrary. The comments mark them.
"""

from collections.abc import Sequence

import numpy as np
from scipy import sparse

from ordplot.numerics.arrays import Array, divide
from ordplot.numerics.decomposition import signs

_MEASURING_SEGMENTS = 20  # over which an axis's variance within sites is averaged
# An axis is stretched in this many segments for each standard deviation, within these limits.
_SEGMENTS_PER_SD = 5
_FEWEST_SEGMENTS = 10
_MOST_SEGMENTS = 45
_STRETCHES = 4
_VARIANCE_FLOOR = 0.2  # over the length; it keeps a segment of one-species sites finite
_LEAST_FREEDOM = 1e-4  # DECORANA's weight for a site of one species
# DECORANA starts each segment's variance this far below zero, and each site adds twice as much
# over its total. That decides whether a segment of one-species sites counts as empty.
_TRACE = 1e-20
_CANCELLED = 1e-6 * _TRACE  # Traces that cancel leave a segment empty, however they round.
_CLEAN_PASSES = 3  # of smoothing, after the last that found an empty segment
_MOST_PASSES = 50
_UNCHECKED_SEGMENTS = 2  # DECORANA does not look for empty ones among the first two
_MOST_DENSE = 100  # columns, past which an axis is found by Lanczos iteration


def segment_of(sites: Array, count: int) -> Array:
    """Which of `count` equal parts of their range the scores lie in."""
    place = divide(count * (sites - sites.min()), np.ptp(sites))
    return np.minimum(place.round(9).astype(int), count - 1)


def detrended(sites: Array, mass: Array, earlier: Sequence[Array]) -> Array:
    """Scores less their local means along each earlier axis, which is given by its segments.

    Going through the axes and back, as in 1, 2, 3, 2, 1, keeps the operation symmetric.
    """
    sites = sites - mass @ sites
    three = np.ones(3)
    for segment in [*earlier, *earlier[-2::-1]]:
        sums = np.convolve(np.bincount(segment, mass * sites), three)
        masses = np.convolve(np.bincount(segment, mass), three)
        # A segment lies in three blocks of three segments, and loses the average of their means.
        sites = sites - np.convolve(divide(sums, masses), three / 3, "valid")[segment]
    return sites


def leading_axis(shares: sparse.csr_array, earlier: Sequence[Array]) -> tuple[float, Array]:
    """The eigenvalue and species scores at which detrended reciprocal averaging settles."""
    from scipy.sparse.linalg import LinearOperator, eigsh

    mass = shares.sum(axis=1)
    root = np.sqrt(shares.sum(axis=0))
    transposed = shares.T

    def averaged(v: Array) -> Array:
        sites = detrended(shares @ (v.ravel() / root) / mass, mass, earlier)
        return transposed @ sites / root

    p = len(root)
    if p <= _MOST_DENSE:
        values, vectors = np.linalg.eigh([averaged(unit) for unit in np.eye(p)])
    else:
        # The shift by 1 lets the solver finish when nothing is left to find.
        operator = LinearOperator((p, p), lambda v: averaged(v) + v.ravel(), dtype=float)
        values, vectors = eigsh(operator, 1, which="LA", v0=np.random.default_rng(0).random(p))
        values = values - 1
    species = vectors[:, -1] / root
    # Smoothing treats the two ends of an axis differently, so its direction must be DECORANA's.
    return float(values[-1]), species * signs(species[:, None])


def rescaled(profiles: sparse.csr_array, totals: Array, species: Array) -> Array:
    """Stretch species scores until their variance within sites is near 1 all along the axis.

    `totals` are the sites' totals, in the table's own units.
    """
    cells = profiles.tocoo()
    # The variance within a site has fewer degrees of freedom the more one species dominates it.
    freedom = np.maximum(1 - profiles.power(2).sum(axis=1), _LEAST_FREEDOM)

    def variances(scores: Array, count: int) -> Array:
        """Give the smoothed variance within sites, for each of `count` segments."""
        sites = profiles @ scores
        segment = segment_of(sites, count)
        squares = cells.data * (scores[cells.col] - sites[cells.row]) ** 2
        within = np.bincount(cells.row, squares) + 2 * _TRACE / totals
        above = _smoothed(np.bincount(segment, within) - _TRACE)
        below = _smoothed(np.bincount(segment, freedom) - _TRACE)
        return above / below

    def standardised(scores: Array) -> Array:
        spread = np.sqrt(variances(scores, _MEASURING_SEGMENTS).mean())
        return (scores - (profiles @ scores).min()) / spread

    species = standardised(species)
    for _ in range(_STRETCHES):
        length = (profiles @ species).max()
        count = int(np.clip(_SEGMENTS_PER_SD * length + 1, _FEWEST_SEGMENTS, _MOST_SEGMENTS))
        widths = 1 / np.sqrt(_VARIANCE_FLOOR / length + variances(species, count))
        place = count * species / length
        segment = np.clip(np.floor(place).astype(int), 0, count - 1)  # the ends run on outwards
        starts = np.cumsum(widths) - widths
        species = standardised(starts[segment] + widths[segment] * (place - segment))
    return species


def _smoothed(totals: Array) -> Array:
    """Take 1-2-1 running means until no segment is empty, and then a few more."""
    n_clean = 0
    for _ in range(_MOST_PASSES):
        n_clean = n_clean + 1 if (totals[_UNCHECKED_SEGMENTS:] > _CANCELLED).all() else 0
        padded = np.concatenate([totals[:1], totals, totals[-1:]])
        totals = np.convolve(padded, [0.25, 0.5, 0.25], "valid")
        if n_clean == _CLEAN_PASSES:
            break
    return totals
