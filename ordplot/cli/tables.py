"""A fit's coordinates as CSV or as a workbook."""

from pathlib import Path

import pandas as pd

from ordplot.files.spreadsheets import csv_text, without_idle_columns, workbook_bytes
from ordplot.files.writing import write_whole
from ordplot.ordination.ordination import Ordination

FORMATS = ("csv", "xlsx")


def write_csv(frame: pd.DataFrame, path: Path) -> None:
    """Write a CSV file. If it is not ASCII it gets a byte-order mark, which Excel needs."""
    text = csv_text(frame)
    write_whole(path, text.encode("ascii" if text.isascii() else "utf-8-sig"))


def write_fit(fit: Ordination, path: Path, tests: pd.DataFrame | None = None) -> None:
    """Write a fit's rows. A workbook also gets the cols, the axes and any tests."""
    rows = without_idle_columns(fit.rows)
    if path.suffix.lower() == ".csv":
        write_csv(rows, path)
    else:
        sheets = {
            "rows": rows,
            "cols": without_idle_columns(fit.cols),
            "axes": fit.summary().rename_axis("axis"),
        }
        if tests is not None:
            sheets["tests"] = tests
        write_whole(path, workbook_bytes(sheets))
