"""The one door for input: anything comes in, and a checked Table or Objects comes out.

Every table takes the same steps, once, in `as_table`:

1. It is converted from whatever library holds it (`received`).
2. Its variables are chosen and copied, with what the frame records about itself.
3. Its cells are checked, and missing ones are settled.
4. It is transformed, and then scaled.

`as_dissimilarity` takes those steps and then measures the table, or else checks given pairs.
Code behind the door takes a `Table` or `Objects`, and both pass through again untouched.
A function that must look at a table's columns before it can call the door starts with
``x = received(x)``, so that a lazy or foreign table is not converted for each look.
"""

from collections.abc import Callable, Hashable
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse

from ordplot.errors import InputError, check_choice, quoted
from ordplot.inputs import frames, provenance
from ordplot.inputs.dissimilarity import Dissimilarity, Objects, measure, objects_of
from ordplot.inputs.frames import received as received
from ordplot.inputs.matrices import ROUNDING, is_matrix_of_pairs, name_pair, read_pairs
from ordplot.inputs.metrics import PAIRWISE, measurable
from ordplot.inputs.scaling import Scale
from ordplot.inputs.table import (
    Levels,
    Table,
    annotated_variables,
    require_rows,
    resolve_missing,
    table_of_annotated,
    table_of_frame,
    table_of_matrix,
)
from ordplot.inputs.transformation import Transform, refuse_transform, step_names, transformed
from ordplot.inputs.variables import Columns, choose_variables, listed_columns
from ordplot.numerics.arrays import Array
from ordplot.remedies import Message, Step

MetricName = str | Callable[..., float] | None

MISSING_CHOICES = ("raise", "drop", "mean")


def as_table(
    x: Any,
    *,
    columns: Columns = None,
    transform: Transform = None,
    scale: Scale = False,
    missing: str = "raise",
    min_rows: int = 2,
    keep_sparse: bool = False,
    mixed: bool = False,
    pairwise: bool = False,
) -> Table:
    """Convert and check any table. A Table is returned as it is, whatever the options.

    Parameters
    ----------
    x, columns, transform, scale, missing
        The user's table and options.
    min_rows
        The fewest rows that the caller can use.
    keep_sparse
        Whether the caller can use a sparse matrix.
    mixed
        Whether the caller can use categories as variables.
    pairwise
        Whether the caller can use missing cells, so that ``missing="pairwise"`` is a choice.
    """
    if isinstance(x, Table):
        return x
    choices = (*MISSING_CHOICES, "pairwise") if pairwise else MISSING_CHOICES
    check_choice("missing", missing, choices)
    steps = step_names(transform)
    if isinstance(x, Dissimilarity | Objects):
        raise InputError(
            "This method needs a table of variables, not dissimilarities. Use cmds or smacof."
        )

    x = received(x)
    table = _copy_variables(x, listed_columns(columns), mixed, min_rows)
    if not ((keep_sparse or steps) and _is_sparse_and_finite(table)):
        table = table.dense()
    table = resolve_missing(table, missing)
    if isinstance(x, pd.DataFrame):
        table = _with_recorded_transform(table, x)
    require_rows(len(table.labels), min_rows)  # again, since rows may have been dropped
    table = transformed(table, steps)
    if not keep_sparse:
        table = table.dense()
    return table.rescaled(scale)


def _copy_variables(x: Any, columns: list[Hashable] | None, mixed: bool, min_rows: int) -> Table:
    """Copy the chosen variables of a received table into a Table whose cells are unchecked."""
    matrix = annotated_variables(x, columns, mixed)
    if matrix is not None:
        require_rows(len(matrix.rows), min_rows)
        return table_of_annotated(matrix)
    if sparse.issparse(x) and columns is None:
        require_rows(x.shape[0], min_rows)
        return table_of_matrix(x)

    frame = frames.as_frame(x)
    require_rows(len(frame), min_rows)
    names = choose_variables(frame, columns, mixed)
    levels = _categories_of(frame[names]) if mixed else {}
    return table_of_frame(frame, names, levels)


def _categories_of(frame: pd.DataFrame) -> Levels:
    """List the categories that occur in each column that does not hold numbers."""
    levels: Levels = {}
    for name, column in frame.items():
        if not frames.holds_numbers(column):
            levels[name] = pd.Categorical(column).remove_unused_categories().categories
    return levels


