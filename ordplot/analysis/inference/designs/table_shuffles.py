"""Shuffles of a table that respect what its method ignores, each with its null hypothesis."""

from dataclasses import dataclass, replace
from enum import Enum, auto
from typing import Protocol

import numpy as np

from ordplot.errors import InputError
from ordplot.inputs.dissimilarity import Measured
from ordplot.inputs.scaling import fit_scaling
from ordplot.inputs.table import Table
from ordplot.numerics.arrays import Array, divide
from ordplot.ordination.model import Model
from ordplot.remedies import Message, Option

_ROWS_OF_LIKE_WEIGHT = 8  # so many are shuffled among themselves
_LEAST_PARTS = 4  # the log-ratios of three parts fit independent amounts whatever they are
_PROBED_ROWS = 12  # enough to see what a metric ignores, and quick with any metric
_TRANSFORMS_BY_ROW = {"chord", "clr", "hellinger", "relative", "wisconsin"}
# Rows count as centred if no row's sum is further from 0 than this share of the cells' spread.
_CENTRED_SUM = 0.1
# Sums count as fixed if they have less than this share of the variance that independent columns
# would give them. Percentages are often rounded, but a tiny table could come as near by chance.
_FIXED_SUM_ROUNDED = 0.01
_FIXED_SUM_EXACT = 1e-12
_TINY_TABLE_ROWS = 7
_EM_STEPS = 200
_LEAST_VARIANCE = 1e-9  # as a share of the largest, which keeps every precision finite
_MATCHING_STEPS = 20
_REMEDY = Message(
    "Test log-ratios, with lra, transform(x, 'clr') or ",
    Option("metric", "aitchison"),
    ", or test the amounts as they were measured. To test groups or gradients, use rda or cca.",
)


class TableShuffle(Protocol):
    """A source of tables that are as likely as the observed one, if a hypothesis holds."""

    @property
    def hypothesis(self) -> str:
        """The null hypothesis in words."""

    @property
    def observed(self) -> Table | None:
        """The table to compare the shuffled ones with. None stands for the fitted table."""

    def draw(self, seed: int) -> Table:
        """Make one shuffled table."""


class _MetricSees(Enum):
    """What it is about the rows that a metric compares."""

    CELLS = auto()
    PROFILES = auto()  # it ignores each row's size or level
    RATIOS = auto()  # it ignores the size of each row and of each column


def shuffle_for(model: Model) -> TableShuffle:
    """Choose the shuffle for a fit that has a table, or refuse if none would hold its level."""
    measured = model.dissimilarity.measured if model.scales_dissimilarities else None
    source = model.table if measured is None else measured.table
    assert source is not None
    table = source.dense()
    weights = model.call.settings.get("weights")
    strata = None
    if measured is None and isinstance(weights, np.ndarray):
        strata = _strata_by_weight(weights)

    sees = _MetricSees.CELLS if measured is None else _probe_metric(measured)
    if model.pairs.ignores_row_size or sees is _MetricSees.RATIOS:
        return LogRatioShuffle.of(table, np.log(table.values), strata, as_logs=False)
    if sees is _MetricSees.PROFILES:
        raise InputError(
            "This metric ignores each row's size or level, which shuffling the columns would "
            "turn into structure, so the test would not be valid. ",
            _REMEDY,
        )
    # The steps of transform= are taken again after each shuffle, so they tie no columns together.
    # Log-ratios alone have a shuffle of their own, which also allows for the rows' sizes.
    is_of_log_ratios = bool(table.transforms) and table.transforms[-1].startswith("clr")
    shuffled = table if is_of_log_ratios else table.as_given().dense()
    if "rclr" in shuffled.transforms:
        raise InputError(
            "Robust log-ratios centre each row on the parts that it has, which shuffling would "
            "undo, so the test would not be valid. ",
            _REMEDY,
        )

    values = shuffled.raw
    has_fixed_sums = _has_fixed_sums(values)
    is_centred = abs(values.sum(axis=1)).max() <= _CENTRED_SUM * values.std()
    if has_fixed_sums and is_centred and (is_of_log_ratios or table.transformation is None):
        # Rows that sum to zero are taken for centred log-ratios.
        return LogRatioShuffle.of(table, values, strata, as_logs=True)
    transforms = {step.split()[0] for step in shuffled.transforms}
    if has_fixed_sums or _has_fixed_sums(values**2) or transforms & _TRANSFORMS_BY_ROW:
        raise InputError(
            "Each row was scaled to a fixed total or length, which ties the columns together. "
            "Shuffling would undo that, so the test would not be valid. ",
            _REMEDY,
        )
    return ColumnShuffle(table, strata)


