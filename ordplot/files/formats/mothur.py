"""mothur's shared file: label, Group, numOtus, and then a count for each OTU."""

from collections import defaultdict
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from ordplot.errors import InputError, listing, warn
from ordplot.files.formats import headed
from ordplot.files.formats.format import Contents, Head
from ordplot.files.formats.headed import Header
from ordplot.files.formats.roles import with_roles
from ordplot.files.sheets import limits
from ordplot.files.sheets.opening import Format
from ordplot.files.sheets.sheet import Row, extent, trimmed
from ordplot.files.tables.labels import typed_index
from ordplot.files.tables.table import Roles
from ordplot.remedies import Message, Option

_FIRST_COUNT = 3


def _fits(names: list[str]) -> bool:
    lead = [name.casefold() for name in names[:3]]
    return lead[:2] == ["label", "group"] and "".join(lead[2:]).startswith("num")


def _header(head: Head) -> Header | None:
    return headed.find_header(head, _fits, "\t,; ")


def _read(path: Path, header: Header, form: Format, roles: Roles) -> Contents:
    widths: dict[str, list[int]] = defaultdict(list)
    for row in headed.rows_below(path, header, form):
        if (label := trimmed(row.cells[0])) != header.names[0] and extent(row.cells) > _FIRST_COUNT:
            widths[label].append(extent(row.cells))
    if form.rank is not None:
        if form.rank not in widths:
            raise InputError(
                "No line has that label. Give ", Option("rank"), f" one of {listing(list(widths))}."
            )
        sizes = widths[form.rank]
        limits.check_cells(len(sizes), max(sizes), limits.MAX_CELLS, 16)
        notes = [f"Kept the lines with the label {form.rank!r}."]
        frame = _one_label(path, header, form)
        return with_roles(frame, notes, replace(roles, totals=False)), notes
    if len(widths) > 1:
        message = Message(
            f"The file has each sample once for each of the labels {listing(list(widths))}, whose "
            "OTUs differ. Choose one, such as ",
            Option("rank", next(iter(widths))),
            ".",
        )
        if len({max(sizes) for sizes in widths.values()}) > 1:
            raise InputError(message)
        warn(message)
    about = [header.names[0], header.names[2]]
    return headed.declared_table(path, header, form, roles, labels=header.names[1], text=about)


def _counts(row: Row) -> np.ndarray:
    try:
        stated, counts = int(row.cells[2]), np.array(row.cells[3 : extent(row.cells)], np.int64)
    except (ValueError, OverflowError, IndexError):
        raise InputError(f"Line {row.line:,} has a cell that is no count. Correct it.") from None
    if stated != len(counts):
        raise InputError(
            f"Line {row.line:,} has {len(counts):,} counts and says {stated:,}. Get a whole copy."
        )
    return counts


def _one_label(path: Path, header: Header, form: Format) -> pd.DataFrame:
    """Each label has its own number of OTUs, and may have its own header."""
    above = names = header.names
    groups, counts = [], []
    for row in headed.rows_below(path, header, form):
        if (label := trimmed(row.cells[0])) == header.names[0]:
            above = [trimmed(cell) for cell in row.cells]
        elif label == form.rank:
            names = above
            counts.append(_counts(row))
            groups.append(trimmed(row.cells[1]))
    width, otus = len(counts[0]), names[_FIRST_COUNT : extent(names)]
    if any(len(row) != width for row in counts):
        raise InputError("The lines of that label differ in length. Get a whole copy.")
    otus = otus[:width] if len(otus) >= width else [f"Otu{j + 1}" for j in range(width)]
    index = typed_index(np.array(groups, object)).rename("Group")
    frame = pd.DataFrame(np.array(counts), index, otus)
    frame.insert(0, header.names[2], pd.Categorical([str(width)] * len(frame)), True)
    frame.insert(0, "label", pd.Categorical([form.rank] * len(frame)), True)
    return frame


SHARED = headed.headed_format("a mothur shared file", _header, _read, takes=("rank",))
