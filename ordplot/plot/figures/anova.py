"""This module draws the figure of a table of tests."""

from typing import Any

import numpy as np
import pandas as pd
from plotnine import (
    aes,
    coord_flip,
    geom_col,
    ggplot,
    labs,
    scale_x_continuous,
    scale_y_continuous,
    theme,
)

from ordplot.analysis.inference.anova_table import Anova, heading_of, term_lines
from ordplot.analysis.inference.p_values import p_in_words
from ordplot.analysis.inference.permutation_test import PermutationTest
from ordplot.errors import InputError, check_choice, listing
from ordplot.plot.drawing.plot import Plot
from ordplot.plot.figures.stability import NULL_KINDS, null_figure
from ordplot.plot.geoms.geom_names import geom_names
from ordplot.plot.page.sizing import within_page
from ordplot.plot.style.palette import COLORS, GUIDE_INK, TEXT_INK

_ROOM_FOR_TEXT = 0.03  # between a bar and its text, as a share of the longest bar
_LONG_BAR = 0.5  # A bar of more than this share of the longest has its text inside.


def terms_figure(test: Anova, *, kind: str = "data") -> ggplot:
    """Draw each term's share of the variation, with its F and p, or else the permutations."""
    if check_choice("kind", kind, ("data", *NULL_KINDS)) != "data":
        return _null_of_terms(test, kind)
    frame = _shares(test.table)
    longest = frame["percent"].max()
    is_long = frame["percent"] > _LONG_BAR * longest
    frame["at"] = frame["percent"] + _ROOM_FOR_TEXT * longest * np.where(is_long, -1, 1)
    is_term = frame["finding"] != ""

    plot = Plot(frame, aes("place", "percent"))
    plot.note(f"{heading_of(test)}.")
    for chosen, ink in ((is_term, COLORS[0]), (~is_term, GUIDE_INK)):
        if chosen.any():
            plot += geom_col(data=frame[chosen], fill=ink, width=0.75)
    for chosen, ink, side in ((is_long, "white", "right"), (~is_long, TEXT_INK, "left")):
        if (chosen & is_term).any():
            mapping = aes(y="at", label="finding")
            plot += geom_names(mapping, frame[chosen & is_term], color=ink, ha=side)
    return (
        plot
        + scale_x_continuous(breaks=list(frame["place"]), labels=list(frame["name"]))
        + scale_y_continuous(expand=(0, 0, 0.04, 0))
        + coord_flip()
        + labs(x="", y="Share of the variation, R² (%)")
        + theme(figure_size=within_page(4.8, 1.3 + 0.45 * len(frame)))
    )


def _shares(table: pd.DataFrame) -> pd.DataFrame:
    """List the terms and residuals from the top down, with what to write by each term."""
    if table.index[-1] == "Total":
        table = table.iloc[:-1]
    names = list(map(str, table.index))
    findings = []
    for position, (f, p) in enumerate(table[["f", "p_value"]].to_numpy()):
        verdict = "not testable" if np.isnan(p) else p_in_words(p)
        findings.append("" if np.isnan(f) else f"F = {f:.2f}\n{verdict}")
        if np.isnan(f) and "stratum" in table and isinstance(table["stratum"].iloc[position], str):
            names[position] += f", {table['stratum'].iloc[position]}"
    columns = {"name": names, "percent": 100 * table["r2"].to_numpy(), "finding": findings}
    return pd.DataFrame(columns).assign(place=np.arange(len(names), 0, -1))


def _null_of_terms(test: Anova, kind: str) -> ggplot:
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
