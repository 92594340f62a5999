"""The table that `anova` and `permanova` share: its lines, their tests, and how it reads."""

from dataclasses import dataclass
from functools import partial
from typing import Any, NamedTuple, TypedDict

import numpy as np
import pandas as pd

from ordplot.analysis.inference.designs.design import Design, ErrorLevel
from ordplot.analysis.inference.engine import Engine
from ordplot.analysis.inference.linear_model import Line, LinearModel
from ordplot.analysis.inference.measures import UNSTATED, Measure
from ordplot.analysis.inference.p_values import p_in_words, p_value
from ordplot.analysis.inference.reporting import hypothesis_in_words, permutations_in_words, wrapped
from ordplot.errors import InputError, check_count, listing, warn
from ordplot.inputs.terms import Term, term_name
from ordplot.numerics.arrays import Array, Seed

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

    hypothesis: str
    permutations: int
    exact: bool
    least_p: float
    stratified: bool
    table: pd.DataFrame
    null: pd.DataFrame
    by: str | None
    _title: str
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
        for position, (name, df, _, r2, f, p) in enumerate(self.table.itertuples()):
            if np.isnan(f):
                continue
            # A term is tested against the first residual below it.
            below = self.table.iloc[position:]
            residual_df = below.loc[below["f"].isna(), "df"].iloc[0]
            verdict = "not testable within the strata" if np.isnan(p) else p_in_words(p)
            finding = f"R² = {r2:.3f}, F({df}, {residual_df}) = {f:.2f}, {verdict}"
            findings.append(finding if self.by is None else f"{name}, {finding}")
        return f"{self._heading()}: {'; '.join(findings)} {self._how()}."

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
        least_p = self.least_p if self.exact else None
        permutations = permutations_in_words(self.permutations, self.stratified, least_p)
        return f"({permutations}){self._measure.clause}"

    def __repr__(self) -> str:
        paragraphs = [
            wrapped(f"{self._heading()} {self._how()}"),
            self.table.to_string(na_rep="", float_format="{:.4g}".format, index_names=False),
        ]
        untested = term_lines(self.table).index.difference(self.null.columns, sort=False)
        if len(untested):
            paragraphs.append(wrapped(f"Not testable within the strata: {listing(untested)}."))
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


class PermutationOptions(NamedTuple):
    """The user's choices of how many permutations to make, and how to run them."""

    permutations: int
    seed: Seed
    n_jobs: int | None
    progress: bool


def term_lines(table: pd.DataFrame) -> pd.DataFrame:
    """Select the terms' lines of a table, which have a pseudo-F as residuals and totals do not."""
    return table[table["f"].notna()]


def lines_of(
    model: LinearModel, condition: Array, terms: dict[Term, Array], by: str | None
) -> list[Line]:
    """Make one line for the whole model, or one for each term.

    By margin, a term that is part of an interaction has no line.
    """
    if by is None:
        return [model.line("Model", [condition], np.hstack(list(terms.values())))]
    lines = []
    for term in terms:
        is_in_interaction = any(set(term) < set(other) for other in terms)
        if by == "terms" or not is_in_interaction:
            lines.append(line_of(model, condition, terms, term, by))
    return lines


def line_of(
    model: LinearModel, condition: Array, terms: dict[Term, Array], term: Term, by: str | None
) -> Line:
    """Make a term's line: after the terms before it, or else after all that do not contain it."""
    if by == "terms":
        in_order = list(terms)
        allowed_for = in_order[: in_order.index(term)]
    else:
        allowed_for = [other for other in terms if not set(term) <= set(other)]
    reduced = [condition, *(terms[other] for other in allowed_for)]
    return model.line(term_name(term), reduced, terms[term])


def analyse(
    model: LinearModel, lines: list[Line], design: Design, options: PermutationOptions
) -> AnovaNumbers:
    """Test a model's lines as the design allows, and make their table."""
    levels = design.error_levels(model, lines)
    _report_untestable(levels)
    check_count("permutations", options.permutations)
    tests = [_test_level(level, options) for level in levels]

    records = [record for test in tests for record in test.records]
    records.append(_Record("Total", model.n_rows - 1, model.total))
    table = pd.DataFrame(records).set_index("term")
    table.insert(2, "r2", table["sum_of_squares"] / model.total)
    return AnovaNumbers(
        table=table,
        null=pd.concat([test.null for test in tests], axis=1),
        permutations=min(len(test.null) for test in tests),
        exact=all(test.exact for test in tests),
        least_p=min(test.least_p for test in tests),
        stratified=design.stratified,
    )


class _Record(NamedTuple):
    """The numbers on one line of the table."""

    term: str
    df: int
    sum_of_squares: float
    f: float = np.nan
    p_value: float = np.nan


class _LevelTest(NamedTuple):
    """The lines of one error level, ending with its residual, and their permutations."""

    records: list[_Record]
    null: pd.DataFrame
    exact: bool
    least_p: float


def _test_level(level: ErrorLevel, options: PermutationOptions) -> _LevelTest:
    """Test the lines that share a residual, with one set of permutations for them all."""
    model, lines, design = level
    orders = design.orders(
        options.permutations,
        model.predictors,
        model.row_key(),
        options.seed,
        cost=model.basis.shape[1],
    )
    pseudo_f = partial(model.pseudo_f, lines)
    f = pseudo_f(np.arange(model.n_rows)[None])[0]
    engine = Engine(options.n_jobs, options.progress, on_threads=True)
    null = engine.null(pseudo_f, orders).reshape(-1, len(lines))

    testable = np.array([design.can_test(line.columns) for line in lines])
    p = np.where(testable, p_value(f, null), np.nan)
    if lines[0].is_axis:
        # An axis stands only if those before it do.
        p = np.maximum.accumulate(p)
    least_p = float(np.min(orders.least_p(f[testable], null[:, testable]), initial=1))
    if model.residual <= 0:
        warn("The model leaves no residual variation, so its pseudo-F is infinite.")
        f = np.where(f > 0, np.inf, f)

    records = []
    for line, line_f, line_p in zip(lines, f, p, strict=True):
        records.append(_Record(line.name, line.df, model.sum_of_squares(line), line_f, line_p))
    records.append(_Record("Residual", model.residual_df, model.residual))
    names = pd.Index([line.name for line in lines])
    null_frame = pd.DataFrame(null[:, testable], columns=names[testable])
    return _LevelTest(records, null_frame, orders.exact, least_p)


def _report_untestable(levels: list[ErrorLevel]) -> None:
    """Warn of lines that no permutation changes, or refuse the test if all are such."""
    untestable = []
    for level in levels:
        untestable += [line.name for line in level.lines if not level.design.can_test(line.columns)]
    if not untestable:
        return
    message = (
        f"{listing(untestable)} cannot be tested within the strata, as no stratum has more "
        "than one value of it. Test it on one row for each stratum, such as their means."
    )
    if len(untestable) == sum(len(level.lines) for level in levels):
        raise InputError(message)
    warn(message)
