"""The formula of each named transform, for dense and sparse matrices.

A transform takes statistics of the columns, of the rows, or of both. `learn` estimates those of
the columns, which a `TransformStep` keeps for new rows. Those of the rows come from the rows
themselves, or for new columns from the fitted ones.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
from scipy import sparse

from ordplot.errors import InputError, check_choice, check_positive
from ordplot.inputs import provenance
from ordplot.inputs.amounts import require_filled, require_nonnegative
from ordplot.inputs.scaling import SCALINGS, Scaling, fit_scaling
from ordplot.inputs.table import Table, refuse_gaps
from ordplot.numerics.arrays import Array, divide, require_memory
from ordplot.remedies import Message, Step
from ordplot.tags import part, stored

BY_ROW = ("hellinger", "chord", "relative", "wisconsin", "clr", "rclr")
TRANSFORMS = (*SCALINGS, "rank", *BY_ROW, "sqrt", "log1p")

# What begins the sentence of an error, for each transform that needs amounts.
_PURPOSES = {
    "hellinger": "The Hellinger transform",
    "chord": "The chord transform",
    "relative": "Relative abundance",
    "wisconsin": "The Wisconsin transform",
    "clr": "A log-ratio",
    "rclr": "A robust log-ratio",
    "sqrt": "A square root",
    "log1p": "log1p",
}
_BYTES_PER_FILLED_CELL = 48.0  # the dense table, the result, and four working copies


@part("transform step")
class TransformStep:
    """One transform, with the statistics of the columns that it was fitted to.

    Attributes
    ----------
    name
        One of `TRANSFORMS`.
    pseudocount
        What ``"clr"`` adds to every cell.
    scaling
        The centres and spreads, for a transform that is one of `SCALINGS`.
    maxima
        The columns' maxima, for ``"wisconsin"``.
    ordered
        The columns, each sorted, for ``"rank"``.
    """

    name: str = stored("name")
    pseudocount: float | None = stored("pseudocount", default=None)
    scaling: Scaling | None = stored("scaling", inner={"center": "columns"}, default=None)
    maxima: Array | None = stored("maxima", shape="columns", default=None)
    ordered: Array | None = stored("ordered", shape="any columns", default=None)

    @property
    def text(self) -> str:
        """The step as ``transform=`` takes it."""
        return step_text(self.name, self.pseudocount)

    @property
    def has_statistics(self) -> bool:
        """Whether a row's result depends on the other rows."""
        return self.name in (*SCALINGS, "rank", "wisconsin")

    def apply(self, table: Table) -> Any:
        """Transform rows of the fitted variables."""
        x = self._before_rows(self._checked(table, whole_rows=True))
        if self.name == "wisconsin":  # a new row may have only what no fitted row has
            require_filled(x, table.labels, _PURPOSES[self.name])
        return self._by_rows(x, x)

    def apply_to_new_columns(self, new: Table, fitted: Table) -> Any:
        """Transform new columns by their own statistics, and by those of the fitted rows."""
        x = learn(self.text, new)._before_rows(self._checked(new, whole_rows=False))  # noqa: SLF001
        return self._by_rows(x, self._before_rows(self._checked(fitted, whole_rows=True)))

    def _checked(self, table: Table, whole_rows: bool) -> Any:
        """Refuse cells that this step cannot take, and write out zeros that it would move."""
        x = table.raw
        moves_zeros = self.scaling is not None and self.scaling.center.any()
        if moves_zeros or self.name in ("rank", "clr"):
            x = _filled(x, self.name)
        if self.name not in _PURPOSES:
            return x

        purpose = _PURPOSES[self.name]
        if self.name in BY_ROW and not sparse.issparse(x) and np.isnan(x).any():
            refuse_gaps(table.variables, np.isnan(x).sum(axis=0))
        if self.name == "clr" and self.pseudocount is None:
            remedy = Message(Step.GIVE_PSEUDOCOUNT, ", or use robust log-ratios.")
            require_nonnegative(table.dense(), purpose, strict=True, for_zeros=remedy)
        elif self.name != "chord":
            require_nonnegative(table, purpose)
        if whole_rows and self.name in BY_ROW:
            require_filled(x, table.labels, purpose)
        return x

    def _before_rows(self, x: Any) -> Any:
        """Take the part of the formula that needs no statistic of a row."""
        if self.scaling is not None:
            return _compressed(self.scaling.apply(x))
        if self.ordered is not None:
            return _ranks_among(x, self.ordered)
        if self.maxima is not None:
            maxima = self.maxima
            return _each_cell(x, lambda cells, _, columns: divide(cells, maxima[columns]))
        if self.name == "sqrt":
            return _each_cell(x, lambda cells, *_: np.sqrt(cells))
        if self.name == "log1p":
            return _each_cell(x, lambda cells, *_: np.log1p(cells))
        if self.name == "clr":
            return np.log(x + (self.pseudocount or 0))
        return x

    def _by_rows(self, x: Any, whole: Any) -> Any:
        """Take the part of the formula that uses a statistic of each row of `whole`."""
        if self.name not in BY_ROW:
            return x
        if self.name == "clr":
            return x - whole.mean(axis=1, keepdims=True)
        if self.name == "rclr":
            logs = _each_cell(whole, lambda cells, *_: _log_of_positive(cells))
            means = logs.sum(axis=1) / (whole > 0).sum(axis=1)
            return _each_cell(
                x, lambda cells, rows, _: _log_of_positive(cells) - (cells > 0) * means[rows]
            )
        sizes = np.sqrt((whole * whole).sum(axis=1)) if self.name == "chord" else whole.sum(axis=1)
        shares = _each_cell(x, lambda cells, rows, _: cells / sizes[rows])
        if self.name == "hellinger":
            return _each_cell(shares, lambda cells, *_: np.sqrt(cells))
        return shares

    def is_consistent(self) -> bool:
        """Check that a saved step is a known one, with the statistics that it needs."""
        return (
            self.name in TRANSFORMS
            and (self.scaling is not None) == (self.name in SCALINGS)
            and (self.maxima is not None) == (self.name == "wisconsin")
            and (self.ordered is not None) == (self.name == "rank")
        )


