"""This module finds the diagonal blocks of the Hessian of stress. Importing it loads numba."""

import numpy as np

from ordplot.numerics.arrays import Array, frozen
from ordplot.numerics.compiled import kernel

_COMPILED_FROM = 100  # points; fewer are done in Python before the compiler would be
_SETTLING_STEPS = 500
_MOST_UNSETTLED = 0.01  # of the points
_NEAR = 0.05  # of the map's radius
_TINY_SQUARE = 1e-18  # of the mean square coordinate: it keeps distances from being zero
_KINK = 1e6  # points this many times nearer than their target count as coinciding
_FLAT = 1e-9  # an eigenvalue this small beside the largest counts as zero


@kernel
def _derivatives(
    x: Array, targets: Array, weights: Array, which: Array, places: Array
) -> tuple[Array, Array, Array]:
    """Give the gradients, blocks and Σw(d − δ)² of the points `which`, each put at its place.

    A kink in stress, where points coincide though their target is not zero, gives a zero block.
    The map x comes axis by axis.
    """
    k, n = x.shape
    gradient = np.zeros((len(which), k))
    blocks = np.zeros((len(which), k, k))
    losses = np.zeros(len(which))
    tiny = _TINY_SQUARE * np.mean(x**2)
    # These describe one point's pairs with every point j.
    target = np.zeros(n)
    w = np.ones(n)  # first the weight, and then w·(1 − δ/d)
    bend = np.empty(n)  # first d², and then w·δ/d³
    gaps = np.empty((k, n))
    for p, i in enumerate(which):
        for j in range(n):
            if j != i:
                low, high = min(i, j), max(i, j)
                pair = n * low - low * (low + 1) // 2 + high - low - 1
                target[j] = targets[pair]
                w[j] = weights[pair] if len(weights) else 1.0
        w[i] = 0.0
        bend[:] = tiny
        for a in range(k):
            for j in range(n):
                gaps[a, j] = places[p, a] - x[a, j]
                bend[j] += gaps[a, j] ** 2
        pulls = 0.0
        loss = 0.0
        kinks = 0  # counted without a branch, so that the loop vectorises
        for j in range(n):
            d = np.sqrt(bend[j])
            loss += w[j] * (d - target[j]) ** 2
            kinks += w[j] * target[j] > _KINK * w[j] * d
            bend[j] = w[j] * target[j] / d**3
            w[j] *= 1 - target[j] / d
            pulls += w[j]
        losses[p] = loss
        for a in range(k):
            gradient[p, a] = w @ gaps[a]
            if kinks:
                continue
            for b in range(a + 1):
                total = pulls if a == b else 0.0
                for j in range(n):
                    total += bend[j] * gaps[a, j] * gaps[b, j]
                blocks[p, a, b] = blocks[p, b, a] = total
    return gradient, blocks, losses


def is_flat(blocks: Array) -> Array:
    """Mark the blocks that are not positive definite."""
    values = np.linalg.eigvalsh(blocks)
    return values[:, 0] <= _FLAT * abs(values[:, -1])


def point_derivatives(
    x: Array, targets: Array, weights: Array | None
) -> tuple[Array, Array, float]:
    """Give each point's gradient and Hessian block, and σ, from condensed targets and weights.

    Hᵢ = Σⱼ w·[(1 − δ/d)·I + (δ/d³)·(xᵢ − xⱼ)(xᵢ − xⱼ)′]. A large map can converge with a few
    points still sliding past a close neighbour, where stress curves down. Such a point's block is
    taken at the minimum beside it.
    """
    w = np.empty(0) if weights is None else weights
    fixed = (np.array(x.T, order="C"), frozen(targets), frozen(w))
    derivatives = _derivatives if len(x) >= _COMPILED_FROM else _derivatives.py_func
    gradient, blocks, losses = derivatives(*fixed, np.arange(len(x)), np.array(x, order="C"))
    sliding = np.flatnonzero(is_flat(blocks) & blocks.any(axis=(1, 2)))
    if 0 < len(sliding) <= _MOST_UNSETTLED * len(x):
        places = x[sliding]
        # No curvature exceeds this, so steps of gradient / degree cannot overshoot.
        degree = len(x) * (1.0 if weights is None else weights.max())
        for _ in range(_SETTLING_STEPS):
            slopes, settled, _ = derivatives(*fixed, sliding, places)
            places -= slopes / degree
        radius = np.sqrt(x.var(axis=0).sum())
        near = np.linalg.norm(places - x[sliding], axis=1) <= _NEAR * radius
        blocks[sliding[near]] = settled[near]
    # Each pair was counted from both ends, and σ is half the sum.
    return gradient, blocks, float(losses.sum()) / 4
