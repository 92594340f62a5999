"""Declare how a file format is recognised and read."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from ordplot.files.contents import Contents
from ordplot.files.sheets.decoding import first_bytes, first_lines
from ordplot.files.sheets.opening import ReadOptions
from ordplot.files.tables.table import TableOptions
from ordplot.inputs.declarations import NOTHING, Declared


@dataclass(frozen=True)
class Head:
    """The beginning of a file, unpacked if it is compressed."""

    path: Path
    encoding: str | None = None

    @cached_property
    def start(self) -> bytes:
        """The first bytes."""
        return first_bytes(self.path)

    @cached_property
    def lines(self) -> list[str]:
        """The first lines, of which there is at least one. The last may be cut short."""
        return first_lines(self.start, self.encoding)


@dataclass(frozen=True)
class FileFormat:
    """A format that a program defines.

    `table` applies the options that it `takes` itself. Of the others, those in `TableOptions` are
    applied to its result, and those in `ReadOptions` are refused. `matrix` gives a square frame
    with both triangles. A text format without `table` or `matrix` leaves that to the general reader
    if it is `delimited`.
    """

    name: str  # completes "This is …"
    recognises: Callable[[Head], bool]
    table: Callable[[Path, ReadOptions, TableOptions], Contents] | None = None
    matrix: Callable[[Path, ReadOptions], Contents] | None = None
    holds_matrix: Callable[[Path], bool] | None = None  # where the format can hold either
    takes: tuple[str, ...] = ()
    binary: bool = False  # so that sep, header and skip are refused
    delimited: bool = False
    declares: Declared = NOTHING  # of the table as it lies in the file
