"""Annotating and subsetting one side of a fit, always by label."""

import re
from collections.abc import Collection, Hashable
from typing import Any

import pandas as pd

from ordplot.errors import InputError, listing, plural, suggestion, warn
from ordplot.inputs import frames
from ordplot.inputs.table import require_columns
from ordplot.numerics.arrays import Array
from ordplot.ordination.side import Side


def tidy(coords: pd.DataFrame, supplementary: Array, notes: pd.DataFrame) -> pd.DataFrame:
    """The axes, `name`, `supplementary`, then the annotations."""
    name = notes["name"].array if "name" in notes else notes.index
    frame = coords.assign(name=name, supplementary=supplementary.copy())
    rest = notes.drop(columns="name", errors="ignore")
    rest = rest.rename(columns={column: f"{column}_input" for column in frame.columns})
    return pd.concat([frame, rest], axis=1) if len(rest.columns) else frame


def _refuse_reserved(names: Collection[Hashable], axes: Collection[str]) -> None:
    if taken := [name for name in names if name in axes or name == "supplementary"]:
        raise InputError(f"{listing(taken)} belongs to the fit itself. Choose another name.")


def assigned(
    frame: pd.DataFrame, side: Side, axes: Collection[str], columns: dict[str, Any]
) -> Side:
    """The side with new annotations, evaluated in order as pandas' `assign` does."""
    _refuse_reserved(columns, axes)
    notes = side.notes.copy()
    whole: dict[Hashable, Any] = dict.fromkeys(columns)
    for name, value in columns.items():
        value = value(frame) if callable(value) else value
        value = pd.Series(value) if isinstance(value, dict) else frames.with_labels(value)
        if isinstance(value, pd.Series):
            if (known := for_all_elements(value.to_frame(), side)) is not None:
                whole[name] = known.iloc[:, 0]
            given = by_label(frame, value.to_frame(), f"the values of {name!r}", side)
            value = given.iloc[:, 0].array
        elif pd.api.types.is_list_like(value):
            given = frames.aligned(value, frame.index, repr(name), whole=side.whole_labels)
            value = given.iloc[:, 0].array.copy()
        frame[name] = notes[name] = value
    return side.annotated(notes, whole)


def for_all_elements(other: pd.DataFrame, side: Side) -> pd.DataFrame | None:
    """Another table's lines for all of a side's elements, also those that were filtered out.

    It is None if the table is not labelled as they are.
    """
    labels = side.unfiltered().notes.index
    try:
        found = frames.find(labels, other.index, "the table")
    except InputError:  # matching the shown elements reports whatever matters
        return None
    if (side.gather([found]) < 0).all():
        return None
    return other.reset_index(drop=True).reindex(found).set_axis(labels)


def by_label(
    frame: pd.DataFrame, other: pd.DataFrame, source: str, side: Side | None = None
) -> pd.DataFrame:
    """Another table's lines in the order of the frame, which may show a `side` of a fit.

    Supplementary elements, constraints and second sets may lack unremarked.
    """
    labels = frame.index
    found = frames.locate(labels, other.index, source, None if side is None else side.whole_labels)
    if len(found) and (found < 0).all():
        frames.match(labels, other.index, source)
    expected = True if side is None else side.own
    if len(absent := labels[(found < 0) & expected]):
        warn(
            f"No match in {source} for {plural(len(absent), 'label')}, left missing: "
            f"{listing(absent)}."
        )
    return other.reset_index(drop=True).reindex(found).set_axis(labels)


def joined(
    frame: pd.DataFrame, side: Side, axes: Collection[str], other: Any, on: Hashable
) -> Side:
    """The side with another table's columns, matched on its index or its column `on`."""
    other, notes = frames.with_labels(other), side.notes
    table = frames.as_frame(other)
    if on is not None and (on in table or on != table.index.name):
        require_columns(table, [on])
        table = table.set_index(on)
    elif not isinstance(other, pd.Series | pd.DataFrame):
        raise InputError("This table has no index to match on. Name its label column with on=.")
    _refuse_reserved(table.columns, axes)
    known = for_all_elements(table, side)
    table = by_label(frame, table, "the joined table", side)
    shared = table.columns.intersection(notes.columns)
    if clash := [c for c in shared if not table[c].astype(str).equals(notes[c].astype(str))]:
        raise InputError(
            f"The fit already has different values of {listing(clash)}. Rename or drop those "
            "columns, or replace them with assign_rows or assign_cols."
        )
    added = table.drop(columns=shared)
    whole = {name: None if known is None else known[name] for name in added}
    return side.annotated(pd.concat([notes, added], axis=1), whole)


def selection(frame: pd.DataFrame, condition: Any, side: Side | None = None) -> Array:
    """A mask from an expression, a function of the frame, booleans or labels."""
    if isinstance(condition, str):
        try:
            condition = frame.eval(condition, engine="python", local_dict={}, global_dict={})
        except Exception as error:  # pandas raises half a dozen types here
            offered = [name for name in frame.columns if not str(name).startswith("_")]
            advice = f"The columns are {listing(offered, 20)}."
            if unknown := re.match("name '(.+)' is not defined", str(error)):
                advice = suggestion(unknown[1], offered)
            raise InputError(
                f"Cannot evaluate {condition!r}: {error}. {advice} "
                "To use your own variables, pass a function."
            ) from None
    elif callable(condition):
        condition = condition(frame)
    if not pd.api.types.is_list_like(condition):
        raise InputError("Select with an expression, a function, booleans or a list of labels.")
    values = condition if isinstance(condition, pd.Series) else pd.Series(list(condition))
    if pd.api.types.is_bool_dtype(values.dtype):
        whole = None if side is None else side.whole_labels
        mask = frames.aligned(condition, frame.index, "the condition", whole=whole).iloc[:, 0]
        return mask.fillna(False).to_numpy(dtype=bool)
    wanted, known = pd.Index(values).astype(str), frame.index.astype(str)
    frames.match(wanted, known.unique(), "the fit")
    return known.isin(wanted)
