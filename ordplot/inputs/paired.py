"""A table with a second set of columns for the same rows: groups, constraints or responses."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from ordplot.errors import InputError, listing, warn
from ordplot.inputs.scaling import Scale
from ordplot.inputs.table import Columns, Table, as_table, companion, other_columns


def paired(
    x: Any,
    other: Any,
    source: str,
    *,
    columns: Columns,
    scale: Scale,
    missing: str,
    categorical: bool = False,
) -> tuple[Table, Table]:
    """Both tables, whose rows are dropped together. The second may hold categories."""
    if other is None:
        raise InputError(f"Give {source}: column names, or a value for each row.")
    table = as_table(x, columns=other_columns(x, other, columns), missing=missing, min_rows=3)
    frame = companion(table, other, source)
    frame = frame.astype("category") if categorical else frame
    if missing == "drop" and (lost := frame.isna().any(axis=1).to_numpy()).any():
        warn(
            f"Dropped {lost.sum():,} of {len(lost):,} rows with missing values in {source}: "
            f"{listing(table.labels[lost])}."
        )
        positions = np.delete(np.arange(len(lost) + len(table.dropped)), table.dropped)
        dropped = table.dropped.union(pd.Index(positions[lost]))
        table, frame = replace(table.take(np.flatnonzero(~lost)), dropped=dropped), frame[~lost]
    second = as_table(frame, missing=missing, min_rows=3, mixed=True)
    return table.rescaled(scale), second


def with_annotations(table: Table, other: Table) -> Table:
    """The table with the other's variables among its annotations, where their names are free."""
    taken = {*table.notes.columns, *table.variables}
    added = {name: other.variable(name) for name in other.variables if name not in taken}
    notes = pd.concat([table.notes, pd.DataFrame(added, table.labels)], axis=1)
    return replace(table, notes=notes)
