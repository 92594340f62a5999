"""The test of which of a constrained fit's terms or axes explain more than chance would."""

from functools import partial
from string import digits

from ordplot.analysis.inference.analysis_of_variance import PermutationOptions, analyse
from ordplot.analysis.inference.anova_table import Anova, lines_of, terms_with_lines
from ordplot.analysis.inference.designs.design import Design
from ordplot.analysis.inference.designs.nesting import warn_if_nested
from ordplot.analysis.inference.designs.subjects import Subjects
from ordplot.analysis.inference.inner_products import of_points
from ordplot.analysis.inference.linear_model import Line, LinearModel
from ordplot.analysis.inference.measures import measure_of_fit
from ordplot.analysis.inference.sample import design_of_fit
from ordplot.errors import InputError, check_choice, listing, warn
from ordplot.inputs.formulas import Term
from ordplot.inputs.hints import TableLike, Values
from ordplot.inputs.terms import gradients_like_codes, readings
from ordplot.methods.constrained.sampling import fitted_design
from ordplot.numerics.arrays import Seed
from ordplot.numerics.threads import one_blas_thread
from ordplot.ordination.core import Core
from ordplot.ordination.ordination import Ordination, core_of
from ordplot.ordination.regression import Regression
from ordplot.remedies import Option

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
    subject: Values | None = None,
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

    `autoplot` draws each term's share, or the permutations with ``kind="null"`` or ``"ecdf"``.

    Parameters
    ----------
    fit : Ordination
    by : {None, "terms", "margin", "axis"}
        All constraints together; each term after those before it; each term that no interaction
        holds, after all the others; or each unrotated constrained axis after those before it,
        whose p it never falls below. With few columns, the later axes' tests are conservative.
    permutations : int
        If the design has no more distinct ones than this, all are made and p is exact.
    strata : str, list or values, optional
        Blocks or sites, within which rows or whole subjects are permuted. A term that is constant
        within each has no p.
    subject : str, list or values, optional
        The person, animal or plot that each row comes from, if some were measured more than once.
        A term that is constant within subjects is tested among whole subjects, against their
        variation. Any other is tested within subjects.
    data : DataFrame, optional
        Where names are looked up, before the rows' annotations. It is matched by label.

        Here it is only looked in for the strata and the subjects.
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
    regression = regression_of(core)
    design = design_of_fit(core, data, strata, subject)
    options = PermutationOptions(permutations, seed, n_jobs, progress)
    with one_blas_thread():
        model = linear_model_of(regression)
        if subject is None:
            warn_if_nested(model.terms)
        if by == "axis":
            _require_one_level(model, design)
            lines = partial(_axis_lines, prefix=core.basis.fitted_names[0].rstrip(digits))
        else:
            lines = partial(lines_of, by=by, tested=_terms_to_test(model, by, subject is None))
        numbers = analyse(model, lines, design, options)
    variables = fitted_design(core.model).table
    return Anova(
        **numbers,
        by=by,
        hypothesis=_hypothesis(regression, by, design),
        _title=f"{core.model.about.title}, tested by permutation",
        read_as=readings(variables),
        _coded_gradients=gradients_like_codes(variables),
        _measure=measure_of_fit(core.model),
    )


def regression_of(core: Core, caller: str = "anova") -> Regression:
    """Get the regression behind a constrained fit, or say why the fit has none to test."""
    if isinstance(core.model.null, Regression):
        return core.model.null
    if core.model.geometry.n_constrained:
        raise InputError(
            "The constraints leave no residual degrees of freedom or no residual variation, "
            "so they cannot be tested. Use fewer."
        )
    raise InputError(
        f"{caller} tests the constraints of rda, cca or dbrda, and this fit ({core.model.title}) "
        "has none. Use permanova(fit, terms) or permutation_test(fit)."
    )


def linear_model_of(regression: Regression) -> LinearModel:
    """Make the model that the tests of a constrained fit permute."""
    terms = dict(zip(regression.variables, regression.terms, strict=True))
    response = of_points(regression.y, regression.signs)
    return LinearModel(response, regression.w, regression.condition, terms)


def _axis_lines(model: LinearModel, prefix: str) -> list[Line]:
    """Make a line for each constrained axis."""
    return [axis for whole in lines_of(model, None) for axis in model.axis_lines(whole, prefix)]


def _require_one_level(model: LinearModel, design: Design) -> None:
    """Refuse to test axes that mix what varies between subjects with what varies within them."""
    if isinstance(design, Subjects) and all(
        level.model.terms for level in design.error_levels(model)
    ):
        raise InputError(
            "The axes mix terms that vary between subjects with terms that vary within them, so "
            "no one residual can test them. Give ",
            Option("by", "terms"),
            ".",
        )


def _terms_to_test(model: LinearModel, by: str | None, has_one_level: bool) -> list[Term]:
    """List the terms that get a line. Aliased ones are left out, with a warning."""
    terms = terms_with_lines(list(model.terms), by)
    if by is None or not has_one_level:  # Each of several levels is checked on its own.
        return terms
    lines = lines_of(model, by, terms)
    aliased = [line.name for line in lines if not line.df]
    if aliased:
        message = f"Aliased terms add nothing to the others and have no test: {listing(aliased)}."
        if len(aliased) == len(lines):
            raise InputError(f"{message} Fit again with fewer of them.")
        warn(message)
    return [term for term, line in zip(terms, lines, strict=True) if line.df]


def _hypothesis(regression: Regression, by: str | None, design: Design) -> str:
    text = regression.hypothesis.removesuffix(".") if by is None else _HYPOTHESES[by]
    if regression.condition.size:
        text += ", given the condition"
    if design.stratified:
        text += ", within each stratum"
    return f"{text}."
