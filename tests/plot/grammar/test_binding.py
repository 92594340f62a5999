"""A column wins over a Python variable of the same name."""

import numpy as np
import pandas as pd
import pytest
from matplotlib.colors import to_hex
from plotnine import aes, facet_wrap, geom_text

import ordplot as op
from ordplot.errors import InputError
from tests.artists import labels, points, tips

TABLE = pd.DataFrame(np.random.default_rng(0).normal(size=(12, 4)), columns=list("abcd"))
TABLE = TABLE.assign(site=list("uvw") * 4, year=[1, 2] * 6).rename(index="row {}".format)
FIT = op.pca(TABLE, columns=list("abcd")).assign_cols(family=list("ppqq"))
BY_COLUMN = list("WXYZ")  # one value for each column of the fit
BY_ROW = list("JK") * 6


class Variables(dict):
    """A caller's variables, which records the names that were read."""

    def __init__(self, **values):
        super().__init__(values)
        self.read = set()

    def __getitem__(self, name):
        value = super().__getitem__(name)
        self.read.add(name)
        return value


def run(code, variables):
    return eval(code, globals(), variables)


def arrow_colours(ax):
    arrows = [c for c in ax.collections if c.get_gid() == "ordplot-arrow"]
    return {to_hex(colour) for layer in arrows for colour in layer.get_colors()}


def layered(mapping=None):
    return op.ggbiplot(FIT, mapping) + op.geom_rows_point() + op.geom_cols_vector()


@pytest.mark.parametrize(
    "code",
    [
        "op.biplot(FIT, color='site', shape='year', ellipse=True, col_color='family').draw()",
        "op.biplot(FIT, color='factor(year)', size='a').draw()",
        "op.biplot(op.pca(TABLE, 1, columns=list('abcd')), color='site').draw()",
        "op.pairs_plot(FIT, axes=(1, 2), color='site').draw()",
        "op.monoplot(FIT, color='family').draw()",
        "op.report(FIT, 'report.html', color='site')",
        "op.explore(FIT, color='site')",
        "op.plot_3d(FIT, color='site')",
    ],
)
def test_a_finished_figure_reads_no_variable_of_the_caller(code, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    variables = Variables(site=TABLE["site"], year=BY_COLUMN, family=BY_ROW, a=BY_COLUMN)
    run(code, variables)
    assert variables.read == set()


@pytest.mark.parametrize("expression", ["site", "factor(site)"])
@pytest.mark.parametrize("site", [TABLE["site"].iloc[:5], BY_COLUMN], ids=["Series", "list"])
def test_a_variable_named_like_a_column_of_the_rows_leaves_the_arrows_alone(expression, site):
    ax = layered(aes(color=expression)).draw().axes[0]
    assert len(arrow_colours(ax)) == 1
    assert len(np.unique(ax.collections[0].get_edgecolors(), axis=0)) == 3


def test_a_variable_named_like_a_column_of_the_columns_leaves_the_rows_alone():
    ax = run("layered(aes(color='family')).draw()", {"family": BY_ROW}).axes[0]
    assert len(arrow_colours(ax)) == 2
    assert len(np.unique(ax.collections[0].get_edgecolors(), axis=0)) == 1


@pytest.mark.parametrize("term", ["year", "year > 1"])
def test_a_facet_is_by_the_column_and_not_the_variable(term):
    variables = {"facets": facet_wrap([term]), "year": np.array([0, 0, 0, 9])}
    panels = run("(layered() + facets).draw()", variables).axes
    assert [len(points(ax)) for ax in panels] == [6, 6]
    assert [len(tips(ax)) for ax in panels] == [4, 4]


@pytest.mark.parametrize("expression", ["site", "factor(site)"])
def test_a_layer_cannot_use_a_variable_for_a_column_of_the_other_side(expression, site=BY_COLUMN):
    with pytest.raises(InputError, match="belongs to other elements"):
        (op.ggbiplot(FIT) + op.geom_cols_vector(aes(color=expression))).draw()


@pytest.mark.parametrize("color", ["mine", "family", "factor(family)"])
def test_a_finished_figure_refuses_what_is_no_column_of_the_rows(color, mine=BY_ROW, family=BY_ROW):
    with pytest.raises(InputError, match="neither an annotation"):
        op.biplot(FIT, color=color)


def test_an_expression_still_sees_functions_and_other_variables(limit=0.25):
    fit = FIT.assign_cols(np=1)
    shown = op.biplot(fit, color="np.abs(a) > limit").data["np.abs(a) > limit"]
    assert list(shown) == list(TABLE["a"].abs() > limit)


def test_a_layer_with_its_own_data_still_sees_the_variable(site=("left", "right")):
    places = pd.DataFrame({"PC1": [-1, 1], "PC2": [0, 0]})
    ax = (op.ggbiplot(FIT) + geom_text(aes(label="site"), places)).draw().axes[0]
    assert [text.get_text() for text in labels(ax)] == list(site)
