"""This module traces outlines around points in the plane: ellipses, hulls and contours."""

import numpy as np

from ordplot.numerics.arrays import Array

_FLAT = 1e-12  # a cloud this much thinner than it is long lies on a line
_GRID_CELLS = 200  # along each side of the grid on which a density is estimated
_KERNEL_REACH = 4  # bandwidths, beyond which a normal kernel is negligible


def ellipse(center: Array, shape: Array, segments: int = 100) -> Array:
    """Trace (x − center)′·shape⁻¹·(x − center) = 1. Shapes may be stacked, or of no width."""
    values, vectors = np.linalg.eigh(shape)
    root = vectors * np.sqrt(np.maximum(values, 0))[..., None, :]
    angle = np.linspace(0, 2 * np.pi, segments + 1)
    circle = np.column_stack([np.cos(angle), np.sin(angle)])
    return np.asarray(center)[..., None, :] + circle @ np.swapaxes(root, -1, -2)


def hull(points: Array) -> Array:
    """List the convex hull's corners in order, or the two ends if the points are in line."""
    from scipy.spatial import ConvexHull, QhullError

    centred = points - points.mean(axis=0)
    try:
        return ConvexHull(centred / (abs(centred).max() or 1)).vertices
    except QhullError:
        along = centred[:, np.ptp(centred, axis=0).argmax()]
        return np.unique([along.argmin(), along.argmax()])


def peels(points: Array, shares: list[float]) -> list[Array]:
    """Peel hulls off the points, and give for each share the innermost that still holds it."""
    outlines = {}
    remaining = points
    for share in sorted(shares, reverse=True):
        corners = hull(remaining)
        while len(remaining) - len(corners) >= share * len(points):
            remaining = np.delete(remaining, corners, axis=0)
            corners = hull(remaining)
        outlines[share] = remaining[corners]
    return [outlines[share] for share in shares]


def halfspace_depth(points: Array, directions: int = 180) -> Array:
    """Find each point's depth: the fewest points in a half-plane that holds it (Tukey 1975).

    Only a fan of directions is tried, so this is an upper bound.
    """
    from scipy.stats import rankdata

    u, d, _ = np.linalg.svd(points - points.mean(axis=0), full_matrices=False)
    round_cloud = u * (d > _FLAT * d[0])  # depth is affine invariant, and a fan suits a disc
    depth = np.full(len(points), len(points))
    for angle in np.linspace(0, np.pi, directions, endpoint=False):
        along = round_cloud @ np.array([np.cos(angle), np.sin(angle)])[: len(d)]
        depth = np.minimum(depth, np.minimum(rankdata(along, "max"), rankdata(-along, "max")))
    return depth


def density_contours(points: Array, shares: list[float], adjust: float) -> list[list[Array]]:
    """Trace, for each share, the lines around the densest region that holds it (Hyndman 1996).

    The density is a binned estimate with a normal kernel that has the shape of the cloud.
    """
    from contourpy import contour_generator
    from scipy.ndimage import gaussian_filter

    mean = points.mean(axis=0)
    variances, axes = np.linalg.eigh(np.cov(points.T))
    whitened = (points - mean) @ axes / np.sqrt(variances)
    unwhiten = (axes * np.sqrt(variances)).T

    bandwidth = adjust * len(points) ** (-1 / 6)  # Scott's rule in two dimensions
    reach = abs(whitened).max(axis=0) + _KERNEL_REACH * bandwidth
    limits = [(-half_width, half_width) for half_width in reach]
    counts, x_edges, y_edges = np.histogram2d(whitened[:, 0], whitened[:, 1], _GRID_CELLS, limits)
    bandwidth_in_cells = _GRID_CELLS / 2 * bandwidth / reach
    density = gaussian_filter(counts, bandwidth_in_cells, mode="constant")

    falling = np.sort(density.ravel())[::-1]
    levels = np.interp(shares, np.cumsum(falling) / falling.sum(), falling)
    x = (x_edges[1:] + x_edges[:-1]) / 2
    y = (y_edges[1:] + y_edges[:-1]) / 2
    tracer = contour_generator(x, y, density.T, line_type="Separate")
    contours = []
    for level in levels:
        contours.append([mean + np.asarray(line) @ unwhiten for line in tracer.lines(level)])
    return contours
