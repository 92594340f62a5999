import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.spatial.distance import pdist
from scipy.stats import chi2_contingency

import ordplot as op
from tests.support import R, assert_same_axes, load, quietly

FACTORS = ["Moisture", "Management", "Use", "Manure"]


def test_ca_of_caith_is_that_of_r():
    fit, r = op.ca(load("caith")), R["ca_caith"]
    standard = fit.confer_inertia((0, 0))
    assert fit.conference == (1, 1)
    np.testing.assert_allclose(fit.inertia**0.5, r["singular_values"], atol=1e-10)
    assert_same_axes(standard.row_coords, r["row_standard"])
    assert_same_axes(standard.col_coords, r["col_standard"])


def test_ca_of_dune_has_vegans_inertia():
    np.testing.assert_allclose(op.ca(load("dune")).inertia, R["dune"]["ca_inertia"], atol=1e-10)


@given(st.integers(0, 999), st.integers(2, 7), st.integers(2, 7))
def test_ca_decomposes_chi_square(seed, n, p):
    counts = np.random.default_rng(seed).integers(1, 500, (n, p))
    fit, total = op.ca(counts), counts.sum()
    test = chi2_contingency(counts, correction=False)
    assert fit.inertia.sum() == pytest.approx(test.statistic / total)
    profiles = counts / counts.sum(axis=1, keepdims=True)
    chi = pdist(profiles, "seuclidean", V=counts.sum(axis=0) / total)
    np.testing.assert_allclose(pdist(fit.row_coords), chi)
    np.testing.assert_allclose(fit.rows["mass"], counts.sum(axis=1) / total)
    half = fit.confer_inertia(0.3)
    np.testing.assert_allclose(
        half.row_coords @ half.col_coords.T, counts / test.expected_freq - 1, atol=1e-9
    )


@pytest.mark.parametrize("method", [op.ca, op.lra])
def test_a_multiple_of_a_fitted_row_or_column_lands_on_it(method):
    table = load("caith")
    fit = method(table).rotate(20).supplement_rows(3 * table).supplement_cols(7 * table)
    np.testing.assert_allclose(fit.row_coords[4:], fit.row_coords[:4], atol=1e-10)
    np.testing.assert_allclose(fit.col_coords[5:], fit.col_coords[:5], atol=1e-10)
    np.testing.assert_allclose(op.quality(fit, [1, 2, 3])["cos2"], 1)


def test_mca_of_dune_env_is_that_of_r():
    fit = op.mca(load("dune_env"))
    np.testing.assert_allclose(fit.inertia, R["mca_dune_env"]["inertia"][:-1], atol=1e-10)
    assert "A1" in fit.rows and fit.cols.loc["Management: BF", "variable"] == "Management"


def test_adjusted_mca_of_two_variables_is_ca_of_their_table():
    env = load("dune_env")
    simple = op.ca(pd.crosstab(env["Management"], env["Use"]))
    fit = op.mca(env, columns=["Management", "Use"], adjust=True)
    np.testing.assert_allclose(fit.inertia, simple.inertia)
    np.testing.assert_allclose(fit.explained, simple.explained)
    assert_same_axes(fit.col_coords, pd.concat([simple.row_coords, simple.col_coords]))


@pytest.mark.parametrize("kind", ["greenacre", "benzecri"])
def test_adjusted_shares_are_those_of_prince(kind):
    import prince

    table = load("dune_env")[FACTORS]
    peer = prince.MCA(n_components=11, correction=kind, engine="scipy").fit(table)
    np.testing.assert_allclose(
        100 * op.mca(table, 2, adjust=kind).explained, peer.percentage_of_variance_[:2]
    )


def test_mca_places_new_rows_and_variables_and_reads_codes():
    env = load("dune_env")
    fit = op.mca(env).supplement_rows(env).supplement_cols(env["Use"])
    np.testing.assert_allclose(fit.row_coords[20:], fit.row_coords[:20], atol=1e-10)
    np.testing.assert_allclose(
        *(g[fit.axes] for _, g in fit.cols.query("variable == 'Use'").groupby("supplementary")),
        atol=1e-10,
    )
    codes = env[FACTORS].apply(lambda column: pd.factorize(column)[0])
    np.testing.assert_allclose(op.mca(codes).inertia, fit.inertia)
    with pytest.raises(op.InputError, match="not fitted: 'Golf'"):
        fit.supplement_rows(env.assign(Use="Golf"))


def test_mca_forgets_a_category_whose_rows_were_dropped():
    env = load("dune_env")
    env.loc[env["Management"] == "BF", "Use"] = None
    assert "Management: BF" not in quietly(op.mca, env, missing="drop").cols.index


@pytest.mark.parametrize("weighted", [True, False])
def test_lra_gives_back_the_doubly_centred_logarithms(weighted):
    x = load("caith").to_numpy()
    r, c = (x.sum(axis=1), x.sum(axis=0)) if weighted else (None, None)
    logs = np.log(x) - np.average(np.log(x), axis=0, weights=r)
    logs -= np.average(logs, axis=1, weights=c)[:, None]
    fit = op.lra(x, weighted=weighted)
    np.testing.assert_allclose(fit.row_coords @ fit.col_coords.T, logs, atol=1e-10)
    assert fit.inertia.sum() == pytest.approx(
        np.average(logs**2, weights=np.outer(r, c) if weighted else None)
    )


def test_lra_is_the_limit_of_ca_near_independence():
    table = np.outer([1, 2, 3, 4], [5, 1, 2]) * (
        1 + 1e-5 * np.random.default_rng(0).normal(size=(4, 3))
    )
    np.testing.assert_allclose(op.lra(table).inertia, op.ca(table).inertia, rtol=1e-4)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda t: op.ca(t.assign(grey=0)), "empty columns.*'grey'.*Remove"),
        (lambda t: op.ca(t.mul([1, 0, 1, 1], axis=0)), "empty rows.*'light'.*Remove"),
        (lambda t: op.ca(t - 5), "non-negative.*'black'.*'blue'"),
        (lambda t: op.ca(np.outer([1, 2, 3], [4, 5, 7])), "no variation"),
        (lambda t: op.lra(t - 3), "positive.*'black'.*pseudocount"),
        (lambda t: op.mca(t / 7), "continuous.*qcut"),
        (lambda t: op.mca(load("diabetes")), "at least 2 categorical"),
    ],
)
def test_bad_counts_are_refused(call, message):
    with pytest.raises(op.InputError, match=message):
        call(load("caith"))


def test_a_contingency_table_has_no_test_once_its_rows_are_said_to_be_the_sample():
    counts = [[30, 10, 20], [10, 30, 20], [20, 20, 25]]
    op.permutation_test(op.ca(counts), 19)
    with pytest.raises(op.InputError, match="rows are taken as the sample"):
        op.permutation_test(op.ca(counts, sampled="rows"), 19)
