"""This module holds the compiled loops of t-SNE, mostly in single precision.

Coordinates come axis by axis (2 × n or 3 × n), and q = 1 / (1 + d²). The sparse matrix P comes as
the three arrays of its CSR form: `starts`, `others` and `p`.
"""

import numpy as np

from ordplot.numerics.arrays import Array
from ordplot.numerics.compiled import kernel


@kernel
def repulsion(y: Array, first: int, last: int) -> tuple[float, Array]:
    """Give Σq and each Σq²(yᵢ − yⱼ), over the pairs of objects first … last − 1 with later ones."""
    k, n = y.shape
    force = np.zeros((k, n), np.float32)
    total = 0.0
    one = np.float32(1)  # a plain 1 would widen the arithmetic to double precision
    for i in range(first, last):
        x0, y0 = y[0, i], y[1, i]
        # These are the later objects' coordinates, and the forces on them.
        xs, ys = y[0, i + 1 :], y[1, i + 1 :]
        fx, fy = force[0, i + 1 :], force[1, i + 1 :]
        row = np.float32(0)  # Σq of this object
        sx = sy = sz = np.float32(0)  # the force on it
        if k == 2:
            for j in range(len(xs)):
                dx, dy = x0 - xs[j], y0 - ys[j]
                q = one / (one + dx * dx + dy * dy)
                row += q
                sx += q * q * dx
                sy += q * q * dy
                fx[j] -= q * q * dx
                fy[j] -= q * q * dy
        else:
            z0 = y[2, i]
            zs = y[2, i + 1 :]
            fz = force[2, i + 1 :]
            for j in range(len(xs)):
                dx, dy, dz = x0 - xs[j], y0 - ys[j], z0 - zs[j]
                q = one / (one + dx * dx + dy * dy + dz * dz)
                row += q
                sx += q * q * dx
                sy += q * q * dy
                sz += q * q * dz
                fx[j] -= q * q * dx
                fy[j] -= q * q * dy
                fz[j] -= q * q * dz
            force[2, i] += sz
        force[0, i] += sx
        force[1, i] += sy
        total += 2.0 * float(row)  # Σq counts each pair in both orders
    return total, force


@kernel
def attraction(
    y: Array, starts: Array, others: Array, p: Array, first: int, last: int, out: Array
) -> None:
    """Write Σp·q·(yᵢ − yⱼ) into the rows first … last − 1 of `out`."""
    one = np.float32(1)
    k = len(y)
    # One loop serves both sizes. With two axes, z is a copy of y whose gaps are multiplied by 0.
    xs, ys, zs = y[0], y[1], y[k - 1]
    depth = np.float32(k - 2)
    for i in range(first, last):
        near = others[starts[i] : starts[i + 1]]
        weight = p[starts[i] : starts[i + 1]]
        x0, y0, z0 = xs[i], ys[i], zs[i]
        sx = sy = sz = np.float32(0)
        for m in range(len(near)):
            j = near[m]
            dx, dy, dz = x0 - xs[j], y0 - ys[j], depth * (z0 - zs[j])
            pull = weight[m] / (one + dx * dx + dy * dy + dz * dz)
            sx += pull * dx
            sy += pull * dy
            sz += pull * dz
        out[i, k - 1] = sz  # with two axes, the next line overwrites this
        out[i, 0], out[i, 1] = sx, sy


@kernel
def stretch(y: Array, starts: Array, others: Array, p: Array, first: int, last: int) -> float:
    """Sum p·log(1 + d²) over the rows first … last − 1 of P. Here y is n × k."""
    total = 0.0
    for i in range(first, last):
        for m in range(starts[i], starts[i + 1]):
            squared = 1.0
            for a in range(y.shape[1]):
                squared += (y[i, a] - y[others[m], a]) ** 2
            total += p[m] * np.log(squared)
    return total


@kernel
def _spline(t: float) -> tuple[float, float, float, float]:
    """Give the cubic B-spline's weights on four nodes, for a point t past the second."""
    s = 1 - t
    return s * s * s / 6, 2 / 3 - t * t * (1 - t / 2), 2 / 3 - s * s * (1 - s / 2), t * t * t / 6


@kernel
def _spline_slopes(t: float) -> tuple[float, float, float, float]:
    """Give the derivatives in t of the four weights of `_spline`."""
    s = 1 - t
    return -s * s / 2, t * (1.5 * t - 2), s * (2 - 1.5 * s), t * t / 2


@kernel
def spread_on_mesh(at: Array, rows: int, columns: int) -> Array:
    """Spread a unit mass for each point. `at` is 2 × n, in cells from each axis's second node."""
    mesh = np.zeros((rows, columns))
    for i in range(at.shape[1]):
        row, column = np.uint32(at[0, i]), np.uint32(at[1, i])
        down, across = _spline(at[0, i] - row), _spline(at[1, i] - column)
        for a in range(4):
            for b in range(4):
                mesh[row + a, column + b] += down[a] * across[b]
    return mesh.astype(np.float32)


@kernel
def read_mesh(at: Array, mesh: Array) -> tuple[float, Array]:
    """Give the sum of a mesh's spline over the points, and its slopes per cell at each of them."""
    total = 0.0
    slopes = np.empty(at.shape)
    for i in range(at.shape[1]):
        row, column = np.uint32(at[0, i]), np.uint32(at[1, i])
        t, u = at[0, i] - row, at[1, i] - column
        down, across = _spline(t), _spline(u)
        down_slope, across_slope = _spline_slopes(t), _spline_slopes(u)
        sx = sy = 0.0
        for a in range(4):
            value = slope = 0.0
            for b in range(4):
                value += across[b] * mesh[row + a, column + b]
                slope += across_slope[b] * mesh[row + a, column + b]
            total += down[a] * value
            sx += down_slope[a] * value
            sy += down[a] * slope
        slopes[0, i], slopes[1, i] = sx, sy
    return total, slopes
