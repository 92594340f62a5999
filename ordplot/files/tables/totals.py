"""The margins that a spreadsheet puts below and beside a table."""

import re
from collections.abc import Callable

import numpy as np
import pandas as pd

from ordplot.errors import listing, warn
from ordplot.files.sheets.numerals import Notation
from ordplot.files.tables.grid import Grid, TextColumn
from ordplot.numerics.arrays import Array
from ordplot.remedies import Option

TOTAL = re.compile(
    r"(grand |column |row )?(totals?|totale|totaal|sum|summe|somme|suma|gesamt|all):?", re.I
)
_MEAN = re.compile(r"(means?|average|avg|moyenne|mittelwert):?", re.IGNORECASE)
# What a row may be called, and what it may then hold: a spread is over n - 1 or over n.
_SUMMARIES: dict[re.Pattern[str], Callable[[pd.DataFrame], list[pd.Series]]] = {
    TOTAL: lambda x: [x.sum()],
    _MEAN: lambda x: [x.mean()],
    re.compile(r"median:?", re.I): lambda x: [x.median()],
    re.compile(r"s\.?d\.?|std?\.? ?(dev\.?)?|standard deviation", re.I): lambda x: [
        x.std(),
        x.std(ddof=0),
    ],
    re.compile(r"s\.?e\.?m?|std\.? ?err(or)?|standard error", re.I): lambda x: [x.sem()],
    re.compile(r"var(iance)?", re.I): lambda x: [x.var(), x.var(ddof=0)],
    re.compile(r"cv ?(%|\(%\))?", re.I): lambda x: [k * x.std() / x.mean() for k in (1, 100)],
    re.compile(r"min(imum|\.)?", re.I): lambda x: [x.min()],
    re.compile(r"max(imum|\.)?", re.I): lambda x: [x.max()],
    re.compile(r"n|count", re.I): lambda x: [x.count()],
}


def _agree(stated: Array, computed: Array, rounded: bool = False) -> bool:
    """Whether most stated margins are the computed ones, but for rounding."""
    given = np.isfinite(stated)
    stated, computed = stated[given], computed[given]
    close = np.isclose(stated, computed, rtol=5e-3, atol=0)
    for places in range(4 * rounded):
        close |= np.isclose(stated, computed.round(places), rtol=1e-9, atol=0)
    return bool(given.any() and close.mean() > 0.5)


def _summarises(name: str, stated: Array, body: pd.DataFrame) -> bool:
    compute = next(compute for called, compute in _SUMMARIES.items() if called.fullmatch(name))
    rounded = not TOTAL.fullmatch(name)
    return any(_agree(stated, found.to_numpy(dtype=float), rounded) for found in compute(body))


def _last_names(column: TextColumn) -> list[str]:
    """The cells at the end that are named like summaries, once each, unlike a group."""
    names: list[str] = []
    for code in column.codes[:1:-1][: len(_SUMMARIES)]:
        cell = column.distinct[code]
        if not any(called.fullmatch(cell) for called in _SUMMARIES):
            break
        if (column.codes == code).sum() > 1:
            break
        names.insert(0, cell)
    return names


def _is_plain(name: str) -> bool:
    """Whether a name can hardly be a sample's, as SD, Max and N can."""
    return bool(TOTAL.fullmatch(name) or _MEAN.fullmatch(name) or name.lower() == "median")


def without_totals(grid: Grid, notation: Notation) -> tuple[Grid, set[int]]:
    """The grid less last rows that summarise the others, and a column that goes with them."""
    last = ((j, _last_names(column)) for j, column in grid.text.items())
    j, names = next(((j, n) for j, n in last if len(n) > 1 or any(map(_is_plain, n))), (0, []))
    if not names:
        return grid, set()
    values = np.column_stack([grid.numbers(k, notation) for k in range(len(grid.names))])
    values[np.isinf(values)] = np.nan
    for n in range(len(names), 0, -1):
        body = pd.DataFrame(values[:-n])
        if all(
            _summarises(name, row, body) for name, row in zip(names[-n:], values[-n:], strict=True)
        ):
            break
    else:
        for k, name in enumerate(names, len(values) - len(names)):
            if _is_plain(name):
                warn(
                    f"{grid.place(k, j)} is {name!r}, but does not add up and was kept. "
                    "If it is not "
                    "data, give its line in ",
                    Option("skip"),
                    ".",
                )
        return grid, set()
    edge = len(grid.names) - 1
    beside = (
        n == 1
        and TOTAL.fullmatch(grid.names[edge])
        and _agree(values[:-n, edge], np.nansum(values[:-n, j + 1 : edge], axis=1))
    )
    row = f"{grid.place(len(values) - n, j)} is {names[-n]!r}"
    also = f", and so was the column {grid.names[edge]!r}" if beside else ""
    below = f" with {listing(names[1 - n :])} below it" if n > 1 else ""
    warn(
        f"{row} and sums up the rest, so that row was left out{below}{also}. To keep it give ",
        Option("totals", True),
        ".",
    )
    return grid.without_last_rows(n), {edge} if beside else set()
