"""Placing new variables among the fitted rows by least squares or by averaging."""

from collections.abc import Hashable
from contextlib import suppress
from dataclasses import replace
from typing import Any, cast

import numpy as np
import pandas as pd
from scipy import sparse

from ordplot.errors import InputError, check_choice, listing, warn
from ordplot.inputs import column_notes, frames
from ordplot.inputs.amounts import require_nonnegative
from ordplot.inputs.door import as_table
from ordplot.inputs.table import Table
from ordplot.numerics.arrays import Array
from ordplot.ordination.model import Model
from ordplot.ordination.side import Block
from ordplot.remedies import Option
from ordplot.tags import part, stored

_MOST_CODES = 12  # enough for the months, and for a rating from 0 to 10


def placed(
    new: Any, model: Model, rows: Block, singular: Array, codes: bool | None = None
) -> list[Block]:
    """Place new columns as `Ordination.supplement_cols` describes, in a block for each kind."""
    check_choice("codes", codes, (None, True, False))
    rule = model.placement.cols
    rows_are_variables = model.table is None and rows.role == "vector"
    if rule is not None and rows_are_variables:
        return [rule(new)]

    if sparse.issparse(new):
        numbers = new
        factors = pd.DataFrame()
        described = None
    else:
        dropped = model.table.dropped if model.table else None
        frame = frames.aligned(new, rows.notes.index, "the new columns", dropped)
        numbers, factors = _numbers_and_factors(frame, model, codes)
        factors = _without_identifiers(factors)
        described = column_notes.attached(frame, frame.columns)

    blocks = []
    if numbers.shape[1] or factors.empty:
        blocks.append(_as_numbers(numbers, model, rows, singular))
    flags = factors.select_dtypes(bool)
    if codes is None and model.placement.numbers is None and not flags.empty:
        # A method that cannot take zeros and ones, such as `lra`, has only the categories.
        with suppress(InputError):
            blocks.append(_as_numbers(flags.astype(float), model, rows, singular))
            _warn_of_both("True and False", flags.columns)
    if not factors.empty:
        if rule is not None and model.placement.numbers is not None:  # The rule is for categories.
            blocks.append(rule(factors))
        else:
            blocks.append(_centroids(factors, rows))
    return [block.described_by(described) for block in blocks]


def _without_identifiers(factors: pd.DataFrame) -> pd.DataFrame:
    """Leave out, with a warning, the columns that have another value in every row."""
    if len(factors) <= 2:  # Two rows in two groups could not look otherwise.
        return factors
    names = [name for name, column in factors.items() if column.is_unique]
    if names:
        warn(
            f"Columns that differ in every row make no groups, and were left out: {listing(names)}."
        )
    return factors.drop(columns=names)


def _as_numbers(numbers: Any, model: Model, rows: Block, singular: Array) -> Block:
    """Place numeric columns by the method's own rule, or else by regression."""
    placement = model.placement
    if placement.numbers is not None:
        return placement.numbers(numbers)
    if placement.cols is not None:
        return placement.cols(numbers)
    return regressed_on(model.table, placement.row_weights, rows, singular, numbers)


def _warn_of_both(values: str, names: pd.Index) -> None:
    """Warn that some columns were placed twice. `values` says what they hold."""
    warn(
        f"Columns of {values} may be codes or amounts, so each is placed both as categories and "
        f"as a number: {listing(names)}. Give supplement_cols ",
        Option("codes", True),
        " for the categories alone, or ",
        Option("codes", False),
        " for the number alone.",
    )


