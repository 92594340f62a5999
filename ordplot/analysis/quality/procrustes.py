"""Laying one map over another, and testing whether they agree."""

from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from ordplot.analysis.coordinates import coordinates, same_objects
from ordplot.analysis.inference.designs.orders import RandomOrders, random_batches
from ordplot.analysis.inference.engine import Engine
from ordplot.analysis.inference.p_values import p_in_words, p_value
from ordplot.errors import InputError
from ordplot.inputs.hints import TableLike
from ordplot.numerics.alignment import align, padded
from ordplot.numerics.arrays import Array, Seed
from ordplot.ordination.ordination import Ordination


@dataclass(frozen=True, eq=False, repr=False)
class Procrustes:
    """The result of `procrustes`: ``aligned = scale * other @ rotation + translation``.

    Attributes
    ----------
    target, aligned : pandas.DataFrame
        The two maps, in the target's order and units.
    m2 : float
        The residual sum of squares once both have a sum of squares of 1. It is symmetric, and 0
        for the same shape.
    residuals : pandas.Series
        Each object's distance from its match.
    p_value : float or None
        From permuting the objects; None with no permutations.
    rotation, scale, translation

    Examples
    --------
    >>> fit = op.cmds(op.datasets.load("us_cities"))
    >>> op.procrustes(fit, fit.rotate(30).negate(1))
    Procrustes of 10 objects: m² = 0.0000, correlation 1.000, p = 0.001
    """

    target: pd.DataFrame
    aligned: pd.DataFrame
    m2: float
    residuals: pd.Series
    p_value: float | None
    rotation: Array
    scale: float
    translation: Array

    def __repr__(self) -> str:
        finding = f"m² = {self.m2:.4f}, correlation {np.sqrt(1 - self.m2):.3f}"
        if self.p_value is not None:
            finding += f", {p_in_words(self.p_value)}"
        return f"Procrustes of {len(self.target):,} objects: {finding}"


def procrustes(
    target: TableLike | Ordination,
    other: TableLike | Ordination,
    *,
    reflect: bool = True,
    dilate: bool = True,
    n_axes: int | None = None,
    permutations: int = 999,
    seed: Seed = 0,
    n_jobs: int | None = None,
    progress: bool = True,
) -> Procrustes:
    """Turn, mirror, scale and shift `other` to lie closest to `target` in least squares.

    `autoplot` draws an arrow from each aligned point to its match; it takes ``label=``.

    Parameters
    ----------
    target, other : Ordination or table of coordinates
        With the same labels. A fit is taken as it is shown, with its conference. The one with
        fewer axes gets axes of zeros.
    reflect, dilate : bool
        Whether mirroring and scaling are allowed.
    n_axes : int, optional
        Of each fit. By default all axes of a map, and the first two of a decomposition.
    permutations : int
    seed : int or numpy.random.Generator
        The same seed gives the same result.
    n_jobs : int, optional
        The number of workers, through joblib. The result does not depend on it.
    progress : bool
        Show a progress bar once the work has taken two seconds.

    Returns
    -------
    Procrustes

    See Also
    --------
    mantel, compare

    References
    ----------
    Schönemann, P. H. and Carroll, R. M. (1970). Fitting one matrix to another under choice of a
    central dilation and a rigid motion. Psychometrika, 35, 245-255.

    Peres-Neto, P. R. and Jackson, D. A. (2001). How well do multivariate data sets match? The
    advantages of a Procrustean superimposition approach over the Mantel test. Oecologia, 129,
    169-178.

    Examples
    --------
    >>> dune = op.datasets.load("dune")
    >>> scores = op.pca(dune).confer_inertia("cols")
    >>> round(op.procrustes(op.cmds(dune, metric="bray"), scores).m2, 4)
    0.1435
    """
    target_frame = _shown_map(target, n_axes)
    other_frame = _shown_map(other, n_axes)
    labels = target_frame.index
    other_frame = other_frame.iloc[same_objects(labels, other_frame.index)]
    extra_axes = range(target_frame.shape[1], other_frame.shape[1])
    names = [*target_frame.columns, *(f"axis{axis + 1}" for axis in extra_axes)]
    fixed = padded(target_frame.to_numpy(), len(names))
    moving = padded(other_frame.to_numpy(), len(names))
    if not (np.ptp(fixed, axis=0).any() and np.ptp(moving, axis=0).any()):
        raise InputError("All the points of one map coincide, so it has no shape to match.")
    move = align(fixed, moving, reflect, dilate)
    aligned = move(moving)

    orders = RandomOrders(random_batches(permutations, fixed.size, seed), len(fixed))
    correlations = partial(_correlations, _normalised(fixed), _normalised(moving), reflect)
    null = Engine(n_jobs, progress).null(correlations, orders)
    return Procrustes(
        target=pd.DataFrame(fixed, labels, names),
        aligned=pd.DataFrame(aligned, labels, names),
        m2=move.m2,
        residuals=pd.Series(np.linalg.norm(aligned - fixed, axis=1), labels, name="residual"),
        p_value=float(p_value(np.sqrt(1 - move.m2), null)) if len(null) else None,
        rotation=move.rotation,
        scale=move.scale,
        translation=move.shift,
    )


def _shown_map(x: Any, n_axes: int | None) -> pd.DataFrame:
    """Take a fit's first axes as they are shown, or all the columns of a table."""
    if isinstance(x, Ordination):
        return coordinates(x, n_axes, as_shown=True)
    return coordinates(x)


def _normalised(points: Array) -> Array:
    """Centre a map, and give it a sum of squares of 1."""
    centred = points - points.mean(axis=0)
    return centred / np.linalg.norm(centred)


def _correlations(fixed: Array, moving: Array, reflect: bool, orders: Array) -> Array:
    """Compute the Procrustes correlation for each order: the sum of the singular values of A′B."""
    products = fixed.T @ moving[orders]
    singular = np.linalg.svd(products, compute_uv=False)
    if reflect:
        return singular.sum(axis=1)
    # Where the best match would mirror the map, the last singular value counts against it.
    would_mirror = np.linalg.det(products) < 0
    return singular.sum(axis=1) - np.where(would_mirror, 2 * singular[:, -1], 0)
