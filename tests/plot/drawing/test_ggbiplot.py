import matplotlib as mpl
import numpy as np
import pytest
from numpy.testing import assert_allclose
from plotnine import (
    aes,
    facet_grid,
    facet_wrap,
    geom_point,
    ggplot,
    scale_color_manual,
    scale_x_reverse,
    theme_minimal,
)
from scipy import stats

import ordplot as op
from tests.artists import assert_labels_clear, drawn, labels, paths, points, tips, words
from tests.support import arrests, load, noise, penguins


def arrows(fit, mapping=None, **options):
    layers = [op.geom_rows_point(), op.geom_cols_vector(), op.geom_cols_text_radiate()]
    return op.ggbiplot(fit, mapping, **options) + layers


@pytest.mark.parametrize("extra", [None, scale_x_reverse(), facet_wrap("island"), theme_minimal()])
def test_units_are_equal_and_labels_clear(extra):
    figure = drawn(arrows(penguins(), aes(color="species")) + extra)
    assert {"PC1 (68.8%)", "PC2 (19.3%)"} <= set(words(figure))
    for ax in figure.axes:
        step = np.diff(ax.transData.transform([(0, 0), (1, 1)]), axis=0)[0]
        assert step[0] == pytest.approx(step[1], rel=2e-3)
        assert len(tips(ax)) == len(labels(ax)) == 4
        assert_labels_clear(ax)


@pytest.mark.parametrize("reverse", [False, True])
def test_the_top_and_right_edges_give_the_columns_true_coordinates(reverse):
    fit = arrests()
    ax = drawn(arrows(fit, axes=(3, "PC1")) + (scale_x_reverse() if reverse else None)).axes[0]
    flip = (-1 if reverse else 1, 1)
    assert_allclose(points(ax) * flip, fit.row_coords[["PC3", "PC1"]])
    pixels = ax.transData.transform(tips(ax))
    for a, (edge, name) in enumerate(zip(ax.child_axes, ["PC3", "PC1"], strict=True)):
        assert_allclose(edge.transData.inverted().transform(pixels)[:, a], fit.col_coords[name])
        assert ax.figure.bbox.containsx(edge.get_tightbbox().x1)
        assert ax.figure.bbox.containsy(edge.get_tightbbox().y1)


def test_arrows_fill_the_cloud_when_all_loadings_share_a_sign():
    fit = op.pca(100 * (noise(200, 1) + 0.4 * noise(200, 6, 1)))
    assert (fit.col_coords["PC1"] > 0).all()
    ax = drawn(arrows(fit)).axes[0]
    assert 0.5 < np.hypot(*tips(ax).T).max() / np.hypot(*points(ax).T).max() < 1.1


def test_any_plotnine_layer_draws_either_side():
    fit = arrests()
    ax = drawn(op.ggbiplot(fit, stretch=2) + geom_point(data=op.cols)).axes[0]
    assert_allclose(points(ax), 2 * fit.col_coords.iloc[:, :2])
    ax = drawn(op.ggbiplot(fit) + op.geom_rows_text(subset="Murder > 17")).axes[0]
    assert [text.get_text() for text in labels(ax)] == ["Georgia"]
    with pytest.raises(op.InputError, match="ggbiplot"):
        (ggplot(fit.rows, aes("PC1", "PC2")) + op.geom_rows_point()).draw()


def test_a_one_sided_mapping_or_facet_leaves_the_other_side_alone():
    fit = penguins().assign_cols(part=["bill", "bill", "wing", "body"])
    plot = arrows(fit, aes(color="sex", size="body_mass_g / 1000")) + facet_grid("part", "island")
    figure = drawn(plot + op.theme_biplot(6))
    assert "(missing)" in words(figure)
    assert "nan" not in words(figure)
    assert [len(tips(ax)) for ax in figure.axes] == [2, 2, 2, 1, 1, 1, 1, 1, 1]
    assert sum(len(points(ax)) for ax in figure.axes) == 3 * 342


def test_adding_and_drawing_leave_a_plot_and_the_global_state_alone():
    plot, before = op.ggbiplot(arrests(), aes(color="region")), dict(mpl.rcParams)
    first = plot + op.geom_rows_point()
    drawn(first + op.geom_unit_circle() + op.geom_cols_vector())
    drawn(first)
    recolored = drawn(first + scale_color_manual(["red"] * 4)).axes[0]
    assert (len(plot.layers), len(first.layers), len(recolored.collections)) == (0, 1, 1)
    assert_allclose(recolored.collections[0].get_facecolor()[0], (1, 0, 0, 1))
    assert dict(mpl.rcParams) == before


