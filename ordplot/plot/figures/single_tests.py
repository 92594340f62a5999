"""These figures show the tests that have a single statistic."""

import pandas as pd
from plotnine import (
    aes,
    coord_flip,
    geom_boxplot,
    geom_point,
    ggplot,
    labs,
    position_jitter,
    scale_x_discrete,
    theme,
)

from ordplot.analysis.inference.permdisp import Permdisp
from ordplot.analysis.inference.permutation_test import PermutationTest
from ordplot.analysis.inference.single_statistic import SingleTest
from ordplot.plot.drawing.plot import Plot
from ordplot.plot.figures.stability import null_figure
from ordplot.plot.page.sizing import within_page
from ordplot.plot.style.palette import COLORS

_FEW_ROWS = 200


def statistic_figure(test: SingleTest, *, kind: str = "histogram") -> ggplot:
    """Draw the null distribution, with a line at the observed value."""
    name = f"{test.title}: {test.symbol}"
    plain = PermutationTest(test.statistic, test.null, test.p_value, {}, name, test.hypothesis)
    return null_figure(plain, kind=kind)


def spread_figure(test: Permdisp) -> ggplot:
    """Draw each row's distance to its group's centre, with a box for each group."""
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
