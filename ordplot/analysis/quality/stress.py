"""Where the stress lies: by object, and by the number of axes."""

import numpy as np
import pandas as pd

from ordplot.analysis.quality.by_source import source_maps, stress1_of
from ordplot.analysis.quality.pairing import MAX_PAIRS, Pairing, compare_pairs, fitted_map
from ordplot.analysis.tagging import tagged
from ordplot.errors import InputError, check_choice, check_count, collected, warn
from ordplot.numerics.alignment import padded
from ordplot.numerics.arrays import Array, Seed, divide
from ordplot.numerics.disparities import Curve
from ordplot.numerics.pairs import block
from ordplot.numerics.repeat import repeat
from ordplot.ordination.model import Model
from ordplot.ordination.ordination import Ordination, core_of

_PERFECT_FIT = 1e-12  # a lower stress-1 is only rounding
_MOST_COMPARISONS = 200_000_000  # of all objects with sampled ones, which bounds the time
_ROWS_AT_ONCE = 200  # which bounds the memory


def stress_per_point(
    fit: Ordination,
    n_axes: int | None = None,
    *,
    side: str = "rows",
    max_pairs: int | None = MAX_PAIRS,
    seed: Seed = 0,
) -> pd.Series:
    """Each object's percentage of the stress: its share of Σ w·(d̂ − d)².

    The disparities are scaled as at a minimum of stress, so that Σw·d̂·d = Σw·d², which is the
    convention of R's smacof. With several sources the sums run over them all.

    Parameters
    ----------
    fit : Ordination
    n_axes : int, optional
        By default all axes of a map, and the first two of a decomposition.
    max_pairs : int or None
        Above this, use all pairs among a random sample of objects, with a warning.

        In a large fit, every object is compared with the sampled ones.
    seed : int or numpy.random.Generator
    side : {"rows", "cols"}
        In an unfolding, the stress can be shared among the rows or among the columns.

    Returns
    -------
    pandas.Series
        By label. It sums to 100, or to 0 for a perfect fit.

    Examples
    --------
    >>> op.stress_per_point(op.smacof(op.datasets.load("voting"), level="ordinal")).idxmax()
    'Freylinghuysen(R)'
    """
    core = core_of(fit, "stress_per_point")
    model = core.model
    check_choice("side", side, ("rows", "cols"))
    if model.rows_to_columns:
        labels = core.side(side).blocks[0].notes.index
    elif side == "rows":
        labels = model.dissimilarity.labels
    else:
        raise InputError("Only in an unfolding do the columns have stress. Use quality(fit).")
    maps = [fit] if model.sources is None else source_maps(fit).values()
    misfits = np.sum([_misfits(one, side, n_axes, max_pairs, seed) for one in maps], axis=0)
    percentages = pd.Series(divide(100 * misfits, misfits.sum()), labels, name="stress")
    return tagged(percentages, "stress_per_point")


def _misfits(
    fit: Ordination, side: str, n_axes: int | None, max_pairs: int | None, seed: Seed
) -> Array:
    """Compute each object's Σ w·(d̂ − d)², or zeros if that is only rounding."""
    pairs = compare_pairs(fit, n_axes, max_pairs, seed)
    # This scale makes Σw·d̂·d = Σw·d², as at a minimum of stress.
    target = pairs.disparity * (pairs.norm(pairs.distance) / pairs.norm(pairs.disparity)) ** 2
    if pairs.cells is not None:
        owners = pairs.cells.row if side == "rows" else pairs.cells.col
        sums = np.bincount(owners, (target - pairs.distance) ** 2)
    elif pairs.sampled:
        sums = _misfits_against_sample(fit, pairs, target)
    else:
        squares = pairs.weights * (target - pairs.distance) ** 2
        first, second = pairs.ends
        n_objects = len(pairs.labels)
        sums = np.bincount(first, squares, n_objects) + np.bincount(second, squares, n_objects)
    if pairs.stress1 > _PERFECT_FIT:
        return sums
    return np.zeros(len(sums))


