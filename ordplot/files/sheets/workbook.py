"""One sheet of an Excel or OpenDocument workbook."""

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


def _is_about_the_data(name: str, rows: list[list[Any]]) -> bool:
    """Whether a sheet with some numbers is called notes, or is mostly lines without any."""
    filled = [row for row in rows if any(cell != "" for cell in row)]
    numbered = sum(any(type(cell) in (int, float) for cell in row) for row in filled)
    return bool(_NOTES.fullmatch(name)) or (2 * numbered < len(filled) < len(rows))


def _choose(book: Any, wanted: str | int | None) -> Any:
    """The sheet asked for, or else the first visible one with numbers, or with anything."""
    from python_calamine import SheetTypeEnum, SheetVisibleEnum

    names = book.sheet_names
    if isinstance(wanted, str):
        if wanted not in names:
            raise InputError(f"There is no sheet {wanted!r}. {suggestion(wanted, names)}")
        return book.get_sheet_by_name(wanted)
    if wanted is not None:
        return book.get_sheet_by_index(check_count("sheet", wanted, most=len(names)) - 1)
    fallback = notes = None
    for about in book.sheets_metadata:
        if about.visible == SheetVisibleEnum.Visible and about.typ == SheetTypeEnum.WorkSheet:
            sheet = book.get_sheet_by_name(about.name)
            rows = sheet.to_python(nrows=100) if sheet.height else []
            if sum(any(type(cell) in (int, float) for cell in row) for row in rows) > 1:
                if not _is_about_the_data(about.name, rows):
                    return sheet
                notes = notes or sheet
            if rows and (fallback is None or fallback.width < 2):
                fallback = sheet
    if fallback is None:
        raise InputError("The workbook is empty. Export the data again.")
    return notes or fallback


def _as_text(cell: Any, decimal: str) -> str:
    if isinstance(cell, float):
        whole = cell.is_integer() and abs(cell) < 1e16
        return str(int(cell)) if whole else repr(cell).replace(".", decimal)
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


def _mark_of_text(grid: list[list[Any]], top: int) -> str | None:
    """The decimal mark of numbers that are stored as text. True numbers have none."""
    columns = (
        (j, [trimmed(cell) if isinstance(cell, str) else "0" for cell in cells])
        for j, cells in enumerate(zip(*grid, strict=True))
        if re.search("[.,]", "".join([cell for cell in cells if type(cell) is str]))
    )
    return decimal_mark(columns, None, lambda i, j: f"A cell of text in row {top + i:,}")


@contextmanager
def _opened(path: Path) -> Iterator[Any]:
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
    """The names of the sheets. A text file has none."""
    if not is_workbook(path):
        return []
    with _opened(path) as book:
        return book.sheet_names


def workbook_sheet(
    path: Path, wanted: str | int | None, notation: Notation, skip: frozenset[int]
) -> Sheet:
    """The rows of one sheet, with each cell's stored value written out in full."""
    with _opened(path) as book:
        chosen = _choose(book, wanted)
        if not chosen.height:
            raise InputError(
                f"The sheet {chosen.name!r} is empty. Choose another with ", Option("sheet"), "."
            )
        limits.check_cells(chosen.height, chosen.width, limits.MAX_SHEET_CELLS, 100)
        grid, top = chosen.to_python(), chosen.start[0] + 1
    decimal = notation.decimal or _mark_of_text(grid, top) or "."
    notation = replace(notation, decimal=decimal)
    sheet = Sheet(partial(_blocks, grid, top, decimal), top + len(grid), notation, None, skip)
    others = [name for name in book.sheet_names if name != chosen.name]
    rest = f"; the workbook also has {listing(others)}" if others else ""
    sheet.notes.append(f"The data are on sheet {chosen.name!r}{rest}.")
    return sheet
