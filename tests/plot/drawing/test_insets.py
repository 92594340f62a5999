"""Insets and marginals, which add axes of their own to a plot."""

import numpy as np
import pytest
from plotnine import aes, coord_fixed, facet_wrap, geom_point, ggplot, labs, scale_x_reverse
from scipy.stats import gaussian_kde

import ordplot as op
from tests.artists import assert_labels_clear, drawn, labels, points, segments, words
from tests.plot.page.test_panels import assert_equal_units
from tests.support import ARRESTS, load, noise

FIT = op.pca(noise(90, 3) * [3, 2, 1]).assign_rows(g=["oak", "elm", "ash"] * 30, f=["u", "v"] * 45)
PLOT = op.biplot(FIT, color="g", show=False)
STATES = op.pca(load("us_arrests")[ARRESTS], scale=True)
SCORES = FIT.rows[["PC1", "PC2"]]


def caption(figure):
    return " ".join(" ".join(words(figure)).split())


def under(box, ax):
    return sum(box.contains(*point) for point in ax.transData.transform(points(ax)))


@pytest.mark.parametrize("page", [False, True])
def test_an_inset_lies_in_the_panel_and_hides_no_point_and_no_label(page):
    plot = op.biplot(STATES) + op.inset(op.screeplot(STATES) + labs(caption="Inner."))
    figure = drawn(op.panels([[plot, None]], widths=[3, 1]) if page else plot)
    host, inner = figure.axes
    box = inner.get_tightbbox()
    assert host.bbox.contains(*box.p0) and host.bbox.contains(*box.p1)
    assert under(box, host) == 0
    assert not any(box.overlaps(label.get_window_extent()) for label in labels(host))
    assert inner.get_zorder() > host.get_zorder()
    assert_equal_units(host)
    assert "Inset: Inner." in caption(figure) and "hides" not in caption(figure)


def test_the_emptiest_corner_is_taken_and_needs_no_wider_limits():
    corner = np.random.default_rng(0).uniform(0, 1, (200, 2))
    fit = op.from_coordinates(corner[corner @ [1, -1] > -0.05])  # The top left is empty.
    plot = op.ggbiplot(fit) + op.geom_rows_point()
    host, inner = drawn(plot + op.inset(op.screeplot(FIT))).axes
    assert inner.bbox.x1 < host.bbox.intervalx.mean() and inner.bbox.y0 > host.bbox.intervaly.mean()
    np.testing.assert_allclose(host.viewLim.extents, drawn(plot).axes[0].viewLim.extents)


def test_what_an_inset_hides_is_counted():
    figure = drawn(PLOT + op.inset(xlim=(2, 5), ylim=(0, 3), at=(0.3, 0.3, 0.3, 0.3)))
    host, lens = figure.axes
    assert f"The inset hides {under(lens.bbox, host)} points." in caption(figure)


@pytest.mark.parametrize("extra", [None, scale_x_reverse(), coord_fixed(xlim=(-9, 9))])
def test_a_magnifier_shows_its_part_with_equal_units_and_says_how_much_larger(extra):
    figure = drawn(PLOT + extra + op.inset(xlim=(0.5, 2.5), ylim=(-1, 0), at="upper left"))
    host, lens = figure.axes
    sign = -1 if isinstance(extra, scale_x_reverse) else 1
    assert lens.viewLim.padded(1e-9).contains(sign * 0.5, -1)
    assert lens.viewLim.padded(1e-9).contains(sign * 2.5, 0)
    assert_equal_units(lens)
    np.testing.assert_array_equal(points(lens), points(host))
    factor = (lens.bbox.width / lens.viewLim.width) / (host.bbox.width / host.viewLim.width)
    assert f"magnified ×{factor:.2g}." in caption(figure)


def test_points_in_the_magnified_part_are_named_there_only():
    plot = op.biplot(STATES, label=True, show=False) + op.inset(xlim=(-1, 0), ylim=(-1, 0))
    host, lens = drawn(plot + op.theme_biplot(7)).axes
    inside, outside = ({label.get_text() for label in labels(ax)} for ax in (lens, host))
    expected = STATES.rows.query("-1 < PC1 < 0 and -1 < PC2 < 0").index
    assert len(expected) and inside >= set(expected) and not inside & outside
    assert_labels_clear(lens)


def test_each_facet_has_its_magnifier():
    first, second, *lenses = drawn(PLOT + facet_wrap("f") + op.inset(xlim=(0, 2), ylim=(0, 2))).axes
    for ax, lens in zip((first, second), lenses, strict=True):
        np.testing.assert_array_equal(points(lens), points(ax))


