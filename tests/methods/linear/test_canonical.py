from importlib import import_module

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import approx_fprime

import ordplot as op
from ordplot.numerics.factors import discrepancy
from tests.support import FAMILY, GUERRY, R, assert_same_axes, load, noise, quietly


def guerry_factors(**options):
    with pytest.warns(op.OrdinationWarning, match="Heywood.*'Crime_prop'"):
        return op.fa(load("guerry"), 2, **options)


def test_fa_is_that_of_r_to_the_precision_of_its_optimiser():
    fit, r = guerry_factors(), R["fa_guerry"]
    assert fit.axes == ["FA1", "FA2"]
    np.testing.assert_allclose(fit.details["uniquenesses"], r["uniquenesses"], atol=1e-4)
    assert_same_axes(fit.col_coords, r["loadings"], 1e-4)
    np.testing.assert_allclose(fit.details["loadings"], fit.col_coords)
    np.testing.assert_allclose(fit.explained, np.square(r["loadings"]).sum(axis=0) / 8, atol=1e-4)
    assert fit.details["chi_square"] == pytest.approx(FAMILY["fa"]["chi_square"], abs=1e-4)
    assert fit.details["p_value"] == pytest.approx(FAMILY["fa"]["p"], abs=1e-6)


@pytest.mark.parametrize("scores", ["regression", "bartlett"])
def test_factor_scores_are_those_of_r(scores):
    assert_same_axes(guerry_factors(scores=scores).row_coords[:5], FAMILY["fa"][scores], 1e-4)


def test_a_criterion_turns_all_the_factors():
    fit = quietly(op.fa, load("guerry"), 3)
    assert fit.rotate("varimax").col_coords.equals(fit.rotate("varimax", 3).col_coords)
    assert fit.rotate("varimax", 2).axes == fit.rotate(30).axes == ["RC1", "RC2", "FA3"]


def test_bootstrapped_factors_do_not_trade_places():
    loadings = np.kron(np.diag([0.8, 0.78]), np.ones((1, 4)))
    x = noise(200, 2) @ loadings + 0.6 * noise(200, 8, 1)
    fit = op.fa(np.column_stack([x, x[:, 4] + 2 * noise(200, 1, 2)[:, 0]]))
    intervals = op.bootstrap(fit, 60).intervals
    assert (intervals["low"] < intervals["estimate"]).all()
    assert (intervals["estimate"] < intervals["high"]).all()


def test_more_starts_find_a_higher_likelihood_than_r_does():
    fit, r = quietly(op.fa, load("guerry"), n_starts=10), load("guerry").corr(numeric_only=True)
    loadings = fit.details["loadings"].to_numpy()
    relative = np.linalg.solve(loadings @ loadings.T + np.diag(fit.details["uniquenesses"]), r)
    assert fit.details["loss"] == pytest.approx(
        relative.trace() - np.log(np.linalg.det(relative)) - 8
    )
    assert fit.details["chi_square"] < FAMILY["fa"]["chi_square"] - 0.2


def test_rotated_factors_are_named_so_and_keep_their_communalities():
    fit = guerry_factors().rotate("varimax")
    assert fit.axes == ["RC1", "RC2"] and guerry_factors().negate(1).axes == ["FA1", "FA2"]
    assert_same_axes(fit.col_coords, FAMILY["fa"]["varimax"], 5e-3)  # R stops rotating at 1e-5
    np.testing.assert_allclose(fit.inertia, (fit.col_coords**2).sum())
    cos2 = op.quality(fit).query("side == 'cols'")["cos2"]
    np.testing.assert_allclose(cos2, 1 - np.array(R["fa_guerry"]["uniquenesses"]), atol=1e-4)


def test_fa_recovers_the_loadings_of_an_exact_correlation_matrix():
    loadings = np.array([0.9, 0.8, 0.5, -0.4, 0.3])
    fit = op.fa(np.outer(loadings, loadings) + np.diag(1 - loadings**2), 1)
    np.testing.assert_allclose(fit.row_coords["FA1"], loadings, atol=1e-6)


def test_the_likelihood_gradient_equals_finite_differences():
    r, at = load("guerry")[GUERRY].corr().to_numpy(), np.linspace(0.3, 0.9, 6)
    expected = approx_fprime(at, lambda x: discrepancy(x, r, 2)[0])
    np.testing.assert_allclose(discrepancy(at, r, 2)[1], expected, atol=1e-6)


