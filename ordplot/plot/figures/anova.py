"""This module draws the figure of a table of tests."""

from typing import Any

import numpy as np
from plotnine import ggplot

from ordplot.analysis.inference.anova_table import Anova, term_lines
from ordplot.analysis.inference.permutation_test import PermutationTest
from ordplot.errors import InputError, listing
from ordplot.plot.drawing.plot import Plot
from ordplot.plot.figures.stability import null_figure


def terms_figure(test: Anova, *, kind: str = "histogram") -> ggplot:
    """Draw each term's null distribution, with a line at its observed pseudo-F."""
    terms = term_lines(test.table)
    if np.isinf(terms["f"]).any():
        raise InputError("An infinite pseudo-F cannot be drawn. Read the test's table.")

    tested = terms.dropna(subset="p_value")
    f: Any = tested["f"]
    p: Any = tested["p_value"]
    null: Any = test.null
    if len(terms) == 1:  # a single statistic is drawn without a strip
        f, p, null = f.iloc[0], p.iloc[0], null.iloc[:, 0]
    plain = PermutationTest(f, null, p, {}, "Pseudo-F", test.hypothesis)
    plot = null_figure(plain, kind=kind, max_axes=len(tested))
    assert isinstance(plot, Plot)

    untested = terms.index.difference(tested.index, sort=False)
    if len(untested):
        plot.note(f"Not testable within the strata: {listing(untested)}.")
    return plot
