"""Recognise and read a list of pairs: two columns of labels and one of values."""

import unicodedata

import numpy as np
import pandas as pd

from ordplot.errors import InputError, warn
from ordplot.files.sheets import limits
from ordplot.files.sheets.numerals import is_number, is_word
from ordplot.files.sheets.opening import ReadOptions
from ordplot.files.sheets.sheet import Row, Sheet, extent
from ordplot.files.tables.columns import as_numbers
from ordplot.files.tables.grid import read_grid
from ordplot.files.tables.layout import TableLayout, stated_header

_WIDTH = 3  # a label, a label and a value


def is_pair_list(sheet: Sheet, header: int | bool | None, numbered: bool) -> bool:
    """Tell whether the first rows are pairs. Objects may be `numbered` if no table is expected."""
    header_row, rows = _header_and_pairs(sheet, header)
    first = _first_label_column(header_row, rows)
    if first is None:
        return False
    width = first + _WIDTH
    if any(len(row.cells) < width for row in rows[:3]):  # a small triangle
        return False
    if header_row and not header_row.cells[0] and first == 0:  # a matrix with an empty corner
        return False
    if 2 * sum(is_word(row.cells[-1]) for row in rows) > len(rows):
        return False

    pairs = [(row.cells[first], row.cells[first + 1]) for row in rows if len(row.cells) >= width]
    left = {pair[0] for pair in pairs}
    right = {pair[1] for pair in pairs}
    if all(map(is_number, right - {""})) or not any(map(is_word, right)):
        are_whole = all(label.isdecimal() for label in left | right)
        return numbered and are_whole and (len(rows) > 3 or _are_pairs_of_three(pairs))
    if numbered:
        return True
    if len(left) == len(pairs) or len(set(pairs)) < len(pairs):
        return False
    # Both columns name the same objects, unless the first object's pairs fill the whole sample.
    return bool(left & right) or 1 in (len(left), len(right))


def read_pair_list(sheet: Sheet, form: ReadOptions) -> pd.DataFrame:
    """Read the pairs as a frame with the columns a, b and value."""
    header_row, rows = _header_and_pairs(sheet, form.header)
    first = _first_label_column(header_row, rows)
    if first is None:
        raise InputError("A list of pairs has three columns: a label, a label and a value.")
    second = first + 1
    last = first + 2
    sheet.pass_over_lines_above((header_row or rows[0]).line)
    names = []
    if header_row:
        names = header_row.cells[: extent(header_row.cells)][-_WIDTH:]
    names = [""] * (first + _WIDTH - len(names)) + names
    layout = TableLayout(names, rows[0].line, has_header=header_row is not None)
    grid = read_grid(sheet, layout, first, keep_text=range(last))

    for j in (first, second):
        blanks = np.flatnonzero(grid.text[j].distinct == "")
        if len(blanks):
            place = grid.place(grid.text[j].row_of(blanks[0]), j)
            raise InputError(f"{place} is empty, so that pair lacks a label. Fill it in.")
    objects = list(dict.fromkeys([*grid.text[first].distinct, *grid.text[second].distinct]))
    limits.check_objects(len(objects))
    _doubt_spellings(objects)
    limits.check_cells(len(objects), len(objects), limits.MAX_CELLS, limits.BYTES_A_NUMBER)

    values = grid.values[:, -1]
    if last in grid.text:
        is_stated = form.decimal is not None
        numbers = as_numbers(sheet, grid, last, decimal_is_stated=is_stated, must_be_numeric=True)
        values = np.asarray(numbers)
    if np.isnan(values).all():
        raise InputError("Every value in the list of pairs is missing. Export the data again.")
    sheet.notes.append(f"It is a list of {len(values):,} pairs.")
    return pd.DataFrame(
        {"a": grid.text[first].cells, "b": grid.text[second].cells, "value": values}
    )


def _header_and_pairs(sheet: Sheet, header: int | bool | None) -> tuple[Row | None, list[Row]]:
    """Split the top of the sheet into the header, which may be None, and the first pairs."""
    if header and header is not True:
        return stated_header(sheet, header), sheet.sample(header + 1)
    start = next((k for k, row in enumerate(sheet.head) if extent(row.cells) >= _WIDTH), 0)
    rows = sheet.head[start:]

    def ends_in_word(row: Row) -> bool:
        return is_word(row.cells[extent(row.cells) - 1], sheet.notation.missing)

    if header is None:
        header = ends_in_word(rows[0])
        if header and len(rows) > 1 and ends_in_word(rows[1]) and "" in rows[0].cells[1:3]:
            rows = rows[1:]  # The first row has names of groups, above the header.
        # A first pair with a mistyped value still names objects that come again.
        later_labels = {cell for row in rows[1:] for cell in row.cells[:2]}
        if later_labels.issuperset(rows[0].cells[:2]):
            header = False
    if header:
        return rows[0], rows[1:]
    return None, rows


def _first_label_column(header: Row | None, rows: list[Row]) -> int | None:
    """Find where the pairs begin: 0, or 1 after the row numbers that pandas and R write.

    The result is None if the rows have too many or too few cells to be pairs.
    """
    width = max((extent(row.cells) for row in rows), default=0)
    if width == _WIDTH:
        return 0
    if width != _WIDTH + 1 or header is None:
        return None
    first_is_unnamed = not header.cells[0] or len(header.cells) == _WIDTH
    if first_is_unnamed and all(row.cells[0].isdecimal() for row in rows):
        return 1
    return None


def _are_pairs_of_three(pairs: list[tuple[str, str]]) -> bool:
    """Tell whether three rows of three numbers are the pairs of three objects, and not a matrix."""
    distinct = {frozenset(pair) for pair in pairs if pair[0] != pair[1]}
    objects = frozenset().union(*distinct)
    return len(distinct) == 3 and len(objects) == 3


def _doubt_spellings(labels: list[str]) -> None:
    """Warn of two labels that are nearly alike, since a slip in one makes a new object."""
    first_spellings: dict[str, str] = {}
    for label in labels:
        plain = unicodedata.normalize("NFKC", label).casefold().rstrip(".")
        other = first_spellings.setdefault(plain, label)
        if other != label:
            warn(f"{other!r} and {label!r} were read as two objects. If they are one, correct it.")
            return
