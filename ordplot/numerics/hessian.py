"""The diagonal blocks of the Hessian of stress."""

import numpy as np

from ordplot.numerics.arrays import Array


def point_derivatives(
    x: Array, targets: Array, weights: Array | None
) -> tuple[Array, Array, float]:
    """Each point's gradient and k × k Hessian block, and σ, from square targets and weights.

    Hᵢ = Σⱼ w·[(1 − δ/d)·I + (δ/d³)·(xᵢ − xⱼ)(xᵢ − xⱼ)′]. It is NaN where stress has a kink:
    for points that coincide though their target is not zero.
    """
    n, k = x.shape
    gradient, blocks, loss = np.empty((n, k)), np.empty((n, k, k)), 0.0
    step, by_axis = max(30_000 // n, 1), np.ascontiguousarray(x.T)
    tiny = 1e-18 * np.mean(x**2)
    for start in range(0, n, step):
        rows = slice(start, start + step)
        gaps = x[rows, :, None] - by_axis
        squared = np.einsum("ian,ian->in", gaps, gaps) + tiny
        d, w = np.sqrt(squared), 1.0 if weights is None else weights[rows]
        residual = d - targets[rows]
        pull = w * residual / d
        loss += float(np.vdot(w * residual, residual)) / 4
        bend = (w - pull) / squared
        gradient[rows] = (gaps @ pull[:, :, None])[:, :, 0]
        itself = pull[np.arange(len(d)), np.arange(n)[rows]]
        blocks[rows] = (gaps * bend[:, None]) @ gaps.transpose(0, 2, 1)
        blocks[rows] += (pull.sum(axis=1) - itself)[:, None, None] * np.eye(k)
        blocks[rows][(abs(pull) > 1e6 * w).any(axis=1)] = np.nan
    return gradient, blocks, loss
