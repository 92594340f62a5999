"""The diagonal blocks of the Hessian of stress. Importing this loads the compiler."""

import numpy as np

from ordplot.numerics.arrays import Array, frozen
from ordplot.numerics.compiled import kernel

_COMPILED_FROM = 100  # points; fewer are done in Python before the compiler would be
_SETTLING_STEPS = 500
_MOST_UNSETTLED = 0.01  # of the points
_NEAR = 0.05  # of the map's radius


@kernel
def _derivatives(
    x: Array, targets: Array, weights: Array, which: Array, places: Array
) -> tuple[Array, Array, Array]:
    """Gradients, blocks and Σw(d − δ)² for some points, each at a place, with x given by axis.

    A kink in stress, where points coincide though their target is not zero, gives a zero block.
    """
    k, n = x.shape
    gradient, blocks = np.zeros((len(which), k)), np.zeros((len(which), k, k))
    losses, tiny = np.zeros(len(which)), 1e-18 * np.mean(x**2)
    target, w, bend, gaps = np.zeros(n), np.ones(n), np.empty(n), np.empty((k, n))
    for p, i in enumerate(which):
        for j in range(n):
            if j != i:
                low, high = min(i, j), max(i, j)
                pair = n * low - low * (low + 1) // 2 + high - low - 1
                target[j], w[j] = targets[pair], weights[pair] if len(weights) else 1.0
        w[i], bend[:] = 0.0, tiny
        for a in range(k):
            for j in range(n):
                gaps[a, j] = places[p, a] - x[a, j]
                bend[j] += gaps[a, j] ** 2
        pulls, loss, kinks = 0.0, 0.0, 0
        for j in range(n):
            d = np.sqrt(bend[j])
            loss += w[j] * (d - target[j]) ** 2
            kinks += w[j] * target[j] > 1e6 * w[j] * d
            bend[j] = w[j] * target[j] / d**3
            w[j] *= 1 - target[j] / d
            pulls += w[j]
        losses[p] = loss
        for a in range(k):
            gradient[p, a] = w @ gaps[a]
            for b in range(0 if kinks else a + 1):
                total = pulls if a == b else 0.0
                for j in range(n):
                    total += bend[j] * gaps[a, j] * gaps[b, j]
                blocks[p, a, b] = blocks[p, b, a] = total
    return gradient, blocks, losses


def is_flat(blocks: Array) -> Array:
    """Which blocks are not positive definite."""
    values = np.linalg.eigvalsh(blocks)
    return values[:, 0] <= 1e-9 * abs(values[:, -1])


def point_derivatives(
    x: Array, targets: Array, weights: Array | None
) -> tuple[Array, Array, float]:
    """Each point's gradient and k × k Hessian block, and σ, from condensed targets and weights.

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
        places, degree = x[sliding], len(x) * (1.0 if weights is None else weights.max())
        for _ in range(_SETTLING_STEPS):
            slopes, settled, _ = derivatives(*fixed, sliding, places)
            places -= slopes / degree
        radius = np.sqrt(x.var(axis=0).sum())
        near = np.linalg.norm(places - x[sliding], axis=1) <= _NEAR * radius
        blocks[sliding[near]] = settled[near]
    return gradient, blocks, float(losses.sum()) / 4
