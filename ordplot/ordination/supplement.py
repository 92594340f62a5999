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
from ordplot.inputs.table import Table, as_table
from ordplot.inputs.transforms import require_nonnegative
from ordplot.numerics.arrays import Array
from ordplot.ordination.model import Model
from ordplot.ordination.side import Block
from ordplot.tags import part, stored

_MOST_CODES = 12  # enough for the months, and for a rating from 0 to 10


def placed(
    new: Any, model: Model, rows: Block, singular: Array, codes: bool | None = None
) -> list[Block]:
    """See `Ordination.supplement_cols`."""
    check_choice("codes", codes, (None, True, False))
    source, rule, labels = model.table, model.placement.cols, rows.notes.index
    if rule is not None and source is None and rows.role == "vector":  # the rows are variables
        return [rule(new)]
    if sparse.issparse(new):
        numbers, factors = new, pd.DataFrame()
    else:
        frame = frames.aligned(new, labels, "the new columns", source.dropped if source else None)
        numbers, factors = _numbers_and_factors(frame, model, codes)
    if len(labels) > 2 and (names := [n for n, column in factors.items() if column.is_unique]):
        warn(
            f"Columns that differ in every row make no groups, and were left out: {listing(names)}."
        )
        factors = factors.drop(columns=names)
    blocks = []
    described = None if sparse.issparse(new) else column_notes.attached(frame, frame.columns)
    if numbers.shape[1] or factors.empty:
        blocks.append(_as_numbers(numbers, model, rows, singular))
    flags = factors.select_dtypes(bool)
    if codes is None and model.placement.numbers is None and not flags.empty:
        # A method that cannot take zeros and ones, such as `lra`, has only the categories.
        with suppress(InputError):
            blocks.append(_as_numbers(flags.astype(float), model, rows, singular))
            _warn_of_both("True and False", flags.columns)
    if not factors.empty:
        own = rule if model.placement.numbers is not None else None
        blocks.append(own(factors) if own else _centroids(factors, rows))
    return [block.described_by(described) for block in blocks]


def _as_numbers(numbers: Any, model: Model, rows: Block, singular: Array) -> Block:
    """Numeric columns, placed by the method's own rule or else by regression."""
    placement = model.placement
    if placement.numbers is not None:
        return placement.numbers(numbers)
    if placement.cols is not None:
        return placement.cols(numbers)
    return regressed_on(model.table, placement.row_weights, rows, singular, numbers)


def _warn_of_both(values: str, names: pd.Index) -> None:
    warn(
        f"Columns of {values} may be codes or amounts, so each is placed both as categories and "
        f"as a number: {listing(names)}. Give supplement_cols codes=True for the categories "
        "alone, or codes=False for the number alone."
    )


