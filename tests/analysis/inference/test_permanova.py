"""PERMANOVA against vegan, closed forms and simulation."""

from itertools import combinations

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy import stats

import ordplot as op
from ordplot.analysis.inference.p_values import adjusted
from tests.support import R2, load, noise, quietly

DUNE, ENV = load("dune"), load("dune_env")
BRAY = op.distances(DUNE, "bray")


@pytest.mark.parametrize(
    ("entry", "terms", "by"),
    [
        ("one_way", "Management", "terms"),
        ("terms", "Management * A1", "terms"),
        ("margin", "Management + A1 + Use", "margin"),
    ],
)
def test_the_table_is_vegans(entry, terms, by):
    table, expected = op.permanova(BRAY, terms, ENV, by=by).table, R2["permanova"][entry]
    assert list(table.index) == [line["term"] for line in expected]
    numbers = pd.DataFrame(expected)[["Df", "SumOfSqs", "R2", "F"]].to_numpy(dtype=float)
    assert_allclose(table.iloc[:, :4], numbers, atol=1e-8)


def test_the_whole_model_and_the_margin_of_an_interaction():
    whole = op.permanova(BRAY, "Management * A1", ENV, by=None)
    assert whole.r2 == pytest.approx(1 - R2["permanova"]["terms"][3]["R2"])
    margin = op.permanova(BRAY, "Management * A1", ENV, by="margin")
    assert margin.statistic == pytest.approx(R2["permanova"]["terms"][2]["F"])


def test_pairs_are_vegans():
    pairs = op.permanova(BRAY, "Management", ENV).pairwise(adjust="bonferroni")
    assert pairs.loc["BF vs NM", "f"] == pytest.approx(R2["permanova"]["pair_BF_NM"][0]["F"])
    assert pairs.loc["BF vs NM", "least_p"] == pytest.approx(1 / 84)
    assert_allclose(pairs["p_adjusted"], np.minimum(6 * pairs["p_value"], 1))


def test_adjustments():
    p = np.array([0.04, 0.01, np.nan, 0.03, 0.5])
    assert_allclose(adjusted(p, "holm"), [0.09, 0.04, np.nan, 0.09, 0.5])
    assert_allclose(np.delete(adjusted(p, "fdr"), 2), stats.false_discovery_control(p[p > 0]))


def test_a_fit_and_a_table_stand_for_their_dissimilarities():
    expected = op.permanova(BRAY, "Management + A1", ENV).table
    joined = DUNE.join(ENV[["Management", "A1"]])
    for test in (
        op.permanova(op.cmds(BRAY, 2), "Management + A1", ENV),
        op.permanova(joined, "Management + A1", metric="bray"),
        op.permanova(DUNE, ENV[["Management", "A1"]].iloc[::-1], metric="bray"),
    ):
        pd.testing.assert_frame_equal(test.table, expected)


def test_one_variable_gives_fishers_f_over_several_blocks_of_the_matrix():
    y, groups = noise(600, 1), np.arange(600) % 3
    test = op.permanova(y, groups.astype(str), permutations=9)
    assert test.statistic == pytest.approx(
        stats.f_oneway(*(y[groups == g, 0] for g in range(3)))[0]
    )


def test_a_small_design_is_enumerated_and_says_its_least_p():
    y = noise(6, 1)
    test = op.permanova(y, list("aaabbb"))
    splits = [list(rows) for rows in combinations(range(6), 3)]
    f = np.array([stats.f_oneway(y[rows, 0], np.delete(y, rows))[0] for rows in splits])
    assert test.p_value == pytest.approx(np.mean(f >= f[0] - 1e-12))
    assert "all 20 distinct permutations; the least possible p is 0.1" in test.sentence


def test_neither_row_order_nor_threads_matter():
    options = {"terms": "A1 + Management", "data": ENV, "strata": "Use", "metric": "bray"}
    first = op.permanova(DUNE, **options, n_jobs=1, permutations=9999)
    second = op.permanova(
        DUNE.sample(frac=1, random_state=1), **options, permutations=9999, n_jobs=2
    )
    assert_allclose(first.null, second.null, atol=1e-9)
    pd.testing.assert_frame_equal(first.table, second.table)


def test_a_term_that_is_constant_within_strata_is_said_to_have_no_test():
    with pytest.warns(op.OrdinationWarning, match="'Use' cannot be tested within the strata"):
        test = op.permanova(BRAY, "Use + A1", ENV, strata="Use")
    assert test.p_value.isna().tolist() == [True, False]
    assert "not testable" in test.sentence
    assert "Not testable" in repr(test)
    op.autoplot(test).draw()
    with pytest.raises(op.InputError, match="cannot be tested within the strata"):
        op.permanova(BRAY, "Use", ENV, strata="Use")


def test_groups_of_identical_rows_have_an_infinite_f():
    test = quietly(op.permanova, np.repeat(noise(2, 2), 3, axis=0), list("aaabbb"))
    assert (test.statistic, test.p_value) == (np.inf, 0.1)


@pytest.mark.parametrize("design", ["unbalanced", "covariate", "strata"])
def test_true_nulls_are_rejected_one_time_in_twenty(design):
    rng, p = np.random.default_rng(0), []
    groups, blocks = np.repeat(list("abc"), [3, 7, 14]), np.arange(24) // 4
    for seed in range(200):
        y, terms, strata = rng.exponential(size=(24, 4)), pd.DataFrame({"g": groups}), None
        if design == "covariate":
            terms.insert(0, "z", rng.normal(size=24) + (groups == "c"))
            y += 2 * terms[["z"]].to_numpy()
        if design == "strata":
            y, strata = y + 3 * rng.normal(size=(6, 4))[blocks], blocks
            terms["g"] = np.where(rng.random(24) < (blocks + 1) / 7, "a", "b")
        test = op.permanova(y, terms, strata=strata, permutations=39, seed=seed, n_jobs=1)
        p.append(test.table.loc["g", "p_value"])
    assert 0.015 <= np.mean(np.array(p) <= 0.05) <= 0.09
    assert 0.45 < np.mean(p) < 0.59


@pytest.mark.parametrize(
    ("terms", "data", "message"),
    [
        (["a"] * 20, None, "only one group"),
        (["a"] * 10 + ["b"] * 9 + ["c"], None, "groups of one row: 'c'"),
        ([f"s{i}" for i in range(20)], None, "groups of one"),
        ("A1 + twice", ENV.assign(twice=2 * ENV["A1"]), "Aliased.*'twice'"),
        (ENV["Use"].where(ENV["A1"] < 10), None, "is missing in rows"),
        (noise(20, 19), None, "no residual degrees of freedom"),
        ("Managment", ENV, "Did you mean 'Management'"),
        ("Management", ENV.iloc[2:], "the data"),
    ],
)
def test_bad_input_is_refused(terms, data, message):
    with pytest.raises(op.InputError, match=message):
        op.permanova(BRAY, terms, data)


def test_gower_keeps_the_other_categories_and_leaves_out_the_term():
    expected = op.permanova(op.distances(ENV.drop(columns="Use"), "gower"), ENV["Use"])
    assert op.permanova(ENV, "Use", metric="gower").r2 == pytest.approx(expected.r2)
