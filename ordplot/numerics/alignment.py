"""Procrustes analysis of two arrays of matched points."""

from dataclasses import dataclass

import numpy as np

from ordplot.numerics.arrays import Array


@dataclass(frozen=True)
class Alignment:
    """x ↦ scale·x·rotation + shift, and the symmetric misfit m² of the two shapes."""

    rotation: Array
    scale: float
    shift: Array
    m2: float

    def __call__(self, x: Array) -> Array:
        return self.scale * padded(x, len(self.rotation)) @ self.rotation + self.shift


def padded(x: Array, k: int) -> Array:
    """With axes of zeros added, up to k."""
    return x if x.shape[-1] == k else np.pad(x, ((0, 0), (0, k - x.shape[1])))


def align(target: Array, other: Array, reflect: bool = True, dilate: bool = True) -> Alignment:
    """The least-squares move of `other` onto `target`. Neither may be a single place."""
    k = max(target.shape[1], other.shape[1])
    target, other = padded(target, k), padded(other, k)
    a, b = target - target.mean(axis=0), other - other.mean(axis=0)
    u, d, vt = np.linalg.svd(b.T @ a)
    if not reflect and np.linalg.det(u @ vt) < 0:
        u[:, -1], d[-1] = -u[:, -1], -d[-1]
    size_a, size_b = np.vdot(a, a), np.vdot(b, b)
    scale = float(d.sum() / size_b) if dilate else 1.0
    shift = target.mean(axis=0) - scale * other.mean(axis=0) @ u @ vt
    return Alignment(u @ vt, scale, shift, float(max(1 - d.sum() ** 2 / (size_a * size_b), 0)))
