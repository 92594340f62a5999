"""MEGA's distances: commands that end in semicolons, #names, and then a triangle."""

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
from ordplot.files.sheets.opening import Format, several
from ordplot.files.tables.labels import typed_index
from ordplot.numerics.arrays import Array, require_memory
from ordplot.remedies import Option

_SETTING = re.compile(r"(\w+)\s*=\s*([^\s;]+)")
_GROUP = re.compile(r"_?\{[^{}]*\}$")


def _recognises(head: Head) -> bool:
    first = next((line for line in head.lines if line.strip()), "")
    return first.lower().split()[:1] == ["#mega"]


def _statements(path: Path, encoding: str | None) -> Iterator[tuple[int, str]]:
    """Lines without their [comments], which may nest; a command comes whole."""
    depth, command = 0, list[str]()
    with text_file(path, encoding).open() as text:
        for number, line in enumerate(text, 1):
            kept = []
            for piece in re.split(r"([\[\]])", line):
                if piece in ("[", "]"):
                    depth = max(0, depth + (1 if piece == "[" else -1))
                elif not depth:
                    kept.append(piece)
            rest = " ".join(kept).strip()
            if command or rest.startswith("!"):
                command.append(rest)
                if ";" in rest:
                    yield number, " ".join(command)
                    command = []
            elif rest and rest.lower() != "#mega" and not re.match(r"(?i)title\b", rest):
                yield number, rest


def _settings(command: str) -> dict[str, str]:
    found = {key.lower(): value.lower() for key, value in _SETTING.findall(command)}
    if not found.get("datatype", "distance").startswith("dist"):
        raise InputError("It holds sequences. Compute pairwise distances in MEGA and export those.")
    if not re.fullmatch(r"[0-9]{1,18}", found.get("ntaxa", "0")):
        raise InputError("NTaxa is not a count. Correct it.")
    limits.check_objects(int(found.get("ntaxa", 0)))
    if found.get("dataformat", "lowerleft") not in ("lowerleft", "upperright"):
        raise InputError("DataFormat must be LowerLeft or UpperRight. Export it as one of those.")
    return found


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


def _read(path: Path, form: Format) -> Contents:
    settings: dict[str, str] = {}
    names, rows = [], [np.empty(0)]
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
    n, values = len(names), np.concatenate(rows)
    if n < 2 or int(settings.get("ntaxa", n)) != n or len(values) != n * (n - 1) // 2:
        raise InputError(
            f"The file names {n:,} taxa of {settings.get('ntaxa', n)}, and has {len(values):,} "
            f"distances where they need {n * (n - 1) // 2:,}. Check that it is whole."
        )
    labels = typed_index(np.array(names, object))
    if labels.has_duplicates:
        raise InputError(f"Names repeat: {listing(labels[labels.duplicated()])}. Rename them.")
    require_memory(17.0 * n * n, f"Reading {n:,} taxa", "Export fewer.")
    matrix, lower = np.zeros((n, n)), np.tri(n, k=-1, dtype=bool)
    upper = settings.get("dataformat") == "upperright"
    if "dataformat" not in settings:
        upper = len(rows[1]) > len(rows[-1])
    matrix[lower.T if upper else lower] = values
    return Contents(pd.DataFrame(matrix + matrix.T, labels, labels, copy=False), [])


DISTANCES = FileFormat("a MEGA file of distances", _recognises, matrix=_read, takes=("na",))
