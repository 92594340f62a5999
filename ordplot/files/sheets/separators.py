"""Find which character separates the cells, or how spaces line them up."""

import csv
import re
from collections import Counter
from collections.abc import Callable
from functools import partial
from itertools import pairwise
from statistics import mode

from ordplot.files.sheets.numerals import MISSING, is_number, is_word

Splitter = Callable[[str], list[str]]  # cuts a line of aligned text into cells

NAMES = {"\t": "tabs", ";": "semicolons", "|": "bars", ",": "commas", " ": "spaces"}
_QUOTED_OR_BARE = re.compile(r'"((?:[^"]|"")*)"(?!\S)|(\S+)')
_GAP = re.compile(r"\s{2,}|\t")
_SAMPLED_CELLS = 60
_LAST_LINES = 20  # of a sample, which are the least likely to be titles
_PHYLIP_NAME = 10  # characters
_NUMBERS_IN_DATA = 0.34  # A line is data if over a third of its cells are numbers.
_NEARLY_ALL = 0.8


def at_spaces(line: str) -> list[str]:
    """Split a line at runs of white space, except inside quotes."""
    if '"' not in line:
        return line.split()
    return [bare or quoted.replace('""', '"') for quoted, bare in _QUOTED_OR_BARE.findall(line)]


def at_gaps(line: str) -> list[str]:
    """Split a line at tabs or runs of two spaces, so that a cell can be several words."""
    return _GAP.split(line.strip())


def after_words(line: str) -> list[str]:
    """Split a line at spaces, but keep the words of a leading label together."""
    cells = at_spaces(line)
    n_words = next((k for k, cell in enumerate(cells) if not is_word(cell)), len(cells))
    if n_words in (0, len(cells)):
        return cells
    return [" ".join(cells[:n_words]), *cells[n_words:]]


def after_gap(line: str) -> list[str]:
    """Split a line at spaces, after a label such as "Site 1" that ends at a tab or two spaces."""
    label, *rest = _GAP.split(line.strip(), maxsplit=1)
    if not label or not is_word(label.split()[0]):
        return line.split()
    if rest and all(map(is_word, at_gaps(rest[0]))):  # a header
        return at_gaps(line)
    return [label, *"".join(rest).split()]


def after_ten(line: str) -> list[str]:
    """Split a line at spaces, after one of PHYLIP's names of exactly ten characters."""
    if len(line) < _PHYLIP_NAME or line[0].isspace():
        return line.split()
    return [line[:_PHYLIP_NAME], *line[_PHYLIP_NAME:].split()]


SPLITTERS = (after_words, after_gap, after_ten)  # to try on a matrix, in this order


def find_separator(lines: list[str]) -> str:
    """Choose the separator that gives the most even rows and the most numbers.

    A space stands for any run of white space.
    """
    lines = _without_comments(lines)
    rows_by_mark = _plausible_splits(lines)
    spaced = [at_spaces(line) for line in lines]
    if not rows_by_mark:
        has_columns = any(len(cells) > 1 for cells in spaced[-2:])
        return " " if has_columns and _share_of_numbers(spaced) else ","

    evenness = {mark: _evenness(rows) for mark, rows in rows_by_mark.items()}
    numbers = {mark: _share_of_numbers(rows) for mark, rows in rows_by_mark.items()}
    best = max(rows_by_mark, key=lambda mark: evenness[mark] + 2 * numbers[mark])
    if best == ",":
        # Decimal commas also cut lines evenly, and into numbers, so a rival as even wins.
        rivals = [mark for mark in rows_by_mark if evenness[mark] >= evenness[","]]
        best = next((mark for mark in rivals if numbers[mark]), ",")

    spaced_evenness = _evenness(spaced)
    if best == "\t":  # Runs of tabs may only line the columns up.
        has_runs = any("\t\t" in line for line in lines)
        if has_runs and spaced_evenness > max(evenness[best], _NEARLY_ALL):
            return " "
    if best == ",":  # They may be decimal commas between spaces.
        gains = (spaced_evenness - evenness[best], _share_of_numbers(spaced) - numbers[best])
        if min(gains) >= 0 and max(gains) > 0:
            return " "
    return best


