"""Find where a table begins: its titles, its header, and its first row of data.

The columns that hold numbers are found first. The header is then one of the rows above the first
row that has numbers in those columns.
"""

import re
from collections import Counter
from dataclasses import dataclass
from itertools import zip_longest
from statistics import median_high

import numpy as np

from ordplot.errors import InputError, listing, warn
from ordplot.files.sheets.numerals import NEARLY, is_number, is_word, number
from ordplot.files.sheets.sheet import Row, Sheet, extent
from ordplot.numerics.arrays import Array
from ordplot.remedies import Option

# So much of a file is enough to tell which columns hold numbers.
_SAMPLED_COLUMNS = 200
_SAMPLED_ROWS = 30
_MOST_PREAMBLE_ROWS = 30
_FIRST_YEAR = 1800
_LAST_YEAR = 2100
# A column of this few values shows little of its range, so a value must be further out to be odd.
_FEW_ROWS = 8
# More numbers than this are seldom in order by chance.
_CHANCE_RUN = 5

# A cell in a row of units, such as (mg/l), and a bare unit, such as mg/l.
_UNIT = re.compile(r"[(\[].*[)\]]|units?|[-–]|", re.IGNORECASE)
_UNIT_SYMBOL = re.compile(r"[(\[].*|.*[%°/²³].*|[kcmµun]?[gmlLsM][23]?|ha|min|yr|years|days|pp[mb]")
# What people call a column of labels.
LABEL_NAME = re.compile(
    r"(?i:#?(.*[ _.-])?(id|identifier)|#?(sample|site|plot|station|subject|specimen|row|case|otu)"
    r"[ _.-]?(id|no\.?|nr|number|names?|labels?|code)?|name|label|code|index|obs)|.*[a-z](ID|Id)"
)


@dataclass(frozen=True)
class TableLayout:
    """The names of a table's columns, and the line where its data start."""

    names: list[str]  # "" for a column that has no name
    start: int
    has_header: bool
    short_header: bool = False  # as R writes it, with no field above the row names


def find_layout(sheet: Sheet, header: int | bool | None, transposed: bool) -> TableLayout:
    """Find the header and the first row of data, as far as the option `header` leaves them open."""
    header_row: Row | None
    if header is None:
        header_row, data = _find_header(sheet, transposed)
    elif header is False:
        header_row = None
        data = sheet.head
    elif header is True:
        header_row = _past_titles(sheet.head)[0]
        data = sheet.sample(header_row.line + 1)
    else:
        header_row = stated_header(sheet, header)
        data = sheet.sample(header_row.line + 1)
    if not data:
        raise InputError("The file has a header and no rows of data. Export the data again.")

    sheet.pass_over_lines_above((header_row or data[0]).line)
    if header_row is None:
        sheet.notes.append("It has no header, so the columns are numbered.")
        width = median_high(len(row.cells) for row in data)
        return TableLayout([""] * width, data[0].line, has_header=False)

    names = [" ".join(cell.splitlines()) for cell in header_row.cells]
    is_short = _is_short(header_row, data)
    if is_short:
        sheet.notes.append("Its header is one cell short, as R writes it above row names.")
        names.insert(0, "")
    return TableLayout(names, data[0].line, has_header=True, short_header=is_short)


def stated_header(sheet: Sheet, line: int) -> Row:
    """Fetch the row that the user named as the header."""
    rows = sheet.sample(line)
    if rows and rows[0].line == line:
        return rows[0]
    raise InputError(f"{sheet.line(line)} is empty, so it is not the header. Lines count from 1.")


def _find_header(sheet: Sheet, transposed: bool) -> tuple[Row | None, list[Row]]:
    """Split the top of the sheet into the header, which may be None, and rows of data."""
    rows = _past_titles(sheet.head)
    numeric = _numeric_columns(rows)
    if not numeric:
        return rows[0], rows[1:]

    missing = sheet.notation.missing
    n_worded = next(k for k, row in enumerate(rows) if _is_data(row, numeric, missing))
    if n_worded == 0:
        if _is_numeric_header(sheet, rows, numeric):
            return rows[0], rows[1:]
        start = next((k for k, row in enumerate(sheet.head) if _has_data(row)), 0)
        return None, sheet.head[start:]

    worded = rows[:n_worded]
    earlier = [row for row in sheet.head if row.line < worded[-1].line]
    if earlier and not transposed:
        joined_header = _joined_with_groups(earlier[-1], worded[-1], numeric)
        if joined_header:
            sheet.notes.append("Its header has two lines, which were joined.")
            return joined_header, rows[n_worded:]

    at = _row_with_most_names(worded)
    if transposed:  # Further rows of words then describe the samples.
        return rows[at], rows[at + 1 :]
    if at + 1 < n_worded and _names_all_columns(worded[-1], worded[at], numeric):
        at = n_worded - 1  # A title can have as many cells as the table.

    data = rows[at + 1 :]
    # Dashes alone stand for units only in a row that lacks the text that the next one has.
    may_be_units = at + 1 < n_worded or _first_row_lacks_text(data)
    if may_be_units and _is_units(data[0], numeric):
        units = [cell for cell in data[0].cells if cell]
        warn(
            f"{sheet.line(data[0].line)} has no numbers and was left out as a row of units: "
            f"{listing(units, 4)}."
        )
        data = data[1:]
    return rows[at], data


