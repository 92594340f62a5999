"""Options that few figures use still change the plot, in the way that their help says."""

import numpy as np
import pandas as pd
import pytest
from plotnine import aes, geom_blank, ggplot

import ordplot as op
from ordplot.plot.geoms import geom_surface as surfaces
from ordplot.plot.geoms.geom_text_radiate import geom_text_radiate
from ordplot.plot.geoms.geom_text_repel import geom_text_repel
from tests.artists import drawn, labels, paths, segments
from tests.support import noise

TABLE = pd.DataFrame(noise(20, 4), columns=list("abcd"))
TIP = pd.DataFrame({"x": [2.0], "y": [1.0]})


def only_label(layer):
    frame = pd.DataFrame({"x": [-5, 5], "y": [-5, 5]})
    (text,) = labels(drawn(ggplot(frame, aes("x", "y")) + geom_blank() + layer).axes[0])
    return text


@pytest.mark.parametrize(("on", "columns"), [("a", ["a", "b"]), ("b", ["c", "d"])])
def test_a_match_is_drawn_on_the_chosen_map(on, columns):
    match = op.neighbor_match(TABLE[["a", "b"]], TABLE[["c", "d"]], 3)
    np.testing.assert_allclose(op.autoplot(match, on=on).data[["x", "y"]], TABLE[columns])


def test_knots_reach_the_smoother(monkeypatch):
    asked = []
    smooth = surfaces.smooth_surface

    def spy(points, values, knots):
        asked.append(knots)
        return smooth(points, values, knots)

    monkeypatch.setattr(surfaces, "smooth_surface", spy)
    (op.ggbiplot(op.pca(TABLE)) + op.geom_surface("a", knots=7)).draw()
    assert set(asked) == {7}


def test_a_circle_can_have_a_fixed_radius():
    plot = op.ggbiplot(op.pca(TABLE, scale=True)) + op.geom_unit_circle(radius=3)
    ax = plot.draw().axes[0]
    outline = np.vstack(paths(ax) + segments(ax, "ordplot-guide"))
    np.testing.assert_allclose(np.hypot(*outline.T), 3)


def test_top_limits_the_rows_that_are_joined_to_their_partial_points():
    fit = op.mfa(TABLE, {"first": ["a", "b"], "second": ["c", "d"]})
    assert len(op.partial_plot(fit, top=2).data) == 2


def test_a_map_of_stress_shows_the_chosen_axes():
    plot = op.stress_plot(op.cmds(TABLE, 3, metric="euclidean"), kind="map", axes=(3, 1))
    assert [plot.mapping[name][-1] for name in ("x", "y")] == ["3", "1"]


def test_the_stress_of_an_unfolding_can_be_ranked_by_column():
    fit = op.unfold(TABLE.abs()[:8])
    assert len(op.stress_plot(fit, side="cols").data) == 4


def test_radiating_labels_are_formatted_boxed_and_nudged():
    box = {"box": True, "boxstyle": "square", "label_padding": 0.5, "label_size": 2}
    layer = geom_text_radiate(aes(label="y"), TIP, format_string="{:.2f}", nudge_y=1, **box)
    text = only_label(layer)
    assert text.get_text().strip() == "1.00"
    np.testing.assert_allclose(text.get_position(), (2, 2), atol=0.4)
    patch = text.get_bbox_patch()
    assert type(patch.get_boxstyle()).__name__ == "Square"
    assert (patch.get_boxstyle().pad, patch.get_linewidth()) == (0.5, 2)


@pytest.mark.parametrize("geom", [geom_text_radiate, geom_text_repel])
def test_labels_are_parsed_and_nudged_sideways(geom):
    text = only_label(geom(aes(label="name"), TIP.assign(name="x^2"), parse=True, nudge_x=2))
    assert text.get_text().strip() == "$x^2$"
    assert text.get_position()[0] == pytest.approx(4, abs=0.6)


def test_more_ticks_give_more_isolines():
    def count_lines(ticks):
        plot = op.ggbiplot(op.pca(TABLE)) + op.geom_cols_isoline(subset=["a"], ticks=ticks)
        return sum(len(layer.get_paths()) for layer in plot.draw().axes[0].collections)

    assert count_lines(20) > 2 * count_lines(2)


def test_head_sets_the_arrowheads_of_an_interpolation():
    ax = drawn(op.ggbiplot(op.pca(TABLE)) + op.geom_interpolation(TABLE.iloc[0], head=2)).axes[0]
    (heads,) = [artist for artist in ax.collections if artist.get_gid() == "ordplot-guide"]
    corners = [ax.transData.transform(path.vertices[:2]) for path in heads.get_paths()]
    longest = max(np.hypot(*(barb - tip)) for barb, tip in corners)
    assert longest * 72 / ax.figure.dpi == pytest.approx(2)
