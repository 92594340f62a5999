"""Numbers as people write them: decimal and thousands marks, and spellings of a missing cell."""

import re
import unicodedata
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np

from ordplot.errors import InputError
from ordplot.numerics.arrays import Array
from ordplot.remedies import Option


def _in_any_case(words: str) -> frozenset[str]:
    return frozenset(f(w) for w in words.split() for f in (str, str.lower, str.upper, str.title))


MISSING_TEXT = _in_any_case("NA N/A N.A. NaN NULL #N/A #NA <NA> \\N ? . .. - -- --- – — −") | {""}
MISSING = MISSING_TEXT | _in_any_case(
    "None nil missing ND n.d. NaT ... … #DIV/0! #VALUE! #REF! #NUM! #NAME? #NULL! #NV #N/D"
)
PADDED = re.compile(r"^ *0\d+ *$", re.MULTILINE)  # as in the code 007
NEARLY = re.compile(r"[<>≤≥~≈(]?=?\s*[-+]?[$€£¥]?[.,]?\d")  # <0.01, 12 mg, 1O.5
_STARTS = frozenset("0123456789+-−–.,iI")
_SIGNS = str.maketrans("−–’", "--'")
_INFINITE = re.compile(r"[-+]?inf(inity)?", re.IGNORECASE)


@dataclass(frozen=True)
class Notation:
    """How a file writes numbers. The decimal mark is None until the file has shown it."""

    decimal: str | None
    missing: frozenset[str] = MISSING

    @property
    def other_marks(self) -> str:
        """The marks that a plain number does not have."""
        return ".,".replace(self.decimal or " ", "")


@cache
def _pattern(decimal: str) -> re.Pattern[str]:
    group = "," if decimal == "." else "."
    lakhs = r"|[1-9]\d?(,\d\d)+,\d{3}" if decimal == "." else ""
    whole = rf"(\d+|[1-9]\d{{0,2}}(?P<mark>[{group} '])\d{{3}}((?P=mark)\d{{3}})*{lakhs})"
    return re.compile(rf"[-+]?({whole}([{decimal}]\d*)?|[{decimal}]\d+)([eE][-+]?\d+)?", re.ASCII)


def number(cell: str, decimal: str | None) -> float | None:
    """The value of a trimmed cell under a decimal mark, or None if it is not a number."""
    if not cell.isascii():
        if any(digit in cell for digit in "¹²³⁰⁴⁵⁶⁷⁸⁹"):  # a footnote's mark is not a digit
            return None
        cell = unicodedata.normalize("NFKC", cell).translate(_SIGNS)
    if cell[:1] not in _STARTS:
        return None
    if not _pattern(decimal or ".").fullmatch(cell):
        return float(cell) if _INFINITE.fullmatch(cell) else None
    digits = cell.replace("." if decimal == "," else ",", "").replace(" ", "").replace("'", "")
    return float(digits.replace(",", "."))


def is_number(cell: str) -> bool:
    """Whether a trimmed cell is a number under either decimal mark."""
    return number(cell, ".") is not None or number(cell, ",") is not None


def is_word(cell: str, missing: frozenset[str] = MISSING) -> bool:
    """Whether a trimmed cell is neither a number nor missing."""
    return cell not in missing and not is_number(cell)


def names_and_numbers(cells: Iterable[str], missing: frozenset[str]) -> tuple[int, int]:
    """How many trimmed cells are words or codes such as 007, and how many are other numbers."""
    named = [not is_number(c) or bool(PADDED.match(c)) for c in cells if c not in missing]
    return sum(named), len(named) - sum(named)


def plain(cells: Iterable[str], notation: Notation, padded: bool = False) -> Array | None:
    """The values, if all cells are missing or are numbers that leave nothing to decide."""
    missing = notation.missing
    filled = ["nan" if cell in missing else cell for cell in cells]
    text = "\n".join(filled)
    # float() would also take 1_000, and the digits of other scripts.
    if not text.isascii() or any(mark in text for mark in "_" + notation.other_marks):
        return None
    if not padded and PADDED.search(text):
        return None
    if notation.decimal == ",":
        filled = [cell.replace(",", ".") for cell in filled]
    try:
        return np.array(filled, dtype=float)
    except ValueError:
        return None


def parse(cells: Sequence[str] | Array, notation: Notation) -> tuple[Array, Array]:
    """The values of trimmed cells, and which of them are words."""
    if (values := plain(cells, notation, padded=True)) is not None:
        return values, np.zeros(len(values), dtype=bool)
    missing, decimal = notation.missing, notation.decimal
    found = [np.nan if cell in missing else number(cell, decimal) for cell in cells]
    return np.array(found, dtype=float), np.array([v is None for v in found], dtype=bool)


def decimal_mark(
    columns: Iterable[tuple[int, Sequence[str] | Array]],
    separator: str | None,
    place: Callable[[int, int], str] | None = None,
) -> str | None:
    """The mark that most numbers call for, or None if none does.

    Where each reading is as good as the other, as with 1,234, that is an error if there is a
    `place` to name the cell by its row and column.
    """
    votes: Counter[str] = Counter()
    doubts: dict[str, tuple[int, int, str]] = {}
    mixed = False
    for j, cells in columns:
        sample = [cell for cell in cells[:200] if cell not in MISSING]
        if 2 * sum(map(is_number, sample)) < len(sample):
            continue
        for i, cell in enumerate(cells):
            if "." not in cell and "," not in cell:
                continue
            fits = [mark for mark in ".," if number(cell, mark) is not None]
            if len(fits) == 1:
                votes[fits[0]] += 1
                if votes[fits[0]] % 50 == 0:  # enough from this column
                    break
            elif fits:
                doubts.setdefault("," if "," in cell else ".", (i, j, cell))
        if any("." in cell for cell in sample):
            mixed = mixed or any(cell.isdecimal() and len(cell) > 1 for cell in sample)
        if votes.total() >= 2000:
            break
    if votes:
        return max(".,", key=votes.__getitem__)
    # 1.234 is a fraction, except where a decimal comma is likely: between semicolons, or
    # beside numbers such as 987.
    if set(doubts) == {"."} and (separator == "," or not (separator == ";" or mixed)):
        return "."
    if doubts and place:
        i, j, cell = doubts.get(",") or doubts["."]
        raise ambiguous(place(i, j), cell)
    return None


def ambiguous(place: str, cell: str) -> InputError:
    """The error for a number such as 1,234."""
    point, comma = number(cell, "."), number(cell, ",")
    return InputError(
        f"{place} is {cell!r}, which can be {point:g} or {comma:g}, and the file does not "
        "show which. Give ",
        Option("decimal", "."),
        f" for {point:g}, or ",
        Option("decimal", ","),
        f" for {comma:g}.",
    )


def stray_grouping(cells: Sequence[str] | Array, decimal: str | None) -> int | None:
    """Where a cell such as 1,234 stands among others that make it look like a slip of the hand.

    That is so if no other is plainly grouped, and either large numbers go without the mark or
    this one alone has no fraction.
    """
    group, mark = (".", ",") if decimal == "," else (",", ".")
    grouped = [i for i, cell in enumerate(cells) if group in cell and cell not in MISSING]
    if not grouped or any(number(cells[i], group) is None for i in grouped):
        return None
    rest = [cell for cell in cells if group not in cell and cell not in MISSING]
    fractions = sum(mark in cell for cell in rest)
    ungrouped = sum(abs(number(cell, mark) or 0) >= 1000 for cell in rest)
    return grouped[0] if max(fractions, ungrouped) > len(grouped) else None
