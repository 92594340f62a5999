"""Read fixed fields of numbers, as a Fortran FORMAT such as ``(I5,3(I5,F5.0))`` lays them out."""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from ordplot.errors import InputError

_TOKEN = re.compile(
    r"(?P<times>\d{0,6})"
    r"(?:(?P<type>[IFEG])(?P<width>\d{1,3})(?:\.(?P<decimals>\d{1,2}))?|(?P<symbol>[X(/]))"
    r"|[),]"
)
_MOST_FIELDS = 100_000
Lines = Iterator[tuple[int, str]]


class Field(NamedTuple):
    """A number (I, F, E or G), a gap (X) or the end of a line (/)."""

    kind: str
    width: int = 1
    decimals: int = 0


@dataclass(frozen=True)
class RecordFormat:
    """The fields of a record. When they run out, they start again on a new line."""

    fields: list[Field]
    restart: int  # the field to start again from, which opens the last outermost group

    def read(self, lines: Lines, count: int) -> list[float]:
        """Read one record of so many numbers, or only its first if that is the closing zero."""
        values: list[float] = []
        number, line = next_line(lines)
        position = 0
        for field in self._endless_fields():
            if len(values) == count or (values and values[0] <= 0):
                break
            if field.kind == "/":
                number, line = next_line(lines)
                position = 0
                continue
            if field.kind != "X":
                cell = line[position : position + field.width]
                values.append(value_of(cell, number, field.decimals))
            position += field.width
        return values

    def _endless_fields(self) -> Iterator[Field]:
        yield from self.fields
        while True:
            yield Field("/")
            yield from self.fields[self.restart :]


def next_line(lines: Lines) -> tuple[int, str]:
    """Fetch the next line with its number. It must be there."""
    line = next(lines, None)
    if line is None:
        raise InputError("The file ends before its data do. Get a whole copy.")
    return line


def value_of(cell: str, line: int, decimals: int = 0) -> float:
    """Read a field. A blank is zero, and a number with no point has its decimals implied."""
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
    """Turn a FORMAT statement into fields, with its repeats written out."""
    text = statement.upper().replace(" ", "")[1:-1]
    not_understood = InputError(
        f"The format {statement[:80]!r} is not understood. Use I, F and X fields."
    )
    if _TOKEN.sub("", text):
        raise not_understood

    fields: list[Field] = []
    open_groups: list[tuple[int, int]] = []  # where each starts, and how often it occurs
    restart = 0
    for token in _TOKEN.finditer(text):
        times = int(token["times"] or 1)
        if token[0] == ",":
            continue
        if token["symbol"] == "(":
            if not open_groups:
                restart = len(fields)
            open_groups.append((len(fields), times))
            continue
        if token[0] == ")":
            if not open_groups:
                raise not_understood
            start, times = open_groups.pop()
            repeated = fields[start:]
            times -= 1  # The group is there once already.
        else:
            kind = token["type"] or token["symbol"]
            repeated = [Field(kind, int(token["width"] or 1), int(token["decimals"] or 0))]
        if len(fields) + times * len(repeated) > _MOST_FIELDS:
            raise InputError(f"The format has over {_MOST_FIELDS:,} fields. Correct line 2.")
        fields += repeated * times
    # With no number among the fields that start again, reading would never end.
    if open_groups or all(field.kind in "X/" for field in fields[restart:]):
        raise not_understood
    return RecordFormat(fields, restart)
