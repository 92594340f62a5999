"""Where a matrix begins: its titles, a count of its objects, and the names of its columns."""

import re
from dataclasses import dataclass, replace

import numpy as np

from ordplot.errors import InputError
from ordplot.files.matrices.triangles import key
from ordplot.files.sheets.numerals import is_word, names_and_numbers, number
from ordplot.files.sheets.sheet import Row, Sheet, extent
from ordplot.files.tables.labels import counts_rows
from ordplot.files.tables.layout import stated_header

_SLIP = re.compile(r"O|[\d.,]+\D?[\d.,]*")  # at the apex of a triangle, where it could be a title
_COUNT = re.compile(r"\d{1,30}")
CORNER = 12  # rows that are enough to tell a matrix by


@dataclass(frozen=True)
class Top:
    """How a matrix begins."""

    header: Row | None
    rows: list[Row]  # the first rows of values
    margin: int  # empty columns on the left
    count: int | None = None  # the number of objects, which PHYLIP states first


def _has_values(row: Row, missing: frozenset[str]) -> bool:
    cells = [cell for cell in row.cells[:60] if cell]
    names, numbers = names_and_numbers(cells[1:] or cells, missing)
    mistyped = len(cells) == 2 and cells[0] == row.cells[0] and _SLIP.fullmatch(cells[1])
    return not names or names < numbers or bool(mistyped)


def _note_diagonal_mark(sheet: Sheet) -> None:
    """Take a cross or a star for an empty cell if each row has just one, as on a diagonal."""
    rows = [row.cells for row in sheet.head[-3:]]
    for mark in "xX×*":
        places = {(cells.index(mark), len(cells)) for cells in rows if cells.count(mark) == 1}
        if len(places) == 3:
            sheet.notation = replace(sheet.notation, missing=sheet.notation.missing | {mark})


def names_rows(header: list[str], rows: list[Row]) -> bool:
    """Whether the first cells of the rows are among a line's cells."""
    names, firsts = set(header[1:]) | set(header[:1]), [row.cells[0] for row in rows]
    found = sum(first in names for first in firsts)
    if found < len(firsts) - 1:
        keys = set(map(key, header))
        found = sum(key(first) in keys for first in firsts)
    return len(set(firsts)) == len(firsts) and found >= max(len(firsts) - 1, 1)


def _heads_printed_dist(header: list[str], rows: list[Row]) -> bool:
    """R heads the columns with all labels but the last, and the rows with all but the first."""
    names = [cell for cell in header if cell][1:]
    n_compared = min(len(rows), len(names))  # The rows are only a sample from the top.
    return all(
        extent(rows[k].cells) == k + 2 and rows[k].cells[0] == names[k] for k in range(n_compared)
    )


def _is_numeric_header(first: Row, rows: list[Row]) -> bool:
    """Whether a line of numbers names the columns. It then is not also the first column's top."""
    cells = first.cells[: extent(first.cells)]
    names = [cell for cell in cells[1:] if cell]
    if len(rows) < 2 or len(set(names)) < len(names) or len(names) < 2:
        return False
    if len(rows[0].cells) == len(first.cells) + 1 and names_rows(cells, rows):
        return True
    if _heads_printed_dist(cells, rows):
        return True
    numbers = np.array([number(key(name), ".") for name in names], dtype=float)
    if not cells[0] or is_word(cells[0]):
        if counts_rows(numbers) and not cells[0] and all(is_word(row.cells[0]) for row in rows):
            return True
        # An unlabelled symmetric matrix also repeats its first row down its first column.
        hollow = all(row.cells[k + 1 : k + 2] == [""] for k, row in enumerate(rows))
        return names_rows(cells, rows) and (
            bool(cells[0]) or hollow or (len(rows[0].cells) > 1 and rows[0].cells[1] != "")
        )
    every = np.array([number(cell, ".") for cell in cells], dtype=float)
    return (
        counts_rows(every) and len(rows) >= min(len(cells), CORNER) and rows[0].cells[0] != cells[1]
    )


def _is_bare(rows: list[Row]) -> bool:
    """Whether lines of numbers are a triangle with no diagonal, whose apex is not a count."""
    growing = all(extent(row.cells) == k for k, row in enumerate(rows, 1))
    return growing and len({row.cells[k] for k, row in enumerate(rows) if k}) > 1


def find_top(sheet: Sheet, header: int | bool | None) -> Top:
    """Work out what `header` leaves open."""
    _note_diagonal_mark(sheet)
    missing = sheet.notation.missing
    head = sheet.head
    if header and header is not True:
        head = [stated_header(sheet, header), *sheet.sample(header + 1)]
    wide = [row for row in head if extent(row.cells) > 1] or head
    margin = min(next(j for j, cell in enumerate(row.cells) if cell) for row in wide)
    head = [Row(row.line, row.cells[margin:] or [""]) for row in head]
    if len(head) > 1 and _COUNT.fullmatch(head[0].cells[0]) and extent(head[0].cells) == 1:
        count = int(head[0].cells[0])
        if is_word(head[1].cells[0]) or (len(head) - 1 == count > 1 and not _is_bare(head)):
            return Top(None, head[1:], margin, count)
    if header is False:
        return Top(None, head, margin)
    start = next((k for k, row in enumerate(head) if _has_values(row, missing)), len(head))
    while (
        start + 1 < len(head) and extent(head[start].cells) < 3 and head[start].cells[0][-1:] == ":"
    ):
        start += 1
    above = [k for k in range(start) if extent(head[k].cells) > 1]
    if header:
        at = 0 if header is not True or not above else above[-1]
        return Top(head[at], head[at + 1 :], margin)
    if start == len(head):
        raise InputError("No row has numbers after its label, so this is not a matrix.")
    if _is_numeric_header(head[start], head[start + 1 :]):
        return Top(head[start], head[start + 1 :], margin)
    bare = start and _opens_triangle(head[start - 1], head[start:], missing)
    above = [k for k in above if k < start - bool(bare)]
    spans = [k for k in above if extent(head[k].cells) >= extent(head[-1].cells) - 2]
    top = head[max(reversed(spans), key=lambda k: len(set(head[k].cells[1:])))] if spans else None
    return Top(top, head[start - bool(bare) :], margin)


def _opens_triangle(row: Row, rows: list[Row], missing: frozenset[str]) -> bool:
    """Whether a lone word is the first label of a triangle that has no diagonal, or a title."""
    names, numbers = names_and_numbers((below.cells[0] for below in rows), missing)
    if extent(row.cells) != 1 or extent(rows[0].cells) != 2 or names <= numbers:
        return False
    edge = {below.cells[k + 1] for k, below in enumerate(rows) if len(below.cells) > k + 1}
    return not (edge <= missing or (len(rows) > 2 and len(edge) == 1) or edge == {"0"})
