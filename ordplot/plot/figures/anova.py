"""The figure of a table of tests."""

from plotnine import ggplot

from ordplot.analysis.inference.anova_table import Anova
from ordplot.analysis.inference.permutation_test import PermutationTest
from ordplot.errors import InputError, listing
from ordplot.plot.drawing.plot import Plot
from ordplot.plot.figures.stability import null_figure


def terms_figure(test: Anova, *, kind: str = "histogram") -> ggplot:
    """Each term's null distribution, with a line at its observed pseudo-F."""
    lines = test.table.iloc[:-2]
    tested = lines.dropna(subset="p_value")
    if test.table["sum_of_squares"].iloc[-2] <= 0:
        raise InputError("An infinite pseudo-F cannot be drawn. Read the test's table.")
    f, p = tested["f"], tested["p_value"]
    seen = (f.iloc[0], test.null.iloc[:, 0], p.iloc[0]) if len(lines) == 1 else (f, test.null, p)
    shown = PermutationTest(*seen, {}, "Pseudo-F", test.hypothesis)
    plot = null_figure(shown, kind=kind, max_axes=len(tested))
    assert isinstance(plot, Plot)
    if len(fixed := lines.index.difference(tested.index, sort=False)):
        plot.note(f"Not testable within the strata: {listing(fixed)}.")
    return plot
