"""Laying one map over another."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ordplot.analysis.coordinates import coordinates, same_objects
from ordplot.analysis.inference.engine import batches, p_value, shuffles
from ordplot.errors import InputError
from ordplot.inputs.hints import TableLike
from ordplot.numerics.alignment import align, padded
from ordplot.numerics.arrays import Array, Seed
from ordplot.numerics.repeat import repeat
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
        test = "" if self.p_value is None else f", p = {self.p_value:.3g}"
        fit = f"m² = {self.m2:.4f}, correlation {np.sqrt(1 - self.m2):.3f}"
        return f"Procrustes of {len(self.target):,} objects: {fit}{test}"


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
    first, second = (
        coordinates(x, n_axes if hasattr(x, "row_coords") else None, as_shown=True)
        for x in (target, other)
    )
    second = second.iloc[same_objects(first.index, second.index)]
    names = [*first.columns, *(f"axis{a + 1}" for a in range(first.shape[1], second.shape[1]))]
    a, b = (padded(frame.to_numpy(), len(names)) for frame in (first, second))
    if not (np.ptp(a, axis=0).any() and np.ptp(b, axis=0).any()):
        raise InputError("All the points of one map coincide, so it has no shape to match.")
    move = align(a, b, reflect, dilate)
    unit = [(x - x.mean(axis=0)) / np.linalg.norm(x - x.mean(axis=0)) for x in (a, b)]
    null = repeat(
        _null,
        (*unit, reflect),
        batches(permutations, a.size, seed),
        "Permutations",
        n_jobs,
        progress,
    )
    return Procrustes(
        target=pd.DataFrame(a, first.index, names),
        aligned=pd.DataFrame(move(b), first.index, names),
        m2=move.m2,
        residuals=pd.Series(np.linalg.norm(move(b) - a, axis=1), first.index, name="residual"),
        p_value=float(p_value(np.sqrt(1 - move.m2), np.concatenate(null))) if null else None,
        rotation=move.rotation,
        scale=move.scale,
        translation=move.shift,
    )


def _null(shared: tuple[Array, Array, bool], batch: tuple[int, int]) -> Array:
    """Procrustes correlations: the sums of the singular values of A′B."""
    a, b, reflect = shared
    products = a.T @ b[shuffles(batch, len(a))]
    d = np.linalg.svd(products, compute_uv=False)
    return d.sum(axis=1) - (0 if reflect else 2 * d[:, -1] * (np.linalg.det(products) < 0))
