"""Read and write the ordination.txt format of scikit-bio, QIIME 2 and Emperor.

The file has six sections, each under a heading with its name and size. The first two are one line
of numbers, and the other four have a line of coordinates for each point. Tabs separate the cells.
"""

import io
import re
import zipfile
import zlib
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple, NoReturn, TextIO

import numpy as np
import pandas as pd

from ordplot.errors import InputError, listing
from ordplot.files.formats import qza
from ordplot.files.formats.format import FileFormat, Head
from ordplot.files.sheets.decoding import text_file
from ordplot.files.sheets.opening import reading
from ordplot.files.writing import PathLike
from ordplot.numerics.arrays import Array
from ordplot.remedies import Step

MOST_BYTES = 2 * 10**9
_VECTORS = ("Eigvals", "Proportion explained")
_MATRICES = ("Species", "Site", "Biplot", "Site constraints")
_WITH_EVERY_AXIS = ("Species", "Site")
_SIZE = re.compile(r"\d{1,30}")
_UNLABELLED = "Biplot"  # the one section whose lines do not begin with a label
_MEMBER = "data/ordination.txt"  # in a QIIME 2 artifact


class _Line(NamedTuple):
    """The cells of a line, and its number counted from 1."""

    number: int
    cells: list[str]


@dataclass(frozen=True, eq=False)
class Sections:
    """The six sections, in their order in the file."""

    eigenvalues: Array
    shares: Array | None
    species: pd.DataFrame | None
    sites: pd.DataFrame | None
    biplot: pd.DataFrame | None
    site_constraints: pd.DataFrame | None


def _recognises(head: Head) -> bool:
    first = next((line for line in head.lines if line.strip()), "")
    return bool(re.fullmatch(r"Eigvals\t\d+\s*", first))


def is_ordination(path: Path) -> bool:
    """Tell whether this is an ordination.txt, or an artifact that holds one."""
    try:
        with zipfile.ZipFile(path) as archive:
            return any(name.endswith(_MEMBER) for name in archive.namelist())
    except (zipfile.BadZipFile, NotImplementedError, ValueError):
        return _recognises(Head(path))


def _refuse(*_: object) -> NoReturn:
    raise InputError("This is an ordination, not a file of data. ", Step.READ_AS_ORDINATION, ".")


ORDINATION = FileFormat("an ordination", _recognises, _refuse, _refuse)


def as_text(sections: Sections) -> str:
    """Write the sections as text, with a blank line between them."""
    vectors = (sections.eigenvalues, sections.shares)
    matrices = (sections.species, sections.sites, sections.biplot, sections.site_constraints)
    parts = []
    for name, values in zip(_VECTORS, vectors, strict=True):
        parts.append(_vector_text(name, values))
    for name, frame in zip(_MATRICES, matrices, strict=True):
        parts.append(_matrix_text(name, frame))
    return "\n".join(parts)


def _vector_text(name: str, values: Array | None) -> str:
    if values is None:
        return f"{name}\t0\n"
    return f"{name}\t{len(values)}\n{_with_tabs(values)}\n"


def _matrix_text(name: str, frame: pd.DataFrame | None) -> str:
    """Write a section of coordinates, and refuse labels that could not be read back."""
    if frame is None:
        return f"{name}\t0\t0\n"
    labels = frame.index.astype(str)
    unwritable = labels[labels.str.contains(r"[\t\r\n]|^\s*$")]
    if len(unwritable):
        raise InputError(
            "This format has no blank labels, nor tabs or line ends in them: "
            f"{listing(unwritable)}. Rename those."
        )
    n_rows, n_axes = frame.shape
    lines = [f"{name}\t{n_rows}\t{n_axes}\n"]
    for label, row in zip(labels, frame.to_numpy(), strict=True):
        start = "" if name == _UNLABELLED else f"{label}\t"
        lines.append(f"{start}{_with_tabs(row)}\n")
    return "".join(lines)


def _with_tabs(values: Array) -> str:
    """Join numbers by tabs, with every digit."""
    return "\t".join(map(repr, values.tolist()))