def usual_width(lines: list[str], separator: str) -> int:
    """Find the commonest number of cells in a line that is not a comment."""
    lines = [line for line in lines if not line.startswith("# ")] or lines
    return mode(len(_at_separator(separator, line)) for line in lines)


def find_alignment(lines: list[str]) -> Splitter:
    """Choose how to split a table that is lined up with spaces."""
    lines = _without_comments(lines)
    shares = [_share_of_numbers([line.split()]) for line in lines]
    data = [k for k, share in enumerate(shares) if share >= _NUMBERS_IN_DATA]
    if data:  # Keep the lines of data, and the one above them.
        lines = lines[max(data[0] - 1, 0) : data[-1] + 1]

    splitters = [at_spaces] if '"' in lines[-1] else [at_gaps, at_spaces]
    for splitter in splitters:
        rows = [splitter(line) for line in lines]
        width = len(rows[-1])
        header_fits = len(rows[0]) in (width, width - 1)
        is_even = header_fits and all(len(row) == width for row in rows[1:])
        if is_even and width > 1 and not _runs_together(rows):
            return splitter

    # Empty cells make the rows uneven, so cut where no line has a character.
    inked = {match.start() for line in lines for match in re.finditer(r"\S", line)}
    ends = [position + 1 for position in sorted(inked) if position + 1 not in inked]
    cuts = [0, *ends[:-1]]
    at_cuts = partial(_at_positions, cuts)
    if len(cuts) > 1 and not _runs_together([at_cuts(line) for line in lines]):
        return at_cuts
    return at_spaces


def _without_comments(lines: list[str]) -> list[str]:
    """Drop comments and Markdown's fences, unless there is nothing else."""
    return [line for line in lines if not line.startswith(("# ", "```"))] or lines


def _plausible_splits(lines: list[str]) -> dict[str, list[list[str]]]:
    """Split the lines at each separator that at least half of the last ones have."""
    last_lines = lines[-_LAST_LINES:]
    rows_by_mark = {}
    for mark in NAMES:
        n_marked = sum(mark in line for line in last_lines)
        if mark == " " or 2 * n_marked < len(last_lines):
            continue
        rows = [_at_separator(mark, line) for line in lines]
        if _evenness(rows):
            rows_by_mark[mark] = rows
    return rows_by_mark


def _at_positions(cuts: list[int], line: str) -> list[str]:
    """Split a line at fixed positions."""
    if not line.strip() or any(line[cut : cut + 1].strip() for cut in cuts[1:]):
        return at_gaps(line)  # a title, or a row out of line, which is then reported as ragged
    return [line[start:end].strip() for start, end in pairwise([*cuts, len(line)])]


def _at_separator(separator: str, line: str) -> list[str]:
    try:
        return next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])
    except csv.Error:  # A cell is past the module's limit, so this is not the separator.
        return [line]


def _evenness(rows: list[list[str]]) -> float:
    """Measure the share of rows that have the commonest number of cells other than one."""
    widths = Counter(len(cells) for cells in rows if len(cells) > 1)
    return max(widths.values(), default=0) / len(rows)


def _share_of_numbers(rows: list[list[str]]) -> float:
    """Measure the share of filled cells that are numbers."""
    cells = [cell.strip() for row in rows for cell in row[:_SAMPLED_CELLS]]
    filled = [cell for cell in cells if cell not in MISSING]
    return sum(map(is_number, filled)) / max(len(filled), 1)


def _runs_together(rows: list[list[str]]) -> bool:
    """Tell whether some cell is several numbers, which shows that a cut was missed."""
    for row in rows:
        for cell in row[:_SAMPLED_CELLS]:
            if " " in cell and all(map(is_number, cell.split())):
                return True
    return False
