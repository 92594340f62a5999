"""The table of a linear model: which lines it has, their tests, and how it reads."""

from dataclasses import dataclass
from textwrap import fill
from typing import Any

import numpy as np
import pandas as pd

from ordplot.analysis.inference.engine import p_value
from ordplot.analysis.inference.linear_model import Contrast, LinearModel
from ordplot.analysis.inference.reporting import Tested, p_in_words
from ordplot.errors import InputError, check_count, listing, warn
from ordplot.inputs.terms import Term, term_name
from ordplot.numerics.arrays import Array, Seed

_ORDER = {
    "terms": "each term after those before it",
    "margin": "each term after all the others",
    "axis": "each axis after those before it",
}


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Anova(Tested):
    """The result of `anova`.

    Attributes
    ----------
    table : pandas.DataFrame
        A line a term, then ``Residual`` and ``Total``, with ``df``, ``sum_of_squares``, ``r2``,
        ``f`` and ``p_value``.
    statistic, r2, p_value : float or pandas.Series
        The pseudo-F, the share of the total and p. Each is a Series if there are several terms.
    null : pandas.DataFrame
        The pseudo-F of each permutation, for each term that could be tested.
    by : str or None
        As it was given.
    sentence, hypothesis : str
        The result, fit for a caption, and the null hypothesis in words.
    permutations, exact, least_p, stratified
        How many were made, whether they were all the distinct ones, the least p that they could
        give to any term, and whether they stayed within strata.

    Examples
    --------
    >>> fit = op.cca(op.datasets.load("dune"), op.datasets.load("dune_env")["Management"])
    >>> op.anova(fit).table["df"].tolist()
    [3, 16, 19]
    """

    table: pd.DataFrame
    null: pd.DataFrame
    by: str | None
    _title: str

    @property
    def statistic(self) -> Any:
        """The pseudo-F."""
        return self._column("f")

    @property
    def r2(self) -> Any:
        """The share of the total sum of squares."""
        return self._column("r2")

    @property
    def p_value(self) -> Any:
        """The share of the permutations, with the observed order, whose pseudo-F is as large."""
        return self._column("p_value")

    def _column(self, name: str) -> Any:
        values = self.table[name].iloc[:-2]
        return float(values.iloc[0]) if len(values) == 1 else values.copy()

    def _heading(self) -> str:
        several = self.by is not None and len(self.table) > 3
        return f"{self._title}, {_ORDER[str(self.by)]}" if several else self._title

    def _finding(self) -> str:
        residual, parts = self.table["df"].iloc[-2], []
        for name, df, _, r2, f, p in self.table.iloc[:-2].itertuples():
            verdict = "not testable within the strata" if np.isnan(p) else p_in_words(p)
            numbers = f"R² = {r2:.3f}, F({df}, {residual}) = {f:.2f}, {verdict}"
            parts.append(numbers if self.by is None else f"{name}, {numbers}")
        return f"{self._heading()}: {'; '.join(parts)}"

    def __repr__(self) -> str:
        lines = [
            fill(f"{self._heading()} ({self._effort()})", 80),
            self.table.to_string(na_rep="", float_format="{:.4g}".format, index_names=False),
        ]
        if len(fixed := self.table.index[:-2].difference(self.null.columns, sort=False)):
            lines.append(fill(f"Not testable within the strata: {listing(fixed)}.", 80))
        lines.append(fill(f"Null hypothesis: {self.hypothesis}", 80))
        return "\n".join(line.rstrip() for line in "\n".join(lines).splitlines())


@dataclass(frozen=True, eq=False)
class Shuffling:
    """The options of a test's permutations."""

    count: int
    strata: Array | None
    seed: Seed
    n_jobs: int | None
    progress: bool


@dataclass(frozen=True, eq=False)
class Line:
    """A line of the table, and the columns that must move for it to be tested."""

    contrast: Contrast
    columns: Array


def lines_of(
    model: LinearModel, condition: Array, terms: dict[Term, Array], by: str | None
) -> list[Line]:
    """The whole model, or its terms. A margin leaves out those that an interaction holds."""
    if by is None:
        columns = np.hstack(list(terms.values()))
        return [Line(model.contrast("Model", [condition], columns), columns)]
    tested = [t for t in terms if by == "terms" or not any(set(t) < set(u) for u in terms)]
    return [line_of(model, condition, terms, term, by) for term in tested]


def line_of(
    model: LinearModel, condition: Array, terms: dict[Term, Array], term: Term, by: str | None
) -> Line:
    """A term after those before it, or else after all that do not hold it."""
    if by == "terms":
        before = list(terms)[: list(terms).index(term)]
    else:
        before = [other for other in terms if not set(term) <= set(other)]
    reduced = [condition, *(terms[other] for other in before)]
    return Line(model.contrast(term_name(term), reduced, terms[term]), terms[term])


def varies_within(columns: Array, strata: Array | None) -> bool:
    """Whether a permutation within the strata can change these columns."""
    if strata is None:
        return True
    _, first, stratum = np.unique(strata, return_index=True, return_inverse=True)
    return bool((columns != columns[first[stratum]]).any())


def partition(model: LinearModel, lines: list[Line], shuffling: Shuffling) -> dict[str, Any]:
    """The fields of an `Anova` that are computed."""
    contrasts = [line.contrast for line in lines]
    names = pd.Index([contrast.name for contrast in contrasts])
    free = np.array([varies_within(line.columns, shuffling.strata) for line in lines])
    _say_untestable(names, free)
    count = check_count("permutations", shuffling.count)
    orders = model.permutations(count, shuffling.strata, shuffling.seed)
    f, null = model.test(contrasts, orders, shuffling.n_jobs, shuffling.progress)
    p = np.where(free, p_value(f, null), np.nan)
    if contrasts[0].first_axis:  # an axis stands only if those before it do
        p = np.maximum.accumulate(p)
    least = float(np.min(orders.least_p(f[free], null[:, free])))
    if model.residual <= 0:
        warn("The model leaves no residual variation, so its pseudo-F is infinite.")
        f = np.where(f > 0, np.inf, f)
    squares = np.array([*map(model.sum_of_squares, contrasts), model.residual, model.total])
    table = pd.DataFrame(
        {
            "df": [*(contrast.df for contrast in contrasts), model.residual_df, len(model.w) - 1],
            "sum_of_squares": squares,
            "r2": squares / model.total,
            "f": [*f, np.nan, np.nan],
            "p_value": [*p, np.nan, np.nan],
        },
        pd.Index([*names, "Residual", "Total"], name="term"),
    )
    return {
        "table": table,
        "null": pd.DataFrame(null[:, free], columns=names[free]),
        "permutations": orders.count,
        "exact": orders.every is not None,
        "least_p": least,
        "stratified": shuffling.strata is not None,
    }


def _say_untestable(names: pd.Index, free: Array) -> None:
    if free.all():
        return
    message = (
        f"{listing(names[~free])} cannot be tested within the strata, as no stratum has more "
        "than one value of it. Test it on one row for each stratum, such as their means."
    )
    if not free.any():
        raise InputError(message)
    warn(message)
