"""A file of values for pairs of objects: a matrix, a triangle, PHYLIP's form or a list."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from ordplot.errors import InputError, check_choice, plural
from ordplot.files.contents import Contents
from ordplot.files.matrices import triangles
from ordplot.files.matrices.heading import Top, find_top, names_rows
from ordplot.files.matrices.pairs import is_pair_list, read_pair_list
from ordplot.files.matrices.panels import in_panels, read_panels
from ordplot.files.matrices.records import Record, parsed, read_records
from ordplot.files.sheets import limits
from ordplot.files.sheets.numerals import is_number, is_word, names_and_numbers, number, parse
from ordplot.files.sheets.opening import Format, notes_on, several
from ordplot.files.sheets.separators import SPLITTERS
from ordplot.files.sheets.sheet import Sheet, extent
from ordplot.files.tables.labels import counts_rows, typed_index
from ordplot.inputs.matrices import read_pairs
from ordplot.numerics.arrays import Array


@dataclass(frozen=True)
class Shape:
    """What the user says of a matrix. None leaves a matter to be worked out."""

    labels: str | bool | None = None
    diagonal: bool | None = None
    pairs: bool | None = None

    def __post_init__(self) -> None:
        for option in ("labels", "diagonal", "pairs"):
            check_choice(option, getattr(self, option), (None, True, False))


def _unwrapped(sheet: Sheet, records: list[Record], count: int) -> list[Record]:
    """PHYLIP's rows, each of which may run over several lines."""
    if len(records) > count:
        groups: list[tuple[Record, list[Array]]] = []
        for record in records:
            if is_word(record.first) or not groups:
                groups.append((record, [record.values]))
            else:
                groups[-1][1].extend([parsed(sheet, [record.first], record.line, 1), record.values])
        records = [Record(r.line, r.first, np.concatenate(parts)) for r, parts in groups]
    if len(records) != count:
        raise InputError(
            f"The first line promises {plural(count, 'object')}, and the file has {len(records):,}."
            " Correct the count, or check that the file is whole."
        )
    return records


def _is_labelled(sheet: Sheet, top: Top, records: list[Record]) -> bool:
    firsts = [record.first for record in records]
    names, numbers = names_and_numbers(firsts, sheet.notation.missing)
    if top.count or names > numbers:
        return True
    if top.header:
        widest = max(len(record.values) for record in records)
        cells = top.header.cells[: extent(top.header.cells)]
        return not cells[0] or widest >= len(cells) or names_rows(cells, top.rows)
    values = parse(firsts, sheet.notation)[0]
    widest = max(np.flatnonzero(~np.isnan(r.values)).max(initial=-1) + 1 for r in records)
    distinct = len(set(firsts)) == len(firsts) and not np.isnan(values).any()
    return distinct and (
        widest == len(records) or (counts_rows(values) and values[0] == 1 and len(values) > 3)
    )


def _column_names(top: Top, rows: list[str] | None, width: int) -> list[str] | None:
    if top.header is None:
        return None
    cells = top.header.cells[: extent(top.header.cells)]
    if rows and "".join(cells).replace(" ", "") in _runs(rows):
        return None  # the same labels, which spaces may have cut elsewhere
    corner = not cells[0] or (rows is not None and len(cells) > width and cells[0] not in rows)
    # A header that names the first object of a triangle has no corner.
    if corner and cells[0] and rows and cells[1:] == rows and len(top.rows[0].cells) == 2:
        corner = not is_number(top.rows[0].cells[1]) or number(top.rows[0].cells[1], ".") in (0, 1)
    return cells[1:] if corner else cells


def _runs(rows: list[str]) -> set[str]:
    return {"".join(rows).replace(" ", "")} if any(" " in label for label in rows) else set()


def _read_square(sheet: Sheet, form: Format, shape: Shape) -> pd.DataFrame:
    top = find_top(sheet, form.header)
    if not top.rows:
        raise InputError("The file has a header and no rows of data. Export the data again.")
    limits.check_objects(top.count or 0)
    first = (top.header or top.rows[0]).line
    sheet.remarks.update(row.line for row in sheet.head if row.line < first and not top.count)
    records = read_records(sheet, top.rows[0].line, top.margin, wrapped=bool(top.count))
    if top.count:
        records = _unwrapped(sheet, records, top.count)
    rows = None
    if _is_labelled(sheet, top, records) if shape.labels is None else shape.labels:
        rows = [record.first for record in records]
        if "" in rows:
            raise InputError(f"{sheet.line(records[rows.index('')].line)} lacks its label.")
    else:
        for record in records:
            lead = parsed(sheet, [record.first], record.line, top.margin + 1)
            record.values = np.concatenate([lead, record.values])
    cells = triangles.rectangle(sheet, records)
    del records
    return triangles.square(cells, rows, _column_names(top, rows, cells.shape[1]), shape.diagonal)


def _read(sheet: Sheet, form: Format, shape: Shape) -> tuple[Array, Array, pd.Index]:
    listed = is_pair_list(sheet, form.header, numbered=True) if shape.pairs is None else shape.pairs
    return read_pairs(read_pair_list(sheet, form) if listed else _read_square(sheet, form, shape))


def load_matrix(path: Path, form: Format, shape: Shape) -> Contents:
    """The symmetric matrix with both its triangles, and sentences on how it was read."""
    from scipy.spatial.distance import squareform

    failures: list[InputError] = []
    # Between spaces, only a matrix that comes out shows where its labels end.
    for splitter in SPLITTERS:
        sheet = form.open(path, splitter)
        if not failures and (panels := in_panels(path, form, sheet)):
            sheet, width = panels
            values, diagonal, labels = read_pairs(read_panels(sheet, width, shape.diagonal))
            sheet.notes.append("It is a matrix printed in panels.")
            break
        try:
            values, diagonal, labels = _read(sheet, form, shape)
            break
        except InputError as error:
            failures.append(error)
            if sheet.separator != " " or len(failures) == len(SPLITTERS):
                raise failures[0] from None
    for cell in several(form.na):
        if (sentinel := number(str(cell), sheet.notation.decimal)) is not None:
            values[values == sentinel] = diagonal[diagonal == sentinel] = np.nan
    matrix = squareform(values, checks=False)
    np.fill_diagonal(matrix, diagonal)
    if labels.dtype.kind not in "iu":
        labels = typed_index(labels.to_numpy(object))
    return Contents(pd.DataFrame(matrix, labels, labels, copy=False), notes_on(sheet))
