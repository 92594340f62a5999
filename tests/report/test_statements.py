"""What the page says is true of the fit, checked by other means where there are any."""

import platform

import numpy as np
import pandas as pd
import pytest
from scipy.spatial.distance import pdist, squareform
from scipy.stats import spearmanr
from sklearn.manifold import MDS

import ordplot as op
from ordplot.ordination.recipe.wording import series
from ordplot.report.blocks import number
from ordplot.report.measures import kruskal
from tests.report.pages import undrawn
from tests.support import ARRESTS, GUERRY, arrests, load, penguins, quietly
from tests.test_every_method import DUNE, ENV, TABLE, fitted

US = load("us_arrests")[ARRESTS]


def test_the_input_is_described_as_it_was_fitted(tmp_path):
    page = undrawn(penguins(), tmp_path, source="birds.csv", notes=["Read as UTF-8."])
    for fact in (
        "birds.csv",
        "342 penguins and 4 variables",
        "Another 2 penguins",
        "Read as UTF-8.",
    ):
        assert fact in page.sections["input"]
    assert page.numbers("Mean")["body_mass_g"] == round(load("penguins")["body_mass_g"].mean())


def test_the_shares_are_those_of_the_correlations_eigenvalues(tmp_path):
    shares = 25 * np.linalg.eigvalsh(US.corr())[::-1]
    page = undrawn(arrests(), tmp_path, axes=(1, 3))
    np.testing.assert_allclose(page.numbers("Share"), shares.round(1))
    assert f"PC1 and PC3 hold {shares[0] + shares[2]:.1f}%" in page.sections["header"]
    assert "the first 3 axes together" in page.sections["fit"]


def test_the_shares_follow_a_rotation(tmp_path):
    fit = arrests().rotate("varimax")
    shares = 25 * fit.row_coords.var()
    page = undrawn(fit, tmp_path)
    np.testing.assert_allclose(page.numbers("Share"), shares.round(1))
    assert f"RC1 and RC2 hold {shares.iloc[:2].sum():.1f}%" in page.sections["header"]


def test_the_measures_and_the_worst_points_are_those_of_the_distances(tmp_path):
    fit = arrests()
    delta, d = pdist((US - US.mean()) / US.std()), pdist(fit.row_coords.iloc[:, :2])
    page = undrawn(fit, tmp_path)
    values = page.numbers("Value")
    stress = np.sqrt(1 - (delta @ d) ** 2 / (delta @ delta) / (d @ d))
    assert values["Stress-1"] == round(stress, 3)
    assert values["Rank correlation"] == round(spearmanr(delta, d).statistic, 3)
    errors = pd.Series(squareform((delta * (d @ d) / (delta @ d) - d) ** 2).sum(1), US.index)
    worst = (100 * errors / errors.sum()).nlargest(10).round(1)
    assert page.numbers("Share of stress").to_dict() == worst.to_dict()
    assert "Kruskal's benchmarks do not apply" in page.sections["fit"]


def test_measures_are_said_not_to_be_of_a_picture_that_draws_rows_otherwise(tmp_path):
    caveat = "the figure draws them otherwise"
    assert caveat not in undrawn(arrests().rotate(20), tmp_path).text
    for fit in (arrests().confer_inertia("cols"), arrests().rotate("promax")):
        page = undrawn(fit, tmp_path)
        assert caveat in page.text and "close together are alike" not in page.text


@pytest.mark.parametrize(
    ("stress", "words"),
    [(0.02, "within “excellent”"), (0.07, "between “good” (0.05) and “fair”"), (0.3, "worse than")],
)
def test_stress_is_placed_among_kruskals_benchmarks(stress, words):
    assert kruskal(stress).startswith(words)


def test_a_nonmetric_map_gets_its_stress_by_dimension(tmp_path):
    fit = op.smacof(load("voting"), level="ordinal")
    page = undrawn(fit, tmp_path)
    stresses = page.numbers("Stress-1")
    assert stresses["2 (this fit)"] == 0.073 and stresses.is_monotonic_decreasing
    assert "has a stress-1 of 0.073" in page.sections["header"]
    assert "shepard.svg" in page.files and "scree.svg" not in page.files


def test_a_map_of_neighbours_is_not_judged_by_stress(tmp_path):
    page = undrawn(fitted("tsne"), tmp_path)
    assert "Stress-1" not in page.text and "gaps between them" in page.sections["map"]
    assert len(page.table("Neighbours kept")) == 10


def test_negative_eigenvalues_are_mentioned_only_where_there_are_some(tmp_path):
    cities, words = load("eurodist"), "eigenvalues are negative"
    assert words in undrawn(op.cmds(cities), tmp_path).text
    assert words not in undrawn(op.cmds(cities, correction="lingoes"), tmp_path).text


def test_the_constraints_share_is_that_of_a_regression(tmp_path):
    x, y = pd.get_dummies(ENV).to_numpy(float), DUNE - DUNE.mean()
    r2 = np.sum((x @ np.linalg.lstsq(x, y)[0]) ** 2) / np.sum(y.to_numpy() ** 2)
    page = undrawn(fitted("rda"), tmp_path, stability="auto")
    assert f"(A1 and Management) explain {1 - (1 - r2) * 19 / 15:.1%}" in page.sections["header"]
    assert f"and {r2:.1%} before it" in page.sections["header"]
    assert "RDA1 to RDA4 are constrained" in page.sections["results"]
    assert f"p = {page.run()['stability'].p_value:.3g}" in page.sections["header"]
    assert "stress-1" not in page.sections["header"]


