"""These figures show the tests that have a single statistic."""

from textwrap import fill
from typing import Any

import numpy as np
import pandas as pd
from plotnine import (
    aes,
    coord_flip,
    geom_boxplot,
    geom_line,
    geom_point,
    ggplot,
    labs,
    position_jitter,
    scale_x_discrete,
    theme,
)

from ordplot.analysis.inference.anosim import Anosim
from ordplot.analysis.inference.mantel import Mantel
from ordplot.analysis.inference.permdisp import Permdisp
from ordplot.analysis.inference.permutation_test import PermutationTest
from ordplot.analysis.inference.single_statistic import SingleTest
from ordplot.errors import check_choice
from ordplot.plot.drawing.plot import Plot
from ordplot.plot.figures.marks import cloud
from ordplot.plot.figures.stability import NULL_KINDS, null_figure
from ordplot.plot.page.sizing import within_page
from ordplot.plot.style.palette import COLORS, COLUMN_INK, GUIDE_INK
from ordplot.plot.style.theme import DefaultSize

_FEW_ROWS = 200
_FEW_PAIRS = 2000
_LONGEST_TITLE = 36  # letters on a line, which a figure of one column has room for


def _wants_null(kind: str) -> bool:
    return check_choice("kind", kind, ("data", *NULL_KINDS)) != "data"


def _statistic_figure(test: SingleTest, kind: str) -> ggplot:
    """Draw the null distribution, with a line at the observed value."""
    name = f"{test.title}: {test.symbol}"
    plain = PermutationTest(test.statistic, test.null, test.p_value, {}, name, test.hypothesis)
    return null_figure(plain, kind=kind)


def mantel_figure(test: Mantel, *, kind: str = "data") -> ggplot:
    """Draw each pair's first dissimilarity against its second, with their least-squares line."""
    if _wants_null(kind):
        return _statistic_figure(test, kind)
    pairs = test.pairs
    first, second = pairs.attrs["titles"]
    plot = Plot(pairs, aes("b", "a"))
    plot.note(test.sentence)
    plot.note("Each point is a pair, and the line is their least-squares fit.")
    if len(pairs) < pairs.attrs["n_pairs"]:
        plot.note(f"A random {len(pairs):,} of {pairs.attrs['n_pairs']:,} pairs are shown.")
    ends = np.array([pairs["b"].min(), pairs["b"].max()])
    line = np.polynomial.Polynomial.fit(pairs["b"], pairs["a"], int(np.ptp(ends) > 0))
    return (
        plot
        + cloud(len(pairs), color=COLORS[0], alpha=0.6 if len(pairs) <= _FEW_PAIRS else 0.25)
        + geom_line(data=pd.DataFrame({"b": ends, "a": line(ends)}), color=COLUMN_INK, size=0.6)
        + labs(x=fill(second, _LONGEST_TITLE), y=fill(first, _LONGEST_TITLE))
        + theme(figure_size=DefaultSize(4.8, 4))
    )


def anosim_figure(test: Anosim, *, kind: str = "data") -> ggplot:
    """Draw a box for the ranks of the dissimilarities between groups, and one within each."""
    if _wants_null(kind):
        return _statistic_figure(test, kind)
    between, *groups = test.ranks.index
    names = [between, *(f"Within {group}" for group in groups)]
    frame = test.ranks.assign(name=pd.Categorical(names, names[::-1])).reset_index(drop=True)
    five = {"ymin": "min", "lower": "q1", "middle": "median", "upper": "q3", "ymax": "max"}
    plot = Plot(frame, aes("name", **five))
    plot.note(test.sentence)
    plot.note("Boxes: median, quartiles and range.")
    style: dict[str, Any] = {"stat": "identity", "width": 0.6, "size": 0.4, "alpha": 0.35}
    return (
        plot
        + geom_boxplot(data=frame[:1], fill=GUIDE_INK, **style)
        + geom_boxplot(data=frame[1:], fill=COLORS[0], **style)
        + scale_x_discrete(limits=names[::-1])
        + coord_flip()
        + labs(x=str(test.ranks.index.name or ""), y="Rank of the dissimilarity")
        + theme(figure_size=within_page(4.8, max(3, 1 + 0.3 * len(names))))
    )


def spread_figure(test: Permdisp, *, kind: str = "data") -> ggplot:
    """Draw each row's distance to its group's centre, with a box for each group."""
    if _wants_null(kind):
        return _statistic_figure(test, kind)
    frame = pd.DataFrame({"group": test.groups.array, "distance": test.distances.to_numpy()})
    names = list(test.groups.cat.categories)
    is_few = len(frame) <= _FEW_ROWS
    plot = Plot(frame, aes("group", "distance"))
    plot.note(test.sentence)
    plot.note("Points are jittered vertically to keep them apart.")
    return (
        plot
        + geom_point(
            # plotnine takes a seed of 0 for no seed.
            position=position_jitter(width=0.15, height=0, random_state=1),
            color=COLORS[0],
            size=1.8 if is_few else 0.8,
            alpha=0.9 if is_few else 0.4,
            stroke=0,
        )
        + geom_boxplot(outlier_shape="", fill="none", width=0.6, size=0.4)
        + scale_x_discrete(limits=names[::-1])
        + coord_flip()
        + labs(x=str(test.groups.name or "Group"), y=f"Distance to the group's {test.center}")
        + theme(figure_size=within_page(4.8, max(3, 1 + 0.3 * len(names))))
    )
