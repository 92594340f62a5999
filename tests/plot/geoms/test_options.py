"""Each option of a geom or a stat changes what is drawn, in the way that its help says."""

import numpy as np
import pandas as pd
import pytest
from plotnine import aes, arrow, ggplot

import ordplot as op
from ordplot.plot.geoms.geom_line_through import geom_line_through
from ordplot.plot.geoms.geom_text_repel import geom_text_repel
from ordplot.plot.geoms.geom_vector import geom_vector
from ordplot.plot.stats.stat_bagplot import stat_bagplot
from ordplot.plot.stats.stat_center import stat_center
from ordplot.plot.stats.stat_density_contour import stat_density_contour
from ordplot.plot.stats.stat_normal_ellipse import stat_normal_ellipse
from ordplot.plot.stats.stat_star import stat_star
from tests.artists import drawn, labels, segments
from tests.support import arrests, noise

SKEWED = np.array([[0.0, 0], [1, 2], [2, 1], [3, 4], [14, 3]])  # x has mean 4 and variance 32.5
TIPS = pd.DataFrame({"x": [2.0, -2.0], "y": [1.0, 3.0]})


def panel(*layers):
    return drawn(ggplot(TIPS, aes("x", "y")) + list(layers)).axes[0]


@pytest.mark.parametrize(
    ("kind", "low", "high"),
    [
        ("sd", 4 - 32.5**0.5, 4 + 32.5**0.5),
        ("se", 4 - 6.5**0.5, 4 + 6.5**0.5),
        ("iqr", 1, 3),
        ("range", 0, 14),
        (None, 4, 4),
    ],
)
def test_range_sets_the_bars_of_a_centre(kind, low, high):
    bars = stat_center(range=kind).of_points(SKEWED)
    np.testing.assert_allclose(bars.loc[0, ["xmin", "xmax"]], [low, high])


def test_the_centre_can_be_the_median():
    assert stat_center(center="median").of_points(SKEWED)["x"].item() == 2
    assert set(stat_star(center="median").of_points(SKEWED)["xend"]) == {2}


def test_a_wide_fence_takes_in_an_outlier():
    points = np.vstack([noise(40, 2), [15, 15]])
    assert "outlier" in set(stat_bagplot().of_points(points)["part"])
    assert "outlier" not in set(stat_bagplot(fence=100).of_points(points)["part"])


def test_a_wider_kernel_gives_wider_contours():
    usual = stat_density_contour().of_points(noise(30, 2))
    smooth = stat_density_contour(adjust=3).of_points(noise(30, 2))
    assert np.ptp(smooth["x"]) > 1.3 * np.ptp(usual["x"])


def test_segments_counts_the_sides_of_an_ellipse():
    coarse = stat_normal_ellipse(segments=8).of_points(SKEWED)
    fine = stat_normal_ellipse(segments=20).of_points(SKEWED)
    assert len(fine) - len(coarse) == 12


def test_labels_are_formatted_boxed_and_nudged():
    frame = TIPS.assign(x=0.0)[:1]
    box = {"box": True, "boxstyle": "square", "label_padding": 0.5, "label_size": 2}
    layer = geom_text_repel(aes(label="y"), frame, format_string="{:.2f}", nudge_y=1, **box)
    (text,) = labels(panel(layer, geom_vector()))
    assert text.get_text() == "1.00"
    np.testing.assert_allclose(text.get_position(), (0, 2), atol=0.3)
    patch = text.get_bbox_patch()
    assert type(patch.get_boxstyle()).__name__ == "Square"
    assert (patch.get_boxstyle().pad, patch.get_linewidth()) == (0.5, 2)


def test_head_is_the_length_of_an_arrowhead_in_points():
    ax = panel(geom_vector(head=9))
    (heads,) = [artist for artist in ax.collections if artist.get_gid() == "ordplot-guide"]
    barb, tip = ax.transData.transform(heads.get_paths()[0].vertices[:2])
    assert np.hypot(*(barb - tip)) * 72 / ax.figure.dpi == pytest.approx(9)


def test_a_line_can_state_its_slope_and_the_origin_can_be_a_small_cross():
    ax = panel(geom_line_through(slope=True), op.geom_origin(mark="cross"))
    assert {text.get_text().strip() for text in labels(ax)} == {"(slope 0.50)", "(slope -1.50)"}
    assert np.abs(segments(ax, "ordplot-guide")).max() < 0.1


def test_step_and_line_color_style_the_transform_of_a_shepard_diagram():
    pairs = pd.DataFrame({"dissimilarity": [1, 2], "distance": [1, 3], "disparity": [1, 3]})
    (line,) = drawn(ggplot(pairs) + op.geom_shepard(step=True, line_color="red")).axes[0].lines
    assert (line.get_drawstyle(), line.get_color()) == ("steps-post", "red")


def test_ticks_sets_how_many_values_a_rule_shows():
    def n_values(ticks):
        rule = op.geom_rule(data=TIPS[:1], ticks=ticks)
        return len(labels(panel(geom_vector(), rule)))

    assert n_values(10) > n_values(2)


def test_an_interpolation_takes_plotnines_arrow_in_place_of_its_own_head():
    fit = arrests()

    def strokes(**options):
        row = {"Murder": 15, "Assault": 300, "UrbanPop": 40, "Rape": 40}
        ax = drawn(op.ggbiplot(fit) + op.geom_interpolation(row, **options)).axes[0]
        return [path.vertices.tolist() for marks in ax.collections for path in marks.get_paths()]

    assert strokes(arrow=arrow(angle=15)) != strokes(arrow=arrow(angle=60))
