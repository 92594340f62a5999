"""This module links neighbouring points, in the plane or on the sphere."""

from typing import Any

import numpy as np
from scipy import sparse

from ordplot.numerics.arrays import Array

EARTH_KM = 6371.0088  # the mean radius
_FLAT = 1e-10  # a cloud this much thinner than it is long has lost a dimension


def on_sphere(lon: Array, lat: Array) -> Array:
    """Turn degrees into unit vectors, whose distances rank as great-circle distances do."""
    lon, lat = np.radians(lon), np.radians(lat)
    return np.column_stack([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)])


def adjacency(i: Array, j: Array, n: int, both_ways: bool = False) -> Any:
    """Build a sparse boolean matrix with the links from i to j."""
    matrix = sparse.csr_array((np.ones(len(i), dtype=bool), (i, j)), shape=(n, n))
    return matrix + matrix.T if both_ways else matrix


def delaunay(points: Array, spherical: bool) -> Any:
    """Link the points whose Thiessen cells touch. Duplicates share a cell and its neighbours."""
    n = len(points)
    places, cell = np.unique(points, axis=0, return_inverse=True)
    simplices = _simplices(places, spherical)
    first, second = np.triu_indices(simplices.shape[1], 1)
    touching = adjacency(
        simplices[:, first].ravel(), simplices[:, second].ravel(), len(places), both_ways=True
    )
    same_or_touching = touching + sparse.eye_array(len(places), dtype=bool)
    member = sparse.csr_array((np.ones(n, bool), (np.arange(n), cell.ravel())))
    links = (member @ same_or_touching @ member.T).tocoo()
    apart = links.row != links.col
    return adjacency(links.row[apart], links.col[apart], n)


def _simplices(places: Array, spherical: bool) -> Array:
    """List the corners of Delaunay's simplices, or the successive pairs of places in a line."""
    from scipy.spatial import ConvexHull, Delaunay

    centred = places - places.mean(axis=0)
    u, d, _ = np.linalg.svd(centred, full_matrices=False)
    rank = int(np.sum(d > _FLAT * d[0]))
    if spherical and rank == 3:
        # On a sphere the triangles are the hull's faces, but for those that look towards the
        # centre, which span the empty far side.
        hull = ConvexHull(places)
        return hull.simplices[hull.equations[:, 3] < 0]
    if rank < 2:
        order = np.argsort(u[:, 0])
        return np.column_stack([order[:-1], order[1:]])
    return Delaunay(u[:, :rank] * (d[:rank] / d[0])).simplices
