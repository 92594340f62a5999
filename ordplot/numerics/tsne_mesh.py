"""This module finds t-SNE's repulsion on two axes, by convolution on a mesh in single precision.

The potential φ(y) = Σⱼ q(y − yⱼ) gives both Σq and the forces, since Σⱼ q²(y − yⱼ) = −∇φ / 2.
Points are spread on the mesh by cubic B-splines, whose slopes then read ∇φ from it.
"""

from functools import lru_cache

import numpy as np
from scipy import fft

from ordplot.numerics.arrays import Array
from ordplot.numerics.tsne_kernels import read_mesh, spread_on_mesh

_SPACING = 0.4  # at most; q falls to a half within 1
_LEAST_CELLS = 96  # a small map gets a finer mesh, with half to all of this many along its length
_LEAST_EXTENT = 1e-12  # keeps the logarithm finite when all points coincide
_MARGIN = 12  # nodes for the splines' reach, and to keep the kernel's periodic seam away
WIDEST = 800.0  # a map of 2,000 cells a side, whose transforms take about 0.2 GB


def mesh_repulsion(y: Array) -> tuple[float, Array]:
    """Give Σq and each Σⱼ q²(yᵢ − yⱼ) for a 2 × n map. The mesh depends on this map alone."""
    # A fit's axes are flipped when it ends, and continuing it must meet the same mesh.
    flips = np.copysign(np.float32(1), y[:, :1])
    y = y * flips
    low = y.min(axis=1, keepdims=True)
    extent = np.ptp(y, axis=1).astype(float)
    # Spacings and sizes move in steps, so that a spectrum serves for many iterations.
    fine_spacing = max(extent.max(), _LEAST_EXTENT) / _LEAST_CELLS
    spacing = min(_SPACING, 2 ** np.ceil(np.log2(fine_spacing)))
    rows, columns = (fft.next_fast_len(int(e / spacing) + _MARGIN, real=True) for e in extent)
    spectrum, level = _spectrum(rows, columns, float(spacing))
    at = (y - low) / np.float32(spacing)
    # Padding to twice the size keeps the convolution from wrapping round. The transforms go axis
    # by axis, to skip the rows that are only padding.
    waves = fft.rfft(spread_on_mesh(at, rows, columns), 2 * columns, axis=1)
    waves = fft.fft(waves, 2 * rows, axis=0)
    waves *= spectrum
    potential = fft.irfft(fft.ifft(waves, axis=0, overwrite_x=True)[:rows], axis=1)
    total, slopes = read_mesh(at, potential)
    n = y.shape[1]
    # The level is put back for all n² pairs, and each point's q = 1 with itself is taken out.
    return total + level * n * n - n, slopes * flips * (-0.5 / spacing)


@lru_cache(maxsize=2)
def _spectrum(rows: int, columns: int, spacing: float) -> tuple[Array, float]:
    """Give the transform of q − level, with the splines' blur divided out, and that level.

    Without the level, single precision would lose a tiny map, where every q is almost 1.
    """
    down, across = np.arange(rows + 1), np.arange(columns + 1)
    q = 1 / (1 + spacing**2 * (down[:, None] ** 2 + across**2))
    level = float(q[-1, -1])
    # A cubic B-spline's transform is (2 + cos ω) / 3. It acts twice: in spreading and in reading.
    blur = np.outer(*((2 + np.cos(np.pi * i / i[-1])) / 3 for i in (down, across)))
    half = (fft.dctn(q - level, type=1) / blur**2).astype(np.float32)  # q is even on both axes
    return np.vstack([half, half[-2:0:-1]]), level
