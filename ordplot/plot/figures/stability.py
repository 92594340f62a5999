"""Figures of regions and of permutation tests."""

from typing import Any

import numpy as np
import pandas as pd
from plotnine import (
    aes,
    facet_wrap,
    geom_histogram,
    geom_point,
    geom_segment,
    geom_vline,
    ggplot,
    labs,
    scale_y_continuous,
    stat_ecdf,
    theme,
)

from ordplot.analysis.inference.permutation_test import PermutationTest, statistic_name
from ordplot.analysis.stability.bootstrap import Bootstrap
from ordplot.analysis.stability.jackknife import Jackknife
from ordplot.analysis.stability.regions import Ellipses, Regions, ellipses_of
from ordplot.errors import check_choice, check_count
from ordplot.ordination.ordination import core_of
from ordplot.plot.drawing.plot import Plot
from ordplot.plot.figures.biplot import biplot
from ordplot.plot.geoms.geom_confidence_ellipse import geom_confidence_ellipse
from ordplot.plot.grammar.view import View
from ordplot.plot.style.palette import COLORS, COLUMN_INK
from ordplot.plot.style.theme import DefaultSize


def _beneath(plot: Any, layer: Any) -> Any:
    plot = plot + layer
    plot.layers.insert(1, plot.layers.pop())
    return plot


def regions_figure(regions: Regions, **options: Any) -> ggplot:
    """The fit's biplot over its regions."""
    ellipses = ellipses_of(regions)
    if len(ellipses.fit.axes) == 1:
        plot, title = _intervals(ellipses), ellipses.title.replace("ellipses", "intervals")
    else:
        plot = _beneath(biplot(ellipses.fit, **options), geom_confidence_ellipse(regions))
        plot.room_per_column, title = 23 if ellipses.side == "cols" else 0, ellipses.title
    for warning in regions.warnings if isinstance(regions, Bootstrap) else ():
        if "ellipses" in warning:
            plot.note(warning)
    return plot + labs(subtitle=title)


def _intervals(ellipses: Ellipses) -> Any:
    """On a fit's only axis, each region is a line about its element."""
    core = core_of(ellipses.fit)
    at = core.basis.coords(core.side(ellipses.side).blocks[0], ellipses.side)[:, 0]
    half = np.sqrt(ellipses.shapes[:, 0, 0]) * abs(ellipses.projection(core, [0]).item())
    frame = pd.DataFrame({"at": at, "low": at - half, "high": at + half})
    frame["place"] = frame["at"].rank(method="first")
    return (
        Plot(frame, aes("at", "place"))
        + geom_segment(aes(x="low", xend="high", yend="place"), color=COLUMN_INK)
        + geom_point(color=COLUMN_INK)
        + scale_y_continuous(breaks=list(frame["place"]), labels=list(map(str, ellipses.labels)))
        + labs(x=core.axes[0], y="")
    )


class _geom_rays(geom_segment):
    """From each object's mean place to each of its places, or else to its fitted one."""

    def __init__(self, result: Jackknife, to_fitted: bool, **style: Any) -> None:
        super().__init__(inherit_aes=False, size=0.3, **style)
        self.result, self.to_fitted = result, to_fitted

    def from_view(self, view: View) -> tuple[pd.DataFrame, dict[str, str]]:
        shown, source = view.fitted("rows")
        ellipses = ellipses_of(self.result)
        assert ellipses.replicates is not None
        projection = ellipses.projection(core_of(ellipses.fit), view.plane)
        places = ellipses.replicates[:, source] @ projection
        starts = view.points[None, shown] if self.to_fitted else places
        ends = np.dstack([starts, np.broadcast_to(places.mean(axis=0), starts.shape)])
        frame = pd.DataFrame(ends.reshape(-1, 4), columns=["x", "y", "xend", "yend"])
        return frame, {name: name for name in frame}


def star_figure(result: Jackknife, **options: Any) -> ggplot:
    """The fit's biplot over a ray from each object's mean place to each of its places."""
    plot = biplot(ellipses_of(result).fit, **options)
    plot = _beneath(plot, _geom_rays(result, False, color=COLORS[0]))
    facts = f"Stability {result.stability:.3f}, cross-validity {result.cross_validity:.3f}"
    return _beneath(plot, _geom_rays(result, True, linetype="dotted")) + labs(subtitle=facts)


def null_figure(test: PermutationTest, *, kind: str = "histogram", max_axes: int = 4) -> ggplot:
    """The null distribution, with a line at the observed value."""
    ecdf = check_choice("kind", kind, ("histogram", "ecdf")) == "ecdf"
    null = pd.DataFrame(test.null).iloc[:, : check_count("max_axes", max_axes)]
    seen, p = (np.atleast_1d(v)[: null.shape[1]] for v in (test.statistic, test.p_value))
    by_axis = np.ndim(test.statistic) > 0
    titles = [
        f"{axis}, p = {v:.3g}" if by_axis else f"p = {v:.3g}"
        for axis, v in zip(null, p, strict=True)
    ]
    panels = pd.Categorical(titles, titles)
    frame = pd.DataFrame({"value": null.to_numpy().T.ravel(), "panel": panels.repeat(len(null))})
    plot = Plot(frame, aes("value"))
    plot.note(f"Null hypothesis: {test.hypothesis}")
    return (
        plot
        + (stat_ecdf(color=COLORS[0]) if ecdf else geom_histogram(bins=40, fill=COLORS[0]))
        + geom_vline(
            aes(xintercept="seen"),
            pd.DataFrame({"seen": seen, "panel": panels}),
            color=COLUMN_INK,
            size=0.6,
        )
        + (
            facet_wrap("panel", ncol=min(len(titles), 2))
            if by_axis
            else labs(subtitle=f"Observed {seen[0]:.4g}, {titles[0]}")
        )
        + labs(
            x=statistic_name(test),
            y="Share of permutations" if ecdf else "Permutations",
            caption="The line is the observed value.",
        )
        + theme(figure_size=DefaultSize(4.8, 3.5))
    )
