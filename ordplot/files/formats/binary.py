"""What the readers of binary formats share: their libraries, their errors and their labels."""

import importlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ordplot.errors import InputError, listing, quoted
from ordplot.files.contents import Contents
from ordplot.files.formats.format import FileFormat, Head
from ordplot.files.sheets import limits
from ordplot.files.sheets.opening import ReadOptions, several
from ordplot.files.tables.labels import identifies
from ordplot.files.tables.table import TableOptions
from ordplot.inputs import frames, matrices
from ordplot.numerics.arrays import require_memory

MAX_BYTES = 8_000_000_000
_COPIES = 3  # the library's, the frame, and one in passing
_PACKED = (b"\x1f\x8b", b"BZh", b"\xfd7zXZ")


def library(module: str, extra: str) -> Any:
    """Import a format's own library, or name the extra that installs it."""
    try:
        return importlib.import_module(module)
    except ImportError:
        raise InputError(
            f"Reading it needs {module.partition('.')[0]}. Install ordplot's {extra!r} extra: "
            f"pip install 'ordplot[{extra}]'."
        ) from None


@contextmanager
def guarded(path: Path, name: str) -> Iterator[None]:
    """Refuse a compressed file, and report whatever a library raises meanwhile as damage."""
    with path.open("rb") as file:
        if file.read(8).startswith(_PACKED):
            raise InputError(f"This is {name}, compressed. Unpack it first.")
    with as_damage(name):
        yield


@contextmanager
def as_damage(name: str) -> Iterator[None]:
    """Turn any exception into an InputError, since libraries raise every kind at damage."""
    try:
        yield
    except InputError:
        raise
    except Exception as error:
        cause = " ".join(str(error).split())[:200] or type(error).__name__
        raise InputError(
            f"This is {name}, but it is damaged or cut short ({cause}). Copy or export it again."
        ) from None


def check_unpacked(size: int) -> None:
    """Refuse a declared size past the limit, or past the memory that is free."""
    limits.check_bytes(size, MAX_BYTES, "The unpacked size")
    require_memory(float(_COPIES * size), "Reading it", "Read a part of it.")


def check_shape(rows: int, columns: int) -> None:
    """Refuse a declared grid past the limit, or past the memory that is free."""
    if rows * columns > limits.MAX_CELLS:
        raise InputError(
            f"It declares {rows:,} rows × {columns:,} columns, over the limit of "
            f"{limits.MAX_CELLS:,} cells. Export a part of it."
        )
    check_unpacked(8 * rows * columns)


def require_cells(shape: tuple[int, ...]) -> None:
    """Refuse an empty table."""
    if not all(shape):
        raise InputError("The table has no rows or no columns. Export the data again.")


def plain_format(
    name: str, recognises: Callable[[Head], bool], read: Callable[[Path, TableOptions], Contents]
) -> FileFormat:
    """Define a format of typed columns, which may hold variables or a matrix of pairs."""

    def contents(path: Path, roles: TableOptions) -> Contents:
        with guarded(path, name):
            frame, notes = read(path, roles)
            require_cells(frame.shape)
            if frame.columns.has_duplicates:
                repeated = frame.columns[frame.columns.duplicated()].unique()
                raise InputError(f"Column names repeat: {listing(repeated)}. Make them unique.")
            return Contents(frame, notes)

    def table(path: Path, form: ReadOptions, roles: TableOptions) -> Contents:
        frame, notes = contents(path, roles)
        return Contents(_labelled(frame, notes, roles), notes)

    def cells(path: Path) -> Any:
        frame = contents(path, TableOptions()).frame
        nameless = frame.columns.equals(frames.numbered_variables(frame.shape[1]))
        return frame.to_numpy() if nameless and frames.is_unlabelled(frame.index) else frame

    def matrix(path: Path, form: ReadOptions) -> Contents:
        from scipy.spatial.distance import squareform

        values, diagonal, labels = matrices.read_pairs(cells(path))
        limits.check_objects(len(labels))
        square = squareform(values, checks=False)
        np.fill_diagonal(square, diagonal)
        return Contents(pd.DataFrame(square, labels, labels), [])

    def holds_matrix(path: Path) -> bool:
        return matrices.is_matrix_of_pairs(cells(path))

    return FileFormat(name, recognises, table, matrix, holds_matrix, binary=True)


def _labelled(frame: pd.DataFrame, notes: list[str], roles: TableOptions) -> pd.DataFrame:
    """Make categories of identifiers, and labels of the first column if it names the rows."""
    spoken_for = [*roles.typed, *several(roles.numeric)]
    first = frame.columns[0]
    for name in list(frame.columns):
        column = frame[name]
        if name in spoken_for or not isinstance(name, str):
            continue
        if not frames.is_real(column.dtype) or column.hasnans:
            continue
        # V1 is our own name for a column of an array, where nothing is a label.
        may_be_labels = name == first and name != "V1"
        if identifies(name, column.to_numpy(float), may_be_labels):
            notes.append(f"Column {name!r} identifies the rows and is not a variable.")
            frame[name] = pd.Categorical(column.to_numpy(np.int64))

    if not frames.is_unlabelled(frame.index) or frame.shape[1] == 1:
        return frame
    is_guessed = roles.labels is None and first not in spoken_for and _are_names(frame[first])
    if roles.labels is True or is_guessed:
        notes.append(f"The labels come from column {quoted(first)}.")
        frame.index = pd.Index(frame.pop(first).tolist(), name=first)
    return frame


def _are_names(column: pd.Series) -> bool:
    """Tell whether a column has different text, or a different category, in every row."""
    is_text = column.dtype.kind == "O" and not frames.holds_numbers(column)
    return is_text and column.is_unique and not column.hasnans
