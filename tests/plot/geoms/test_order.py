"""The order of paths and of points, and the rare colours that go on top."""

import dask.array as da
import numpy as np
import pandas as pd
import pytest
from matplotlib.collections import PathCollection
from numpy.testing import assert_allclose
from plotnine import aes, geom_point
from scipy.spatial import KDTree

import ordplot as op
from ordplot.plot.grammar.rarity import rarity, sample_with_rare
from tests.artists import drawn, paths, points, words

VISITS = np.array([3, 0, 11, 1, 10, 2])
STAGES = ["egg", "larva", "pupa", "adult", *"zyxwvuts"]
N = 2000
RARE = np.arange(N) % 50 == 0


def cloud_of(n, **notes):
    return op.pca(np.random.default_rng(1).normal(size=(n, 3))).assign_rows(**notes)


def places(fit):
    return fit.row_coords.to_numpy()[:, :2]


def stacking(fit, figure):
    """The rows, from the first drawn to the last."""
    return KDTree(places(fit)).query(points(figure.axes[0]))[1]


@pytest.mark.parametrize(
    "visits",
    [
        VISITS,
        pd.Timestamp("2020-01-01") + pd.to_timedelta(VISITS, "D"),
        pd.Categorical.from_codes(VISITS, STAGES, ordered=True),
        [f"week {visit}" for visit in VISITS],
    ],
)
def test_a_path_follows_the_order_and_not_the_table(visits):
    fit = cloud_of(6, visit=visits)
    (path,) = paths(drawn(op.ggbiplot(fit, aes(order="visit")) + op.geom_rows_path()).axes[0])
    assert_allclose(path, places(fit)[np.argsort(VISITS)])


@pytest.mark.parametrize("layer", [op.geom_rows_path, op.geom_rows_polygon])
def test_a_row_with_no_order_is_left_out_of_a_path_with_a_word(layer):
    fit = cloud_of(6, visit=[3, 0, np.nan, 1, 10, 2])
    figure = drawn(op.ggbiplot(fit) + layer(aes(order="visit")))
    assert_allclose(paths(figure.axes[0])[0][:5], places(fit)[[1, 3, 5, 0, 4]])
    assert "1 point whose order is missing" in " ".join(words(figure))


@pytest.mark.parametrize("layer", [op.geom_rows_point, geom_point])
@pytest.mark.parametrize("n", [40, 900])
def test_the_highest_point_is_on_top_whatever_its_shape(layer, n):
    height = np.random.default_rng(2).permutation(n).astype(float)
    height[7] = np.nan
    fit = cloud_of(n, height=height, g=np.resize(["a", "b", "c"], n))
    figure = drawn(op.ggbiplot(fit, aes(color="g", shape="g")) + layer(aes(order="height")))
    expected = np.argsort(np.nan_to_num(height, nan=-1))
    assert list(stacking(fit, figure)) == list(expected)
    (marks,) = [c for c in figure.axes[0].collections if isinstance(c, PathCollection)]
    inks = pd.Series(map(tuple, marks.get_facecolor()))
    assert (inks.groupby(expected % 3).nunique() == 1).all()


def test_an_order_of_mixed_kinds_is_refused():
    fit = cloud_of(3, visit=np.array([1, "two", 3], dtype=object))
    with pytest.raises(op.InputError, match="values of one kind"):
        drawn(op.ggbiplot(fit) + op.geom_rows_path(aes(order="visit")))


@pytest.mark.parametrize(
    ("values", "kind"),
    [
        (RARE * np.linspace(1, 5, N), "values"),
        (np.linspace(0, 1, N) - 9 * RARE, "values"),
        (np.where(RARE, np.linspace(1, 5, N), np.nan), "values"),
        (np.where(RARE, "a", np.resize(["b", "c", "d"], N)), "groups"),
    ],
)
def test_a_biplot_puts_rare_colours_on_top_and_says_so(values, kind):
    fit = cloud_of(N, v=values)
    figure = drawn(op.biplot(fit, color="v"))
    assert RARE[stacking(fit, figure)[-RARE.sum() :]].all()
    assert f"Rare {kind} are drawn on top" in " ".join(words(figure))


def test_rare_specks_are_drawn_larger():
    fit = cloud_of(6000, v=np.arange(6000) < 60)
    figure = drawn(op.biplot(fit, color="v"))
    (marks,) = [c for c in figure.axes[0].collections if isinstance(c, PathCollection)]
    assert marks.get_sizes()[-60:].min() > 2 * marks.get_sizes()[:-60].max()
    assert "on top, and larger." in " ".join(words(figure))


def test_a_thinned_biplot_keeps_the_rare_rows(monkeypatch):
    monkeypatch.setattr("ordplot.plot.figures.biplot._MOST_CHUNKED_ROWS", 1000)
    monkeypatch.setattr("ordplot.inputs.chunked.COLLECTED_CELLS", 100)
    fit = op.pca(da.from_array(np.random.default_rng(1).normal(size=(N, 3)), 1000))
    figure = drawn(op.biplot(fit, color=RARE))
    assert RARE[stacking(fit, figure)[-RARE.sum() :]].all()
    assert "the 40 of the rarest colours" in " ".join(words(figure))


def test_the_users_order_overrules_rarity():
    fit = cloud_of(N, v=RARE * np.linspace(1, 5, N))
    figure = drawn(op.biplot(fit, color="v") + aes(order="-v"))
    assert RARE[stacking(fit, figure)[: RARE.sum()]].all()
    assert "on top" not in " ".join(words(figure))


def test_three_axes_put_rare_colours_on_top_too():
    figure = drawn(op.plot_3d(cloud_of(N, v=RARE), color="v"))
    assert "Rare groups are drawn on top" in " ".join(words(figure))


def test_nothing_is_rare_in_even_groups_or_in_a_bell():
    assert not rarity(pd.Series(np.arange(N) % 40, dtype="category")).any()
    assert not rarity(pd.Series(np.random.default_rng(0).normal(size=N))).any()


def test_a_sample_keeps_the_rare_rows():
    chosen, n_rare = sample_with_rare(RARE * 1.0, 1000)
    assert chosen[RARE].all()
    assert (chosen.sum(), n_rare) == (1000, RARE.sum())
