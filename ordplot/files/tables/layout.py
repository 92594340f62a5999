"""Where a table begins: its titles, its header, and its first row of data."""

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

_SAMPLED_COLUMNS = 200
_UNIT = re.compile(r"[(\[].*[)\]]|units?|[-–]|", re.IGNORECASE)
_SYMBOL = re.compile(r"[(\[].*|.*[%°/²³].*|[kcmµun]?[gmlLsM][23]?|ha|min|yr|years|days|pp[mb]")
LABEL_NAME = re.compile(
    r"(?i:#?(.*[ _.-])?(id|identifier)|#?(sample|site|plot|station|subject|specimen|row|case|otu)"
    r"[ _.-]?(id|no\.?|nr|number|names?|labels?|code)?|name|label|code|index|obs)|.*[a-z](ID|Id)"
)


@dataclass(frozen=True)
class Layout:
    """The names of the columns, "" where there is none, and the line where the data start."""

    names: list[str]
    start: int
    has_header: bool
    short_header: bool = False  # as R writes it, with no field above the row names


def _filled(row: Row) -> int:
    return len(row.cells) - row.cells.count("")


def _cell(row: Row, j: int) -> str:
    return row.cells[j] if j < len(row.cells) else ""


def _numeric_columns(rows: list[Row]) -> list[int]:
    """Those in which the later rows have more numbers than words."""
    balance: Counter[int] = Counter()
    for row in rows[len(rows) // 2 :][-30:]:
        for j, cell in enumerate(row.cells[:_SAMPLED_COLUMNS]):
            balance[j] += is_number(cell) - is_word(cell)
    return sorted(j for j, lead in balance.items() if lead > 0)


def _past_titles(rows: list[Row]) -> list[Row]:
    """The rows from the first that spans the table."""
    widest = max(map(_filled, rows))
    for k, row in enumerate(rows[1:30], 1):  # "key, value" lines, and then an empty one
        if _filled(rows[k - 1]) > 2:
            break
        apart = row.line > rows[k - 1].line + 1
        heads = any(any(map(is_number, later.cells)) for later in rows[k + 1 : k + 4])
        if apart and heads and _filled(row) == widest and not any(map(is_number, row.cells)):
            return rows[k:]
    for k, row in enumerate(rows):
        filled = _filled(row) + (not row.cells[0] and len(row.cells) > 1)
        short = widest == 2 and len(row.cells) == 1 and not row.cells[0].count(" ")
        if 2 * filled > widest or (short and all(map(is_number, _cell(rows[-1], 1).split()))):
            return rows[k:]
    return rows


def _is_numeric_header(sheet: Sheet, rows: list[Row], numeric: list[int]) -> bool:
    """Whether a first row with numbers names the columns, as years or wavelengths do."""
    first, rest = rows[0], rows[1:]
    corner = first.cells[0]
    if not rest:
        return False
    if corner.startswith("#") or LABEL_NAME.fullmatch(corner) or _is_short(first, rest):
        return True
    if not corner and all(row.cells[0] for row in rest):
        return True
    missing = sheet.notation.missing
    numbered = [j for j in numeric if is_number(_cell(first, j))]
    names = np.array([_value(first.cells[j]) for j in numbered])
    if len(set(names)) < len(names) or any(_cell(first, j) in missing for j in numeric):
        return False
    words = len(numeric) - len(numbered)
    if words > 1 or (words and numbered[0] > numeric[0]):
        return True
    below = [np.array([_value(_cell(row, j)) for row in rest]) for j in numbered]
    low, high = (np.array([f.reduce(column) for column in below]) for f in (np.fmin, np.fmax))
    reach = (high - low) * (1 if len(rest) > 8 else 3)
    apart = len(rest) > 1 and np.mean((names < low - reach) | (names > high + reach)) > 0.5
    steps = np.diff(names)
    ordered = len(names) > 1 and ((steps > 0).all() or (steps < 0).all())
    counted = len(names) > 2 and (steps == 1).all()
    fractions = any((column % 1 > 0).any() for column in below) and all(
        first.cells[j].isdecimal() for j in numbered
    )
    years = ordered and _are_years(names).all() and _are_years(np.array(below)).mean() < 0.5
    if years or (ordered and apart) or (counted and (fractions or len(names) > 5)):
        return True
    worded = is_word(corner, missing) and corner not in (row.cells[0] for row in rest)
    regular = ordered and (len(names) > 5 or (len(names) > 2 and np.ptp(steps) == 0))
    if words or apart or (worded and (fractions or regular)):
        raise InputError(
            f"{sheet.line(first.line)} may be the names of the columns or a row of data: "
            f"{listing(first.cells, 5)}. Give ",
            Option("header", first.line),
            " for names, or ",
            Option("header", False),
            ".",
        )
    return False


def _are_years(values: Array) -> Array:
    return (values >= 1800) & (values <= 2100) & (values % 1 == 0)


def _value(cell: str) -> float:
    found = number(cell, ".") if "," not in cell else number(cell, ",")
    return np.nan if found is None or np.isinf(found) else found


def _is_short(header: Row, data: list[Row]) -> bool:
    """Whether the header lacks the field above the row names."""
    typical = median_high(len(row.cells) for row in data)
    reach = max(extent(row.cells) for row in data if len(row.cells) == typical)
    return len(header.cells) == typical - 1 and extent(header.cells) == reach - 1


def _is_units(row: Row, numeric: list[int]) -> bool:
    others = [cell for j, cell in enumerate(row.cells[:_SAMPLED_COLUMNS]) if j not in numeric]
    units = [_cell(row, j) for j in numeric]
    bracketed = all(map(_UNIT.fullmatch, units))
    return all(map(_UNIT.fullmatch, others)) and (bracketed or sum(map(is_word, units)) > 1)


def _names_all(row: Row, above: Row, numeric: list[int]) -> bool:
    """Whether a row below a line of words is the header, and neither units nor mistyped data."""
    names = {_cell(row, j) for j in numeric}
    if len(names) < max(len(numeric), 2) or (above.cells[0] and not row.cells[0]):
        return False
    if _UNIT.fullmatch(row.cells[0]) and row.cells[0]:
        return False
    units = 2 * sum(bool(_SYMBOL.fullmatch(name)) for name in names) >= len(names)
    return not units and all(is_word(name) and not NEARLY.match(name) for name in names)


def _under_groups(upper: Row, lower: Row, numeric: list[int]) -> Row | None:
    """One header from two, where names repeat under groups that each span several columns."""
    own = [_cell(lower, j) for j in numeric if _cell(lower, j)]
    groups = {_cell(upper, j) for j in numeric} - {""}
    if len(set(own)) == len(own) or not 1 < len(groups) < len(numeric):
        return None
    names, group = [], ""
    for j in range(max(len(upper.cells), len(lower.cells))):
        name = _cell(lower, j)
        group = _cell(upper, j) or (group if name else "")
        names.append(f"{group} {name}".strip() if j >= numeric[0] else name or group)
    filled = [name for name in names if name]
    return Row(upper.line, names) if len(set(filled)) == len(filled) else None


def _find_header(sheet: Sheet, transposed: bool) -> tuple[Row | None, list[Row]]:
    """The header, if there is one, and the rows of data that the head has."""
    rows, missing = _past_titles(sheet.head), sheet.notation.missing
    numeric = _numeric_columns(rows)
    if not numeric:
        return rows[0], rows[1:]

    def is_data(row: Row) -> bool:
        cells = [_cell(row, j) for j in numeric]
        return any(map(is_number, cells)) or not any(is_word(cell, missing) for cell in cells)

    above = rows[: next(k for k, row in enumerate(rows) if is_data(row))]
    if not above:
        if _is_numeric_header(sheet, rows, numeric):
            return rows[0], rows[1:]
        return None, sheet.head[next((k for k, r in enumerate(sheet.head) if _has_data(r)), 0) :]
    before = [row for row in sheet.head if row.line < above[-1].line]
    if before and not transposed and (joined := _under_groups(before[-1], above[-1], numeric)):
        sheet.notes.append("Its header has two lines, which were joined.")
        return joined, rows[len(above) :]
    # Group names above the columns' own, and units below them, have gaps or repeat.
    heads = [k for k, row in enumerate(above) if not row.cells[0].startswith("# ")]
    heads.append(len(above) - 1)  # NumPy writes its header as a comment
    at = max(heads, key=lambda k: len({c for c in above[k].cells[1:] if c}))
    if not transposed and at + 1 < len(above) and _names_all(above[-1], above[at], numeric):
        at = len(above) - 1  # a title can have as many cells as the table
    data = rows[at + 1 :]
    # Dashes alone stand for units only in a row that lacks the text that the next one has.
    lacks = len(data) > 1 and any(
        is_word(b) and not a
        for a, b in zip_longest(data[0].cells, data[1].cells[: len(data[0].cells)], fillvalue="")
    )
    worded = at + 1 < len(above) or (lacks and any(data[0].cells))
    if not transposed and worded and _is_units(data[0], numeric):
        warn(
            f"{sheet.line(data[0].line)} has no numbers and was left out as a row of units: "
            f"{listing([cell for cell in data[0].cells if cell], 4)}."
        )
        data = data[1:]
    return rows[at], data


def _has_data(row: Row) -> bool:
    """In a file with no header, a sparse first row is still a row, and a title is not."""
    return any(map(is_number, row.cells)) and not row.cells[0].endswith(":")


def stated_header(sheet: Sheet, line: int) -> Row:
    """The row that the user named as the header."""
    if (rows := sheet.sample(line)) and rows[0].line == line:
        return rows[0]
    raise InputError(f"{sheet.line(line)} is empty, so it is not the header. Lines count from 1.")


def find_layout(sheet: Sheet, header: int | bool | None, transposed: bool) -> Layout:
    """Work out what `header` leaves open."""
    top: Row | None
    if header is None:
        top, data = _find_header(sheet, transposed)
    elif header is False:
        top, data = None, sheet.head
    else:
        top = _past_titles(sheet.head)[0] if header is True else stated_header(sheet, header)
        data = sheet.sample(top.line + 1)
    if not data:
        raise InputError("The file has a header and no rows of data. Export the data again.")
    sheet.remarks.update(row.line for row in sheet.head if row.line < (top or data[0]).line)
    if top is None:
        sheet.notes.append("It has no header, so the columns are numbered.")
        return Layout([""] * median_high(len(row.cells) for row in data), data[0].line, False)
    if short := _is_short(top, data):
        sheet.notes.append("Its header is one cell short, as R writes it above row names.")
    names = [""] * short + [" ".join(cell.splitlines()) for cell in top.cells]
    return Layout(names, data[0].line, True, short)
