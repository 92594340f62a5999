"""How far a workbook's cells reach, measured before it is loaded.

calamine allocates the rectangle around all filled cells, however few they are, and a failed
allocation there ends the process.
"""

import re
import struct
import zipfile
from collections.abc import Iterator
from pathlib import Path
from typing import IO
from xml.parsers import expat

from ordplot.errors import InputError
from ordplot.files.sheets import limits

_CHUNK, _OVERLAP = 1 << 22, 200
_FILLED_CELL = re.compile(rb'<(?:\w+:)?c\s[^>]*?\br="([A-Z]+)(\d+)"[^>]*(?<!/)>')
_UNUSUAL_CELL = re.compile(rb'[<:]c(?:>|\s(?!r="[A-Z]{1,3}\d{1,7}")[^>]*>)')
_REFERENCE = re.compile(r"([A-Za-z]+)(\d+)")
_ODS_VALUES = {"value", "value-type", "string-value", "date-value", "time-value", "boolean-value"}

# Types of record, from [MS-XLS] and [MS-XLSB].
_XLS_SHEET = 0x85
_XLS_END = 0x0A
_XLS_DIMENSIONS = 0x200
_XLS_STRINGS = 0xFC
_XLS_RUN = 0xBD  # several numbers in a row
_XLS_PASSWORD = 0x2F
_XLS_CELLS = {0x06, 0xD6, 0xFD, 0x203, 0x204, 0x205, 0x27E, _XLS_RUN}
_XLSB_ROW, _XLSB_CELLS = 0, range(2, 12)


class _Span:
    """The rectangle from a sheet's corner to its last filled row and column."""

    def __init__(self) -> None:
        self.rows = self.columns = 0

    def reach(self, rows: int, columns: int) -> None:
        """Take in a cell, counted from 1, and refuse it if it is past the limit."""
        if rows > self.rows or columns > self.columns:
            self.rows, self.columns = max(self.rows, rows), max(self.columns, columns)
            if self.rows * self.columns > limits.MAX_SHEET_CELLS:
                self.check()

    def check(self, held: int = 0) -> int:
        """Add this sheet's cells to the number `held` in memory, and refuse too many."""
        limits.check_cells(
            self.rows, self.columns, limits.MAX_SHEET_CELLS, limits.BYTES_A_SHEET_CELL
        )
        held += self.rows * self.columns
        if held > limits.MAX_SHEET_CELLS:
            raise InputError(
                f"The sheets together span over the limit of {limits.MAX_SHEET_CELLS:,} cells. "
                "Delete any stray cell far from a table, or save the one sheet as CSV."
            )
        return held


class _Walk:
    """A pass through the XML of sheets, which keeps track of where it is."""

    def __init__(self) -> None:
        self.span = _Span()
        self.row = self.column = 0

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        """Enter an element."""
        raise NotImplementedError

    def count_text(self, text: str) -> None:
        """Take in text of the present cell."""

    def through(self, content: IO[bytes]) -> None:
        """Visit every element, without the prefixes of names."""
        parser = expat.ParserCreate()
        parser.StartElementHandler = lambda tag, attributes: self.start(
            tag.rpartition(":")[2], {name.rpartition(":")[2]: v for name, v in attributes.items()}
        )
        parser.CharacterDataHandler = self.count_text
        parser.ParseFile(content)


class _XlsxWalk(_Walk):
    """A row or a cell that does not state its place follows the one before it."""

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        if tag == "row":
            self.row, self.column = int(attributes.get("r", self.row + 1)), 0
        elif tag == "c" and (place := _REFERENCE.fullmatch(attributes.get("r", ""))):
            self.row, self.column = int(place[2]), _column_number(place[1].upper().encode())
        elif tag == "c":
            self.column += 1
        elif tag in ("v", "is"):
            self.span.reach(self.row, self.column)


class _OdsWalk(_Walk):
    """Rows, cells and spaces may each say that they repeat. All sheets are loaded together."""

    held = text = 0
    rows = copies = 1

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        if tag == "table":
            self.held = self.span.check(self.held)
            self.span, self.row = _Span(), 0
        elif tag == "table-row":
            self.rows = _repeats(attributes, "number-rows-repeated")
            self.row, self.column = self.row + self.rows, 0
        elif tag in ("table-cell", "covered-table-cell"):
            columns = _repeats(attributes, "number-columns-repeated")
            self.column, self.copies = self.column + columns, self.rows * columns
            if not _ODS_VALUES.isdisjoint(attributes) or "formula" in attributes:
                self.span.reach(self.row, self.column)
                self.count_text(attributes.get("string-value", ""))
            else:
                self.copies = 1
        elif tag == "s":
            self._grow(_repeats(attributes, "c"))

    def count_text(self, text: str) -> None:
        self._grow(len(text.strip()))

    def _grow(self, characters: int) -> None:
        self.text += characters * self.copies
        limits.check_bytes(self.text, limits.MAX_WORKBOOK_BYTES, "The workbook's repeated text")


def _repeats(attributes: dict[str, str], name: str) -> int:
    """Read how often an element of an .ods sheet repeats."""
    count = int(attributes.get(name, 1))
    if count < 0:
        raise ValueError(f"{name} is negative")
    return count


def _column_number(letters: bytes) -> int:
    """Convert a column's letters to its number: A is 1, Z is 26 and AA is 27."""
    number = 0
    for letter in letters:
        number = 26 * number + letter - ord("A") + 1
    return number


