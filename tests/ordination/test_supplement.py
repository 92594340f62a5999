"""Where added columns and the arrows of constraints lie."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from sklearn.decomposition import FactorAnalysis
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis

import ordplot as op
from tests.support import R2, doubs, load


@pytest.mark.parametrize("method", [op.pca, op.ca, op.cmds, op.nmds])
def test_a_factor_lies_at_the_means_of_its_rows(method):
    fit, env = method(load("dune")), load("dune_env")
    mass = fit.rows.get("mass", pd.Series(1.0, env.index))
    sums = fit.row_coords.mul(mass, axis=0).groupby(env["Use"]).sum()
    added = fit.supplement_cols(env[["A1", "Use"]].iloc[::-1]).col_coords
    assert "A1" in added.index
    expected = sums.div(mass.groupby(env["Use"]).sum(), axis=0)
    assert_allclose(added.loc["Use: " + expected.index], expected, atol=1e-10)


def test_names_make_no_groups():
    table = load("dune_env")[["A1"]].assign(plot=list("abcdefghijklmnopqrst"))
    with pytest.warns(op.OrdinationWarning, match="'plot'"):
        assert len(op.pca(load("dune")).supplement_cols(table).cols) == 31


@pytest.mark.parametrize("adjust", [False, True])
def test_a_number_in_mca_is_an_arrow_at_its_correlations(adjust):
    env = load("dune_env")
    fit = op.mca(env, 2, adjust=adjust)
    new = pd.DataFrame({"A1": env["A1"], "age": np.arange(20, 40)}, env.index)
    added = fit.supplement_cols(new).col_coords
    assert len(added) == len(fit.cols) + 2
    for name in new:
        assert_allclose(added.loc[name], fit.row_coords.corrwith(new[name]))


def test_the_codes_of_a_fitted_variable_stay_categories():
    codes = load("dune_env")[["Moisture", "Manure"]].astype(int)
    added = op.mca(codes, 2).supplement_cols(codes["Manure"].rename("copy")).col_coords
    assert_allclose(added.loc["copy: 3"], added.loc["Manure: 3"])


@pytest.mark.parametrize("dtype", ["int64", "Int64", "float64"])
def test_a_few_whole_numbers_in_mca_are_both_categories_and_an_arrow(dtype):
    env = load("dune_env")
    fit = op.mca(env, 2, columns=["Management", "Use"])
    code = pd.Series([1, 2, 3, 3] * 5, env.index, dtype, name="code")
    with pytest.warns(op.OrdinationWarning, match="'code'.*codes=True.*codes=False"):
        added = fit.supplement_cols(code).col_coords.iloc[len(fit.cols) :]
    assert list(added.index) == ["code", *(f"code: {level}" for level in code.unique())]
    assert_allclose(added.loc["code"], fit.row_coords.corrwith(code.astype(float)))
    # The transition formula: a category is at the mean of its rows' standard coordinates.
    standard = fit.row_coords / np.sqrt(fit.inertia.to_numpy())
    assert_allclose(added.iloc[1:], standard.groupby(code).mean())


@pytest.mark.parametrize("method", [op.mca, op.famd])
@pytest.mark.parametrize(
    ("codes", "expected"),
    [(True, ["A1", "code: 7", "code: 8"]), (False, ["A1", "code"])],
)
def test_codes_chooses_between_categories_and_an_arrow(method, codes, expected):
    env = load("dune_env").assign(code=[7, 8] * 10)
    fit = method(env, 2, columns=["Management", "Use"])
    added = fit.supplement_cols(env[["A1", "code"]], codes=codes).cols
    assert list(added.index[len(fit.cols) :]) == expected


def test_a_few_whole_numbers_in_famd_are_an_arrow_alone():
    env = load("dune_env").assign(code=[7, 8] * 10)
    fit = op.famd(env, 2, columns=["A1", "Use"])
    assert list(fit.supplement_cols(env["code"]).cols.index[len(fit.cols) :]) == ["code"]


@pytest.mark.parametrize("method", [op.pca, op.ca, op.cmds])
def test_true_and_false_are_both_categories_and_a_number(method):
    fit = method(load("dune"))
    flag = (load("dune_env")["A1"] > 4).rename("deep")
    with pytest.warns(op.OrdinationWarning, match="'deep'.*codes=True.*codes=False"):
        both = fit.supplement_cols(flag).col_coords
    assert list(both.index[-3:]) == ["deep", "deep: False", "deep: True"]
    number = fit.supplement_cols(flag.astype(int)).col_coords
    assert_allclose(both.iloc[:-2], number)
    assert_allclose(fit.supplement_cols(flag, codes=False).col_coords, number)
    assert_allclose(fit.supplement_cols(flag, codes=True).col_coords, both.drop("deep"))


def test_true_and_false_are_categories_alone_where_zeros_have_no_place():
    flag = (load("dune_env")["A1"] > 4).rename("deep")
    added = op.lra(load("dune") + 1).supplement_cols(flag).cols
    assert list(added.index[30:]) == ["deep: False", "deep: True"]


def test_copies_land_on_the_columns_of_wrapped_models():
    table = load("diabetes")
    x = table.drop(columns="group")
    x = (x - x.mean()) / x.std()
    for model, close in (
        (LinearDiscriminantAnalysis().fit(x, table["group"]), 1e-8),
        (FactorAnalysis(2).fit(x), 1e-8),
    ):
        added = op.as_ordination(model, x).supplement_cols(x["sspg"].rename("copy")).col_coords
        assert_allclose(added.loc["copy"], added.loc["sspg"], atol=close)


@pytest.mark.parametrize(("scaling", "share"), [(1, "rows"), (2, "cols"), (3, "symmetric")])
@pytest.mark.parametrize("method", ["rda", "cca"])
def test_arrows_of_constraints_are_vegans(method, scaling, share):
    fish, env = doubs()
    names = ["alt", "oxy", "bdo"]
    if method == "rda":
        fit, given = op.rda(op.transform(fish, "hellinger"), env[names]), R2["rda_doubs"]["arrows"]
    else:
        fit, given = op.cca(fish, env[names]), R2["cca_doubs_arrows"]
    expected = np.array([given[f"scaling{scaling}"][name] for name in names])
    ratios = fit.confer_inertia(share).col_coords.loc[names].to_numpy()[:, :2] / expected
    assert_allclose(ratios * np.sign(ratios[0]), abs(ratios[0, 0]), rtol=1e-6)


def test_a_cos2_past_one_is_explained():
    fish, env = doubs()
    with pytest.warns(op.OrdinationWarning, match="passes 1"):
        op.quality(op.rda(fish, env[["alt", "oxy", "bdo"]], site_scores="lc"))


@pytest.mark.parametrize("how", ["varimax", "quartimax", "promax", "oblimin"])
@pytest.mark.parametrize("method", [op.ca, op.pca, op.lra])
def test_rotated_axes_are_sorted(method, how):
    assert (
        method(load("dune") + (method is op.lra)).rotate(how, 5).inertia[:5].is_monotonic_decreasing
    )
