import numpy as np
import pandas as pd
import pytest
from matplotlib.path import Path
from numpy.testing import assert_allclose
from plotnine import aes
from scipy import stats
from scipy.spatial.distance import pdist, squareform

import ordplot as op
from ordplot.numerics.hessian import point_derivatives
from tests.artists import drawn, points, segments, tips
from tests.support import arrests, ekman, load, noise, quietly


def test_hessian_blocks_equal_finite_differences():
    x, delta, w = noise(7, 3), pdist(noise(7, 4, 1)), np.arange(21.0) % 3

    def stress(step):
        return w @ (delta - pdist(x + step.reshape(7, 3))) ** 2 / 2

    _, blocks, loss = point_derivatives(x, delta, w)
    assert loss == pytest.approx(stress(np.zeros(21)))
    for block, steps in zip(blocks, 1e-4 * np.eye(21).reshape(7, 3, 21), strict=True):
        second = [
            [stress(a + b) - stress(a - b) - stress(b - a) + stress(-a - b) for a in steps]
            for b in steps
        ]
        assert_allclose(block, np.array(second) / 4e-8, atol=1e-4)


@pytest.mark.parametrize(
    ("name", "k", "axes"), [("ekman", 2, (1, 2)), ("gruijter", 2, (1, 2)), ("gruijter", 3, (3, 1))]
)
@pytest.mark.parametrize("weighted", [False, True])
def test_moving_a_point_onto_its_ellipse_raises_stress_by_eps(name, k, axes, weighted):
    delta = (ekman() if name == "ekman" else op.dissimilarity(load(name))).condensed()
    w = np.arange(len(delta)) % 5 if weighted else np.ones(len(delta))
    fit = quietly(
        op.smacof, np.where(w > 0, delta, np.nan), k, weights=w if weighted else None, tol=1e-14
    )
    fit = fit.rotate(20)
    x, loss, plane = fit.row_coords.to_numpy(), fit.details["loss"], np.array(axes) - 1
    outline = op.stress_ellipses(fit, 1e-4, relative=True).outline(axes)
    for i, *place in outline[::7].itertuples(index=False):
        moved = x.copy()
        moved[i, plane] = place
        assert w @ (delta - pdist(moved)) ** 2 / 2 - loss == pytest.approx(1e-4 * loss, rel=0.1)
    tenth, centers = (
        op.stress_ellipses(fit, 1e-5 * loss).outline(axes),
        x[outline["name"]][:, plane],
    )
    assert_allclose(
        (tenth[["x", "y"]] - centers) * np.sqrt(10), outline[["x", "y"]] - centers, atol=1e-9
    )


def test_ellipses_need_a_minimum():
    for fit in (op.cmds(load("gruijter")), quietly(op.smacof, load("gruijter"), max_iter=1)):
        with pytest.raises(op.InputError, match="not at a minimum"):
            op.stress_ellipses(fit, 0.1)
    square = squareform(pdist(noise(9, 2)))
    square[0, 2:] = square[2:, 0] = np.nan  # one pair leaves a point free to swing
    with pytest.raises(op.InputError, match="not positive definite for 0"):
        op.stress_ellipses(op.smacof(square), 0.1)
    assert len(op.stress_ellipses(op.nmds(load("dune")), 0.01).outline()) == 20 * 101


def test_a_large_map_has_ellipses_at_the_default_tolerance():
    rng = np.random.default_rng(0)
    rng.normal(size=13_020)  # this stretch of the stream leaves one point unsettled
    cloud = rng.normal(size=(2000, 10)) / np.arange(1, 11)
    reach = [
        op.stress_ellipses(op.smacof(cloud, tol=tol), 1).outline().groupby("name")["x"].std()
        for tol in (None, 1e-11)
    ]
    assert_allclose(*reach, rtol=0.25)
    assert np.median(reach[0] / reach[1]) == pytest.approx(1, abs=0.01)


def test_regions_sit_on_their_elements_after_verbs_and_stretch():
    fit = arrests()
    regions = op.bootstrap(fit, 40)
    shown = fit.rotate("promax").negate(1).confer_inertia(0.5).filter_cols(["Rape", "Murder"])
    layers = [op.geom_confidence_ellipse(regions, aes(color="name")), op.geom_cols_vector()]
    ax = drawn(op.ggbiplot(shown, axes=(2, 1), stretch=3) + layers).axes[0]
    assert_allclose([ring[:-1].mean(axis=0) for ring in segments(ax)], tips(ax))
    with pytest.raises(op.InputError, match="first 2 axes"):
        (op.ggbiplot(fit, axes=(1, 3)) + layers).draw()
    with pytest.raises(op.InputError, match="another fit"):
        (op.ggbiplot(op.pca(load("diabetes"))) + layers).draw()


