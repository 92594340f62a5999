"""Set the rows of a full or triangular matrix, with or without its diagonal, into a square."""

import re

import numpy as np
import pandas as pd

from ordplot.errors import InputError, listing, plural
from ordplot.files.matrices.records import Record
from ordplot.files.sheets import limits
from ordplot.files.sheets.sheet import Sheet
from ordplot.numerics.arrays import Array
from ordplot.remedies import Message, Option, Step

BYTES_A_CELL = 24  # as a line, in the rectangle and in the square
_IF_IT_IS_A_TABLE = Message("For a table of variables ", Step.READ_AS_TABLE, ".")


def simplified(label: str) -> str:
    """Reduce a label to what survives R's make.names, which turns "4 a" into "X4.a"."""
    letters_and_digits = re.sub(r"[\W_]+", "", label.casefold())
    return re.sub(r"^x(?=\d)", "", letters_and_digits)


def rectangle(sheet: Sheet, records: list[Record]) -> Array:
    """Stack the lines' values, set left for a lower triangle and right for an upper one."""
    lengths = np.array([len(record.values) for record in records])
    n_rows = len(records)
    width = int(lengths.max())
    limits.check_objects(max(n_rows, width))
    limits.check_cells(n_rows, max(n_rows, width), limits.MAX_CELLS, BYTES_A_CELL)

    # Rows grow by 1 in a lower triangle, by -1 in an upper one, and by 0 in a full matrix.
    # Medians keep one faulty row from hiding the pattern.
    growth = int(np.sign(np.median(np.diff(lengths)))) if n_rows > 1 else 0
    grown = growth * np.arange(n_rows)
    expected_lengths = int(np.median(lengths - grown)) + grown

    cells = np.full((n_rows, width), np.nan)
    for i, record in enumerate(records):
        values = record.values
        expected = max(expected_lengths[i], 0)
        is_long = not np.isnan(values[expected:]).all()
        # The last row of a full matrix may stop before its empty diagonal.
        stops_at_diagonal = growth == 0 and i == n_rows - 1 == len(values)
        if is_long or (len(values) < expected and not stops_at_diagonal):
            raise InputError(
                f"{sheet.line(record.line)} ({record.first[:40]!r}) has "
                f"{plural(len(values), 'value')} where the other rows call for {expected}. Write "
                "NA for a missing value, or leave the line out with ",
                Option("skip", record.line),
                ".",
            )
        start = i if growth < 0 else 0
        values = values[: min(expected, width - start)]
        cells[i, start : start + len(values)] = values
    while cells.shape[1] > n_rows and np.isnan(cells[:, -1]).all():
        cells = cells[:, :-1]
    return cells


def square(
    cells: Array, rows: list[str] | None, names: list[str] | None, diagonal: bool | None
) -> pd.DataFrame:
    """Make a square frame of the cells, whose rows and columns `rows` and `names` may label."""
    _refuse_repeats(rows or [])
    _refuse_repeats(names or [])
    if rows and names:
        rows, names = _reconciled(cells, rows, _spelled_as_rows(names, rows))
    labels = rows or names
    cells = _complete(cells, len(labels) if labels else None, diagonal)
    n_rows = len(rows or cells)
    n_columns = len(names or cells)
    if n_rows != len(cells) or n_columns != len(cells):
        raise _not_square(n_rows, n_columns)
    if not labels:
        return pd.DataFrame(cells, copy=False)
    return pd.DataFrame(cells, pd.Index(labels), pd.Index(names or labels), copy=False)


def _refuse_repeats(labels: list[str]) -> None:
    index = pd.Index(labels)
    if index.has_duplicates:
        repeated = index[index.duplicated()].unique()
        raise InputError(
            f"Labels repeat: {listing(repeated)}. Make them unique. ", _IF_IT_IS_A_TABLE
        )


def _not_square(n_rows: int, n_columns: int) -> InputError:
    return InputError(
        f"The matrix has {plural(n_rows, 'row')} and {plural(n_columns, 'column')}. Check that "
        "none is lost. ",
        _IF_IT_IS_A_TABLE,
    )


