"""Read MEGA's distances: commands that end in semicolons, #names, and then a triangle."""

import re
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd

from ordplot.errors import InputError, listing
from ordplot.files.contents import Contents
from ordplot.files.formats.format import FileFormat, Head
from ordplot.files.sheets import limits
from ordplot.files.sheets.decoding import text_file
from ordplot.files.sheets.opening import ReadOptions, several
from ordplot.files.tables.labels import typed_index
from ordplot.numerics.arrays import Array, require_memory
from ordplot.remedies import Option

_SETTING = re.compile(r"(\w+)\s*=\s*([^\s;]+)")
_BYTES_A_CELL = 17.0  # the matrix, its sum with its transpose, and a mask
_GROUP = re.compile(r"_?\{[^{}]*\}$")  # after a taxon's name


def _recognises(head: Head) -> bool:
    first = next((line for line in head.lines if line.strip()), "")
    return first.lower().split()[:1] == ["#mega"]


def _without_comments(lines: Iterator[str]) -> Iterator[str]:
    """Remove [comments], which may nest and may run over several lines."""
    depth = 0
    for line in lines:
        kept = []
        for piece in re.split(r"([\[\]])", line):
            if piece == "[":
                depth += 1
            elif piece == "]":
                depth = max(depth - 1, 0)
            elif depth == 0:
                kept.append(piece)
        yield " ".join(kept).strip()


def _statements(path: Path, encoding: str | None) -> Iterator[tuple[int, str]]:
    """Give the lines that say something, with their numbers. A !command comes as one line."""
    command: list[str] = []
    with text_file(path, encoding).open() as text:
        for number, line in enumerate(_without_comments(text), 1):
            if command or line.startswith("!"):
                command.append(line)
                if ";" in line:
                    yield number, " ".join(command)
                    command = []
            elif line and line.lower() != "#mega" and not re.match(r"(?i)title\b", line):
                yield number, line


def _settings(command: str) -> dict[str, str]:
    """Read the settings of a !Format command, in lower case, and check them."""
    settings = {key.lower(): value.lower() for key, value in _SETTING.findall(command)}
    if not settings.get("datatype", "distance").startswith("dist"):
        raise InputError("It holds sequences. Compute pairwise distances in MEGA and export those.")
    if not re.fullmatch(r"[0-9]{1,18}", settings.get("ntaxa", "0")):
        raise InputError("NTaxa is not a count. Correct it.")
    limits.check_objects(int(settings.get("ntaxa", 0)))
    if settings.get("dataformat", "lowerleft") not in ("lowerleft", "upperright"):
        raise InputError("DataFormat must be LowerLeft or UpperRight. Export it as one of those.")
    return settings


def _numbers(number: int, line: str, missing: set[str]) -> Array:
    try:
        return np.array(["nan" if cell in missing else cell for cell in line.split()], float)
    except ValueError:
        raise InputError(
            f"Line {number:,} is neither a #name nor distances: {line[:40]!r}. Correct it, or "
            "give ",
            Option("na"),
            " the mark of a missing one.",
        ) from None


def _matrix(rows: list[Array], n_taxa: int, settings: dict[str, str]) -> Array:
    """Fill a symmetric matrix from the lines of a triangle with no diagonal."""
    require_memory(_BYTES_A_CELL * n_taxa**2, f"Reading {n_taxa:,} taxa", "Export fewer.")
    if "dataformat" in settings:
        is_upper = settings["dataformat"] == "upperright"
    else:
        is_upper = len(rows[0]) > len(rows[-1])
    lower = np.tri(n_taxa, k=-1, dtype=bool)
    matrix = np.zeros((n_taxa, n_taxa))
    matrix[lower.T if is_upper else lower] = np.concatenate(rows)
    return matrix + matrix.T


def _read(path: Path, form: ReadOptions) -> Contents:
    settings: dict[str, str] = {}
    names = []
    rows = []
    missing = {"?", "n/c", *map(str, several(form.na))}
    for number, line in _statements(path, form.encoding):
        if line.lower().startswith("!format"):
            settings = _settings(line)
            missing.add(settings.get("missing", "?"))
        elif line.startswith("#"):
            names.append(_GROUP.sub("", line[1:].strip()))
            limits.check_objects(len(names))
        elif not line.startswith("!"):
            rows.append(_numbers(number, line, missing))

    n_taxa = len(names)
    n_stated = int(settings.get("ntaxa", n_taxa))
    n_values = sum(map(len, rows))
    n_pairs = n_taxa * (n_taxa - 1) // 2
    if n_taxa < 2 or n_stated != n_taxa or n_values != n_pairs:
        raise InputError(
            f"The file names {n_taxa:,} taxa of {n_stated}, and has {n_values:,} "
            f"distances where they need {n_pairs:,}. Check that it is whole."
        )
    labels = typed_index(np.array(names, object))
    if labels.has_duplicates:
        raise InputError(f"Names repeat: {listing(labels[labels.duplicated()])}. Rename them.")
    matrix = _matrix(rows, n_taxa, settings)
    return Contents(pd.DataFrame(matrix, labels, labels, copy=False), [])


DISTANCES = FileFormat("a MEGA file of distances", _recognises, matrix=_read, takes=("na",))
