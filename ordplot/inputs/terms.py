"""The terms of a linear model: from a formula or from columns, and coded as numbers."""

from collections.abc import Hashable, Iterable
from contextlib import suppress
from functools import reduce
from typing import Any

import numpy as np
import pandas as pd

from ordplot.errors import InputError
from ordplot.inputs import frames
from ordplot.inputs.categories import BYTES_PER_CODED_CELL, indicators
from ordplot.inputs.formulas import Term, parse, variables_in
from ordplot.inputs.paired import column_names
from ordplot.inputs.table import Table
from ordplot.inputs.variables import require_columns
from ordplot.numerics.arrays import Array, require_memory
from ordplot.remedies import Message

_FEW_CODES = 12  # A gradient with no more different values than this may have been meant as groups.
_MOSTLY = 0.5
_CONVERT = "Convert it with pd.to_numeric; or, if these are groups, make it a category."


def read_terms(
    given: Any, data: Any, notes: pd.DataFrame, source: str, dropped: pd.Index | None = None
) -> tuple[pd.DataFrame, list[Term]]:
    """Read a model's variables for the rows of `notes`, in their order, and its terms.

    `given` is a formula, column names or the variables themselves. Names are looked up in `data`
    first, and then in the annotations. A dot stands for the columns of `data`, if that is given.
    Numbers stay numbers, and text becomes categories.
    """
    if given is None:
        raise InputError(f"Give {source}: a formula, column names, or a value for each row.")
    available = notes
    dot = notes.columns
    if data is not None:
        available = frames.aligned(data, notes.index, "the data", dropped)
        dot = available.columns
        others = notes.drop(columns=available.columns, errors="ignore")
        available = pd.concat([available, others.set_axis(available.index)], axis=1)

    if isinstance(given, str):
        terms = parse(given, available.columns, dot)
    else:
        names = column_names(given, available.columns)
        if names is None:
            frame = frames.aligned(given, available.index, source, dropped)
            return _with_text_as_groups(frame), [(name,) for name in frame.columns]
        require_columns(available, names)
        terms = [(name,) for name in names]
    used = dict.fromkeys(name for term in terms for name in term)
    return _with_text_as_groups(available[list(used)]), terms


def _with_text_as_groups(frame: pd.DataFrame) -> pd.DataFrame:
    """Make categories of text, even of digits, unless it is plainly a measurement."""
    texts = []
    for name, column in frame.items():
        is_text = column.dtype.kind in "OUT" and not isinstance(column.dtype, pd.CategoricalDtype)
        if not is_text or frames.holds_numbers(column):
            continue
        if (~column.duplicated(keep=False)).mean() > _MOSTLY:  # Its groups would be single rows.
            frames.refuse_numbers_as_text(name, column, Message(_CONVERT))
        texts.append(name)
    return frame.astype(dict.fromkeys(texts, "category")) if texts else frame


def columns_in_terms(x: pd.DataFrame, data: Any, models: Iterable[Any]) -> list[Hashable]:
    """List a table's own columns that some models use by name, and so are not its response.

    Each model is a formula, a list of names or anything else, which names none.
    """
    # With no data, a dot stands for the annotations, which are no part of the response anyway.
    dot = x.columns[:0] if data is None else frames.as_frame(data).columns
    known = dot.union(x.columns, sort=False)
    names: list[Hashable] = []
    for model in models:
        if isinstance(model, str):
            # A faulty formula is read again among all the annotations, and is refused there.
            with suppress(InputError):
                names += variables_in(model, known, dot)
        elif isinstance(model, list | tuple):
            names += column_names(model, known) or []
    return [name for name in dict.fromkeys(names) if name in x.columns]


def readings(variables: Table) -> dict[str, str]:
    """Say of each variable of a model whether it was read as "groups" or as a "gradient"."""
    return {
        str(name): "groups" if name in variables.levels else "gradient"
        for name in variables.variables
    }


def gradients_like_codes(variables: Table) -> tuple[str, ...]:
    """Name the gradients that have only a few whole values, each in several rows."""
    names = []
    for name in variables.variables.difference(list(variables.levels), sort=False):
        values, counts = np.unique(variables.variable(name), return_counts=True)
        is_whole = (values == np.round(values)).all()
        # With two values, a gradient and groups are the same model.
        if is_whole and 2 < len(values) <= _FEW_CODES and counts.min() > 1:
            names.append(str(name))
    return tuple(names)


def term_name(term: Term) -> str:
    """Name a term as R does, with colons between its variables."""
    return ":".join(map(str, term))


def coded(table: Table, terms: list[Term], fitted: Table | None = None) -> list[Array]:
    """Code each term as the products of its variables, with an indicator for every level.

    The columns span what R's contrasts do, and `span.independent` drops those that add nothing.
    """
    columns, notes = indicators(table, fitted)
    block_of = {}
    for name in table.variables:
        block_of[name] = columns[:, (notes["variable"] == name).to_numpy()]
    blocks_of_terms = [[block_of[name] for name in term] for term in terms]

    width = 0.0
    for blocks in blocks_of_terms:
        width += np.prod([block.shape[1] for block in blocks], dtype=float)
    job = f"Coding {width:,.0f} columns for {len(columns):,} rows"
    require_memory(BYTES_PER_CODED_CELL * width * len(columns), job, "Use fewer interactions.")
    return [reduce(_crossed, blocks) for blocks in blocks_of_terms]


def _crossed(a: Array, b: Array) -> Array:
    """Multiply each column of a by each column of b."""
    return (a[:, None, :] * b[:, :, None]).reshape(len(a), -1)
