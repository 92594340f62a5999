"""Delimited text whose header a program fixes: the general reader, told what the format says."""

import csv
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from pathlib import Path

from ordplot.errors import InputError, listing
from ordplot.files.contents import Contents
from ordplot.files.formats.format import FileFormat, Head
from ordplot.files.formats.roles import with_roles
from ordplot.files.sheets.opening import Format, several
from ordplot.files.sheets.sheet import Row, trimmed
from ordplot.files.tables.labels import typed_index
from ordplot.files.tables.table import Roles, load_table
from ordplot.inputs import column_notes
from ordplot.inputs.frames import holds_numbers

_OPTIONS = ("labels", "text", "numeric", "transpose", "totals", "decimal", "na")
_LONGEST_FIRST_CELL = 100


@dataclass(frozen=True)
class Header:
    """The line with the columns' names."""

    line: int
    sep: str
    names: list[str]

    def stated(self, form: Format, skip: Iterable[int] = ()) -> Format:
        """The user's options, with this layout."""
        return replace(form, sep=self.sep, header=self.line, skip=list(skip))


def cells_of(line: str, sep: str) -> list[str]:
    """One line's cells, unquoted and trimmed."""
    try:
        cells = line.split() if sep == " " else next(csv.reader([line], delimiter=sep), [])
    except csv.Error:
        return []
    return [trimmed(cell) for cell in cells]


def find_header(head: Head, fits: Callable[[list[str]], bool], seps: str = "\t,;") -> Header | None:
    """The line that fits, with nothing but comments above it."""
    for number, line in enumerate(head.lines, 1):
        for sep in (sep for sep in seps if sep in line[:_LONGEST_FIRST_CELL]):
            if len(names := cells_of(line, sep)) > 1 and fits(names):
                return Header(number, sep, names)
        if line.strip('\t,; "') and not line.lstrip('" ').startswith(("#", "sep=")):
            break
    return None


def headed_format(
    name: str,
    header_of: Callable[[Head], Header | None],
    read: Callable[[Path, Header, Format, Roles], Contents],
    takes: tuple[str, ...] = (),
) -> FileFormat:
    """The format of the files in which that header is found."""

    def table(path: Path, form: Format, roles: Roles) -> Contents:
        header = header_of(Head(path, form.encoding))
        assert header is not None
        return read(path, header, form, roles)

    def recognises(head: Head) -> bool:
        return header_of(head) is not None

    return FileFormat(name, recognises, table, takes=(*_OPTIONS, *takes), delimited=True)


def by_name(header: Header, cells: list[str]) -> list[tuple[str, str]]:
    """Pair each name of the header with its cell in a row that describes the columns.

    Spreadsheets drop or add empty cells at the end of a row, so a short row is filled with
    empty cells, and cells that stand under no name describe no column.
    """
    n_names = len(header.names)
    filled = cells + [""] * (n_names - len(cells))
    return list(zip(header.names, filled[:n_names], strict=True))


def rows_below(path: Path, header: Header, form: Format) -> Iterator[Row]:
    """Every row after the header that is not empty, comments included."""
    sheet = replace(form, sep=header.sep).open(path)
    for block in sheet.blocks(header.line + 1):
        yield from (row for row in block.rows() if any(map(trimmed, row.cells)))


def _filled(path: Path, header: Header, form: Format, names: set[str]) -> set[str]:
    """Those of the columns that hold anything, since the general reader leaves out the rest."""
    sheet = form.open(path)
    empty = {j: name for j, name in enumerate(header.names) if name in names}
    found = set()
    for row in (row for block in sheet.blocks(header.line + 1) for row in sheet.rows(block)):
        for j in [j for j in empty if j < len(row.cells)]:
            if trimmed(row.cells[j]) not in (sheet.notation.missing if j else ("",)):
                found.add(empty.pop(j))
        if not empty:
            break
    return found


def declared_table(
    path: Path,
    header: Header,
    form: Format,
    roles: Roles,
    *,
    labels: str | None,
    text: Iterable[str] = (),
    numeric: Iterable[str] = (),
    skip: Iterable[int] = (),
) -> Contents:
    """The table with the roles that the format declares, except where the user gives others."""
    form, text, numeric = header.stated(form, skip), list(text), list(numeric)
    if roles.transpose:
        plain = Roles(totals=roles.totals)
        frame, notes = declared_table(
            path, header, form, plain, labels=labels, text=text, skip=several(form.skip)
        )
        frame = frame.set_axis(frame.index.astype(str).rename(None))
        return Contents(with_roles(frame, notes, roles), notes)
    chosen = labels if roles.labels is None else roles.labels
    if labels is not None and chosen != labels:
        text.append(labels)
    spoken_for = {chosen, *several(roles.text), *several(roles.numeric)}
    free = _filled(path, header, form, {*text, *numeric} - spoken_for)
    text, numeric = ([name for name in names if name in free] for names in (text, numeric))
    merged = replace(
        roles,
        labels=chosen,
        text=several(roles.text) + text,
        numeric=several(roles.numeric) + numeric,
    )
    frame, notes = load_table(path, form, merged)
    if text:
        notes.append(f"By the format, these are annotations and not variables: {listing(text)}.")
    return Contents(frame, notes)


def feature_table(
    path: Path,
    header: Header,
    form: Format,
    roles: Roles,
    *,
    about: list[str],
    samples: dict[str, str],
    skip: Iterable[int] = (),
) -> Contents:
    """A line a feature, named in the first column. `samples` maps columns to samples' names.

    When it is transposed, the columns `about` the features annotate the variables.
    """
    others = [name for name in header.names[1:] if name and name not in samples]
    frame, notes = declared_table(
        path,
        header,
        form,
        Roles(totals=roles.totals) if roles.transpose else roles,
        labels=header.names[0],
        text=others,
        numeric=samples,
        skip=skip,
    )
    if not roles.transpose:
        return Contents(frame, notes)
    if not (kept := [name for name in frame if name in samples and holds_numbers(frame[name])]):
        raise InputError("No column holds a sample's values. Export the data again.")
    frame.index = frame.index.astype(str).rename(None)
    if frame.index.has_duplicates:
        repeated = listing(frame.index[frame.index.duplicated()].unique())
        raise InputError(f"The names of features repeat: {repeated}. Make them unique.")
    turned = frame[kept].T
    turned.index = typed_index(turned.index.map(samples).to_numpy(object))
    column_notes.attach(turned, frame[[name for name in about if name in frame]])
    return Contents(with_roles(turned, notes, replace(roles, transpose=False)), notes)
