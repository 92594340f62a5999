"""The table that `anova` and `permanova` share: its lines, and how it reads."""

from dataclasses import dataclass, field
from typing import Any, TypedDict

import numpy as np
import pandas as pd

from ordplot.analysis.inference.linear_model import Line, LinearModel
from ordplot.analysis.inference.measures import UNSTATED, Measure
from ordplot.analysis.inference.p_values import p_in_words
from ordplot.analysis.inference.reporting import hypothesis_in_words, readings_in_words, wrapped
from ordplot.errors import listing
from ordplot.inputs.formulas import Term
from ordplot.inputs.terms import term_name

WHOLE_MODEL = "Model"  # the line that tests all the terms together
_ORDER_IN_WORDS = {
    "terms": "each term after those before it",
    "margin": "each term after all the others",
    "axis": "each axis after those before it",
}


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Anova:
    """The result of `anova`.

    Attributes
    ----------
    table : pandas.DataFrame
        A line a term, then ``Residual`` and ``Total``, with ``df``, ``sum_of_squares``, ``r2``,
        ``f`` and ``p_value``. With ``subject=`` it also has each line's ``stratum``, which is
        ``"between"`` or ``"within"`` subjects, and each stratum ends with its own ``Residual``.
    statistic, r2, p_value : float or pandas.Series
        The pseudo-F, the share of the total and p. Each is a Series if there are several terms.
    null : pandas.DataFrame
        The pseudo-F of each permutation, for each term that could be tested.
    read_as : dict
        For each variable, ``"groups"``, or ``"gradient"`` if it was read as a quantity.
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

    hypothesis: str
    permutations: int
    exact: bool
    least_p: float
    stratified: bool
    table: pd.DataFrame
    null: pd.DataFrame
    by: str | None
    read_as: dict[str, str] = field(default_factory=dict)
    _title: str
    _permuted: str
    _coded_gradients: tuple[str, ...] = ()
    _measure: Measure = UNSTATED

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

    @property
    def sentence(self) -> str:
        """The result, fit for a caption."""
        findings = []
        numbers = self.table[["df", "r2", "f", "p_value"]]
        for position, (name, df, r2, f, p) in enumerate(numbers.itertuples()):
            if np.isnan(f):
                continue
            # A term is tested against the first residual below it.
            below = numbers.iloc[position:]
            residual_df = below.loc[below["f"].isna(), "df"].iloc[0]
            verdict = "not testable within the strata" if np.isnan(p) else p_in_words(p)
            finding = f"R² = {r2:.3f}, F({df}, {residual_df}) = {f:.2f}, {verdict}"
            is_unnamed = self.by is None and name == WHOLE_MODEL
            findings.append(finding if is_unnamed else f"{name}, {finding}")
        sentence = f"{self._heading()}: {'; '.join(findings)} {self._how()}."
        # Numbers that could have been meant as groups are worth a word even in a caption.
        doubtful = readings_in_words(dict.fromkeys(self._coded_gradients, "gradient"))
        return f"{sentence} {doubtful}".rstrip()

    def _column(self, name: str) -> Any:
        values = term_lines(self.table)[name]
        if len(values) == 1:
            return float(values.iloc[0])
        return values.copy()

    def _heading(self) -> str:
        if self.by is None or len(term_lines(self.table)) == 1:
            return self._title
        return f"{self._title}, {_ORDER_IN_WORDS[self.by]}"

    def _how(self) -> str:
        """Say how the test permuted, and what it was run on."""
        return f"({self._permuted}){self._measure.clause}"

    def __repr__(self) -> str:
        paragraphs = [
            wrapped(heading_of(self)),
            self.table.to_string(na_rep="", float_format="{:.4g}".format, index_names=False),
        ]
        untested = term_lines(self.table).index.difference(self.null.columns, sort=False)
        if len(untested):
            paragraphs.append(wrapped(f"Not testable within the strata: {listing(untested)}."))
        readings = readings_in_words(self.read_as)
        if self._coded_gradients:
            readings += " To compare numbered groups, make them categorical."
        if readings:
            paragraphs.append(wrapped(readings))
        paragraphs.append(hypothesis_in_words(self.hypothesis, self._measure.hint))
        lines = "\n".join(paragraphs).splitlines()
        return "\n".join(line.rstrip() for line in lines)


class AnovaNumbers(TypedDict):
    """The fields of an `Anova` that are computed."""

    table: pd.DataFrame
    null: pd.DataFrame
    permutations: int
    exact: bool
    least_p: float
    stratified: bool
    _permuted: str


def heading_of(test: Anova) -> str:
    """Say what the test was, how it permuted, and what it was run on."""
    return f"{test._heading()} {test._how()}"  # noqa: SLF001


def term_lines(table: pd.DataFrame) -> pd.DataFrame:
    """Select the terms' lines of a table, which have a pseudo-F as residuals and totals do not."""
    return table[table["f"].notna()]


def lines_of(model: LinearModel, by: str | None, tested: list[Term] | None = None) -> list[Line]:
    """Make one line for the whole model, or one for each of its terms that is to be `tested`."""
    if not model.terms:
        return []
    if by is None:
        return [model.line(WHOLE_MODEL, [model.condition], np.hstack(list(model.terms.values())))]
    return [line_of(model, term, by) for term in model.terms if tested is None or term in tested]


def terms_with_lines(terms: list[Term], by: str | None) -> list[Term]:
    """List the terms that get a line. By margin, one that is part of an interaction has none."""
    if by != "margin":
        return terms
    return [term for term in terms if not any(set(term) < set(other) for other in terms)]


def line_of(model: LinearModel, term: Term, by: str | None) -> Line:
    """Make a term's line: after the terms before it, or else after all that do not contain it."""
    if by == "terms":
        in_order = list(model.terms)
        allowed_for = in_order[: in_order.index(term)]
    else:
        allowed_for = [other for other in model.terms if not set(term) <= set(other)]
    reduced = [model.condition, *(model.terms[other] for other in allowed_for)]
    return model.line(term_name(term), reduced, model.terms[term])
