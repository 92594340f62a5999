"""Columns are stretched only to match rows that are drawn."""

import numpy as np
import pytest
from plotnine import annotate, geom_point

import ordplot as op
from tests.artists import paths, tips, words

TABLE = op.datasets.load("penguins").dropna().filter(regex="_mm|_g")
FIT = op.pca(TABLE, scale=True)
LOADINGS = np.linalg.eigh(TABLE.corr())[1][:, [-1, -2]]


@pytest.mark.parametrize(
    "others", [[], [op.geom_origin(), op.geom_unit_circle(), annotate("point", x=0, y=0)]]
)
def test_columns_alone_end_at_their_loadings_and_have_no_second_scale(others):
    ax = (op.ggbiplot(FIT) + op.geom_cols_vector() + others).draw().axes[0]
    np.testing.assert_allclose(abs(tips(ax)), abs(LOADINGS))
    assert not ax.child_axes


@pytest.mark.parametrize("rows", [op.geom_rows_point(), geom_point(), geom_point(data=FIT.rows)])
def test_columns_among_rows_are_stretched_and_the_edges_read_their_loadings(rows):
    ax = (op.ggbiplot(FIT) + op.geom_cols_vector() + rows).draw().axes[0]
    ax.figure.canvas.draw()
    stretch = ax.get_xlim()[1] / ax.child_axes[0].get_xlim()[1]
    assert stretch > 2
    np.testing.assert_allclose(abs(tips(ax)) / stretch, abs(LOADINGS))


def test_a_stretch_that_was_asked_for_stays():
    ax = (op.ggbiplot(FIT, stretch=3) + op.geom_cols_vector()).draw().axes[0]
    np.testing.assert_allclose(abs(tips(ax)), 3 * abs(LOADINGS))
    assert len(ax.child_axes) == 2


def test_the_unit_circle_among_rows_alone_is_not_stretched():
    plot = op.ggbiplot(FIT.confer_inertia("cols")) + op.geom_rows_point() + op.geom_unit_circle()
    alone = op.ggbiplot(FIT.confer_inertia("cols"), stretch=1) + op.geom_unit_circle()
    np.testing.assert_allclose(paths(plot.draw().axes[0])[0], paths(alone.draw().axes[0])[0])


def test_a_caption_tells_of_no_stretch_among_columns_alone():
    table = op.datasets.load("penguins").dropna()
    fit = op.rda(TABLE, table[["species", "year"]], scale=True)
    ax = (op.ggbiplot(fit) + op.geom_cols_vector()).draw().axes[0]
    own = fit.cols.loc[TABLE.columns, fit.axes[:2]]
    np.testing.assert_allclose(tips(ax)[:4], own)
    assert not any("scaled" in text for text in words(ax.figure))
