"""Where the stress lies: by object, and by the number of axes."""

import numpy as np
import pandas as pd

from ordplot.analysis.quality.by_source import own_maps, stress1_of
from ordplot.analysis.quality.pairing import MAX_PAIRS, Pairing, compare_pairs, fitted_map
from ordplot.analysis.tagging import tagged
from ordplot.errors import InputError, check_choice, check_count, collected, warn
from ordplot.numerics.alignment import padded
from ordplot.numerics.arrays import Array, Seed, divide
from ordplot.numerics.disparities import Curve
from ordplot.numerics.pairs import block
from ordplot.numerics.repeat import repeat
from ordplot.ordination.ordination import Ordination, core_of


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
    if check_choice("side", side, ("rows", "cols")) == "cols" and not model.rows_to_columns:
        raise InputError("Only in an unfolding do the columns have stress. Use quality(fit).")
    labels = (
        core.side(side).blocks[0].notes.index
        if model.rows_to_columns
        else model.dissimilarity.labels
    )
    maps = [fit] if model.sources is None else own_maps(fit).values()
    sums = np.sum([_misfits(own, side, n_axes, max_pairs, seed) for own in maps], axis=0)
    shares = pd.Series(divide(100 * sums, sums.sum()), labels, name="stress")
    return tagged(shares, "stress_per_point")


def _misfits(
    fit: Ordination, side: str, n_axes: int | None, max_pairs: int | None, seed: Seed
) -> Array:
    """Each object's Σ w·(d̂ − d)², or zeros if that is only rounding."""
    pairs = compare_pairs(fit, n_axes, max_pairs, seed)
    target = pairs.disparity * (pairs.norm(pairs.distance) / pairs.norm(pairs.disparity)) ** 2
    if pairs.cells is not None:
        end = pairs.cells.row if side == "rows" else pairs.cells.col
        sums = np.bincount(end, (target - pairs.distance) ** 2)
    elif pairs.sampled:
        sums = _against_sample(fit, pairs, target)
    else:
        squares = pairs.weights * (target - pairs.distance) ** 2
        sums = np.add(*(np.bincount(end, squares, len(pairs.labels)) for end in pairs.ends))
    return sums if pairs.stress1 > 1e-12 else np.zeros(len(sums))


def _against_sample(fit: Ordination, pairs: Pairing, target: Array) -> Array:
    from scipy.spatial.distance import cdist

    core = core_of(fit)
    d, coords = core.model.dissimilarity, fitted_map(fit, pairs.coords.shape[1])
    curve = Curve.through(pairs.delta, target)
    if pairs.level.name == "ratio":
        curve = Curve(np.array([0, pairs.delta.max()]), np.array([0, target.max()]))
    partners = pairs.chosen[:: max(len(pairs.chosen) * len(d) // 200_000_000, 1)]
    sums = np.empty(len(d))
    for rows in np.array_split(np.arange(len(d)), len(d) // 200 + 1):
        squares = (curve(d.block(rows, partners)) - cdist(coords[rows], coords[partners])) ** 2
        if (weights := core.model.pairs.pair_weights) is not None:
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
    most = min(check_count("max_axes", max_axes), _count(fit) - 1, model.geometry.most_axes)
    counts = range(min(model.geometry.least_axes, most), most + 1)
    refits = (
        model.geometry.is_map
        and model.call.method is not None
        and (model.scales_dissimilarities or model.rows_to_columns is not None)
    )
    fits = repeat(_refit, fit, counts, "Dimensions", n_jobs, progress) if refits else [fit] * most
    stresses: dict[int, float] = {}
    with collected() as messages:
        smaller = fit
        for k, refit in zip(counts, fits, strict=True):
            if len(refit.axes) < k:
                break
            stresses[k] = stress1_of(refit, k)
            if (
                stresses[k] > stresses.get(k - 1, np.inf)
                and model.stress is not None
                and not model.pairs.sampled
                and "init" in model.call.settings
            ):
                start = padded(fitted_map(smaller, None), k)
                refit = model.refit(model.dissimilarity, n_axes=k, init=start, n_starts=1)
                stresses[k] = stress1_of(refit, k)
            smaller = refit
    for message in dict.fromkeys(messages):
        warn(message)
    frame = pd.DataFrame({"n_axes": list(stresses), "stress1": list(stresses.values())})
    return tagged(frame, "stress_by_dimension")


def _count(fit: Ordination) -> int:
    model = core_of(fit).model
    return len(model.rows_to_columns.table.labels if model.rows_to_columns else model.dissimilarity)


def _refit(fit: Ordination, n_axes: int) -> Ordination:
    model = core_of(fit).model
    if n_axes == len(fit.axes):
        return fit
    if model.rows_to_columns:
        return model.refit(model.rows_to_columns.table, n_axes=n_axes)
    data = model.dissimilarity if model.sources is None else model.sources.each()
    return model.refit(data, n_axes=n_axes, **model.fresh_start)