def read(path: PathLike) -> Sections:
    """Read the sections of an ordination.txt, or of the artifact that holds one."""
    with reading(path) as file, _opened(file) as text:
        lines = _filled_lines(text)
        eigenvalues, shares = [_read_vector(lines, name) for name in _VECTORS]
        n_axes = 0 if eigenvalues is None else len(eigenvalues)
        matrices = [_read_matrix(lines, name, n_axes) for name in _MATRICES]
        if eigenvalues is None or (shares is not None and len(shares) != n_axes):
            raise InputError("The file must have eigenvalues, and as many proportions or none.")
        surplus = next(lines, None)
        if surplus is not None:
            raise InputError(
                f"Line {surplus.number:,} is past the last section. Correct that one's size."
            )
    return Sections(eigenvalues, shares, *matrices)


def _filled_lines(text: TextIO) -> Iterator[_Line]:
    """Split the lines that are not blank, without the empty cells that a spreadsheet adds."""
    for number, line in enumerate(text, 1):
        if line.strip():
            cells = line.rstrip().split("\t")
            yield _Line(number, [cell.strip() for cell in cells])


def _opened(path: Path) -> TextIO:
    """Open the text, which may be inside a QIIME 2 artifact."""
    _require_size(path.stat().st_size)
    if not zipfile.is_zipfile(path):
        return text_file(path, None).open()
    try:
        with zipfile.ZipFile(path) as archive:
            members = [info for info in archive.infolist() if info.filename.endswith(_MEMBER)]
            if not members:
                artifact_type = qza.type_of(path)
                if artifact_type:
                    raise qza.wrong_type(artifact_type)
                raise InputError("It holds no ordination.txt. Give a PCoAResults artifact.")
            _require_size(members[0].file_size)
            text = archive.read(members[0]).decode("utf-8-sig")
            return io.StringIO(text, newline=None)
    except (zipfile.BadZipFile, zlib.error, UnicodeError, EOFError, RuntimeError):
        raise InputError("The archive is damaged. Copy it again.") from None


def _require_size(size: int) -> None:
    if size > MOST_BYTES:
        raise InputError(
            f"The ordination takes {size / 1e9:,.1f} GB, and the limit is {MOST_BYTES / 1e9:g} GB. "
            "Write it with fewer axes."
        )


def _next_line(lines: Iterator[_Line], section: str) -> _Line:
    """Fetch the next line of a section. It must be there."""
    line = next(lines, None)
    if line is None:
        raise InputError(f"The file ends before its {section!r} section does. Get a whole copy.")
    return line


def _read_heading(lines: Iterator[_Line], name: str, n_sizes: int) -> list[int]:
    """Check the name in a section's heading, and return the sizes that follow it."""
    number, (first, *sizes) = _next_line(lines, name)
    if first != name or len(sizes) != n_sizes or not all(map(_SIZE.fullmatch, sizes)):
        raise InputError(
            f"Line {number:,} should be the heading {name!r} with its size, separated by tabs, "
            f"and starts {first[:40]!r}. Check the size of any section above it; for a table "
            "use read_table."
        )
    return [int(size) for size in sizes]


def _numbers(number: int, cells: list[str], count: int) -> Array:
    """Convert the cells of the line with this number, of which there must be `count`."""
    if len(cells) != count:
        raise InputError(
            f"Line {number:,} has {len(cells):,} numbers, and its heading says {count:,}. "
            "Correct one of them."
        )
    try:
        return np.array(cells, dtype=float)
    except ValueError as error:
        raise InputError(f"Line {number:,}: {error}. Numbers must have a decimal point.") from None


def _read_vector(lines: Iterator[_Line], name: str) -> Array | None:
    """Read a section of one line of numbers. An empty one gives None."""
    (count,) = _read_heading(lines, name, n_sizes=1)
    if count == 0:
        return None
    number, cells = _next_line(lines, name)
    values = _numbers(number, cells, count)
    if not np.isfinite(values).all():
        raise InputError(f"The {name!r} section has missing values. Correct them.")
    return values


def _read_matrix(lines: Iterator[_Line], name: str, n_axes: int) -> pd.DataFrame | None:
    """Read a section of coordinates. An empty one gives None."""
    n_rows, n_columns = _read_heading(lines, name, n_sizes=2)
    if n_rows == 0:
        return None
    if name in _WITH_EVERY_AXIS and n_columns != n_axes:
        raise InputError(
            f"{name!r} has {n_columns:,} axes and there are {n_axes:,} eigenvalues. Correct one "
            "of them."
        )
    labels = []
    rows = []
    for i in range(n_rows):
        number, cells = _next_line(lines, name)
        label = f"{name}{i + 1}" if name == _UNLABELLED else cells.pop(0)
        labels.append(label)
        rows.append(_numbers(number, cells, n_columns))
    return pd.DataFrame(np.array(rows), labels)
