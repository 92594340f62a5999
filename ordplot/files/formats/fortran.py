"""Fixed fields of numbers, as a Fortran FORMAT such as ``(I5,3(I5,F5.0))`` lays them out."""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from ordplot.errors import InputError

_TOKEN = re.compile(r"(\d{0,6})(?:([IFEG])(\d{1,3})(?:\.(\d{1,2}))?|([X(/]))|[),]")
_MOST_FIELDS = 100_000
Lines = Iterator[tuple[int, str]]


class Field(NamedTuple):
    """A number (I, F, E or G), a gap (X) or the end of a line (/)."""

    kind: str
    width: int = 1
    decimals: int = 0


@dataclass(frozen=True)
class RecordFormat:
    """When the fields run out, a new line starts at the last outermost group: `again`."""

    fields: list[Field]
    again: int

    def read(self, lines: Lines, count: int) -> list[float]:
        """One record of so many numbers, or only its first if that is the closing zero."""
        values: list[float] = []
        (number, line), at, k = next_line(lines), 0, 0
        while len(values) < count and not (values and values[0] <= 0):
            field = self.fields[k] if k < len(self.fields) else Field("/")
            k = k + 1 if k < len(self.fields) else self.again
            if field.kind == "/":
                (number, line), at = next_line(lines), 0
                continue
            if field.kind != "X":
                values.append(value_of(line[at : at + field.width], number, field.decimals))
            at += field.width
        return values


def next_line(lines: Lines) -> tuple[int, str]:
    """The next line, which must be there."""
    if (found := next(lines, None)) is None:
        raise InputError("The file ends before its data do. Get a whole copy.")
    return found


def value_of(cell: str, line: int, decimals: int = 0) -> float:
    """A blank is zero, and a number with no point has the field's decimals implied."""
    try:
        value = float(cell.strip() or 0)
    except ValueError:
        value = math.nan
    if not math.isfinite(value):
        raise InputError(
            f"Line {line:,} has {cell.strip()[:40]!r} where a number belongs. Correct it, or the "
            "format on line 2."
        )
    return value if "." in cell else value / 10**decimals


def parse(statement: str) -> RecordFormat:
    """The fields, with repeats written out."""
    text = statement.upper().replace(" ", "")[1:-1]
    unread = InputError(f"The format {statement[:80]!r} is not understood. Use I, F and X fields.")
    fields: list[Field] = []
    groups: list[tuple[int, int]] = []
    again = 0
    if _TOKEN.sub("", text):
        raise unread
    for token in _TOKEN.finditer(text):
        times, repeated = int(token[1] or 1), []
        if token[5] == "(":
            again = again if groups else len(fields)
            groups.append((len(fields), times))
        elif token[0] == ")":
            if not groups:
                raise unread
            start, times = groups.pop()
            repeated, times = fields[start:], times - 1
        elif token[0] != ",":
            repeated = [Field(token[2] or token[5], int(token[3] or 1), int(token[4] or 0))]
        if len(fields) + times * len(repeated) > _MOST_FIELDS:
            raise InputError(f"The format has over {_MOST_FIELDS:,} fields. Correct line 2.")
        fields += repeated * times
    if groups or all(field.kind in "X/" for field in fields[again:]):
        raise unread
    return RecordFormat(fields, again)
