"""Which rows the summaries of groups are computed from, and how they are labelled."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from plotnine import aes, stat_ellipse
from scipy.spatial import ConvexHull

import ordplot as op
from tests.artists import drawn, labels, paths, words

TABLE = pd.DataFrame(np.random.default_rng(0).normal(size=(36, 3)), columns=list("uvw"))
TABLE.index = [f"row{i}" for i in range(36)]
GROUPS = np.resize(np.array(["a", "b", None]), 36)


def fits(n_axes=None):
    """A fit with supplementary rows and rows of no group, and the same without either."""
    fit = op.pca(TABLE, n_axes=n_axes)
    added = (TABLE.iloc[:9] + 6).rename(index=str.upper)
    whole = fit.supplement_rows(added).assign_rows(g=[*GROUPS, *GROUPS[:9]])
    return whole, fit.assign_rows(g=GROUPS).filter_rows(pd.notna(GROUPS))


def geometry(plot):
    return np.vstack(paths(drawn(plot).axes[0]))


def test_every_summary_leaves_out_supplementary_rows_and_rows_of_no_group():
    names = ["ellipse", "hull", "peel", "bagplot", "center", "star", "spantree", "cone", "density"]
    layers = [getattr(op, f"stat_rows_{name}")() for name in names] + [stat_ellipse(type="norm")]
    found, expected = (geometry(op.ggbiplot(fit, aes(color="g")) + layers) for fit in fits())
    assert_allclose(found, expected)


@pytest.mark.parametrize("n_axes", [1, 2])
def test_so_do_the_outlines_of_a_biplot(n_axes):
    plots = [op.biplot(fit, color="g", ellipse=True, hull=True, top=0) for fit in fits(n_axes)]
    figures = [drawn(plot) for plot in plots]
    found, expected = (np.vstack(paths(figure.axes[0]))[:, 0] for figure in figures)
    assert_allclose(found, expected)
    assert "without the supplementary observations" in " ".join(words(figures[0]))


def test_supplementary_rows_are_outlined_when_they_are_asked_for():
    fit = fits()[0]
    found = geometry(op.ggbiplot(fit) + op.stat_rows_hull(subset="supplementary"))
    added = fit.row_coords.to_numpy()[36:, :2]
    assert_allclose(np.unique(found, axis=0), np.unique(added[ConvexHull(added).vertices], axis=0))


@pytest.mark.parametrize(
    ("shared", "own"),
    [({}, {"label": "g"}), ({"color": "g", "shape": "u > 0"}, {}), ({}, {"group": "g"})],
)
def test_a_centres_label_is_its_groups(shared, own):
    whole, plain = fits()
    layer = op.geom_rows_text(aes(**own), stat="center", color="black")
    ax = drawn(op.ggbiplot(whole, aes(**shared)) + layer).axes[0]
    found = {text.get_text(): text.get_position() for text in labels(ax)}
    assert sorted(found) == ["a", "b"]
    assert_allclose([found["a"], found["b"]], plain.rows.groupby("g")[["PC1", "PC2"]].mean())


@pytest.mark.parametrize(
    "layer",
    [
        op.geom_rows_text_repel(aes(label="g"), stat="center"),
        op.geom_rows_label(aes(label="g"), stat="center"),
        op.stat_rows_center(aes(label="g"), geom="text"),
        op.geom_rows_text(aes(label="g"), stat="normal_ellipse"),
    ],
)
def test_other_texts_and_stats_name_each_group_once(layer):
    ax = drawn(op.ggbiplot(fits()[0]) + layer).axes[0]
    assert sorted(text.get_text() for text in labels(ax)) == ["a", "b"]


def test_an_aesthetic_that_varies_in_one_group_leaves_no_gap_in_the_legend():
    fit = op.pca(TABLE).assign_rows(g=np.repeat(["a", "b"], 18), site=["x"] * 30 + ["y"] * 6)
    plot = op.ggbiplot(fit, aes(shape="site")) + op.geom_rows_point()
    assert "nan" not in words(drawn(plot + op.geom_rows_text(aes(label="g"), stat="center")))


def test_the_corners_of_a_hull_keep_their_own_names():
    fit = op.pca(TABLE)
    ax = drawn(op.ggbiplot(fit) + op.geom_rows_text(stat="peel", shares=1)).axes[0]
    corners = TABLE.index[ConvexHull(fit.row_coords.iloc[:, :2]).vertices]
    assert sorted(text.get_text() for text in labels(ax)) == sorted(corners)


def test_a_centre_with_nothing_to_call_it_is_refused():
    with pytest.raises(op.InputError, match="has no groups"):
        drawn(op.ggbiplot(op.pca(TABLE)) + op.geom_rows_text(stat="center"))
