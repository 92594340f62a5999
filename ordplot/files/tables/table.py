"""A file of objects by variables, as a frame."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from itertools import zip_longest
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ordplot.errors import InputError, check_choice, listing, plural, quoted, suggestion
from ordplot.files.contents import Contents
from ordplot.files.sheets.numerals import number
from ordplot.files.sheets.opening import Format, notes_on, several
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


@dataclass(frozen=True)
class Roles:
    """What the user says of a table's rows and columns."""

    labels: str | bool | None = None
    text: str | Iterable[str] | None = None
    numeric: str | Iterable[str] | None = None
    transpose: bool = False
    totals: bool = False

    def __post_init__(self) -> None:
        if not isinstance(self.labels, str | bool | None):
            raise InputError(f"labels must be a column's name, True or False, not {self.labels!r}.")
        for option in ("text", "numeric"):
            object.__setattr__(self, option, [str(n) for n in several(getattr(self, option))])
        for option in ("transpose", "totals"):
            check_choice(option, getattr(self, option), (False, True))
        if both := set(several(self.text)) & set(several(self.numeric)):
            raise InputError(f"{listing(sorted(both))} cannot be both text and numeric.")

    @property
    def typed(self) -> list[str]:
        """The columns that must stay as they were typed."""
        return several(self.text) + ([self.labels] if isinstance(self.labels, str) else [])


def _titles(names: list[str], first: int = 0) -> list[str]:
    """The names, with V1, V2, … for columns that have none."""
    taken = set(names)
    spare = (f"V{j + 1 - first}" for j in range(len(names)))
    return [
        name or (f"{v} (unnamed)" if v in taken else v)
        for name, v in zip(names, spare, strict=True)
    ]


def _filled_columns(sheet: Sheet, grid: Grid, spare: set[int]) -> list[int]:
    """The columns that hold anything, less the `spare` ones."""
    empty = np.isnan(np.fmax.reduce(grid.values, axis=0))
    for j, column in grid.text.items():
        blank = sheet.notation.missing if j else {""}
        empty[j] = all(cell in blank for cell in column.distinct)
    if named := [grid.names[j] for j in np.flatnonzero(empty) if grid.names[j]]:
        sheet.notes.append(f"Left out {plural(len(named), 'empty column')}: {listing(named)}.")
    if not (columns := [j for j in np.flatnonzero(~empty).tolist() if j not in spare]):
        raise InputError("Every cell below the header is missing. Export the data again.")
    return columns


def _keep_typed(sheet: Sheet, grid: Grid, j: int) -> None:
    """Give a column of plain numbers its text."""
    if j not in grid.text:
        cells = [written(value, sheet.notation.decimal) for value in grid.values[:, j].tolist()]
        grid.text[j] = TextColumn.of(np.array(cells, dtype=object))


def _read_cells(
    sheet: Sheet, form: Format, roles: Roles
) -> tuple[Grid, TableLayout, list[int], Roles]:
    """The grid with the objects as its rows, the columns to keep, and the roles that are left."""
    layout = find_layout(sheet, form.header, roles.transpose)
    rows = [row.cells for row in sheet.head if row.line >= layout.start] or [[]]
    margin = next((j for j, cells in enumerate(zip_longest(*rows, fillvalue="")) if any(cells)), 0)
    typed = set() if roles.transpose else set(roles.typed)
    kept = [j for j, name in enumerate(_titles(layout.names)) if name in typed]
    grid, spare = read_grid(sheet, layout, margin, kept), set[int]()
    if not roles.totals:
        grid, spare = without_totals(grid, sheet.notation)
    columns = _filled_columns(sheet, grid, spare)
    if roles.transpose:
        _keep_typed(sheet, grid, columns[0])
        named = layout.has_header or bool(grid.text[columns[0]].parse(sheet.notation)[1].any())
        if len(columns) <= named:
            raise InputError(
                "There is only one column, so no sample to transpose. Check ", Option("sep"), "."
            )
        text, numeric, samples = several(roles.text), several(roles.numeric), set(grid.names)
        if layout.has_header:
            corner = {grid.names[j]: grid.numbers(j, sheet.notation)[:200] for j in columns[1:50]}
            doubt_names(pd.DataFrame(corner), [*text, *numeric], totals=True)
        grid = transposed(sheet, grid, columns, named, text)
        layout, samples = replace(layout, short_header=False), samples - set(grid.names)
        text, numeric = ([n for n in given if n not in samples] for given in (text, numeric))
        roles = replace(roles, text=text, numeric=numeric)
        if not roles.totals and len(grid.values):
            grid = without_totals(grid, sheet.notation)[0]
        if len(grid.values) == 0:
            raise InputError("No column holds numbers, so there is no sample to transpose.")
        columns = _filled_columns(sheet, grid, set())
    return grid, layout, columns, roles


