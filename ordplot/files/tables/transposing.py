"""A table with its samples in columns, turned so that they are the rows."""

from collections.abc import Collection

import numpy as np

from ordplot.errors import InputError, listing
from ordplot.files.sheets.numerals import PADDED
from ordplot.files.sheets.sheet import Sheet
from ordplot.files.tables.grid import Grid, TextColumn
from ordplot.numerics.arrays import Array
from ordplot.remedies import Option


def written(value: float, decimal: str | None) -> str:
    """A value as the file would write it."""
    if np.isnan(value):
        return ""
    return str(int(value)) if value.is_integer() else repr(value).replace(".", decimal or ".")


def _refuse_stray_words(grid: Grid, words: dict[int, Array], n_samples: int, text: Array) -> None:
    """Words in a variable that most samples give as a number are the fault of their column."""
    stray = (2 * sum(words.values()) < n_samples) & ~text
    for j, found in words.items():
        if (found & stray).sum() > 1 and grid.names[j]:
            i = int(np.argmax(found & stray))
            cell = grid.text[j].cells[i][:60]
            raise InputError(
                f"{grid.place(i, j)} is {cell!r}, which is not a number. Correct it; or give ",
                Option("na", cell),
                " if it means missing, or ",
                Option("text", grid.names[j]),
                " if this is no sample.",
            )


def transposed(
    sheet: Sheet, grid: Grid, columns: list[int], named: bool, as_text: Collection[str]
) -> Grid:
    """Those columns as rows. If it is `named`, the first gives the names of the variables."""
    notation = sheet.notation
    names = list(grid.text[columns[0]].cells) if named else [""] * len(grid.values)
    samples, described, odd = [], [], np.zeros(len(grid.values), dtype=bool)
    worded = {}
    for j in columns[named:]:
        if grid.names[j] in as_text and grid.names[j] not in names:
            described.append(grid.names[j])
            continue
        if j in grid.text:
            column = grid.text[j]
            grid.values[:, j], words = column.parse(notation)
            if 2 * words.sum() > len(words) and np.isnan(grid.values[:, j]).all():
                described.append(grid.names[j])
                continue
            worded[j] = words
            marked = [notation.other_marks in c or bool(PADDED.match(c)) for c in column.distinct]
            odd |= words | np.array(marked)[column.codes]
        samples.append(j)
    _refuse_stray_words(grid, worded, len(samples), np.isin(names, list(as_text)))
    if described:
        sheet.notes.append(f"Left out {listing(described)}: text about the variables.")
    values = np.full((len(samples), len(names) + 1), np.nan, order="F")
    values[:, 1:] = grid.values[:, samples].T
    text = {0: TextColumn.of(np.array([grid.names[j] for j in samples], dtype=object))}
    for i in np.flatnonzero(odd):
        cells = [
            grid.text[j].distinct[grid.text[j].codes[i]]
            if j in grid.text
            else written(float(grid.values[i, j]), notation.decimal)
            for j in samples
        ]
        text[int(i) + 1] = TextColumn.of(np.array(cells, dtype=object))

    def place(i: int, j: int) -> str:
        return grid.place(j - 1, samples[i]) if j else f"The name of column {samples[i] + 1}"

    return Grid(["", *names], values, text, place)
