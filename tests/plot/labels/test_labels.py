import numpy as np
import pandas as pd
import pytest
from matplotlib.text import Text
from plotnine import labs, theme

import ordplot as op
from tests.artists import assert_labels_clear, drawn, labels, outline, points, segments, words
from tests.support import GUERRY, load, noise, penguins, published


def departments():
    fit = op.pca(published("guerry85"), columns=GUERRY, scale=True)
    return op.ggbiplot(fit) + op.geom_rows_point() + op.geom_rows_text_repel(size=7)


def crowded_vectors():
    table = pd.DataFrame(2 * noise(99, 1) + noise(99, 24, 1)).add_prefix("variable ")
    return op.monoplot(table.corr())


@pytest.mark.parametrize(
    ("make", "count"),
    [
        (departments, 85),
        (lambda: op.biplot(op.nmds(load("dune")), label=False), 30),
    ],
)
def test_every_label_is_shown_clear_of_the_others_and_the_points(make, count):
    ax, again = (drawn(make() + theme(figure_size=(7, 7))).axes[0] for _ in range(2))
    assert len(labels(ax)) == count
    assert_labels_clear(ax)
    assert [t.get_position() for t in labels(ax)] == [t.get_position() for t in labels(again)]
    pixels = ax.transData.transform(points(ax))
    assert not any(outline(text).contains_points(pixels).any() for text in labels(ax))


def test_of_a_tight_bundle_only_the_arrows_that_can_be_traced_are_named():
    figure = drawn(crowded_vectors() + theme(figure_size=(7, 7)))
    assert_labels_clear(figure.axes[0])
    assert 8 <= (count := len(labels(figure.axes[0]))) < 24
    assert f"Named: {count} of 24 variables, ranked by contribution." in words(figure)


@pytest.mark.parametrize("inches", [3, 10])
def test_parallel_vectors_fan_apart_at_any_size_and_in_compositions(inches):
    plot = op.monoplot(load("qs_kendall"))
    for ax in drawn((plot | plot) & theme(figure_size=(2 * inches, inches))).axes:
        assert len(labels(ax)) == 6
        assert_labels_clear(ax)


def test_when_they_cannot_all_fit_the_outermost_stay_and_the_rest_are_counted():
    fit = op.pca(pd.DataFrame(noise(300, 2)).rename(index="sample {}".format))
    with pytest.warns(op.OrdinationWarning, match="of 300 labels left out"):
        ax = drawn(op.biplot(fit, label=True, top=0) + theme(figure_size=(3, 3))).axes[0]
    shown = {text.get_text() for text in labels(ax)}
    assert f"Named: {len(shown)} of 300 observations." in words(ax.figure)
    assert set(np.hypot(*fit.row_coords.to_numpy().T).argsort()[-5:]) <= {
        int(s[7:]) for s in shown if s[0] == "s"
    }
    assert segments(ax, "ordplot-leader")
    assert_labels_clear(ax)


@pytest.mark.parametrize("size", [(5.6, 4), (7.2, 6)])
def test_arrow_labels_have_a_halo_over_a_cloud_and_keep_their_order(size):
    ax = drawn(op.biplot(penguins()) + theme(figure_size=size)).axes[0]
    named = {text.get_text(): text for text in labels(ax)}
    cloud = ax.transData.transform(points(ax))
    assert all(t.halo for t in named.values() if outline(t).contains_points(cloud).any())
    assert named["body_mass_g"].get_position()[1] > named["flipper_length_mm"].get_position()[1]


def test_long_labels_and_titles_break_into_lines_and_stay_in_the_figure():
    questions = [f"Where would you place candidate {name} on this scale?" for name in "ABCD"]
    plot = op.biplot(op.pca(pd.DataFrame(noise(40, 4), columns=questions)))
    figure = drawn(plot + labs(title=" ".join(questions[:2])) + theme(figure_size=(3.5, 4)))
    assert_labels_clear(figure.axes[0])
    assert sorted(t.get_text().replace("\n", " ") for t in labels(figure.axes[0])) == questions
    (title,) = figure.findobj(lambda a: isinstance(a, Text) and a.get_text().count("?") == 2)
    assert title.get_window_extent().x1 < figure.bbox.x1
