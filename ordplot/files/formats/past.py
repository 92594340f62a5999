"""PAST's .dat: a line of types, a line of names, and rows led by a colour, symbol and label."""

from dataclasses import replace
from pathlib import Path

from ordplot.files.contents import Contents
from ordplot.files.formats import headed
from ordplot.files.formats.format import Head
from ordplot.files.formats.headed import Header
from ordplot.files.formats.roles import with_roles
from ordplot.files.sheets.opening import ReadOptions
from ordplot.files.tables.table import TableOptions

_ATTRIBUTES = {"V1": "color", "V2": "symbol"}
_LABELS = "V3"
_CATEGORIES = ("group", "nominal", "string")


def _header(head: Head) -> Header | None:
    if len(head.lines) < 2 or head.lines[0][:2] not in (":\t", ":,", ":;"):
        return None
    sep = head.lines[0][1]
    names = headed.cells_of(head.lines[1], sep)
    if len(names) < 4 or any(names[:3]):
        return None
    return Header(2, sep, [name or f"V{j + 1}" for j, name in enumerate(names)])


def _read(path: Path, header: Header, form: ReadOptions, roles: TableOptions) -> Contents:
    types = headed.cells_of(Head(path, form.encoding).lines[0], header.sep)
    text = [name for name, kind in headed.by_name(header, types) if kind.lower() in _CATEGORIES]
    labelled = all("".join(r.cells[2:3]).strip() for r in headed.rows_below(path, header, form))
    frame, notes = headed.declared_table(
        path,
        header,
        form,
        replace(roles, labels=None if labelled else False, transpose=False),
        labels=_LABELS,
        text=[*_ATTRIBUTES, *text],
    )
    frame = frame.rename(columns={k: v for k, v in _ATTRIBUTES.items() if v not in frame})
    rest = TableOptions(roles.labels, transpose=roles.transpose)
    return Contents(with_roles(frame.rename_axis(None), notes, rest), notes)


DATA = headed.headed_format("a PAST file", _header, _read)
