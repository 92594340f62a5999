"""A checked table as a frame again, for the functions that give users a changed table."""

from typing import Any

import pandas as pd
from scipy import sparse

from ordplot.inputs import annotated, column_notes, frames
from ordplot.inputs.declarations import NOTHING, Declared, declare, declared
from ordplot.inputs.table import Table


def declared_of(source: Any) -> Declared:
    """Give what a received table's format declared of it."""
    if isinstance(source, annotated.Annotated):
        return source.declared
    return declared(source) if isinstance(source, pd.DataFrame) else NOTHING


def rebuilt(source: Any, table: Table) -> pd.DataFrame:
    """Make a frame of a table's variables and annotations, in the form of its received `source`.

    It is sparse if the source was, unless that is a small ``AnnData`` or BIOM table. Columns keep
    their order, and what the source recorded of them is carried over.
    """
    if isinstance(source, annotated.Annotated):
        variables = annotated.frame_by_size(table.raw)
    elif sparse.issparse(table.raw):
        variables = annotated.sparse_frame(table.raw)
    else:
        variables = pd.DataFrame(table.raw)
    variables.index = table.labels
    variables.columns = table.variables
    frame = variables
    if len(table.notes.columns):
        frame = pd.concat([variables, table.notes], axis=1)
    frame.attrs = {}

    annotations = table.notes.columns
    variable_notes = table.variable_notes
    if isinstance(source, pd.DataFrame):
        source = frames.as_frame(source)
        has_same_columns = set(source.columns) == set(frame.columns)
        if has_same_columns and not frame.columns.equals(source.columns):
            frame = frame[source.columns]
        if has_same_columns:
            variable_notes = column_notes.attached(source, source.columns)
        annotations = annotations.intersection(column_notes.aside(source))
    column_notes.set_aside(frame, annotations)
    column_notes.attach(frame, variable_notes)
    return declare(frame, declared_of(source))
