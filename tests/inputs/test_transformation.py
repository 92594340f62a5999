"""``transform=`` on methods and tests: the same fit, and right places for new data."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import ordplot as op
from ordplot.inputs.transform_formulas import TRANSFORMS

pytestmark = pytest.mark.filterwarnings("ignore::ordplot.OrdinationWarning")

_rng = np.random.default_rng(3)
_SITES = [f"site {number}" for number in range(24)]
_LOADINGS = np.outer(_rng.normal(size=24), [0.6, 0.5, -0.4, -0.6, 0.3, 0])
COUNTS = pd.DataFrame(_rng.poisson(15 * np.exp(_LOADINGS)) + 1.0, _SITES, list("abcdef"))
ENV = pd.DataFrame({"wet": _rng.normal(size=24), "use": list("xyz") * 8}, _SITES)
METHODS = {
    "pca": {},
    "svd": {},
    "fa": {"n_axes": 1},
    "lda": {"groups": ENV["use"]},
    "cancor": {"y": ENV[["wet"]]},
    "ca": {},
    "dca": {},
    "lra": {},
    "rda": {"constraints": ENV, "n_axes": 2},
    "cca": {"constraints": ENV, "n_axes": 2},
    "dbrda": {"constraints": ENV, "n_axes": 2, "metric": "bray"},
    "famd": {},
    "mfa": {"groups": {"first": list("abc"), "second": list("def")}},
    "cmds": {"metric": "bray"},
    "nmds": {"n_starts": 1},
    "smacof": {},
    "unfold": {"n_starts": 1, "max_iter": 50},
}
STEPS = ["sqrt", "wisconsin", "log1p"]


def copy_of(rows):
    return rows.rename(lambda label: f"{label} again")


@pytest.mark.parametrize("name", METHODS)
def test_a_method_gives_what_it_gives_for_the_transformed_table(name):
    method, options = getattr(op, name), METHODS[name]
    table = op.transform(COUNTS, STEPS)
    expected = method(table, **options).supplement_rows(copy_of(table[:2]))
    found = method(COUNTS, transform=STEPS, **options).supplement_rows(copy_of(COUNTS[:2]))
    assert_allclose(found.row_coords, expected.row_coords, atol=1e-6)


@pytest.mark.parametrize("how", [*TRANSFORMS, "clr with pseudocount 0.5", ["rank", "chord", "z"]])
def test_copies_land_on_their_rows_and_columns_after_saving(how, tmp_path):
    op.write_fit(op.pca(COUNTS, 3, transform=how), tmp_path / "fit.ordplot")
    fit = op.read_fit(tmp_path / "fit.ordplot")
    rows = fit.supplement_rows(copy_of(COUNTS[:1])).row_coords
    assert_allclose(rows.iloc[-1], rows.iloc[0], atol=1e-9)
    cols = fit.supplement_cols(COUNTS["a"].rename("again")).col_coords
    assert_allclose(cols.loc["again"], cols.loc["a"], atol=1e-9)


def test_pareto_divides_by_the_root_of_the_standard_deviation():
    expected = (COUNTS - COUNTS.mean()) / np.sqrt(COUNTS.std())
    assert_allclose(op.transform(COUNTS, "pareto"), expected)


def test_a_new_row_s_gap_is_filled_before_the_transform():
    fit = op.pca(COUNTS, transform="hellinger", missing="mean")
    row = copy_of(COUNTS[:1])
    gappy = fit.supplement_rows(row.assign(a=np.nan)).row_coords
    filled = fit.supplement_rows(row.assign(a=COUNTS["a"].mean())).row_coords
    assert_allclose(gappy, filled)


def test_categories_are_left_alone():
    mixed = COUNTS.join(ENV["use"])
    expected = op.famd(op.transform(mixed, "hellinger"))
    assert_allclose(op.famd(mixed, transform="hellinger").row_coords, expected.row_coords)


def test_a_bootstrap_estimates_the_columns_statistics_again():
    def replicates(fit):
        return op.bootstrap(fit, 10, n_jobs=1).statistics

    found = replicates(op.pca(COUNTS, 2, transform="z"))
    assert_allclose(found, replicates(op.pca(COUNTS, 2, scale=True)))
    assert not np.allclose(found, replicates(op.pca(op.transform(COUNTS, "z"), 2)))


def test_a_jackknife_estimates_the_columns_statistics_again():
    found = op.jackknife(op.cmds(COUNTS, transform="z"), n_jobs=1).stability
    assert found == pytest.approx(op.jackknife(op.pca(COUNTS, 2, scale=True), n_jobs=1).stability)


def test_a_permutation_test_transforms_each_shuffled_table():
    # Profiles of six parts span five axes, and shuffled profiles would span six.
    null = op.permutation_test(op.pca(COUNTS, transform="relative"), 5, n_jobs=1).null
    assert_allclose(null.sum(axis=1), 1)


@pytest.mark.parametrize("name", ["permanova", "anosim", "permdisp"])
def test_a_test_takes_a_transform_and_names_it(name):
    test = getattr(op, name)
    options = {"metric": "bray", "permutations": 9}
    found = test(COUNTS, ENV["use"], transform="hellinger", **options)
    expected = test(op.transform(COUNTS, "hellinger"), ENV["use"], **options)
    assert found.sentence == expected.sentence
    words = "on Bray-Curtis dissimilarities after the Hellinger transform"
    assert words in found.sentence
    assert words in " ".join(repr(found).split())


def test_the_other_tests_name_their_measures():
    mantel = op.mantel(COUNTS, ENV[["wet"]], transform="sqrt", permutations=9)
    assert "distances after the sqrt transform against Euclidean" in mantel.sentence
    anova = op.anova(op.cca(COUNTS, ENV, transform="log1p"), permutations=9)
    assert "on chi-square distances after the log1p transform" in anova.sentence
    parts = op.varpart(COUNTS, {"a": "wet", "b": "use"}, ENV, transform="chord", permutations=9)
    assert "on Euclidean distances after the chord transform" in parts.sentence


def test_only_sparse_counts_under_the_default_metric_get_a_hint():
    dune, use = op.datasets.load("dune"), op.datasets.load("dune_env")["Management"]

    def is_hinted(table, groups=use, **options):
        return "Hint:" in repr(op.permanova(table, groups, permutations=9, **options))

    assert is_hinted(dune)
    assert not is_hinted(dune, metric="euclidean")
    assert not is_hinted(dune, transform="hellinger")
    assert not is_hinted(dune / 7)
    assert not is_hinted(COUNTS, ENV["use"])


def test_what_is_no_table_of_numbers_refuses_a_transform():
    d = op.distances(COUNTS)
    calls = [(op.cmds, d), (op.cmds, d.to_frame()), (op.eigen, COUNTS.corr()), (op.mca, ENV)]
    for method, x in calls:
        with pytest.raises(op.InputError, match="applies to a table of numbers"):
            method(x, transform="sqrt")