def test_groups_colour_the_rows_and_their_means_are_listed(tmp_path):
    fit = fitted("lda")
    page = undrawn(fit, tmp_path)
    assert "coloured by Region" in page.sections["map"]
    means = fit.rows.groupby("Region", observed=True)["LD1"].mean()
    np.testing.assert_allclose(page.table("Departments")["LD1"].map(_value), means, atol=5e-4)


def test_loadings_and_uniquenesses_add_up_whatever_the_conference(tmp_path):
    fit = quietly(op.fa, load("guerry")[GUERRY]).rotate("varimax")
    table = undrawn(fit, tmp_path).table("Uniqueness").map(_value)
    np.testing.assert_allclose(table["RC1"] ** 2 + table["RC2"] ** 2 + table["Uniqueness"], 1, 3e-3)


def test_the_canonical_correlation_of_one_variable_is_its_multiple_correlation(tmp_path):
    x, y = np.c_[np.ones(30), TABLE[GUERRY[:3]]], TABLE["Suicides"]
    r = np.corrcoef(x @ np.linalg.lstsq(x, y)[0], y)[0, 1]
    page = undrawn(op.cancor(TABLE[GUERRY[:3]], y), tmp_path)
    assert f"(Suicides) the canonical correlation is {r:.3f}" in page.sections["header"]


def test_embedded_variables_are_listed_with_their_tests(tmp_path):
    fit = op.embed_variables(fitted("nmds"), ENV, 99)
    page = undrawn(fit, tmp_path)
    assert page.numbers("R²")["A1"] == round(fit.cols.loc["A1", "r2"], 3)
    assert "Black marks supplementary variables" in page.sections["map"]


def test_no_share_is_claimed_of_a_space_that_the_fit_does_not_know(tmp_path):
    fit = arrests()
    rows, cols = fit.row_coords.iloc[:, :3], fit.col_coords.iloc[:, :3]
    cut = op.from_coordinates(rows, cols, inertia=fit.inertia[:3], total=fit.inertia.sum())
    assert "cos²" not in undrawn(cut, tmp_path).text
    whole = op.from_coordinates(fit.row_coords, inertia=fit.inertia)
    cos2 = (rows.iloc[:, :2] ** 2).sum(axis=1) / (fit.row_coords**2).sum(axis=1)
    assert list(undrawn(whole, tmp_path).table("Shown").index) == list(cos2.nsmallest(10).index)


@pytest.mark.filterwarnings("ignore::FutureWarning")
def test_nothing_is_claimed_of_another_librarys_criterion(tmp_path):
    page = undrawn(op.as_ordination(MDS(n_init=1, random_state=0).fit(US), US), tmp_path)
    assert "Stress-1 is" in page.text and "does not minimise" not in page.text
    assert "compared with Euclidean distances" in page.sections["methods"]


def test_the_bootstrap_on_the_page_is_the_one_in_the_code(tmp_path):
    page = undrawn(arrests(), tmp_path, stability="auto", seed=5)
    intervals = page.run()["stability"].intervals
    np.testing.assert_allclose(page.numbers("97.5%"), intervals["high"].round(1))


@pytest.mark.parametrize(
    ("method", "reason"),
    [
        ("eigen", "needs the table"),
        ("dca", "not treated as a sample"),
        ("wrapped", "computed elsewhere"),
        ("tsne", "other seeds"),
    ],
)
def test_where_stability_has_no_meaning_the_page_says_why(method, reason, tmp_path):
    assert reason in undrawn(fitted(method), tmp_path, stability=True).sections["stability"]


def test_a_map_too_slow_to_refit_gets_stress_ellipses(tmp_path):
    page = undrawn(op.smacof(US, scale=True, n_starts=8), tmp_path, stability="auto")
    assert "not confidence regions" in page.sections["stability"]
    assert "stress-ellipses.svg" in page.files


def test_the_methods_paragraph_gives_settings_and_versions(tmp_path):
    fit = op.nmds(DUNE, n_starts=3, seed=4).rotate(-30)
    said = undrawn(fit, tmp_path).sections["methods"]
    versions = (op.__version__, platform.python_version(), np.__version__, pd.__version__)
    facts = ("Bray-Curtis", "best of 3 starts (seed 4)", "30° clockwise", 'ties="primary"')
    assert [fact for fact in (*facts, *versions) if fact not in said] == []


def test_numbers_and_lists_are_set_as_in_print():
    assert [number(v) for v in (-0.0001, -1.5, np.nan)] == ["0.000", "−1.500", "–"]
    assert [series(list("abcd")[:n], 3) for n in (1, 2, 4)] == [
        "a",
        "a and b",
        "a, b, c and 1 more",
    ]


def _value(cell):
    return float(cell.replace("−", "-"))


def test_a_users_own_r2_is_not_reported_as_an_embedding():
    fit = op.rda(load("dune"), load("dune_env")[["A1"]]).assign_cols(r2=0.5, p_value=0.5)
    page = op.report(fit, "a.html", stability=False).read_text()
    assert "The constraints on" in page and "where a variable was embedded" not in page


def test_a_contingency_table_is_tested_and_its_cases_are_resampled(tmp_path):
    said = undrawn(op.ca(load("caith")), tmp_path, stability=True).text
    assert "relation to the columns is stronger" in said and "Samples of the counted cases" in said