def coverage(trials, replicates):
    """The share of true points inside their 95% ellipses, in maps of eight variables."""
    angles = np.linspace(0, 3, 8)
    loadings = 0.9 * np.array([np.cos(angles), np.sin(angles)])
    covariance = loadings.T @ loadings + 0.19 * np.eye(8)
    truth = op.cmds(op.from_similarity(covariance, "correlation"))
    inside = []
    for trial in range(trials):
        x = np.random.default_rng(trial).multivariate_normal(np.zeros(8), covariance, 300)
        fit = op.cmds(op.distances(pd.DataFrame(x), "pearson", between="cols"))
        true = op.procrustes(fit, truth, permutations=0).aligned
        for name, ring in op.bootstrap(fit, replicates, seed=trial).outline().groupby("name"):
            inside.append(Path(ring[["x", "y"]]).contains_point(tuple(true.loc[name])))
    return np.mean(inside)


def test_bootstrap_ellipses_cover_the_true_points():
    assert 0.91 < coverage(50, 80) < 0.98


def test_failed_replicates_are_counted():
    table = pd.DataFrame(noise(12, 3)).assign(rare=np.eye(12)[0])
    with pytest.warns(op.OrdinationWarning, match=r"of 60 replicates failed.*'rare'"):
        result = op.bootstrap(op.pca(table, scale=True), 60)
    assert result.n_failed + len(result.statistics) == 60
    assert 10 < result.n_failed < 32  # a row is missed with probability 0.35


def test_eigen_and_pca_bootstrap_alike():
    table = load("diabetes").iloc[:, :5]
    by_pca = op.bootstrap(op.pca(table, scale=True), 30)
    by_eigen = op.bootstrap(op.eigen(table.corr()), 30, table=table)
    assert_allclose(by_eigen.intervals, by_pca.intervals / 144)
    with pytest.raises(op.InputError, match="jackknife or stress_ellipses"):
        op.bootstrap(op.smacof(load("gruijter")))


def test_the_jackknife_of_exact_data_is_perfectly_stable():
    exact = op.jackknife(op.smacof(noise(10, 2)))
    assert (exact.stability, exact.cross_validity, exact.dispersion) == pytest.approx((1, 1, 0))
    fit = op.smacof(load("gruijter")).rotate(40)
    result = op.jackknife(fit)
    places = result.replicates[fit.axes].to_numpy().reshape(9, 9, 2)
    scatter = np.sum((places - fit.row_coords.to_numpy()) ** 2) / np.sum(places**2)
    assert result.dispersion == pytest.approx(scatter)
    alone = op.smacof(load("gruijter").iloc[1:, 1:])
    assert_allclose(pdist(places[0, 1:]), pdist(alone.row_coords))
    ax = drawn(op.autoplot(result)).axes[0]
    assert_allclose(np.array(segments(ax))[9:, 0], places.reshape(-1, 2))
    assert_allclose(points(ax), fit.row_coords)


def test_a_lower_level_gives_an_interval_within_the_default():
    wide, narrow = (op.bootstrap(arrests(), 41, **o).intervals for o in ({}, {"level": 0.9}))
    assert (wide["low"] < narrow["low"]).all() and (narrow["high"] < wide["high"]).all()


@pytest.mark.parametrize("method", ["bootstrap", "jackknife"])
def test_an_ellipse_has_hotellings_95_percent_radius(method):
    fit = op.cmds(load("guerry")[:20], scale=True)
    result = op.bootstrap(fit, 20) if method == "bootstrap" else op.jackknife(fit)
    name = fit.rows.index[0]
    places = result.replicates.query("name == @name")[fit.axes]
    rim = result.outline().query("name == @name")[["x", "y"]] - fit.row_coords.loc[name].to_numpy()
    squared = np.sum(rim @ np.linalg.inv(places.cov()) * rim.to_numpy(), axis=1)
    assert_allclose(squared, 2 * 19 / 18 * stats.f.ppf(0.95, 2, 18))
