"""Read a matrix that R or pandas printed in panels, each with some columns and all the rows."""

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import islice, pairwise
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from ordplot.errors import InputError
from ordplot.files.matrices import triangles
from ordplot.files.matrices.records import parsed
from ordplot.files.sheets import limits
from ordplot.files.sheets.numerals import decimal_mark
from ordplot.files.sheets.opening import ReadOptions
from ordplot.files.sheets.sheet import Sheet
from ordplot.numerics.arrays import Array

# A panel's header is indented. So is R's row label [9,], which it aligns with [10,].
_HEADER = re.compile(r" +(?! |\[\d+,\])")
# What R prints for a matrix without names.
_UNNAMED_ROW = re.compile(r"\[\d+,\]")
_UNNAMED_FIRST_COLUMN = "[,1]"
# R's last line when a matrix is too long to print.
_OMITTED = re.compile(r" *\[ reached .*max")
_WORD = re.compile(r"\S+")


class _Line(NamedTuple):
    """A line of the file, with its number counted from 1."""

    number: int
    text: str


class _Panel(NamedTuple):
    """A line that names some columns, and the lines of values below it."""

    header: _Line
    body: list[_Line]


def _filled_lines(lines: Sheet) -> Iterator[_Line]:
    """Give the lines that are neither blank nor skipped."""
    for block in lines.blocks(1):
        for number, (text,) in block.rows():
            text = text.rstrip(" \\")  # pandas ends a header with a backslash if more follow.
            if number in lines.skip or not text:
                continue
            if _OMITTED.match(text):
                raise InputError(
                    f"Line {number:,} says that R left rows out of the print-out. Save the whole "
                    "matrix with write.csv(as.matrix(d), file)."
                )
            yield _Line(number, text)


def _panels(lines: Sheet) -> Iterator[_Panel]:
    """Give the panels in turn. Stop early in a file that is too long to be such a matrix."""
    panel = None
    for line in _filled_lines(lines):
        if _HEADER.match(line.text):
            if panel is not None:
                yield panel
            panel = _Panel(line, [])
        elif panel is not None:
            panel.body.append(line)
            if len(panel.body) > limits.MAX_OBJECTS:
                return
        elif line.number > limits.MAX_OBJECTS + 1:
            return
    if panel is not None:
        yield panel


def _indent(line: _Line) -> int:
    return len(line.text) - len(line.text.lstrip())


def _margins(panel: _Panel, width: int) -> list[str]:
    """Cut the first `width` characters from each row, and pad the rows that are shorter."""
    return [line.text[:width].ljust(width) for line in panel.body]


def _label_width(first: _Panel, second: _Panel) -> int | None:
    """Find the width of the margin in which two panels repeat the same distinct labels."""
    indent = min(_indent(first.header), _indent(second.header))
    for width in range(indent - 1, 0, -1):
        # One more character shows whether the margin would cut through a word.
        labels = _margins(first, width + 1)
        repeated = _margins(second, width + 1)
        are_whole = all(label.endswith(" ") for label in labels)
        are_distinct = len(labels) > 1 and len(set(labels)) == len(labels)
        if are_whole and are_distinct and repeated and repeated == labels[: len(repeated)]:
            return width
    return None


def in_panels(path: Path, form: ReadOptions, sheet: Sheet) -> tuple[Sheet, int] | None:
    """Open a file of panels as a sheet of whole lines, and find the width of its labels.

    The result is None if the file is not in panels.
    """
    if sheet.separator is None:
        return None
    # The commas in R's [1,] and [,1] can be mistaken for the separator.
    has_brackets = any(row.cells[0].startswith("[") for row in sheet.head[:3])
    if sheet.separator != " " and not has_brackets:
        return None
    lines = replace(form, sep=" ").open(path, lambda line: [line])
    first_two = list(islice(_panels(lines), 2))
    if len(first_two) < 2:
        return None
    width = _label_width(*first_two)
    return None if width is None else (lines, width)


def _column_spans(panel: _Panel, label_width: int) -> list[slice]:
    """Find the characters that each column takes. Its name and values end where it does."""
    ends: set[int] = set()
    for line in panel.body:
        ends.update(word.end() for word in _WORD.finditer(line.text, label_width))
    return [slice(start, end) for start, end in pairwise([label_width, *sorted(ends)])]


def _cells(line: _Line, spans: list[slice]) -> list[str]:
    return [line.text[span].strip() for span in spans]


def _values(lines: Sheet, panel: _Panel, spans: list[slice]) -> Array:
    """Read a panel's numbers, after settling the decimal mark from all its cells."""
    rows = {line.number: _cells(line, spans) for line in panel.body}
    every_cell = [cell for cells in rows.values() for cell in cells]
    lines.settle(decimal_mark([(0, every_cell)], " "))
    return np.array([parsed(lines, cells, number, 2) for number, cells in rows.items()])


def read_panels(lines: Sheet, width: int, diagonal: bool | None) -> pd.DataFrame:
    """Put the panels side by side as a square matrix. `width` is that of the rows' labels."""
    row_labels: list[str] = []
    column_names: list[str] = []
    parts = []
    for panel in _panels(lines):
        labels = [line.text[:width].strip() for line in panel.body]
        row_labels = row_labels or labels
        spans = _column_spans(panel, width)
        names = _cells(panel.header, spans)
        is_aligned = all(names) and " ".join(names).split() == panel.header.text.split()
        if labels != row_labels or not is_aligned:
            raise InputError(
                f"The matrix is printed in panels, and the one from line {panel.header.number:,} "
                "lacks rows of the first or is out of line. Copy it again, or save the matrix as "
                "CSV."
            )
        column_names += names
        limits.check_objects(len(column_names))
        limits.check_cells(
            len(row_labels), len(column_names), limits.MAX_CELLS, triangles.BYTES_A_CELL
        )
        parts.append(_values(lines, panel, spans))

    if len(column_names) < len(row_labels):
        raise InputError(
            f"The panels have {len(row_labels):,} rows and only {len(column_names):,} columns. "
            "Check that the last panel is there."
        )
    rows_are_unnamed = all(map(_UNNAMED_ROW.fullmatch, row_labels))
    columns_are_unnamed = column_names[0] == _UNNAMED_FIRST_COLUMN
    return triangles.square(
        np.hstack(parts),
        None if rows_are_unnamed else row_labels,
        None if columns_are_unnamed else column_names,
        diagonal,
    )
