"""Shuffles of a table that respect what its method ignores, each with its null hypothesis."""

from dataclasses import dataclass, replace
from typing import Protocol

import numpy as np

from ordplot.errors import InputError
from ordplot.inputs.dissimilarity import Measured
from ordplot.inputs.scaling import fit_scaling
from ordplot.inputs.table import Table
from ordplot.numerics.arrays import Array, divide
from ordplot.ordination.model import Model

_STRATUM = 8  # rows of like weight, which are shuffled among themselves
_LEAST_PARTS = 4  # the log-ratios of three parts fit independent amounts whatever they are
_PROBED_ROWS = 12
_BY_ROW = {"chord", "clr", "hellinger", "relative", "wisconsin"}
_REMEDY = (
    "Test log-ratios, with lra, transform(x, 'clr') or metric='aitchison', or test the amounts "
    "as they were measured. To test groups or gradients, use rda or cca."
)


class Shuffle(Protocol):
    """Tables that are as likely as the observed one, if a hypothesis holds."""

    @property
    def hypothesis(self) -> str:
        """In words."""

    @property
    def observed(self) -> Table | None:
        """The table to compare them with, if it is not the fitted one."""

    def draw(self, seed: int) -> Table:
        """One such table."""


def shuffle_for(model: Model) -> Shuffle:
    """The shuffle that suits a fit with a table, or a refusal if none would hold its level."""
    measured = model.dissimilarity.measured if model.scales_dissimilarities else None
    source = model.table if measured is None else measured.table
    assert source is not None
    table, weights = source.dense(), model.call.settings.get("weights")
    strata = _strata(weights) if measured is None and isinstance(weights, np.ndarray) else None
    by_metric = None if measured is None else _sees(measured)
    if model.pairs.ignores_row_size or by_metric == "ratios":
        return LogRatios.of(table, np.log(table.values), strata, as_logs=False)
    if by_metric == "profiles":
        raise InputError(
            "This metric ignores each row's size or level, which shuffling the columns would "
            f"turn into structure, so the test would not be valid. {_REMEDY}"
        )
    if "rclr" in table.transforms:
        raise InputError(
            "Robust log-ratios centre each row on the parts that it has, which shuffling would "
            f"undo, so the test would not be valid. {_REMEDY}"
        )
    x = table.raw
    if _is_tied(x) and abs(x.sum(axis=1)).max() <= 0.1 * x.std():
        return LogRatios.of(table, x, strata, as_logs=True)
    if _is_tied(x) or _is_tied(x**2) or {step.split()[0] for step in table.transforms} & _BY_ROW:
        raise InputError(
            "Each row was scaled to a fixed total or length, which ties the columns together. "
            f"Shuffling would undo that, so the test would not be valid. {_REMEDY}"
        )
    return Columns(table, strata)


def _is_tied(x: Array) -> bool:
    """Whether the rows' sums vary far less than independent columns would let them."""
    slack = 0.01 if x.shape[1] > 2 and len(x) > 7 else 1e-12  # percentages are often rounded
    return bool(x.sum(axis=1).var() < slack * x.var(axis=0).sum())


def _sees(measured: Measured) -> str:
    """'cells', 'profiles' or 'ratios'. The metric is tried, so that a user's function tells too."""
    if measured.between != "rows" or measured.table.levels:
        return "cells"
    metric, count = measured.metric, min(measured.points.shape[0], _PROBED_ROWS)
    table = measured.table.take(np.linspace(0, measured.points.shape[0] - 1, count).astype(int))
    x, rng = table.dense().values, np.random.default_rng(0)
    unscaled = fit_scaling(x, False, table.variables)

    def distances(values: Array) -> Array:
        return metric.within(metric.prepare(replace(table, raw=values, scaling=unscaled)))

    def ignores(changed: Array) -> bool:
        return np.allclose(distances(changed), distances(x), 1e-7, 0, equal_nan=True)

    factors = rng.uniform(1, 3, x.shape)
    if ignores(x * factors):  # presence and absence, which a shuffle treats alike at any size
        return "cells"
    if ignores(x * factors[:, :1]):
        positive = (measured.table.dense().values > 0).all()
        return "ratios" if positive and ignores(x * factors[0]) else "profiles"
    return "profiles" if ignores(x + factors[:, :1] * np.nanstd(x)) else "cells"


