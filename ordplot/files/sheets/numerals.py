"""Read numbers as people write them: decimal and thousands marks, and spellings of a missing cell.

Throughout the readers, a *word* is a cell that is neither a number nor missing.
"""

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
    spellings: set[str] = set()
    for word in words.split():
        spellings.update([word, word.lower(), word.upper(), word.title()])
    return frozenset(spellings)


# What marks a missing cell among text, and what else does among numbers.
MISSING_TEXT = _in_any_case("NA N/A N.A. NaN NULL #N/A #NA <NA> \\N ? . .. - -- --- – — −") | {""}
MISSING = MISSING_TEXT | _in_any_case(
    "None nil missing ND n.d. NaT ... … #DIV/0! #VALUE! #REF! #NUM! #NAME? #NULL! #NV #N/D"
)
PADDED = re.compile(r"^ *0\d+ *$", re.MULTILINE)  # a numeral with a leading zero, as in 007
NEARLY = re.compile(r"[<>≤≥~≈(]?=?\s*[-+]?[$€£¥]?[.,]?\d")  # nearly a number: <0.01, 12 mg, 1O.5
_FIRST_CHARACTERS = frozenset("0123456789+-−–.,iI")
_ASCII_SIGNS = str.maketrans("−–’", "--'")
_SUPERSCRIPTS = "¹²³⁰⁴⁵⁶⁷⁸⁹"
_INFINITE = re.compile(r"[-+]?inf(inity)?", re.IGNORECASE)
# The cells vote on the decimal mark. These limits keep that quick, and let many columns be heard.
_SAMPLED_CELLS = 200
_VOTES_A_COLUMN = 50
_ENOUGH_VOTES = 2000


@dataclass(frozen=True)
class Notation:
    """How a file writes numbers. The decimal mark is None until the file has shown it."""

    decimal: str | None
    missing: frozenset[str] = MISSING

    @property
    def other_marks(self) -> str:
        """The marks, of the point and the comma, that are not known to be the decimal mark."""
        return "".join(mark for mark in ".," if mark != self.decimal)


@cache
def _pattern(decimal: str) -> re.Pattern[str]:
    """Build the pattern of a number with this decimal mark and, perhaps, grouped thousands."""
    grouping = "," if decimal == "." else "."
    wholes = [r"\d+", rf"[1-9]\d{{0,2}}(?P<mark>[{grouping} '])\d{{3}}((?P=mark)\d{{3}})*"]
    if decimal == ".":
        wholes.append(r"[1-9]\d?(,\d\d)+,\d{3}")  # Indian lakhs, as in 12,34,567
    whole = "|".join(wholes)
    mantissa = rf"({whole})([{decimal}]\d*)?|[{decimal}]\d+"
    return re.compile(rf"[-+]?({mantissa})([eE][-+]?\d+)?", re.ASCII)


def number(cell: str, decimal: str | None) -> float | None:
    """Read a trimmed cell under a decimal mark, or give None if it is not a number."""
    if not cell.isascii():
        if any(digit in cell for digit in _SUPERSCRIPTS):  # A footnote's mark is not a digit.
            return None
        cell = unicodedata.normalize("NFKC", cell).translate(_ASCII_SIGNS)
    if cell[:1] not in _FIRST_CHARACTERS:
        return None
    if not _pattern(decimal or ".").fullmatch(cell):
        return float(cell) if _INFINITE.fullmatch(cell) else None
    grouping = "." if decimal == "," else ","
    digits = cell.replace(grouping, "").replace(" ", "").replace("'", "")
    return float(digits.replace(",", "."))


def is_number(cell: str) -> bool:
    """Tell whether a trimmed cell is a number under either decimal mark."""
    return number(cell, ".") is not None or number(cell, ",") is not None


def is_word(cell: str, missing: frozenset[str] = MISSING) -> bool:
    """Tell whether a trimmed cell is neither a number nor missing."""
    return cell not in missing and not is_number(cell)


def names_and_numbers(cells: Iterable[str], missing: frozenset[str]) -> tuple[int, int]:
    """Count the trimmed cells that are words or codes such as 007, and those that are numbers."""
    present = [cell for cell in cells if cell not in missing]
    numbers = [cell for cell in present if is_number(cell) and not PADDED.match(cell)]
    return len(present) - len(numbers), len(numbers)


