"""Find where a matrix begins: its titles, a count of its objects, and the names of its columns."""

import re
from dataclasses import dataclass, replace

import numpy as np

from ordplot.errors import InputError
from ordplot.files.matrices.triangles import simplified
from ordplot.files.sheets.numerals import is_word, names_and_numbers, number
from ordplot.files.sheets.sheet import Row, Sheet, extent
from ordplot.files.tables.labels import counts_rows
from ordplot.files.tables.layout import stated_header

CORNER = 12  # rows that are enough to tell a matrix by
_SAMPLED_CELLS = 60
_MISTYPED_NUMBER = re.compile(r"O|[\d.,]+\D?[\d.,]*")
_COUNT = re.compile(r"\d{1,30}")
_DIAGONAL_MARKS = "xX×*"


@dataclass(frozen=True)
class MatrixLayout:
    """How a matrix begins."""

    header: Row | None
    rows: list[Row]  # the first rows of values
    margin: int  # the number of empty columns on the left, which the rows here lack
    count: int | None = None  # the number of objects, which PHYLIP states first


def find_layout(sheet: Sheet, header: int | bool | None) -> MatrixLayout:
    """Find the header and the first values, as far as the option `header` leaves them open."""
    _note_diagonal_mark(sheet)
    missing = sheet.notation.missing
    rows = sheet.head
    if header and header is not True:
        rows = [stated_header(sheet, header), *sheet.sample(header + 1)]
    margin = _margin(rows)
    rows = [Row(row.line, row.cells[margin:] or [""]) for row in rows]

    count = _stated_count(rows)
    if count is not None:
        return MatrixLayout(None, rows[1:], margin, count)
    if header is False:
        return MatrixLayout(None, rows, margin)

    start = _first_row_of_values(rows, missing)
    worded = [k for k in range(start) if extent(rows[k].cells) > 1]
    if header:
        at = worded[-1] if header is True and worded else 0
        return MatrixLayout(rows[at], rows[at + 1 :], margin)
    if start == len(rows):
        raise InputError("No row has numbers after its label, so this is not a matrix.")
    if _is_numeric_header(rows[start], rows[start + 1 :]):
        return MatrixLayout(rows[start], rows[start + 1 :], margin)
    if start and _opens_triangle(rows[start - 1], rows[start:], missing):
        start -= 1

    # The header may lack the corner and one object. Of several, it has the most names.
    least_width = extent(rows[-1].cells) - 2
    candidates = [rows[k] for k in reversed(worded) if extent(rows[k].cells) >= least_width]
    header_row = max(candidates, key=lambda row: len(set(row.cells[1:])), default=None)
    return MatrixLayout(header_row, rows[start:], margin)


def names_rows(header: list[str], rows: list[Row]) -> bool:
    """Tell whether the rows begin with distinct labels, all but one of which are in the header."""
    labels = [row.cells[0] for row in rows]
    if len(set(labels)) < len(labels):
        return False
    names = set(header)
    n_shared = sum(label in names for label in labels)
    if n_shared < len(labels) - 1:
        names = set(map(simplified, header))
        n_shared = sum(simplified(label) in names for label in labels)
    return n_shared >= max(len(labels) - 1, 1)


def _note_diagonal_mark(sheet: Sheet) -> None:
    """Take a cross or a star for an empty cell if each row has just one, as on a diagonal."""
    rows = [row.cells for row in sheet.head[-3:]]
    for mark in _DIAGONAL_MARKS:
        places = {(cells.index(mark), len(cells)) for cells in rows if cells.count(mark) == 1}
        if len(places) == 3:
            sheet.notation = replace(sheet.notation, missing=sheet.notation.missing | {mark})


def _margin(rows: list[Row]) -> int:
    """Count the empty columns to the left of the matrix. A title may stand in them."""
    wide_rows = [row for row in rows if extent(row.cells) > 1] or rows
    indents = []
    for row in wide_rows:
        indents.append(next(j for j, cell in enumerate(row.cells) if cell))
    return min(indents)


