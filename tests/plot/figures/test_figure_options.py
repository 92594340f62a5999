"""Each option of a finished figure changes what is drawn, in the way that its help says."""

import numpy as np
import pandas as pd
from PIL import Image

import ordplot as op
from tests.artists import drawn, points, words
from tests.support import noise


def test_a_heatmap_is_seriated_unless_told_not_to_be():
    places = pd.DataFrame({"x": [0.0, 10, 1, 12]}, list("abcd"))

    def order(**options):
        ax = drawn(op.heatmap(op.distances(places), **options)).axes[0]
        return "".join(text.get_text() for text in ax.get_xticklabels())

    assert order(seriate=False) == "abcd"
    assert order() in ("acbd", "dbca")


def test_a_screeplot_accumulates_the_axes_that_it_shows():
    fit = op.eigen(pd.DataFrame(np.diag([5.0, 3, 2])))
    figure = drawn(op.screeplot(fit, max_axes=2, cumulative=True))
    np.testing.assert_allclose(points(figure.axes[0]), [[1, 50], [2, 80]])
    assert "The first 2 of 3 axes." in words(figure)


def test_highlighted_rows_are_named_in_the_legend():
    table = pd.DataFrame(noise(4, 3), ["ash", "elm", "oak", "yew"], list("abc"))
    assert set(words(drawn(op.parallel_plot(table, "elm")))) & set(table.index) == {"elm"}


def test_fps_sets_the_pause_between_frames(tmp_path):
    fit = op.tsne(op.datasets.load("voting"), max_iter=20, history=10)
    with Image.open(op.animate(fit, fps=4).save(tmp_path / "film.gif")) as film:
        assert film.info["duration"] == 250
