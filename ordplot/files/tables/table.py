"""Read a file of objects by variables as a frame.

The steps are: find the header (`layout`), read the cells (`grid`), drop rows of totals (`totals`),
turn the table if asked (`transposing`), choose the labels (`labels`), and tell variables from
annotations (`columns`).
"""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from itertools import zip_longest
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ordplot.errors import InputError, check_choice, listing, plural, quoted, suggestion
from ordplot.files.contents import Contents
from ordplot.files.sheets.opening import ReadOptions, notes_on, several
from ordplot.files.sheets.sheet import Sheet
from ordplot.files.sheets.workbook import sheet_names
from ordplot.files.tables import labels as labelling
from ordplot.files.tables.bookkeeping import doubt_names, with_totals_aside
from ordplot.files.tables.columns import as_annotation, as_numbers
from ordplot.files.tables.grid import Grid, TextColumn, read_grid
from ordplot.files.tables.layout import TableLayout, find_layout
from ordplot.files.tables.totals import without_totals
from ordplot.files.tables.transposing import transposed, written
from ordplot.numerics.arrays import Array
from ordplot.remedies import Option, message_of

_MOST_BLOCKS = 50  # pandas warns of a frame in over 100 pieces
# Columns that keep the books come first, and their top is enough to know them by.
_SUSPECT_COLUMNS = 50
_SUSPECT_ROWS = 200
_SCREENED_ROWS = 20  # Most columns of fractions show one in so many rows.


@dataclass(frozen=True)
class TableOptions:
    """What the user says of a table's rows and columns. See `read_table` for each option."""

    labels: str | bool | None = None
    text: str | Iterable[str] | None = None
    numeric: str | Iterable[str] | None = None
    transpose: bool = False
    totals: bool = False

    def __post_init__(self) -> None:
        if not isinstance(self.labels, str | bool | None):
            raise InputError(f"labels must be a column's name, True or False, not {self.labels!r}.")
        text = [str(name) for name in several(self.text)]
        numeric = [str(name) for name in several(self.numeric)]
        object.__setattr__(self, "text", text)
        object.__setattr__(self, "numeric", numeric)
        check_choice("transpose", self.transpose, (False, True))
        check_choice("totals", self.totals, (False, True))
        if both := set(text) & set(numeric):
            raise InputError(f"{listing(sorted(both))} cannot be both text and numeric.")

    @property
    def typed(self) -> list[str]:
        """The columns that must stay as they were typed."""
        names = several(self.text)
        if isinstance(self.labels, str):
            names.append(self.labels)
        return names


def load_table(path: Path, form: ReadOptions, roles: TableOptions) -> Contents:
    """Read a table from text or a workbook that is in no particular program's format."""
    sheet = form.open(path)
    try:
        frame = _read_frame(sheet, form, roles)
    except InputError as error:
        n_sheets = len(sheet_names(path)) if form.sheet is None else 0
        if n_sheets <= 1:
            raise
        # The fault may be that we chose the wrong sheet, which the first note names.
        raise InputError(
            message_of(error),
            f" {sheet.notes[0]} Choose among the {n_sheets} with ",
            Option("sheet"),
            ".",
        ) from None
    return Contents(frame, notes_on(sheet))


def _read_frame(sheet: Sheet, form: ReadOptions, roles: TableOptions) -> pd.DataFrame:
    layout = find_layout(sheet, form.header, roles.transpose)
    grid, filled = _read_cells(sheet, layout, roles)
    if roles.transpose:
        grid, roles = _turn(sheet, grid, layout, filled, roles)
        layout = replace(layout, short_header=False)
        filled = _filled_columns(sheet, grid, set())
    columns = _positions_by_name(grid, filled, roles)

    index = pd.RangeIndex(len(grid.values))
    label_column = _label_column(sheet, grid, layout, columns, roles)
    if label_column is not None:
        _keep_typed(sheet, grid, label_column)
        index = labelling.as_labels(grid, label_column, layout)
        columns = {name: j for name, j in columns.items() if j != label_column}
        source = "the header" if roles.transpose else _describe(index.name, label_column, filled)
        sheet.notes.append(f"The labels come from {source}.")

    annotations = _annotations(sheet, grid, columns, filled[0], form, roles)
    variables = {name: j for name, j in columns.items() if name not in annotations}
    parts = _variables(grid, variables, form.missing_numbers(sheet))
    annotated = pd.DataFrame(annotations, index=parts[0].index)
    frame = pd.concat([*parts, annotated], axis=1)[list(columns)]
    if len(columns) > _MOST_BLOCKS and (len(parts) > 1 or len(annotations) > _MOST_BLOCKS):
        frame = frame.copy()  # joins the pieces of each type
    frame.index = index
    if roles.totals:
        return frame
    return with_totals_aside(frame, several(roles.numeric))


