"""This module places new objects on a finished map, each where its own stress is least.

The map's points are the anchors x, and do not move. A new point y minimises Σw·(‖y − x‖ − δ)²,
where δ are its target distances.
"""

import numpy as np

from ordplot.numerics.arrays import Array

_NEAREST_STARTS = 3
# A point has settled when its step is this share of the map's size.
_ROUGH_TOLERANCE = 2e-3
_FINE_TOLERANCE = 1e-9
_MOST_STEPS = 2000
_RELAXATION = 1.6  # any multiple below 2 of a majorising step still descends, and this is quicker
_LEAST_DISTANCE = 1e-9  # of the map's size; it lets a point lie on an anchor


def place(anchors: Array, targets: Array, thorough: bool = True) -> Array:
    """Find points whose distances to the anchors best match the targets, which may have NaN.

    The stress of one point has local minima, so a thorough search also starts from each of the
    nearest few anchors.
    """
    from scipy.spatial.distance import cdist

    center = anchors.mean(axis=0)
    anchors = anchors - center
    known = ~np.isnan(targets)
    weights = None
    filled = targets
    if not known.all():
        weights = known.astype(float)
        filled = np.where(known, targets, np.nanmean(targets, axis=1, keepdims=True))

    # ‖y − x‖² = δ² is linear in y once the mean equation is subtracted (Gower 1968).
    linear = 0.5 * (np.sum(anchors**2, axis=1) - filled**2) @ np.linalg.pinv(anchors).T
    if not thorough:
        return center + _settle(linear, anchors, filled, weights, _ROUGH_TOLERANCE)

    nearest = np.argsort(targets, axis=1)[:, :_NEAREST_STARTS]
    candidates = []
    losses = []
    for start in [linear, *anchors[nearest.T]]:
        points = _settle(start, anchors, filled, weights, _FINE_TOLERANCE)
        candidates.append(points)
        losses.append(np.nansum((cdist(points, anchors) - targets) ** 2, axis=1))
    best_start = np.argmin(losses, axis=0)
    return center + np.array(candidates)[best_start, np.arange(len(targets))]


def _settle(
    start: Array, anchors: Array, targets: Array, weights: Array | None, tol: float
) -> Array:
    """Move each point by over-relaxed Guttman steps, until its step is `tol` of the map's size.

    At distances d from the anchors, the step is Σw·(1 − δ/d)·(x − y) / Σw.
    """
    from scipy.spatial.distance import cdist

    points = start.copy()
    size = np.sqrt(np.mean(anchors**2))
    # With a last column of ones, one product gives both a weighted sum and the sum of its weights.
    with_ones = np.column_stack([anchors, np.ones(len(anchors))])
    if weights is None:
        weighted_targets = targets
        sums = np.tile(with_ones.sum(axis=0), (len(points), 1))
    else:
        weighted_targets = targets * weights
        sums = weights @ with_ones

    moving = np.arange(len(points))
    for _ in range(_MOST_STEPS):
        here = points[moving]
        distances = cdist(here, anchors)
        distances += _LEAST_DISTANCE * size
        ratios = np.divide(weighted_targets, distances, out=distances)
        net = sums[moving] - ratios @ with_ones
        step = (net[:, :-1] - net[:, -1:] * here) / sums[moving, -1:]
        points[moving] += _RELAXATION * step
        unsettled = abs(step).max(axis=1) > tol * size
        if not unsettled.all():
            moving = moving[unsettled]
            weighted_targets = weighted_targets[unsettled]
        if not len(moving):
            break
    return points
