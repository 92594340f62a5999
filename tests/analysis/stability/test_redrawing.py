"""Bootstraps that draw cases, sites, or rows with their groups or constraints.

Run as a module, this prints the coverage and the level that docs/benchmarks.md states.
"""

import numpy as np
import pandas as pd
import pytest
from scipy.linalg import orthogonal_procrustes
from scipy.stats import chi2_contingency, fisher_exact

import ordplot as op
from ordplot.analysis.stability.refitting import leading
from ordplot.analysis.stability.regions import ellipses_of
from ordplot.ordination.ordination import core_of
from tests.support import load, quietly

QUIET = {"n_jobs": 1, "progress": False}
CAITH = load("caith").select_dtypes("number").to_numpy(float)
EFFECTS = np.array([[1, 0.8, 0.6, 0, -0.5, 0], [0, 0.4, -0.4, 0.6, 0.3, 0], [0.5] * 6])
OPTIMA = np.array([(a, b) for a in (-1.5, -0.5, 0.5, 1.5) for b in (-0.7, 0, 0.7)])


def linear(rng, n):
    z = rng.normal(size=(n, 3))
    return z @ EFFECTS + rng.normal(size=(n, 6)), pd.DataFrame(z, columns=list("abc"))


def community(rng, n):
    """Clumped counts of species with Gaussian responses to two gradients."""
    z = rng.uniform(-2, 2, (n, 2))
    means = 1 + 20 * np.exp(-0.5 * np.sum((z[:, None] - OPTIMA) ** 2, axis=2))
    return rng.poisson(means * rng.gamma(4, 0.25, means.shape)), pd.DataFrame(z, columns=list("ab"))


def of_counts(rng, n):
    cells = rng.multinomial(5 * n, CAITH.ravel() / CAITH.sum()).reshape(CAITH.shape)
    return op.ca(cells, sampled="counts")


def of_groups(rng, n):
    groups = np.arange(n) % 3
    return op.lda(np.vstack([1.5 * EFFECTS[:2], [0] * 6])[groups] + rng.normal(size=(n, 6)), groups)


def partial_rda(rng, n):
    x, z = linear(rng, n)
    return op.rda(x, "a + b", 2, data=z, condition="c", scale=True)


# Each fit of n rows, and whether its inertia grows with n.
POPULATIONS = {
    "ca of counts": (of_counts, False),
    "ca of sites": (lambda rng, n: op.ca(community(rng, n)[0], 2), False),
    "lda": (of_groups, True),
    "cancor": (lambda rng, n: op.cancor(*linear(rng, n), 2), False),
    "rda": (partial_rda, True),
    "cca": (lambda rng, n: op.cca(*community(rng, n), 2), False),
}


def coverage(name, samples, replicates, n=120, large=120_000):
    """Of the ellipses and of each axis's interval. A very large sample stands for the truth."""
    (make, grows), rng = POPULATIONS[name], np.random.default_rng(0)
    truth, growth = make(rng, large), n / large if grows else 1
    inertia = truth.inertia.to_numpy()[:2] * growth
    places, hits = leading(truth, 2, "cols") * np.sqrt(growth), []
    mass = core_of(truth).cols.blocks[0].mass
    weights = 1 if mass is None else mass[:, None]
    for seed in range(samples):
        fit = make(rng, n)
        result = quietly(lambda: op.bootstrap(fit, replicates, seed=seed, **QUIET))  # noqa: B023
        found = leading(fit, 2, "cols")
        miss = places @ orthogonal_procrustes(places, weights * found)[0] - found
        miss /= core_of(fit).basis.singular[:2]
        inside = np.einsum("ia,iab,ib->i", miss, np.linalg.inv(ellipses_of(result).shapes), miss)
        held = (result.intervals["low"] <= inertia) & (inertia <= result.intervals["high"])
        hits.append([np.mean(inside <= 1), *held])
    return np.mean(hits, axis=0)


def level(cases, samples):
    rng, shares = np.random.default_rng(0), np.outer([0.5, 0.3, 0.2], [0.4, 0.3, 0.2, 0.1])
    rejected = []
    while len(rejected) < samples:
        cells = rng.multinomial(cases, shares.ravel()).reshape(shares.shape)
        if cells.sum(0).all() and cells.sum(1).all():
            fit = op.ca(cells, sampled="counts")
            test = op.permutation_test(fit, 19, seed=len(rejected), **QUIET)
            rejected.append(test.p_value <= 0.05)
    return np.mean(rejected)


@pytest.mark.parametrize("name", POPULATIONS)
def test_ellipses_and_intervals_cover_the_truth(name):
    ellipses, *intervals = coverage(name, 8, 20, large=24_000)
    assert ellipses > 0.8 and np.mean(intervals) > 0.8


def test_the_test_of_counts_is_fishers_for_a_symmetric_table():
    cells = np.array([[7, 3], [3, 7]])
    test = op.permutation_test(op.ca(cells), 1999, **QUIET)
    assert test.statistic == pytest.approx(chi2_contingency(cells, correction=False)[0] / 20)
    assert test.p_value == pytest.approx(fisher_exact(cells)[1], abs=0.025)


def test_a_community_table_has_no_test_and_warns_of_its_rare_species():
    fit = op.ca(load("dune"))
    with pytest.raises(op.InputError, match="no shuffle is valid"):
        op.permutation_test(fit)
    result = op.bootstrap(fit, 20, **QUIET)
    assert "rare species" in " ".join(result.warnings)
    assert result.n_failed == 0 and result.replicates.notna().to_numpy().all()


def test_a_guess_at_what_was_sampled_is_stated():
    assert "taken to count" in " ".join(op.bootstrap(op.ca(CAITH), 9, **QUIET).warnings)
    assert not op.bootstrap(op.ca(CAITH, sampled="counts"), 30, **QUIET).warnings
    with pytest.raises(op.InputError, match="whole numbers"):
        op.ca(CAITH / 7, sampled="counts")


def test_dbrda_of_euclidean_distances_has_the_bootstrap_of_rda():
    x, z = linear(np.random.default_rng(0), 40)
    ours, known = (
        op.bootstrap(method(x, "a + b", data=z, condition="c", scale=True), 10, **QUIET)
        for method in (op.dbrda, op.rda)
    )
    np.testing.assert_allclose(ours.statistics, known.statistics)
    np.testing.assert_allclose(
        ellipses_of(ours).shapes.trace(0, 1, 2), ellipses_of(known).shapes.trace(0, 1, 2)
    )


if __name__ == "__main__":
    for population in POPULATIONS:
        print(population, coverage(population, 100, 50).round(3), flush=True)
    print("cancor, 400 rows", coverage("cancor", 100, 50, n=400).round(3))
    print("level", [level(cases, 2000) for cases in (30, 500)])
