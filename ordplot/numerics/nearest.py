"""Nearest neighbours, and how well two sets of them agree."""

import numpy as np

from ordplot.numerics.arrays import Array
from ordplot.numerics.centring import column_means
from ordplot.numerics.threads import thread_count, thread_map

_QUERIES = 2048
_SCREENED_FROM = 20_000  # points, where the saving repays loading the compiler
_TILE = (256, 1024)  # queries by others: 1 MB of bounds


def smallest(distances: Array, k: int) -> tuple[Array, Array]:
    """Positions and values of each row's k smallest, in order."""
    where = np.argpartition(distances, k - 1, axis=1)[:, :k]
    where = np.take_along_axis(
        where, np.lexsort((where, np.take_along_axis(distances, where, 1))), 1
    )
    return where, np.take_along_axis(distances, where, 1)


def among_points(points: Array, k: int, n_jobs: int | None = None) -> tuple[Array, Array]:
    """Each point's k nearest others by Euclidean distance. A duplicate counts as another."""
    if points.shape[1] <= 6:
        from scipy.spatial import KDTree

        distance, where = KDTree(points).query(points, k + 1)
    else:
        search = _by_brute_force if len(points) < _SCREENED_FROM else _by_screening
        distance, where = search(points, k + 1, thread_count(n_jobs))
    itself = where == np.arange(len(points))[:, None]
    itself[~itself.any(axis=1), -1] = True
    return where[~itself].reshape(-1, k), distance[~itself].reshape(-1, k)


def _by_brute_force(points: Array, k: int, threads: int) -> tuple[Array, Array]:
    """On our own threads, since OpenMP's ignore `n_jobs` and hang in a forked child."""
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
    """Exact, though matrix products in single precision rule out nearly every pair."""
    from ordplot.numerics.nearest_kernels import keep_nearer

    n, p = points.shape
    order = np.random.default_rng(0).permutation(n)  # sorted rows would keep displacing each other
    points = np.ascontiguousarray(points[order], dtype=float)
    unit = 2.0 ** np.frexp(np.ptp(points, axis=0).max())[1]  # a power of two changes no digit
    points /= unit
    # |a|² + |b|² − 2a·b as one product, with the squares lowered by more than it can be off.
    right = np.ones((n, p + 2), np.float32)
    np.subtract(points, np.median(points[:_QUERIES], axis=0), out=right[:, :p])
    single = np.finfo(np.float32)
    lengths = np.einsum("ij,ij->i", right[:, :p], right[:, :p], dtype=float)
    right[:, p] = lengths * (1 - 2 * (p + 8) * float(single.eps)) - (p + 8) * float(single.tiny)
    distance, where = np.empty((n, k)), np.empty((n, k), np.intp)

    def search(start: int) -> None:
        rows = slice(start, start + _TILE[0])
        left = np.hstack([-2 * right[rows, :p], right[rows, [p + 1, p]]])
        squares = np.full((len(left), k), 2.0 * p)  # no column spans more than 1
        found = np.zeros(squares.shape, np.intp)
        for first in range(0, n, _TILE[1]):
            others = slice(first, first + _TILE[1])
            keep_nearer(left @ right[others].T, points[rows], points[others], first, squares, found)
        ranks = np.argsort(squares, axis=1, kind="stable")
        distance[order[rows]] = unit * np.sqrt(np.take_along_axis(squares, ranks, 1))
        where[order[rows]] = order[np.take_along_axis(found, ranks, 1)]

    with thread_map(threads) as mapper:
        list(mapper(search, range(0, n, _TILE[0])))
    return distance, where


def trustworthiness(truth: Array, shown: Array, k: int) -> float:
    """Venna and Kaski's measure, from square matrices with infinite diagonals.

    Swapping the two gives continuity. Tied neighbours share their best rank.
    """
    n = len(truth)
    claimed = np.take_along_axis(truth, smallest(shown, k)[0], 1)
    ranks = 1 + np.array([np.sum(truth < column[:, None], axis=1) for column in claimed.T])
    return float(1 - 2 * np.maximum(ranks - k, 0).sum() / (n * k * (2 * n - 3 * k - 1)))
