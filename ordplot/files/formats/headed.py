"""Read delimited text whose header a program fixes.

Such a format only finds its header and says what its columns are. The general reader does the rest.
"""

import csv
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from pathlib import Path

from ordplot.errors import InputError, listing
from ordplot.files.contents import Contents
from ordplot.files.formats.format import FileFormat, Head
from ordplot.files.formats.roles import with_roles
from ordplot.files.sheets.numerals import is_number
from ordplot.files.sheets.opening import ReadOptions, several
from ordplot.files.sheets.sheet import Row, extent, trimmed
from ordplot.files.tables.labels import typed_index
from ordplot.files.tables.table import TableOptions, load_table
from ordplot.inputs import column_notes
from ordplot.inputs.declarations import NOTHING, Declared
from ordplot.inputs.frames import holds_numbers

# The options that every such format applies itself.
_OPTIONS = ("labels", "text", "numeric", "transpose", "totals", "decimal", "na")
# A line with no separator this early is not split, which saves time on wide tables.
_LONGEST_FIRST_CELL = 100
# The search for a header ends after so many lines that are neither blank nor comments.
_MOST_TITLES = 30


@dataclass(frozen=True)
class Header:
    """The line with the columns' names."""

    line: int
    sep: str
    names: list[str]

    def stated(self, form: ReadOptions, skip: Iterable[int] = ()) -> ReadOptions:
        """Add this header, its separator and the lines to skip to the user's options."""
        return replace(form, sep=self.sep, header=self.line, skip=list(skip))


def cells_of(line: str, sep: str) -> list[str]:
    """Split one line into cells, unquoted and trimmed."""
    try:
        cells = line.split() if sep == " " else next(csv.reader([line], delimiter=sep), [])
    except csv.Error:
        return []
    return [trimmed(cell) for cell in cells]


def find_header(
    head: Head, fits: Callable[[list[str]], bool], seps: str = "\t,;", *, certain: bool = True
) -> Header | None:
    """Find the line whose cells fit, with only comments and titles above it.

    Each of the separators `seps` is tried. `certain` says that no row of an ordinary table could
    fit. Give False if `fits` looks at a single name, which might also label a row.
    """
    lines_above: list[str] = []
    for number, line in enumerate(head.lines, 1):
        for sep in seps:
            if sep not in line[:_LONGEST_FIRST_CELL]:
                continue
            names = cells_of(line, sep)
            if len(names) < 2 or not fits(names):
                continue
            header = Header(number, sep, names)
            if all(_is_title(above, header, certain) for above in lines_above):
                return header
        is_blank = not line.strip('\t,; "')
        is_comment = line.lstrip('" ').startswith(("#", "sep="))
        if not is_blank and not is_comment:
            lines_above.append(line)
        if len(lines_above) > _MOST_TITLES:
            break
    return None


def _is_title(line: str, header: Header, certain: bool) -> bool:
    """Tell whether a line above the header is a title, and not a part of some other table."""
    cells = cells_of(line, header.sep)
    n_cells = extent(cells)
    n_names = extent(header.names)
    is_key_and_value = n_cells <= 2 < n_names
    if is_key_and_value or 2 * n_cells <= n_names:
        return True
    # A title can be as wide as the table, above all where spaces separate the cells.
    is_mostly_words = 2 * sum(map(is_number, cells)) <= n_cells
    return certain and is_mostly_words


def headed_format(
    name: str,
    header_of: Callable[[Head], Header | None],
    read: Callable[[Path, Header, ReadOptions, TableOptions], Contents],
    takes: tuple[str, ...] = (),
    declares: Declared = NOTHING,
) -> FileFormat:
    """Define the format of the files in which `header_of` finds a header."""

    def table(path: Path, form: ReadOptions, roles: TableOptions) -> Contents:
        header = header_of(Head(path, form.encoding))
        assert header is not None
        return read(path, header, form, roles)

    def recognises(head: Head) -> bool:
        return header_of(head) is not None

    return FileFormat(
        name, recognises, table, takes=(*_OPTIONS, *takes), delimited=True, declares=declares
    )


