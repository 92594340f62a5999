"""The test of which of a constrained fit's terms or axes explain more than chance would."""

from string import digits

import numpy as np

from ordplot.analysis.inference.anova_table import Anova, PermutationOptions, analyse, lines_of
from ordplot.analysis.inference.designs.design import Design
from ordplot.analysis.inference.designs.strata import WithinStrata
from ordplot.analysis.inference.inner_products import of_points
from ordplot.analysis.inference.linear_model import Line, LinearModel
from ordplot.analysis.inference.measures import measure_of_fit
from ordplot.analysis.inference.sample import variables_of_fit
from ordplot.errors import InputError, check_choice, listing, warn
from ordplot.inputs.hints import TableLike, Values
from ordplot.numerics.arrays import Seed
from ordplot.numerics.threads import one_blas_thread
from ordplot.ordination.core import Core
from ordplot.ordination.ordination import Ordination, core_of
from ordplot.ordination.regression import Regression

_HYPOTHESES = {
    "terms": "A term explains nothing beyond the terms before it",
    "margin": "A term explains nothing beyond the other terms",
    "axis": "The constraints explain nothing beyond the axes before this one",
}


def anova(
    fit: Ordination,
    *,
    by: str | None = None,
    permutations: int = 999,
    strata: Values | None = None,
    data: TableLike | None = None,
    seed: Seed = 0,
    n_jobs: int | None = None,
    progress: bool = True,
) -> Anova:
    """Test the constraints of an `rda`, `cca` or `dbrda` by permutation.

    F = (SS / df) / (residual SS / residual df), with the residual of the whole model. The
    residuals of the reduced model, which holds the condition and whatever else a line allows for,
    are permuted against the design (Freedman and Lane, 1983). The weights of `cca` stay with
    their rows, and the negative eigenvalues of `dbrda` count against the sums of squares.
    ``r2`` is a share of the whole inertia, with the condition's part in it.

    `autoplot` draws the null distributions, with ``kind="histogram"`` or ``"ecdf"``.

    Parameters
    ----------
    fit : Ordination
    by : {None, "terms", "margin", "axis"}
        All constraints together; each term after those before it; each term that no interaction
        holds, after all the others; or each unrotated constrained axis after those before it,
        whose p it never falls below. With few columns, the later axes' tests are conservative.
    permutations : int
        If the design has no more distinct ones than this, all are made and p is exact.
    strata : str or values, optional
        Blocks or subjects, within which rows are permuted. A term that is constant within each
        has no p.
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
    Anova

    See Also
    --------
    permanova, varpart, permutation_test

    References
    ----------
    Freedman, D. and Lane, D. (1983). A nonstochastic interpretation of reported significance
    levels. Journal of Business & Economic Statistics, 1, 292-298.

    Legendre, P., Oksanen, J. and ter Braak, C. J. F. (2011). Testing the significance of canonical
    axes in redundancy analysis. Methods in Ecology and Evolution, 2, 269-277.

    Examples
    --------
    >>> dune, env = op.datasets.load("dune"), op.datasets.load("dune_env")
    >>> op.anova(op.cca(dune, env[["A1", "Management"]]), by="terms").statistic.round(2).tolist()
    [2.52, 2.08]
    """
    check_choice("by", by, (None, "terms", "margin", "axis"))
    core = core_of(fit, "anova")
    regression = _regression_of(core)
    design: Design = WithinStrata()
    if strata is not None:
        design = variables_of_fit(core, data).design(strata)
    axis_prefix = core.basis.fitted_names[0].rstrip(digits)
    options = PermutationOptions(permutations, seed, n_jobs, progress)
    with one_blas_thread():
        predictors = np.hstack([regression.condition, *regression.terms])
        model = LinearModel(of_points(regression.y, regression.signs), predictors, regression.w)
        numbers = analyse(model, _lines(model, regression, by, axis_prefix), design, options)
    return Anova(
        **numbers,
        by=by,
        hypothesis=_hypothesis(regression, by, design),
        _title=f"{core.model.about.title}, tested by permutation",
        _measure=measure_of_fit(core.model),
    )


def _regression_of(core: Core) -> Regression:
    """Get the regression behind a constrained fit, or say why the fit has none to test."""
    if isinstance(core.model.null, Regression):
        return core.model.null
    if core.model.geometry.n_constrained:
        raise InputError(
            "The constraints leave no residual degrees of freedom or no residual variation, "
            "so they cannot be tested. Use fewer."
        )
    raise InputError(
        f"anova tests the constraints of rda, cca or dbrda, and this fit ({core.model.title}) "
        "has none. Use permanova(fit, terms) or permutation_test(fit)."
    )


def _lines(
    model: LinearModel, regression: Regression, by: str | None, axis_prefix: str
) -> list[Line]:
    """Make the table's lines. Aliased terms are left out, with a warning."""
    terms = dict(zip(regression.variables, regression.terms, strict=True))
    if by == "axis":
        (whole,) = lines_of(model, regression.condition, terms, None)
        return model.axis_lines(whole, axis_prefix)
    lines = lines_of(model, regression.condition, terms, by)
    aliased = [line.name for line in lines if not line.df]
    if aliased:
        message = f"Aliased terms add nothing to the others and have no test: {listing(aliased)}."
        if len(aliased) == len(lines):
            raise InputError(f"{message} Fit again with fewer of them.")
        warn(message)
    return [line for line in lines if line.df]


def _hypothesis(regression: Regression, by: str | None, design: Design) -> str:
    text = regression.hypothesis.removesuffix(".") if by is None else _HYPOTHESES[by]
    if regression.condition.size:
        text += ", given the condition"
    if design.stratified:
        text += ", within each stratum"
    return f"{text}."
