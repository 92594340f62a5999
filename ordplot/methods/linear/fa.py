"""Factor analysis."""

from dataclasses import replace

import numpy as np
import pandas as pd

from ordplot.errors import InputError, check_choice, check_count, listing, plural, warn
from ordplot.inputs.door import as_table
from ordplot.inputs.hints import TableLike
from ordplot.inputs.scaling import Scale, scaling_name
from ordplot.inputs.table import Table
from ordplot.inputs.transformation import Transform, refuse_transform
from ordplot.inputs.variables import Columns
from ordplot.methods.linear import projection as linear
from ordplot.numerics.arrays import Array
from ordplot.numerics.decomposition import signs
from ordplot.numerics.factors import LEAST_UNIQUENESS, Factors, maximum_likelihood, score_weights
from ordplot.numerics.repeat import Seed, repeat, seeds
from ordplot.ordination import findings
from ordplot.ordination.assembly import assemble, method, note_fewer_axes
from ordplot.ordination.model import Model
from ordplot.ordination.ordination import Ordination, changed, core_of
from ordplot.ordination.parts import (
    Description,
    Geometry,
    InnerProducts,
    Placement,
    RowSample,
    Search,
)
from ordplot.ordination.side import Block
from ordplot.ordination.supplement import Regressed
from ordplot.remedies import OptionName

_ABOUT = Description("Factor analysis", aims_at_distances=False)

_GEOMETRY = Geometry(unit=1.0, is_map=True)
# Starts whose losses agree to this many decimals are tied, and the first of them is kept.
_LOSS_DECIMALS = 10
# A table that is symmetric to within this is taken for a matrix.
_SYMMETRY_TOLERANCE = 1e-6
# A correlation matrix with an eigenvalue under this cannot be inverted.
_LEAST_EIGENVALUE = 1e-10
# The solver may stop just short of the bound on a uniqueness.
_AT_BOUND = LEAST_UNIQUENESS * 1.001


