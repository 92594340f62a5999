"""Read mothur's shared file: label, Group, numOtus, and then a count for each OTU.

The label is the distance at which sequences were clustered. One file may hold several labels, each
with all the samples and with its own OTUs. The option `rank` chooses one.
"""

from collections import defaultdict
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from ordplot.errors import InputError, listing, warn
from ordplot.files.contents import Contents
from ordplot.files.formats import headed
from ordplot.files.formats.format import Head
from ordplot.files.formats.headed import Header
from ordplot.files.formats.roles import with_roles
from ordplot.files.sheets import limits
from ordplot.files.sheets.opening import ReadOptions
from ordplot.files.sheets.sheet import Row, extent, trimmed
from ordplot.files.tables.labels import typed_index
from ordplot.files.tables.table import TableOptions
from ordplot.inputs.declarations import Declared
from ordplot.remedies import Message, Option

# The positions of a line's cells.
_LABEL, _GROUP, _N_OTUS, _FIRST_COUNT = range(4)


def _is_header(names: list[str]) -> bool:
    lead = [name.casefold() for name in names[:_FIRST_COUNT]]
    if len(lead) < _FIRST_COUNT:
        return False
    return lead[_LABEL] == "label" and lead[_GROUP] == "group" and lead[_N_OTUS].startswith("num")


def _header(head: Head) -> Header | None:
    return headed.find_header(head, _is_header, "\t,; ")


def _read(path: Path, header: Header, form: ReadOptions, roles: TableOptions) -> Contents:
    widths = _widths_by_label(path, header, form)
    labels = list(widths)
    if form.rank is not None:
        if form.rank not in widths:
            raise InputError(
                "No line has that label. Give ", Option("rank"), f" one of {listing(labels)}."
            )
        chosen = widths[form.rank]
        limits.check_cells(len(chosen), max(chosen), limits.MAX_CELLS, limits.BYTES_A_NUMBER)
        notes = [f"Kept the lines with the label {form.rank!r}."]
        frame = _read_one_label(path, header, form)
        return Contents(with_roles(frame, notes, replace(roles, totals=False)), notes)

    if len(labels) > 1:
        message = Message(
            f"The file has each sample once for each of the labels {listing(labels)}, whose "
            "OTUs differ. Choose one, such as ",
            Option("rank", labels[0]),
            ".",
        )
        # Labels with equally many OTUs still make a table, if hardly a useful one.
        if len({max(of_label) for of_label in widths.values()}) > 1:
            raise InputError(message)
        warn(message)
    names = header.names
    return headed.declared_table(
        path, header, form, roles, labels=names[_GROUP], text=[names[_LABEL], names[_N_OTUS]]
    )


def _widths_by_label(path: Path, header: Header, form: ReadOptions) -> dict[str, list[int]]:
    """List, for each label, how many cells each of its lines has."""
    widths: dict[str, list[int]] = defaultdict(list)
    for row in headed.rows_below(path, header, form):
        label = trimmed(row.cells[_LABEL])
        width = extent(row.cells)
        if label != header.names[_LABEL] and width > _FIRST_COUNT:
            widths[label].append(width)
    return widths


def _counts(row: Row) -> np.ndarray:
    """Read a line's counts, which must be as many as the line says."""
    try:
        n_otus = int(row.cells[_N_OTUS])
        counts = np.array(row.cells[_FIRST_COUNT : extent(row.cells)], np.int64)
    except (ValueError, OverflowError, IndexError):
        raise InputError(f"Line {row.line:,} has a cell that is no count. Correct it.") from None
    if n_otus != len(counts):
        raise InputError(
            f"Line {row.line:,} has {len(counts):,} counts and says {n_otus:,}. Get a whole copy."
        )
    return counts


def _read_one_label(path: Path, header: Header, form: ReadOptions) -> pd.DataFrame:
    """Read the lines whose label is `form.rank`, under the header that is nearest above them."""
    latest_header = names = header.names
    groups = []
    counts = []
    for row in headed.rows_below(path, header, form):
        label = trimmed(row.cells[_LABEL])
        if label == header.names[_LABEL]:
            latest_header = [trimmed(cell) for cell in row.cells]
        elif label == form.rank:
            names = latest_header
            counts.append(_counts(row))
            groups.append(trimmed(row.cells[_GROUP]))

    n_otus = len(counts[0])
    if any(len(row) != n_otus for row in counts):
        raise InputError("The lines of that label differ in length. Get a whole copy.")
    otus = names[_FIRST_COUNT : extent(names)][:n_otus]
    if len(otus) < n_otus:
        otus = [f"Otu{j + 1}" for j in range(n_otus)]

    index = typed_index(np.array(groups, object)).rename("Group")
    frame = pd.DataFrame(np.array(counts), index, otus)
    for name, value in ((header.names[_N_OTUS], str(n_otus)), ("label", form.rank)):
        frame.insert(0, name, pd.Categorical([value] * len(frame)), allow_duplicates=True)
    return frame


SHARED = headed.headed_format(
    "a mothur shared file", _header, _read, takes=("rank",), declares=Declared("samples", "OTUs")
)
