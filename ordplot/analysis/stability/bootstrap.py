"""Confidence regions by resampling the source table."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from textwrap import fill
from typing import Literal

import numpy as np
import pandas as pd

from ordplot.analysis.coordinates import axes_read
from ordplot.analysis.stability import cautions, redrawing, refitting
from ordplot.analysis.stability.intervals import corrected_interval
from ordplot.analysis.stability.regions import Ellipses, Regions, normal_shapes
from ordplot.analysis.stability.replicates import Replicate, run_replicates
from ordplot.errors import InputError, check_choice, check_count, check_positive
from ordplot.inputs.hints import TableLike
from ordplot.numerics.arrays import Array, Seed, divide, require_memory
from ordplot.numerics.repeat import seeds
from ordplot.ordination.model import Model
from ordplot.ordination.ordination import Ordination, core_of
from ordplot.ordination.sampling import Redrawn
from ordplot.remedies import Option

_BYTES_PER_COORDINATE = 32.0  # four copies of each replicate's are held at once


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
        measure = "Stress" if "stress" in self.statistics else "Inertia of each unrotated axis"
        lines = [
            f"{super().__repr__()} ({counts})",
            f"{measure}, with its bias-corrected interval:",
            self.intervals.to_string(float_format="{:.4g}".format),
        ]
        lines += [fill(f"Warning: {warning}", 80) for warning in self.warnings]
        return "\n".join(lines)


def bootstrap(
    fit: Ordination,
    n: int = 500,
    *,
    level: float = 0.95,
    n_axes: int | None = None,
    table: TableLike | None = None,
    side: Literal["rows", "cols"] | None = None,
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
    side : {"rows", "cols"}, optional
        Whose regions to find. Only `ca` offers a choice: with "rows" the table's two sides change
        places, so a community table's columns are drawn, as for any map of its rows.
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
    model = refitting.resampled_model(fit, "bootstrap", table)
    n_axes = axes_read(fit, n_axes)
    replicate_seeds = seeds(seed, check_count("n", n, 3))
    level = check_positive("level", level, below=1)
    if model.table is None:
        raise InputError(
            "These dissimilarities were given directly, so there is no table to resample. Use "
            "jackknife or stress_ellipses, or compute them with op.distances."
        )
    scheme = model.resampling if isinstance(model.resampling, Redrawn) else None
    is_map = model.scales_dissimilarities and scheme is None
    usual_side = "rows" if is_map or model.inner_products is not None else "cols"
    side = check_choice("side", side or usual_side, ("rows", "cols"))
    rows_noun, cols_noun = core_of(fit).table_nouns
    if side != usual_side:
        model = _transposed(model, usual_side)
        rows_noun, cols_noun = cols_noun, rows_noun
    target = refitting.leading(fit, n_axes, side)
    require_memory(_BYTES_PER_COORDINATE * n * target.size, f"Keeping {n:,} replicates", "Lower n.")

    task = _replicate_task(fit, model, target, side)
    results, failures = run_replicates(task, replicate_seeds, "Bootstrap", n_jobs, progress)
    replicates = np.array([coords for coords, _ in results])
    values = np.array([measures for _, measures in results])
    shares_missed = redrawing.fill_missed(replicates, target)

    basis = core_of(fit).basis
    if is_map:
        statistics = pd.DataFrame(values, columns=["stress"])
        estimate = np.array([refitting.stress_of_fit(fit)])
        upper_bound = 1.0
    else:
        statistics = pd.DataFrame(values, columns=basis.fitted_names[:n_axes])
        estimate = basis.fitted_inertia[:n_axes]
        upper_bound = np.inf if scheme is None else scheme.most_inertia
    n_units, units = redrawing.sampled_units(model) if scheme is None else scheme.units(model)
    low, high = corrected_interval(estimate, values, level, n_units)
    high = np.maximum(np.minimum(high, upper_bound), estimate)
    intervals = pd.DataFrame({"estimate": estimate, "low": low, "high": high}, statistics.columns)

    doubts = cautions.on_sample_size(n_units, rows_noun.many if units == "rows" else units)
    doubts += cautions.on_axes(target, replicates)
    doubts += cautions.on_bias(estimate, statistics)
    if scheme is not None:
        doubts += scheme.cautions(model)
        doubts += cautions.on_missed(shares_missed, cols_noun)
    if units == "rows":
        scores = _drawn_scores(fit, model, target, side, usual_side)
        doubts += cautions.on_tails(scores)

    replicates /= basis.singular[:n_axes]  # regions are kept on the standard axes
    title = f"{100 * level:g}% bootstrap ellipses"
    ellipses = Ellipses(fit, side, normal_shapes(replicates, level), title, replicates)
    return Bootstrap(ellipses, statistics, intervals, failures, tuple(doubts))


def _transposed(model: Model, usual_side: str) -> Model:
    """Exchange the sides of a model, or refuse if they are not alike."""
    scheme = model.resampling
    transposed = scheme.transposed(model) if isinstance(scheme, Redrawn) else None
    if transposed is None:
        raise InputError(
            f"This fit ({model.title}) has regions on one side only. Use ",
            Option("side", usual_side),
            ".",
        )
    return transposed


def _replicate_task(
    fit: Ordination, model: Model, target: Array, side: str
) -> Callable[[int], Replicate]:
    """Choose the function that makes one replicate of this kind of fit from a seed."""
    core = core_of(fit)
    if isinstance(model.resampling, Redrawn):
        if not len(target):
            raise InputError("bootstrap gives regions for numeric columns, and this fit has none.")
        mass = core.side(side).blocks[0].mass
        if mass is None:
            mass = np.ones(len(target))
        return partial(redrawing.by_own_scheme, model, target, mass)
    if model.scales_dissimilarities:
        return partial(redrawing.of_map, model, target)
    return partial(redrawing.of_variables, model, target, side, core.basis.rest)


def _drawn_scores(
    fit: Ordination, model: Model, variables: Array, side: str, usual_side: str
) -> Array:
    """Give the scores of the elements that are drawn. A map of variables has to project them."""
    if usual_side == "cols":
        return refitting.leading(fit, variables.shape[1], "rows" if side == "cols" else "cols")
    assert model.table is not None
    values = model.table.dense().raw
    standardised = divide(values - np.nanmean(values, axis=0), np.nanstd(values, axis=0))
    return np.nan_to_num(standardised) @ variables