def plain(cells: Iterable[str], notation: Notation, padded: bool = False) -> Array | None:
    """Read cells quickly if all are missing or are numbers that leave nothing to decide.

    Otherwise the result is None. Numerals such as 007 count as numbers only with `padded`.
    """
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
    """Give the values of trimmed cells, with NaN for all but numbers, and which cells are words."""
    values = plain(cells, notation, padded=True)
    if values is not None:
        return values, np.zeros(len(values), dtype=bool)
    missing = notation.missing
    numbers = [np.nan if cell in missing else number(cell, notation.decimal) for cell in cells]
    are_words = [value is None for value in numbers]
    return np.array(numbers, dtype=float), np.array(are_words, dtype=bool)


def decimal_mark(
    columns: Iterable[tuple[int, Sequence[str] | Array]],
    separator: str | None,
    place: Callable[[int, int], str] | None = None,
) -> str | None:
    """Find the decimal mark that most numbers call for, or None if none calls for either.

    Each column comes with its position. Where one reading is as good as the other, as with 1,234,
    that is an error if there is a `place` to name the cell by its row and column.
    """
    votes: Counter[str] = Counter()
    ambiguous_cells: dict[str, tuple[int, int, str]] = {}  # the first with each mark
    points_beside_integers = False
    for j, cells in columns:
        sample = [cell for cell in cells[:_SAMPLED_CELLS] if cell not in MISSING]
        if 2 * sum(map(is_number, sample)) < len(sample):
            continue
        for i, cell in enumerate(cells):
            if "." not in cell and "," not in cell:
                continue
            possible = [mark for mark in ".," if number(cell, mark) is not None]
            if len(possible) == 2:
                ambiguous_cells.setdefault("," if "," in cell else ".", (i, j, cell))
            elif possible:
                votes[possible[0]] += 1
                if votes[possible[0]] % _VOTES_A_COLUMN == 0:
                    break
        has_points = any("." in cell for cell in sample)
        if has_points and any(cell.isdecimal() and len(cell) > 1 for cell in sample):
            points_beside_integers = True
        if votes.total() >= _ENOUGH_VOTES:
            break
    if votes:
        return "," if votes[","] > votes["."] else "."

    # 1.234 is a fraction, except where a decimal comma is likely: between semicolons, or
    # beside numbers such as 987.
    comma_is_likely = separator == ";" or (separator != "," and points_beside_integers)
    if set(ambiguous_cells) == {"."} and not comma_is_likely:
        return "."
    if ambiguous_cells and place:
        i, j, cell = ambiguous_cells.get(",") or ambiguous_cells["."]
        raise ambiguous(place(i, j), cell)
    return None


def ambiguous(place: str, cell: str) -> InputError:
    """Make the error for a number such as 1,234."""
    with_point = number(cell, ".")
    with_comma = number(cell, ",")
    return InputError(
        f"{place} is {cell!r}, which can be {with_point:g} or {with_comma:g}, and the file does "
        "not show which. Give ",
        Option("decimal", "."),
        f" for {with_point:g}, or ",
        Option("decimal", ","),
        f" for {with_comma:g}.",
    )


def stray_grouping(cells: Sequence[str] | Array, decimal: str | None) -> int | None:
    """Find a cell such as 1,234 among others that make its mark look like a slip of the hand.

    That is so if no other is plainly grouped, and either large numbers go without the mark or
    this one alone has no fraction.
    """
    decimal = decimal or "."
    grouping = "." if decimal == "," else ","
    grouped = [i for i, cell in enumerate(cells) if grouping in cell and cell not in MISSING]
    if not grouped or any(number(cells[i], grouping) is None for i in grouped):
        return None
    others = [cell for cell in cells if grouping not in cell and cell not in MISSING]
    n_fractions = sum(decimal in cell for cell in others)
    n_large = sum(abs(number(cell, decimal) or 0) >= 1000 for cell in others)
    return grouped[0] if max(n_fractions, n_large) > len(grouped) else None
