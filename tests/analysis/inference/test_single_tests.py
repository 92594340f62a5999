from itertools import permutations

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy.spatial.distance import pdist

import ordplot as op
from tests.support import R2, doubs, load, noise

USE = load("dune_env")["Management"]
GROUPS = np.repeat(["a", "b", "c"], [12, 18, 30])
CALLS = {
    "anosim": lambda x, y, g, **k: op.anosim(x, g, **k),
    "permdisp": lambda x, y, g, **k: op.permdisp(x, g, **k),
    "mantel": lambda x, y, g, **k: op.mantel(x, y, **k),
    "partial": lambda x, y, g, **k: op.mantel(x, y[[0]], given=y[[1]], **k),
}


@pytest.mark.parametrize(("center", "atol"), [("median", 1e-4), ("centroid", 1e-8)])
def test_permdisp_is_vegans(center, atol):
    test = op.permdisp(load("dune"), USE, metric="bray", center=center)
    assert_allclose(test.distances, R2["permdisp"][f"{center}_distances"], atol=atol)
    assert test.statistic == pytest.approx(R2["permdisp"][f"{center}_F"], rel=atol)


def test_the_spatial_median_of_a_line_is_its_median():
    test = op.permdisp(pd.DataFrame({"x": [0, 1, 2, 3, 9, 5, 5, 8]}), list("aaaaabbb"))
    assert_allclose(test.distances, [2, 1, 0, 1, 7, 0, 0, 3], atol=1e-8)


def test_anosim_of_a_fit_is_vegans():
    test = op.anosim(op.cmds(load("dune").join(USE), metric="bray"), "Management")
    assert test.statistic == pytest.approx(R2["anosim"]["R"])


def test_mantel_is_vegans():
    fish, env = doubs()
    a, b = op.distances(fish, "bray"), op.distances(env.loc[::-1, "dfs":"bdo"], scale=True)
    for method in ("pearson", "spearman"):
        assert op.mantel(a, b, method=method).statistic == pytest.approx(R2["mantel"][method])
    assert op.mantel(a, b, given=env[["x", "y"]]).statistic == pytest.approx(
        R2["mantel"]["partial"]
    )


def test_small_designs_are_enumerated():
    test = op.anosim(noise(6, 2) + np.repeat([[0], [50]], 3, axis=0), list("aaabbb"))
    assert test.p_value == pytest.approx(2 / 20)
    assert "all 20 distinct permutations; the least possible p is 0.1" in test.sentence
    x, y = noise(5, 2), noise(5, 2, 1)
    every = [np.corrcoef(pdist(x[list(o)]), pdist(y))[0, 1] for o in permutations(range(5))]
    assert_allclose(np.sort(op.mantel(x, y).null), np.sort(every[1:]))


@pytest.mark.parametrize("blocked", [False, True])
@pytest.mark.parametrize("name", CALLS)
def test_about_one_true_null_in_twenty_is_rejected(name, blocked):
    rng, blocks, rejected = np.random.default_rng(1), np.arange(60) % 3, 0
    for seed in range(200):
        x, y = (
            pd.DataFrame(rng.normal(size=(60, 2)) + 2 * blocked * blocks[:, None]) for _ in "xy"
        )
        test = CALLS[name](
            x, y, GROUPS, strata=blocks if blocked else None, permutations=39, seed=seed
        )
        rejected += test.p_value <= 0.05
    assert 2 <= rejected <= 20  # 99.8% of Binomial(200, 0.05)


@pytest.mark.parametrize("name", CALLS)
def test_row_order_and_jobs_change_nothing(name):
    from joblib import parallel_config

    x, y, g = pd.DataFrame(noise(60, 3)), pd.DataFrame(noise(60, 2, 1)), pd.Series(GROUPS)
    options = {"strata": pd.Series(np.arange(60) % 2), "permutations": 9000}
    test = CALLS[name](x, y, g, **options)
    with parallel_config("threading"):
        other = CALLS[name](x.sample(frac=1, random_state=0), y, g, n_jobs=2, **options)
    assert_allclose(other.null, test.null, atol=1e-7)
    assert other.sentence == test.sentence


@pytest.mark.parametrize("test", [op.anosim, op.permdisp])
@pytest.mark.parametrize(
    ("groups", "strata", "message"),
    [
        (["a"] * 20, None, "two or more"),
        (["a"] * 19 + ["b"], None, "one row"),
        (USE.where(USE != "BF"), None, "missing"),
        ("Managment", None, "Management"),
        (USE.iloc[1:], None, "cannot be found"),
        (USE, USE, "within the strata"),
    ],
)
def test_bad_groups_are_refused(test, groups, strata, message):
    with pytest.raises(op.InputError, match=message):
        test(load("dune"), groups, load("dune_env"), strata=strata)


def test_what_cannot_be_tested_is_refused():
    x = pd.DataFrame(noise(6, 2))
    with pytest.raises(op.InputError, match="groups of two"):
        op.permdisp(x, list("aabbcc"))
    with pytest.raises(op.InputError, match="lacks"):
        op.mantel(x.iloc[:-1], x)
    with pytest.raises(op.InputError, match="perfectly correlated"):
        op.mantel(x, x[[0]], given=2 * x)
    with pytest.raises(op.InputError, match="all equal"):
        op.mantel(x, op.dissimilarity(np.ones(15), labels=x.index))


def test_the_figures_show_the_distances_and_the_null():
    spread, ranks = op.permdisp(load("dune"), USE), op.anosim(load("dune"), USE)
    points = op.autoplot(spread).draw().axes[0].collections[0].get_offsets()
    assert_allclose(np.sort(points[:, 0]), np.sort(spread.distances))
    assert_allclose(op.autoplot(ranks, kind="null").data["value"], ranks.null)


def test_a_small_group_with_many_variables_does_not_pass_for_a_tight_one():
    rng, groups = np.random.default_rng(2), np.repeat(list("abc"), [4, 10, 30])
    tests = (op.permdisp(rng.normal(size=(44, 20)), groups, permutations=39) for _ in range(200))
    assert 2 <= sum(test.p_value <= 0.05 for test in tests) <= 20
