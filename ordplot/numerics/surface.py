"""This module fits a smooth surface over the plane.

The surface is a thin-plate regression spline (Wood 2003): a plane, plus a few combinations of the
radial functions r²·log r² about the points. Its smoothness is chosen by REML (Wood 2011).
"""

from collections.abc import Callable

import numpy as np

from ordplot.numerics.arrays import Array

_MOST_CENTRES = 500  # their eigenproblem takes cubic time
_DISTINCT_DIGITS = 9
_LEAST_ENERGY = 1e-12  # keeps a mode that hardly bends from being divided by zero
_BLOCK_ROWS = 4000  # places that are measured against the centres at once, to bound the memory
_N_SLOPES = 2  # the design's first columns, which make the plane
# The penalties that are tried, relative to the design's largest sum of squares: six a decade for
# bending, and every third of those for the slopes.
_BENDING_PENALTIES = np.logspace(-8, 4, 73)
_SLOPE_PENALTIES = _BENDING_PENALTIES[::3]
_LEAST_SQUARES = 1e-9  # stands in for that sum of squares when nothing can bend
_LEAST_RESIDUAL = 1e-14  # of the total; it keeps the logarithm of a perfect fit finite


def _centres(points: Array) -> Array:
    """Choose the distinct points, or a sample of them that does not depend on their order."""
    distinct = np.unique(points.round(_DISTINCT_DIGITS), axis=0)
    if len(distinct) <= _MOST_CENTRES:
        return distinct
    return np.random.default_rng(0).choice(distinct, _MOST_CENTRES, replace=False)


def _radial(places: Array, centres: Array) -> Array:
    """Evaluate r²·log r² for each place's distance r from each centre."""
    from scipy.spatial.distance import cdist
    from scipy.special import xlogy

    squared = cdist(places, centres, "sqeuclidean")
    return xlogy(squared, squared)


def _bending_basis(centres: Array, size: int) -> Array:
    """Combine the radial functions, so that bending energy is the sum of squared coefficients."""
    from scipy.linalg import eigh, null_space

    kernel = _radial(centres, centres)
    values, vectors = eigh(kernel)
    leading = vectors[:, np.argsort(-abs(values))[:size]]
    # The coefficients of a thin-plate spline are orthogonal to every plane.
    planes = np.column_stack([np.ones(len(centres)), centres])
    allowed = leading @ null_space(planes.T @ leading)
    energy, modes = np.linalg.eigh(allowed.T @ kernel @ allowed)
    return allowed @ modes / np.sqrt(np.maximum(energy, _LEAST_ENERGY))


def smooth_surface(points: Array, z: Array, size: int) -> Callable[[Array], Array]:
    """Fit z with at most `size` degrees of freedom, and give the surface as a function of places.

    Bending and slope each have a penalty, so that a variable with no trend gives a flat surface.
    """
    center = points.mean(axis=0)
    spreads = points.std(axis=0)
    unit = spreads.max()
    centres = _centres((points - center) / unit)
    basis = _bending_basis(centres, min(size, len(points) - 2))

    def design(places: Array) -> Array:
        centred = places - center
        blocks = np.array_split(centred / unit, len(places) // _BLOCK_ROWS + 1)
        bends = np.vstack([_radial(block, centres) @ basis for block in blocks])
        return np.hstack([centred / spreads, bends])

    x = design(points)
    mean = x.mean(axis=0)
    coefficients = _ridge_by_reml(x - mean, z - z.mean())
    return lambda places: z.mean() + (design(places) - mean) @ coefficients


def _ridge_by_reml(x: Array, z: Array) -> Array:
    """Find ridge coefficients β, with one penalty for the slopes and one for the other columns.

    For the diagonal penalty S, β = (X′X + S)⁻¹·X′z. A grid is searched for the least REML score,
    (n − 1)·log(z′z − β′X′z) + log|X′X + S| − log|S|.
    """
    gram = x.T @ x
    moments = x.T @ z
    is_bend = np.arange(x.shape[1]) >= _N_SLOPES
    slope_size = gram.diagonal()[:_N_SLOPES].max()
    bend_size = gram.diagonal()[_N_SLOPES:].max(initial=_LEAST_SQUARES)
    right_sides = np.tile(moments[:, None], (len(_BENDING_PENALTIES), 1, 1))

    best_score = np.inf
    best = moments
    for slope_penalty in slope_size * _SLOPE_PENALTIES:
        # Each row is one bending penalty, and all of them are solved at once.
        penalties = np.where(is_bend, bend_size * _BENDING_PENALTIES[:, None], slope_penalty)
        systems = gram + penalties[:, None] * np.eye(len(gram))
        coefficients = np.linalg.solve(systems, right_sides)[..., 0]
        residual = np.maximum(z @ z - coefficients @ moments, _LEAST_RESIDUAL * (z @ z))
        scores = (len(z) - 1) * np.log(residual) + np.linalg.slogdet(systems)[1]
        scores -= np.log(penalties).sum(axis=1)
        if scores.min() < best_score:
            best_score = scores.min()
            best = coefficients[scores.argmin()]
    return best
