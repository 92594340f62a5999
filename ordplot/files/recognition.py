"""Tell whether a file that could be either holds a matrix of pairs or a table of variables."""

from pathlib import Path

import numpy as np
import pandas as pd

from ordplot.errors import InputError
from ordplot.files.matrices.heading import CORNER, find_layout, names_rows
from ordplot.files.matrices.pairs import is_pair_list
from ordplot.files.matrices.panels import in_panels
from ordplot.files.sheets.numerals import is_word, number
from ordplot.files.sheets.opening import ReadOptions
from ordplot.files.sheets.separators import SPLITTERS, at_spaces
from ordplot.files.sheets.sheet import extent
from ordplot.inputs import matrices

# A sparse table of counts can have one empty triangle, but the other is then not this full.
_DENSE = 0.9
_ROUNDING = 1e-4  # by which the two halves of a printed matrix may differ


def holds_matrix(path: Path, form: ReadOptions) -> bool:
    """Tell whether the first rows look like values for pairs of objects, and not like variables."""
    sheet = form.open(path, SPLITTERS[0])
    word_by_word = form.open(path, at_spaces) if sheet.separator == " " else sheet
    if is_pair_list(word_by_word, form.header, numbered=False) or in_panels(path, form, sheet):
        return True
    try:
        layout = find_layout(sheet, form.header)
    except InputError:
        return False
    if layout.count:
        return True
    rows = [row.cells for row in layout.rows[:CORNER]]
    if len(rows) < 2:
        return False
    if layout.header and is_word(rows[0][0]) and names_rows(layout.header.cells, layout.rows):
        return True

    # The rows of a triangle each have one cell more than the last, or each one fewer.
    growth = set(np.diff([extent(cells) for cells in rows]).tolist())
    if len(rows) > 2 and growth in ({1}, {-1}):
        return True
    width = max(len(row.cells) for row in layout.rows)
    if width < len(layout.rows):
        return False
    without_labels = [cells[1:] for cells in rows]
    return _is_symmetric(rows) or _is_symmetric(without_labels)


def lists_every_pair(table: pd.DataFrame) -> bool:
    """Tell whether three columns of numbers are all the pairs of some numbered objects."""
    if not matrices.is_pair_list(table, numbered=True):
        return False
    n = len(pd.unique(table.iloc[:, :2].to_numpy().ravel()))
    n_pairs = n * (n - 1) // 2
    # Each pair may be listed once or both ways, and each object with itself or not.
    return n > 3 and len(table) in (n_pairs, n_pairs + n, 2 * n_pairs, 2 * n_pairs + n)


def _is_symmetric(rows: list[list[str]]) -> bool:
    """Tell whether the top left square mirrors itself, or has only one triangle."""
    n = len(rows)
    if n < 3:
        return False
    for row in rows:
        if len(row) < n or any(map(is_word, row[:n])):
            return False
    corner = np.empty((n, n))
    for i, row in enumerate(rows):
        values = [number(cell, "," if "," in cell else ".") for cell in row[:n]]
        corner[i] = np.array(values, float)
    below = corner[np.tril_indices(n, -1)]
    above = corner.T[np.tril_indices(n, -1)]
    filled = [half for half in (np.nan_to_num(below), np.nan_to_num(above)) if half.any()]
    if not filled:
        return False
    if len(filled) == 1:
        return bool(np.mean(filled[0] != 0) > _DENSE)
    return bool(np.allclose(below, above, rtol=_ROUNDING, equal_nan=True))