def _n_filled(row: Row) -> int:
    return len(row.cells) - row.cells.count("")


def _cell(row: Row, j: int) -> str:
    """Fetch a cell, which is empty if the row ends before it."""
    return row.cells[j] if j < len(row.cells) else ""


def _has_number(row: Row) -> bool:
    return any(map(is_number, row.cells))


def _has_data(row: Row) -> bool:
    """Tell a row of data, however sparse, from a title in a file with no header."""
    return _has_number(row) and not row.cells[0].endswith(":")


def _is_data(row: Row, numeric: list[int], missing: frozenset[str]) -> bool:
    """Tell whether a row has a number in the numeric columns, or at least no word."""
    cells = [_cell(row, j) for j in numeric]
    return any(map(is_number, cells)) or not any(is_word(cell, missing) for cell in cells)


def _numeric_columns(rows: list[Row]) -> list[int]:
    """List the columns in which the later rows have more numbers than words."""
    balance: Counter[int] = Counter()
    later_half = rows[len(rows) // 2 :]
    for row in later_half[-_SAMPLED_ROWS:]:
        for j, cell in enumerate(row.cells[:_SAMPLED_COLUMNS]):
            if is_number(cell):
                balance[j] += 1
            elif is_word(cell):
                balance[j] -= 1
    return sorted(j for j, lead in balance.items() if lead > 0)


def _past_titles(rows: list[Row]) -> list[Row]:
    """Drop the rows above the first that spans the table."""
    widest = max(map(_n_filled, rows))

    # An instrument writes lines of "key, value", then an empty line, and then the header.
    for k, row in enumerate(rows[1:_MOST_PREAMBLE_ROWS], 1):
        previous = rows[k - 1]
        if _n_filled(previous) > 2:
            break
        follows_gap = row.line > previous.line + 1
        heads_numbers = any(map(_has_number, rows[k + 1 : k + 4]))
        if follows_gap and heads_numbers and _n_filled(row) == widest and not _has_number(row):
            return rows[k:]

    for k, row in enumerate(rows):
        span = _n_filled(row)
        if not row.cells[0] and len(row.cells) > 1:
            span += 1  # The corner above the labels is often empty.
        if 2 * span > widest:
            return rows[k:]
        # R heads a table of one variable with a single word.
        is_one_word = widest == 2 and len(row.cells) == 1 and " " not in row.cells[0]
        if is_one_word and all(map(is_number, _cell(rows[-1], 1).split())):
            return rows[k:]
    return rows


def _is_numeric_header(sheet: Sheet, rows: list[Row], numeric: list[int]) -> bool:
    """Tell whether a first row with numbers names the columns, as years or wavelengths do.

    If the signs point both ways, the user is asked.
    """
    first, *rest = rows
    corner = first.cells[0]
    if not rest:
        return False
    if corner.startswith("#") or LABEL_NAME.fullmatch(corner) or _is_short(first, rest):
        return True
    if not corner and all(row.cells[0] for row in rest):
        return True

    # Names neither repeat nor have gaps.
    missing = sheet.notation.missing
    numbered = [j for j in numeric if is_number(_cell(first, j))]
    names = np.array([_value(first.cells[j]) for j in numbered])
    if len(set(names)) < len(names) or any(_cell(first, j) in missing for j in numeric):
        return False
    n_words = len(numeric) - len(numbered)
    if n_words > 1 or (n_words and numbered[0] > numeric[0]):
        return True

    columns = [np.array([_value(_cell(row, j)) for row in rest]) for j in numbered]
    stands_apart = _are_outliers(names, columns, len(rest))
    steps = np.diff(names)
    is_ordered = len(names) > 1 and ((steps > 0).all() or (steps < 0).all())
    counts_up = len(names) > 2 and (steps == 1).all()
    has_fractions = any((column % 1 > 0).any() for column in columns)
    whole_above_fractions = has_fractions and all(first.cells[j].isdecimal() for j in numbered)
    if is_ordered and _are_years(names).all() and _are_years(np.array(columns)).mean() < 0.5:
        return True
    if is_ordered and stands_apart:
        return True
    if counts_up and (whole_above_fractions or len(names) > _CHANCE_RUN):
        return True

    has_own_corner = is_word(corner, missing) and corner not in (row.cells[0] for row in rest)
    is_evenly_spaced = len(names) > 2 and np.ptp(steps) == 0
    is_regular = is_ordered and (len(names) > _CHANCE_RUN or is_evenly_spaced)
    if n_words or stands_apart or (has_own_corner and (whole_above_fractions or is_regular)):
        raise InputError(
            f"{sheet.line(first.line)} may be the names of the columns or a row of data: "
            f"{listing(first.cells, 5)}. Give ",
            Option("header", first.line),
            " for names, or ",
            Option("header", False),
            ".",
        )
    return False


def _are_outliers(values: Array, columns: list[Array], n_rows: int) -> bool:
    """Tell whether most values lie far outside the range of the column below each."""
    lowest = np.array([np.fmin.reduce(column) for column in columns])
    highest = np.array([np.fmax.reduce(column) for column in columns])
    margin = highest - lowest
    if n_rows <= _FEW_ROWS:
        margin = 3 * margin
    is_outside = (values < lowest - margin) | (values > highest + margin)
    return n_rows > 1 and bool(np.mean(is_outside) > 0.5)


def _are_years(values: Array) -> Array:
    return (values >= _FIRST_YEAR) & (values <= _LAST_YEAR) & (values % 1 == 0)


def _value(cell: str) -> float:
    """Read a cell with whichever decimal mark it has. All but a finite number is NaN."""
    value = number(cell, "," if "," in cell else ".")
    if value is None or np.isinf(value):
        return np.nan
    return value


def _is_short(header: Row, data: list[Row]) -> bool:
    """Tell whether the header lacks the field above the row names."""
    usual_width = median_high(len(row.cells) for row in data)
    filled_width = max(extent(row.cells) for row in data if len(row.cells) == usual_width)
    return len(header.cells) == usual_width - 1 and extent(header.cells) == filled_width - 1


def _row_with_most_names(rows: list[Row]) -> int:
    """Find the row with the most distinct names. Rows of groups or of units repeat theirs."""
    candidates = [k for k, row in enumerate(rows) if not row.cells[0].startswith("# ")]
    candidates.append(len(rows) - 1)  # NumPy writes its header as a comment.
    return max(candidates, key=lambda k: len(set(rows[k].cells[1:]) - {""}))


def _first_row_lacks_text(rows: list[Row]) -> bool:
    """Tell whether the first row is empty at a place where the second has a word."""
    if len(rows) < 2 or not any(rows[0].cells):
        return False
    first = rows[0].cells
    second = rows[1].cells[: len(first)]
    pairs = zip_longest(first, second, fillvalue="")
    return any(is_word(lower) and not upper for upper, lower in pairs)


def _is_units(row: Row, numeric: list[int]) -> bool:
    """Tell whether a row gives units for the numeric columns, and nothing for the others."""
    others = [cell for j, cell in enumerate(row.cells[:_SAMPLED_COLUMNS]) if j not in numeric]
    if not all(map(_UNIT.fullmatch, others)):
        return False
    units = [_cell(row, j) for j in numeric]
    return all(map(_UNIT.fullmatch, units)) or sum(map(is_word, units)) > 1


def _names_all_columns(row: Row, above: Row, numeric: list[int]) -> bool:
    """Tell whether a row below a line of words is the header, and not units or mistyped data."""
    names = {_cell(row, j) for j in numeric}
    corner = row.cells[0]
    if len(names) < max(len(numeric), 2):
        return False
    if above.cells[0] and not corner:
        return False
    if corner and _UNIT.fullmatch(corner):
        return False
    symbols = [name for name in names if _UNIT_SYMBOL.fullmatch(name)]
    if 2 * len(symbols) >= len(names):
        return False
    return all(is_word(name) and not NEARLY.match(name) for name in names)


def _joined_with_groups(upper: Row, lower: Row, numeric: list[int]) -> Row | None:
    """Join two rows into one header, where names repeat under groups of several columns.

    The result is None if the rows are not of that kind, or if the joined names still repeat.
    """
    lower_names = [_cell(lower, j) for j in numeric if _cell(lower, j)]
    groups = {_cell(upper, j) for j in numeric} - {""}
    if len(set(lower_names)) == len(lower_names) or not 1 < len(groups) < len(numeric):
        return None

    names = []
    group = ""
    for j in range(max(len(upper.cells), len(lower.cells))):
        name = _cell(lower, j)
        # A merged cell has its text in its first column only.
        if _cell(upper, j) or not name:
            group = _cell(upper, j)
        if j >= numeric[0]:
            names.append(f"{group} {name}".strip())
        else:
            names.append(name or group)
    filled = [name for name in names if name]
    if len(set(filled)) < len(filled):
        return None
    return Row(upper.line, names)
