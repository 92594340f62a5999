"""Trajectories, the names of groups, and Hotelling's limit."""

import numpy as np
import pytest
from plotnine import aes, facet_wrap
from scipy.stats import beta

import ordplot as op
from ordplot.plot.stats.stat_group_label import bulk_of
from tests.artists import assert_labels_clear, drawn, labels, paths, segments, words
from tests.support import noise

VISITS = ["day 10", "day 2", "day 1"]
FIT = op.pca(noise(36, 3)).assign_rows(
    arm=["placebo", "drug"] * 18, visit=np.repeat(VISITS, 12), site=(["N"] * 2 + ["S"] * 2) * 9
)
MEANS = FIT.rows.groupby(["arm", "visit"])[["PC1", "PC2"]].mean()


@pytest.fixture
def rng():
    return np.random.default_rng(0)


def arrows(ax):
    return np.array(segments(ax, "ordplot-arrow"))


@pytest.mark.parametrize("by", ["group", "color"])
def test_a_trajectory_joins_the_means_of_ties_in_their_natural_order(by):
    layer = op.geom_rows_trajectory(aes(order="visit", **{by: "arm"}))
    ax = drawn(op.ggbiplot(FIT) + layer).axes[0]
    courses = [MEANS.loc[arm].loc[VISITS[::-1]].to_numpy() for arm in ("drug", "placebo")]
    np.testing.assert_allclose(arrows(ax), [c[i : i + 2] for c in courses for i in (0, 1)])


def test_stops_are_named_in_each_facet():
    layer = op.geom_rows_trajectory(aes(color="arm", order="visit", label="visit"))
    for ax in drawn(op.ggbiplot(FIT) + layer + facet_wrap("site")).axes:
        assert len(arrows(ax)) == 4
        assert sorted(label.get_text() for label in labels(ax)) == sorted(VISITS * 2)
        assert_labels_clear(ax)


def test_rows_with_no_order_are_counted_and_one_stop_has_no_arrow():
    fit = FIT.assign_rows(day=[np.nan] * 5 + [1.0] * 31)
    figure = drawn(op.ggbiplot(fit) + op.geom_rows_trajectory(aes(group="arm", order="day")))
    assert not len(arrows(figure.axes[0]))
    assert "Paths leave out 5 points whose order is missing." in words(figure)


def test_the_bulk_of_an_arc_is_on_it_and_that_of_two_pieces_in_the_larger(rng):
    angles = rng.uniform(0, 1.6 * np.pi, 3000)
    arc = np.column_stack([np.cos(angles), np.sin(angles)]) + 0.03 * rng.normal(size=(3000, 2))
    assert np.hypot(*bulk_of(arc)) == pytest.approx(1, abs=0.06)
    pieces = np.vstack([rng.normal(0, 1, (600, 2)), rng.normal(20, 0.1, (400, 2))])
    assert np.hypot(*bulk_of(pieces)) < 0.7


def test_25_names_over_50000_points_are_on_their_groups_and_replace_the_legend(rng):
    kind = rng.integers(25, size=50_000)
    centres = np.column_stack(np.divmod(np.arange(25), 5)) * 4.0
    names = np.array([f"type {i}" for i in range(25)])
    fit = op.from_coordinates(centres[kind] + rng.normal(size=(50_000, 2)))
    plot = op.biplot(fit.assign_rows(g=names[kind]), color="g")
    figure = drawn(plot + op.geom_rows_group_label())
    found = {label.get_text(): label.get_position() for label in labels(figure.axes[0])}
    np.testing.assert_allclose([found[name] for name in names], centres, atol=0.6)
    assert words(figure).count("type 3") == 1
    assert_labels_clear(figure.axes[0])


def test_a_legend_of_other_groups_stays():
    plot = op.biplot(FIT, color="arm") + op.geom_rows_group_label(aes(label="site", color=None))
    figure = drawn(plot)
    assert {"N", "S"} <= {label.get_text() for label in labels(figure.axes[0])}
    assert "placebo" in words(figure)


@pytest.mark.parametrize("level", [0.95, 0.99])
def test_hotellings_limit_is_one_ellipse_of_all_fitted_rows_in_every_facet(level):
    shown = FIT.filter_rows("visit != 'day 1'")
    plot = op.ggbiplot(shown, aes(color="arm")) + op.geom_rows_point() + facet_wrap("site")
    figure = drawn(plot + op.stat_rows_ellipse(kind="hotelling", level=level))
    for ax in figure.axes:
        (outline,) = paths(ax)
        t_squared = (outline**2 / FIT.row_coords.iloc[:, :2].var().to_numpy()).sum(axis=1)
        np.testing.assert_allclose(t_squared, 35**2 / 36 * beta.ppf(level, 1, 33 / 2))
    assert f"Ellipse: Hotelling's T² limit at {level:.0%}." in words(figure)


def test_a_twentieth_of_the_fitted_rows_of_small_samples_lie_beyond_the_limit(rng):
    limit = op.stat_normal_ellipse(kind="hotelling")
    beyond = []
    for sample in rng.normal(size=(1500, 8, 2)):
        outline = limit.of_points(sample).to_numpy()
        both = np.vstack([outline[:1], sample]) - sample.mean(axis=0)
        t_squared = np.sum(both @ np.linalg.inv(np.cov(sample.T)) * both, axis=1)
        beyond.append(t_squared[1:] > t_squared[0])
    assert np.mean(beyond) == pytest.approx(0.05, abs=0.006)


def test_a_biplot_takes_the_limit_as_its_kind_of_ellipse():
    figure = drawn(op.biplot(FIT, color="arm", ellipse_kind="hotelling", show=False))
    assert len(paths(figure.axes[0])) == 1
