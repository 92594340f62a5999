"""A table with more columns for the same rows: weights, groups, constraints or responses."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse

from ordplot.errors import InputError, listing, warn
from ordplot.inputs import annotated, frames
from ordplot.inputs.door import as_table
from ordplot.inputs.matrices import holds_dissimilarities
from ordplot.inputs.scaling import Scale
from ordplot.inputs.table import Table
from ordplot.inputs.transformation import Transform
from ordplot.inputs.variables import Columns, choose_variables, require_columns
from ordplot.numerics.arrays import Array
from ordplot.remedies import Option

_MIN_ROWS = 3  # With two rows, any variable explains any other perfectly.


def paired(
    x: Any,
    other: Any,
    source: str,
    *,
    columns: Columns,
    transform: Transform,
    scale: Scale,
    missing: str,
    categorical: bool = False,
) -> tuple[Table, Table]:
    """Check a table and `other` variables of its rows, dropping incomplete rows from both."""
    if other is None:
        raise InputError(f"Give {source}: column names, or a value for each row.")
    x = frames.received(x)
    variables = other_columns(x, other, columns)
    table = table_of_variables(x, variables, missing, guessed=columns is None, transform=transform)
    frame = companion(table, other, source)
    if categorical:
        frame = frame.astype("category")
    table, second = completed(table, frame, source, missing)
    return table.rescaled(scale), second


def table_of_variables(
    x: Any,
    columns: Columns,
    missing: str,
    guessed: bool,
    transform: Transform = None,
    keep_sparse: bool = False,
) -> Table:
    """Check a table, and refuse it if its `guessed` variables turn out to be dissimilarities."""
    table = as_table(
        x,
        columns=columns,
        transform=transform,
        missing=missing,
        min_rows=_MIN_ROWS,
        keep_sparse=keep_sparse,
    )
    may_be_pairs = (
        guessed and not isinstance(x, Table) and len(table.labels) == len(table.variables)
    )
    if may_be_pairs and holds_dissimilarities(table.as_given().dense().raw):
        raise InputError(
            "This is a square matrix of dissimilarities, and the method needs a table of "
            "variables. Give it the table itself, or the coordinates from op.cmds. If these are "
            "variables after all, name them with ",
            Option("columns"),
            ".",
        )
    return table


def completed(table: Table, frame: pd.DataFrame, source: str, missing: str) -> tuple[Table, Table]:
    """Check a frame of more variables for a table's rows. Rows that it drops leave both."""
    frame, is_incomplete = with_gaps_settled(frame, source, missing)
    if is_incomplete.any():
        dropped = table.dropped.union(pd.Index(table.positions[is_incomplete]))
        table = replace(table.take(np.flatnonzero(~is_incomplete)), dropped=dropped)
        if table.transformation is not None:  # Its statistics must be those of the rows kept.
            table = table.afresh()
    return table, as_table(frame, missing=missing, min_rows=_MIN_ROWS, mixed=True)


def with_gaps_settled(frame: pd.DataFrame, source: str, missing: str) -> tuple[pd.DataFrame, Array]:
    """Treat the gaps in the variables of a model or a design, by the one rule of `missing`.

    Give the frame without any rows that were dropped, and mark those among the rows that it had.
    """
    if missing == "mean":
        means = {
            name: cells.mean()
            for name, cells in frame.items()
            if frames.holds_numbers(cells) and cells.hasnans
        }
        frame = frame.astype(dict.fromkeys(means, float)).fillna(means)
    is_gap = frame.isna().to_numpy()
    is_incomplete = is_gap.any(axis=1)
    if not is_incomplete.any():
        return frame, is_incomplete
    rows = listing(frame.index[is_incomplete])
    if missing != "drop":
        names = listing(frame.columns[is_gap.any(axis=0)])
        raise InputError(
            f"{names}, in {source}, is missing in rows {rows}. Fill in the values, or give ",
            Option("missing", "drop"),
            " to leave those rows out.",
        )
    warn(
        f"Dropped {is_incomplete.sum():,} of {len(frame):,} rows with missing values in "
        f"{source}: {rows}."
    )
    return frame[~is_incomplete], is_incomplete


def with_annotations(table: Table, other: Table) -> Table:
    """Add the other table's variables to this one's annotations, where their names are free."""
    taken = {*table.notes.columns, *table.variables}
    added = {name: other.variable(name) for name in other.variables if name not in taken}
    notes = pd.concat([table.notes, pd.DataFrame(added, table.labels)], axis=1)
    return replace(table, notes=notes)


def row_weights(table: Table, weights: Any) -> Array | None:
    """Read weights from an annotation's name, a Series or a sequence, and make their mean 1."""
    if weights is None:
        return None
    column = companion(table, weights, "the weights").iloc[:, 0]
    if not frames.holds_numbers(column):
        raise InputError("The weights must be numbers, one for each row.")
    w = frames.to_floats(column.to_frame())[:, 0]
    bad = ~(np.isfinite(w) & (w >= 0))
    if bad.any():
        raise InputError(
            f"The weights are negative or missing in rows {listing(table.labels[bad])}. "
            "Give each row a weight of 0 or more."
        )
    if np.count_nonzero(w) < 2:
        raise InputError("At least two rows must have a positive weight.")
    return w / w.mean()


def companion(table: Table, x: Any, source: str) -> pd.DataFrame:
    """Get further columns for the table's rows. x names annotations, or is the data itself."""
    names = column_names(x, table.notes.columns)
    if names is not None:
        require_columns(table.notes, names)
        return table.notes[names]
    if annotated.kind_of(x):
        x = annotated.unpacked(x).variables()
    return frames.aligned(x, table.labels, source, table.dropped)


def column_names(x: Any, known: pd.Index) -> list[str] | None:
    """Read x as a list of column names. None means that it is data, such as each row's group."""
    if isinstance(x, str):
        return [x]
    if not isinstance(x, list | tuple) or not x:
        return None
    if not all(isinstance(name, str) for name in x):
        return None
    are_distinct = len(set(x)) == len(x)
    if are_distinct and known.isin(x).any():
        return list(x)
    return None


def other_columns(x: Any, taken: Any, columns: Columns) -> Columns:
    """Choose x's variables, less any that `taken` names. None leaves the choice to the door."""
    if columns is not None or isinstance(x, Table) or sparse.issparse(x):
        return columns
    if not isinstance(taken, str | list | tuple):
        return None
    frame = frames.as_frame(x)
    names = column_names(taken, frame.columns)
    if names is None:
        return None
    require_columns(frame, names)
    return choose_variables(frame.drop(columns=names), None, mixed=False)