def _stated_count(rows: list[Row]) -> int | None:
    """Read the number of objects from a first line in PHYLIP's manner, if there is one."""
    first = rows[0].cells
    if len(rows) < 2 or extent(first) != 1 or not _COUNT.fullmatch(first[0]):
        return None
    count = int(first[0])
    if is_word(rows[1].cells[0]):
        return count
    if count > 1 and len(rows) - 1 == count and not _is_bare_triangle(rows):
        return count
    return None


def _is_bare_triangle(rows: list[Row]) -> bool:
    """Tell whether lines of numbers are a triangle with no diagonal, whose apex is not a count."""
    if not all(extent(row.cells) == k for k, row in enumerate(rows, 1)):
        return False
    edge = {row.cells[k] for k, row in enumerate(rows[1:], 1)}
    return len(edge) > 1


def _first_row_of_values(rows: list[Row], missing: frozenset[str]) -> int:
    """Find the first row with values, past lines such as "Year: 2020". It may be past the end."""
    start = next((k for k, row in enumerate(rows) if _has_values(row, missing)), len(rows))
    while start + 1 < len(rows):
        cells = rows[start].cells
        if extent(cells) > 2 or not cells[0].endswith(":"):
            break
        start += 1
    return start


def _has_values(row: Row, missing: frozenset[str]) -> bool:
    """Tell whether a row has mostly numbers after its label."""
    cells = [cell for cell in row.cells[:_SAMPLED_CELLS] if cell]
    n_names, n_numbers = names_and_numbers(cells[1:] or cells, missing)
    if n_names == 0 or n_names < n_numbers:
        return True
    # The apex of a triangle, with a slip in its one value, would otherwise pass for a title.
    is_apex = len(cells) == 2 and cells[0] == row.cells[0]
    return is_apex and bool(_MISTYPED_NUMBER.fullmatch(cells[1]))


def _is_numeric_header(first: Row, rows: list[Row]) -> bool:
    """Tell whether a line of numbers names the columns, and is not the first row of values."""
    cells = first.cells[: extent(first.cells)]
    names = [cell for cell in cells[1:] if cell]
    if len(rows) < 2 or len(names) < 2 or len(set(names)) < len(names):
        return False
    corner = cells[0]
    next_cells = rows[0].cells
    if len(next_cells) == len(first.cells) + 1 and names_rows(cells, rows):
        return True
    if _heads_printed_dist(cells, rows):
        return True

    if corner and not is_word(corner):
        numbers = np.array([number(cell, ".") for cell in cells], dtype=float)
        has_enough_rows = len(rows) >= min(len(cells), CORNER)
        return counts_rows(numbers) and has_enough_rows and next_cells[0] != cells[1]
    if corner:
        return names_rows(cells, rows)

    numbers = np.array([number(simplified(name), ".") for name in names], dtype=float)
    if counts_rows(numbers) and all(is_word(row.cells[0]) for row in rows):
        return True
    # An unlabelled matrix with an empty diagonal also repeats its first row down its first column.
    # Its diagonal is then one cell further left than that of a labelled one.
    has_empty_diagonal = all(row.cells[k + 1 : k + 2] == [""] for k, row in enumerate(rows))
    has_first_value = len(next_cells) > 1 and next_cells[1] != ""
    return names_rows(cells, rows) and (has_empty_diagonal or has_first_value)


def _heads_printed_dist(header: list[str], rows: list[Row]) -> bool:
    """Recognise R's print-out, whose columns lack the last label and whose rows lack the first."""
    names = [cell for cell in header if cell][1:]
    # The rows are only a sample from the top, so there may be fewer of them.
    for k, (name, row) in enumerate(zip(names, rows, strict=False)):
        if extent(row.cells) != k + 2 or row.cells[0] != name:
            return False
    return True


def _opens_triangle(row: Row, rows: list[Row], missing: frozenset[str]) -> bool:
    """Tell whether a lone word is the first label of a triangle with no diagonal, or a title."""
    n_names, n_numbers = names_and_numbers((below.cells[0] for below in rows), missing)
    if extent(row.cells) != 1 or extent(rows[0].cells) != 2 or n_names <= n_numbers:
        return False
    edge = {below.cells[k] for k, below in enumerate(rows, 1) if len(below.cells) > k}
    is_constant = len(rows) > 2 and len(edge) == 1
    is_diagonal = edge <= missing or edge == {"0"} or is_constant
    return not is_diagonal
