"""Open delimited or aligned text as a sheet, which is read a block of lines at a time."""

import csv
import io
import re
from collections.abc import Iterator
from functools import partial
from itertools import islice

import numpy as np

from ordplot.errors import InputError
from ordplot.files.sheets import separators
from ordplot.files.sheets.decoding import TextFile
from ordplot.files.sheets.numerals import Notation
from ordplot.files.sheets.separators import Splitter
from ordplot.files.sheets.sheet import Block, Row, Sheet

BLOCK_CHARACTERS = 1 << 21
_LONGEST_CELL_IN_LINES = 200
# The separator is chosen from a sample of lines, of which a very wide file gives fewer.
_SAMPLED_LINES = 100
_FEWEST_SAMPLED_LINES = 8
_SAMPLED_CHARACTERS = 400_000
_SEPARATOR_LINE = re.compile(r'"?sep=(.)"?\W*', re.IGNORECASE)  # Excel's first line
_MARKUP = re.compile(r'\s*(<[?!]?(xml|html|doctype|table)|[{\[]\s*(["{\[]|$))', re.IGNORECASE)
_JSON_OBJECT = re.compile(r'\s*\{\s*"\w+"\s*:.*\}\s*')
_COMMENT_MARKS = ("#", "//", "/*")
_ENCODING_NAMES = {"cp1252": "Windows-1252"}


def text_sheet(
    file: TextFile,
    separator: str | None,
    notation: Notation,
    skip: frozenset[int],
    splitter: Splitter | None = None,
) -> Sheet:
    """Open the file's rows. A `splitter` replaces the search for how aligned text lines up."""
    lines = _sample(file, skip)
    declared = _SEPARATOR_LINE.fullmatch(lines[0]) if lines else None
    if declared:
        separator = separator or declared[1]
        lines = lines[1:]
        skip = skip | {1}
    if not lines:
        raise InputError("The file is empty. Export the data again.")
    if _is_markup(lines):
        raise InputError("This is HTML, XML or JSON, not a table. Export it as CSV or .xlsx.")

    separator = separator or separators.find_separator(lines)
    if separator == " ":
        blocks = partial(_blocks, file, splitter or separators.find_alignment(lines))
        width = None
    else:
        blocks = partial(_blocks, file, separator)
        width = separators.usual_width(lines, separator)
    sheet = Sheet(blocks, file.n_lines, notation, separator, skip, width)

    encoding_name = _ENCODING_NAMES.get(file.encoding, file.encoding.upper())
    separator_name = separators.NAMES.get(separator, repr(separator))
    sheet.notes.append(f"The file is {encoding_name} text, separated by {separator_name}.")
    return sheet


def _sample(file: TextFile, skip: frozenset[int]) -> list[str]:
    """Read the first lines that are neither blank nor skipped."""
    lines: list[str] = []
    with file.open() as text:
        for number, line in enumerate(text, 1):
            if not line.strip() or number in skip:
                continue
            lines.append(line.rstrip("\n"))
            if len(lines) == _SAMPLED_LINES:
                break
            if len(lines) >= _FEWEST_SAMPLED_LINES and sum(map(len, lines)) > _SAMPLED_CHARACTERS:
                break
    return lines


def _is_markup(lines: list[str]) -> bool:
    """Tell whether the lines are HTML, XML or JSON, perhaps below comments or a title.

    JSON has so many commas that it would otherwise pass for a row of CSV.
    """
    content = [line for line in lines if not line.lstrip().startswith(_COMMENT_MARKS)]
    if content and _MARKUP.match(content[0]):
        return True
    return any(_JSON_OBJECT.fullmatch(line) and "\t" not in line for line in content[-1:])


def _blocks(file: TextFile, split: str | Splitter, start: int) -> Iterator[Block]:
    """Read blocks from line `start` on. `split` is a separator, or what splits aligned text."""
    with file.open() as stream:
        for _ in range(start - 1):
            if not stream.readline():
                return
        while text := _read_whole_rows(stream):
            if isinstance(split, str):
                yield Block(partial(_delimited_rows, text, start, split), start, text)
            else:
                rows = partial(_aligned_rows, text, start, split)
                yield Block(rows, start, _single_spaced(text, split))
            start += text.count("\n")


def _read_whole_rows(stream: io.TextIOWrapper) -> str:
    """Read about a block's worth of text, ending neither inside a line nor inside quotes."""
    text = stream.read(BLOCK_CHARACTERS)
    if not text:
        return text
    text += stream.readline()
    if '"' in text and text.count('"') % 2:
        for line in islice(stream, _LONGEST_CELL_IN_LINES):
            text += line
            if line.count('"') % 2:
                break
    return text if text.endswith("\n") else text + "\n"


def _delimited_rows(text: str, first_line: int, separator: str) -> Iterator[Row]:
    """Split text at a separator. A row may take several lines, and has the number of its first."""
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)
    line = first_line
    try:
        for cells in reader:
            next_line = first_line + reader.line_num
            if next_line > line + 1 and _swallows_rows(cells, separator):
                raise csv.Error
            yield Row(line, cells)
            line = next_line
    except csv.Error:
        raise InputError(
            f'Line {line:,} opens a quote (") that is not closed, or has a cell of over '
            f"{csv.field_size_limit():,} characters. Close the quote, and write one inside a cell "
            'as "".'
        ) from None


def _swallows_rows(cells: list[str], separator: str) -> bool:
    """Tell whether a cell of several lines holds what was meant as a row of its own."""
    separators_in_a_row = max(len(cells) - 1, 1)
    for cell in cells:
        for line in cell.split("\n")[1:]:
            is_wide = line.count(separator) >= separators_in_a_row
            if is_wide and re.search(rf"[{separator}]-?\d", line):
                return True
    return False


def _aligned_rows(text: str, first_line: int, splitter: Splitter) -> Iterator[Row]:
    """Split lines that are lined up with spaces. A comment stays one cell."""
    for number, line in enumerate(text.split("\n")[:-1], first_line):
        yield Row(number, [line] if line.startswith("# ") else splitter(line))


def _single_spaced(text: str, splitter: Splitter) -> str | None:
    """Squeeze aligned text to one space between cells, so that it can be scanned quickly.

    The result is None if a space may lie inside a cell.
    """
    any_space_splits = splitter in (separators.at_spaces, separators.after_words)
    if not any_space_splits and splitter is not separators.at_gaps:
        return None
    if "\t" in text or "#" in text:
        return None
    data = np.frombuffer(text.encode(), np.uint8)
    is_space = data == ord(" ")
    is_ink = ~(is_space | (data == ord("\n")))
    if not any_space_splits and (is_ink[:-2] & is_space[1:-1] & is_ink[2:]).any():
        return None

    keep = ~is_space
    keep[1:] |= is_ink[:-1]  # the first space after each cell
    if not keep.all():
        data = data[keep]
    squeezed = data.tobytes().replace(b" \n", b"\n").decode()
    if '"' in text and not (any_space_splits and squeezed == text):
        return None
    return squeezed