def _label_column(
    sheet: Sheet, grid: Grid, layout: TableLayout, columns: dict[str, int], roles: Roles
) -> int | None:
    if isinstance(roles.labels, str):
        return columns[roles.labels]
    name, first = next(iter(columns.items()))
    if roles.labels is not None:
        return first if roles.labels else None
    if len(columns) == 1:
        return None
    if name not in several(roles.numeric):
        _keep_typed(sheet, grid, first)
        if labelling.has_labels(grid, first, layout, sheet.notation):
            return first
    spoken_for = {name, *roles.typed, *several(roles.numeric)}
    free = [j for title, j in columns.items() if title not in spoken_for]
    return labelling.later_labels(grid, free, sheet.notation)


def _by_name(grid: Grid, columns: list[int], roles: Roles) -> dict[str, int]:
    titles = _titles(grid.names, first=roles.transpose)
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
    found = dict(zip(names, columns, strict=True))
    for name in (*roles.typed, *several(roles.numeric)):
        if name not in found:
            raise InputError(f"There is no column {name!r}. {suggestion(name, found)}")
    return found


def _annotations(
    sheet: Sheet, grid: Grid, columns: dict[str, int], first: int, form: Format, roles: Roles
) -> dict[str, Any]:
    """The columns that are not variables. The values of all others are left in the grid."""
    found: dict[str, Any] = {}
    text, numeric = set(several(roles.text)), set(several(roles.numeric))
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
            found[name] = as_annotation(grid.text[j], sheet.notation)
        elif name not in numeric and labelling.identifies(grid.names[j], values, j == first):
            sheet.notes.append(f"Column {name!r} identifies the rows and is not a variable.")
            codes, distinct = pd.factorize(values, sort=True)
            found[name] = pd.Categorical.from_codes(codes, distinct.astype(np.int64))
        elif j in grid.text:
            grid.values[:, j] = values
    return found


def _variables(grid: Grid, columns: dict[str, int], sentinels: list[float]) -> list[pd.DataFrame]:
    """The numbers, packed in place to spare memory: whole ones apart from the rest."""
    names, values = pd.Index(list(columns)), grid.values[:, : len(columns)]
    for k, j in enumerate(columns.values()):
        if k != j:
            values[:, k] = grid.values[:, j]
    for sentinel in sentinels:
        values[values == sentinel] = np.nan
    whole = (values[:20] == np.rint(values[:20])).all(axis=0)
    for k in np.flatnonzero(whole).tolist():
        column = values[:, k]
        whole[k] = (column == np.rint(column)).all() and abs(column).max() < 2**53
    if not whole.any():
        return [pd.DataFrame(values, columns=names, copy=False)]
    return [
        pd.DataFrame(values[:, kind].astype(dtype, copy=False), columns=names[kind], copy=False)
        for kind, dtype in ((whole, np.int64), (~whole, float))
    ]


def load_table(path: Path, form: Format, roles: Roles) -> Contents:
    """The frame, and sentences on how it was read."""
    sheet = form.open(path)
    try:
        frame = _frame(sheet, form, roles)
    except InputError as error:
        if form.sheet is None and len(names := sheet_names(path)) > 1:
            raise InputError(
                message_of(error),
                f" {sheet.notes[0]} Choose among the {len(names)} with ",
                Option("sheet"),
                ".",
            ) from None
        raise
    return Contents(frame, notes_on(sheet))


def _frame(sheet: Sheet, form: Format, roles: Roles) -> pd.DataFrame:
    grid, layout, kept, roles = _read_cells(sheet, form, roles)
    columns = _by_name(grid, kept, roles)
    index = pd.RangeIndex(len(grid.values))
    if (j := _label_column(sheet, grid, layout, columns, roles)) is not None:
        _keep_typed(sheet, grid, j)
        index = labelling.as_labels(grid, j, layout)
        columns = {name: k for name, k in columns.items() if k != j}
        place = "the first column" if j == kept[0] else f"column {j + 1}"
        place = "the last column" if kept[0] < j == kept[-1] else place
        source = f"column {quoted(index.name)}" if index.name else place
        sheet.notes.append(f"The labels come from {'the header' if roles.transpose else source}.")
    notes = _annotations(sheet, grid, columns, kept[0], form, roles)
    marks = (number(str(cell), sheet.notation.decimal) for cell in several(form.na))
    variables = {name: k for name, k in columns.items() if name not in notes}
    parts = _variables(grid, variables, [value for value in marks if value is not None])
    frame = pd.concat([*parts, pd.DataFrame(notes, index=parts[0].index)], axis=1)[list(columns)]
    if len(columns) > _MOST_BLOCKS and (len(parts) > 1 or len(notes) > _MOST_BLOCKS):
        frame = frame.copy()  # joins the pieces of each type
    frame.index = index
    return frame if roles.totals else with_totals_aside(frame, several(roles.numeric))
