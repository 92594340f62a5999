import os
import pickle
import subprocess
import sys

import numpy as np
import pytest
from numpy.testing import assert_allclose
from PIL import Image
from scipy import optimize, stats
from scipy.spatial.distance import cdist

import ordplot as op
from ordplot.inputs.dissimilarity import objects_of
from ordplot.methods.scaling.affinities import affinities
from ordplot.numerics import nearest, tsne_gradient, tsne_mesh
from tests.artists import drawn, points, words
from tests.support import ROOT, load, noise


def blobs(n, seed=0):
    return noise(n, 8, seed) + 9 * np.eye(3, 8)[np.arange(n) % 3]


def direct_divergence(x, y, perplexity):
    def row(squared):
        def gaussian(log_precision):
            weights = np.exp(-np.exp(log_precision) * (squared - squared.min()))
            return weights / weights.sum()

        return gaussian(
            optimize.brentq(lambda b: stats.entropy(gaussian(b)) - np.log(perplexity), -30, 30)
        )

    others = ~np.eye(len(x), dtype=bool)
    p = np.zeros(others.shape)
    p[others] = np.concatenate(
        [row(s[o]) for s, o in zip(cdist(x, x, "sqeuclidean"), others, strict=True)]
    )
    return stats.entropy((p + p.T)[others], 1 / (1 + cdist(y, y, "sqeuclidean"))[others])


@pytest.mark.parametrize(
    ("n", "k", "unit"), [(40, 2, 1e6), (40, 3, 1e-6), (320, 2, 1), (320, 3, 1)]
)
def test_the_divergence_equals_a_direct_computation(n, k, unit):
    fit = op.tsne(unit * blobs(n), k, perplexity=8, max_iter=300)
    expected = direct_divergence(blobs(n), fit.row_coords, 8)
    assert fit.details["loss"] == pytest.approx(expected, rel=1e-4)
    assert fit.details["history"].iloc[-1] == fit.details["loss"] < fit.details["history"][0] / 2


@pytest.mark.parametrize("k", [2, 3])
@pytest.mark.parametrize("compiled", [False, True])
def test_gradients_equal_finite_differences(k, compiled, monkeypatch):
    monkeypatch.setattr(tsne_gradient, "COMPILED_FROM", 0 if compiled else 99)
    x, y = blobs(12), noise(12, k, 1)
    gradient = tsne_gradient.Gradient(
        affinities(objects_of(op.distances(x)), 3, True, 1), 0, k, map
    )
    slopes = optimize.approx_fprime(
        y.ravel(), lambda v: direct_divergence(x, v.reshape(12, k), 3), 1e-7
    )
    assert_allclose(4 * gradient(y, None)[1].ravel(), slopes, atol=1e-5)


@pytest.mark.parametrize("theta", [0.5, None])
def test_approximate_repulsion_is_close_to_exact(theta, monkeypatch):
    exact = op.tsne(blobs(600), max_iter=300).details["loss"]
    monkeypatch.setitem(tsne_gradient.EXACT_UP_TO, 2, 0)
    one, two = (op.tsne(blobs(600), theta=theta, max_iter=300, n_jobs=n) for n in (1, 2))
    assert one.details["loss"] == pytest.approx(exact, rel=0.05)
    assert one.row_coords.equals(two.row_coords)


@pytest.mark.parametrize(
    ("width", "height", "error"),
    [(1e-6, 1e-6, 1e-3), (1, 1, 1e-3), (10, 0, 1e-2), (30, 10, 1e-2), (100, 150, 3e-2)],
)
def test_the_mesh_is_close_to_the_sum_over_pairs(width, height, error):
    y = blobs(1500)[:, :2]
    y = (y / np.ptp(y, axis=0) * [width, height]).astype(np.float32).astype(float)
    q = 1 / (1 + cdist(y, y, "sqeuclidean")) - np.eye(len(y))
    exact = (q * q).sum(axis=1)[:, None] * y - (q * q) @ y
    total, force = tsne_mesh.mesh_repulsion(np.ascontiguousarray(y.T, dtype=np.float32))
    assert total == pytest.approx(q.sum(), rel=error / 10)
    assert np.linalg.norm(force.T - exact) < error * np.linalg.norm(exact)


@pytest.mark.parametrize("spread", [1, 1e5])  # the second is too wide for a mesh
def test_the_approximate_gradient_is_close_to_the_exact_one(spread, monkeypatch):
    monkeypatch.setitem(tsne_gradient.EXACT_UP_TO, 2, 0)
    p, y = affinities(objects_of(op.distances(blobs(600))), 10, False, 1), noise(600, 2, 1)
    y[0] *= spread
    exact, found = (
        tsne_gradient.Gradient(p, theta, 2, map)(y, None, dof=1, bh_params={"theta": 0.1})[1]
        for theta in (0, None)
    )
    assert np.linalg.norm(found - exact) < 0.01 * np.linalg.norm(exact)


@pytest.mark.parametrize("sign", [1, -1])
def test_a_fit_on_the_mesh_continues_and_keeps_its_history(sign, monkeypatch):
    monkeypatch.setitem(tsne_gradient.EXACT_UP_TO, 2, 0)
    x, start = blobs(320), sign * noise(320, 2, 1)
    whole = op.tsne(x, init=start, max_iter=60, history=20)
    rest = op.tsne(x, init=op.tsne(x, init=start, max_iter=40), max_iter=20)
    assert_allclose(rest.row_coords, whole.row_coords)
    assert np.array_equal(whole.details["maps"][-1], whole.row_coords)