def _read_cells(sheet: Sheet, layout: TableLayout, roles: TableOptions) -> tuple[Grid, list[int]]:
    """Read the cells as they lie in the file, and list the columns that are worth keeping."""
    top_rows = [row.cells for row in sheet.head if row.line >= layout.start]
    top_columns = zip_longest(*top_rows, fillvalue="")
    first_filled = next((j for j, cells in enumerate(top_columns) if any(cells)), 0)
    typed_names = set() if roles.transpose else set(roles.typed)
    typed = [j for j, name in enumerate(_titles(layout.names)) if name in typed_names]
    grid = read_grid(sheet, layout, first_filled, typed)
    total_columns: set[int] = set()
    if not roles.totals:
        grid, total_columns = without_totals(grid, sheet.notation)
    return grid, _filled_columns(sheet, grid, total_columns)


def _turn(
    sheet: Sheet, grid: Grid, layout: TableLayout, columns: list[int], roles: TableOptions
) -> tuple[Grid, TableOptions]:
    """Make the samples the rows. The roles come back without the names that were samples'."""
    _keep_typed(sheet, grid, columns[0])
    has_names = layout.has_header or bool(grid.text[columns[0]].parse(sheet.notation)[1].any())
    if has_names and len(columns) == 1:
        raise InputError(
            "There is only one column, so no sample to transpose. Check ", Option("sep"), "."
        )
    text = several(roles.text)
    numeric = several(roles.numeric)
    if layout.has_header:
        corner = {}
        for j in columns[1:_SUSPECT_COLUMNS]:
            corner[grid.names[j]] = grid.numbers(j, sheet.notation)[:_SUSPECT_ROWS]
        doubt_names(pd.DataFrame(corner), [*text, *numeric], totals=True)

    turned = transposed(sheet, grid, columns, has_names, text)
    if len(turned.values) == 0:
        raise InputError("No column holds numbers, so there is no sample to transpose.")
    if not roles.totals:
        turned, _ = without_totals(turned, sheet.notation)
    samples = set(grid.names) - set(turned.names)
    text = [name for name in text if name not in samples]
    numeric = [name for name in numeric if name not in samples]
    return turned, replace(roles, text=text, numeric=numeric)


def _titles(names: list[str], first_number: int = 1) -> list[str]:
    """Call the columns that have no name V1, V2 and so on, by their position."""
    taken = set(names)
    titles = []
    for number, name in enumerate(names, first_number):
        stand_in = f"V{number}"
        if stand_in in taken:
            stand_in += " (unnamed)"
        titles.append(name or stand_in)
    return titles


def _filled_columns(sheet: Sheet, grid: Grid, unwanted: set[int]) -> list[int]:
    """List the columns that hold anything, less the `unwanted` ones."""
    is_empty = np.isnan(np.fmax.reduce(grid.values, axis=0))
    for j, column in grid.text.items():
        blanks = sheet.notation.missing if j else {""}  # A label is never missing.
        is_empty[j] = all(cell in blanks for cell in column.distinct)
    named = [grid.names[j] for j in np.flatnonzero(is_empty) if grid.names[j]]
    if named:
        sheet.notes.append(f"Left out {plural(len(named), 'empty column')}: {listing(named)}.")
    columns = [j for j in np.flatnonzero(~is_empty).tolist() if j not in unwanted]
    if not columns:
        raise InputError("Every cell below the header is missing. Export the data again.")
    return columns


def _keep_typed(sheet: Sheet, grid: Grid, j: int) -> None:
    """Make sure that the grid has column j as text, by writing out its numbers if need be."""
    if j not in grid.text:
        cells = [written(value, sheet.notation.decimal) for value in grid.values[:, j].tolist()]
        grid.text[j] = TextColumn.of(np.array(cells, dtype=object))


