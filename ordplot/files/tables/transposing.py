"""Turn a table that has its samples in columns, so that they are the rows."""

from collections.abc import Collection

import numpy as np

from ordplot.errors import InputError, listing
from ordplot.files.sheets.numerals import PADDED, Notation
from ordplot.files.sheets.sheet import Sheet
from ordplot.files.tables.grid import Grid, TextColumn
from ordplot.numerics.arrays import Array
from ordplot.remedies import Option


def transposed(
    sheet: Sheet, grid: Grid, columns: list[int], has_names: bool, as_text: Collection[str]
) -> Grid:
    """Make a grid whose rows are these columns, with their names as its first column.

    If the table `has_names`, its first column names the variables. Columns of text, and those
    named in `as_text`, describe the variables and are left out.
    """
    notation = sheet.notation
    names = [""] * len(grid.values)
    if has_names:
        names = list(grid.text[columns[0]].cells)
        columns = columns[1:]

    samples = []
    descriptions = []
    words_by_sample = {}
    needs_text = np.zeros(len(grid.values), dtype=bool)  # for each variable
    for j in columns:
        if grid.names[j] in as_text and grid.names[j] not in names:
            descriptions.append(grid.names[j])
            continue
        if j in grid.text:
            grid.values[:, j], are_words = grid.text[j].parse(notation)
            if 2 * are_words.sum() > len(are_words) and np.isnan(grid.values[:, j]).all():
                descriptions.append(grid.names[j])
                continue
            words_by_sample[j] = are_words
            needs_text |= are_words | _are_doubtful(grid.text[j], notation)
        samples.append(j)
    _refuse_stray_words(grid, words_by_sample, len(samples), np.isin(names, list(as_text)))
    if descriptions:
        sheet.notes.append(f"Left out {listing(descriptions)}: text about the variables.")

    values = np.full((len(samples), len(names) + 1), np.nan, order="F")
    values[:, 1:] = grid.values[:, samples].T
    text = {0: TextColumn.of(np.array([grid.names[j] for j in samples], dtype=object))}
    for i in np.flatnonzero(needs_text).tolist():
        cells = [_cell(grid, i, j, notation) for j in samples]
        text[i + 1] = TextColumn.of(np.array(cells, dtype=object))

    def place(i: int, j: int) -> str:
        if j == 0:
            return f"The name of column {samples[i] + 1}"
        return grid.place(j - 1, samples[i])

    return Grid(["", *names], values, text, place)


def written(value: float, decimal: str | None) -> str:
    """Write a value as a file with this decimal mark would."""
    if np.isnan(value):
        return ""
    if value.is_integer():
        return str(int(value))
    return repr(value).replace(".", decimal or ".")


def _cell(grid: Grid, i: int, j: int, notation: Notation) -> str:
    if j in grid.text:
        column = grid.text[j]
        return column.distinct[column.codes[i]]
    return written(float(grid.values[i, j]), notation.decimal)


def _are_doubtful(column: TextColumn, notation: Notation) -> Array:
    """Mark cells such as 1,234 and 007, which can be judged only with the rest of a variable."""
    marks = notation.other_marks
    doubtful = [marks in cell or bool(PADDED.match(cell)) for cell in column.distinct]
    return np.array(doubtful)[column.codes]


def _refuse_stray_words(
    grid: Grid, words_by_sample: dict[int, Array], n_samples: int, is_text: Array
) -> None:
    """Refuse a column with several words in variables that most samples give as numbers."""
    n_words = sum(words_by_sample.values())
    is_numeric = (2 * n_words < n_samples) & ~is_text
    for j, are_words in words_by_sample.items():
        are_stray = are_words & is_numeric
        if are_stray.sum() > 1 and grid.names[j]:
            i = int(np.argmax(are_stray))
            cell = grid.text[j].cells[i][:60]
            raise InputError(
                f"{grid.place(i, j)} is {cell!r}, which is not a number. Correct it; or give ",
                Option("na", cell),
                " if it means missing, or ",
                Option("text", grid.names[j]),
                " if this is no sample.",
            )