def _numbers_and_factors(
    frame: pd.DataFrame, model: Model, codes: bool | None
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The columns to place as numbers and those to place as categories. Some may be in both."""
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
    """Unless `codes` says, numbers are categories only if a fitted variable has them as codes."""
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
    """Each level at the weighted mean of its rows."""
    mass = np.ones(len(factors)) if rows.mass is None else rows.mass
    means = []
    facts: dict[str, tuple[Hashable, str]] = {}
    for name, column in factors.items():
        groups = pd.Categorical(column).remove_unused_categories()
        known = np.flatnonzero(groups.codes >= 0)
        members = sparse.csr_array(
            (mass[known], (groups.codes[known], known)), (len(groups.categories), len(mass))
        )
        means.append(members @ rows.standard / members.sum(axis=1)[:, None])
        facts |= {f"{name}: {level}": (name, str(level)) for level in groups.categories}
    notes = pd.DataFrame(list(facts.values()), list(facts), ["variable", "level"])
    return Block(np.vstack(means), "centroid", notes)


def new_variables(
    new: Any, labels: pd.Index, source: Table | None, categorical: bool = False
) -> Table:
    """Complete columns for the fitted rows, matched by label."""
    dropped = None if source is None else source.dropped
    frame = frames.aligned(new, labels, "the new columns", dropped)
    missing = "mean" if source and source.missing == "mean" else "raise"
    return as_table(
        frame.astype("category") if categorical else frame, missing=missing, mixed=categorical
    )


def regressed_on(
    source: Table | None, weights: Array | None, rows: Block, singular: Array, new: Any
) -> Block:
    """Coefficients of each variable, scaled as the fit's were, on the principal rows."""
    table = new_variables(new, rows.notes.index, source)
    table = table.rescaled(source.scaling.name if source else None, weights)
    root = np.ones((len(table.labels), 1)) if weights is None else np.sqrt(weights)[:, None]
    mean = np.average(table.values, axis=0, weights=weights)
    coefficients = np.linalg.lstsq(root * rows.standard, root * (table.values - mean))[0]
    return Block(
        coefficients.T / singular,
        "vector",
        pd.DataFrame(index=table.variables),
        squares=np.sum((root * (table.values - mean)) ** 2, axis=0),
        center=table.scaling.center + table.scaling.spread * mean,
        spread=table.scaling.spread,
    )


def weighted_averages(table: Table, coords: Array) -> Block:
    """Each column at the average of the rows, weighted by its amounts in them."""
    totals = require_nonnegative(table, "A weighted average").sum(axis=0)
    if not (present := totals > 0).all():
        warn(f"Columns that occur nowhere have no place: {listing(table.variables[~present])}.")
    averages = table.raw[:, present].T @ coords / totals[present, None]
    notes = pd.DataFrame(index=table.variables[present])
    return Block(averages, "centroid", notes, mass=totals[present] / totals.sum())


@part("regressed")
class Regressed:
    """Places new variables by their regression on some scores of the rows."""

    table: Table = stored("table", shape="rows any")
    scores: Array = stored("scores", shape="rows axes")
    singular: Array = stored("singular", shape="axes")
    divisor: float = stored("divisor", default=1.0)  # of the sums of squares, in the fit's inertia

    def __call__(self, new: Any) -> Block:
        rows = Block(self.scores, "point", self.table.notes)
        block = regressed_on(self.table, None, rows, self.singular, new)
        return replace(block, squares=cast(Array, block.squares) / self.divisor)


@part("correlated")
class Correlated:
    """Places new variables at their correlations with uncorrelated scores of unit variance.

    Variances are sums of squares over `freedom`. Those of discriminant scores are within the
    groups, and a new variable's then leaves out what the scores' group means account for.
    """

    table: Table = stored("table", shape="rows any")
    scores: Array = stored("scores", shape="rows rank")  # on all axes, kept or not
    freedom: int = stored("freedom")
    # from a correlation to a standard coordinate, on the kept axes
    stretch: Array = stored("stretch", shape="axes")
    # from a correlation to a principal coordinate, if that is not 1
    roots: Array | None = stored("roots", shape="rank", default=None)

    def __call__(self, new: Any) -> Block:
        table = new_variables(new, self.table.labels, self.table).dense()
        table.rescaled("z")  # refuses a constant
        center = table.values.mean(axis=0)
        centred, scores = table.values - center, self.scores - self.scores.mean(axis=0)
        slopes = np.linalg.lstsq(scores, centred)[0]
        left = np.sum((centred - scores @ slopes) ** 2, axis=0) / self.freedom
        spread = np.sqrt(np.sum(slopes**2, axis=0) + left)
        r = (slopes / spread).T
        return Block(
            r[:, : len(self.stretch)] * self.stretch,
            "vector",
            pd.DataFrame(index=table.variables),
            squares=np.ones(len(r)) if self.roots is None else r**2 @ self.roots**2,
            center=center,
            spread=spread * (1 if self.roots is not None else np.sqrt(self.freedom / len(scores))),
        )


@part("averaged")
class Averaged:
    """Places new columns of amounts at their weighted averages."""

    table: Table = stored("table", shape="rows any")
    coords: Array = stored("coords", shape="rows axes")

    def __call__(self, new: Any) -> Block:
        return weighted_averages(new_variables(new, self.table.labels, self.table), self.coords)
