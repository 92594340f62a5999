"""Outlines in the plane."""

import numpy as np

from ordplot.numerics.arrays import Array


def ellipse(center: Array, shape: Array, segments: int = 100) -> Array:
    """The closed outline (x − center)′·shape⁻¹·(x − center) = 1. Shapes may be stacked or flat."""
    values, vectors = np.linalg.eigh(shape)
    root = vectors * np.sqrt(np.maximum(values, 0))[..., None, :]
    angle = np.linspace(0, 2 * np.pi, segments + 1)
    circle = np.column_stack([np.cos(angle), np.sin(angle)])
    return np.asarray(center)[..., None, :] + circle @ np.swapaxes(root, -1, -2)


def hull(points: Array) -> Array:
    """Indices of the convex hull's corners in order; the two ends, if the points are in line."""
    from scipy.spatial import ConvexHull, QhullError

    centred = points - points.mean(axis=0)
    try:
        return ConvexHull(centred / (abs(centred).max() or 1)).vertices
    except QhullError:
        along = centred[:, np.ptp(centred, axis=0).argmax()]
        return np.unique([along.argmin(), along.argmax()])


def peels(points: Array, shares: list[float]) -> list[Array]:
    """For each share, the innermost hull of the peeling that still holds that share of points."""
    found, left = {}, points
    for share in sorted(shares, reverse=True):
        while len(left) - len(corners := hull(left)) >= share * len(points):
            left = np.delete(left, corners, axis=0)
        found[share] = left[corners]
    return [found[share] for share in shares]
