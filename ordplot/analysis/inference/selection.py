"""Forward selection among the terms of a constrained fit."""

from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ordplot.analysis.inference.analysis_of_variance import PermutationOptions, analyse
from ordplot.analysis.inference.anova import linear_model_of, regression_of
from ordplot.analysis.inference.anova_table import lines_of
from ordplot.analysis.inference.designs.design import Design
from ordplot.analysis.inference.linear_model import LinearModel
from ordplot.analysis.inference.measures import measure_of_fit
from ordplot.analysis.inference.p_values import p_in_words
from ordplot.analysis.inference.reporting import wrapped
from ordplot.analysis.inference.sample import design_of_fit
from ordplot.errors import check_positive, collected, quoted
from ordplot.inputs.formulas import Term, written
from ordplot.inputs.hints import TableLike, Values
from ordplot.inputs.steps import Step, step_of
from ordplot.inputs.terms import term_name
from ordplot.methods.constrained.chance import adjusted_r2
from ordplot.methods.constrained.sampling import fitted_design
from ordplot.numerics.arrays import Seed
from ordplot.numerics.repeat import seeds
from ordplot.numerics.threads import one_blas_thread
from ordplot.ordination.core import Core
from ordplot.ordination.ordination import Ordination, core_of
from ordplot.ordination.recipe.recording import history_of_fit
from ordplot.ordination.recipe.wording import series
from ordplot.ordination.regression import Regression

_ROUNDING = 1e-12  # The whole model's adjusted R² does not exceed itself by more than this.
_COLUMNS = ["df", "adjusted_r2", "f", "p_value"]


@dataclass(frozen=True, eq=False, repr=False)
class ConstraintSelection:
    """The result of `select_constraints`.

    Attributes
    ----------
    table : pandas.DataFrame
        A line for each term that was chosen, in order. ``adjusted_r2`` is that of the terms so far,
        and ``df``, ``f`` and ``p_value`` test the term after those before it.
    fit : Ordination or None
        The same analysis with only those terms, or None if there are none.
    adjusted_r2, p_value : float
        Those of the fit with all the terms.
    sentence : str
        What was chosen and why the search stopped, for a paper.

    Examples
    --------
    >>> dune, env = op.datasets.load("dune"), op.datasets.load("dune_env")
    >>> whole = op.rda(dune, "A1 + Moisture + Management + Use", data=env)
    >>> op.select_constraints(whole).fit.details["n_constrained"]
    3
    """

    table: pd.DataFrame
    fit: Ordination | None
    adjusted_r2: float
    p_value: float
    sentence: str

    def __repr__(self) -> str:
        if self.table.empty:
            return wrapped(self.sentence)
        table = self.table.to_string(float_format="{:.4g}".format, index_names=False)
        return f"{table}\n{wrapped(self.sentence)}"


def select_constraints(
    fit: Ordination,
    *,
    alpha: float = 0.05,
    permutations: int = 999,
    strata: Values | None = None,
    data: TableLike | None = None,
    seed: Seed = 0,
    n_jobs: int | None = None,
    progress: bool = True,
) -> ConstraintSelection:
    """Choose among the terms of an `rda`, `cca` or `dbrda` by forward selection.

    Nothing is chosen unless all the terms together pass a test at the level `alpha`, so on noise
    something is chosen no more often than that. Each step then offers the term that raises the
    adjusted R² most. The search stops if its p is above `alpha`, or if the adjusted R² would pass
    that of all the terms together (Blanchet, Legendre and Borcard 2008). An interaction is offered
    only after the terms within it. Any condition stays. The p-values are those of the best among
    several terms, so they are smaller than they should be as tests.

    Parameters
    ----------
    fit : Ordination
        It has all the terms to choose from.
    alpha : float
        The level of every test.
    permutations : int
        If the design has no more distinct ones than this, all are made and p is exact.
    strata : str or values, optional
        Blocks or sites, within which rows or whole subjects are permuted. A term that is constant
        within each has no p.
    data : DataFrame, optional
        Where names are looked up, before the rows' annotations. It is matched by label.

        Here it is only looked in for the strata.
    seed : int or numpy.random.Generator
        The same seed gives the same result.
    n_jobs : int, optional
        Threads, by default one a core. The result does not depend on it, or on the rows' order.
    progress : bool
        Show a progress bar once the work has taken two seconds.

    Returns
    -------
    ConstraintSelection

    See Also
    --------
    anova, varpart, rda

    References
    ----------
    Blanchet, F. G., Legendre, P. and Borcard, D. (2008). Forward selection of explanatory
    variables. Ecology, 89, 2623-2632.

    Examples
    --------
    >>> dune, env = op.datasets.load("dune"), op.datasets.load("dune_env")
    >>> whole = op.rda(dune, "A1 + Moisture + Management + Use", data=env)
    >>> op.select_constraints(whole).table["adjusted_r2"].round(3).to_dict()
    {'Management': 0.225}
    """
    check_positive("alpha", alpha, below=1)
    core = core_of(fit, "select_constraints")
    regression = regression_of(core, "select_constraints")
    options = PermutationOptions(permutations, seeds(seed, 1)[0], n_jobs, progress)
    search = _Search(
        regression, linear_model_of(regression), design_of_fit(core, data, strata), options
    )
    with one_blas_thread():
        whole = search.test(list(search.model.terms), after=[])
        steps: dict[Term, _Step] = {}
        stop = "all the terms together explain no more than chance would"
        if whole.p_value <= alpha:
            steps, stop = search.forward(alpha, whole.adjusted_r2)

    names = pd.Index([term_name(term) for term in steps], name="term", dtype=object)
    table = pd.DataFrame(list(steps.values()), names, _COLUMNS)
    smaller = None
    if steps:
        given = {"alpha": alpha, "permutations": permutations, "strata": strata, "data": data}
        step = step_of(select_constraints, given | {"seed": seed}, gives="fit")
        smaller = _with_terms(core, list(steps), step)
    sentence = _sentence(table, whole, stop) + measure_of_fit(core.model).clause + "."
    return ConstraintSelection(table, smaller, whole.adjusted_r2, whole.p_value, sentence)


