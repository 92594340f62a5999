"""The independent columns of a regression: the condition's, and then the constraints'."""

from itertools import product

import numpy as np
import pandas as pd

from ordplot.errors import InputError, listing, warn
from ordplot.inputs.categories import indicators
from ordplot.inputs.table import Table
from ordplot.inputs.terms import Term, coded, term_name
from ordplot.methods.constrained.reading import Predictors
from ordplot.numerics.arrays import Array
from ordplot.numerics.span import independent
from ordplot.tags import part, stored


@part("design")
class Design:
    """The first `n_conditioned` of the columns `used` are the condition's."""

    table: Table = stored("table")
    used: Array = stored("used")
    center: Array = stored("center")
    terms: tuple[Term, ...] = stored("terms", default=())  # by default, each variable
    n_conditioned: int = stored("n_conditioned", default=0)

    def of(self, table: Table) -> Array:
        """The centred design of these rows."""
        terms = list(self.terms) or [(name,) for name in self.table.variables]
        return np.hstack(coded(table, terms, self.table))[:, self.used] - self.center


def design_of(given: Predictors, w: Array) -> tuple[Design, list[str]]:
    """The design in treatment contrasts, and its columns' names."""
    terms = (*given.condition, *given.terms)
    x, about = np.hstack(coded(given.table, list(terms))), _columns(given.table, terms)
    center = w @ x / w.sum()
    order = np.lexsort((about["reference"], about["term"]))  # first levels last, to drop out
    used = order[independent((x - center)[:, order], x[:, order])]
    c = int(np.sum(about["term"].to_numpy()[used] < len(given.condition)))
    if len(used) == c:
        names = listing([term_name(term) for term in given.terms])
        if c:
            raise InputError(
                f"The constraints add nothing to the condition: {names}. Each is constant, or a "
                "combination of the condition's variables. Choose others."
            )
        raise InputError(f"The constraints do not vary: {names}.")
    lost = about[~about.index.isin(used)]
    idle = ~lost["term"].isin(about["term"].iloc[used])
    alone = ~about["term"].duplicated(keep=False)[lost.index]
    if len(aliased := lost["name"][~lost["reference"] | (idle & alone)]):
        warn(
            f"Collinear constraints add nothing and were left out of the regression: "
            f"{listing(aliased)}. Each is constant, or a combination of those before it."
        )
    if len(used) >= len(w) - 1:
        warn(
            f"The constraints{' and the condition' if c else ''} have {len(used)} degrees of "
            f"freedom for {len(w)} rows, so they fit anything and constrain nothing. Use fewer."
        )
    return Design(given.table, used, center[used], terms, c), about["name"].iloc[used].tolist()


def _columns(table: Table, terms: tuple[Term, ...]) -> pd.DataFrame:
    """Each coded column's term, its name, and whether a factor's first level is in it."""
    notes = indicators(table)[1]
    first = notes["level"].notna() & ~notes["variable"].duplicated()
    of = {name: list(first[notes["variable"] == name].items()) for name in table.variables}
    found = [
        (t, " × ".join(str(name) for name, _ in cell[::-1]), any(is_first for _, is_first in cell))
        for t, term in enumerate(terms)
        for cell in product(*(of[name] for name in term[::-1]))
    ]
    return pd.DataFrame(found, columns=["term", "name", "reference"])
