"""The design matrix of a constrained fit: the condition's columns, and then the constraints'."""

from itertools import product

import numpy as np
import pandas as pd

from ordplot.errors import InputError, listing, warn
from ordplot.inputs.categories import indicators
from ordplot.inputs.formulas import Term
from ordplot.inputs.table import Table
from ordplot.inputs.terms import coded, term_name
from ordplot.methods.constrained.reading import Predictors
from ordplot.numerics.arrays import Array
from ordplot.numerics.span import independent
from ordplot.tags import part, stored


@part("design")
class Design:
    """The recipe that turns the predictors into a centred design matrix of full rank.

    Attributes
    ----------
    table
        The predictors of the fitted rows, whose levels say how factors are coded.
    used
        The positions of the coded columns that are linearly independent.
    center
        The weighted means of those columns.
    terms
        The terms of the condition and then of the constraints. With none, each variable is one.
    n_conditioned
        How many of the first columns belong to the condition.
    """

    table: Table = stored("table")
    used: Array = stored("used")
    center: Array = stored("center")
    terms: tuple[Term, ...] = stored("terms", default=())
    n_conditioned: int = stored("n_conditioned", default=0)

    def variables(self) -> pd.DataFrame:
        """Give the fitted rows' predictors as they were read: numbers, and categories."""
        columns = {name: self.table.variable(name) for name in self.table.variables}
        return pd.DataFrame(columns, self.table.labels)

    def of(self, table: Table) -> Array:
        """Build the centred design matrix of a table of predictors."""
        terms = list(self.terms) or [(name,) for name in self.table.variables]
        all_columns = np.hstack(coded(table, terms, self.table))
        return all_columns[:, self.used] - self.center


def design_of(predictors: Predictors, weights: Array) -> tuple[Design, list[str]]:
    """Choose the design's columns, in treatment contrasts, and give their names as well."""
    terms = (*predictors.condition, *predictors.terms)
    x = np.hstack(coded(predictors.table, list(terms)))
    columns = _describe_columns(predictors.table, terms)
    center = weights @ x / weights.sum()

    # A column is dropped if it depends on earlier ones. So each term's reference levels go last.
    order = np.lexsort((columns["reference"], columns["term"]))
    used = order[independent((x - center)[:, order], x[:, order])]
    in_condition = columns["term"].to_numpy()[used] < len(predictors.condition)
    n_conditioned = int(np.sum(in_condition))

    if len(used) == n_conditioned:
        raise _useless_constraints(predictors, n_conditioned)
    _warn_of_collinearity(columns, used)
    if len(used) >= len(weights) - 1:
        subject = "The constraints and the condition" if n_conditioned else "The constraints"
        warn(
            f"{subject} have {len(used)} degrees of freedom for {len(weights)} rows, so they fit "
            "anything and constrain nothing. Use fewer."
        )
    design = Design(predictors.table, used, center[used], terms, n_conditioned)
    return design, columns["name"].iloc[used].tolist()


def _useless_constraints(predictors: Predictors, n_conditioned: int) -> InputError:
    """Make the error for constraints that leave no column in the design."""
    names = listing([term_name(term) for term in predictors.terms])
    if n_conditioned:
        return InputError(
            f"The constraints add nothing to the condition: {names}. Each is constant, or a "
            "combination of the condition's variables. Choose others."
        )
    return InputError(f"The constraints do not vary: {names}.")


def _warn_of_collinearity(columns: pd.DataFrame, used: Array) -> None:
    """Name the columns that were left out, but for reference levels, which always are."""
    dropped = columns[~columns.index.isin(used)]
    # A factor with one level has only its reference level, and that loss is worth a mention.
    term_is_unused = ~dropped["term"].isin(columns["term"].iloc[used])
    is_whole_term = ~columns["term"].duplicated(keep=False)[dropped.index]
    aliased = dropped["name"][~dropped["reference"] | (term_is_unused & is_whole_term)]
    if len(aliased):
        warn(
            "Collinear constraints add nothing and were left out of the regression: "
            f"{listing(aliased)}. Each is constant, or a combination of those before it."
        )


def _describe_columns(table: Table, terms: tuple[Term, ...]) -> pd.DataFrame:
    """List the coded columns, with each one's ``term`` (by position) and ``name``.

    ``reference`` says whether the column involves the first level of some factor.
    """
    _, notes = indicators(table)
    is_first_level = notes["level"].notna() & ~notes["variable"].duplicated()
    columns_of = {}
    for variable in table.variables:
        columns_of[variable] = list(is_first_level[notes["variable"] == variable].items())

    lines = []
    for position, term in enumerate(terms):
        # In an interaction the first variable changes fastest, and in `product` the last does.
        for cell in product(*(columns_of[variable] for variable in reversed(term))):
            name = " × ".join(str(label) for label, _ in reversed(cell))
            is_reference = any(is_first for _, is_first in cell)
            lines.append((position, name, is_reference))
    return pd.DataFrame(lines, columns=["term", "name", "reference"])