class _Step(NamedTuple):
    """The test of some added terms, and the adjusted R² that the model then has."""

    df: int
    adjusted_r2: float
    f: float
    p_value: float


@dataclass(frozen=True, eq=False)
class _Search:
    """The model with all the terms, and how its parts are tested."""

    regression: Regression
    model: LinearModel
    design: Design
    options: PermutationOptions

    def forward(self, alpha: float, ceiling: float) -> tuple[dict[Term, _Step], str]:
        """Add terms until a rule says to stop. Give them, and the reason for stopping."""
        steps: dict[Term, _Step] = {}
        while candidates := self._candidates(list(steps)):
            gains = {term: self._adjusted_r2([*steps, term]) for term in candidates}
            best = max(gains, key=lambda term: gains[term])
            name = quoted(term_name(best))
            if gains[best] > ceiling + _ROUNDING:
                return steps, f"with {name} the adjusted R² would pass that of all the terms"
            step = self.test([best], after=list(steps))
            if not step.p_value <= alpha:
                return steps, f"{name} adds no more than chance would ({p_in_words(step.p_value)})"
            steps[best] = step
        return steps, "no other term adds anything"

    def test(self, terms: list[Term], after: list[Term]) -> _Step:
        """Test what some terms add to the condition and to those that were chosen before."""
        condition = np.hstack([self.model.condition, *(self.model.terms[term] for term in after)])
        model = replace(self._with_only(terms), condition=condition)
        numbers = analyse(model, lambda level: lines_of(level, None), self.design, self.options)
        line = numbers["table"].iloc[0]
        return _Step(
            int(line["df"]), self._adjusted_r2([*after, *terms]), line["f"], line["p_value"]
        )

    def _candidates(self, chosen: list[Term]) -> list[Term]:
        """List the terms that could come next: those that add something that can be tested."""
        left = [term for term in self.model.terms if term not in chosen]
        rank = self._with_only(chosen).basis.shape[1]
        candidates = []
        for term in left:
            awaits_margins = any(set(other) < set(term) for other in left)
            adds_something = self._with_only([*chosen, term]).basis.shape[1] > rank
            columns = self.model.terms[term]
            can_be_tested = self.design.exchange(columns).shuffle.can_test(columns)
            if adds_something and can_be_tested and not awaits_margins:
                candidates.append(term)
        return candidates

    def _with_only(self, terms: list[Term]) -> LinearModel:
        return replace(self.model, terms={term: self.model.terms[term] for term in terms})

    def _adjusted_r2(self, terms: list[Term]) -> float:
        """Give the adjusted R² of some terms, as a fit's details do: less the condition's."""
        shares = []
        for model in (self._with_only(terms), self._with_only([])):
            r2 = np.trace(model.fitted) / self.model.total
            shares.append(adjusted_r2(r2, model.basis, self.regression.y))
        return shares[0] - shares[1]


def _with_terms(core: Core, terms: list[Term], step: Step) -> Ordination:
    """Fit the same data again with only some terms, and keep what the rows and sides were given."""
    model = core.model
    design = fitted_design(model)
    condition = design.terms[: -len(regression_of(core).variables)]
    settings: dict[str, Any] = {
        "constraints": written(terms),
        "condition": written(condition) or None,
        "data": design.variables(),
    }
    with collected():  # The whole fit has given any warnings on these variables.
        if model.scales_dissimilarities:
            smaller = core_of(model.refit(model.dissimilarity, **settings))
        else:
            assert model.table is not None
            scale = model.table.scaling.name or False
            smaller = core_of(model.refit(model.table, scale=scale, **settings))
    # The call is the user's own but for its terms, though the refit was given checked data.
    call = replace(model.call, settings=model.call.settings | settings)
    rows = smaller.rows
    if core.rows.size == rows.size:
        rows = replace(core.rows, blocks=rows.blocks)
    history = history_of_fit(core).then(step)
    smaller = replace(smaller, rows=rows, history=history, side_names=core.side_names)
    return Ordination(replace(smaller, model=replace(smaller.model, call=call)))


def _sentence(table: pd.DataFrame, whole: _Step, stop: str) -> str:
    """Say what was chosen, and why the search stopped. The caller ends the sentence."""
    of_all = f"all terms: {whole.adjusted_r2:z.1%}, {p_in_words(whole.p_value)}"
    if table.empty:
        return f"Forward selection chose no term, since {stop} (adjusted R² of {of_all})"
    share = table["adjusted_r2"].iloc[-1]
    return (
        f"Forward selection chose {series(table.index)}, and stopped because {stop}. "
        f"The adjusted R² is {share:z.1%} ({of_all})"
    )