def _has_fixed_sums(values: Array) -> bool:
    """Say whether the rows' sums vary far less than independent columns would let them."""
    n_rows, n_columns = values.shape
    is_tiny = n_columns <= 2 or n_rows <= _TINY_TABLE_ROWS
    share = _FIXED_SUM_EXACT if is_tiny else _FIXED_SUM_ROUNDED
    return bool(values.sum(axis=1).var() < share * values.var(axis=0).sum())


def _probe_metric(measured: Measured) -> _MetricSees:
    """Find what a metric ignores by trying it on a few rows, which works for a user's own too."""
    if measured.between != "rows" or measured.table.levels:
        return _MetricSees.CELLS
    metric = measured.metric
    n_rows = measured.points.shape[0]
    probed_rows = np.linspace(0, n_rows - 1, min(n_rows, _PROBED_ROWS)).astype(int)
    table = measured.table.take(probed_rows)
    values = table.dense().values
    unscaled = fit_scaling(values, False, table.variables)

    def distances(cells: Array) -> Array:
        return metric.within(metric.prepare(replace(table, raw=cells, scaling=unscaled)))

    def ignores(changed: Array) -> bool:
        return np.allclose(distances(changed), distances(values), rtol=1e-7, atol=0, equal_nan=True)

    cell_factors = np.random.default_rng(0).uniform(1, 3, values.shape)
    row_factors = cell_factors[:, :1]
    column_factors = cell_factors[0]
    if ignores(values * cell_factors):
        # It reads presence and absence, which a shuffle treats alike at any size.
        return _MetricSees.CELLS
    if ignores(values * row_factors):
        is_positive = (measured.table.dense().values > 0).all()
        if is_positive and ignores(values * column_factors):
            return _MetricSees.RATIOS
        return _MetricSees.PROFILES
    if ignores(values + row_factors * np.nanstd(values)):
        return _MetricSees.PROFILES
    return _MetricSees.CELLS


