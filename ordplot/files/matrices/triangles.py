"""Rows of a full or triangular matrix, with or without its diagonal, set into a square."""

import re

import numpy as np
import pandas as pd

from ordplot.errors import InputError, listing, plural
from ordplot.files.matrices.records import Record
from ordplot.files.sheets import limits
from ordplot.files.sheets.sheet import Sheet
from ordplot.numerics.arrays import Array
from ordplot.remedies import Option, Step


def key(label: str) -> str:
    """A label as it survives R's make.names, which writes "434" as X434 and spaces as dots."""
    return re.sub(r"^x(?=\d)", "", re.sub(r"[\W_]+", "", label.casefold()))


def rectangle(sheet: Sheet, records: list[Record]) -> Array:
    """The values, with short rows set left for a lower triangle and right for an upper one."""
    lengths = np.array([len(record.values) for record in records])
    m, width = len(records), int(lengths.max())
    limits.check_objects(max(m, width))
    limits.check_cells(m, max(m, width), limits.MAX_CELLS, 24)
    step = int(np.sign(np.median(np.diff(lengths)))) if m > 1 else 0
    expected = int(np.median(lengths - step * np.arange(m))) + step * np.arange(m)
    cells = np.full((m, width), np.nan)
    for i, record in enumerate(records):
        values, wanted = record.values, max(expected[i], 0)
        spare = np.isnan(values[wanted:]).all()
        # A row of an upper triangle may stop after its label, and a full row at its diagonal.
        if not spare or (len(values) < wanted and not (step == 0 and i == m - 1 == len(values))):
            raise InputError(
                f"{sheet.line(record.line)} ({record.first[:40]!r}) has "
                f"{plural(len(values), 'value')} where the other rows call for {wanted}. Write NA "
                "for a missing value, or leave the line out with ",
                Option("skip", record.line),
                ".",
            )
        start = i if step < 0 else 0
        values = values[: min(wanted, width - start)]
        cells[i, start : start + len(values)] = values
    while cells.shape[1] > m and np.isnan(cells[:, -1]).all():
        cells = cells[:, :-1]
    return cells


def _side(cells: Array) -> str | None:
    """Which triangle, the diagonal included, has all the values."""
    for side, rows in (("lower", cells), ("upper", cells.T)):
        if all(np.isnan(row[i + 1 :]).all() for i, row in enumerate(rows)):
            return side
    return None


def _is_diagonal(cells: Array) -> bool:
    """Whether the edge of a triangle compares each object with itself."""
    edge = cells.diagonal()
    if not np.nan_to_num(edge).any() or (edge == 1).all():
        return True
    if not (edge > 0).all():
        return False
    # Similarities peak on the diagonal, and covariances obey Cauchy and Schwarz.
    bounded = not any((cells[i] ** 2 > edge[i] * edge * (1 + 1e-9)).any() for i in range(len(edge)))
    return bounded and len(edge) > 2 and bool(np.ptp(edge) == 0)


def _widened(cells: Array, side: str) -> Array:
    """A triangle with room for the diagonal that it lacks."""
    margins = ((1, 0), (0, 1)) if side == "lower" else ((0, 1), (1, 0))
    return np.pad(cells, margins, constant_values=np.nan)


def _not_square(rows: int, columns: int) -> InputError:
    return InputError(
        f"The matrix has {plural(rows, 'row')} and {plural(columns, 'column')}. Check that"
        " none is lost. For a table of variables ",
        Step.READ_AS_TABLE,
        ".",
    )


def _complete(cells: Array, n: int | None, diagonal: bool | None) -> Array:
    """A square of n objects, where n is known."""
    m, k = cells.shape
    if k == m - 1:  # the first row of a lower triangle, or the last of an upper one, is bare
        if np.isnan(cells[0]).all() and _side(cells[1:]) == "lower":
            return _widened(cells[1:], "lower")
        if np.isnan(cells[-1]).all() and _side(cells[:-1]) == "upper":
            return _widened(cells[:-1], "upper")
    if k == m + 1 and np.isnan(cells[:, 0]).all() and _side(cells[:, 1:]) == "upper":
        return _widened(cells[:, 1:], "upper")
    if k != m:
        raise _not_square(m, k)
    if (side := _side(cells)) is None or n == m:
        return cells
    whole = n is None and (_is_diagonal(cells) if diagonal is None else diagonal)
    return cells if whole else _widened(cells, side)


def _in_row_order(rows: list[str], names: list[str]) -> list[str]:
    """The header's names, spelled as the rows spell them."""
    spelled = {key(label): label for label in rows}
    if set(names) <= set(rows) or len(spelled) < len(rows):
        return names
    return [spelled.get(key(name), name) for name in names]


def square(
    cells: Array, rows: list[str] | None, names: list[str] | None, diagonal: bool | None
) -> pd.DataFrame:
    """The cells as a square frame. `rows` and `names` label the rows and the columns."""
    for labels in (rows, names):
        if labels and (index := pd.Index(labels)).has_duplicates:
            raise InputError(
                f"Labels repeat: {listing(index[index.duplicated()].unique())}. Make them unique. "
                "For a table of variables ",
                Step.READ_AS_TABLE,
                ".",
            )
    if rows and names:
        names = _in_row_order(rows, names)
        side = _side(cells) if cells.shape[0] == cells.shape[1] else None
        if side == "lower" and rows[:-1] == names[1 : len(rows)] and names[0] not in rows:
            rows = names = [names[0], *rows]  # as R prints a dist
        elif side == "upper" and rows[1:] == names[-len(rows) : -1] and names[-1] not in rows:
            rows = names = [*rows, names[-1]]
        elif names[1:-1] and rows[:-1] == names[: len(rows) - 1] and len(names) == len(rows) + 1:
            rows = names if np.isnan(cells[:, 0]).all() and rows == names[:-1] else rows
        elif (len(names) == len(rows) - 1 and names in (rows[:-1], rows[1:])) or _abbreviates(
            names, rows
        ):
            names = rows
    labels = rows or names
    cells = _complete(cells, len(labels) if labels else None, diagonal)
    for given in (rows, names):
        if given and len(given) != len(cells):
            raise _not_square(len(rows or cells), len(names or cells))
    if not labels:
        return pd.DataFrame(cells, copy=False)
    return pd.DataFrame(cells, pd.Index(labels), pd.Index(names or labels), copy=False)


def _abbreviates(names: list[str], rows: list[str]) -> bool:
    """Whether a header only numbers the columns, or cuts the labels of the rows short."""
    if len(rows) - len(names) not in (0, 1) or set(names) == set(rows):
        return False
    counted = [key(name).lstrip("v") for name in names] == [str(k + 1) for k in range(len(names))]
    headed_rows = zip(names, rows[: len(names)], strict=True)  # The last row may have no column.
    return counted or all(key(row).startswith(key(name)) for name, row in headed_rows)