def _is_sparse_and_finite(table: Table) -> bool:
    """Tell whether a table can stay sparse. Missing cells are settled in a dense one."""
    return sparse.issparse(table.raw) and bool(np.isfinite(table.raw.data).all())


def _with_recorded_transform(table: Table, frame: pd.DataFrame) -> Table:
    """Note on the table what `op.transform` did to the frame, if that record is still true."""
    if not provenance.is_recorded(frame):
        return table
    is_numeric = ~table.variables.isin(list(table.levels))
    record = provenance.recorded(frame, table.raw[:, is_numeric], table.variables[is_numeric])
    return replace(table, transform=record.name, dropped_earlier=record.n_dropped)


def as_dissimilarity(
    x: Any,
    metric: MetricName,
    columns: Columns,
    scale: Scale,
    missing: str,
    *,
    transform: Transform = None,
    default_metric: Callable[[Table], str] | None = None,
) -> Objects:
    """Check dissimilarities, or check a table and measure its rows.

    With no `metric`, `columns` or `scale`, the look of x decides which of the two it is. A table
    with no `metric` is measured by Euclidean distance, or by what `default_metric` chooses for it.
    """
    has_table_options = columns is not None or scale
    if isinstance(x, Dissimilarity | Objects) or metric == "precomputed":
        if has_table_options or metric not in (None, "precomputed"):
            raise InputError(
                "metric, columns and scale apply to a table, and these are already "
                "dissimilarities. Give them to op.distances."
            )
        refuse_transform(transform, "these are already dissimilarities")
        return as_given_pairs(x)

    x = received(x)
    may_be_pairs = metric is None and not has_table_options and not isinstance(x, Table)
    if may_be_pairs and is_matrix_of_pairs(x):
        refuse_transform(transform, "this looks like a matrix of dissimilarities")
        return as_given_pairs(x)

    table = as_table_to_measure(x, metric, "rows", columns, scale, missing, transform)
    if metric is None and default_metric is not None:
        metric = default_metric(table)
    return measure(table, metric or "euclidean")


def as_table_to_measure(
    x: Any,
    metric: MetricName,
    between: str,
    columns: Columns,
    scale: Scale,
    missing: str,
    transform: Transform = None,
) -> Table:
    """Check a table, with the categories, gaps and sparseness that this metric can take."""
    table = as_table(
        x,
        columns=columns,
        transform=transform,
        missing=missing,
        mixed=metric == "gower" and between == "rows",
        pairwise=metric in PAIRWISE,
        keep_sparse=True,
    )
    if scale or between == "cols":
        table = table.dense()
    else:
        table = measurable(table, metric or "euclidean")
    if isinstance(table.raw, np.ndarray):
        # Sums round by the layout in memory, and a descent can turn that into another map.
        table = replace(table, raw=np.ascontiguousarray(table.raw))
    if isinstance(x, Table):
        return table  # it has its scaling already
    return table.rescaled(scale)


def as_given_pairs(x: Any, labels: Any = None) -> Objects:
    """Check dissimilarities that are given pair by pair: a matrix, a vector or a list of pairs."""
    if isinstance(x, Dissimilarity | Objects):
        if labels is None:
            return objects_of(x)
        x = x.condensed()
    values, diagonal, names = read_pairs(x, labels)
    slack = ROUNDING * np.fmax.reduce(values, initial=0)
    is_filled = abs(diagonal) > slack
    if is_filled.any():
        first = int(np.argmax(is_filled))
        raise InputError(
            f"The diagonal is not zero ({quoted(names[first])} has {diagonal[first]:g}), so these "
            "look like similarities. Convert them with ",
            Step.FROM_SIMILARITY,
            ", or decompose correlations with ",
            Step.EIGEN,
            ". If this is a table of variables, ",
            Step.GIVE_METRIC,
            ".",
        )
    remedy = Message("For similarities use ", Step.FROM_SIMILARITY, ".")
    return nonnegative_pairs(values, names, slack, remedy)


def nonnegative_pairs(values: Array, labels: pd.Index, slack: float, remedy: str) -> Objects:
    """Label condensed values. One that is below zero by at most `slack` is rounding, and is 0."""
    lowest = np.fmin.reduce(values, initial=0)
    if lowest < -slack:
        pair = name_pair(int(np.nanargmin(values)), labels)
        raise InputError(f"The dissimilarity of {pair} is negative ({lowest:g}). ", Message(remedy))
    if lowest < 0:
        values = np.maximum(values, 0)
    return Objects(pd.DataFrame(index=labels), values)
