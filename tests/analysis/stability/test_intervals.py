"""Coverage by simulation. Run as a module, this prints the table in docs/benchmarks.md."""

import numpy as np
import pandas as pd
import pytest

import ordplot as op
from ordplot.analysis.stability.intervals import corrected_interval
from tests.artists import drawn
from tests.support import noise


def items(loadings, each):
    """The correlations of uncorrelated factors' items."""
    pattern = np.kron(np.diag(loadings), np.ones((each, 1)))
    return np.where(np.eye(len(pattern)), 1, pattern @ pattern.T)


STEEP = np.diag([10, 4, 1, 0.5, 0.2])
CASES = {  # rows, covariances, whether they are scaled, and the generator's method
    "questionnaire": (100, items([0.7, 0.5, 0.4], 4), True, "normal"),
    "weak": (40, items([0.3, 0.3], 10), True, "normal"),
    "strong": (200, items([0.9, 0.7], 4), True, "normal"),
    "close": (150, np.diag([5, 2.2, 2, 1, 0.5]), False, "normal"),
    "skewed": (100, STEEP, False, "exponential"),
}


def coverage(case, trials, replicates):
    """Of the first two eigenvalues, with all of a sample's replicates decomposed at once."""
    n, covariance, scaled, kind = CASES[case]
    truth, vectors = np.linalg.eigh(covariance)
    rng, covered = np.random.default_rng(1), []
    for _ in range(trials):
        x = getattr(rng, kind)(size=(n, len(truth))) * np.sqrt(truth) @ vectors.T
        samples = x[np.vstack([np.arange(n), rng.integers(n, size=(replicates, n))])]
        samples -= samples.mean(axis=1, keepdims=True)
        if scaled:
            samples /= samples.std(axis=1, ddof=1, keepdims=True)
        values = np.linalg.eigvalsh(samples.mT @ samples / (n - 1))[:, :-3:-1]
        low, high = corrected_interval(values[0], values[1:], 0.95, n)
        assert (low <= values[0]).all() and (values[0] <= high).all()
        covered.append((low <= truth[:-3:-1]) & (truth[:-3:-1] <= high))
    return np.mean(covered, axis=0)


@pytest.mark.parametrize("case", CASES)
def test_intervals_cover_the_true_eigenvalues(case):
    assert coverage(case, 120, 60).min() >= 0.88


@pytest.mark.parametrize(("level", "z"), [(0.95, 1.96), (0.9, 1.645)])
def test_without_bias_an_interval_is_the_normal_one(level, z):
    values = 1000 + noise(20_000, 1)
    limits = corrected_interval(values.mean(axis=0), values, level, 10_000)
    assert np.ravel(limits) - values.mean() == pytest.approx([-z, z], rel=0.02)


def test_noise_warns_of_its_bias_and_of_its_axes():
    result = op.bootstrap(op.pca(noise(40, 20), scale=True), 60)
    estimate, low, high = result.intervals.loc["PC1"]
    assert low < 39 < estimate <= high  # every true eigenvalue is 1
    assert "biases PC1, PC2" in repr(result) and "Axis 2 is too close" in result.warnings[0]
    texts = drawn(op.autoplot(result)).findobj(lambda artist: hasattr(artist, "get_text"))
    assert any("Axis 2 is too close" in text.get_text() for text in texts)


def test_only_doubtful_samples_warn():
    x = noise(200, 5) @ np.sqrt(STEEP)
    assert op.bootstrap(op.pca(x), 40).warnings == ()
    assert "Only 15 observations" in op.bootstrap(op.pca(x[:15]), 40).warnings[0]
    assert "outlying rows" in op.bootstrap(op.pca(x**3), 40).warnings[-1]


def test_the_stress_interval_covers_the_populations():
    correlations = items([0.8, 0.7, 0.6], 3)
    truth = op.smacof(op.from_similarity(correlations, "correlation"), 3).details["stress"]
    covered = 0
    for seed in range(12):
        x = pd.DataFrame(noise(60, 9, seed) @ np.linalg.cholesky(correlations).T)
        fit = op.smacof(op.distances(x, "pearson", between="cols"), 3)
        _, low, high = op.bootstrap(fit, 25, seed=seed).intervals.loc["stress"]
        covered += low <= truth <= high
    assert covered >= 10


if __name__ == "__main__":
    for name in CASES:
        print(name, coverage(name, 1000, 200))
