import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy.optimize import isotonic_regression
from scipy.spatial.distance import pdist

import ordplot as op
from ordplot.methods.scaling import stress_problem
from ordplot.numerics.disparities import Level
from ordplot.numerics.lockstep import Stresses
from ordplot.numerics.monotone import regress_rows
from ordplot.numerics.stress import Stress
from tests.support import load, noise, quietly


@given(st.integers(0, 999), st.sampled_from([0, 0.05, 0.5, 1]), st.integers(0, 3))
def test_rows_are_regressed_exactly_from_any_guess(seed, share, digits):
    rng = np.random.default_rng(seed)
    values = (rng.random((4, 200)) + rng.random((4, 1)) * np.linspace(0, 5, 200)).round(digits)
    expected = [isotonic_regression(row).x for row in values]
    knots = rng.random(values.shape) < share
    knots[:, 0] = True
    regress_rows(values, knots, np.empty_like(values))
    assert_allclose(values, expected, atol=1e-12)
    assert knots[:, 0].all()


@given(st.integers(0, 999), st.sampled_from([0, 1, 9]), st.integers(1, 3))
def test_a_stack_has_the_losses_and_gradients_of_its_maps(seed, digits, k):
    delta, maps = pdist(noise(15, 4, seed)).round(digits), noise(45, k, seed).reshape(3, 15, k)
    losses, gradients = Stresses(delta, 3, k)(maps.reshape(3, -1))
    for x, loss, gradient in zip(maps, losses, gradients, strict=True):
        expected = Stress(delta, None, Level("ordinal"))(x)
        assert loss == pytest.approx(expected[0])
        assert_allclose(gradient, expected[1].ravel(), atol=1e-9)


@pytest.mark.parametrize("options", [{"tol": 1e-10}, {"max_iter": 12}, {"metric": "jaccard"}])
def test_starts_end_together_where_they_end_alone(options, monkeypatch):
    together = quietly(op.nmds, load("dune"), **options).details
    monkeypatch.setattr(stress_problem, "_TOGETHER_UP_TO", 0)
    alone = quietly(op.nmds, load("dune"), **options).details
    assert_allclose(together["start_stresses"], alone["start_stresses"], atol=1e-5)
    assert_allclose(together["history"][:12], alone["history"][:12])
    assert together["best_repeats"] == alone["best_repeats"]
    assert together["converged"] == alone["converged"]


@pytest.mark.parametrize(("n", "n_starts"), [(12, 60), (300, 3)])
def test_groups_and_threads_give_the_result_of_one_core(n, n_starts):
    x = noise(n, 3) * (1, 1, 0.5)
    one, *others = (op.nmds(x, n_starts=n_starts, n_jobs=jobs) for jobs in (1, None, 2))
    for other in others:
        assert np.array_equal(other.details["start_stresses"], one.details["start_stresses"])
        assert other.row_coords.equals(one.row_coords)
