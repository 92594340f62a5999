"""The terms of a linear model: from a formula, which is parsed and never run, or from columns."""

from collections.abc import Hashable
from functools import reduce
from typing import Any

import numpy as np
import pandas as pd

from ordplot.errors import InputError, quoted
from ordplot.inputs import frames
from ordplot.inputs.categories import BYTES_PER_CODED_CELL, indicators
from ordplot.inputs.paired import column_names
from ordplot.inputs.table import Table
from ordplot.inputs.variables import require_columns
from ordplot.numerics.arrays import Array, require_memory
from ordplot.remedies import Option

Term = tuple[Hashable, ...]  # the variables that it crosses

_SYNTAX = "A formula has column names, in `backticks` if they need it, and + - * : / ** ( ) ."


def parse(formula: str, known: pd.Index) -> list[Term]:
    """Parse a formula into terms in R's order: main effects, then interactions by degree."""
    if formula in known:
        return [(formula,)]
    column_of = {str(name): name for name in known}
    terms = []
    for factors in _factors_of_terms(formula, list(column_of)):
        for factor in factors:
            _require_column(factor, list(column_of))
        terms.append(tuple(column_of[factor.expr] for factor in factors))
    if not terms:
        raise InputError(f"The formula {formula!r} has no terms. {_SYNTAX}")
    return sorted(terms, key=len)


def _factors_of_terms(formula: str, names: list[str]) -> list[Any]:
    """Expand a formula with formulaic, and list the factors of each term but the intercept."""
    from formulaic.errors import FormulaicError
    from formulaic.parser import DefaultFormulaParser

    right_side = formula.strip().removeprefix("~")
    if "~" in right_side:
        raise InputError(f"Give only what follows the ~ in {formula!r}.")
    # The context says which columns a "." stands for.
    context = {"__formulaic_variables_available__": names, "__formulaic_variables_used_lhs__": []}
    parser = DefaultFormulaParser(include_intercept=False)
    try:
        parsed: Any = parser.get_terms(right_side, context=context)
        return [term.factors for term in parsed.root if str(term) != "1"]
    except (FormulaicError, SyntaxError, AttributeError, ValueError):
        raise InputError(f"{formula!r} is not a column or a formula. {_SYNTAX}") from None


def _require_column(factor: Any, names: list[str]) -> None:
    """Refuse a factor that is code, such as ``log(x)``, or that names no column."""
    if factor.eval_method.value != "lookup":
        raise InputError(
            f"{quoted(factor.expr)} is not a column. {_SYNTAX} Compute other variables "
            "beforehand, and give a Condition() as ",
            Option("condition"),
            ".",
        )
    require_columns(pd.DataFrame(columns=names), [factor.expr])


def read_terms(
    given: Any, data: Any, notes: pd.DataFrame, source: str, dropped: pd.Index | None = None
) -> tuple[pd.DataFrame, list[Term]]:
    """Read a model's variables for the rows of `notes`, in their order, and its terms.

    `given` is a formula, column names or the variables themselves. Names are looked up in `data`
    first, and then in the annotations.
    """
    if given is None:
        raise InputError(f"Give {source}: a formula, column names, or a value for each row.")
    available = notes
    if data is not None:
        available = frames.aligned(data, notes.index, "the data", dropped)
        has_dot = "." in str(given).split()  # It stands for the columns of `data` alone.
        if not has_dot:
            others = notes.drop(columns=available.columns, errors="ignore")
            available = pd.concat([available, others.set_axis(available.index)], axis=1)

    if isinstance(given, str):
        terms = parse(given, available.columns)
    else:
        names = column_names(given, available.columns)
        if names is None:
            frame = frames.aligned(given, available.index, source, dropped)
            return frame, [(name,) for name in frame.columns]
        require_columns(available, names)
        terms = [(name,) for name in names]
    used = dict.fromkeys(name for term in terms for name in term)
    return available[list(used)], terms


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
