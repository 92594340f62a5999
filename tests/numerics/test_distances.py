"""Every tiled way of measuring pairs, against SciPy and the measures' definitions."""

from unittest.mock import patch

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import sparse
from scipy.spatial.distance import cdist, squareform

import ordplot as op
from ordplot.inputs.metrics import SPARSE, Metric
from ordplot.numerics import distances, overlaps, products, tiles

KERNELS = (*overlaps.OF_MINIMA, *overlaps.OF_RATIOS, *overlaps.OF_PRESENCE, *products.OF_PRODUCTS)


@pytest.fixture(autouse=True, scope="module")
def _small_tiles():
    with patch.object(tiles, "_SIDE", 20), patch.object(distances, "_SMALL_WORK", 0):
        yield


def expected(kernel, x):
    a, b = x[:, None], x[None]
    low, high = np.minimum(a, b).sum(axis=2), np.maximum(a, b).sum(axis=2)
    if kernel == "ruzicka":
        return 1 - low / high
    if kernel == "kulczynski":
        return 1 - (low / a.sum(axis=2) + low / b.sum(axis=2)) / 2
    if kernel == "horn":
        return 1 - 2 * (a * b).sum(axis=2) / (a**2 + b**2).sum(axis=2)
    if kernel == "mean_canberra":
        return cdist(x, x, "canberra") / (a + b > 0).sum(axis=2)
    return cdist(x, x, kernel)


@pytest.mark.parametrize("kernel", [*KERNELS, "chebyshev"])
@settings(max_examples=12, deadline=None, derandomize=True)
@given(
    seed=st.integers(0, 999),
    filled=st.sampled_from([0.1, 0.9]),
    unit=st.sampled_from([1, 9001, 2**40, 0.1, None]),
    compiled_from=st.sampled_from([0, np.inf]),
    form=st.sampled_from([np.asarray, sparse.csr_array]),
)
def test_tiles_agree_with_the_definition_and_tie_equal_rows(
    kernel, seed, filled, unit, compiled_from, form
):
    with patch.object(distances, "_COMPILED_WORK", compiled_from):
        check(kernel, seed, filled, unit, form)


def check(kernel, seed, filled, unit, form):
    rng = np.random.default_rng(seed)
    x = rng.integers(1, 30, (41, 40)) * (rng.random((41, 40)) < filled) + np.eye(41, 40)
    x = x * (unit or rng.random(x.shape))
    x[40] = x[3]
    x = x != 0 if kernel in overlaps.OF_PRESENCE else x
    metric, wanted = Metric(kernel, kernel), expected(kernel, x)
    found = metric.within(form(x))
    np.testing.assert_allclose(found, squareform(wanted, checks=False), rtol=1e-11, atol=1e-15)
    for rows in (slice(0, 1), slice(2, None)):
        block = metric.across(form(x[rows]), form(x))
        np.testing.assert_allclose(block, wanted[rows], rtol=1e-11, atol=1e-15)
        np.testing.assert_array_equal(block[:, 3], block[:, 40])
    if kernel != "russellrao":  # which is not 0 for equal rows
        np.testing.assert_array_equal(squareform(found)[3], squareform(found)[40])
    with patch.object(tiles, "thread_count", lambda _: 1):
        np.testing.assert_array_equal(metric.within(form(x)), found)


@pytest.mark.parametrize("kernel", ["euclidean", "cityblock", "braycurtis", "canberra"])
@pytest.mark.parametrize("offset", [0, 1e9])
def test_near_duplicates_keep_their_digits(kernel, offset):
    rng = np.random.default_rng(0)
    x = rng.random((50, 60)) * (rng.random((50, 60)) < 0.2)
    x[25:] = x[:25] * (1 + 1e-6 * rng.random((25, 60)))
    x += offset
    wanted = squareform(cdist(x, x, kernel))
    np.testing.assert_allclose(Metric(kernel, kernel).within(x), wanted, rtol=1e-12)


@pytest.mark.parametrize("kernel", ["gower", "minkowski", "seuclidean", "jensenshannon", "chisq"])
def test_other_measures_are_the_same_in_tiles(kernel):
    tiled = op.distances(community(), kernel).condensed()
    with patch.object(distances, "_SMALL_WORK", np.inf):
        np.testing.assert_allclose(tiled, op.distances(community(), kernel).condensed(), rtol=1e-12)


@pytest.mark.parametrize("step", [1, 0.1])
def test_distances_on_a_grid_stay_tied(step):
    x = step * np.random.default_rng(0).integers(0, 2, (60, 50)).astype(float)
    wanted = squareform(cdist(x, x, "euclidean"))
    np.testing.assert_array_equal(Metric("euclidean", "euclidean").within(x), wanted)


def test_stored_zeros_count_as_absent():
    x = sparse.random_array((40, 40), density=0.2, format="csr", rng=0)
    x.data[::3] = 0
    wanted = squareform(cdist(x.toarray(), x.toarray(), "canberra"))
    np.testing.assert_allclose(op.distances(x, "canberra").condensed(), wanted, rtol=1e-12)


def community():
    rng = np.random.default_rng(0)
    return rng.poisson(0.5, (36, 40)) + np.eye(36, 40)


@pytest.mark.parametrize("metric", SPARSE)
def test_a_sparse_table_is_measured_without_being_made_dense(metric):
    x = community()
    with patch("ordplot.inputs.table.require_memory", side_effect=AssertionError):
        d = op.distances(sparse.csr_matrix(x), metric)
        np.testing.assert_allclose(d.condensed(), op.distances(x, metric).condensed(), rtol=1e-12)


@pytest.mark.parametrize("metric", ["bray", "jaccard", "euclidean"])
@pytest.mark.parametrize("method", [op.cmds, op.smacof])
def test_a_sparse_table_gives_the_fit_of_its_dense_copy(method, metric, tmp_path):
    x, groups = community(), np.repeat(["a", "b"], 18)
    found, wanted = (method(form(x), metric=metric) for form in (sparse.csr_array, np.asarray))
    op.write_fit(found, tmp_path / "fit.ordplot")
    found = op.read_fit(tmp_path / "fit.ordplot")
    found, wanted = found.supplement_rows(sparse.csr_array(x[:3])), wanted.supplement_rows(x[:3])
    np.testing.assert_allclose(
        found.rows.select_dtypes("number"), wanted.rows.select_dtypes("number"), atol=1e-6
    )
    tests = [
        op.permanova(op.distances(form(x), metric), groups)
        for form in (sparse.csr_array, np.asarray)
    ]
    assert tests[0].statistic == pytest.approx(tests[1].statistic)


@pytest.mark.parametrize(("value", "cause"), [(-1, "non-negative"), (0, "empty rows")])
def test_a_sparse_table_is_checked_like_a_dense_one(value, cause):
    x = community()
    x[5] = value
    with pytest.raises(op.InputError, match=cause):
        op.distances(sparse.csr_array(x), "bray")