def test_a_legend_that_the_host_has_is_not_repeated_in_the_inset():
    other = op.biplot(FIT, color="g", show=False, axes=(2, 3))
    figure = drawn(PLOT + op.inset(other))
    assert words(figure).count("oak") == 1
    assert_equal_units(figure.axes[1])


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: op.inset(), "both xlim and ylim"),
        (lambda: op.inset(xlim=(0, 1)), "ylim is None"),
        (lambda: op.inset(PLOT, xlim=(0, 1), ylim=(0, 1)), "not both"),
        (lambda: op.inset(FIT), "one plot"),
        (lambda: op.inset(PLOT, at="middle"), "top right"),
        (lambda: op.inset(PLOT, at=(0.8, 0, 0.5, 0.5)), "inside the panel"),
        (lambda: (PLOT + op.inset(xlim=(50, 60), ylim=(0, 1))).draw(), "would be empty"),
        (lambda: ggplot(SCORES, aes("PC1", "PC2")) + geom_point() + op.inset(PLOT), "ggbiplot"),
        (lambda: ggplot(SCORES, aes("PC1", "PC2")) + op.marginals(), "ggbiplot"),
        (lambda: op.marginals("violin"), "density"),
    ],
)
def test_mistakes_are_refused(make, message):
    with pytest.raises(op.InputError, match=message):
        make()


def by_group(axis):
    return [values.to_numpy() for _, values in FIT.rows.groupby("g")[axis]]


def test_marginal_densities_are_those_of_rs_default_bandwidth():
    _, top, _ = drawn(PLOT + op.marginals()).axes
    curves = [curve[1:-1] for curve in segments(top)]
    expected = []
    for curve, values in zip(curves, by_group("PC1"), strict=True):
        sd, iqr = values.std(ddof=1), np.ptp(np.quantile(values, [0.25, 0.75]))
        bandwidth = 0.9 * min(sd, iqr / 1.34) * len(values) ** -0.2
        expected.append(gaussian_kde(values, bandwidth / sd)(curve[:, 0]))
    heights = np.array([curve[:, 1] for curve in curves])
    np.testing.assert_allclose(heights / heights.max(), expected / np.max(expected), atol=0.02)


def test_marginal_boxes_have_the_quartiles_and_the_colours_of_the_groups():
    panel, _, side = drawn(PLOT + op.marginals("box")).axes
    for box, values in zip(segments(side)[::4], by_group("PC2"), strict=True):
        np.testing.assert_allclose(np.unique(box[:, 1]), np.quantile(values, [0.25, 0.75]))
    assert {tuple(ink[:3]) for ink in side.collections[-1].get_colors()} == {
        tuple(ink[:3]) for ink in panel.collections[-1].get_facecolors()
    }


def test_marginal_histograms_count_in_common_bins():
    _, top, _ = drawn(PLOT + op.marginals("histogram")).axes
    outlines = np.array(segments(top))
    counts = [np.histogram(values, np.unique(outlines[..., 0]))[0] for values in by_group("PC1")]
    heights = outlines[:, 1:-1:2, 1]
    np.testing.assert_allclose(heights / heights.max(), counts / np.max(counts))


@pytest.mark.parametrize("page", [False, True])
def test_marginals_follow_their_facets_and_meet_nothing(page):
    plot = op.biplot(FIT, color="g") + op.marginals() + facet_wrap("f") + labs(title="Title")
    figure = drawn(op.panels([[plot], [op.screeplot(FIT)]]) if page else plot)
    panels, bands = figure.axes[:2], figure.axes[-4:]
    for panel, top, side in zip(panels, bands[::2], bands[1::2], strict=True):
        np.testing.assert_allclose(top.bbox.intervalx, panel.bbox.intervalx)
        np.testing.assert_allclose(side.bbox.intervaly, panel.bbox.intervaly)
        assert (top.get_xlim(), side.get_ylim()) == (panel.get_xlim(), panel.get_ylim())
    others = [ax.get_tightbbox() for ax in panels]
    others += [text.get_window_extent() for text in figure.texts if text.get_text().strip()]
    for band in bands:
        assert figure.bbox.contains(*band.bbox.p1)
        assert not any(band.bbox.overlaps(other) for other in others)


def test_marginals_turn_grey():
    _, top, _ = drawn(PLOT + op.marginals() + op.theme_biplot(greyscale=True)).axes
    assert np.ptp(top.collections[-1].get_colors()[:, :3], axis=1).max() == 0