def _positions_by_name(grid: Grid, columns: list[int], roles: TableOptions) -> dict[str, int]:
    """Name the columns, and check that the names are unique and include those the user gave."""
    # A turned table begins with its labels, so its first variable is V1 all the same.
    titles = _titles(grid.names, first_number=0 if roles.transpose else 1)
    names = pd.Index([titles[j] for j in columns])
    if names.has_duplicates:
        raise InputError(
            f"Column names repeat: {listing(names[names.duplicated()].unique())}. Make them "
            "unique; or if that line is not the header, give ",
            Option("header"),
            " its number, or ",
            Option("header", False),
            ".",
        )
    positions = dict(zip(names, columns, strict=True))
    for name in (*roles.typed, *several(roles.numeric)):
        if name not in positions:
            raise InputError(f"There is no column {name!r}. {suggestion(name, positions)}")
    return positions


def _label_column(
    sheet: Sheet, grid: Grid, layout: TableLayout, columns: dict[str, int], roles: TableOptions
) -> int | None:
    """Find the position of the column that names the rows, if there is one."""
    if isinstance(roles.labels, str):
        return columns[roles.labels]
    first_name, first = next(iter(columns.items()))
    if roles.labels is True:
        return first
    if roles.labels is False or len(columns) == 1:
        return None
    if first_name not in several(roles.numeric):
        _keep_typed(sheet, grid, first)
        if labelling.has_labels(grid, first, layout, sheet.notation):
            return first
    spoken_for = {first_name, *roles.typed, *several(roles.numeric)}
    candidates = [j for name, j in columns.items() if name not in spoken_for]
    return labelling.later_labels(grid, candidates, sheet.notation)


def _describe(name: Any, j: int, filled: list[int]) -> str:
    """Refer to a column by its name, or else by its place among the filled ones."""
    if name:
        return f"column {quoted(name)}"
    if j == filled[0]:
        return "the first column"
    if j == filled[-1]:
        return "the last column"
    return f"column {j + 1}"


def _annotations(
    sheet: Sheet,
    grid: Grid,
    columns: dict[str, int],
    first: int,
    form: ReadOptions,
    roles: TableOptions,
) -> dict[str, Any]:
    """Collect the columns that are not variables. The values of all others are put in the grid."""
    annotations: dict[str, Any] = {}
    text = set(several(roles.text))
    numeric = set(several(roles.numeric))
    for name, j in columns.items():
        values: Array | None = grid.values[:, j]
        if name in text:
            values = None
        elif j in grid.text:
            values = as_numbers(
                sheet,
                grid,
                j,
                decimal_is_stated=form.decimal is not None,
                must_be_numeric=name in numeric,
            )

        if values is None:
            _keep_typed(sheet, grid, j)
            annotations[name] = as_annotation(grid.text[j], sheet.notation)
        elif name not in numeric and labelling.identifies(grid.names[j], values, j == first):
            sheet.notes.append(f"Column {name!r} identifies the rows and is not a variable.")
            codes, distinct = pd.factorize(values, sort=True)
            annotations[name] = pd.Categorical.from_codes(codes, distinct.astype(np.int64))
        elif j in grid.text:
            grid.values[:, j] = values
    return annotations


def _variables(grid: Grid, columns: dict[str, int], missing: list[float]) -> list[pd.DataFrame]:
    """Make a frame of the whole-numbered variables, if there are any, and one of the rest.

    The variables are moved to the left of the grid, in place, to spare memory.
    """
    names = pd.Index(list(columns))
    values = grid.values[:, : len(columns)]
    for target, source in enumerate(columns.values()):
        if target != source:
            values[:, target] = grid.values[:, source]
    for mark in missing:
        values[values == mark] = np.nan

    top = values[:_SCREENED_ROWS]
    is_whole = (top == np.rint(top)).all(axis=0)
    for j in np.flatnonzero(is_whole).tolist():
        column = values[:, j]
        is_exact = abs(column).max() < labelling.EXACT_INTEGERS
        is_whole[j] = is_exact and (column == np.rint(column)).all()
    if not is_whole.any():
        return [pd.DataFrame(values, columns=names, copy=False)]
    return [
        pd.DataFrame(values[:, is_whole].astype(np.int64), columns=names[is_whole], copy=False),
        pd.DataFrame(values[:, ~is_whole], columns=names[~is_whole], copy=False),
    ]