@pytest.mark.parametrize(("unit", "gap"), [(1, 0), (1e-60, 0), (1e60, 0), (1, 1e4), (1, 1e30)])
def test_screened_neighbours_are_exact(unit, gap, monkeypatch):
    monkeypatch.setattr(nearest, "_SCREENED_FROM", 0)
    x = unit * blobs(1100)
    x[:400, 0] += gap
    x[-20:] = x[0]
    d = cdist(x, x) + np.diag(np.full(len(x), np.inf))
    where, distance = nearest.among_points(x, 12, 2)
    assert_allclose(distance, np.sort(d, axis=1)[:, :12], rtol=1e-12)
    assert_allclose(np.take_along_axis(d, where, 1), distance, rtol=1e-12)
    assert np.array_equal(where, nearest.among_points(x, 12, 1)[0])


def test_it_reruns_identically_whatever_the_threads_or_history():
    first = op.tsne(blobs(700), max_iter=100, n_jobs=1)
    second = op.tsne(blobs(700), max_iter=100, n_jobs=2, history=7)
    assert first.row_coords.equals(second.row_coords)
    assert np.array_equal(second.details["maps"][-1], first.row_coords)
    assert list(second.details["map_iterations"][-2:]) == [98, 100]


def test_continuing_equals_one_longer_run():
    x = blobs(45)
    part = pickle.loads(pickle.dumps(op.tsne(x, max_iter=200, perplexity=6)))
    whole, rest = op.tsne(x, max_iter=300, perplexity=6), op.tsne(x, init=part, max_iter=100)
    assert rest.details["n_iter"] == 300
    assert_allclose(rest.row_coords, whole.row_coords)


@pytest.mark.parametrize(
    "option",
    [
        {"learning_rate": 50},
        {"early_exaggeration": 4},
        {"exaggeration_iter": 10},
        {"initial_momentum": 0.5},
        {"final_momentum": 0.5, "momentum_switch": 20},
        {"init": "random"},
        {"metric": "manhattan"},
    ],
)
def test_each_option_takes_effect(option):
    assert not np.allclose(*(op.tsne(blobs(30), max_iter=40, **o).row_coords for o in (option, {})))


@pytest.mark.parametrize("k", [2, 3])
def test_new_rows_join_their_clusters_and_duplicates_are_fine(k):
    x = np.vstack([blobs(90), blobs(90)[:30]])
    coords = op.tsne(x, k).supplement_rows(np.vstack([blobs(9, 1), x[40:41]])).row_coords.to_numpy()
    assert list(cdist(coords[120:129], coords[:120]).argmin(axis=1) % 3) == [0, 1, 2] * 3
    assert_allclose(coords[-1], coords[40])


def test_new_rows_land_where_opentsne_puts_them():
    from openTSNE import TSNEEmbedding
    from openTSNE.affinity import PerplexityBasedNN

    x, new = noise(60, 4), noise(8, 4, seed=1)
    fit = op.tsne(x, max_iter=300)
    coords, near = fit.row_coords.to_numpy(), PerplexityBasedNN(x, 5, method="exact")
    reference = TSNEEmbedding(coords.copy(), near, negative_gradient_method="bh", theta=0.25)
    theirs = reference.transform(new, perplexity=5, k=5)
    shift = coords[0] - reference[0]  # transform moves the map's middle to the origin
    assert_allclose(fit.supplement_rows(new).row_coords[60:], theirs + shift, atol=0.01)


def test_the_perplexity_has_a_default_and_a_limit():
    assert op.tsne(load("eurodist"), max_iter=1).details["perplexity"] == pytest.approx(20 / 3)
    with pytest.raises(op.InputError, match=r"6\.66"):
        op.tsne(load("eurodist"), perplexity=7)


def test_its_figures_have_no_numbers():
    figure = drawn(op.biplot(op.tsne(blobs(45), max_iter=50)))
    assert figure.axes[0].get_xticklabels() == []
    assert not any("%" in word for word in words(figure))
    grid = drawn(op.perplexity_plot(load("diabetes"), [5, 20], color="group", max_iter=30))
    assert [len(points(ax)) for ax in grid.axes] == [145, 145]
    assert {"Perplexity 5", "Perplexity 20", "Normal"} <= set(words(grid))


def test_the_animation_has_a_frame_for_each_map():
    film = op.animate(op.tsne(load("diabetes"), max_iter=40, history=10), color="group")
    with Image.open(film.save("film.gif")) as image:
        assert image.n_frames == 5
    assert "data:image/gif" in film._repr_html_()


@pytest.mark.skipif(sys.platform != "linux", reason="forks")
def test_a_forked_child_finishes_after_its_parent_used_openmp():
    code = """
import faulthandler, os, numpy as np, ordplot as op
from sklearn.neighbors import NearestNeighbors
x = np.random.default_rng(0).normal(size=(520, 20))
NearestNeighbors(algorithm="brute").fit(x).kneighbors(x)
fit = lambda: op.tsne(x, max_iter=2, theta=0.5, n_jobs=2).row_coords
first = fit()
if os.fork() == 0:
    faulthandler.dump_traceback_later(60, exit=True)
    os._exit(0 if fit().equals(first) else 1)
raise SystemExit(os.wait()[1] != 0)
"""
    env = os.environ | {"OMP_NUM_THREADS": "2"}
    subprocess.run([sys.executable, "-W", "ignore", "-c", code], env=env, cwd=ROOT, check=True)
