"""The stability of a map when one object at a time is left out."""

from dataclasses import dataclass
from functools import partial

import numpy as np
import pandas as pd

from ordplot.analysis.coordinates import axes_read
from ordplot.analysis.stability import refitting
from ordplot.analysis.stability.regions import Ellipses, Regions, normal_shapes
from ordplot.analysis.stability.replicates import Replicate, run_replicates
from ordplot.errors import InputError
from ordplot.numerics import pairs
from ordplot.numerics.alignment import align
from ordplot.numerics.arrays import Array
from ordplot.ordination.model import Model
from ordplot.ordination.ordination import Ordination, core_of

_MOST_OBJECTS = 3000  # there is a refit for each, and all the maps are kept
_COVERAGE = 0.95  # the share of an object's places that its ellipse holds
_MOST_MATCHING_STEPS = 200
_MATCHING_TOLERANCE = 1e-8  # of the mean map's largest coordinate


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
        left_out = self._left_out[frame["replicate"]]
        return frame.assign(left_out=self._ellipses.labels[left_out])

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
    model = refitting.resampled_model(fit, "jackknife")
    n_axes = axes_read(fit, n_axes)
    fitted = refitting.leading(fit, n_axes)
    n_objects = len(fitted)
    least_objects = n_axes + 2  # so that those that remain can still span the axes
    if not least_objects <= n_objects <= _MOST_OBJECTS:
        raise InputError(
            f"jackknife takes {least_objects} to {_MOST_OBJECTS:,} objects, not {n_objects:,}. "
            "Use bootstrap."
        )

    task = partial(_refit_without, model, n_objects, n_axes)
    partial_maps, failures = run_replicates(task, range(n_objects), "Jackknife", n_jobs, progress)
    center = fitted.mean(axis=0)
    maps = _matched(partial_maps, fitted - center)
    mean_map = maps.mean(axis=0)
    total = np.sum(maps**2)
    stability = float(1 - np.sum((maps - mean_map) ** 2) / total)
    cross_validity = float(1 - len(maps) * np.sum((fitted - center - mean_map) ** 2) / total)

    standard = (maps + center) / core.basis.singular[:n_axes]
    ellipses = Ellipses(fit, "rows", normal_shapes(standard, _COVERAGE), "Jackknife", standard)
    left_out = np.array([position for position, _ in partial_maps])
    return Jackknife(ellipses, stability, cross_validity, failures, left_out)


def _refit_without(model: Model, n_objects: int, n_axes: int, left_out: int) -> Replicate:
    """Refit without one object. The result is its position, and the map of the others."""
    kept = np.delete(np.arange(n_objects), left_out)
    if model.scales_dissimilarities:
        settings = dict(model.fresh_start)
        if model.pairs.pair_weights is not None:
            settings["weights"] = pairs.subset(model.pairs.pair_weights, kept)
        refit = model.refit(refitting.some_objects(model.dissimilarity, kept), **settings)
    else:
        refit = refitting.refit_rows(model, kept, n_axes)
    return Replicate(refit, (left_out, refitting.leading(refit, n_axes)))


def _matched(partial_maps: list[tuple[int, Array]], fitted: Array) -> Array:
    """Match the maps by generalised Procrustes, and finally turn them all to face the fit.

    Each step aligns every map to their mean, from which it also takes the object that it lacks.
    """
    mean_map = fitted
    maps = np.empty((len(partial_maps), *fitted.shape))
    for _ in range(_MOST_MATCHING_STEPS):
        for whole, (left_out, coords) in zip(maps, partial_maps, strict=True):
            move = align(np.delete(mean_map, left_out, axis=0), coords, dilate=False)
            whole[:] = np.insert(move(coords), left_out, mean_map[left_out], axis=0)
        previous = mean_map
        mean_map = maps.mean(axis=0)
        if abs(mean_map - previous).max() <= _MATCHING_TOLERANCE * abs(mean_map).max():
            break
    return align(fitted, mean_map, dilate=False)(maps)
