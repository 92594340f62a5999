"""The terms of a linear model: from a formula, which is parsed and never run, or from columns."""

from collections.abc import Hashable
from functools import reduce
from typing import Any

import numpy as np
import pandas as pd

from ordplot.errors import InputError, quoted
from ordplot.inputs import frames
from ordplot.inputs.categories import indicators
from ordplot.inputs.checked_table import Table
from ordplot.inputs.paired import column_names
from ordplot.inputs.variables import require_columns
from ordplot.numerics.arrays import Array, require_memory
from ordplot.remedies import Option

Term = tuple[Hashable, ...]  # the variables that it crosses


def parse(formula: str, known: pd.Index) -> list[Term]:
    """The terms in R's order: main effects as written, and then interactions by their degree."""
    from formulaic.errors import FormulaicError
    from formulaic.parser import DefaultFormulaParser

    if formula in known:
        return [(formula,)]
    by_text = {str(name): name for name in known}
    advice = "A formula has column names, in `backticks` if they need it, and + - * : / ** ( ) ."
    if "~" in formula.strip().removeprefix("~"):
        raise InputError(f"Give only what follows the ~ in {formula!r}.")
    try:
        parsed: Any = DefaultFormulaParser(include_intercept=False).get_terms(
            formula.strip().removeprefix("~"),
            context={
                "__formulaic_variables_available__": list(by_text),
                "__formulaic_variables_used_lhs__": [],
            },
        )
        factors = [term.factors for term in parsed.root if str(term) != "1"]
    except (FormulaicError, SyntaxError, AttributeError, ValueError):
        raise InputError(f"{formula!r} is not a column or a formula. {advice}") from None
    for factor in (factor for term in factors for factor in term):
        if factor.eval_method.value != "lookup":
            raise InputError(
                f"{quoted(factor.expr)} is not a column. {advice} Compute other variables "
                "beforehand, and give a Condition() as ",
                Option("condition"),
                ".",
            )
        require_columns(pd.DataFrame(columns=list(by_text)), [factor.expr])
    if not factors:
        raise InputError(f"The formula {formula!r} has no terms. {advice}")
    return sorted((tuple(by_text[factor.expr] for factor in term) for term in factors), key=len)


def read_terms(
    given: Any, data: Any, notes: pd.DataFrame, source: str, dropped: pd.Index | None = None
) -> tuple[pd.DataFrame, list[Term]]:
    """The variables for the rows of `notes`, in their order, and the terms in them.

    `given` is a formula or names, over `data` and then the annotations, or it is the variables.
    """
    if given is None:
        raise InputError(f"Give {source}: a formula, column names, or a value for each row.")
    if data is not None:
        own = frames.aligned(data, notes.index, "the data", dropped)
        free = (
            own if "." in str(given).split() else notes.drop(columns=own.columns, errors="ignore")
        )
        notes = own if free is own else pd.concat([own, free.set_axis(own.index)], axis=1)
    if isinstance(given, str):
        terms = parse(given, notes.columns)
    elif (names := column_names(given, notes.columns)) is not None:
        require_columns(notes, names)
        terms = [(name,) for name in names]
    else:
        frame = frames.aligned(given, notes.index, source, dropped)
        return frame, [(name,) for name in frame.columns]
    return notes[list(dict.fromkeys(name for term in terms for name in term))], terms


def term_name(term: Term) -> str:
    """Name a term as R does, with colons between its variables."""
    return ":".join(map(str, term))


def coded(table: Table, terms: list[Term], fitted: Table | None = None) -> list[Array]:
    """Each term's columns: the products of its variables' values, with an indicator for every
    level. They span what R's contrasts do, and `span.independent` drops those that add nothing.
    """
    columns, notes = indicators(table, fitted)
    of = {name: columns[:, (notes["variable"] == name).to_numpy()] for name in table.variables}
    width = sum(np.prod([of[name].shape[1] for name in term], dtype=float) for term in terms)
    job = f"Coding {width:,.0f} columns for {len(columns):,} rows"
    require_memory(32.0 * width * len(columns), job, "Use fewer interactions.")

    def crossed(a: Array, b: Array) -> Array:
        """Multiply each column of a by each column of b."""
        return (a[:, None, :] * b[:, :, None]).reshape(len(a), -1)

    return [reduce(crossed, (of[name] for name in term)) for term in terms]