def test_a_mapping_sees_the_callers_variables():
    cut = 10  # noqa: F841
    assert "True" in words(drawn(op.ggbiplot(arrests(), aes(color="Murder > cut")) + geom_point()))


@pytest.mark.parametrize("share", [0, 0.5, 1])
def test_perfectly_shown_variables_end_on_the_unit_circle(share):
    fit = op.pca(noise(30, 2) @ noise(2, 5, 1), scale=True).confer_inertia(share)
    ax = drawn(op.ggbiplot(fit) + op.geom_unit_circle() + op.geom_cols_vector()).axes[0]
    half_axes = abs(paths(ax)[0]).max(axis=0)
    assert_allclose(np.sum((tips(ax) / half_axes) ** 2, axis=1), 1)


@pytest.mark.parametrize("kind", ["data", "mean"])
def test_ellipses_lie_at_their_mahalanobis_radius(kind):
    fit = arrests()
    outline = paths(drawn(op.ggbiplot(fit) + op.stat_rows_ellipse(kind=kind, level=0.9)).axes[0])[0]
    squared = np.sum(outline**2 / fit.row_coords.var()[:2].to_numpy(), axis=1)
    hotelling = 2 * 49 / (50 * 48) * stats.f.ppf(0.9, 2, 48)
    assert_allclose(squared, hotelling if kind == "mean" else 2 * stats.f.ppf(0.9, 2, 49))


def test_a_monoplot_shows_correlations_inside_a_circle_of_radius_one():
    table = load("diabetes").iloc[:, :5]
    for source in (table.corr(), op.pca(table, scale=True)):
        ax = drawn(op.monoplot(source)).axes[0]
        scores = op.pca(table, scale=True).row_coords
        assert_allclose(tips(ax)[:, 0], table.corrwith(scores["PC1"]))
        assert_allclose(np.hypot(*paths(ax)[0].T), 1)


def test_the_screeplot_shows_negative_eigenvalues():
    bars = paths(drawn(op.screeplot(op.cmds(load("eurodist")))).axes[0])
    bars = sorted((bar for bar in bars if len(bar) > 2), key=lambda bar: bar[0, 0])
    heights = [bar[:, 1][abs(bar[:, 1]).argmax()] for bar in bars]
    assert len(heights) == 21
    assert (round(heights[0], 1), round(heights[-1], 1)) == (63.7, -7.3)


def test_biplot_names_a_wrong_annotation():
    with pytest.raises(op.InputError, match="Did you mean 'species'"):
        op.biplot(penguins(), color="specie")


def test_colour_and_shape_of_different_annotations_get_a_legend_each():
    shown = words(drawn(op.biplot(penguins(), color="species", shape="island")))
    assert {"species", "Gentoo", "island", "Dream"} <= set(shown)


def test_the_edge_scale_has_the_ink_of_the_marks_that_it_measures():
    ax = drawn(op.biplot(op.cca(load("dune"), load("dune_env")[["A1"]]))).axes[0]
    arrow = next(c for c in ax.collections if c.get_gid() == "ordplot-arrow")
    tick = ax.child_axes[0].get_xticklabels()[0]
    assert mpl.colors.same_color(tick.get_color(), arrow.get_color()[0])


def test_two_legend_keys_share_one_font():
    figure = drawn(op.biplot(op.pca(load("penguins").dropna(), scale=True), color="sex"))
    keys = [t for t in figure.findobj(mpl.text.Text) if t.get_text() in ("female", "male")]
    assert len(keys) == 2 and list(keys[0].get_family()) == list(keys[1].get_family())


def test_ellipses_are_filled_in_the_users_own_colours():
    plot = op.biplot(penguins(), color="species", ellipse=True)
    ax = drawn(plot + scale_color_manual(values=["red", "black", "blue"])).axes[0]
    filled = [c for c in ax.collections if isinstance(c, mpl.collections.PolyCollection)]
    inks = np.vstack([c.get_facecolor() for c in filled if c.get_facecolor()[0, 3] < 0.5])
    assert_allclose(inks[:, :3], [[1, 0, 0], [0, 0, 0], [0, 0, 1]])
