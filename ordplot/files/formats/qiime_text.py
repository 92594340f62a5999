"""Read QIIME's metadata, with its ``#q2:`` directives, and its feature tables as text."""

from dataclasses import replace
from pathlib import Path

from ordplot.errors import InputError
from ordplot.files.contents import Contents
from ordplot.files.formats import headed
from ordplot.files.formats.format import Head
from ordplot.files.formats.headed import Header
from ordplot.files.sheets.numerals import MISSING
from ordplot.files.sheets.opening import ReadOptions
from ordplot.files.sheets.sheet import trimmed
from ordplot.files.tables.table import TableOptions, load_table
from ordplot.inputs import column_notes
from ordplot.inputs.declarations import Declared

# Names of the first column: QIIME's own, a feature table's, and those that others use too.
_OWN_IDS = ("#sampleid", "#sample id", "sample-id")
_FEATURE_IDS = ("#otu id", "#otuid")
_COMMON_IDS = (
    "id",
    "sampleid",
    "sample id",
    "sample_name",
    "featureid",
    "feature id",
    "feature-id",
)
# What the sequence databases write for a missing value.
_INSDC = ("not applicable", "missing", "not collected", "not provided", "restricted access")
_TAXONOMY = ("taxonomy", "consensus lineage", "consensuslineage")


def _metadata_header(head: Head) -> Header | None:
    """Find the header. Names that other programs use too count only above a directive."""
    has_directive = any(line.lstrip('" ').startswith("#q2:") for line in head.lines)
    ids = (*_OWN_IDS, *_FEATURE_IDS, *_COMMON_IDS) if has_directive else _OWN_IDS
    return headed.find_header(head, lambda names: names[0].lower() in ids, certain=False)


def _declared_types(header: Header, cells: list[str]) -> dict[str, str]:
    """Map columns to "categorical" or "numeric", as the cells of a #q2:types line declare."""
    types = {}
    for name, cell in headed.by_name(header, cells)[1:]:
        kind = trimmed(cell).lower()
        if kind in ("categorical", "numeric"):
            types[name] = kind
        elif kind:
            raise InputError(
                f"#q2:types calls column {name!r} {kind[:40]!r}. Write categorical or numeric."
            )
    return types


def _metadata(path: Path, header: Header, form: ReadOptions, roles: TableOptions) -> Contents:
    """Read metadata, obeying its directives and leaving out its comments."""
    if roles.transpose:
        return load_table(path, form, roles)
    comments = []
    ids = []
    types = {}
    for line, cells in headed.rows_below(path, header, form):
        first = trimmed(cells[0])
        if not first.startswith("#"):
            ids.append(first)
            continue
        comments.append(line)
        if first == "#q2:types":
            types = _declared_types(header, cells)
        elif first == "#q2:missing" and "INSDC:missing" in cells and form.na is None:
            form = replace(form, na=[*MISSING, *_INSDC])
    ids_are_distinct = "" not in ids and len(set(ids)) == len(ids)
    frame, notes = headed.declared_table(
        path,
        header,
        form,
        roles,
        labels=header.names[0] if ids_are_distinct else None,
        text=[name for name, kind in types.items() if kind == "categorical"],
        numeric=[name for name, kind in types.items() if kind == "numeric"],
        skip=comments,
    )
    if comments:
        notes.append("Lines that begin with # are comments or directives, and not samples.")
    return Contents(frame, notes)


def _table_header(head: Head) -> Header | None:
    return headed.find_header(head, lambda names: names[0].lower() in _FEATURE_IDS, certain=False)


def _features(path: Path, header: Header, form: ReadOptions, roles: TableOptions) -> Contents:
    """Read a feature table. The general reader turns it, since rows may describe the samples."""
    stated = header.stated(form)
    frame, notes = load_table(path, stated, roles)
    about = [name for name in header.names if name.lower() in _TAXONOMY]
    if roles.transpose and about:
        # Turning drops the taxonomy, so it is read again. Rows that describe the samples put
        # words in every column, and then all of them must be read as text.
        describes_samples = frame.select_dtypes(exclude="number").size > 0
        text = header.names[1:] if describes_samples else about
        features, _ = headed.declared_table(
            path, header, form, TableOptions(totals=roles.totals), labels=header.names[0], text=text
        )
        column_notes.attach(frame, features[[name for name in about if name in features]])
    return Contents(frame, notes)


METADATA = headed.headed_format(
    "QIIME metadata", _metadata_header, _metadata, declares=Declared("samples")
)
FEATURES = headed.headed_format(
    "a QIIME feature table",
    _table_header,
    _features,
    declares=Declared("samples", "taxa", "columns"),
)
