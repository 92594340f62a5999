"""How much a file may hold. Each limit is checked before the memory is asked for."""

from ordplot.errors import InputError
from ordplot.numerics.arrays import require_memory
from ordplot.remedies import Option

MAX_TEXT_BYTES = 8_000_000_000
MAX_LINE_BYTES = 100_000_000
MAX_CELLS = 500_000_000
MAX_WORKBOOK_BYTES = 1_000_000_000
MAX_SHEET_CELLS = 50_000_000
MAX_OBJECTS = 20_000

# Memory for each cell: a float and one copy of it, or a Python object in a list.
BYTES_A_NUMBER = 16
BYTES_A_SHEET_CELL = 100

_REMEDY = "Read a part of it, or load it with pandas or polars and pass the frame."


def check_bytes(size: int, limit: int, what: str) -> None:
    """Refuse a size past its limit."""
    if size > limit:
        raise InputError(f"{what} is over the limit of {limit / 1e9:g} GB. {_REMEDY}")


def check_cells(rows: int, columns: int, limit: int, bytes_each: int) -> None:
    """Refuse a grid past its limit, or past the memory that is free."""
    grid = f"{rows:,} rows × {columns:,} columns"
    if rows * columns > limit:
        raise InputError(
            f"The cells span {grid}, over the limit of {limit:,}. Delete any stray cell far from "
            f"the table. {_REMEDY}"
        )
    require_memory(float(bytes_each) * rows * columns, f"Reading {grid}", _REMEDY)


def check_objects(count: int) -> None:
    """Refuse a matrix of too many objects."""
    if count > MAX_OBJECTS:
        raise InputError(
            f"The matrix has {count:,} objects, over the limit of {MAX_OBJECTS:,}. Read the "
            "table that it was computed from, and give that to cmds or smacof with ",
            Option("landmarks", 1000),
            ".",
        )
