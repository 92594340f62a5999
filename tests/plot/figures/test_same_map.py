"""Every figure that draws a fit's map draws the map that the fit shows."""

from functools import cache

import numpy as np
import pandas as pd
import pytest
from plotnine import ggplot
from scipy.spatial.distance import cdist

import ordplot as op
from tests.artists import points, segments, words

TABLE = pd.DataFrame(
    np.random.default_rng(3).normal(size=(9, 4)) * [4, 3, 2, 1], columns=list("abcd")
)
FITS = {
    "pca": lambda: op.pca(TABLE),
    "smacof": lambda: op.smacof(TABLE),
    "mfa": lambda: op.mfa(TABLE, {"first": ["a", "b"], "second": ["c", "d"]}),
}
FIGURES = {
    "fit": ("pca", op.autoplot),
    "neighbors": ("pca", lambda fit: op.autoplot(op.neighbors(fit, 2))),
    "neighbors of a map": ("smacof", lambda fit: op.autoplot(op.neighbors(fit, band="auto"))),
    "neighbor_match": ("pca", lambda fit: op.autoplot(op.neighbor_match(TABLE, fit, 2))),
    "procrustes": ("pca", lambda fit: op.autoplot(op.procrustes(fit, TABLE, permutations=0))),
    "bootstrap": ("pca", lambda fit: op.autoplot(op.bootstrap(fit, 30))),
    "jackknife": ("smacof", lambda fit: op.autoplot(op.jackknife(fit))),
    "stress_ellipses": ("smacof", lambda fit: op.autoplot(op.stress_ellipses(fit, 0.1))),
    "stress_plot": ("smacof", lambda fit: op.stress_plot(fit, kind="map")),
    "pairs_plot": ("pca", op.pairs_plot),
    "partial_plot": ("mfa", op.partial_plot),
    "compare": ("pca", lambda fit: op.autoplot(op.compare({"a": fit, "b": op.cmds(TABLE)}, 2))),
}


@cache
def changed(method):
    """A fit after each of the verbs that move its map."""
    fit = FITS[method]()
    if method != "smacof":
        fit = fit.confer_inertia("symmetric")
    return fit.rotate(35).negate(1)


def assert_among(expected, found):
    assert cdist(expected, found).min(axis=1).max() < 1e-9


def centred_in_unit_box(xy):
    return (xy - (xy.min(axis=0) + xy.max(axis=0)) / 2) / np.ptp(xy, axis=0).max()


@pytest.mark.filterwarnings("ignore::ordplot.errors.OrdinationWarning")  # of so few rows
@pytest.mark.parametrize("name", FIGURES)
def test_a_figure_draws_the_rows_where_the_fit_shows_them(name):
    method, figure_of = FIGURES[name]
    fit = changed(method)
    expected = fit.row_coords.to_numpy()[:, :2]
    if name == "compare":  # which has no scale
        expected = centred_in_unit_box(expected)
    assert_among(expected, points(figure_of(fit).draw().axes[0]))


@pytest.mark.parametrize("on_fit", [False, True])
def test_links_in_a_plain_plot_join_the_rows_as_they_are_shown(on_fit):
    fit = changed("pca")
    links = op.geom_neighbors(op.neighbors(fit, 2), on=fit if on_fit else None)
    ends = np.vstack(segments((ggplot() + links).draw().axes[0]))
    assert_among(ends, fit.row_coords.to_numpy()[:, :2])


def test_a_map_of_neighbours_has_the_titles_of_the_biplot():
    fit = changed("pca")
    titles = op.biplot(fit).labels
    assert {titles.x, titles.y} <= set(words(op.autoplot(op.neighbors(fit, 2)).draw()))
