"""Read a long list of records, from a file of any format, as a table."""

from collections.abc import Sequence
from pathlib import Path

from ordplot.errors import InputError
from ordplot.files.contents import Contents
from ordplot.files.formats.registry import load_table
from ordplot.files.sheets.opening import ReadOptions, several
from ordplot.files.tables.long import spread, stated_keys
from ordplot.files.tables.table import TableOptions
from ordplot.remedies import Option


def load_records(
    path: Path, form: ReadOptions, roles: TableOptions, long: bool | Sequence[str]
) -> Contents:
    """Read a list of records, and spread it into a table."""
    keys = stated_keys(long)
    if roles.labels is not None:
        raise InputError(
            "The labels of a long list are its rows' names. Leave ", Option("labels"), " out."
        )
    text = several(roles.text)
    numeric = several(roles.numeric)
    if keys:
        text += [keys.row, keys.column]
        numeric.append(keys.value)
    as_records = TableOptions(labels=False, text=text, numeric=numeric, totals=roles.totals)
    records, reading_notes = load_table(path, form, as_records)
    frame, spreading_notes = spread(records, keys, roles.transpose)
    return Contents(frame, reading_notes + spreading_notes)
