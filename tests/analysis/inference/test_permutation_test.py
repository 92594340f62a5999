import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats
from scipy.spatial.distance import pdist

import ordplot as op
from ordplot.numerics.repeat import seeds
from tests.artists import drawn, segments
from tests.support import load, noise, quietly


@pytest.mark.parametrize(
    "fitted",
    [lambda s: op.smacof(1 + abs(noise(1, 28, s)[0]), tol=1e-4), lambda s: op.pca(noise(15, 4, s))],
)
def test_p_values_on_noise_are_uniform(fitted):
    p = [np.ravel(op.permutation_test(fitted(s), 19, seed=s).p_value)[0] for s in range(60)]
    assert stats.chisquare(np.histogram(p, np.linspace(0.025, 1.025, 5))[0]).pvalue > 0.01


@pytest.mark.parametrize("kind", ["histogram", "ecdf"])
def test_the_null_is_drawn_with_the_observed_stress(kind):
    test = op.permutation_test(op.smacof(load("dune"), metric="bray"), 19)
    assert test.p_value == (1 + np.sum(test.null <= test.statistic)) / 20
    line = segments(drawn(op.autoplot(test, kind=kind)).axes[0])[-1]
    assert_allclose(line[:, 0], test.statistic)


def parts(seed, spreads=(1.5, 1, 0.5, 0.5, 0.3), n=60):
    """Independent amounts, in rows of very different totals."""
    return np.exp(noise(n, len(spreads), seed) * spreads + 2 * noise(n, 1, seed + 1000))


def first_p(fit, n=19, seed=0):
    return np.ravel(op.permutation_test(fit, n, seed=seed).p_value)[0]


LOG_RATIO = {
    "lra": op.lra,
    "unweighted": lambda x: op.lra(x, weighted=False),
    "clr": lambda x: op.pca(op.transform(x, "clr")),
    "aitchison": lambda x: op.cmds(x, metric="aitchison"),
}


@pytest.mark.parametrize("name", LOG_RATIO)
def test_independent_parts_are_rarely_rejected(name):
    p = [first_p(LOG_RATIO[name](parts(s)), 9, s) for s in range(25)]
    assert np.sum(np.array(p) <= 0.1) <= stats.binom.ppf(0.99, 25, 0.1)


@pytest.mark.parametrize("name", LOG_RATIO)
def test_log_ratios_are_tested_alike_at_any_depth(name):
    x = parts(0, [1] * 8) * np.exp(noise(60, 1, 5) * np.repeat([1, -1], 4))
    deep, closed = (op.permutation_test(LOG_RATIO[name](y), 19) for y in (x, x / x[:, :1]))
    assert_allclose(deep.null, closed.null, atol=1e-6)
    assert_allclose(deep.statistic, closed.statistic, atol=1e-6)
    assert np.ravel(deep.p_value)[0] == 0.05 and "total" in deep.hypothesis


@pytest.mark.parametrize("how", ["hellinger", "relative", "chord", "wisconsin"])
def test_rows_of_a_fixed_size_are_refused(how):
    table = op.transform(parts(0), how)
    for fit in (
        op.pca(table),
        op.pca(table.to_numpy().round(3)),
        op.pca(op.transform(table, "z")),
    ):
        with pytest.raises(op.InputError, match="fixed total"):
            op.permutation_test(fit, 9)


@pytest.mark.parametrize(
    "metric", ["cosine", "correlation", "spearman", "jensenshannon", lambda a, b: np.std(a - b)]
)
def test_metrics_that_ignore_a_rows_size_are_refused(metric):
    with pytest.raises(op.InputError, match="ignores each row's size"):
        op.permutation_test(op.cmds(parts(0, n=15), metric=metric), 9)


@pytest.mark.parametrize("metric", ["bray", "jaccard", "hamming", "gower", "canberra"])
def test_other_metrics_shuffle_the_columns(metric):
    test = op.permutation_test(quietly(op.cmds, load("dune"), metric=metric), 3)
    assert "variables are independent" in test.hypothesis


def test_rows_without_weight_stay_out_of_the_shuffle():
    x, weights = noise(30, 4), np.repeat([1.0, 0], [25, 5])
    wild = np.vstack([x[:25], 1e3 * x[25:]])
    assert_allclose(*(op.permutation_test(op.pca(y, weights=weights), 9).null for y in (x, wild)))


def test_weights_that_come_from_the_dissimilarities_move_with_them():
    d = pdist(noise(4, 3))
    fit = op.smacof(d, 1, weights=1 / d)
    possible = [
        op.smacof(d[order], 1, weights=1 / d[order]).details["stress"]
        for order in (np.random.default_rng(s).permutation(6) for s in seeds(0, 5))
    ]
    assert_allclose(op.permutation_test(fit, 5).null, possible)


def test_the_null_hypothesis_is_printed_and_drawn():
    given = op.permutation_test(op.smacof(pdist(noise(9, 4))), 9)
    assert "pure noise" in given.hypothesis
    for test in (given, op.permutation_test(op.rda(noise(12, 3), noise(12, 1, 1)), 9)):
        texts = drawn(op.autoplot(test)).findobj(lambda artist: hasattr(artist, "get_text"))
        for words in (repr(test), " ".join(text.get_text() for text in texts)):
            assert test.hypothesis in " ".join(words.split())
