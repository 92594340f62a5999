"""Write frames as files that a spreadsheet opens without running any of their text."""

import math
import re
from collections.abc import Mapping
from io import BytesIO
from typing import Any

import pandas as pd

from ordplot.errors import InputError

# Excel's own limits.
_MOST_ROWS = 1_048_576
_MOST_COLUMNS = 16_384
_LONGEST_TEXT = 32_767

_COLUMN_WIDTH = 14  # characters

# A plain signed numeral is not a formula. Apostrophes already in front count as part of the
# pattern, so that `unguarded` undoes `guarded` exactly.
_FORMULA = re.compile(r"(?![-+]\d+(\.\d+)?\Z)'*(\s*[-=+@＝＋－＠]|[\t\r])")


def guarded(cell: Any) -> Any:
    """Put an apostrophe, which marks a cell as text, before text that starts like a formula."""
    if isinstance(cell, str) and _FORMULA.match(cell):
        return "'" + cell
    return cell


def unguarded(cell: str) -> str:
    """Remove the apostrophe that `guarded` added."""
    if cell.startswith("'") and _FORMULA.match(cell, 1):
        return cell[1:]
    return cell


def without_idle_columns(tidy: pd.DataFrame) -> pd.DataFrame:
    """Drop the columns of a fit's rows or cols that add nothing, and give the index a name."""
    idle = [] if tidy["supplementary"].any() else ["supplementary"]
    if list(tidy["name"].astype(str)) == list(tidy.index.astype(str)):
        idle.append("name")
    frame = tidy.drop(columns=idle)
    corner = str(frame.index.name or "label")
    while corner in frame.columns:
        corner += "_"
    return frame.rename_axis(corner)


def csv_text(frame: pd.DataFrame) -> str:
    """Write CSV with the index first, every digit, and no text that runs as a formula."""
    safe = frame.copy(deep=False)
    for j, dtype in enumerate(frame.dtypes):
        if dtype.kind not in "biufmM":
            safe.isetitem(j, frame.iloc[:, j].astype(object).map(guarded).to_numpy())
    safe.index = pd.Index([guarded(label) for label in frame.index], tupleize_cols=False)
    safe.columns = pd.Index([guarded(name) for name in frame.columns], tupleize_cols=False)
    corner = "" if frame.index.name is None else guarded(str(frame.index.name))
    # With RFC 4180's line ends, a cell that holds either character of them is quoted.
    return safe.to_csv(index_label=corner, lineterminator="\r\n")


def workbook_bytes(sheets: Mapping[str, pd.DataFrame]) -> bytes:
    """Write an .xlsx file with a sheet for each frame, in which text is only text."""
    from xlsxwriter import Workbook

    for name, frame in sheets.items():
        if len(frame) >= _MOST_ROWS or frame.shape[1] >= _MOST_COLUMNS:
            raise InputError(
                f"The sheet {name!r} would have {len(frame):,} rows and {frame.shape[1]:,} "
                f"columns, and Excel holds {_MOST_ROWS:,} and {_MOST_COLUMNS:,}. Write CSV."
            )
    content = BytesIO()
    with Workbook(content, {"in_memory": True}) as book:
        bold = book.add_format({"bold": True})
        for name, frame in sheets.items():
            _write_sheet(book.add_worksheet(name), frame, bold)
    return content.getvalue()


def _write_sheet(sheet: Any, frame: pd.DataFrame, header_style: Any) -> None:
    """Write a frame with its index first. The header and the labels stay in view on scrolling."""
    sheet.freeze_panes(1, 1)
    sheet.set_row(0, None, header_style)
    sheet.set_column(0, frame.shape[1], _COLUMN_WIDTH)
    columns = [(frame.index.name, frame.index), *frame.items()]
    for j, (title, cells) in enumerate(columns):
        for i, cell in enumerate([title, *cells.tolist()]):
            _write_cell(sheet, i, j, cell)


def _is_exact_in_excel(cell: Any) -> bool:
    """Tell whether a cell is a number that Excel can hold as one."""
    if isinstance(cell, int):
        return abs(cell) < 10**15  # Excel keeps 15 digits, and would round a longer label.
    return isinstance(cell, float) and math.isfinite(cell)


def _write_text(sheet: Any, i: int, j: int, text: str) -> None:
    """Write text as it is, and refuse text that Excel would cut short."""
    if len(text) > _LONGEST_TEXT:
        raise InputError(
            f"Row {i + 1:,} of the sheet {sheet.name!r} has {len(text):,} characters in one cell, "
            f"and Excel holds {_LONGEST_TEXT:,}. Write CSV."
        )
    if text.startswith("<r>") and text.endswith("</r>"):  # which xlsxwriter would take for XML
        sheet.write_rich_string(i, j, text[:1], text[1:2], text[2:])
    else:
        sheet.write_string(i, j, text)


def _write_cell(sheet: Any, i: int, j: int, cell: Any) -> None:
    """Write a value as its own type, so that xlsxwriter never takes text for a formula."""
    if isinstance(cell, bool):
        sheet.write_boolean(i, j, cell)
    elif _is_exact_in_excel(cell):
        sheet.write_number(i, j, cell)
    elif not pd.isna(cell):
        _write_text(sheet, i, j, str(cell))
