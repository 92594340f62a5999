"""Confidence regions by resampling the source table."""

from dataclasses import dataclass
from textwrap import fill
from typing import Any

import numpy as np
import pandas as pd

from ordplot.analysis.coordinates import axes_read
from ordplot.analysis.stability import cautions, redrawing, refitting
from ordplot.analysis.stability.intervals import corrected_interval
from ordplot.analysis.stability.regions import Ellipses, Regions, normal_shapes
from ordplot.errors import InputError, check_count, check_positive
from ordplot.inputs.hints import TableLike
from ordplot.numerics.alignment import align
from ordplot.numerics.arrays import Array, Seed, divide, require_memory
from ordplot.numerics.repeat import seeds
from ordplot.ordination.model import Model
from ordplot.ordination.ordination import Ordination, core_of
from ordplot.ordination.sampling import Redrawn

_TOL = 1e-6  # unless the user chose one: far inside the scatter of the replicates
_Shared = tuple[Model, Array, str, Array | None]  # with the target, its side, and factors' turn


@dataclass(frozen=True, eq=False, repr=False)
class Bootstrap(Regions):
    """The `Regions` of a `bootstrap`.

    Attributes
    ----------
    statistics : pandas.DataFrame
        One line a replicate: its ``stress``, or the inertia of each unrotated axis.
    intervals : pandas.DataFrame
        For each of those, the ``estimate`` and a bias-corrected interval, ``low`` to ``high``,
        which contains it.
    failures : dict
        How many replicates failed, by reason.
    warnings : tuple of str
        Why the ellipses or the intervals may not hold their level. They are printed and drawn too.

    Examples
    --------
    >>> result = op.bootstrap(op.pca(op.datasets.load("diabetes"), scale=True), 50)
    >>> list(result.intervals), result.n_failed
    (['estimate', 'low', 'high'], 0)
    """

    statistics: pd.DataFrame
    intervals: pd.DataFrame
    failures: dict[str, int]
    warnings: tuple[str, ...] = ()

    @property
    def replicates(self) -> pd.DataFrame:
        """The aligned replicates: ``replicate``, ``name`` and the axes."""
        return self._ellipses.replicates_frame()

    @property
    def n_failed(self) -> int:
        """The number of replicates that could not be fitted."""
        return sum(self.failures.values())

    def __repr__(self) -> str:
        counts = f"{len(self.statistics):,} replicates, {self.n_failed:,} failed"
        intervals = self.intervals.to_string(float_format="{:.4g}".format)
        doubts = [fill(f"Warning: {warning}", 80) for warning in self.warnings]
        measure = "Stress" if "stress" in self.statistics else "Inertia of each unrotated axis"
        heading = f"{measure}, with its bias-corrected interval:"
        return "\n".join([f"{super().__repr__()} ({counts})", heading, intervals, *doubts])


