"""Leaving out one object at a time."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from ordplot.analysis.coordinates import axes_read
from ordplot.analysis.stability import refitting
from ordplot.analysis.stability.regions import Ellipses, Regions, normal_shapes
from ordplot.errors import InputError
from ordplot.numerics import pairs
from ordplot.numerics.alignment import align
from ordplot.numerics.arrays import Array
from ordplot.ordination.model import Model
from ordplot.ordination.ordination import Ordination, core_of

_MOST_OBJECTS = 3000


@dataclass(frozen=True, eq=False, repr=False)
class Jackknife(Regions):
    """The `Regions` of a `jackknife`. With Yᵢ the matched maps, Ȳ their mean and X the fit:

    Attributes
    ----------
    stability : float
        1 − Σ‖Yᵢ − Ȳ‖² / Σ‖Yᵢ‖².
    cross_validity : float
        1 − n·‖X − Ȳ‖² / Σ‖Yᵢ‖².
    failures : dict
        How many refits failed, by reason.

    Examples
    --------
    >>> op.jackknife(op.smacof(op.datasets.load("us_cities"))).stability > 0.999
    True
    """

    stability: float
    cross_validity: float
    failures: dict[str, int]
    _left_out: Array

    @property
    def dispersion(self) -> float:
        """2 − stability − cross-validity: the maps' relative scatter about the fit."""
        return 2 - self.stability - self.cross_validity

    @property
    def replicates(self) -> pd.DataFrame:
        """The matched maps: ``replicate``, ``name``, the axes, and who was ``left_out``."""
        frame = self._ellipses.replicates_frame()
        return frame.assign(left_out=self._ellipses.labels[self._left_out[frame["replicate"]]])

    def __repr__(self) -> str:
        return (
            f"Jackknife of {len(self._ellipses.shapes):,} objects: stability {self.stability:.4f}, "
            f"cross-validity {self.cross_validity:.4f}, dispersion {self.dispersion:.4f}"
        )


def jackknife(
    fit: Ordination, *, n_axes: int | None = None, n_jobs: int | None = None, progress: bool = True
) -> Jackknife:
    """Refit without each object in turn, and match the maps (De Leeuw and Meulman 1986).

    The maps are turned and shifted to agree in least squares, and each gets its missing object
    from their mean. An object's ellipse covers about 95% of its places; it describes their
    scatter, and is not a confidence region. `autoplot` draws the stars: a ray from each object's
    mean place to each of its places, and a dotted line to its fitted one.

    Parameters
    ----------
    fit : Ordination
        Of up to 3,000 objects.
    n_axes : int, optional
        The axes to align: by default all of a map's, and a decomposition's first two.
    n_jobs : int, optional
        The number of workers, through joblib. The result does not depend on it.
    progress : bool
        Show a progress bar once the work has taken two seconds.

    Returns
    -------
    Jackknife

    See Also
    --------
    bootstrap, stress_ellipses

    References
    ----------
    de Leeuw, J. and Meulman, J. (1986). A special jackknife for multidimensional scaling. Journal
    of Classification, 3, 97-112.

    Examples
    --------
    >>> figure = op.autoplot(op.jackknife(op.smacof(op.datasets.load("gruijter")))).draw()
    """
    core = core_of(fit, "jackknife")
    if core.model.inner_products is not None:
        raise InputError("jackknife leaves out points, and these are variables. Use bootstrap.")
    model, k = refitting.resampled_model(fit, "jackknife"), axes_read(fit, n_axes)
    fitted = refitting.leading(fit, k)
    n, center = len(fitted), fitted.mean(axis=0)
    if not k + 2 <= n <= _MOST_OBJECTS:
        raise InputError(
            f"jackknife takes {k + 2} to {_MOST_OBJECTS:,} objects, not {n:,}. Use bootstrap."
        )
    found, failures = refitting.replicate(
        _without, (model, n, k), range(n), "Jackknife", n_jobs, progress
    )
    left_out = np.array([i for i, _ in found])
    maps = _matched(found, fitted - center)
    mean, total = maps.mean(axis=0), np.sum(maps**2)
    stability = float(1 - np.sum((maps - mean) ** 2) / total)
    validity = float(1 - len(maps) * np.sum((fitted - center - mean) ** 2) / total)
    maps = (maps + center) / core.basis.singular[:k]
    ellipses = Ellipses(fit, "rows", normal_shapes(maps, 0.95), "Jackknife", maps)
    return Jackknife(ellipses, stability, validity, failures, left_out)


def _without(shared: tuple[Model, int, int], i: int) -> tuple[Ordination, Any]:
    model, n, k = shared
    keep = np.delete(np.arange(n), i)
    if not model.scales_dissimilarities:
        refit = refitting.refit_rows(model, keep, k)
    else:
        given = model.pairs.pair_weights
        weights = {} if given is None else {"weights": pairs.subset(given, keep)}
        refit = model.refit(model.dissimilarity.take(keep), **model.fresh_start | weights)
    return refit, (i, refitting.leading(refit, k))


def _matched(found: list[tuple[int, Array]], fitted: Array) -> Array:
    """Generalised Procrustes by alternating least squares, finally turned to face the fit."""
    mean = fitted
    maps = np.empty((len(found), *fitted.shape))
    for _ in range(200):
        for whole, (i, part) in zip(maps, found, strict=True):
            moved = align(np.delete(mean, i, axis=0), part, dilate=False)(part)
            whole[:] = np.insert(moved, i, mean[i], axis=0)
        mean, last = maps.mean(axis=0), mean
        if abs(mean - last).max() <= 1e-8 * abs(mean).max():
            break
    return align(fitted, mean, dilate=False)(maps)
