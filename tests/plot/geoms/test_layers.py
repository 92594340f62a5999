import numpy as np
import pandas as pd
import pytest
from matplotlib.path import Path
from numpy.testing import assert_allclose
from plotnine import aes, ggplot, scale_x_reverse
from scipy.sparse.csgraph import minimum_spanning_tree
from scipy.spatial import ConvexHull
from scipy.spatial.distance import pdist, squareform

import ordplot as op
from tests.artists import drawn, labels, paths, points, segments, tips, words
from tests.support import ARRESTS, arrests, load, noise

TABLE = load("us_arrests")[ARRESTS]
CLOUD = pd.DataFrame(noise(400, 2), columns=["x", "y"])


def panel(layer, data=CLOUD):
    return drawn(ggplot(data, aes("x", "y")) + layer).axes[0]


def reading(ax):
    """The value at a point's foot on the drawn axis, from its tick marks and their labels."""
    axis, *ticks = segments(ax)
    values = sorted(
        float(t.get_text().replace("−", "-")) for t in labels(ax) if t.get_text() not in ARRESTS
    )
    along = axis[1] - axis[0]
    line = np.polyfit(np.mean(ticks, axis=1) @ along, values, 1)
    return lambda xy: np.polyval(line, xy @ along)


@pytest.mark.parametrize("layer", [op.geom_cols_axis, op.geom_cols_rule])
@pytest.mark.parametrize("share", ["rows", "both", 0.3])
def test_a_predictive_axis_reads_the_rank_2_fitted_value(layer, share):
    u, d, vt = np.linalg.svd((TABLE - TABLE.mean()) / TABLE.std())
    fitted = TABLE["Rape"].mean() + TABLE["Rape"].std() * (u[:, :2] * d[:2]) @ vt[:2, 3]
    fit = arrests().confer_inertia(share).rotate("promax")
    plot = op.ggbiplot(fit) + op.geom_rows_point() + layer(subset=["Rape"]) + scale_x_reverse()
    ax = drawn(plot).axes[0]
    assert_allclose(reading(ax)(points(ax)), fitted)
    if layer is op.geom_cols_rule:
        assert_allclose(reading(ax)(segments(ax)[0]), [fitted.min(), fitted.max()])


def test_interpolative_marks_add_up_to_the_row():
    fit, total = arrests().confer_inertia(0.5), 0
    for name in ARRESTS:
        ax = drawn(
            op.ggbiplot(fit)
            + op.geom_rows_point()
            + op.geom_cols_axis(kind="interpolative", subset=[name])
        ).axes[0]
        ends = segments(ax)[0]
        low, high = reading(ax)(ends)
        total += ends[0] + (TABLE.loc["Ohio", name] - low) / (high - low) * (ends[1] - ends[0])
    assert_allclose(total, fit.row_coords.loc["Ohio"][:2])
    chain = drawn(op.ggbiplot(fit) + op.geom_interpolation(TABLE.loc["Ohio"])).axes[0]
    assert_allclose(tips(chain)[-1], total)


def test_isolines_and_projections_are_square_to_the_variable():
    b = arrests().col_coords.loc["Rape"].to_numpy()[:2]
    for layer in (op.geom_cols_isoline(subset=["Rape"]), op.geom_rows_projection(onto="Rape")):
        lines = np.array(
            segments(drawn(op.ggbiplot(arrests()) + op.geom_rows_point() + layer).axes[0])
        )
        assert_allclose((lines[:, 1] - lines[:, 0]) @ b, 0, atol=1e-9)
    assert_allclose(lines[:, 1] @ (b[::-1] * (1, -1)), 0, atol=1e-9)


def held(outline, radius=1e-9):
    return max(Path(outline).contains_points(CLOUD, radius=r).mean() for r in (radius, -radius))


def test_outlines_hold_their_shares():
    whole, half = paths(panel(op.stat_peel(shares=(1, 0.5))))
    assert ConvexHull(whole).volume == pytest.approx(ConvexHull(CLOUD).volume)
    assert 0.5 <= held(half) < 0.56
    assert held(paths(panel(op.stat_density_contour(shares=[0.5])))[0]) == pytest.approx(
        0.54, abs=0.05
    )
    ax = panel(
        op.stat_bagplot(), pd.concat([CLOUD, pd.DataFrame({"x": [9], "y": [9]})], ignore_index=True)
    )
    assert held(segments(ax)[1]) == pytest.approx(0.5, abs=0.02)
    assert np.hypot(*points(ax)[0]) < 0.15
    assert [9, 9] in points(ax).tolist()
    assert [0, 0] in paths(panel(op.stat_cone(), CLOUD + 5))[0].tolist()


def test_trees_stars_and_centres():
    tree = np.array(segments(panel(op.stat_spantree())))
    expected = minimum_spanning_tree(squareform(pdist(CLOUD))).sum()
    assert np.hypot(*(tree[:, 0] - tree[:, 1]).T).sum() == pytest.approx(expected)
    assert_allclose(np.array(segments(panel(op.stat_star())))[:, 1], [CLOUD.mean()] * 400)
    across, _ = segments(panel(op.stat_center(range="se")))
    assert_allclose(across[:, 0], CLOUD["x"].mean() + np.array([-1, 1]) * CLOUD["x"].sem())


@pytest.mark.parametrize(
    "name", ["ellipse", "hull", "peel", "bagplot", "center", "star", "spantree", "cone", "density"]
)
def test_tiny_and_collinear_groups_degrade_gracefully(name):
    xy = np.vstack([noise(3, 2), np.outer(range(4), (1, 2)), np.ones((3, 2)), noise(9, 2, 1)])
    fit = op.pca(xy).assign_rows(g=list("abbccccddd" + "e" * 9))
    ax = drawn(op.ggbiplot(fit, aes(color="g")) + getattr(op, f"stat_rows_{name}")()).axes[0]
    assert np.isfinite(np.vstack(paths(ax))).all()


def test_several_axes_at_once():
    fit = arrests()
    figure = drawn(op.pairs_plot(fit))
    assert_allclose(points(figure.axes[2]), fit.row_coords[["PC2", "PC3"]])
    assert "x: PC2 (24.7%)   y: PC3 (8.9%)" in words(figure)
    front = drawn(op.plot_3d(fit, azimuth=0, elevation=0)).axes[0]
    assert_allclose(points(front), fit.row_coords[["PC1", "PC3"]])
