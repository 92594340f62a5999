"""A list of pairs: two columns of labels and one of values."""

import unicodedata

import numpy as np
import pandas as pd

from ordplot.errors import InputError, warn
from ordplot.files.sheets import limits
from ordplot.files.sheets.numerals import is_number, is_word
from ordplot.files.sheets.opening import Format
from ordplot.files.sheets.sheet import Row, Sheet, extent
from ordplot.files.tables.columns import as_numbers
from ordplot.files.tables.grid import read_grid
from ordplot.files.tables.layout import TableLayout, stated_header


def _split(sheet: Sheet, header: int | bool | None) -> tuple[Row | None, list[Row]]:
    """The header, if there is one, and the first pairs."""
    if header and header is not True:
        return stated_header(sheet, header), sheet.sample(header + 1)
    rows = sheet.head
    rows = rows[next((k for k, row in enumerate(rows) if extent(row.cells) > 2), 0) :]
    worded = [is_word(row.cells[extent(row.cells) - 1], sheet.notation.missing) for row in rows[:2]]
    if header is None and worded == [True, True] and "" in rows[0].cells[1:3]:  # names of groups
        rows = rows[1:]
    # A first pair with a mistyped value still names objects that come again.
    again = {cell for row in rows[1:] for cell in row.cells[:2]}.issuperset(rows[0].cells[:2])
    named = worded[0] and not again if header is None else header
    return (rows[0], rows[1:]) if named else (None, rows)


def _offset(top: Row | None, rows: list[Row]) -> int:
    """1 where pandas or R wrote its row numbers before the pairs."""
    unnamed = top is not None and (not top.cells[0] or len(top.cells) == 3)
    counted = all(row.cells[0].isdecimal() for row in rows)
    return int(unnamed and counted and max(extent(row.cells) for row in rows) == 4)


def is_pair_list(sheet: Sheet, header: int | bool | None, numbered: bool) -> bool:
    """Whether the first rows are pairs. Objects may be `numbered` if no table is expected."""
    top, rows = _split(sheet, header)
    if not rows or max(extent(row.cells) for row in rows) != 3 + (at := _offset(top, rows)):
        return False
    if any(len(row.cells) < 3 + at for row in rows[:3]) or (top and not top.cells[0] and not at):
        return False
    ends = [(row.cells[at], row.cells[at + 1]) for row in rows if len(row.cells) > at + 2]
    if 2 * sum(is_word(row.cells[-1]) for row in rows) > len(rows):
        return False
    left, right = map(set, zip(*ends, strict=True))
    if all(map(is_number, right - {""})) or not any(map(is_word, right)):
        whole = all(cell.isdecimal() for cell in left | right)
        return numbered and whole and (len(rows) > 3 or _lists_three(ends))
    return numbered or (len(left) < len(ends) and len(set(ends)) == len(ends) and _meet(ends))


def _lists_three(ends: list[tuple[str, str]]) -> bool:
    """Whether three rows of three numbers are the pairs of three objects, and not a matrix."""
    pairs = {frozenset(end) for end in ends if end[0] != end[1]}
    return len(pairs) == 3 and len(frozenset().union(*pairs)) == 3


def _meet(ends: list[tuple[str, str]]) -> bool:
    """Whether both columns name the same objects, or the first object's pairs fill the head."""
    left, right = map(set, zip(*ends, strict=True))
    return bool(left & right) or 1 in (len(left), len(right))


def _doubt_spellings(labels: list[str]) -> None:
    """A slip in one label of a list makes a new object, with nearly all its pairs missing."""
    seen: dict[str, str] = {}
    for label in labels:
        plain = unicodedata.normalize("NFKC", label).casefold().rstrip(".")
        if (other := seen.setdefault(plain, label)) != label:
            warn(f"{other!r} and {label!r} were read as two objects. If they are one, correct it.")
            return


def read_pair_list(sheet: Sheet, form: Format) -> pd.DataFrame:
    """The three columns."""
    top, rows = _split(sheet, form.header)
    at = _offset(top, rows) if rows else 0
    if not rows or max(extent(row.cells) for row in rows) != 3 + at:
        raise InputError("A list of pairs has three columns: a label, a label and a value.")
    sheet.remarks.update(row.line for row in sheet.head if row.line < (top or rows[0]).line)
    names = top.cells[: extent(top.cells)][-3:] if top else []
    layout = TableLayout([""] * (3 + at - len(names)) + names, rows[0].line, top is not None)
    grid = read_grid(sheet, layout, at, range(at + 2))
    for j in (at, at + 1):
        if len(blank := np.flatnonzero(grid.text[j].distinct == "")):
            place = grid.place(grid.text[j].row_of(blank[0]), j)
            raise InputError(f"{place} is empty, so that pair lacks a label. Fill it in.")
    objects = dict.fromkeys([*grid.text[at].distinct, *grid.text[at + 1].distinct])
    limits.check_objects(n := len(objects))
    _doubt_spellings(list(objects))
    limits.check_cells(n, n, limits.MAX_CELLS, 16)
    values = grid.values[:, -1]
    if at + 2 in grid.text:
        values = np.asarray(
            as_numbers(
                sheet,
                grid,
                at + 2,
                decimal_is_stated=form.decimal is not None,
                must_be_numeric=True,
            )
        )
    if np.isnan(values).all():
        raise InputError("Every value in the list of pairs is missing. Export the data again.")
    sheet.notes.append(f"It is a list of {len(values):,} pairs.")
    return pd.DataFrame({"a": grid.text[at].cells, "b": grid.text[at + 1].cells, "value": values})
