"""Frames as files that a spreadsheet opens without running any of their text."""

import re
from typing import Any

import pandas as pd

# A plain signed numeral is not a formula. Apostrophes already in front count as part of the
# pattern, so that `unguarded` undoes `guarded` exactly.
_FORMULA = re.compile(r"(?![-+]\d+(\.\d+)?\Z)'*(\s*[-=+@＝＋－＠]|[\t\r])")


def guarded(cell: Any) -> Any:
    """Text that starts like a formula, behind the apostrophe that marks it as text."""
    return "'" + cell if isinstance(cell, str) and _FORMULA.match(cell) else cell


def unguarded(cell: str) -> str:
    """The text that `guarded` was given."""
    return cell[1:] if cell.startswith("'") and _FORMULA.match(cell, 1) else cell


def csv_text(frame: pd.DataFrame) -> str:
    """CSV with the index first, every digit of the numbers, and no text that runs as a formula."""
    safe = frame.copy(deep=False)
    for j, dtype in enumerate(frame.dtypes):
        if dtype.kind not in "biufmM":
            safe.isetitem(j, frame.iloc[:, j].astype(object).map(guarded).to_numpy())
    safe.index = pd.Index([guarded(label) for label in frame.index], tupleize_cols=False)
    safe.columns = pd.Index([guarded(name) for name in frame.columns], tupleize_cols=False)
    corner = "" if frame.index.name is None else guarded(str(frame.index.name))
    # With RFC 4180's line ends, a cell that holds either character of them is quoted.
    return safe.to_csv(index_label=corner, lineterminator="\r\n")
