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


def halfspace_depth(points: Array, directions: int = 180) -> Array:
    """Tukey's depth of each point among them all, over a fan of directions (an upper bound)."""
    from scipy.stats import rankdata

    u, d, _ = np.linalg.svd(points - points.mean(axis=0), full_matrices=False)
    round_cloud = u * (d > 1e-12 * d[0])  # depth is affine invariant, and a fan suits a disc
    depth = np.full(len(points), len(points))
    for angle in np.linspace(0, np.pi, directions, endpoint=False):
        along = round_cloud @ np.array([np.cos(angle), np.sin(angle)])[: len(d)]
        depth = np.minimum(depth, np.minimum(rankdata(along, "max"), rankdata(-along, "max")))
    return depth


def density_contours(points: Array, shares: list[float], adjust: float) -> list[list[Array]]:
    """For each share, the lines around the densest region that holds it, of a binned normal KDE."""
    from contourpy import contour_generator
    from scipy.ndimage import gaussian_filter

    mean, (spread, axes) = points.mean(axis=0), np.linalg.eigh(np.cov(points.T))
    white = (points - mean) @ axes / np.sqrt(spread)
    bandwidth = adjust * len(points) ** (-1 / 6)  # Scott's rule
    reach = abs(white).max(axis=0) + 4 * bandwidth
    counts, x, y = np.histogram2d(white[:, 0], white[:, 1], 200, [(-r, r) for r in reach])
    density = gaussian_filter(counts, 100 * bandwidth / reach, mode="constant")
    falling = np.sort(density.ravel())[::-1]
    levels = np.interp(shares, np.cumsum(falling) / falling.sum(), falling)
    tracer = contour_generator(
        (x[1:] + x[:-1]) / 2, (y[1:] + y[:-1]) / 2, density.T, line_type="Separate"
    )
    back = (axes * np.sqrt(spread)).T
    return [[mean + np.asarray(line) @ back for line in tracer.lines(level)] for level in levels]
