"""The Cornell (CEP) files of Canoco: condensed, full and free.

A title, a format and a count come first. The names of the species and then of the samples come
last, ten to a line in eight columns each.
"""

import re
from collections import Counter
from pathlib import Path

import numpy as np
import pandas as pd

from ordplot.errors import InputError
from ordplot.files.contents import Contents
from ordplot.files.formats import fortran
from ordplot.files.formats.format import FileFormat, Head
from ordplot.files.formats.fortran import Lines, RecordFormat
from ordplot.files.sheets import limits
from ordplot.files.sheets.decoding import text_file
from ordplot.files.sheets.opening import Format
from ordplot.files.tables.labels import typed_index
from ordplot.files.tables.table import Roles
from ordplot.numerics.arrays import Array

_FORMAT = re.compile(r"(?i)\s*(\([\dX, ]*I\d[^F]*F[\d.,()/ IFEGXT]*\)|FREE)([\d\s]*)")
_NAME_WIDTH, _NAMES_A_LINE = 8, 10
_LONGEST_FORMAT = 400
Cells = tuple[Array, list[int]]  # the values, and the number of each row's sample


def _recognises(head: Head) -> bool:
    second, third = [*head.lines[1:3], "", ""][:2]
    found = _FORMAT.fullmatch(second[:_LONGEST_FORMAT])
    if found and found[1].upper() == "FREE":
        return bool(re.fullmatch(r"\s*\d+\s+\d+\s*", found[2].strip() or third))
    return found is not None


def _check_size(rows: int, columns: int) -> None:
    limits.check_cells(rows, columns, limits.MAX_CELLS, 40)


def _free(lines: Lines, species: int, samples: int) -> Cells:
    _check_size(samples, species)
    values: list[float] = []
    while len(values) < species * samples:
        number, line = fortran.next_line(lines)
        values += [fortran.value_of(cell, number) for cell in line.replace(",", " ").split()]
    if len(values) > species * samples:
        raise InputError("There are more values than the counts of species and samples allow.")
    return np.reshape(values, (samples, species)), list(range(1, samples + 1))


def _records(lines: Lines, layout: RecordFormat, count: int) -> list[list[float]]:
    _check_size(1, count)
    records = []
    while (record := layout.read(lines, 1 + count))[0] > 0:
        records.append(record)
        if len(records) * count > limits.MAX_CELLS:
            _check_size(len(records), count)
    if not records:
        raise InputError("The file has no sample. Export the data again.")
    return records


def _full(lines: Lines, layout: RecordFormat, species: int) -> Cells:
    records = np.array(_records(lines, layout, species))
    return records[:, 1:], [int(number) for number in records[:, 0]]


def _condensed(lines: Lines, layout: RecordFormat, couplets: int) -> Cells:
    records = _records(lines, layout, 2 * couplets)
    cells = [
        (int(r[0]), int(j), x)
        for r in records
        for j, x in zip(r[1::2], r[2::2], strict=True)
        if j > 0
    ]
    if not cells:
        raise InputError("The file has no species. Export the data again.")
    if len({cell[:2] for cell in cells}) < len(cells):
        raise InputError("A sample lists the same species twice. Keep one of the two.")
    samples = sorted({int(record[0]) for record in records})
    species, row_of = max(j for _, j, _ in cells), {n: i for i, n in enumerate(samples)}
    _check_size(len(samples), species)
    values = np.zeros((len(samples), species))
    for sample, j, value in cells:
        values[row_of[sample], j - 1] = value
    return values, samples


def _lines_for(names: int) -> int:
    return -(-names // _NAMES_A_LINE)


def _names(lines: list[str], numbers: list[int], prefix: str) -> list[str]:
    """A name that is blank or repeats gets its number."""
    places = (divmod(number - 1, _NAMES_A_LINE) for number in numbers)
    names = [lines[i][j * _NAME_WIDTH :][:_NAME_WIDTH].strip() if lines else "" for i, j in places]
    times = Counter(names)
    return [
        f"{prefix}{number}" if not name else name if times[name] == 1 else f"{name}_{number}"
        for name, number in zip(names, numbers, strict=True)
    ]


def _read(path: Path, form: Format, roles: Roles) -> Contents:
    with text_file(path, form.encoding).open() as text:
        lines = ((number, line.rstrip("\n\x1a")) for number, line in enumerate(text, 1))
        fortran.next_line(lines)
        found = _FORMAT.fullmatch(fortran.next_line(lines)[1][:_LONGEST_FORMAT])
        assert found is not None
        words = (found[2].strip() or fortran.next_line(lines)[1]).split()
        if not words or not all(re.fullmatch(r"0*[1-9][0-9]{0,11}", word) for word in words):
            raise InputError("The format must be followed by the count of items in a record.")
        if found[1].upper() == "FREE":
            values, samples = _free(lines, int(words[0]), int(words[1]))
        else:
            layout = fortran.parse(found[1])
            is_condensed = sum(field.kind == "I" for field in layout.fields) > 1
            values, samples = (_condensed if is_condensed else _full)(lines, layout, int(words[0]))
        rest = "\n".join(line for _, line in lines).rstrip().splitlines()
    split = _lines_for(values.shape[1])
    needed = split + _lines_for(max(samples))
    while len(rest) > needed and not rest[0].strip(" 0."):  # the rest of the closing record
        del rest[0]
    if rest and len(rest) != needed:
        raise InputError(
            f"The names of {values.shape[1]:,} species and {max(samples):,} samples take "
            f"{needed:,} lines, and the file has {len(rest):,}. Write them ten to a line."
        )
    columns = _names(rest[:split], list(range(1, values.shape[1] + 1)), "Species")
    index = typed_index(np.array(_names(rest[split:], samples, "Sample"), object))
    return Contents(pd.DataFrame(values, index, columns), [])


CEP = FileFormat("a Canoco (CEP) file", _recognises, _read)