def _strata_by_weight(weights: Array) -> Array:
    """Group rows of like weight. Those of no weight, which the method ignores, stay apart."""
    n_lighter = np.searchsorted(np.sort(weights[weights > 0]), weights)
    return np.where(weights > 0, n_lighter // _ROWS_OF_LIKE_WEIGHT, -1)


def _shuffle_each_column(values: Array, strata: Array | None, seed: int) -> Array:
    rng = np.random.default_rng(seed)
    if strata is None:
        return rng.permuted(values, axis=0)
    # A random fraction added to a stratum's number sorts by stratum, and at random within it.
    drawn = np.argsort(strata[:, None] + rng.random(values.shape), axis=0)
    shuffled = np.empty_like(values)
    shuffled[np.argsort(strata)] = np.take_along_axis(values, drawn, axis=0)
    return shuffled


def _strata_in_words(strata: Array | None) -> str:
    return "" if strata is None else " among rows of like weight"


@dataclass(frozen=True, eq=False)
class ColumnShuffle:
    """Each column is shuffled on its own, which gives an exact test."""

    table: Table
    strata: Array | None
    observed = None

    @property
    def hypothesis(self) -> str:
        """The null hypothesis in words."""
        return (
            f"The variables are independent of one another{_strata_in_words(self.strata)}. Any "
            "correlation counts against this, even that of large and small rows. It is not a test "
            "of groups."
        )

    def draw(self, seed: int) -> Table:
        """Make one shuffled table."""
        if self.table.transformation is None:
            return replace(self.table, raw=_shuffle_each_column(self.table.raw, self.strata, seed))
        given = self.table.as_given().dense()
        shuffled = replace(given, raw=_shuffle_each_column(given.raw, self.strata, seed))
        return shuffled.prepared_like(self.table)


@dataclass(frozen=True, eq=False)
class LogRatioShuffle:
    """The parts of a composition are shuffled once each row's size has been taken out.

    The model is log x = a row's size + an independent term for each part. Taking out the estimated
    size shrinks the terms, the steadiest parts' most. Shuffled terms are therefore stretched until
    they leave the observed variances, since the difference could pass for structure.

    Attributes
    ----------
    table
        The fitted table.
    logs
        Its centred logarithms.
    precision
        Each part's share of Σ 1/variance, which is its weight in the estimate of a row's size.
    strata
        The groups of rows within which to shuffle, if there are any.
    as_logs
        Whether the method takes centred logarithms. Otherwise it takes amounts.
    """

    table: Table
    logs: Array
    precision: Array
    strata: Array | None
    as_logs: bool

    @classmethod
    def of(
        cls, table: Table, logs: Array, strata: Array | None, as_logs: bool
    ) -> "LogRatioShuffle":
        """Estimate the terms' variances by maximum likelihood, with the EM algorithm."""
        n_parts = logs.shape[1]
        if n_parts < _LEAST_PARTS:
            raise InputError(
                f"Log-ratios of {n_parts} parts cannot show whether the parts are "
                f"independent. The test needs at least {_LEAST_PARTS}."
            )
        logs = logs - logs.mean(axis=1, keepdims=True)
        centred = logs - logs.mean(axis=0)
        variances = np.full(n_parts, centred.var())
        for _ in range(_EM_STEPS):
            variance_of_size = 1 / np.sum(1 / variances)
            terms = _without_size(centred, variance_of_size / variances)
            variances = terms.var(axis=0) + variance_of_size
            variances = np.maximum(variances, _LEAST_VARIANCE * variances.max())
        precision = 1 / variances / np.sum(1 / variances)
        return cls(table, logs, precision, strata, as_logs)

    @property
    def hypothesis(self) -> str:
        """The null hypothesis in words."""
        return (
            f"The parts are independent amounts{_strata_in_words(self.strata)}, apart from each "
            "row's total, which is ignored. It is not a test of groups."
        )

    @property
    def observed(self) -> Table | None:
        """The rows at one total, so that a method that weighs by it gives one p at any depth."""
        if self.as_logs:
            return None
        return self._table_of(_shares_from_logs(self.logs))

    def draw(self, seed: int) -> Table:
        """Make one shuffled table."""
        means = self.logs.mean(axis=0)
        terms = _without_size(self.logs - means, self.precision)
        observed_variances = terms.var(axis=0)
        terms = _shuffle_each_column(terms, self.strata, seed)
        for _ in range(_MATCHING_STEPS):
            variances = _without_size(terms, self.precision).var(axis=0)
            terms *= np.sqrt(divide(observed_variances, variances, 1))
        logs = terms + means
        if self.as_logs:
            return self._table_of(logs - logs.mean(axis=1, keepdims=True))

        # Scaling a part changes no log-ratio's variance, and restores the weight that it may have.
        shares = _shares_from_logs(logs)
        mean_shares = _shares_from_logs(self.logs).mean(axis=0)
        for _ in range(_MATCHING_STEPS):
            shares *= mean_shares / shares.mean(axis=0)
            shares /= shares.sum(axis=1, keepdims=True)
        return self._table_of(shares)

    def _table_of(self, values: Array) -> Table:
        scale = self.table.scaling.name if self.as_logs else False
        return replace(self.table.as_given(), raw=values).rescaled(scale)


def _without_size(logs: Array, precision: Array) -> Array:
    """Subtract each row's estimated size, the weighted mean of its logarithms."""
    return logs - (logs @ precision)[:, None]


def _shares_from_logs(logs: Array) -> Array:
    """Turn logarithms into rows that sum to 1. Subtracting the largest prevents an overflow."""
    amounts = np.exp(logs - logs.max(axis=1, keepdims=True))
    return amounts / amounts.sum(axis=1, keepdims=True)
