"""The Cornell (CEP) files of Canoco: condensed, full and free.

A title, a format and a count come first. The names of the species and then of the samples come
last, ten to a line in eight columns each.
"""

import math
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
from ordplot.files.sheets.opening import ReadOptions
from ordplot.files.tables.labels import typed_index
from ordplot.files.tables.table import TableOptions
from ordplot.numerics.arrays import Array

_FORMAT = re.compile(r"(?i)\s*(\([\dX, ]*I\d[^F]*F[\d.,()/ IFEGXT]*\)|FREE)([\d\s]*)")
_NAME_WIDTH, _NAMES_A_LINE = 8, 10
_BYTES_A_CELL = 40  # as a Python float in a list, and then in the array
_COUNT = re.compile(r"0*[1-9][0-9]{0,11}")
_LONGEST_FORMAT = 400
Cells = tuple[Array, list[int]]  # the values, and the number of each row's sample


def _recognises(head: Head) -> bool:
    """Look for a format on the second line. The mere word FREE needs two counts after it."""
    _, second, third, *_ = [*head.lines[:3], "", ""]
    statement = _FORMAT.fullmatch(second[:_LONGEST_FORMAT])
    if statement and statement[1].upper() == "FREE":
        return bool(re.fullmatch(r"\s*\d+\s+\d+\s*", statement[2].strip() or third))
    return statement is not None


def _check_size(rows: int, columns: int) -> None:
    limits.check_cells(rows, columns, limits.MAX_CELLS, _BYTES_A_CELL)


def _free(lines: Lines, species: int, samples: int) -> Cells:
    """Read values between spaces or commas, sample after sample."""
    _check_size(samples, species)
    values: list[float] = []
    while len(values) < species * samples:
        number, line = fortran.next_line(lines)
        values += [fortran.value_of(cell, number) for cell in line.replace(",", " ").split()]
    if len(values) > species * samples:
        raise InputError("There are more values than the counts of species and samples allow.")
    return np.reshape(values, (samples, species)), list(range(1, samples + 1))


def _records(lines: Lines, layout: RecordFormat, count: int) -> list[list[float]]:
    """Read records of a sample's number and `count` items, up to the one numbered 0."""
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
    """Read records of a sample's number and a value for every species."""
    records = np.array(_records(lines, layout, species))
    return records[:, 1:], [int(number) for number in records[:, 0]]


def _condensed(lines: Lines, layout: RecordFormat, n_couplets: int) -> Cells:
    """Read records of a sample's number and then couplets of a species' number and its value."""
    records = _records(lines, layout, 2 * n_couplets)
    cells = {}
    for sample, *couplets in records:
        for species, value in zip(couplets[::2], couplets[1::2], strict=True):
            if species <= 0:  # a blank couplet
                continue
            place = (int(sample), int(species))
            if place in cells:
                raise InputError("A sample lists the same species twice. Keep one of the two.")
            cells[place] = value
    if not cells:
        raise InputError("The file has no species. Export the data again.")

    samples = sorted({int(record[0]) for record in records})
    row_of_sample = {sample: i for i, sample in enumerate(samples)}
    n_species = max(species for _, species in cells)
    _check_size(len(samples), n_species)
    values = np.zeros((len(samples), n_species))
    for (sample, species), value in cells.items():
        values[row_of_sample[sample], species - 1] = value
    return values, samples


def _lines_for(n_names: int) -> int:
    return math.ceil(n_names / _NAMES_A_LINE)


def _names(lines: list[str], numbers: list[int], prefix: str) -> list[str]:
    """Look up names by their numbers, from 1. One that is blank or repeats gets its number."""
    written = []
    for number in numbers:
        i, j = divmod(number - 1, _NAMES_A_LINE)
        line = lines[i] if lines else ""
        written.append(line[j * _NAME_WIDTH : (j + 1) * _NAME_WIDTH].strip())
    occurrences = Counter(written)
    names = []
    for name, number in zip(written, numbers, strict=True):
        if not name:
            names.append(f"{prefix}{number}")
        elif occurrences[name] > 1:
            names.append(f"{name}_{number}")
        else:
            names.append(name)
    return names


def _read_cells(lines: Lines) -> Cells:
    """Read the format and the counts, which are on its line or the next, and then the values."""
    _, line = fortran.next_line(lines)
    match = _FORMAT.fullmatch(line[:_LONGEST_FORMAT])
    assert match is not None  # The file was recognised by it.
    statement, after = match.groups()
    counts = after.split() or fortran.next_line(lines)[1].split()
    if not counts or not all(map(_COUNT.fullmatch, counts)):
        raise InputError("The format must be followed by the count of items in a record.")
    if statement.upper() == "FREE":
        return _free(lines, int(counts[0]), int(counts[1]))
    layout = fortran.parse(statement)
    # Besides the sample's number, only species' numbers are integers.
    if sum(field.kind == "I" for field in layout.fields) > 1:
        return _condensed(lines, layout, int(counts[0]))
    return _full(lines, layout, int(counts[0]))


def _read(path: Path, form: ReadOptions, roles: TableOptions) -> Contents:
    with text_file(path, form.encoding).open() as text:
        lines = ((number, line.rstrip("\n\x1a")) for number, line in enumerate(text, 1))
        fortran.next_line(lines)  # the title
        values, samples = _read_cells(lines)
        name_lines = "\n".join(line for _, line in lines).rstrip().splitlines()

    n_species = values.shape[1]
    n_species_lines = _lines_for(n_species)
    n_needed = n_species_lines + _lines_for(max(samples))
    while len(name_lines) > n_needed and not name_lines[0].strip(" 0."):
        del name_lines[0]  # the rest of the closing record
    if name_lines and len(name_lines) != n_needed:
        raise InputError(
            f"The names of {n_species:,} species and {max(samples):,} samples take "
            f"{n_needed:,} lines, and the file has {len(name_lines):,}. Write them ten to a line."
        )
    columns = _names(name_lines[:n_species_lines], list(range(1, n_species + 1)), "Species")
    labels = _names(name_lines[n_species_lines:], samples, "Sample")
    return Contents(pd.DataFrame(values, typed_index(np.array(labels, object)), columns), [])


CEP = FileFormat("a Canoco (CEP) file", _recognises, _read)
