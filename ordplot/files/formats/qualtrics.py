"""Qualtrics' export: a row of names, a row of questions and a row of import codes."""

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
from ordplot.files.tables.table import TableOptions
from ordplot.inputs import column_notes

_CODES = re.compile(r'"?\{"+ImportId"+:')
_CODE = re.compile(r'"ImportId":\s*"([^"]*)"')
_BOOKKEEPING = re.compile(
    r"(start|end|recorded)Date|status|ipAddress|progress|duration|finished|recipient\w+"
    r"|externalDataReference|location\w+|distributionChannel|userLanguage|Q_\w+"
    r"|\w+_(FIRST_CLICK|LAST_CLICK|PAGE_SUBMIT|CLICK_COUNT|DO)"
)


def _header(head: Head) -> Header | None:
    if not any(map(_CODES.match, head.lines[2:])):
        return None
    return headed.find_header(head, lambda names: True)


def _read(path: Path, header: Header, form: ReadOptions, roles: TableOptions) -> Contents:
    rows = list(islice(headed.rows_below(path, header, form), 2))
    if len(rows) < 2 or not _CODE.search(rows[1].cells[0]):
        raise InputError("The import codes are not in the third row. Export the survey again.")
    questions, imports = rows
    codes = {
        n: m[1] for n, cell in headed.by_name(header, imports.cells) if (m := _CODE.search(cell))
    }
    frame, notes = headed.declared_table(
        path,
        header,
        form,
        roles,
        labels=next((name for name, code in codes.items() if code == "_recordId"), None),
        text=[name for name, code in codes.items() if _BOOKKEEPING.fullmatch(code)],
        skip=[questions.line, imports.line],
    )
    asked = pd.Series(dict(headed.by_name(header, questions.cells)), name="question")
    return Contents(column_notes.attach(frame, asked.to_frame()), notes)


SURVEY = headed.headed_format("a Qualtrics export", _header, _read)
