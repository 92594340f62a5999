"""Annotations of a frame's columns, such as the taxonomy of species, kept in its ``attrs``.

They are matched by name, so they stay true when columns are selected or reordered. They are JSON
text, which pandas copies at no cost and can write to Parquet.
"""

import json
from typing import Any

import pandas as pd

from ordplot.inputs import declarations

_NOTES_KEY = "ordplot.columns"
_ASIDE_KEY = "ordplot.annotations"


def attach(frame: pd.DataFrame, notes: pd.DataFrame | None) -> pd.DataFrame:
    """Store annotations, indexed by column name, in the frame itself, and return the frame."""
    if notes is None or not len(notes.columns):
        return frame
    notes = _without_repeats(notes)
    record = {
        "labels": notes.index.astype(str).tolist(),
        "notes": {str(name): _encoded(column) for name, column in notes.items()},
    }
    frame.attrs = {**frame.attrs, _NOTES_KEY: json.dumps(record, default=str)}
    return frame


def attached(frame: pd.DataFrame, names: pd.Index) -> pd.DataFrame | None:
    """Read the annotations of these columns. None means that the frame has none to be read."""
    try:
        record = json.loads(frame.attrs[_NOTES_KEY])
        notes = pd.DataFrame({name: _decoded(**c) for name, c in record["notes"].items()})
        return of_labels(notes.set_axis(record["labels"]), names)
    except (AttributeError, KeyError, TypeError, ValueError):
        return None


def set_aside(frame: pd.DataFrame, names: pd.Index) -> pd.DataFrame:
    """Record in the frame that these columns describe its rows, even if they hold numbers."""
    frame.attrs = {key: value for key, value in frame.attrs.items() if key != _ASIDE_KEY}
    if len(names):
        frame.attrs[_ASIDE_KEY] = json.dumps(names.astype(str).tolist())
    return frame


def aside(frame: pd.DataFrame) -> pd.Index:
    """List the columns that were marked by `set_aside`."""
    if _ASIDE_KEY not in frame.attrs:
        return frame.columns[:0]
    return frame.columns[frame.columns.astype(str).isin(json.loads(frame.attrs[_ASIDE_KEY]))]


def detached(frame: pd.DataFrame) -> pd.DataFrame:
    """Remove what is recorded about the variables from a frame of annotations, and return it."""
    of_variables = (_NOTES_KEY, _ASIDE_KEY, declarations.KEY)
    frame.attrs = {key: value for key, value in frame.attrs.items() if key not in of_variables}
    return frame


def of_labels(notes: pd.DataFrame | None, labels: pd.Index) -> pd.DataFrame | None:
    """Select a row of annotations for each label. None means that no label has any.

    The row of a label that the annotations lack is empty.
    """
    if notes is None or not len(notes.columns):
        return None
    if notes.index.equals(labels):
        return notes.copy()
    notes = _without_repeats(notes)
    positions = notes.index.astype(str).get_indexer(labels.astype(str))
    if (positions < 0).all():
        return None
    return notes.reset_index(drop=True).reindex(positions).set_axis(labels)


def _without_repeats(notes: pd.DataFrame) -> pd.DataFrame:
    """Keep the first row of each label. Labels are compared as text."""
    return notes[~notes.index.astype(str).duplicated()]


def _encoded(column: pd.Series) -> dict[str, Any]:
    """Describe a column in the types of JSON, keeping the order of any categories."""
    if isinstance(column.dtype, pd.CategoricalDtype):
        return {
            "values": column.cat.codes.tolist(),
            "levels": column.cat.categories.tolist(),
            "ordered": bool(column.cat.ordered),
        }
    return {"values": column.astype(object).where(column.notna(), None).tolist()}


def _decoded(values: list[Any], levels: list[Any] | None = None, ordered: bool = False) -> Any:
    """Rebuild the column that `_encoded` described."""
    if levels is None:
        return pd.Series(values)
    return pd.Categorical.from_codes(values, levels, ordered)
