"""A smooth surface over the plane: a thin-plate regression spline, smoothed by GCV."""

from collections.abc import Callable

import numpy as np

from ordplot.numerics.arrays import Array

_KNOTS = 60


def _spread_out(points: Array, count: int) -> Array:
    """Knots that each lie as far as possible from those before."""
    from scipy.spatial.distance import cdist

    gap = np.linalg.norm(points, axis=1) + 1
    chosen: list[int] = []
    while len(chosen) < count and gap.max() > 1e-6:
        chosen.append(int(gap.argmax()))
        distance = cdist(points, points[chosen[-1:]])[:, 0]
        gap = distance if len(chosen) == 1 else np.minimum(gap, distance)
    return points[chosen]


def smooth_surface(points: Array, z: Array) -> Callable[[Array], Array]:
    """The surface as a function of places. A plane is never penalised."""
    from scipy.linalg import null_space
    from scipy.spatial.distance import cdist
    from scipy.special import xlogy

    center, size = points.mean(axis=0), points.std(axis=0).max()
    knots = _spread_out((points - center) / size, min(_KNOTS, max(len(points) // 2, 4)))

    def radial(xy: Array) -> Array:
        squared = cdist(xy, knots, "sqeuclidean")
        return xlogy(squared, squared)

    # In this basis the bending energy is the plain sum of squared coefficients.
    free = null_space(np.column_stack([np.ones(len(knots)), knots]).T)
    energy, modes = np.linalg.eigh(free.T @ radial(knots) @ free)
    wiggles = free @ modes / np.sqrt(np.maximum(energy, 1e-12))

    def design(places: Array) -> tuple[Array, Array]:
        xy = (places - center) / size
        return np.column_stack([np.ones(len(xy)), xy]), radial(xy) @ wiggles

    flat, curved = design(points)
    to_plane = np.linalg.pinv(flat)
    rest = z - flat @ (to_plane @ z)
    u, d, vt = np.linalg.svd(curved - flat @ (to_plane @ curved), full_matrices=False)
    penalties = d.max(initial=1e-9) ** 2 * np.logspace(3, -8, 80)[:, None]
    kept, along = d**2 / (d**2 + penalties), u.T @ rest
    squares = rest @ rest - (2 * kept - kept**2) @ along**2
    # Counting each degree of freedom 1.4 times curbs GCV's known tendency to overfit.
    best = np.argmin(squares / np.maximum(len(z) - 1.4 * (3 + kept.sum(axis=1)), 1e-6) ** 2)
    bend = vt.T @ (d / (d**2 + penalties[best]) * along)
    coefficients = np.concatenate([to_plane @ (z - curved @ bend), bend])
    return lambda places: np.hstack(design(places)) @ coefficients