@method(RowSample())
def fa(
    x: TableLike,
    n_axes: int = 2,
    *,
    scores: str = "regression",
    n_starts: int = 1,
    columns: Columns = None,
    transform: Transform = None,
    scale: Scale = False,
    missing: str = "raise",
    seed: Seed = 0,
    n_jobs: int | None = None,
    progress: bool = True,
) -> Ordination:
    """Maximum-likelihood factor analysis of the correlations: R ≈ Λ·Λ′ + Ψ.

    The inertia starts on the columns, so that they are the loadings Λ and the rows the factor
    scores. The factors are unrotated, with Λ′·Ψ⁻¹·Λ diagonal; see `Ordination.rotate`. A
    factor's inertia is its sum of squared loadings, and the total is the number of variables.
    A uniqueness that falls to its bound of 0.005, a Heywood case, warns.

    Parameters
    ----------
    x : table or matrix
        For a correlation matrix the variables are the rows, at their loadings, as in `eigen`.
    n_axes : int
        The number of factors.
    scores : {"regression", "bartlett"}
        Z·R⁻¹·Λ, or Z·Ψ⁻¹·Λ·(Λ′·Ψ⁻¹·Λ)⁻¹, for the standardised table Z.
    n_starts : int
        The likelihood can have several maxima. The first start is Jöreskog's, as in R's
        ``factanal``, the rest are random, and the best is kept.
    seed : int or numpy.random.Generator
        The same seed gives the same result.
    n_jobs : int, optional
        The number of workers, through joblib. The result does not depend on it.
    progress : bool
        Show a progress bar once the work has taken two seconds.
    columns : list, optional
        The variables. The other columns become annotations.
    transform : str or list of str, optional
        A name that `transform` knows, such as ``"hellinger"``, or several in order. It comes before
        `scale`. New rows and resamples are given untransformed, and get it too.
    scale : bool or str
        Divide each variable by its standard deviation (True or ``"z"``), or scale it by ``"mad"``,
        ``"range"``, ``"range_adjust"`` or ``"demean"``; see `transform`.

        The variables are standardised whatever it is.
    missing : {"raise", "drop", "mean"}
        Refuse missing cells, drop their rows with a warning, or fill them with column means.

    Returns
    -------
    Ordination
        With axes ``FA1``, ``FA2``, … Its `details` hold the unrotated ``loadings``, the
        ``uniquenesses``, the discrepancy as ``loss``, and for a table Bartlett's test that the
        factors suffice: ``chi_square``, ``df`` and ``p_value``.

    See Also
    --------
    pca, eigen

    References
    ----------
    Jöreskog, K. G. (1967). Some contributions to maximum likelihood factor analysis. Psychometrika,
    32, 443-482.

    Examples
    --------
    >>> fit = op.fa(op.datasets.load("qs_kendall"), 1)
    >>> list(fit.details["loadings"])
    ['FA1']
    """
    check_choice("scores", scores, ("regression", "bartlett"))
    scaling_name(scale)  # It is checked but not used, since no scaling changes a correlation.
    table = as_table(x, columns=columns, transform=transform, missing=missing, min_rows=3)
    is_matrix = _is_symmetric(table.as_given().raw)
    if is_matrix:
        refuse_transform(transform, "this is a symmetric matrix")
    correlations = _checked_correlations(table.raw) if is_matrix else _correlations(table)
    n_variables = len(correlations)

    # The first start is the solver's own, and the others are random.
    starts = [None, *seeds(seed, check_count("n_starts", n_starts))[1:]]
    _require_identified(n_axes, n_variables)
    problem = (correlations, n_axes)
    solutions = repeat(maximum_likelihood, problem, starts, "Starts", n_jobs, progress)
    best = min(solutions, key=lambda solution: round(solution.discrepancy, _LOSS_DECIMALS))

    loadings = best.loadings[:, best.loadings.any(axis=0)]
    if not loadings.size:
        raise InputError("The variables are uncorrelated, so they have no common factor.")
    note_fewer_axes(loadings.shape[1], n_axes)
    loadings = loadings * signs(loadings)
    _warn_of_doubts(best, table.variables)

    if is_matrix:
        fit = _fit_of_matrix(correlations, table.variables, loadings)
        test = {}
    else:
        weights = score_weights(loadings, best.uniquenesses, scores == "regression")
        fit = factor_fit(table.rescaled("z"), np.zeros(n_variables), loadings, weights, n_variables)
        test = _test_of_sufficiency(best, len(table.labels))
    uniquenesses = pd.Series(best.uniquenesses, table.variables, name="uniqueness")
    details = {
        "loadings": pd.DataFrame(loadings, table.variables, fit.axes),
        "uniquenesses": uniquenesses,
        "loss": best.discrepancy,
        "n_iter": best.n_iter,
        "converged": best.converged,
    }
    about = replace(
        _ABOUT,
        inertia="the total variance of the standardised variables",
        findings=(findings.Factors(uniquenesses, test),),
    )
    model = replace(core_of(fit).model, about=about, search=Search(best.n_iter, best.converged))
    return changed(fit, model=model, details=details | test)


def _is_symmetric(x: Array) -> bool:
    return len(x) == x.shape[1] and np.allclose(x, x.T, atol=_SYMMETRY_TOLERANCE)


def _checked_correlations(x: Array) -> Array:
    """Refuse a symmetric matrix that is not one of correlations, or else make it exactly so."""
    if not np.allclose(x.diagonal(), 1) or np.linalg.eigvalsh(x)[0] < _LEAST_EIGENVALUE:
        raise InputError(
            "fa takes a table, or a positive definite correlation matrix, which this "
            "symmetric matrix is not. Convert covariances to correlations, or use eigen."
        )
    return (x + x.T) / 2


def _correlations(table: Table) -> Array:
    """Correlate a table's columns, which must be linearly independent."""
    z = table.rescaled("z").values
    linear.require_independent(z, table, "The correlation matrix", n_means=1)
    return np.atleast_2d(z.T @ z / (len(z) - 1))


