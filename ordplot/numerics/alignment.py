"""This module does Procrustes analysis of two arrays of matched points (Schönemann 1966)."""

from dataclasses import dataclass

import numpy as np

from ordplot.numerics.arrays import Array


@dataclass(frozen=True)
class Alignment:
    """The move x ↦ scale·x·rotation + shift, with the symmetric misfit m² of the two shapes."""

    rotation: Array
    scale: float
    shift: Array
    m2: float

    def __call__(self, x: Array) -> Array:
        return self.scale * padded(x, len(self.rotation)) @ self.rotation + self.shift


def padded(x: Array, k: int) -> Array:
    """Add axes of zeros to some points, so that they have k."""
    if x.shape[-1] == k:
        return x
    return np.pad(x, ((0, 0), (0, k - x.shape[1])))


def align(target: Array, other: Array, reflect: bool = True, dilate: bool = True) -> Alignment:
    """Find the least-squares move of `other` onto `target`. Neither may be a single place.

    Centre the target as A and the other as B, and decompose B′A = U·D·V′. The rotation is U·V′,
    the scale is tr(D) / ‖B‖², and m² = 1 − tr(D)² / (‖A‖²·‖B‖²).
    """
    k = max(target.shape[1], other.shape[1])
    target = padded(target, k)
    other = padded(other, k)
    a = target - target.mean(axis=0)
    b = other - other.mean(axis=0)
    u, d, vt = np.linalg.svd(b.T @ a)
    if not reflect and np.linalg.det(u @ vt) < 0:
        # The reflection is undone along the direction in which that costs least.
        u[:, -1] = -u[:, -1]
        d[-1] = -d[-1]
    squares_a = np.vdot(a, a)
    squares_b = np.vdot(b, b)
    scale = float(d.sum() / squares_b) if dilate else 1.0
    shift = target.mean(axis=0) - scale * other.mean(axis=0) @ u @ vt
    m2 = max(1 - d.sum() ** 2 / (squares_a * squares_b), 0)
    return Alignment(u @ vt, scale, shift, float(m2))
