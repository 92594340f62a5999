"""Which column names the rows, and which numeric columns only identify them."""

import re

import numpy as np
import pandas as pd

from ordplot.errors import InputError, listing, warn
from ordplot.files.sheets.numerals import NEARLY, Notation, parse
from ordplot.files.tables.columns import is_code, is_measure
from ordplot.files.tables.grid import Grid, TextColumn
from ordplot.files.tables.layout import LABEL_NAME, TableLayout
from ordplot.numerics.arrays import Array
from ordplot.remedies import Option

# What pandas, readr and R call a column that had no name when they read it.
UNNAMED = re.compile(r"|Unnamed: \d+|\.\.\.1|row\.?names", re.IGNORECASE)
_IDENTIFIER = re.compile(
    r"(?i:(.*[ _.-])?id([ _.-]?(no\.?|nr\.?|num|number|code|#))?|sampleid|identifier)"
    r"|.*[a-z](ID|Id)"
)
_SAMPLE_ID = re.compile(r"#?(sample|subject|specimen|site|plot)[ _.-]?(id|name)", re.IGNORECASE)
_WHOLE_NUMBERS = re.compile(r"(?:(?:0|[1-9][0-9]{0,17}),)++")
_LONGEST_LABEL = 60
_COUNTER = re.compile(r"no\.?|nr\.?|n°|#", re.IGNORECASE)


def _are_whole(values: Array) -> bool:
    known = values[~np.isnan(values)]
    return bool(len(known) and (abs(known) < 2**53).all() and not (known % 1).any())


def counts_rows(values: Array) -> bool:
    """Whether numbers go up by one, or do so from the start but for a few deleted rows."""
    if len(values) < 2 or np.isnan(values).mean() > 0.25 or not _are_whole(values):
        return False
    values = values[~np.isnan(values)]
    steps = np.diff(values)
    if (steps == 1).all():
        return len(values) > 2 or values[0] in (0, 1)
    return bool(0 <= values[0] <= 2 and (steps > 0).all() and np.mean(steps == 1) >= 0.75)


def identifies(name: str, values: Array, first: bool) -> bool:
    """Whether a column of numbers tells rows apart and measures nothing."""
    called = bool(LABEL_NAME.fullmatch(name) or _COUNTER.fullmatch(name) or UNNAMED.fullmatch(name))
    if _IDENTIFIER.fullmatch(name) or (first and name and LABEL_NAME.fullmatch(name)):
        return _are_whole(values)
    # A count that is called one may have been sorted with the rows. Any other may be a rank.
    return (first and counts_rows(values)) or (called and counts_rows(np.sort(values)))


def has_labels(grid: Grid, j: int, layout: TableLayout, notation: Notation) -> bool:
    """Whether the first column, j, names the rows."""
    name, column = grid.names[j], grid.text[j]
    if layout.has_header and UNNAMED.fullmatch(name):
        return True
    if len(column.distinct) < len(column.codes) or "" in column.distinct:
        return False
    if _SAMPLE_ID.fullmatch(name):  # even 4021.000010 is then a name
        return True
    if LABEL_NAME.fullmatch(name) and not any("." in cell for cell in column.distinct[:100]):
        return True
    values, words = parse(column.distinct[:1000], notation)
    if words.any() or np.isnan(values).all():
        nearly = any(cell[-1] in "%€" or cell[0] in "$€£¥" for cell in column.distinct[:3])
        nearly = nearly or (is_measure(column) and any("." in c for c in column.distinct[:100]))
        return not nearly and bool(np.isnan(values).mean() > 0.5)
    return is_code(column, first=True) or identifies(name, column.parse(notation)[0], first=True)


def later_labels(grid: Grid, columns: list[int], notation: Notation) -> int | None:
    """The one of those columns that names the rows, where the first does not."""
    found = []
    for j in columns:
        column = grid.text.get(j)
        if column is None:
            values = grid.values[:, j]
            named = grid.names[j] and identifies(grid.names[j], values, first=False)
            if named and len(np.unique(values[~np.isnan(values)])) == len(values):
                found.append(j)
        elif len(column.distinct) == len(column.codes) > 2 and _are_names(column, notation):
            found.append(j)
    return min(found, key=lambda j: not LABEL_NAME.fullmatch(grid.names[j]), default=None)


def _are_names(column: TextColumn, notation: Notation) -> bool:
    """Whether distinct cells are short words, and neither remarks nor numbers gone wrong."""
    sample = column.distinct[:1000]
    if "" in column.distinct or max(map(len, sample)) > _LONGEST_LABEL:
        return False
    if not parse(sample, notation)[1].any():
        return is_code(column, first=False)
    return 2 * sum(bool(NEARLY.match(cell)) for cell in sample) < len(sample)


def as_labels(grid: Grid, j: int, layout: TableLayout) -> pd.Index:
    """A column as the labels of the rows."""
    column, name = grid.text[j], grid.names[j]
    if len(blank := np.flatnonzero(column.distinct == "")):
        raise InputError(
            f"{grid.place(column.row_of(blank[0]), j)} is empty, and that column has the "
            "labels. Fill it in, or choose another with ",
            Option("labels"),
            ", or none with ",
            Option("labels", False),
            ".",
        )
    if len(column.distinct) < len(column.codes):
        repeated = listing(column.distinct[np.bincount(column.codes) > 1], 4)
        if layout.short_header and not name:
            raise InputError(
                "The header has one cell fewer than the rows, whose first cells repeat "
                f"({repeated}) and so are not labels. Name every column, or give the right ",
                Option("sep"),
                ".",
            )
        warn(f"Labels repeat: {repeated}. Nothing can be matched to those rows by label.")
    return typed_index(column.cells).rename(None if UNNAMED.fullmatch(name) else name)


def typed_index(cells: Array) -> pd.Index:
    """Labels as typed; as whole numbers only where those print the same."""
    whole = _WHOLE_NUMBERS.fullmatch(",".join(cells) + ",") and "," not in "".join(cells)
    return pd.Index(cells.astype(np.int64) if whole else cells)
