"""A matrix that R or pandas printed in panels, each with some columns and all the rows."""

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import islice, pairwise
from pathlib import Path

import numpy as np
import pandas as pd

from ordplot.errors import InputError
from ordplot.files.matrices import triangles
from ordplot.files.matrices.records import parsed
from ordplot.files.sheets import limits
from ordplot.files.sheets.numerals import decimal_mark
from ordplot.files.sheets.opening import ReadOptions
from ordplot.files.sheets.sheet import Sheet

Panel = list[tuple[int, str]]  # numbered lines, of which the first names the columns

_HEADER = re.compile(r" +(?! |\[\d+,\])")  # R sets [9,] to the right, above [10,]
_UNNAMED = re.compile(r"\[\d+,\]")
_OMITTED = re.compile(r" *\[ reached .*max")


def _panels(lines: Sheet) -> Iterator[Panel]:
    panel: Panel = []
    for block in lines.blocks(1):
        for number, (line,) in block.rows():
            if number in lines.skip or not (line := line.rstrip(" \\")):
                continue
            if _OMITTED.match(line):
                raise InputError(
                    f"Line {number:,} says that R left rows out of the print-out. Save the whole "
                    "matrix with write.csv(as.matrix(d), file)."
                )
            if _HEADER.match(line):
                if panel:
                    yield panel
                panel = [(number, line)]
            elif panel:
                panel.append((number, line))
            if max(len(panel), 0 if panel else number) > limits.MAX_OBJECTS + 1:
                return
    if panel:
        yield panel


def _label_width(first: Panel, second: Panel) -> int | None:
    """The width of the margin in which two panels repeat the same distinct labels."""
    indent = min(len(line) - len(line.lstrip()) for _, line in (first[0], second[0]))
    for width in range(indent - 1, 0, -1):
        ours, theirs = (
            [line[: width + 1].ljust(width + 1) for _, line in p[1:]] for p in (first, second)
        )
        whole = all(label.endswith(" ") for label in ours)
        if whole and len(set(ours)) == len(ours) > 1 and theirs and theirs == ours[: len(theirs)]:
            return width
    return None


def in_panels(path: Path, form: ReadOptions, sheet: Sheet) -> tuple[Sheet, int] | None:
    """If the file is in panels: a sheet of its whole lines, and the width of its labels."""
    unnamed = any(row.cells[0].startswith("[") for row in sheet.head[:3])
    if sheet.separator is None or (sheet.separator != " " and not unnamed):
        return None
    lines = replace(form, sep=" ").open(path, lambda line: [line])
    top = list(islice(_panels(lines), 2))
    width = _label_width(*top) if len(top) == 2 else None
    return None if width is None else (lines, width)


def read_panels(lines: Sheet, width: int, diagonal: bool | None) -> pd.DataFrame:
    """The panels side by side, as a square. Names and values end where their column does."""
    rows: list[str] = []
    names: list[str] = []
    parts = []
    for (top, header), *body in _panels(lines):
        labels = [line[:width].strip() for _, line in body]
        rows = rows or labels
        ends = {found.end() for _, line in body for found in re.finditer(r"\S+", line[width:])}
        cuts = list(pairwise([width, *(width + end for end in sorted(ends))]))
        heads = [header[a:b].strip() for a, b in cuts]
        if labels != rows or not all(heads) or " ".join(heads).split() != header.split():
            raise InputError(
                f"The matrix is printed in panels, and the one from line {top:,} lacks rows of "
                "the first or is out of line. Copy it again, or save the matrix as CSV."
            )
        names += heads
        limits.check_objects(len(names))
        limits.check_cells(len(rows), len(names), limits.MAX_CELLS, triangles.BYTES_A_CELL)
        cells = {number: [line[a:b].strip() for a, b in cuts] for number, line in body}
        lines.settle(decimal_mark([(0, [cell for row in cells.values() for cell in row])], " "))
        parts.append(np.array([parsed(lines, row, number, 2) for number, row in cells.items()]))
    values = np.hstack(parts)
    if len(names) < len(rows):
        raise InputError(
            f"The panels have {len(rows):,} rows and only {len(names):,} columns. Check that the "
            "last panel is there."
        )
    return triangles.square(
        values,
        None if all(map(_UNNAMED.fullmatch, rows)) else rows,
        None if names[0] == "[,1]" else names,
        diagonal,
    )