def by_name(header: Header, cells: list[str]) -> list[tuple[str, str]]:
    """Pair each name of the header with its cell in a row that describes the columns.

    Spreadsheets drop or add empty cells at the end of a row, so a short row is filled with
    empty cells, and cells that stand under no name describe no column.
    """
    n_names = len(header.names)
    filled = cells + [""] * (n_names - len(cells))
    return list(zip(header.names, filled[:n_names], strict=True))


def rows_below(path: Path, header: Header, form: ReadOptions) -> Iterator[Row]:
    """Give every row after the header that is not empty, comments included."""
    sheet = replace(form, sep=header.sep).open(path)
    for block in sheet.blocks(header.line + 1):
        yield from (row for row in block.rows() if any(map(trimmed, row.cells)))


def _filled_columns(path: Path, header: Header, form: ReadOptions, names: set[str]) -> set[str]:
    """Find which of the named columns hold anything. The general reader leaves out the rest."""
    sheet = form.open(path)
    still_empty = {j: name for j, name in enumerate(header.names) if name in names}
    filled = set()
    for block in sheet.blocks(header.line + 1):
        for row in sheet.rows(block):
            for j in list(still_empty):
                blanks = sheet.notation.missing if j else ("",)  # A label is never missing.
                if j < len(row.cells) and trimmed(row.cells[j]) not in blanks:
                    filled.add(still_empty.pop(j))
            if not still_empty:
                return filled
    return filled


def declared_table(
    path: Path,
    header: Header,
    form: ReadOptions,
    roles: TableOptions,
    *,
    labels: str | None,
    text: Iterable[str] = (),
    numeric: Iterable[str] = (),
    skip: Iterable[int] = (),
) -> Contents:
    """Read a table with the roles that its format declares, unless the user gives others."""
    form = header.stated(form, skip)
    text = list(text)
    numeric = list(numeric)
    if roles.transpose:
        # The declared roles are those of the file's columns, so it is read before it is turned.
        plain = TableOptions(totals=roles.totals)
        frame, notes = declared_table(
            path, header, form, plain, labels=labels, text=text, skip=several(form.skip)
        )
        frame = frame.set_axis(frame.index.astype(str).rename(None))
        return Contents(with_roles(frame, notes, roles), notes)
    label_column = labels if roles.labels is None else roles.labels
    if labels is not None and label_column != labels:
        text.append(labels)
    spoken_for = {label_column, *several(roles.text), *several(roles.numeric)}
    declared = _filled_columns(path, header, form, {*text, *numeric} - spoken_for)
    text = [name for name in text if name in declared]
    numeric = [name for name in numeric if name in declared]
    merged = replace(
        roles,
        labels=label_column,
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
    form: ReadOptions,
    roles: TableOptions,
    *,
    about: list[str],
    samples: dict[str, str],
    skip: Iterable[int] = (),
) -> Contents:
    """Read a table that has a line for each feature, which its first column names.

    `samples` maps columns to the names of samples. When the table is transposed, the columns
    `about` the features annotate the variables.
    """
    others = [name for name in header.names[1:] if name and name not in samples]
    before_turning = TableOptions(totals=roles.totals) if roles.transpose else roles
    frame, notes = declared_table(
        path,
        header,
        form,
        before_turning,
        labels=header.names[0],
        text=others,
        numeric=samples,
        skip=skip,
    )
    if not roles.transpose:
        return Contents(frame, notes)
    kept = [name for name in frame if name in samples and holds_numbers(frame[name])]
    if not kept:
        raise InputError("No column holds a sample's values. Export the data again.")
    frame.index = frame.index.astype(str).rename(None)
    if frame.index.has_duplicates:
        repeated = listing(frame.index[frame.index.duplicated()].unique())
        raise InputError(f"The names of features repeat: {repeated}. Make them unique.")
    turned = frame[kept].T
    turned.index = typed_index(turned.index.map(samples).to_numpy(object))
    column_notes.attach(turned, frame[[name for name in about if name in frame]])
    return Contents(with_roles(turned, notes, replace(roles, transpose=False)), notes)
