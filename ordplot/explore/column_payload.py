"""Writing one column of the page in the form that the script reads.

Numbers and times go as ``values``. Text and groups go as ``codes`` into ``levels``. A column that
can colour the marks by group also has ``colors``, one for each level.
"""

from typing import Any

import numpy as np
import pandas as pd

from ordplot.explore.encoding import Payload, packed
from ordplot.files.spreadsheets import guarded
from ordplot.numerics.arrays import Array
from ordplot.plot.grammar.groups import MOST_GROUPS
from ordplot.plot.grammar.rarity import mixed_order, rarity, rarity_note
from ordplot.plot.style.palette import COLORS, colors

_EXACT_INTEGERS = 2**53  # JavaScript's numbers round any integer beyond this.


def column_payload(title: str, column: pd.Series, role: str, all_groups: list[Any]) -> Payload:
    """Encode a column. `all_groups` has its groups in the whole fit, shown or not."""
    payload = _encoded(title, column, role, all_groups)
    return payload | _rare_rows(column, payload)


def as_floats(column: pd.Series) -> Array:
    """Give a numeric column as floats, with NaN for its gaps."""
    return column.to_numpy(dtype=float, na_value=np.nan)


def _encoded(title: str, column: pd.Series, role: str, all_groups: list[Any]) -> Payload:
    # The heading is for the downloaded CSV, where a spreadsheet must not take it for a formula.
    payload: Payload = {"name": title, "heading": guarded(title), "role": role}
    kind = column.dtype.kind
    if kind in "iuf":
        values = as_floats(column)
        payload["values"] = packed(values)
        distinct = np.unique(values[~np.isnan(values)])
        is_grouped = role != "axis" and _are_few_codes(distinct)
        is_exact = kind == "f" or (abs(distinct) < _EXACT_INTEGERS).all()
        if is_exact and not is_grouped:
            return payload
    elif kind in "Mm":
        seconds = (column - column.min()).dt.total_seconds()
        payload["values"] = packed(as_floats(seconds))
        is_grouped = False
    else:
        is_grouped = role != "label"

    groups = pd.Categorical(column).remove_unused_categories()
    payload |= _levels(groups, are_floats=kind == "f")
    if is_grouped and 0 < len(groups.categories) <= MOST_GROUPS:
        payload["colors"] = _group_colors(groups.categories, all_groups)
    return payload


def _are_few_codes(distinct: Array) -> bool:
    """Say whether numbers are whole, and few enough for each to have a colour of its own."""
    are_whole = np.isfinite(distinct).all() and not (distinct % 1).any()
    return bool(are_whole) and len(distinct) <= len(COLORS)


def _levels(groups: pd.Categorical, are_floats: bool) -> Payload:
    """Give each row's code, each level's text, and its text for a CSV where that differs."""
    if are_floats:
        levels = [f"{number:.0f}" for number in groups.categories]
    else:
        levels = list(groups.categories.astype(str))
    for_csv = {code: guarded(text) for code, text in enumerate(levels) if guarded(text) != text}
    return {"codes": packed(groups.codes, "i4"), "levels": levels, "guarded": for_csv}


def _group_colors(shown_groups: pd.Index, all_groups: list[Any]) -> list[str]:
    """Give each group the colour that it has in the fit's own figures."""
    order = list(dict.fromkeys([*all_groups, *shown_groups]))
    color_of = dict(zip(order, colors(len(order)), strict=True))
    return [color_of[group] for group in shown_groups]


def _rare_rows(column: pd.Series, payload: Payload) -> Payload:
    """Give the rows to draw on top when this column is the colour, the rarest last, and a note."""
    if "colors" in payload:
        column = column.astype("category")
    elif "values" not in payload or payload["role"] == "axis":
        return {}
    rarities = rarity(column)
    n_rare = np.count_nonzero(rarities)
    if n_rare == 0:
        return {}
    rare_rows = mixed_order(rarities)[-n_rare:]
    return {"rare": packed(rare_rows, "i4"), "rareNote": rarity_note(column)}
