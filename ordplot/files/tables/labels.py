"""Decide which column names the rows, and which columns of numbers only identify them."""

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

EXACT_INTEGERS = 2**53  # A float holds every whole number below this.
# What pandas, readr and R call a column that had no name when they read it.
UNNAMED = re.compile(r"|Unnamed: \d+|\.\.\.1|row\.?names", re.IGNORECASE)
_IDENTIFIER = re.compile(
    r"(?i:(.*[ _.-])?id([ _.-]?(no\.?|nr\.?|num|number|code|#))?|sampleid|identifier)"
    r"|.*[a-z](ID|Id)"
)
_SAMPLE_ID = re.compile(r"#?(sample|subject|specimen|site|plot)[ _.-]?(id|name)", re.IGNORECASE)
_COUNTER = re.compile(r"no\.?|nr\.?|n°|#", re.IGNORECASE)
_WHOLE_NUMBERS = re.compile(r"(?:(?:0|[1-9][0-9]{0,17}),)++")  # that fit 64 bits, each with a comma
_LONGEST_LABEL = 60  # Longer text is a remark.
_MOST_GAPS = 0.25  # the share of a counter's numbers that may be missing or skipped
_SAMPLED_CELLS = 1000
_SAMPLED_FOR_POINTS = 100


def counts_rows(values: Array) -> bool:
    """Tell whether numbers go up by one, or do so from the start but for a few deleted rows."""
    if len(values) < 2 or np.isnan(values).mean() > _MOST_GAPS or not _are_whole(values):
        return False
    values = values[~np.isnan(values)]
    steps = np.diff(values)
    if (steps == 1).all():
        return len(values) > 2 or values[0] in (0, 1)
    starts_low = 0 <= values[0] <= 2
    return bool(starts_low and (steps > 0).all() and np.mean(steps == 1) >= 1 - _MOST_GAPS)


def identifies(name: str, values: Array, first: bool) -> bool:
    """Tell whether a column of numbers, perhaps the `first`, only tells the rows apart."""
    if _IDENTIFIER.fullmatch(name) or (first and LABEL_NAME.fullmatch(name)):
        return _are_whole(values)
    if first and counts_rows(values):
        return True
    # A counter that is called one may have been sorted with the rows. Any other may be a rank.
    is_called_counter = any(pattern.fullmatch(name) for pattern in (LABEL_NAME, _COUNTER, UNNAMED))
    return is_called_counter and counts_rows(np.sort(values))


def has_labels(grid: Grid, j: int, layout: TableLayout, notation: Notation) -> bool:
    """Tell whether column j, the first that is filled, names the rows."""
    name = grid.names[j]
    column = grid.text[j]
    if layout.has_header and UNNAMED.fullmatch(name):
        return True
    if _repeats(column) or "" in column.distinct:
        return False
    if _SAMPLE_ID.fullmatch(name):  # Even 4021.000010 is then a name.
        return True
    has_points = any("." in cell for cell in column.distinct[:_SAMPLED_FOR_POINTS])
    if LABEL_NAME.fullmatch(name) and not has_points:
        return True

    values, are_words = parse(column.distinct[:_SAMPLED_CELLS], notation)
    if are_words.any() or np.isnan(values).all():
        has_unit = any(cell[-1] in "%€" or cell[0] in "$€£¥" for cell in column.distinct[:3])
        if has_unit or (has_points and is_measure(column)):
            return False
        return bool(np.isnan(values).mean() > 0.5)
    return is_code(column, first=True) or identifies(name, column.parse(notation)[0], first=True)


def later_labels(grid: Grid, columns: list[int], notation: Notation) -> int | None:
    """Choose the column that names the rows where the first does not, or None if none does."""
    candidates = [j for j in columns if _could_label(grid, j, notation)]
    for j in candidates:
        if LABEL_NAME.fullmatch(grid.names[j]):
            return j
    return candidates[0] if candidates else None


def as_labels(grid: Grid, j: int, layout: TableLayout) -> pd.Index:
    """Turn a column into the labels of the rows. None may be empty, and repeats get a warning."""
    column = grid.text[j]
    name = grid.names[j]
    blanks = np.flatnonzero(column.distinct == "")
    if len(blanks):
        raise InputError(
            f"{grid.place(column.row_of(blanks[0]), j)} is empty, and that column has the labels. "
            "Fill it in, or choose another with ",
            Option("labels"),
            ", or none with ",
            Option("labels", False),
            ".",
        )
    if _repeats(column):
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
    """Make an index of text, or of whole numbers if all of them print as they were typed."""
    if _WHOLE_NUMBERS.fullmatch(",".join(cells) + ",") and "," not in "".join(cells):
        return pd.Index(cells.astype(np.int64))
    return pd.Index(cells)


def _repeats(column: TextColumn) -> bool:
    return len(column.distinct) < len(column.codes)


def _are_whole(values: Array) -> bool:
    known = values[~np.isnan(values)]
    return bool(len(known) and (abs(known) < EXACT_INTEGERS).all() and not (known % 1).any())


def _could_label(grid: Grid, j: int, notation: Notation) -> bool:
    """Tell whether a column after the first has a different name or identifier in each row."""
    if j in grid.text:
        column = grid.text[j]
        return len(column.codes) > 2 and not _repeats(column) and _are_names(column, notation)
    values = grid.values[:, j]
    if not grid.names[j] or not identifies(grid.names[j], values, first=False):
        return False
    return len(np.unique(values[~np.isnan(values)])) == len(values)


def _are_names(column: TextColumn, notation: Notation) -> bool:
    """Tell whether cells are short words, and neither remarks nor numbers gone wrong."""
    sample = column.distinct[:_SAMPLED_CELLS]
    if "" in column.distinct or max(map(len, sample)) > _LONGEST_LABEL:
        return False
    _, are_words = parse(sample, notation)
    if not are_words.any():
        return is_code(column, first=False)
    like_numbers = [cell for cell in sample if NEARLY.match(cell)]
    return 2 * len(like_numbers) < len(sample)