def _strata(weights: Array) -> Array:
    """Rows of like weight. Those of none, which the method ignores, stay apart."""
    lighter = np.searchsorted(np.sort(weights[weights > 0]), weights)
    return np.where(weights > 0, lighter // _STRATUM, -1)


def _shuffled(x: Array, strata: Array | None, seed: int) -> Array:
    rng = np.random.default_rng(seed)
    if strata is None:
        return rng.permuted(x, axis=0)
    out, drawn = np.empty_like(x), np.argsort(strata[:, None] + rng.random(x.shape), axis=0)
    out[np.argsort(strata)] = np.take_along_axis(x, drawn, axis=0)
    return out


def _among(strata: Array | None) -> str:
    return "" if strata is None else " among rows of like weight"


@dataclass(frozen=True, eq=False)
class Columns:
    """Each column on its own, which is exact."""

    table: Table
    strata: Array | None
    observed = None

    @property
    def hypothesis(self) -> str:
        """In words."""
        return (
            f"The variables are independent of one another{_among(self.strata)}. Any correlation "
            "counts against this, even that of large and small rows. It is not a test of groups."
        )

    def draw(self, seed: int) -> Table:
        """One shuffled table."""
        return replace(self.table, raw=_shuffled(self.table.raw, self.strata, seed))


@dataclass(frozen=True, eq=False)
class LogRatios:
    """log x = a row's size + independent terms, which are estimated and shuffled.

    Taking out the size shrinks the terms, the steadiest parts' most. Shuffled terms are therefore
    stretched until they leave the observed variances, which could else pass for structure.
    """

    table: Table
    logs: Array
    precision: Array  # of each part's term, as a share: its weight in the estimate of a row's size
    strata: Array | None
    as_logs: bool  # whether the method takes centred logarithms, or else amounts

    @classmethod
    def of(cls, table: Table, logs: Array, strata: Array | None, as_logs: bool) -> "LogRatios":
        """With the terms' variances by maximum likelihood, through EM."""
        if logs.shape[1] < _LEAST_PARTS:
            raise InputError(
                f"Log-ratios of {logs.shape[1]} parts cannot show whether the parts are "
                f"independent. The test needs at least {_LEAST_PARTS}."
            )
        logs = logs - logs.mean(axis=1, keepdims=True)
        centred = logs - logs.mean(axis=0)
        variances = np.full(logs.shape[1], centred.var())
        for _ in range(200):
            of_size = 1 / np.sum(1 / variances)
            variances = _less_size(centred, of_size / variances).var(axis=0) + of_size
            variances = np.maximum(variances, 1e-9 * variances.max())
        return cls(table, logs, 1 / variances / np.sum(1 / variances), strata, as_logs)

    @property
    def hypothesis(self) -> str:
        """In words."""
        return (
            f"The parts are independent amounts{_among(self.strata)}, apart from each row's "
            "total, which is ignored. It is not a test of groups."
        )

    @property
    def observed(self) -> Table | None:
        """Rows of one total, so that a method that weighs them by it gives one p at any depth."""
        return None if self.as_logs else self._holding(_closed(self.logs))

    def draw(self, seed: int) -> Table:
        """One shuffled table."""
        means = self.logs.mean(axis=0)
        terms = _less_size(self.logs - means, self.precision)
        wanted, terms = terms.var(axis=0), _shuffled(terms, self.strata, seed)
        for _ in range(20):
            terms *= np.sqrt(divide(wanted, _less_size(terms, self.precision).var(axis=0), 1))
        logs = terms + means
        if self.as_logs:
            return self._holding(logs - logs.mean(axis=1, keepdims=True))
        # Scaling a part changes no log-ratio's variance, and restores the weight that it may have.
        shares, profile = _closed(logs), _closed(self.logs).mean(axis=0)
        for _ in range(20):
            shares *= profile / shares.mean(axis=0)
            shares /= shares.sum(axis=1, keepdims=True)
        return self._holding(shares)

    def _holding(self, values: Array) -> Table:
        scale = self.table.scaling.name if self.as_logs else False
        return replace(self.table, raw=values).rescaled(scale)


def _less_size(logs: Array, precision: Array) -> Array:
    return logs - (logs @ precision)[:, None]


def _closed(logs: Array) -> Array:
    amounts = np.exp(logs - logs.max(axis=1, keepdims=True))
    return amounts / amounts.sum(axis=1, keepdims=True)
