"""Read Qualtrics' export, which begins with rows of names, questions and import codes."""

import re
from itertools import islice
from pathlib import Path

import pandas as pd

from ordplot.errors import InputError
from ordplot.files.contents import Contents
from ordplot.files.formats import headed
from ordplot.files.formats.format import Head
from ordplot.files.formats.headed import Header
from ordplot.files.sheets.opening import ReadOptions
from ordplot.files.sheets.sheet import extent
from ordplot.files.tables.table import TableOptions
from ordplot.inputs import column_notes
from ordplot.inputs.declarations import Declared

# A cell of the third row reads {"ImportId":"QID1"}. In CSV its quotes are doubled.
_LINE_OF_CODES = re.compile(r'"?\{"+ImportId"+:')
_CODE = re.compile(r'"ImportId":\s*"([^"]*)"')
_RESPONSE_ID = "_recordId"
# The codes of what Qualtrics records besides the answers, such as dates and timings.
_BOOKKEEPING = re.compile(
    r"(start|end|recorded)Date|status|ipAddress|progress|duration|finished|recipient\w+"
    r"|externalDataReference|location\w+|distributionChannel|userLanguage|Q_\w+"
    r"|\w+_(FIRST_CLICK|LAST_CLICK|PAGE_SUBMIT|CLICK_COUNT|DO)"
)


def _header(head: Head) -> Header | None:
    """Find the header, which is the first line with a name for each import code."""
    line_of_codes = next(filter(_LINE_OF_CODES.match, head.lines[2:]), None)
    if line_of_codes is None:
        return None
    n_codes = line_of_codes.count("ImportId")
    return headed.find_header(head, lambda names: extent(names) >= n_codes)


def _import_codes(header: Header, cells: list[str]) -> dict[str, str]:
    """Map the name of each column to its import code, if it has one."""
    codes = {}
    for name, cell in headed.by_name(header, cells):
        match = _CODE.search(cell)
        if match:
            codes[name] = match[1]
    return codes


def _read(path: Path, header: Header, form: ReadOptions, roles: TableOptions) -> Contents:
    """Read the responses, and annotate each column with its question."""
    rows = list(islice(headed.rows_below(path, header, form), 2))
    if len(rows) < 2 or not _CODE.search(rows[1].cells[0]):
        raise InputError("The import codes are not in the third row. Export the survey again.")
    question_row, code_row = rows
    codes = _import_codes(header, code_row.cells)
    labels = next((name for name, code in codes.items() if code == _RESPONSE_ID), None)
    bookkeeping = [name for name, code in codes.items() if _BOOKKEEPING.fullmatch(code)]
    skip = [question_row.line, code_row.line]
    frame, notes = headed.declared_table(
        path, header, form, roles, labels=labels, text=bookkeeping, skip=skip
    )
    questions = pd.Series(dict(headed.by_name(header, question_row.cells)), name="question")
    return Contents(column_notes.attach(frame, questions.to_frame()), notes)


SURVEY = headed.headed_format(
    "a Qualtrics export", _header, _read, declares=Declared("respondents")
)
