"""Read PAST's .dat: lines of types and of names, then rows led by a colour, symbol and label."""

from dataclasses import replace
from itertools import pairwise
from pathlib import Path

from ordplot.files.contents import Contents
from ordplot.files.formats import headed
from ordplot.files.formats.format import Head
from ordplot.files.formats.headed import Header
from ordplot.files.formats.roles import with_roles
from ordplot.files.sheets.opening import ReadOptions
from ordplot.files.tables.table import TableOptions

# The first three columns have no names, so the general reader calls them V1, V2 and V3.
_N_UNNAMED = 3
_ATTRIBUTES = {"V1": "color", "V2": "symbol"}
_LABELS = "V3"
_LABEL_POSITION = 2
# The line of types begins with a colon and the separator.
_TYPES_BEGIN = (":\t", ":,", ":;")
_CATEGORICAL_TYPES = ("group", "nominal", "string")


def _header(head: Head) -> Header | None:
    """Find the line of names, which is right below the line of types."""
    for number, (above, line) in enumerate(pairwise(head.lines), 2):
        if not above.startswith(_TYPES_BEGIN):
            continue
        sep = above[1]
        names = headed.cells_of(line, sep)
        if len(names) > _N_UNNAMED and not any(names[:_N_UNNAMED]):
            return Header(number, sep, [name or f"V{j}" for j, name in enumerate(names, 1)])
    return None


def _categorical_columns(path: Path, header: Header, form: ReadOptions) -> list[str]:
    """List the columns that the line of types declares to be categories."""
    lines_above = Head(path, form.encoding).lines[: header.line - 1]
    types = headed.by_name(header, headed.cells_of(lines_above[-1], header.sep))
    return [name for name, kind in types if kind.lower() in _CATEGORICAL_TYPES]


def _has_label(cells: list[str]) -> bool:
    return len(cells) > _LABEL_POSITION and bool(cells[_LABEL_POSITION].strip())


def _read(path: Path, header: Header, form: ReadOptions, roles: TableOptions) -> Contents:
    """Read the table, name its first columns, and only then relabel or turn it for the user."""
    all_labelled = all(_has_label(row.cells) for row in headed.rows_below(path, header, form))
    as_declared = replace(roles, labels=None if all_labelled else False, transpose=False)
    text = [*_ATTRIBUTES, *_categorical_columns(path, header, form)]
    frame, notes = headed.declared_table(path, header, form, as_declared, labels=_LABELS, text=text)

    new_names = {old: new for old, new in _ATTRIBUTES.items() if new not in frame}
    frame = frame.rename(columns=new_names).rename_axis(None)
    remaining = TableOptions(roles.labels, transpose=roles.transpose)
    return Contents(with_roles(frame, notes, remaining), notes)


DATA = headed.headed_format("a PAST file", _header, _read)
