"""The tests of constrained fits, against vegan, explicit regressions and simulation."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import ordplot as op
from ordplot.analysis.inference.inner_products import of_points
from ordplot.analysis.inference.linear_model import LinearModel
from tests.support import R2, doubs, load, noise, quietly

DUNE, ENV = load("dune"), load("dune_env")
FISH, RIVER = op.transform(doubs()[0], "hellinger"), doubs()[1]
FITS = {
    "rda_doubs": lambda: op.rda(FISH, "alt + oxy + bdo", data=RIVER),
    "partial_rda_doubs": lambda: op.rda(FISH, "oxy + bdo", data=RIVER, condition="alt + slo"),
    "cca_dune": lambda: op.cca(DUNE, "A1 + Management", data=ENV),
    "partial_cca_dune": lambda: op.cca(DUNE, "Management", data=ENV, condition="A1"),
    "dbrda_dune": lambda: op.dbrda(DUNE, "A1 + Management", data=ENV, metric="bray"),
}


@pytest.mark.parametrize("name", FITS)
def test_the_tables_are_vegans(name):
    fit, r = quietly(FITS[name]), R2[name]
    assert op.anova(fit).statistic == pytest.approx(r["F"])
    for by in ("terms", "margin"):
        table, expected = op.anova(fit, by=by).table.iloc[:-1], pd.DataFrame(r[by])
        assert list(table.index) == list(expected["term"])
        assert_allclose(table[["df", "f"]], expected[["Df", "F"]].astype(float))
    axes = op.anova(fit, by="axis")
    assert_allclose(axes.r2, r["axis_shares"], atol=1e-8)
    assert list(axes.r2.index) == list(fit.axes[: len(axes.r2)])
    if "axes_F" in r:
        assert_allclose(axes.statistic, r["axes_F"])


@pytest.mark.parametrize("width", [3, 12])
@pytest.mark.parametrize("weighted", [False, True])
def test_a_permuted_f_is_that_of_regressing_the_reduced_models_residuals(weighted, width):
    w = np.exp(noise(15, 1, 3)[:, 0]) if weighted else np.ones(15)
    x, y, signs = noise(15, 4), noise(15, width, 1), np.r_[np.ones(width - 1), -0.1]

    def left(y, x):
        design = np.sqrt(w)[:, None] * np.column_stack([np.ones(15), x])
        return y - design @ np.linalg.lstsq(design, y)[0]

    model = LinearModel(of_points(left(y, x[:, :0]), signs), w, x[:, :0], {("x",): x})
    orders = np.argsort(noise(5, 15, 2), axis=1)
    null = model.pseudo_f([model.line("", [x[:, :1]], x[:, 1:3])], orders)
    for f, order in zip(null[:, 0], orders, strict=True):
        residuals = left(y, x[:, :1])
        a, b, c = (np.sum(left(residuals, x[order, :k]) ** 2 * signs) for k in (1, 3, 4))
        assert f == pytest.approx((a - b) / 2 / (c / 10))


def test_permutation_test_is_the_overall_test_and_takes_strata():
    fit = FITS["cca_dune"]()
    test = op.permutation_test(fit, 99, strata=ENV["Use"])
    assert_allclose(test.null, op.anova(fit, permutations=99, strata="Use", data=ENV).null["Model"])
    assert not np.allclose(test.null, op.permutation_test(fit, 99).null)
    with pytest.raises(op.InputError, match="strata= is for rda"):
        op.permutation_test(op.pca(DUNE), strata=ENV["Use"])


def test_row_order_does_not_matter():
    fits = (op.cca(x, "A1 + Management", data=ENV) for x in (DUNE, DUNE.iloc[::-1]))
    assert_allclose(*(op.anova(fit, by="axis").null for fit in fits), atol=1e-9)


@pytest.mark.parametrize("design", ["condition", "weights", "first axis"])
def test_true_nulls_are_rejected_one_time_in_twenty(design):
    rng, p = np.random.default_rng(0), []
    for seed in range(120):
        z = rng.normal(size=(24, 1))
        x, y = z + rng.normal(size=(24, 2)), rng.normal(size=(24, 4)) + 3 * z
        if design == "condition":
            fit = op.rda(y, x, 2, condition=pd.Series(z[:, 0], name="z"))
        elif design == "weights":
            fit = op.cca(1 + rng.poisson(rng.uniform(10, 40, (24, 1)), (24, 5)), x, 2)
        else:
            fit = op.rda(y - 3 * z, x, 2)
        by = "axis" if design == "first axis" else None
        test = op.anova(fit, by=by, permutations=39, seed=seed, n_jobs=1)
        p.append(test.table["p_value"].iloc[0])
    assert 0.008 <= np.mean(np.array(p) <= 0.05) <= 0.1
    assert 0.43 < np.mean(p) < 0.6


def test_a_real_first_axis_does_not_lend_its_significance_to_the_second():
    rng, p = np.random.default_rng(0), []
    for seed in range(80):
        x = rng.normal(size=(24, 3))
        fit = op.rda(rng.normal(size=(24, 4)) + 3 * x[:, :1], x, 2)
        p.append(op.anova(fit, by="axis", permutations=39, seed=seed, n_jobs=1).p_value.iloc[:2])
    first, second = np.mean(np.array(p) <= 0.05, axis=0)
    assert first == 1
    assert second <= 0.1


def test_fits_without_a_test_are_refused():
    with pytest.raises(op.InputError, match="Use permanova"):
        op.anova(op.pca(DUNE))
    with pytest.raises(op.InputError, match="no residual degrees of freedom"):
        op.anova(quietly(op.rda, noise(5, 3), noise(5, 4, 1)))
