import pytest
from plotnine import theme, theme_bw

import ordplot as op
from ordplot.plot.page.sizing import chosen_size
from ordplot.plot.style.theme import DefaultSize
from tests.support import noise


@pytest.mark.parametrize("figure", [op.biplot, op.screeplot, op.contribution_plot])
def test_only_a_size_that_the_user_adds_counts_as_chosen(figure):
    plot = figure(op.pca(noise(8, 3)))
    assert chosen_size(plot) is None
    assert chosen_size(plot + theme_bw()) is None
    assert chosen_size(plot + theme(figure_size=DefaultSize(6, 3))) is None
    assert chosen_size(plot + theme(figure_size=(6.4, 4.8))) == (6.4, 4.8)
