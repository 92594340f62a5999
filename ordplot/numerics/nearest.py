"""This module finds nearest neighbours, and measures how well two sets of them agree."""

import numpy as np

from ordplot.numerics.arrays import Array
from ordplot.numerics.centring import column_means
from ordplot.numerics.threads import thread_count, thread_map

_TREE_UP_TO = 6  # columns; with more, a k-d tree rules out too little
_QUERIES = 2048  # rows in one thread's task
_SCREENED_FROM = 20_000  # points, where the saving repays loading the compiler
# A tile of this many queries by other points has 1 MB of bounds, which fits the cache.
_TILE_QUERIES = 256
_TILE_OTHERS = 1024


def smallest(distances: Array, k: int) -> tuple[Array, Array]:
    """Give the positions and values of each row's k smallest, sorted by value and then position."""
    where = np.argpartition(distances, k - 1, axis=1)[:, :k]
    unsorted = np.take_along_axis(distances, where, 1)
    where = np.take_along_axis(where, np.lexsort((where, unsorted)), 1)
    return where, np.take_along_axis(distances, where, 1)


def among_points(points: Array, k: int, n_jobs: int | None = None) -> tuple[Array, Array]:
    """Give the positions and Euclidean distances of each point's k nearest others.

    A duplicate of a point counts as another point.
    """
    if points.shape[1] <= _TREE_UP_TO:
        from scipy.spatial import KDTree

        distance, where = KDTree(points).query(points, k + 1)
    else:
        search = _by_brute_force if len(points) < _SCREENED_FROM else _by_screening
        distance, where = search(points, k + 1, thread_count(n_jobs))
    itself = where == np.arange(len(points))[:, None]
    # Duplicates can crowd a point out of its own list, which then loses its last entry instead.
    itself[~itself.any(axis=1), -1] = True
    return where[~itself].reshape(-1, k), distance[~itself].reshape(-1, k)


def _by_brute_force(points: Array, k: int, threads: int) -> tuple[Array, Array]:
    """Measure every pair with scikit-learn, and give the distances and positions of the nearest.

    It runs on our own threads, since OpenMP's ignore `n_jobs` and hang in a forked child.
    """
    from sklearn.neighbors import NearestNeighbors
    from threadpoolctl import ThreadpoolController

    points = points - column_means(points)  # its distances come from inner products
    index = NearestNeighbors(algorithm="brute").fit(points)
    openmp = ThreadpoolController().select(user_api="openmp")

    def search(start: int) -> tuple[Array, Array]:
        with openmp.limit(limits=1):  # a setting of each thread
            return index.kneighbors(points[start : start + _QUERIES], k)

    with thread_map(threads) as mapper:
        distance, where = zip(*mapper(search, range(0, len(points), _QUERIES)), strict=True)
    return np.vstack(distance), np.vstack(where)


def _by_screening(points: Array, k: int, threads: int) -> tuple[Array, Array]:
    """Give the distances and positions of each point's k nearest, measuring few pairs in full.

    Lower bounds in single precision rule out nearly every pair. The result is still exact.
    """
    from ordplot.numerics.nearest_kernels import keep_nearer

    n, p = points.shape
    order = np.random.default_rng(0).permutation(n)  # sorted rows would keep displacing each other
    points = np.ascontiguousarray(points[order], dtype=float)
    unit = 2.0 ** np.frexp(np.ptp(points, axis=0).max())[1]  # a power of two changes no digit
    points /= unit
    right = _bounding_factor(points)
    distance = np.empty((n, k))
    where = np.empty((n, k), np.intp)

    def search(start: int) -> None:
        rows = slice(start, start + _TILE_QUERIES)
        left = np.hstack([-2 * right[rows, :p], right[rows, [p + 1, p]]])
        squares = np.full((len(left), k), 2.0 * p)  # no column spans more than 1
        nearest = np.zeros(squares.shape, np.intp)
        for first in range(0, n, _TILE_OTHERS):
            others = slice(first, first + _TILE_OTHERS)
            bounds = left @ right[others].T
            keep_nearer(bounds, points[rows], points[others], first, squares, nearest)
        ranks = np.argsort(squares, axis=1, kind="stable")
        distance[order[rows]] = unit * np.sqrt(np.take_along_axis(squares, ranks, 1))
        where[order[rows]] = order[np.take_along_axis(nearest, ranks, 1)]

    with thread_map(threads) as mapper:
        list(mapper(search, range(0, n, _TILE_QUERIES)))
    return distance, where


def _bounding_factor(points: Array) -> Array:
    """Write each point b as (b, |b|², 1) in single precision, about an origin among the points.

    Its product with (−2a, 1, |a|²) is |a − b|². The squares are lowered by more than that product
    can be off, which makes it a lower bound.
    """
    n, p = points.shape
    factor = np.ones((n, p + 2), np.float32)
    centred = factor[:, :p]
    np.subtract(points, np.median(points[:_QUERIES], axis=0), out=centred)
    squares = np.einsum("ij,ij->i", centred, centred, dtype=float)
    single = np.finfo(np.float32)
    roundings = p + 8  # one for each term of the product, and a few for the conversions
    factor[:, p] = squares * (1 - 2 * roundings * float(single.eps)) - roundings * float(
        single.tiny
    )
    return factor


def trustworthiness(truth: Array, shown: Array, k: int) -> float:
    """Compute Venna and Kaski's trustworthiness, from square matrices with infinite diagonals.

    It is 1 − 2·Σ max(r − k, 0) / (n·k·(2n − 3k − 1)), for the true ranks r of each point's k shown
    neighbours. Swapping the matrices gives continuity. Tied neighbours share their best rank.
    """
    n = len(truth)
    claimed = np.take_along_axis(truth, smallest(shown, k)[0], 1)
    ranks = 1 + np.array([np.sum(truth < column[:, None], axis=1) for column in claimed.T])
    return float(1 - 2 * np.maximum(ranks - k, 0).sum() / (n * k * (2 * n - 3 * k - 1)))
