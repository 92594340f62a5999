"""Read featureCounts' table: a gene, its place and length, and a count for each sample."""

from pathlib import Path

from ordplot.files.contents import Contents
from ordplot.files.formats import headed
from ordplot.files.formats.format import Head
from ordplot.files.formats.headed import Header
from ordplot.files.sheets.opening import ReadOptions
from ordplot.files.sheets.sheet import trimmed
from ordplot.files.tables.table import TableOptions
from ordplot.inputs.declarations import Declared

_ABOUT = ["Chr", "Start", "End", "Strand", "Length"]
_FIXED_NAMES = ["Geneid", *_ABOUT]


def _header(head: Head) -> Header | None:
    return headed.find_header(head, lambda names: names[: len(_FIXED_NAMES)] == _FIXED_NAMES)


def _extra_attributes(path: Path, header: Header, form: ReadOptions) -> list[str]:
    """List the columns, such as gene_name, that --extraAttributes puts before the samples."""
    first = next(headed.rows_below(path, header, form), None)
    if first is None:
        return []
    # The last column is always a sample's.
    candidates = headed.by_name(header, first.cells)[len(_FIXED_NAMES) : -1]
    attributes = []
    for name, cell in candidates:
        holds_text = trimmed(cell)[:1].isalpha()
        if name.startswith("gene_") or holds_text:
            attributes.append(name)
    return attributes


def _read(path: Path, header: Header, form: ReadOptions, roles: TableOptions) -> Contents:
    about = _ABOUT + _extra_attributes(path, header, form)
    samples = {name: name for name in header.names[1:] if name and name not in about}
    return headed.feature_table(path, header, form, roles, about=about, samples=samples)


COUNTS = headed.headed_format(
    "a featureCounts table", _header, _read, declares=Declared("samples", "genes", "columns")
)
