"""Read a file of values for pairs of objects: a matrix, a triangle, PHYLIP's form or a list."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from ordplot.errors import InputError, check_choice, plural
from ordplot.files.contents import Contents
from ordplot.files.matrices import triangles
from ordplot.files.matrices.heading import MatrixLayout, find_layout, names_rows
from ordplot.files.matrices.pairs import is_pair_list, read_pair_list
from ordplot.files.matrices.panels import in_panels, read_panels
from ordplot.files.matrices.records import Record, parsed, read_records
from ordplot.files.sheets import limits
from ordplot.files.sheets.numerals import is_number, is_word, names_and_numbers, number, parse
from ordplot.files.sheets.opening import ReadOptions, notes_on
from ordplot.files.sheets.separators import SPLITTERS
from ordplot.files.sheets.sheet import Sheet, extent
from ordplot.files.tables.labels import counts_rows, typed_index
from ordplot.inputs.matrices import read_pairs
from ordplot.numerics.arrays import Array

Condensed = tuple[Array, Array, pd.Index]  # the value of each pair, the diagonal, and the labels


@dataclass(frozen=True)
class MatrixOptions:
    """What the user says of a matrix. None leaves a matter to be worked out."""

    labels: str | bool | None = None
    diagonal: bool | None = None
    pairs: bool | None = None

    def __post_init__(self) -> None:
        for option in ("labels", "diagonal", "pairs"):
            check_choice(option, getattr(self, option), (None, True, False))


def load_matrix(path: Path, form: ReadOptions, shape: MatrixOptions) -> Contents:
    """Read a symmetric matrix from text or a workbook, and fill both its triangles."""
    from scipy.spatial.distance import squareform

    sheet, (values, diagonal, labels) = _read_condensed(path, form, shape)
    for mark in form.missing_numbers(sheet):
        values[values == mark] = np.nan
        diagonal[diagonal == mark] = np.nan
    matrix = squareform(values, checks=False)
    np.fill_diagonal(matrix, diagonal)
    if labels.dtype.kind not in "iu":
        labels = typed_index(labels.to_numpy(object))
    return Contents(pd.DataFrame(matrix, labels, labels, copy=False), notes_on(sheet))


def _read_condensed(path: Path, form: ReadOptions, shape: MatrixOptions) -> tuple[Sheet, Condensed]:
    """Read the values, and give the sheet that they came from, for its notes."""
    first_splitter, *other_splitters = SPLITTERS
    sheet = form.open(path, first_splitter)
    panels = in_panels(path, form, sheet)
    if panels:
        sheet, label_width = panels
        condensed = read_pairs(read_panels(sheet, label_width, shape.diagonal), may_be_list=False)
        sheet.notes.append("It is a matrix printed in panels.")
        return sheet, condensed
    try:
        return sheet, _read_sheet(sheet, form, shape)
    except InputError as error:
        if sheet.separator != " ":
            raise
        first_failure = error

    # Between spaces, only a matrix that comes out shows where its labels end.
    for splitter in other_splitters:
        sheet = form.open(path, splitter)
        try:
            return sheet, _read_sheet(sheet, form, shape)
        except InputError:
            continue
    raise first_failure


def _read_sheet(sheet: Sheet, form: ReadOptions, shape: MatrixOptions) -> Condensed:
    is_list = shape.pairs
    if is_list is None:
        is_list = is_pair_list(sheet, form.header, numbered=True)
    if is_list:
        return read_pairs(read_pair_list(sheet, form))
    return read_pairs(_read_square(sheet, form, shape), may_be_list=False)


def _read_square(sheet: Sheet, form: ReadOptions, shape: MatrixOptions) -> pd.DataFrame:
    """Read a matrix or a triangle as a square frame, of which one half may be empty."""
    layout = find_layout(sheet, form.header)
    if not layout.rows:
        raise InputError("The file has a header and no rows of data. Export the data again.")
    if layout.count:
        limits.check_objects(layout.count)
    else:
        sheet.pass_over_lines_above((layout.header or layout.rows[0]).line)
    records = read_records(sheet, layout.rows[0].line, layout.margin, wrapped=bool(layout.count))
    if layout.count:
        records = _unwrapped(sheet, records, layout.count)

    is_labelled = shape.labels
    if is_labelled is None:
        is_labelled = _is_labelled(sheet, layout, records)
    labels = None
    if is_labelled:
        labels = [record.first for record in records]
        if "" in labels:
            raise InputError(f"{sheet.line(records[labels.index('')].line)} lacks its label.")
    else:
        for record in records:
            first_value = parsed(sheet, [record.first], record.line, layout.margin + 1)
            record.values = np.concatenate([first_value, record.values])

    cells = triangles.rectangle(sheet, records)
    del records  # They are as large as the matrix.
    names = _column_names(layout, labels, cells.shape[1])
    return triangles.square(cells, labels, names, shape.diagonal)


def _unwrapped(sheet: Sheet, records: list[Record], count: int) -> list[Record]:
    """Join PHYLIP's rows, each of which may run over several lines, and check their number."""
    if len(records) > count:
        rows: list[tuple[Record, list[Array]]] = []
        for record in records:
            if is_word(record.first) or not rows:
                rows.append((record, [record.values]))
            else:
                _, parts = rows[-1]
                parts.append(parsed(sheet, [record.first], record.line, 1))
                parts.append(record.values)
        records = [Record(start.line, start.first, np.concatenate(parts)) for start, parts in rows]
    if len(records) != count:
        raise InputError(
            f"The first line promises {plural(count, 'object')}, and the file has {len(records):,}."
            " Correct the count, or check that the file is whole."
        )
    return records


def _is_labelled(sheet: Sheet, layout: MatrixLayout, records: list[Record]) -> bool:
    """Tell whether the first cell of each line is a label, and not a value."""
    firsts = [record.first for record in records]
    n_names, n_numbers = names_and_numbers(firsts, sheet.notation.missing)
    if layout.count or n_names > n_numbers:
        return True
    if layout.header:
        most_values = max(len(record.values) for record in records)
        header = layout.header.cells[: extent(layout.header.cells)]
        return not header[0] or most_values >= len(header) or names_rows(header, layout.rows)

    numbers, _ = parse(firsts, sheet.notation)
    if len(set(firsts)) < len(firsts) or np.isnan(numbers).any():
        return False
    # Numbers are labels if the matrix is square without them, or if they count from 1.
    last_filled = max(np.flatnonzero(~np.isnan(r.values)).max(initial=-1) for r in records)
    if last_filled + 1 == len(records):
        return True
    return len(numbers) > 3 and numbers[0] == 1 and counts_rows(numbers)


def _column_names(layout: MatrixLayout, labels: list[str] | None, width: int) -> list[str] | None:
    """Give the header's names without its corner, or None if the header adds nothing."""
    if layout.header is None:
        return None
    header = layout.header.cells[: extent(layout.header.cells)]
    corner = header[0]
    if labels and any(" " in label for label in labels) and _run(header) == _run(labels):
        return None  # They are the same labels, which spaces may have cut elsewhere.
    if not corner:
        return header[1:]
    if not labels or len(header) <= width or corner in labels:
        return header

    # Above a triangle with no diagonal, the first cell names the first object.
    apex = layout.rows[0].cells
    if header[1:] == labels and len(apex) == 2:
        is_off_diagonal = is_number(apex[1]) and number(apex[1], ".") not in (0, 1)
        if is_off_diagonal:
            return header
    return header[1:]


def _run(labels: list[str]) -> str:
    """Run labels together, with no spaces."""
    return "".join(labels).replace(" ", "")
