"""Placing new objects on a finished map, each where its own stress is least."""

import numpy as np

from ordplot.numerics.arrays import Array


def place(anchors: Array, targets: Array, thorough: bool = True) -> Array:
    """Points whose distances to the anchors best match the targets, some of which may be NaN.

    The stress of one point has local minima, so a thorough search also starts from each of the
    three nearest anchors.
    """
    from scipy.spatial.distance import cdist

    known = ~np.isnan(targets)
    weights = None if known.all() else known.astype(float)
    center = anchors.mean(axis=0)
    anchors, filled = anchors - center, targets
    if weights is not None:
        filled = np.where(known, targets, np.nanmean(targets, axis=1, keepdims=True))
    # ‖y − x‖² = δ² is linear in y once the mean equation is subtracted.
    starts = [0.5 * (np.sum(anchors**2, axis=1) - filled**2) @ np.linalg.pinv(anchors).T]
    if not thorough:
        return center + _settle(starts[0], anchors, filled, weights, 2e-3)
    starts += list(anchors[np.argsort(targets, axis=1)[:, :3].T])
    found = np.array([_settle(start, anchors, filled, weights, 1e-9) for start in starts])
    losses = [np.nansum((cdist(y, anchors) - targets) ** 2, axis=1) for y in found]
    return center + found[np.argmin(losses, axis=0), np.arange(len(targets))]


def _settle(y: Array, anchors: Array, targets: Array, weights: Array | None, tol: float) -> Array:
    """Over-relaxed Guttman steps, each point stopping when its step is `tol` of the map's size."""
    from scipy.spatial.distance import cdist

    y, moving = y.copy(), np.arange(len(y))
    size = np.sqrt(np.mean(anchors**2))
    with_ones = np.column_stack([anchors, np.ones(len(anchors))])
    pulled = targets if weights is None else targets * weights
    sums = np.tile(with_ones.sum(axis=0), (len(y), 1)) if weights is None else weights @ with_ones
    for _ in range(2000):
        here = y[moving]
        ratio = cdist(here, anchors)
        ratio += 1e-9 * size
        net = sums[moving] - np.divide(pulled, ratio, out=ratio) @ with_ones
        step = (net[:, :-1] - net[:, -1:] * here) / sums[moving, -1:]
        y[moving] += 1.6 * step
        active = abs(step).max(axis=1) > tol * size
        if not active.all():
            moving, pulled = moving[active], pulled[active]
        if not len(moving):
            break
    return y