def _degrees_of_freedom(k: int, p: int) -> int:
    """Count the correlations of p variables, less the free parameters of k factors."""
    return ((p - k) ** 2 - p - k) // 2


def _require_identified(n_axes: int, p: int) -> None:
    """Refuse more factors than the correlations of p variables can determine."""
    most = max(k for k in range(p) if _degrees_of_freedom(k, p) >= 0)
    if check_count("n_axes", n_axes) > most:
        raise InputError(
            f"{plural(p, 'variable')} can identify at most {plural(most, 'factor')}, not "
            f"{n_axes}. Lower ",
            OptionName("n_axes"),
            ", add variables, or use pca.",
        )


def _warn_of_doubts(solution: Factors, names: pd.Index) -> None:
    """Warn of uniquenesses at their bound, and of a search that did not converge."""
    at_bound = solution.uniquenesses < _AT_BOUND
    if at_bound.any():
        warn(
            f"Heywood case: the uniqueness of {listing(names[at_bound])} is at its bound of "
            f"{LEAST_UNIQUENESS}, so a factor is little more than that variable. Try more ",
            OptionName("n_starts"),
            ", another number of factors, or other variables.",
        )
    if not solution.converged:
        warn("The likelihood did not converge. Try fewer factors.")


def _test_of_sufficiency(solution: Factors, n: int) -> dict[str, float]:
    """Test whether the factors are enough. With no degrees of freedom there is no test."""
    from scipy.special import chdtrc

    p, k = solution.loadings.shape
    df = _degrees_of_freedom(k, p)
    if not df:
        return {}
    # This is the likelihood ratio, with Bartlett's (1950) correction to the number of rows.
    statistic = (n - 1 - (2 * p + 5) / 6 - 2 * k / 3) * solution.discrepancy
    return {"chi_square": statistic, "df": df, "p_value": chdtrc(df, statistic)}


def _turned_to_loadings(fit: Ordination, turn: Array) -> Ordination:
    """Turn a fit from the principal axes of its loadings back to the factors themselves.

    A fit holds orthogonal axes, and loadings are not. So Λ = V·D·T is held as V and D, with T as
    the turn that the fit has before any verb rotates it.
    """
    return changed(fit, basis=replace(core_of(fit).basis, turn=turn, rest=turn))


def factor_fit(
    table: Table, center: Array, loadings: Array, weights: Array, total: float
) -> Ordination:
    """Make the fit of a table whose factor scores are (values − center)·weights."""
    n = len(table.labels)
    v, d, turn = np.linalg.svd(loadings, full_matrices=False)
    projection = weights @ turn.T
    centred = table.values - center

    # A variable's loadings are its covariances with the regression scores. So new variables are
    # regressed on the scores that put each fitted variable back at its loadings.
    dual_scores = np.linalg.lstsq(centred.T, v)[0]
    column_rule = Regressed(table, np.linalg.pinv(dual_scores).T, np.ones(len(d)), n - 1)
    placement = Placement(linear.Projection(table, center, projection), column_rule)

    model = Model(_ABOUT, table, linear.ScaledRows(table), placement, _GEOMETRY)
    rows = linear.observations(table, centred @ projection, center)
    cols = linear.variables(table, v, center, weights=np.full(n, 1 / (n - 1)))
    fit = assemble(model, "FA", rows, [cols], singular=d, total=total, conference=(0, 1))
    return _turned_to_loadings(fit, turn)


def _fit_of_matrix(correlations: Array, names: pd.Index, loadings: Array) -> Ordination:
    """Make the fit of a correlation matrix. It has no scores, so its rows are the variables."""
    v, d, turn = np.linalg.svd(loadings, full_matrices=False)
    model = Model(
        _ABOUT,
        space=InnerProducts(correlations, names),
        placement=Placement(cols=linear.NO_COLUMNS),
        geometry=_GEOMETRY,
    )
    rows = Block(v, "vector", pd.DataFrame(index=names), squares=np.ones(len(names)))
    fit = assemble(model, "FA", rows, singular=d, total=len(names))
    return _turned_to_loadings(fit, turn)