def _numbers_and_factors(
    frame: pd.DataFrame, model: Model, codes: bool | None
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Choose the columns to place as numbers, and as categories. Some may be in both."""
    levels = model.table.levels if model.table else {}
    if codes is False:
        frame = frame.astype(dict.fromkeys(frame.select_dtypes(bool), float))
    columns = [column for _, column in frame.items()]
    is_factor = np.array([_is_factor(column, levels, codes) for column in columns], bool)
    is_both = np.zeros(len(columns), bool)
    if codes is None and levels and getattr(model.placement.cols, "reads_codes", False):
        is_both = ~is_factor & np.array([_may_be_codes(column) for column in columns], bool)
    if is_both.any():
        _warn_of_both("a few whole numbers", frame.columns[is_both])
    return frame.loc[:, ~is_factor], frame.loc[:, is_factor | is_both]


def _is_factor(column: pd.Series, levels: dict[Hashable, pd.Index], codes: bool | None) -> bool:
    """Say whether a column is to be placed as categories.

    Unless `codes` decides, numbers are categories only if a fitted variable has them as codes.
    """
    if not frames.holds_numbers(column):
        return True
    if codes is not None:
        return codes and _is_whole(column)
    return any(column.dropna().isin(list(known)).all() for known in levels.values())


def _is_whole(column: pd.Series) -> bool:
    if not frames.holds_numbers(column):
        return False
    values = column.dropna().to_numpy(dtype=float)
    return bool(np.all(values == np.round(values)))


def _may_be_codes(column: pd.Series) -> bool:
    """Whether a column sorts the rows into a few groups, each under a whole number."""
    makes_few_groups = column.nunique() <= _MOST_CODES and not column.is_unique
    return makes_few_groups and _is_whole(column)


def _centroids(factors: pd.DataFrame, rows: Block) -> Block:
    """Place each level of some factors at the weighted mean of its rows."""
    mass = np.ones(len(factors)) if rows.mass is None else rows.mass
    means = []
    levels: dict[str, tuple[Hashable, str]] = {}
    for name, column in factors.items():
        groups = pd.Categorical(column).remove_unused_categories()
        known = np.flatnonzero(groups.codes >= 0)
        members = sparse.csr_array(
            (mass[known], (groups.codes[known], known)), (len(groups.categories), len(mass))
        )
        means.append(members @ rows.standard / members.sum(axis=1)[:, None])
        for level in groups.categories:
            levels[f"{name}: {level}"] = (name, str(level))
    notes = pd.DataFrame(list(levels.values()), list(levels), ["variable", "level"])
    return Block(np.vstack(means), "centroid", notes)


def new_variables(
    new: Any, labels: pd.Index, source: Table | None, categorical: bool = False
) -> Table:
    """Make a table of new columns for the fitted rows, matched by label and with no gaps.

    `source` is the fitted table, which says what rows were dropped, how gaps were filled and
    how the columns are to be transformed.
    A `Table` has been checked already, and must have the fitted rows in their order.
    """
    if isinstance(new, Table):
        return new
    dropped = None if source is None else source.dropped
    frame = frames.aligned(new, labels, "the new columns", dropped)
    missing = "mean" if source and source.missing == "mean" else "raise"
    has_gap = frame.isna().any().to_numpy()
    if missing == "raise" and has_gap.any():
        raise InputError(
            f"The new columns have missing values in {listing(frame.columns[has_gap])}. Fill "
            "them in, or use op.embed_variables, which fits each on the rows that have it."
        )
    table = as_table(
        frame.astype("category") if categorical else frame, missing=missing, mixed=categorical
    )
    return table if source is None else source.conform_columns(table)


def regressed_on(
    source: Table | None, weights: Array | None, rows: Block, singular: Array, new: Any
) -> Block:
    """Place new variables at their coefficients in a regression on the principal rows.

    They are first scaled as the variables of the fitted table, `source`, were.
    """
    table = new_variables(new, rows.notes.index, source)
    table = table.rescaled(source.scaling.name if source else None, weights)
    root = np.ones((len(table.labels), 1)) if weights is None else np.sqrt(weights)[:, None]
    mean = np.average(table.values, axis=0, weights=weights)
    centred = root * (table.values - mean)
    coefficients = np.linalg.lstsq(root * rows.standard, centred)[0]
    return Block(
        coefficients.T / singular,
        "vector",
        pd.DataFrame(index=table.variables),
        squares=np.sum(centred**2, axis=0),
        center=table.scaling.center + table.scaling.spread * mean,
        spread=table.scaling.spread,
    )


def weighted_averages(table: Table, coords: Array) -> Block:
    """Place each column at the average of the rows, weighted by its amounts in them."""
    totals = require_nonnegative(table, "A weighted average").sum(axis=0)
    present = totals > 0
    if not present.all():
        warn(f"Columns that occur nowhere have no place: {listing(table.variables[~present])}.")
    averages = table.raw[:, present].T @ coords / totals[present, None]
    notes = pd.DataFrame(index=table.variables[present])
    return Block(averages, "centroid", notes, mass=totals[present] / totals.sum())


@part("regressed")
class Regressed:
    """The rule that places new variables by their regression on some scores of the rows.

    `divisor` is what the fit's inertia divides sums of squares by.
    """

    table: Table = stored("table", shape="rows any")
    scores: Array = stored("scores", shape="rows axes")
    singular: Array = stored("singular", shape="axes")
    divisor: float = stored("divisor", default=1.0)

    def __call__(self, new: Any) -> Block:
        rows = Block(self.scores, "point", self.table.notes)
        block = regressed_on(self.table, None, rows, self.singular, new)
        return replace(block, squares=cast(Array, block.squares) / self.divisor)


@part("correlated")
class Correlated:
    """The rule that places new variables at their correlations with the axes.

    Attributes
    ----------
    table
        The fitted table.
    scores
        Uncorrelated scores of unit variance, on all axes, whether kept or not.
    freedom
        What sums of squares are divided by to give variances. Those of discriminant scores are
        within the groups, and a new variable's then leaves out what the scores' group means account
        for.
    stretch
        The factors that take a correlation to a standard coordinate, on the kept axes.
    roots
        The factors that take a correlation to a principal coordinate, if those are not 1.
    """

    table: Table = stored("table", shape="rows any")
    scores: Array = stored("scores", shape="rows rank")
    freedom: int = stored("freedom")
    stretch: Array = stored("stretch", shape="axes")
    roots: Array | None = stored("roots", shape="rank", default=None)

    def __call__(self, new: Any) -> Block:
        table = new_variables(new, self.table.labels, self.table).dense()
        table.rescaled("z")  # refuses a constant
        center = table.values.mean(axis=0)
        centred = table.values - center
        scores = self.scores - self.scores.mean(axis=0)

        # The scores are uncorrelated and of variance 1, so a variable's variance is the sum of
        # its squared slopes plus that of its residuals.
        slopes = np.linalg.lstsq(scores, centred)[0]
        residual_variance = np.sum((centred - scores @ slopes) ** 2, axis=0) / self.freedom
        spread = np.sqrt(np.sum(slopes**2, axis=0) + residual_variance)
        correlations = (slopes / spread).T

        if self.roots is None:
            squares = np.ones(len(correlations))
            spread = spread * np.sqrt(self.freedom / len(scores))
        else:
            squares = correlations**2 @ self.roots**2
        standard = correlations[:, : len(self.stretch)] * self.stretch
        notes = pd.DataFrame(index=table.variables)
        return Block(standard, "vector", notes, squares=squares, center=center, spread=spread)


@part("averaged")
class Averaged:
    """The rule that places new columns of amounts at their weighted averages of the rows."""

    table: Table = stored("table", shape="rows any")
    coords: Array = stored("coords", shape="rows axes")

    def __call__(self, new: Any) -> Block:
        return weighted_averages(new_variables(new, self.table.labels, self.table), self.coords)
