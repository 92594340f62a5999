"""Open one sheet of an Excel or OpenDocument workbook."""

import datetime
import re
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from ordplot.errors import InputError, check_count, listing, suggestion
from ordplot.files.sheets import limits, spans
from ordplot.files.sheets.numerals import Notation, decimal_mark
from ordplot.files.sheets.sheet import Block, Row, Sheet, trimmed
from ordplot.remedies import Option

_ZIP, _OLE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_NOTES = re.compile(r"read ?_?me|about|notes?|contents|legend|change ?log", re.IGNORECASE)
_SAMPLED_ROWS = 100
_LARGEST_WRITTEN_WHOLE = 1e16  # Python writes larger floats with an exponent.
_BLOCK_CELLS = 200_000
_DAMAGED = (
    "The workbook cannot be opened ({}). If it has a password, remove that; otherwise save it "
    "again as .xlsx or CSV."
)


def is_workbook(path: Path) -> bool:
    """Whether the file begins as a workbook does, whatever its name."""
    with path.open("rb") as file:
        return file.read(4) in (_ZIP, _OLE)


def _check_size(path: Path) -> None:
    """Refuse a workbook that unpacks past the limits, before any of it is loaded."""
    limits.check_bytes(path.stat().st_size, limits.MAX_WORKBOOK_BYTES, "The workbook")
    with path.open("rb") as file:
        if file.read(4) == _OLE:
            return spans.check_xls(path)
    with zipfile.ZipFile(path) as archive:
        unpacked = sum(part.file_size for part in archive.infolist())
        limits.check_bytes(unpacked, limits.MAX_WORKBOOK_BYTES, "The workbook's unpacked size")
        if not {"xl/workbook.xml", "xl/workbook.bin", "content.xml"} & set(archive.namelist()):
            raise InputError("This archive is not an .xlsx or .ods workbook. Unpack or convert it.")
        spans.check_archive(archive)


def _count_rows_with_numbers(rows: list[list[Any]]) -> int:
    return sum(any(type(cell) in (int, float) for cell in row) for row in rows)


def _is_about_the_data(name: str, rows: list[list[Any]]) -> bool:
    """Tell whether a sheet with numbers is called notes, or is mostly paragraphs without any."""
    filled = [row for row in rows if any(cell != "" for cell in row)]
    has_empty_rows = len(filled) < len(rows)
    is_mostly_text = 2 * _count_rows_with_numbers(filled) < len(filled)
    return bool(_NOTES.fullmatch(name)) or (is_mostly_text and has_empty_rows)


def _likeliest_sheet(book: Any) -> Any:
    """Choose the first visible sheet of data; else of notes with numbers; else with anything."""
    from python_calamine import SheetTypeEnum, SheetVisibleEnum

    notes = None
    fallback = None
    for about in book.sheets_metadata:
        if about.visible != SheetVisibleEnum.Visible or about.typ != SheetTypeEnum.WorkSheet:
            continue
        sheet = book.get_sheet_by_name(about.name)
        rows = sheet.to_python(nrows=_SAMPLED_ROWS) if sheet.height else []
        if _count_rows_with_numbers(rows) > 1:
            if not _is_about_the_data(about.name, rows):
                return sheet
            notes = notes or sheet
        if rows and (fallback is None or fallback.width < 2):
            fallback = sheet
    if fallback is None:
        raise InputError("The workbook is empty. Export the data again.")
    return notes or fallback


def _choose(book: Any, wanted: str | int | None) -> Any:
    """Fetch the sheet that was asked for by name or by number, or else the likeliest."""
    names = book.sheet_names
    if wanted is None:
        return _likeliest_sheet(book)
    if not isinstance(wanted, str):
        return book.get_sheet_by_index(check_count("sheet", wanted, most=len(names)) - 1)
    if wanted not in names:
        raise InputError(f"There is no sheet {wanted!r}. {suggestion(wanted, names)}")
    return book.get_sheet_by_name(wanted)


def _as_text(cell: Any, decimal: str) -> str:
    """Write a stored value with all its digits, as a text file would have it."""
    if isinstance(cell, float):
        if cell.is_integer() and abs(cell) < _LARGEST_WRITTEN_WHOLE:
            return str(int(cell))
        return repr(cell).replace(".", decimal)
    if isinstance(cell, datetime.datetime) and cell.time() == datetime.time():
        return str(cell.date())
    return str(cell)


def _rows(grid: list[list[Any]], first_line: int, decimal: str) -> Iterator[Row]:
    for line, cells in enumerate(grid, first_line):
        yield Row(line, [_as_text(cell, decimal) for cell in cells])


def _blocks(grid: list[list[Any]], top: int, decimal: str, start: int) -> Iterator[Block]:
    step = _BLOCK_CELLS // len(grid[0]) + 1
    for at in range(max(start - top, 0), len(grid), step):
        yield Block(partial(_rows, grid[at : at + step], top + at, decimal), top + at)


def _columns_with_marks(grid: list[list[Any]]) -> Iterator[tuple[int, list[str]]]:
    """Give the columns whose text has a point or a comma. True numbers become a neutral 0."""
    for j, cells in enumerate(zip(*grid, strict=True)):
        text = "".join([cell for cell in cells if type(cell) is str])
        if "." in text or "," in text:
            yield j, [trimmed(cell) if isinstance(cell, str) else "0" for cell in cells]


def _mark_of_text(grid: list[list[Any]], top: int) -> str | None:
    """Find the decimal mark of numbers that are stored as text, in rows from number `top` on."""
    columns = _columns_with_marks(grid)
    return decimal_mark(columns, None, lambda i, j: f"A cell of text in row {top + i:,}")


@contextmanager
def _opened(path: Path) -> Iterator[Any]:
    """Open a workbook whose size is safe. Any failure meanwhile becomes an InputError."""
    from python_calamine import CalamineWorkbook

    try:
        _check_size(path)
        with path.open("rb") as file:  # by path, calamine would go by the suffix
            yield CalamineWorkbook.from_filelike(file)
    except (InputError, PermissionError):
        raise
    except BaseException as error:
        # Four parsers each fail in their own ways, and a panic in Rust is not an Exception.
        if not isinstance(error, Exception) and type(error).__name__ != "PanicException":
            raise
        raise InputError(_DAMAGED.format(error)) from None


def sheet_names(path: Path) -> list[str]:
    """List the names of a workbook's sheets. A text file has none."""
    if not is_workbook(path):
        return []
    with _opened(path) as book:
        return book.sheet_names


def workbook_sheet(
    path: Path, wanted: str | int | None, notation: Notation, skip: frozenset[int]
) -> Sheet:
    """Open the rows of one sheet, with each cell's stored value written out in full."""
    with _opened(path) as book:
        chosen = _choose(book, wanted)
        if not chosen.height:
            raise InputError(
                f"The sheet {chosen.name!r} is empty. Choose another with ", Option("sheet"), "."
            )
        limits.check_cells(
            chosen.height, chosen.width, limits.MAX_SHEET_CELLS, limits.BYTES_A_SHEET_CELL
        )
        grid = chosen.to_python()
        top = chosen.start[0] + 1
    decimal = notation.decimal or _mark_of_text(grid, top) or "."
    notation = replace(notation, decimal=decimal)
    sheet = Sheet(partial(_blocks, grid, top, decimal), top + len(grid), notation, None, skip)
    others = [name for name in book.sheet_names if name != chosen.name]
    rest = f"; the workbook also has {listing(others)}" if others else ""
    sheet.notes.append(f"The data are on sheet {chosen.name!r}{rest}.")
    return sheet
