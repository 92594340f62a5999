"""Annotating and subsetting one side of a fit, always by label.

In this module `frame` is the side as users see it, in ``fit.rows`` or ``fit.cols``.
"""

import re
from collections.abc import Collection, Hashable
from typing import Any

import pandas as pd

from ordplot.errors import InputError, listing, plural, suggestion, warn
from ordplot.inputs import frames
from ordplot.inputs.variables import require_columns
from ordplot.numerics.arrays import Array
from ordplot.ordination.side import Side
from ordplot.remedies import Option, Step

# How many column names an error offers.
_MOST_LISTED = 20


def tidy(coords: pd.DataFrame, supplementary: Array, notes: pd.DataFrame) -> pd.DataFrame:
    """Lay a side out as users see it: the axes, `name`, `supplementary`, then the annotations."""
    name = notes["name"].array if "name" in notes else notes.index
    frame = coords.assign(name=name, supplementary=supplementary.copy())
    others = notes.drop(columns="name", errors="ignore")
    if not len(others.columns):
        return frame
    others = others.rename(columns={column: f"{column}_input" for column in frame.columns})
    return pd.concat([frame, others], axis=1)


def _refuse_reserved(names: Collection[Hashable], axes: Collection[str]) -> None:
    """Refuse annotations that would hide an axis or the column ``supplementary``."""
    reserved = [name for name in names if name in axes or name == "supplementary"]
    if reserved:
        raise InputError(f"{listing(reserved)} belongs to the fit itself. Choose another name.")


def assigned(
    frame: pd.DataFrame, side: Side, axes: Collection[str], columns: dict[str, Any]
) -> Side:
    """Give a side new annotations, evaluated in order as pandas' `assign` does."""
    _refuse_reserved(columns, axes)
    notes = side.notes.copy()
    # Values that come with labels may also cover the elements that were filtered out.
    for_all: dict[Hashable, Any] = dict.fromkeys(columns)
    for name, value in columns.items():
        if callable(value):
            value = value(frame)
        value = pd.Series(value) if isinstance(value, dict) else frames.with_labels(value)
        if isinstance(value, pd.Series):
            unfiltered = for_all_elements(value.to_frame(), side)
            if unfiltered is not None:
                for_all[name] = unfiltered.iloc[:, 0]
            matched = by_label(frame, value.to_frame(), f"the values of {name!r}", side)
            value = matched.iloc[:, 0].array
        elif pd.api.types.is_list_like(value):
            matched = frames.aligned(value, frame.index, repr(name), whole=side.whole_labels)
            value = matched.iloc[:, 0].array.copy()
        frame[name] = value  # for the functions that come later
        notes[name] = value
    return side.annotated(notes, for_all)


def for_all_elements(other: pd.DataFrame, side: Side) -> pd.DataFrame | None:
    """Look up all of a side's elements in another table, also those that were filtered out.

    The result is None if the table is not labelled as the elements are.
    """
    labels = side.unfiltered().notes.index
    try:
        positions = frames.find(labels, other.index, "the table")
    except InputError:  # Matching the shown elements reports whatever matters.
        return None
    if (side.gather([positions]) < 0).all():
        return None
    return _lines_at(other, positions, labels)


def by_label(
    frame: pd.DataFrame, other: pd.DataFrame, source: str, side: Side | None = None
) -> pd.DataFrame:
    """Put another table's lines in the order of the frame, and warn of labels that it lacks.

    `source` is what messages call the table. If the frame shows a `side` of a fit, there is no
    warning for supplementary elements, constraints or a second set.
    """
    labels = frame.index
    all_labels = None if side is None else side.whole_labels
    positions = frames.locate(labels, other.index, source, all_labels)
    is_absent = positions < 0
    if len(positions) and is_absent.all():
        frames.match(labels, other.index, source)  # This raises an error that explains why.
    if side is not None:
        is_absent &= side.own
    absent = labels[is_absent]
    if len(absent):
        warn(
            f"No match in {source} for {plural(len(absent), 'label')}, left missing: "
            f"{listing(absent)}."
        )
    return _lines_at(other, positions, labels)


def _lines_at(table: pd.DataFrame, positions: Array, labels: pd.Index) -> pd.DataFrame:
    """Take a table's lines under new labels. A position of −1 gives a line of missing values."""
    return table.reset_index(drop=True).reindex(positions).set_axis(labels)


def with_joined(
    frame: pd.DataFrame, side: Side, axes: Collection[str], other: Any, on: Hashable
) -> Side:
    """Give a side another table's columns, matched on that table's index or its column `on`."""
    other = frames.with_labels(other)
    table = frames.as_frame(other)
    if on is not None and (on in table or on != table.index.name):
        require_columns(table, [on])
        table = table.set_index(on)
    elif not isinstance(other, pd.Series | pd.DataFrame):
        raise InputError(
            "This table has no index to match on. Name its label column with ", Option("on"), "."
        )
    _refuse_reserved(table.columns, axes)
    unfiltered = for_all_elements(table, side)
    table = by_label(frame, table, "the joined table", side)

    # A column that the fit already has may come again, so long as it reads the same.
    notes = side.notes
    shared = table.columns.intersection(notes.columns)
    differing = [
        name for name in shared if not table[name].astype(str).equals(notes[name].astype(str))
    ]
    if differing:
        raise InputError(
            f"The fit already has different values of {listing(differing)}. Rename or drop those "
            "columns, or replace them with assign_rows or assign_cols."
        )
    added = table.drop(columns=shared)
    for_all = {name: None if unfiltered is None else unfiltered[name] for name in added}
    return side.annotated(pd.concat([notes, added], axis=1), for_all)


def selection(frame: pd.DataFrame, condition: Any, side: Side | None = None) -> Array:
    """Make a mask of the frame's lines from an expression, a function, booleans or labels."""
    if isinstance(condition, str):
        condition = _evaluate(condition, frame)
    elif callable(condition):
        condition = condition(frame)
    if not pd.api.types.is_list_like(condition):
        raise InputError("Select with an expression, a function, booleans or a list of labels.")

    values = condition if isinstance(condition, pd.Series) else pd.Series(list(condition))
    if pd.api.types.is_bool_dtype(values.dtype):
        all_labels = None if side is None else side.whole_labels
        mask = frames.aligned(condition, frame.index, "the condition", whole=all_labels).iloc[:, 0]
        return mask.fillna(False).to_numpy(dtype=bool)
    wanted = pd.Index(values).astype(str)
    labels = frame.index.astype(str)
    frames.match(wanted, labels.unique(), "the fit")  # This refuses an unknown label.
    return labels.isin(wanted)


def _evaluate(expression: str, frame: pd.DataFrame) -> Any:
    """Evaluate an expression that can see the frame's columns, and no variable of the caller's."""
    try:
        return frame.eval(expression, engine="python", local_dict={}, global_dict={})
    except Exception as error:  # pandas raises half a dozen types here
        columns = [name for name in frame.columns if not str(name).startswith("_")]
        unknown = re.match("name '(.+)' is not defined", str(error))
        if unknown:
            advice = suggestion(unknown[1], columns)
        else:
            advice = f"The columns are {listing(columns, _MOST_LISTED)}."
        raise InputError(
            f"Cannot evaluate {expression!r}: {error}. {advice} ", Step.PASS_FUNCTION
        ) from None