def _pieces(content: IO[bytes]) -> Iterator[bytes]:
    """Read chunks that overlap, so that each tag is whole in one of them."""
    content.seek(0)
    tail = b""
    while chunk := content.read(_CHUNK):
        yield tail + chunk
        tail = chunk[-_OVERLAP:]


def _measure_xlsx(content: IO[bytes]) -> None:
    """Refuse a sheet of an .xlsx that spans too much, by the quickest way that is sure.

    If every reference, such as AB12, is short, the sheet is small. Otherwise the references of the
    filled cells are read. Only if some cell is written unusually is the XML parsed.
    """
    most_letters = 1
    most_digits = 1
    for text in _pieces(content):
        if _UNUSUAL_CELL.search(text):
            content.seek(0)
            walk = _XlsxWalk()
            walk.through(content)
            walk.span.check()
            return
        while most_letters < 9 and re.search(rb'r="[A-Z]{%d}' % (most_letters + 1), text):
            most_letters += 1
        while most_digits < 9 and re.search(rb'r="[A-Z]++\d{%d}' % (most_digits + 1), text):
            most_digits += 1
    most_cells = 27**most_letters * 10**most_digits
    if most_cells < limits.MAX_SHEET_CELLS / 5:  # so few that memory need not be checked
        return

    span = _Span()
    for text in _pieces(content):
        references = _FILLED_CELL.findall(text)
        if references:
            columns, rows = map(set, zip(*references, strict=True))
            span.reach(max(map(int, rows)), max(map(_column_number, columns)))
    span.check()


def _varint(data: bytes, at: int) -> tuple[int, int]:
    """Read a number of up to four bytes of seven bits each, and the place after it."""
    value = 0
    for k in range(4):
        value |= (data[at + k] & 0x7F) << 7 * k
        if data[at + k] < 0x80:
            break
    return value, at + k + 1


def _measure_xlsb(data: bytes) -> None:
    """Refuse a sheet of an .xlsb that spans too much."""
    span, row, at = _Span(), 0, 0
    while at < len(data):
        kind, at = _varint(data, at)
        size, at = _varint(data, at)
        if kind == _XLSB_ROW:
            (row,) = struct.unpack_from("<I", data, at)
        elif kind in _XLSB_CELLS:
            span.reach(row + 1, struct.unpack_from("<I", data, at)[0] + 1)
        at += size
    span.check()


def check_archive(archive: zipfile.ZipFile) -> None:
    """Refuse an .xlsx, .xlsb or .ods whose cells span too much."""
    for part in archive.infolist():
        name = part.filename.lower()
        with archive.open(part) as content:
            if name == "content.xml":
                walk = _OdsWalk()
                walk.through(content)
                walk.span.check(walk.held)
            elif not name.endswith(".bin"):
                if content.read(_OVERLAP).lstrip(b"\xef\xbb\xbf \t\r\n").startswith(b"<"):
                    _measure_xlsx(content)
            elif re.search(r"sheets/(?!binaryindex)[^/]+$", name):
                _measure_xlsb(content.read())


def _xls_records(stream: bytes, at: int) -> Iterator[tuple[int, bytes]]:
    """The type and the content of each record, up to the end of a sheet or of the preamble."""
    while at < len(stream):
        kind, size = struct.unpack_from("<HH", stream, at)
        if kind == _XLS_END:
            return
        yield kind, stream[at + 4 : at + 4 + size]
        at += 4 + size


def _xls_span(stream: bytes, start: int) -> _Span:
    """Measure the sheet of an .xls whose records begin at `start`."""
    span = _Span()
    for kind, data in _xls_records(stream, start):
        if kind in _XLS_CELLS:
            row, column = struct.unpack_from("<HH", data)
            last = int.from_bytes(data[-2:], "little") if kind == _XLS_RUN else column
            span.reach(row + 1, max(column, last) + 1)
        elif kind == _XLS_DIMENSIONS:  # room is set aside for what this declares
            top, rows, left, columns = struct.unpack_from(
                "<IIHH" if len(data) > 10 else "<4H", data
            )
            if (rows and top > rows) or (columns and left > columns):
                raise ValueError("a sheet ends before it begins")
            _Span().reach(rows, columns)
    return span


def _workbook_stream(path: Path) -> bytes:
    """Take the records out of an .xls, which is a small file system of the kind called OLE."""
    import olefile

    size = path.stat().st_size
    with path.open("rb") as file:
        # olefile trusts the header's sizes of sectors, as powers of 2, and its counts of them.
        header = file.read(76)
        power, small_power, *counts = struct.unpack_from("<HH6xII16xI4xI", header, 30)
        if power not in (9, 12) or small_power != 6 or max(counts) * 2**power > size:
            raise ValueError("its header does not fit its size")
        storage = olefile.OleFileIO(file)
        name = next(filter(storage.exists, ("Workbook", "Book")), None)
        if name is None or max(storage.get_size(name), storage.root.size) > size:
            raise ValueError("it has no sheets, or they are cut short")
        return storage.openstream(name).read()


def check_xls(path: Path) -> None:
    """Refuse an .xls whose cells span too much. All its sheets are loaded together."""
    stream = _workbook_stream(path)
    held = 0
    for kind, data in _xls_records(stream, 0):
        if kind == _XLS_PASSWORD:
            raise ValueError("it is encrypted")
        if kind == _XLS_STRINGS:
            (n_strings,) = struct.unpack_from("<I", data, 4)
            if n_strings > len(stream):
                raise ValueError("it declares more text than it has")
        if kind == _XLS_SHEET:
            (start,) = struct.unpack_from("<I", data)
            held = _xls_span(stream, start).check(held)
