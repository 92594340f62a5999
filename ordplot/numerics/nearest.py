"""Nearest neighbours, and how well two sets of them agree."""

import numpy as np

from ordplot.numerics.arrays import Array


def smallest(distances: Array, k: int) -> tuple[Array, Array]:
    """Positions and values of each row's k smallest, in order."""
    where = np.argpartition(distances, k - 1, axis=1)[:, :k]
    where = np.take_along_axis(
        where, np.lexsort((where, np.take_along_axis(distances, where, 1))), 1
    )
    return where, np.take_along_axis(distances, where, 1)


def among_points(points: Array, k: int) -> tuple[Array, Array]:
    """Each point's k nearest others by Euclidean distance. A duplicate counts as another."""
    if points.shape[1] <= 6:
        from scipy.spatial import KDTree

        distance, where = KDTree(points).query(points, k + 1)
    else:
        from sklearn.neighbors import NearestNeighbors

        points = points - points.mean(axis=0)  # its distances come from inner products
        distance, where = NearestNeighbors(algorithm="brute").fit(points).kneighbors(points, k + 1)
    itself = where == np.arange(len(points))[:, None]
    itself[~itself.any(axis=1), -1] = True
    return where[~itself].reshape(-1, k), distance[~itself].reshape(-1, k)


def trustworthiness(truth: Array, shown: Array, k: int) -> float:
    """Venna and Kaski's measure, from square matrices with infinite diagonals.

    Swapping the two gives continuity. Tied neighbours share their best rank.
    """
    n = len(truth)
    claimed = np.take_along_axis(truth, smallest(shown, k)[0], 1)
    ranks = 1 + np.array([np.sum(truth < column[:, None], axis=1) for column in claimed.T])
    return float(1 - 2 * np.maximum(ranks - k, 0).sum() / (n * k * (2 * n - 3 * k - 1)))
