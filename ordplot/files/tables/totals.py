"""Remove the rows of totals, means and the like that a spreadsheet has below a table.

A row goes only if it is named like a summary and its numbers agree with the rows above it.
"""

import re
from collections.abc import Callable

import numpy as np
import pandas as pd

from ordplot.errors import listing, warn
from ordplot.files.sheets.numerals import Notation
from ordplot.files.tables.grid import Grid, TextColumn
from ordplot.numerics.arrays import Array
from ordplot.remedies import Option

ROUNDING = 5e-3  # the relative error of a number that was rounded to three digits
_ROUNDED_PLACES = (0, 1, 2, 3)
_FEWEST_ROWS_OF_DATA = 2


def _called(pattern: str) -> re.Pattern[str]:
    return re.compile(pattern, re.IGNORECASE)


TOTAL = _called(r"(grand |column |row )?(totals?|totale|totaal|sum|summe|somme|suma|gesamt|all):?")
_MEAN = _called(r"(means?|average|avg|moyenne|mittelwert):?")
_DEVIATION = _called(r"s\.?d\.?|std?\.? ?(dev\.?)?|standard deviation")
# What a row may be called, and what it may then hold: a spread is over n - 1 or over n.
_SUMMARIES: dict[re.Pattern[str], Callable[[pd.DataFrame], list[pd.Series]]] = {
    TOTAL: lambda x: [x.sum()],
    _MEAN: lambda x: [x.mean()],
    _called(r"median:?"): lambda x: [x.median()],
    _DEVIATION: lambda x: [x.std(), x.std(ddof=0)],
    _called(r"s\.?e\.?m?|std\.? ?err(or)?|standard error"): lambda x: [x.sem()],
    _called(r"var(iance)?"): lambda x: [x.var(), x.var(ddof=0)],
    _called(r"cv ?(%|\(%\))?"): lambda x: [x.std() / x.mean(), 100 * x.std() / x.mean()],
    _called(r"min(imum|\.)?"): lambda x: [x.min()],
    _called(r"max(imum|\.)?"): lambda x: [x.max()],
    _called(r"n|count"): lambda x: [x.count()],
}


def without_totals(grid: Grid, notation: Notation) -> tuple[Grid, set[int]]:
    """Drop last rows that summarise the others, with a warning.

    The set has the position of the last column, if that has the totals of the rows.
    """
    for j, column in grid.text.items():
        names = _last_names(column)
        if len(names) > 1 or any(map(_is_surely_a_summary, names)):
            return _without_named_rows(grid, notation, j, names)
    return grid, set()


def _without_named_rows(
    grid: Grid, notation: Notation, j: int, names: list[str]
) -> tuple[Grid, set[int]]:
    """Drop those of the last rows, which column j calls by these names, that add up."""
    values = np.column_stack([grid.numbers(k, notation) for k in range(len(grid.names))])
    values[np.isinf(values)] = np.nan
    n_summaries = _count_summaries(names, values)
    if n_summaries == 0:
        for i, name in enumerate(names, len(values) - len(names)):
            if _is_surely_a_summary(name):
                warn(
                    f"{grid.place(i, j)} is {name!r}, but does not add up and was kept. If it is "
                    "not data, give its line in ",
                    Option("skip"),
                    ".",
                )
        return grid, set()

    body = values[:-n_summaries]
    first_name, *further_names = names[-n_summaries:]
    message = (
        f"{grid.place(len(body), j)} is {first_name!r} and sums up the rest, so that row was "
        "left out"
    )
    total_columns = set()
    last = len(grid.names) - 1
    if further_names:
        message += f" with {listing(further_names)} below it"
    elif TOTAL.fullmatch(grid.names[last]):
        row_sums = np.nansum(body[:, j + 1 : last], axis=1)
        if _agree(body[:, last], row_sums):
            total_columns.add(last)
            message += f", and so was the column {grid.names[last]!r}"
    warn(f"{message}. To keep it give ", Option("totals", True), ".")
    return grid.without_last_rows(n_summaries), total_columns


def _last_names(column: TextColumn) -> list[str]:
    """List the last cells that are named like summaries and, unlike a group, occur only once."""
    names: list[str] = []
    for code in column.codes[_FEWEST_ROWS_OF_DATA:][::-1][: len(_SUMMARIES)]:
        cell = column.distinct[code]
        if not any(pattern.fullmatch(cell) for pattern in _SUMMARIES):
            break
        if (column.codes == code).sum() > 1:
            break
        names.insert(0, cell)
    return names


def _is_surely_a_summary(name: str) -> bool:
    """Tell whether a name can hardly be a sample's, as SD, Max and N can."""
    return bool(TOTAL.fullmatch(name) or _MEAN.fullmatch(name) or name.lower() == "median")


def _count_summaries(names: list[str], values: Array) -> int:
    """Count the most last rows that each hold what its name says of the rows above them all."""
    for n in range(len(names), 0, -1):
        body = pd.DataFrame(values[:-n])
        last_rows = zip(names[-n:], values[-n:], strict=True)
        if all(_summarises(name, row, body) for name, row in last_rows):
            return n
    return 0


def _summarises(name: str, row: Array, body: pd.DataFrame) -> bool:
    compute = next(compute for pattern, compute in _SUMMARIES.items() if pattern.fullmatch(name))
    may_be_rounded = not TOTAL.fullmatch(name)
    return any(_agree(row, summary.to_numpy(float), may_be_rounded) for summary in compute(body))


def _agree(stated: Array, computed: Array, may_be_rounded: bool = False) -> bool:
    """Tell whether most stated numbers are the computed ones, perhaps with few decimal places."""
    is_stated = np.isfinite(stated)
    stated = stated[is_stated]
    computed = computed[is_stated]
    is_close = np.isclose(stated, computed, rtol=ROUNDING, atol=0)
    if may_be_rounded:
        for places in _ROUNDED_PLACES:
            is_close |= np.isclose(stated, computed.round(places), rtol=1e-9, atol=0)
    return bool(is_stated.any() and is_close.mean() > 0.5)
