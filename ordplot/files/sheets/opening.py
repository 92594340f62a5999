"""Open a file as a sheet of rows, under the options that both readers share."""

import os
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ordplot.errors import InputError, check_choice, check_count, listing, plural, suggestion
from ordplot.files.saved import is_saved_fit
from ordplot.files.sheets.decoding import text_file
from ordplot.files.sheets.numerals import MISSING, Notation, number
from ordplot.files.sheets.separators import Splitter
from ordplot.files.sheets.sheet import Sheet
from ordplot.files.sheets.text import text_sheet
from ordplot.files.sheets.workbook import is_workbook, workbook_sheet
from ordplot.files.writing import PathLike
from ordplot.remedies import Option, Step, message_of


def several(value: Any) -> list[Any]:
    """Make a new list of an option that takes one thing or many."""
    if value is None:
        return []
    if isinstance(value, str) or not isinstance(value, Iterable):
        return [value]
    return list(value)


def _can_separate(sep: object) -> bool:
    """Tell whether this is one character, other than a quote or the end of a line."""
    return isinstance(sep, str) and len(sep) == 1 and sep not in '"\r\n'


@dataclass(frozen=True)
class ReadOptions:
    """The options that say how a file is written. None leaves a matter to be worked out.

    All but `least_cells` are the user's, and are described under `read_table`.
    """

    sheet: str | int | None = None
    encoding: str | None = None
    sep: str | None = None
    decimal: str | None = None
    header: int | bool | None = None
    skip: int | Iterable[int] | None = None
    na: Any = None
    rank: Any = None
    least_cells: int | None = None  # set by a format whose lines may leave off their last cells

    def __post_init__(self) -> None:
        check_choice("decimal", self.decimal, (None, ".", ","))
        if self.sep is not None and not _can_separate(self.sep):
            raise InputError(
                f"sep must be one character, or ' ' for white space, not {self.sep!r}."
            )
        if not isinstance(self.header, bool | None):
            check_count("header, a line's number,", self.header)
        skipped_lines = [check_count("skip", line) for line in several(self.skip)]
        # The class is frozen, so the tidied values cannot simply be assigned.
        object.__setattr__(self, "skip", skipped_lines)
        if self.rank is not None:
            object.__setattr__(self, "rank", str(self.rank))

    def missing_numbers(self, sheet: Sheet) -> list[float]:
        """List the numbers, such as -999, that the option `na` says stand for a missing cell."""
        values = [number(str(mark), sheet.notation.decimal) for mark in several(self.na)]
        return [value for value in values if value is not None]

    def open(self, path: Path, splitter: Splitter | None = None) -> Sheet:
        """Open the file, whether text or a workbook, as a sheet of rows."""
        if is_saved_fit(path):
            raise InputError("This is a saved fit, not a file of data. ", Step.READ_AS_FIT, ".")
        missing = MISSING
        if self.na is not None:
            missing = frozenset(["", *map(str, several(self.na))])
        notation = Notation(self.decimal, missing)
        skip = frozenset(several(self.skip))
        if is_workbook(path):
            sheet = workbook_sheet(path, self.sheet, notation, skip)
        elif self.sheet is not None:
            raise InputError(
                "This is a text file, which has no sheets. Leave ", Option("sheet"), " out."
            )
        else:
            sheet = text_sheet(text_file(path, self.encoding), self.sep, notation, skip, splitter)
        sheet.least_cells = self.least_cells
        if not sheet.head:
            raise InputError("The file has no filled cell. Export the data again.")
        return sheet


@contextmanager
def reading(path: PathLike) -> Iterator[Path]:
    """Check that a file exists, and put its name before any error that is raised meanwhile."""
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"Expected the path of a file, got {type(path).__name__}.")
    file = Path(os.path.expanduser(path))
    try:
        if not file.is_file():
            raise InputError(_why_absent(file))
        yield file
    except InputError as error:
        raise InputError(f"{file}: ", message_of(error)) from None
    except OSError as error:
        raise InputError(f"{file}: Cannot read it: {error.strerror or error}.") from None


def _why_absent(file: Path) -> str:
    """Say why there is no file to read at this path."""
    if file.is_dir():
        return "This is a folder. Give a saved file."
    if file.exists():
        return "This is a pipe or device. Give a saved file."
    if file.parent.is_dir():
        advice = suggestion(file.name, os.listdir(file.parent))
        if advice.startswith("Did"):  # Any other advice would list the whole folder.
            return f"There is no such file. {advice}"
    return "There is no such file. Check the path."


def notes_on(sheet: Sheet) -> list[str]:
    """Collect the sentences on every guess that reading the sheet took."""
    notes = list(sheet.notes)
    if sheet.notation.decimal == ",":
        notes.insert(1, "Its decimal mark is the comma.")
    if sheet.remarks:
        lines = sorted(sheet.remarks)
        notes.append(f"Passed over {plural(len(lines), 'line')} of remarks: {listing(lines)}.")
    return notes
