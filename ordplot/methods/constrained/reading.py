"""Reading the ``constraints``, ``condition`` and ``data`` arguments of a constrained method."""

from dataclasses import dataclass, replace
from typing import Any

import pandas as pd
from scipy import sparse

from ordplot.inputs import frames
from ordplot.inputs.door import received
from ordplot.inputs.formulas import Term
from ordplot.inputs.paired import completed, table_of_variables, with_annotations
from ordplot.inputs.scaling import Scale
from ordplot.inputs.table import Table
from ordplot.inputs.terms import columns_in_terms, read_terms
from ordplot.inputs.transformation import Transform
from ordplot.inputs.variables import Columns, choose_variables


@dataclass(frozen=True, eq=False)
class Predictors:
    """The explanatory side of a constrained fit.

    `table` holds the variables of the condition and of the constraints. `condition` lists the
    terms that are taken out first, and `terms` those of the constraints.
    """

    table: Table
    condition: tuple[Term, ...]
    terms: tuple[Term, ...]


def read_table_and_predictors(
    x: Any,
    constraints: Any,
    condition: Any,
    data: Any,
    columns: Columns,
    transform: Transform,
    scale: Scale,
    missing: str,
    keep_sparse: bool = False,
) -> tuple[Table, Predictors]:
    """Read the response table and its predictors. A row that either one drops leaves both."""
    x = received(x)
    responses = response_columns(x, (constraints, condition), data, columns)
    table = table_of_variables(x, responses, missing, columns is None, transform, keep_sparse)
    table, predictors = read_predictors(table, constraints, condition, data, missing)
    # Scaling comes last, so that it rests on the rows that are kept.
    return table.rescaled(scale), predictors


def response_columns(x: Any, models: tuple[Any, ...], data: Any, columns: Columns) -> Columns:
    """Choose the response variables of x: its usual ones, less those named as predictors.

    Each of `models` is a ``constraints`` or a ``condition`` argument. The user's own `columns`
    are returned as they are, and None means that there is nothing to leave out.
    """
    by_name = [model for model in models if isinstance(model, str | list | tuple)]
    if columns is not None or not by_name or isinstance(x, Table) or sparse.issparse(x):
        return columns
    if hasattr(x, "condensed"):  # Dissimilarities have no columns to choose from.
        return None

    frame = frames.as_frame(x)
    is_predictor = frame.columns.isin(columns_in_terms(frame, data, by_name))
    if not is_predictor.any():
        return None
    return choose_variables(frame.loc[:, ~is_predictor], None, mixed=False)


def read_predictors(
    table: Table, constraints: Any, condition: Any, data: Any, missing: str
) -> tuple[Table, Predictors]:
    """Read the predictors of a table's rows.

    The table comes back with only its complete rows, annotated by the predictors and by the
    other columns of `data`.
    """
    subject = "the constraints"
    frame, terms = read_terms(constraints, data, table.notes, subject, table.dropped)
    condition_terms: list[Term] = []
    if condition is not None:
        subject = "the constraints or the condition"
        frame, condition_terms = _add_condition(frame, condition, data, table)
    if data is not None:
        extra = frames.aligned(data, table.labels, "the data", table.dropped).set_axis(table.labels)
        is_new = ~extra.columns.isin([*table.notes.columns, *table.variables, *frame.columns])
        table = replace(table, notes=pd.concat([table.notes, extra.loc[:, is_new]], axis=1))
    table, variables = completed(table, frame, subject, missing)
    predictors = Predictors(variables, tuple(condition_terms), tuple(terms))
    return with_annotations(table, variables), predictors


def _add_condition(
    constraints: pd.DataFrame, condition: Any, data: Any, table: Table
) -> tuple[pd.DataFrame, list[Term]]:
    """Put the condition's variables beside the constraints', and give the condition's terms."""
    variables, terms = read_terms(condition, data, table.notes, "the condition", table.dropped)
    variables = variables.set_axis(constraints.index)

    # Two different variables may have one name, as the columns of two arrays do.
    new_names = {}
    for name in variables:
        if name in constraints and not variables[name].equals(constraints[name]):
            new_names[name] = f"{name} (condition)"
    terms = [tuple(new_names.get(name, name) for name in term) for term in terms]
    added = variables.rename(columns=new_names).drop(columns=constraints.columns, errors="ignore")
    return pd.concat([constraints, added], axis=1), terms
