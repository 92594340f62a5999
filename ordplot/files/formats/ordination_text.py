"""The ordination.txt format of scikit-bio, QIIME 2 and Emperor."""

import io
import re
import zipfile
import zlib
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import NoReturn, TextIO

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
_SIZE = re.compile(r"\d{1,30}")
_UNLABELLED = "Biplot"
_MEMBER = "data/ordination.txt"
Lines = Iterator[tuple[int, list[str]]]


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
    """Whether this is an ordination.txt, or an artifact that holds one."""
    try:
        with zipfile.ZipFile(path) as archive:
            return any(name.endswith(_MEMBER) for name in archive.namelist())
    except (zipfile.BadZipFile, NotImplementedError, ValueError):
        return _recognises(Head(path))


def _refuse(*_: object) -> NoReturn:
    raise InputError("This is an ordination, not a file of data. ", Step.READ_AS_ORDINATION, ".")


ORDINATION = FileFormat("an ordination", _recognises, _refuse, _refuse)


def as_text(s: Sections) -> str:
    """Write tab-separated sections, each under a line with its name and size."""
    parts = [
        f"{name}\t0\n" if values is None else f"{name}\t{len(values)}\n{_joined(values)}\n"
        for name, values in zip(_VECTORS, (s.eigenvalues, s.shares), strict=True)
    ]
    for name, frame in zip(
        _MATRICES, (s.species, s.sites, s.biplot, s.site_constraints), strict=True
    ):
        frame = pd.DataFrame() if frame is None else frame
        labels = frame.index.astype(str)
        if len(bad := labels[labels.str.contains(r"[\t\r\n]|^\s*$")]):
            raise InputError(
                "This format has no blank labels, nor tabs or line ends in them: "
                f"{listing(bad)}. Rename those."
            )
        starts = [""] * len(labels) if name == _UNLABELLED else labels + "\t"
        lines = (
            f"{start}{_joined(row)}\n" for start, row in zip(starts, frame.to_numpy(), strict=True)
        )
        parts.append("{}\t{}\t{}\n".format(name, *frame.shape) + "".join(lines))
    return "\n".join(parts)


def _joined(values: Array) -> str:
    return "\t".join(map(repr, values.tolist()))


def read(path: PathLike) -> Sections:
    """Read the sections, ignoring blank lines and the empty cells that a spreadsheet adds."""
    with reading(path) as file, _opened(file) as text:
        lines = (
            (number, [cell.strip() for cell in line.rstrip().split("\t")])
            for number, line in enumerate(text, 1)
            if line.strip()
        )
        values, shares = (_vector(lines, name) for name in _VECTORS)
        n_axes = 0 if values is None else len(values)
        matrices = [_matrix(lines, name, n_axes) for name in _MATRICES]
        if values is None or (shares is not None and len(shares) != n_axes):
            raise InputError("The file must have eigenvalues, and as many proportions or none.")
        for number, _ in lines:
            raise InputError(f"Line {number:,} is past the last section. Correct that one's size.")
    return Sections(values, shares, *matrices)


def _opened(path: Path) -> TextIO:
    """Open the text, which may be inside a QIIME 2 artifact."""
    _require_size(path.stat().st_size)
    if not zipfile.is_zipfile(path):
        return text_file(path, None).open()
    try:
        with zipfile.ZipFile(path) as archive:
            found = [i for i in archive.infolist() if i.filename.endswith(_MEMBER)]
            if not found and (kind := qza.type_of(path)):
                raise qza.wrong_type(kind)
            if not found:
                raise InputError("It holds no ordination.txt. Give a PCoAResults artifact.")
            _require_size(found[0].file_size)
            return io.StringIO(archive.read(found[0]).decode("utf-8-sig"), newline=None)
    except (zipfile.BadZipFile, zlib.error, UnicodeError, EOFError, RuntimeError):
        raise InputError("The archive is damaged. Copy it again.") from None


def _require_size(size: int) -> None:
    if size > MOST_BYTES:
        raise InputError(
            f"The ordination takes {size / 1e9:,.1f} GB, and the limit is {MOST_BYTES / 1e9:g} GB. "
            "Write it with fewer axes."
        )


def _next(lines: Lines, name: str) -> tuple[int, list[str]]:
    if (line := next(lines, None)) is None:
        raise InputError(f"The file ends before its {name!r} section does. Get a whole copy.")
    return line


def _sizes(lines: Lines, name: str, count: int) -> list[int]:
    """Read a section's heading, which has its name and `count` sizes."""
    number, cells = _next(lines, name)
    if cells[0] != name or len(cells) != count + 1 or not all(map(_SIZE.fullmatch, cells[1:])):
        raise InputError(
            f"Line {number:,} should be the heading {name!r} with its size, separated by tabs, "
            f"and starts {cells[0][:40]!r}. Check the size of any section above it; for a table "
            "use read_table."
        )
    return [int(cell) for cell in cells[1:]]


def _numbers(number: int, cells: list[str], count: int) -> Array:
    if len(cells) != count:
        raise InputError(
            f"Line {number:,} has {len(cells):,} numbers, and its heading says {count:,}. "
            "Correct one of them."
        )
    try:
        return np.array(cells, dtype=float)
    except ValueError as error:
        raise InputError(f"Line {number:,}: {error}. Numbers must have a decimal point.") from None


def _vector(lines: Lines, name: str) -> Array | None:
    """Read a section of one line of numbers. An empty one gives None."""
    (count,) = _sizes(lines, name, 1)
    values = _numbers(*_next(lines, name), count) if count else None
    if values is not None and not np.isfinite(values).all():
        raise InputError(f"The {name!r} section has missing values. Correct them.")
    return values


def _matrix(lines: Lines, name: str, n_axes: int) -> pd.DataFrame | None:
    """Read a section of coordinates. An empty one gives None."""
    n, k = _sizes(lines, name, 2)
    if n and k != n_axes and name in _MATRICES[:2]:
        raise InputError(
            f"{name!r} has {k:,} axes and there are {n_axes:,} eigenvalues. Correct one of them."
        )
    labels, rows = [], []
    for i in range(n):
        number, cells = _next(lines, name)
        if name == _UNLABELLED:
            cells = [f"{name}{i + 1}", *cells]
        labels.append(cells[0])
        rows.append(_numbers(number, cells[1:], k))
    return pd.DataFrame(np.array(rows), labels) if n else None
