"""Tests of repeated measures, against the classical split plot and in simulations."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy import stats

import ordplot as op
from benchmarks import bench_levels
from benchmarks.repeated import Effects, study
from ordplot.remedies import message_of
from tests import artists
from tests.report.pages import undrawn
from tests.support import DESIGNS, R3, load, published, quietly

TAXA, DITCHES = load("pyrifos"), load("pyrifos_env")
BRAY = op.distances(TAXA, "bray")
Y, PLAN = study(0, 4, Effects(group=0.4, time=0.3), dropouts=False, counts=False)
SITES = PLAN.assign(site=PLAN["subject"].astype(int) % 2)


def assert_is_split_plot(table, known):
    residual_df = table[table["f"].isna()].dropna(subset="stratum").set_index("stratum")["df"]
    for term, line in known.items():
        if term != "call":
            assert table.loc[term, "df"] == line["df"]
            assert residual_df[table.loc[term, "stratum"]] == line["denominator_df"]
            assert table.loc[term, "f"] == pytest.approx(line["f"], rel=1e-7)
    parts = table.iloc[:-1][["df", "sum_of_squares"]].sum()
    assert_allclose(parts, table.loc["Total", ["df", "sum_of_squares"]].astype(float))


def test_co2_has_the_f_and_degrees_of_freedom_of_aov():
    co2, model = published("co2"), "origin * treatment * conc"
    assert_is_split_plot(op.permanova(co2, model, subject="plant").table, R3["co2"])
    assert_is_split_plot(op.anova(op.rda(co2, model), by="terms", subject="plant").table, R3["co2"])


def test_pyrifos_has_the_f_of_vegans_sums_of_squares():
    test = op.permanova(BRAY, "dose * week", DITCHES, subject="ditch")
    assert_is_split_plot(test.table, R3["pyrifos"])
    assert "F(4, 7) = 2.10" in test.sentence and "F(40, 70) = 1.54" in test.sentence
    assert "of whole subjects" in test.sentence and "within subjects" in test.sentence
    fit = op.dbrda(BRAY, "dose * week", 2, data=DITCHES)
    assert_is_split_plot(op.anova(fit, by="terms", subject="ditch").table, R3["pyrifos"])


def test_within_subjects_a_cca_is_vegans_partial_cca():
    fit = op.cca(TAXA, "dose * week", 2, data=DITCHES)
    table = op.anova(fit, by="terms", subject="ditch", permutations=9).table
    within, known = table[table["stratum"] == "within"], DESIGNS["cca_within_ditches"]
    assert within["df"].tolist() == known["df"]
    assert_allclose(within["sum_of_squares"], known["chi_square"])


def test_with_dropouts_the_subjects_count_once_each_after_the_visits_effects():
    y, plan = study(3, 6, Effects(time=2), dropouts=True, counts=False)
    y = y[:, [3]]
    subjects, visits = (pd.get_dummies(plan[name], dtype=float) for name in ("subject", "time"))
    solution = np.linalg.lstsq(np.hstack([subjects, visits.iloc[:, 1:]]), y)[0][:12, 0]
    table = op.permanova(y, "group + time", plan, subject="subject").table
    assert table.loc["group", "f"] == pytest.approx(stats.f_oneway(solution[:6], solution[6:])[0])
    after_subjects = quietly(op.permanova, y, "subject + time", plan).table
    assert table.loc["time", "f"] == pytest.approx(after_subjects.loc["time", "f"])


@pytest.mark.parametrize("name", ["permanova", "anosim", "permdisp"])
def test_only_whole_subjects_are_exchanged_and_only_within_their_strata(name):
    def n_orders(**design):
        return len(getattr(op, name)(Y, "group", SITES, subject="subject", **design).null) + 1

    assert n_orders() == 70  # four of eight subjects
    assert n_orders(strata="site") == 36  # two of four, at each of two sites


@pytest.mark.parametrize("name", ["permanova", "anosim", "permdisp"])
@pytest.mark.parametrize("term", ["group", "time"])
def test_the_order_of_the_rows_changes_no_result(name, term):
    y, plan = study(1, 9, Effects(), dropouts=True, counts=False)
    table = pd.DataFrame(y).join(plan)
    given, shuffled = (
        getattr(op, name)(rows, term, subject="subject", permutations=99)
        for rows in (table, table.sample(frac=1, random_state=0))
    )
    assert given.p_value == shuffled.p_value
    assert given.statistic == pytest.approx(shuffled.statistic)


def test_anosim_keeps_clarkes_r_and_permutes_the_labels_of_subjects():
    y, plan = study(2, 3, Effects(), dropouts=True, counts=False)
    test = op.anosim(y, "group", plan, subject="subject")
    assert test.statistic == pytest.approx(op.anosim(y, "group", plan).statistic)
    other = op.anosim(y, plan["subject"].isin([0, 2, 5])).statistic
    assert np.isclose(test.null, other).any()


def test_permdisp_is_the_split_plot_of_the_distances():
    for term in ("group", "time"):
        test = op.permdisp(Y, term, PLAN, subject="subject")
        classical = op.permanova(test.distances.to_frame(), term, PLAN, subject="subject")
        assert test.statistic == pytest.approx(classical.statistic)
    with pytest.warns(op.OrdinationWarning, match="fewer than 3 subjects.*hold its level"):
        op.permdisp(BRAY, "dose", DITCHES, subject="ditch")


def test_pairs_of_groups_and_of_visits_are_tested_in_their_own_strata():
    test = op.permanova(BRAY, "dose + week", DITCHES, subject="ditch", permutations=99)
    doses = test.pairwise(term="dose").loc["0.0 vs 44.0"]
    rows = DITCHES["dose"].isin([0, 44])
    alone = op.permanova(TAXA[rows], "dose", DITCHES, subject="ditch", metric="bray")
    assert doses["f"] == pytest.approx(alone.statistic) and doses["permutations"] == 14
    visits = op.permanova(Y, "time", PLAN, subject="subject").pairwise().loc["0 vs 3"]
    differences = Y[PLAN["time"] == 3] - Y[PLAN["time"] == 0]
    paired_f = 8 * np.sum(differences.mean(axis=0) ** 2) / differences.var(axis=0, ddof=1).sum()
    assert visits["f"] == pytest.approx(paired_f)


@pytest.mark.parametrize("model", ["dose / ditch", "dose + ditch + week"])
def test_a_nested_factor_is_warned_of_and_the_remedy_gives_the_right_f(model):
    fit = quietly(op.dbrda, BRAY, model, 2, data=DITCHES)
    tests = (
        lambda **more: op.permanova(BRAY, model, DITCHES, permutations=9, **more),
        lambda **more: op.anova(fit, by="terms", permutations=9, **more),
    )
    for test in tests:
        with pytest.warns(op.OrdinationWarning, match="nested in 'dose'.*subject=") as caught:
            assert test().table.loc["dose", "f"] > 5
        (remedy,) = message_of(caught[0].message).remedies
        found = test(subject=remedy.value).table.loc["dose", "f"]
        assert found == pytest.approx(R3["pyrifos"]["dose"]["f"])


def test_subjects_given_as_strata_are_warned_of_and_keep_their_f():
    with pytest.warns(op.OrdinationWarning, match="'group' cannot be tested.*subject="):
        stratified = op.permanova(Y, "group * time", PLAN, strata="subject")
    assert_allclose(stratified.statistic, op.permanova(Y, "group * time", PLAN).statistic)
    right = op.permanova(Y, "group * time", PLAN, subject="subject")
    assert stratified.p_value["group:time"] == pytest.approx(right.p_value["group:time"], abs=0.05)


def test_all_terms_together_have_a_line_in_each_stratum_and_mixed_axes_are_refused():
    fit = op.rda(Y, "group + time", data=PLAN)
    assert list(op.anova(fit, subject="subject").p_value.index) == [
        "Model (between)",
        "Model (within)",
    ]
    with pytest.raises(op.InputError, match="by='terms'"):
        op.anova(fit, by="axis", subject="subject")
    axes = op.anova(op.rda(Y, "time", data=PLAN), by="axis", subject="subject").table
    assert axes.loc["RDA1", "sum_of_squares"] == pytest.approx(
        op.rda(Y, PLAN["time"]).inertia.iloc[0]
    )


@pytest.mark.parametrize(
    ("terms", "design", "message"),
    [
        ("group", {"subject": np.arange(32)}, "Every subject has one row"),
        ("subject", {"subject": "subject"}, "the subjects themselves"),
        ("group", {"subject": "subject", "strata": "time"}, "more than one stratum"),
        ("subject:time", {"subject": "subject"}, "no residual degrees of freedom within"),
    ],
)
def test_a_design_that_has_no_test_is_refused(terms, design, message):
    with pytest.raises(op.InputError, match=message):
        op.permanova(Y, terms, PLAN, **design)


def test_the_caption_the_figure_and_the_report_use_the_subjects(tmp_path):
    fit = op.cmds(BRAY, 2).join_rows(DITCHES)
    plot = op.biplot(fit, color="dose", test=True, subject="ditch")
    assert "F(4, 7) = 2.10" in " ".join(plot.notes)
    page = undrawn(fit, tmp_path, test="dose * week", subject="ditch", stability=True)
    assert page.table("Stratum")["Stratum"]["dose:week"] == "within subjects"
    assert "Not assessed" in page.sections["stability"]
    assert page.run()["groups"].statistic["dose"] == pytest.approx(2.1, abs=1e-3)
    few = op.permanova(Y, "group * time", PLAN, subject="subject")
    assert len(artists.drawn(op.autoplot(few, kind="histogram")).axes) == 3


@pytest.mark.parametrize("counts", [False, True])
def test_in_simulations_the_tests_hold_their_level_and_find_what_is_there(counts):
    """Without subjects, the group would be rejected in most of these."""
    rates = bench_levels.with_subjects(Effects(time=0.6), 6, True, counts, 60)
    is_null = [term != "time" for _, term in rates.index]
    assert rates[is_null].max() <= 15 and rates[is_null].mean() <= 7
    assert rates[[("permanova", "time"), ("anova", "time")]].min() > 80


def test_permdisp_holds_its_level_in_groups_of_three():
    """Plain permutation of the residuals rejects about 16% of these."""
    groups = np.repeat(np.arange(4), 3)
    tables = np.random.default_rng(0).normal(size=(300, 12, 8))
    p = [op.permdisp(x, groups, center="centroid", permutations=99).p_value for x in tables]
    assert 0.01 < np.mean(np.array(p) <= 0.05) < 0.08