def _misfits_against_sample(fit: Ordination, pairs: Pairing, target: Array) -> Array:
    """Sum every object's misfit to the sampled objects, by the sample's curve from δ to d̂."""
    from scipy.spatial.distance import cdist

    model = core_of(fit).model
    objects = model.dissimilarity
    weights = model.pairs.pair_weights
    coords = fitted_map(fit, pairs.coords.shape[1])
    if pairs.level.name == "ratio":
        curve = Curve(np.array([0, pairs.delta.max()]), np.array([0, target.max()]))
    else:
        curve = Curve.through(pairs.delta, target)
    n_objects = len(objects)
    stride = max(len(pairs.chosen) * n_objects // _MOST_COMPARISONS, 1)
    partners = pairs.chosen[::stride]
    sums = np.empty(n_objects)
    for rows in np.array_split(np.arange(n_objects), n_objects // _ROWS_AT_ONCE + 1):
        disparities = curve(objects.block(rows, partners))
        squares = (disparities - cdist(coords[rows], coords[partners])) ** 2
        if weights is not None:
            squares *= block(weights, rows, partners)
        sums[rows] = np.nansum(squares, axis=1)
    return sums


def stress_by_dimension(
    fit: Ordination, max_axes: int = 5, *, n_jobs: int | None = None, progress: bool = True
) -> pd.DataFrame:
    """Stress-1 on 1, 2, … axes.

    A map is refitted for each number with its own settings, and a decomposition is cut short.
    A refit of dissimilarities that does worse than the map of one axis fewer is restarted from it.

    Parameters
    ----------
    fit : Ordination
    max_axes : int
        It stops sooner if the data have fewer dimensions.
    n_jobs : int, optional
        The number of workers, through joblib. The result does not depend on it.
    progress : bool
        Show a progress bar once the work has taken two seconds.

    Returns
    -------
    pandas.DataFrame
        ``n_axes`` and ``stress1``. `autoplot` draws it.

    Examples
    --------
    >>> fit = op.smacof(op.datasets.load("voting"), level="ordinal")
    >>> op.stress_by_dimension(fit, 3)["stress1"].is_monotonic_decreasing
    True
    """
    model = core_of(fit, "stress_by_dimension").model
    most = min(check_count("max_axes", max_axes), _n_objects(model) - 1, model.geometry.most_axes)
    axis_counts = range(min(model.geometry.least_axes, most), most + 1)
    needs_refits = (
        model.geometry.is_map
        and model.call.method is not None
        and (model.scales_dissimilarities or model.rows_to_columns is not None)
    )
    if needs_refits:
        fits = repeat(_refit, fit, axis_counts, "Dimensions", n_jobs, progress)
    else:
        fits = [fit] * len(axis_counts)

    stresses: dict[int, float] = {}
    previous = fit
    # Each number of axes would give the same warnings, so they are gathered and given once.
    with collected() as messages:
        for n_axes, refit in zip(axis_counts, fits, strict=True):
            if len(refit.axes) < n_axes:
                break
            stress = stress1_of(refit, n_axes)
            is_local_minimum = stress > stresses.get(n_axes - 1, np.inf)
            if is_local_minimum and _can_restart(model):
                start = padded(fitted_map(previous, None), n_axes)
                refit = model.refit(model.dissimilarity, n_axes=n_axes, init=start, n_starts=1)
                stress = stress1_of(refit, n_axes)
            stresses[n_axes] = stress
            previous = refit
    for message in dict.fromkeys(messages):
        warn(message)
    frame = pd.DataFrame({"n_axes": list(stresses), "stress1": list(stresses.values())})
    return tagged(frame, "stress_by_dimension")


def _n_objects(model: Model) -> int:
    if model.rows_to_columns:
        return len(model.rows_to_columns.table.labels)
    return len(model.dissimilarity)


def _can_restart(model: Model) -> bool:
    """Say whether the method minimises the stress of all pairs, from a start that can be given."""
    return model.stress is not None and not model.pairs.sampled and "init" in model.call.settings


def _refit(fit: Ordination, n_axes: int) -> Ordination:
    """Fit a map's data again with another number of axes."""
    model = core_of(fit).model
    if n_axes == len(fit.axes):
        return fit
    if model.rows_to_columns:
        return model.refit(model.rows_to_columns.table, n_axes=n_axes)
    data = model.dissimilarity if model.sources is None else model.sources.each()
    return model.refit(data, n_axes=n_axes, **model.fresh_start)
