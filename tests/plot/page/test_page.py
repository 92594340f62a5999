"""Default figures fit a journal's page, and their text stays apart."""

from itertools import pairwise

import numpy as np
import pandas as pd
import pytest
from matplotlib.text import Text
from PIL import Image
from plotnine import facet_wrap, theme

import ordplot as op
from tests.artists import drawn, words

PAGE, MM = 247, 25.4
RNG = np.random.default_rng(0)
WIDE = pd.DataFrame(RNG.normal(size=(12, 130))).add_prefix("A rather long name of the variable ")
TABLE = pd.DataFrame(RNG.normal(size=(60, 3)) * [5, 2, 1], columns=list("abc"))
FIT = op.pca(TABLE).assign_rows(site=list("xyz") * 20)

TALL = {
    "free facets": lambda: op.biplot(FIT) + facet_wrap("site", scales="free", ncol=1),
    "stack": lambda: op.biplot(FIT) / op.biplot(FIT) / op.screeplot(FIT),
    "contributions": lambda: op.contribution_plot(op.pca(WIDE), top=70),
    "one axis": lambda: op.biplot(op.pca(WIDE, n_axes=1), top=60),
    "stress": lambda: op.stress_plot(op.cmds(WIDE.T), top=90),
}


def saved_height(plot, folder, **options):
    with Image.open(op.save(plot, folder / "figure.png", dpi=50, **options)) as image:
        return image.height / 50 * MM


def assert_apart(texts):
    boxes = [text.get_window_extent() for text in texts]
    assert len(boxes) > 1
    assert not any(a.overlaps(b) for a, b in pairwise(boxes))


@pytest.mark.parametrize("name", TALL)
def test_no_default_figure_is_taller_than_a_page(name, tmp_path):
    plot = TALL[name]()
    assert saved_height(plot, tmp_path) <= PAGE
    assert plot.draw().get_figheight() * MM <= PAGE


def test_a_height_that_was_asked_for_may_pass_the_page(tmp_path):
    plot = op.screeplot(FIT)
    assert saved_height(plot, tmp_path, height=400) == pytest.approx(400, abs=1)
    assert saved_height(plot + theme(figure_size=(7.2, 14)), tmp_path) > 340


def test_free_facets_each_keep_their_units_equal():
    figure = drawn(op.biplot(FIT) + facet_wrap("site", scales="free"))
    assert len({ax.get_xlim() for ax in figure.axes}) == 3
    assert any("Arrows are stretched" in text for text in words(figure))
    for ax in figure.axes:
        across, up = np.diff(ax.transData.transform([(0, 0), (1, 1)]), axis=0)[0]
        assert across == pytest.approx(up, rel=0.01)


def test_facets_that_share_one_axis_warn_and_are_not_drawn_out(tmp_path):
    with pytest.warns(UserWarning, match="different units"):
        height = saved_height(op.biplot(FIT) + facet_wrap("site", scales="free_x"), tmp_path)
    assert height < 100


def test_many_facets_take_more_columns_rather_than_shrink():
    fit = FIT.assign_rows(plot=np.arange(60) % 30)
    plot = op.ggbiplot(fit) + facet_wrap("plot") + theme(figure_size=(3.5, 9.7))
    assert plot.panels()[0] > 2


def test_a_long_list_of_names_shrinks_to_stay_apart():
    names = drawn(op.contribution_plot(op.pca(WIDE), top=100)).axes[0].get_yticklabels()
    assert len({name.get_text() for name in names}) == 100
    assert_apart(names)


def test_names_that_cannot_be_read_are_left_out_and_the_caption_says_so():
    figure = drawn(op.stress_plot(op.cmds(WIDE.T), top=130) + theme(figure_size=(3.5, 5)))
    assert not figure.axes[0].get_yticklabels()
    assert any("no room for its labels" in text for text in words(figure))


def test_the_jitter_of_a_one_axis_map_is_explained():
    figure = op.biplot(op.pca(TABLE, n_axes=1)).draw()
    assert any("jittered" in text for text in words(figure))


@pytest.mark.parametrize(
    ("values", "mark"),
    [
        (pd.date_range("2021-01-10", periods=60, freq="3D"), "2021-"),
        (pd.date_range("2021-01-10", periods=60, freq="20min"), "2021-"),
        (np.linspace(1e9, 1e9 + 7000, 60), "10000"),
    ],
    ids=["days", "hours", "numbers"],
)
def test_the_labels_of_a_colour_bar_stay_apart_and_inside(values, mark):
    plot = op.biplot(FIT.assign_rows(time_of_sampling=values), color="time_of_sampling")
    figure = drawn(plot + theme(figure_size=(3.5, 4)))
    labels = [text for text in figure.findobj(Text) if text.get_text().startswith(mark)]
    assert_apart(labels)
    for label in labels:
        box = label.get_window_extent()
        assert 0 <= box.x0 < box.x1 <= figure.bbox.width