def bootstrap(
    fit: Ordination,
    n: int = 500,
    *,
    level: float = 0.95,
    n_axes: int | None = None,
    table: TableLike | None = None,
    seed: Seed = 0,
    n_jobs: int | None = None,
    progress: bool = True,
) -> Bootstrap:
    """Resample the source table, refit with the same settings, and align by Procrustes.

    For a map of a table's columns its rows are resampled (Jacoby and Armstrong 2014), and for a
    map of its rows, its columns. For `pca`, `svd`, `eigen`, `fa`, `mca` and `lra` the rows are
    resampled and the regions are the variables' or the categories'. Each ellipse is centred on
    the fitted element, with the covariance of its replicates and Hotelling's radius, which allows
    for their finite number.

    For `ca` the cases or the rows are drawn, as its ``sampled`` says. For `lda` rows are drawn
    within their groups, and for `cancor`, `rda`, `cca` and `dbrda` together with their second
    set, constraints and condition. The regions are those of the first table's columns. A column
    that a sample lacks repeats one of its places from the other samples.

    Noise biases inertia and stress. With b the replicates' mean less the estimate, an interval
    runs from the estimate less b to the estimate less 2b, and on by the sampling error at each
    end. The result's `warnings` tell of a small sample, outlying rows, a large bias, or a last
    axis that is close to the next.

    Parameters
    ----------
    fit : Ordination
    n : int
        The number of replicates. Any that fail are counted, and reported in a warning.
    level : float
    n_axes : int, optional
        The axes to align: by default all of a map's, and a decomposition's first two.
    table : table, optional
        For `eigen` of a matrix, the table that it was computed from.
    seed : int or numpy.random.Generator
        The same seed gives the same result.
    n_jobs : int, optional
        The number of workers, through joblib. The result does not depend on it.
    progress : bool
        Show a progress bar once the work has taken two seconds.

    Returns
    -------
    Bootstrap

    See Also
    --------
    jackknife, stress_ellipses, geom_confidence_ellipse

    References
    ----------
    Efron, B. (1979). Bootstrap methods: another look at the jackknife. Annals of Statistics, 7,
    1-26.

    Jacoby, W. G. and Armstrong, D. A. (2014). Bootstrap confidence regions for multidimensional
    scaling solutions. American Journal of Political Science, 58, 264-278.

    Examples
    --------
    >>> d = op.distances(op.datasets.load("guerry"), "pearson", between="cols")
    >>> figure = op.autoplot(op.bootstrap(op.smacof(d), 50)).draw()
    """
    model, k = refitting.resampled_model(fit, "bootstrap", table), axes_read(fit, n_axes)
    draws, level = seeds(seed, check_count("n", n, 3)), check_positive("level", level, below=1)
    scheme = model.resampling if isinstance(model.resampling, Redrawn) else None
    is_map = model.scales_dissimilarities and scheme is None
    if model.table is None:
        raise InputError(
            "These dissimilarities were given directly, so there is no table to resample. Use "
            "jackknife or stress_ellipses, or compute them with op.distances."
        )
    side = "rows" if is_map or model.inner_products is not None else "cols"
    target = refitting.leading(fit, k, side)
    require_memory(32.0 * n * target.size, f"Keeping {n:,} replicates", "Lower n.")
    task: Any = _of_map if is_map else _of_variables
    shared: Any = (model, target, side, core_of(fit).basis.rest)
    if scheme is not None:
        task, shared = redrawing.replicate, redrawing.shared(fit, target)
    found, failures = refitting.replicate(task, shared, draws, "Bootstrap", n_jobs, progress)
    replicates, values = (np.array(part) for part in zip(*found, strict=True))
    missed = redrawing.fill_missed(replicates, target)
    basis = core_of(fit).basis
    statistics = pd.DataFrame(values, columns=["stress"] if is_map else basis.fitted_names[:k])
    estimate = np.array([refitting.stress_of_fit(fit)]) if is_map else basis.fitted_inertia[:k]
    count, units = _sampled(model) if scheme is None else scheme.units(model)
    low, high = corrected_interval(estimate, values, level, count)
    most = 1 if is_map else np.inf if scheme is None else scheme.most_inertia
    high = np.maximum(np.minimum(high, most), estimate)
    intervals = pd.DataFrame({"estimate": estimate, "low": low, "high": high}, statistics.columns)
    doubts = cautions.on_sample_size(count, units) + cautions.on_axes(target, replicates)
    doubts += cautions.on_bias(estimate, statistics)
    if scheme is not None:
        doubts += scheme.cautions(model) + cautions.on_missed(missed)
    if side == "cols" and units == "rows":
        doubts += cautions.on_tails(refitting.leading(fit, k))
    elif units == "rows":
        doubts += cautions.on_tails(_scores(model, target))
    replicates /= basis.singular[:k]
    title, shapes = f"{100 * level:g}% bootstrap ellipses", normal_shapes(replicates, level)
    ellipses = Ellipses(fit, side, shapes, title, replicates)
    return Bootstrap(ellipses, statistics, intervals, failures, tuple(doubts))


def _sampled(model: Model) -> tuple[int, str]:
    """How many of what are drawn."""
    measured = model.dissimilarity.measured if model.scales_dissimilarities else None
    table = model.table if measured is None else measured.table
    assert table is not None
    if measured is not None and measured.between == "rows":
        return len(table.variables), "variables"
    return len(table.labels), "rows"


def _scores(model: Model, variables: Array) -> Array:
    """The table's rows along the axes of a map of its variables."""
    assert model.table is not None
    x = model.table.dense().raw
    return np.nan_to_num(divide(x - np.nanmean(x, axis=0), np.nanstd(x, axis=0))) @ variables


def _of_map(shared: _Shared, seed: int) -> tuple[Ordination, Any]:
    model, target, *_ = shared
    measured = model.dissimilarity.measured
    assert measured is not None
    source, of_rows, count = measured.table, measured.between == "rows", _sampled(model)[0]
    drawn = np.random.default_rng(seed).integers(count, size=count)
    table = source.take_variables(drawn) if of_rows else source.take(drawn)
    enough = {"tol": _TOL} if model.call.settings.get("tol", 0) is None else {}
    refit = model.refit(refitting.remeasured(measured, table, drawn if of_rows else None), **enough)
    coords = refitting.leading(refit, target.shape[1])
    return refit, (align(target, coords)(coords), [refitting.stress_of_fit(refit)])


def _of_variables(shared: _Shared, seed: int) -> tuple[Ordination, Any]:
    """Loadings keep their origin and their size, so they are only turned."""
    from scipy.linalg import orthogonal_procrustes
    from scipy.optimize import linear_sum_assignment

    model, target, side, rest = shared
    assert model.table is not None
    count, k = len(model.table.labels), target.shape[1]
    refit = refitting.refit_rows(model, np.random.default_rng(seed).integers(count, size=count), k)
    loadings = refitting.leading(refit, k, side)
    turn, basis = orthogonal_procrustes(loadings, target)[0], core_of(refit).basis
    inertia = basis.fitted_inertia
    if rest is not None and basis.rest is not None and len(rest) == k:
        # A refit's own factors may trade places, so each is matched to the nearest fitted one.
        nearness = abs(rest.T @ turn.T @ basis.rest)
        inertia = inertia[linear_sum_assignment(nearness, maximize=True)[1]]
    return refit, (loadings @ turn, inertia)