def _spelled_as_rows(names: list[str], rows: list[str]) -> list[str]:
    """Respell the header's names as the rows spell them, where that is unambiguous."""
    spellings = {simplified(label): label for label in rows}
    if set(names) <= set(rows) or len(spellings) < len(rows):
        return names
    return [spellings.get(simplified(name), name) for name in names]


def _reconciled(cells: Array, rows: list[str], names: list[str]) -> tuple[list[str], list[str]]:
    """Complete the labels of rows and columns, where a triangle leaves one off either side."""
    side = _filled_side(cells) if cells.shape[0] == cells.shape[1] else None
    n = len(rows)
    # R prints the objects a, b, c as the rows b, c under the columns a, b.
    if side == "lower" and rows[:-1] == names[1:n] and names[0] not in rows:
        labels = [names[0], *rows]
        return labels, labels
    # The mirror image has the rows a, b under the columns b, c.
    if side == "upper" and rows[1:] == names[-n:-1] and names[-1] not in rows:
        labels = [*rows, names[-1]]
        return labels, labels
    # The rows a, b under the columns a, b, c, of which the first is empty.
    if n > 1 and len(names) == n + 1 and rows[:-1] == names[: n - 1]:
        if rows == names[:-1] and np.isnan(cells[:, 0]).all():
            return names, names
        return rows, names
    if names in (rows[:-1], rows[1:]) or _abbreviates(names, rows):
        return rows, rows
    return rows, names


def _abbreviates(names: list[str], rows: list[str]) -> bool:
    """Tell whether a header only numbers the columns, or cuts the labels of the rows short."""
    if len(rows) - len(names) not in (0, 1) or set(names) == set(rows):
        return False
    if all(simplified(name).lstrip("v") == str(k) for k, name in enumerate(names, 1)):
        return True
    headed_rows = zip(names, rows[: len(names)], strict=True)  # The last row may have no column.
    return all(simplified(row).startswith(simplified(name)) for name, row in headed_rows)


def _complete(cells: Array, n_objects: int | None, diagonal: bool | None) -> Array:
    """Pad the cells to a square with a diagonal. Labels may have shown the number of objects."""
    n_rows, n_columns = cells.shape
    # With no diagonal, the first row of a lower triangle, or the last of an upper one, is empty.
    if n_columns == n_rows - 1:
        if np.isnan(cells[0]).all() and _filled_side(cells[1:]) == "lower":
            return _with_diagonal(cells[1:], "lower")
        if np.isnan(cells[-1]).all() and _filled_side(cells[:-1]) == "upper":
            return _with_diagonal(cells[:-1], "upper")
    has_empty_first_column = n_columns == n_rows + 1 and np.isnan(cells[:, 0]).all()
    if has_empty_first_column and _filled_side(cells[:, 1:]) == "upper":
        return _with_diagonal(cells[:, 1:], "upper")
    if n_columns != n_rows:
        raise _not_square(n_rows, n_columns)

    side = _filled_side(cells)
    if side is None:
        return cells
    if n_objects is not None:
        diagonal = n_objects == n_rows
    elif diagonal is None:
        diagonal = _edge_is_diagonal(cells)
    return cells if diagonal else _with_diagonal(cells, side)


def _filled_side(cells: Array) -> str | None:
    """Name the triangle that, with the diagonal, has all the values. A full matrix gives None."""
    for side, rows in (("lower", cells), ("upper", cells.T)):
        if all(np.isnan(row[i + 1 :]).all() for i, row in enumerate(rows)):
            return side
    return None


def _edge_is_diagonal(cells: Array) -> bool:
    """Tell whether the edge of a triangle compares each object with itself."""
    edge = cells.diagonal()
    if not np.nan_to_num(edge).any() or (edge == 1).all():
        return True
    if len(edge) <= 2 or not (edge > 0).all() or np.ptp(edge) != 0:
        return False
    # Similarities peak on the diagonal, and covariances obey s_ij² ≤ s_ii s_jj.
    return not any((cells[i] ** 2 > edge[i] * edge * (1 + 1e-9)).any() for i in range(len(edge)))


def _with_diagonal(cells: Array, side: str) -> Array:
    """Give a triangle the row and the column that its missing diagonal needs."""
    before, after = (1, 0), (0, 1)
    padding = (before, after) if side == "lower" else (after, before)
    return np.pad(cells, padding, constant_values=np.nan)
