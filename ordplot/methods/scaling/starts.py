"""The map from which a descent begins: classical, random or given."""

from typing import Any

import numpy as np

from ordplot.errors import InputError, check_choice
from ordplot.inputs import frames
from ordplot.inputs.dissimilarity import Objects
from ordplot.numerics import pairs
from ordplot.numerics.alignment import padded
from ordplot.numerics.arrays import Array
from ordplot.numerics.centring import column_means
from ordplot.numerics.classical import classical_scaling
from ordplot.numerics.decomposition import decompose
from ordplot.ordination.ordination import Ordination
from ordplot.remedies import OptionName

_PATHS_UP_TO = 1000  # objects; shortest paths among more take too long
_EMPTY_AXIS_NOISE = 1e-3  # these three are shares of the start's size
_COINCIDENT_NOISE = 1e-9
_COINCIDENT_GAP = 1e-12
_SHORTEST_EDGE = 1e-9  # of the largest dissimilarity, since SciPy reads a zero as no edge


def first_start(
    d: Objects, delta: Array, weights: Array | None, init: Any, k: int, seed: int
) -> Array:
    """Make the start in `k` axes that `init` asks for: classical, random or given."""
    noise = np.random.default_rng(seed).normal(size=(len(d), k))
    if not isinstance(init, str):
        return _loosened(given_start(d, init, k), noise)
    check_choice("init", init, ("classical", "random"))
    if init == "random":
        return noise
    return _loosened(padded(_classical_start(d, delta, weights, k), k), noise)


def _loosened(start: Array, noise: Array) -> Array:
    """Add a little noise if an axis is empty or points coincide, since neither would come apart."""
    size = start.std()
    is_empty_axis = np.ptp(start, axis=0) == 0
    if is_empty_axis.any():
        return start + _EMPTY_AXIS_NOISE * size * noise * is_empty_axis

    # Points that coincide are neighbours along any line. On a skew one, few others are as close.
    skew_direction = np.sqrt(np.arange(2, start.shape[1] + 2))
    gaps = np.diff(np.sort(start @ skew_direction))
    if gaps.min() <= _COINCIDENT_GAP * size:
        return start + _COINCIDENT_NOISE * size * noise
    return start


def _classical_start(d: Objects, delta: Array, weights: Array | None, k: int) -> Array:
    """Find the classical scaling, which may have fewer than `k` axes."""
    if weights is not None and not weights.all():
        delta = _with_gaps_filled(delta, weights > 0)
    elif d.measured and d.measured.metric.is_euclidean and len(d) > d.measured.points.shape[1]:
        # The PCA of a tall table is the same map, and costs less.
        points = d.measured.coordinates
        u, roots, _, _ = decompose(points, k, column_means(points))
        return u * roots
    spectrum = classical_scaling(delta, k, rough=True)
    return spectrum.vectors * spectrum.roots


def _with_gaps_filled(delta: Array, is_known: Array) -> Array:
    """Fill missing pairs with the mean or, when most are missing, with the shortest path."""
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import shortest_path
    from scipy.spatial.distance import squareform

    if is_known.mean() > 0.5 or pairs.n_objects(len(delta)) > _PATHS_UP_TO:
        return np.where(is_known, delta, delta[is_known].mean())
    edges = np.where(is_known, delta + _SHORTEST_EDGE * delta.max(), 0)
    paths = shortest_path(csr_array(squareform(edges)))
    return np.where(is_known, delta, squareform(paths, checks=False))


def given_start(d: Objects, init: Any, k: int) -> Array:
    """Check a fit's or a table's coordinates, and put them in the order of the objects."""
    if isinstance(init, Ordination):
        init = init.row_coords.iloc[:, :k]
    frame = frames.aligned(init, d.labels, "init")
    if frame.shape[1] == k and all(frames.is_real(dtype) for dtype in frame.dtypes):
        start = frames.to_floats(frame)
        if np.isfinite(start).all() and np.ptp(start, axis=0).any():
            return start
    raise InputError(
        OptionName("init"), f" must hold {k} finite coordinates for each object, not all alike."
    )
