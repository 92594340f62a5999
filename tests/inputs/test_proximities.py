import numpy as np
import pandas as pd
import polars as pl
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy.spatial.distance import pdist, squareform

import ordplot as op
from ordplot.numerics import pairs
from tests.support import R, load, noise

CITIES = load("us_cities").astype(float)
LOWER = np.tri(10, k=-1, dtype=bool)


def as_skbio(frame):
    from skbio import DistanceMatrix

    return DistanceMatrix(frame.to_numpy(), ids=frame.index)


@pytest.mark.parametrize(
    "form",
    [
        lambda m: m,
        lambda m: m.where(LOWER),
        lambda m: m.where(LOWER.T, 0),
        lambda m: m[m.columns[::-1]],
        lambda m: m + 1e-7 * LOWER,
        lambda m: m.stack().reset_index(),
        lambda m: m.where(LOWER.T).stack().dropna().reset_index(),
        lambda m: pl.from_pandas(m.reset_index()),
        as_skbio,
    ],
)
def test_every_form_gives_the_same_dissimilarity(form):
    d = op.dissimilarity(form(CITIES))
    assert list(d.labels) == list(CITIES.index)
    assert_allclose(d.to_frame(), CITIES, atol=1e-6)
    assert_allclose(op.cmds(form(CITIES)).inertia, op.cmds(CITIES).inertia)


def test_a_vector_keeps_zeros_and_gaps_apart():
    d = op.dissimilarity([0, np.nan, 2], labels=list("abc"))
    assert d.to_frame().loc["b", "a"] == 0
    assert "1 pair missing" in repr(d)
    with pytest.raises(ValueError, match="read-only"):
        d.condensed()[0] = 1


def test_objects_in_a_list_of_pairs_may_be_numbered():
    d = op.dissimilarity(pd.DataFrame({"i": [1, 1, 2], "j": [2, 3, 3], "d": [3.0, 4, 5]}))
    assert list(d.labels) == [1, 2, 3]
    assert list(d.condensed()) == [3, 4, 5]


def changed(row, col, value, both=False):
    m = CITIES.copy()
    m.loc[row, col] = value
    if both:
        m.loc[col, row] = value
    return m


@pytest.mark.parametrize(
    ("bad", "message"),
    [
        (changed("Miami", "Denver", 9), "not symmetric: 'Denver' to 'Miami'"),
        (changed("Miami", "Denver", -9, True), "'Denver' and 'Miami' is negative"),
        (changed("Miami", "Denver", np.inf, True), "'Denver' and 'Miami' is infinite"),
        (changed("Miami", "Denver", np.nan, True), "'Denver' and 'Miami'. Use smacof"),
        (CITIES.rename(columns={"Miami": "Tampa"}), "labelled differently.*Miami.*Tampa"),
        (load("qs_kendall"), "from_similarity.*eigen"),
        ([1, 2, 3, 4], "condensed vector"),
        (pd.DataFrame([["a", "b", 1], ["b", "a", 2]]), "'a' and 'b' is listed with different"),
    ],
)
def test_bad_matrices_are_named(bad, message):
    with pytest.raises(op.InputError, match=message):
        op.cmds(bad)


@pytest.mark.parametrize(
    ("method", "expected"),
    [
        ("correlation", np.sqrt([1, 1.5, 0.4])),
        (7, [6.5, 6.75, 6.2]),
        ("reverse", [0.55, 0.8, 0.25]),
        ("reciprocal", [2, 4, 1.25]),
        ("rank", [2, 3, 1]),
        ("log", np.log([2, 4, 1.25])),
    ],
)
def test_similarities_follow_their_formulas(method, expected):
    s = squareform([0.5, 0.25, 0.8]) + np.eye(3)
    assert_allclose(op.from_similarity(s, method).condensed(), expected)


def test_bray_curtis_equals_vegan_and_names_empty_rows():
    dune = load("dune")
    assert_allclose(op.distances(dune, "bray").condensed(), R["dune"]["bray_condensed"])
    dune.loc[7] = 0
    with pytest.raises(op.InputError, match=r"empty rows.*7"):
        op.distances(dune, "bray")


@pytest.mark.parametrize("metric", ["cosine", "chebyshev", "seuclidean", "mahalanobis"])
def test_scipy_metrics_pass_through(metric):
    x = noise(12, 3)
    assert_allclose(op.distances(x, metric).condensed(), pdist(x, metric))


@pytest.mark.parametrize("missing", ["raise", "pairwise"])
@pytest.mark.parametrize("method", ["pearson", "spearman", "kendall"])
def test_correlation_distances_match_pandas(method, missing):
    table = load("dune").iloc[:, :7].astype(float)
    table.iloc[0, 0] = np.nan if missing == "pairwise" else 1
    d = op.distances(table, method, between="cols", missing=missing)
    assert_allclose(1 - d.to_frame() ** 2 / 2, table.corr(method), atol=1e-12)


def test_gower_averages_ranges_and_mismatches():
    table = pd.DataFrame({"x": [0, 1, 4], "kind": ["a", "a", "b"], "y": [2, np.nan, 3]})
    d = op.distances(table, "gower", missing="pairwise")
    assert_allclose(d.condensed(), [0.25 / 2, 1, 1.75 / 2])


def test_aitchison_ignores_the_size_of_a_sample():
    d = op.distances([[1, 2, 4], [10, 20, 40], [1, 1, 1]], "aitchison")
    assert_allclose(d.condensed(), np.sqrt(2) * np.log(2) * np.array([0, 1, 1]), atol=1e-12)


@given(st.integers(2, 30))
def test_positions_of_pairs_follow_scipy(n):
    found = [pairs.pair_at(k, n) for k in range(pairs.n_pairs(n))]
    assert found == list(zip(*np.triu_indices(n, 1), strict=True))


def test_gower_counts_any_two_categories_as_equally_unlike():
    table = pd.DataFrame({"x": [0, 1, 4], "kind": ["a", "b", "c"]})
    assert_allclose(op.distances(table, "gower").condensed(), [1.25 / 2, 2 / 2, 1.75 / 2])


@pytest.mark.parametrize("between", ["rows", "cols"])
def test_presence_is_not_read_from_centred_values(between):
    dune = load("dune")
    for table, scale in ((dune, True), (op.transform(dune + 0.01 * np.eye(20, 30), "z"), False)):
        with pytest.raises(op.InputError, match="zero as absent"):
            op.distances(table, "jaccard", scale=scale, between=between)


@pytest.mark.parametrize("p", [-1, 0, np.nan, "2"])
def test_minkowskis_power_is_positive(p):
    with pytest.raises(op.InputError, match="p must be a number above 0"):
        op.distances(load("dune"), "minkowski", p=p)


def test_proportional_rows_have_no_jensen_shannon_distance():
    rng = np.random.default_rng(0)
    d = op.distances(np.outer(rng.random(30), rng.random(7)), "jensenshannon")
    assert d.condensed().max() < 1e-7


def test_a_fit_of_a_table_prints_its_metric():
    assert "Metric: euclidean" in repr(op.smacof(load("dune")))
    assert "Metric: bray" in repr(op.cmds(load("dune"), metric="bray"))
    assert "Metric:" not in repr(op.cmds(load("us_cities")))