def test_lda_is_that_of_mass():
    table, r = load("diabetes"), R["lda_diabetes"]
    fit, x = op.lda(table, "group"), table.drop(columns="group")
    np.testing.assert_allclose(fit.inertia**0.5, r["svd"])
    assert_same_axes(fit.details["coefficients"], r["scaling"])
    assert_same_axes(fit.row_coords, (x - x.mean()) @ np.array(r["scaling"]))
    test = op.permutation_test(fit, 19)
    assert test.statistic == pytest.approx(FAMILY["pillai"]) and test.p_value == 0.05


def test_lda_columns_are_within_group_correlations_that_give_back_the_means():
    table = load("diabetes")
    fit, x = op.lda(table, table["group"].to_numpy(), scale=True), table.drop(columns="group")
    both = x.join(fit.row_coords)
    within = both - both.groupby(table["group"]).transform("mean")
    np.testing.assert_allclose(fit.col_coords, within.corr().loc[x.columns, fit.axes])
    sd = np.sqrt((within[x.columns] ** 2).sum() / 142)
    means = fit.details["centroids"] @ fit.col_coords.T * sd + x.mean()
    np.testing.assert_allclose(means, x.groupby(table["group"]).mean())


def test_rows_with_no_group_are_dropped_with_the_others():
    table = load("penguins").drop(columns="year")
    with pytest.warns(op.OrdinationWarning, match="Dropped"):
        fit = op.lda(table, "sex", missing="drop")
    pd.testing.assert_frame_equal(fit.row_coords, op.lda(table.dropna(), "sex").row_coords)
    with pytest.raises(op.InputError, match="'sex', in the groups, is missing"):
        op.lda(table.dropna(subset="body_mass_g"), "sex")


def test_cancor_is_that_of_r_and_gives_back_the_correlations():
    table = load("guerry")[GUERRY]
    x, y = table.iloc[:, :2], table.iloc[:, 2:]
    fit, expected = (
        op.cancor(x, y.sample(frac=1, random_state=0)),
        R["cancor_guerry"]["correlations"],
    )
    np.testing.assert_allclose(fit.inertia**0.5, expected)
    np.testing.assert_allclose(fit.row_coords.cov(), np.eye(2), atol=1e-12)
    np.testing.assert_allclose(
        fit.col_coords, table.join(fit.row_coords).corr().loc[GUERRY, fit.axes]
    )
    np.testing.assert_allclose(fit.col_coords[:2] @ fit.col_coords[2:].T, table.corr().iloc[:2, 2:])
    np.testing.assert_allclose(
        (y @ fit.details["y_coefficients"]).corrwith(fit.row_coords), expected
    )
    assert fit.cols["set"].tolist() == list("xxyyyy")


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda t: op.lda(t.assign(sum=t.sspg + t.relwt), "group"), "singular.*'sum'.*columns="),
        (
            lambda t: op.lda(t.assign(code=t.group.str.len() / 3), "group"),
            "'code': constant within",
        ),
        (lambda t: op.lda(noise(6, 9), list("aaabbb")), "9 variables need at least 11 rows.*pca"),
        (lambda t: op.lda(t[:20], "group"), "at least 2 groups"),
        (lambda t: op.lda(t, "grop"), "Did you mean 'group'"),
        (lambda t: op.cancor(t.assign(k=0.1), ["sspg"]), "of x is singular.*'k'"),
        (lambda t: op.cancor(t, ["group"]), "Use lda"),
        (lambda t: op.fa(t, 3), "at most 2 factors"),
        (lambda t: quietly(op.fa, t.assign(twice=2 * t.sspg)), "singular.*'twice'"),
    ],
)
def test_what_cannot_be_inverted_is_refused(call, message):
    with pytest.raises(op.InputError, match=message):
        call(load("diabetes"))


def test_fa_makes_each_further_start_from_its_seed(monkeypatch):
    module = import_module("ordplot.methods.linear.fa")
    repeat = module.repeat
    calls = []

    def recording(solver, problem, starts, *options):
        calls.append((starts, options))
        return repeat(solver, problem, starts, *options)

    monkeypatch.setattr(module, "repeat", recording)
    correlations = np.full((4, 4), 0.5) + 0.5 * np.eye(4)
    for seed in (1, 1, 2):
        op.fa(correlations, 1, n_starts=3, seed=seed, n_jobs=1, progress=False)
    (first, options), (again, _), (other, _) = calls
    assert len(first) == 3 and first == again != other
    assert options == ("Starts", 1, False)