def step_text(name: str, pseudocount: float | None) -> str:
    """Write a step as ``transform=`` takes it, such as ``"clr with pseudocount 0.5"``."""
    if pseudocount is None:
        return name
    number = float(check_positive("pseudocount", pseudocount))
    return name + provenance.WITH + np.format_float_positional(number, trim="-")


def read_step(text: Any, option: str = "transform") -> tuple[str, float | None]:
    """Check a step's text, and give its name and any pseudocount. Errors name this `option`."""
    with_pseudocount = "clr" + provenance.WITH
    if not (isinstance(text, str) and text.startswith(with_pseudocount)):
        return check_choice(option, text, TRANSFORMS), None
    try:
        number = float(text.removeprefix(with_pseudocount))
    except ValueError:
        raise InputError(f"{text!r} must end in a number, as in '{with_pseudocount}0.5'.") from None
    return "clr", check_positive("pseudocount", number)


def learn(text: str, table: Table) -> TransformStep:
    """Estimate what a step needs of a table's columns."""
    name, pseudocount = read_step(text)
    x = table.raw
    if name in SCALINGS:
        return TransformStep(name, scaling=fit_scaling(x, name, table.variables))
    if name == "rank":
        return TransformStep(name, ordered=np.sort(_filled(x, name), axis=0))
    if name == "wisconsin":
        maxima = x.max(axis=0)
        if sparse.issparse(maxima):
            maxima = maxima.toarray().ravel()
        return TransformStep(name, maxima=maxima)
    return TransformStep(name, pseudocount)


def _filled(x: Any, name: str) -> Array:
    """Write out the zeros of a sparse matrix for the named transform, if memory allows."""
    if not sparse.issparse(x):
        return x
    n, p = x.shape
    require_memory(
        _BYTES_PER_FILLED_CELL * n * p,
        f"The {name!r} transform fills in the zeros, and a dense {n:,} × {p:,} table",
        "Choose one that keeps them, such as 'hellinger', 'log1p' or 'rclr'.",
    )
    return x.toarray()


def _compressed(x: Any) -> Any:
    return sparse.csr_array(x) if sparse.issparse(x) else x


def _each_cell(x: Any, formula: Callable[[Array, Array, Array], Array]) -> Any:
    """Apply a formula of (cells, their rows, their columns), which must leave a zero at zero."""
    n, p = x.shape
    if not sparse.issparse(x):
        return formula(x, np.arange(n)[:, None], np.arange(p))
    rows = np.repeat(np.arange(n), np.diff(x.indptr))
    result = x.copy()
    result.data = formula(x.data, rows, x.indices)
    return result


def _log_of_positive(cells: Array) -> Array:
    return np.log(np.where(cells > 0, cells, 1))


def _ranks_among(x: Array, ordered: Array) -> Array:
    """Rank cells among sorted columns. Ties get their mean rank, and new values fall halfway."""
    ranks = np.empty(x.shape)
    for column in range(x.shape[1]):
        n_below = np.searchsorted(ordered[:, column], x[:, column], side="left")
        n_up_to = np.searchsorted(ordered[:, column], x[:, column], side="right")
        ranks[:, column] = (n_below + n_up_to + 1) / 2
    ranks[np.isnan(x)] = np.nan
    return ranks
