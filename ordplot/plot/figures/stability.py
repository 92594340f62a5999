"""These figures show confidence regions and permutation tests."""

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

from ordplot.analysis.inference.p_values import p_in_words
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

NULL_KINDS = ("null", "histogram", "ecdf")  # The first two are the same figure.
_ROOM_PER_COLUMN = 23  # points of width for each column that has an ellipse


def _beneath(plot: Any, layer: Any) -> Any:
    """Add a layer under all of a biplot's layers but the first."""
    plot = plot + layer
    plot.layers.insert(1, plot.layers.pop())
    return plot


def regions_figure(regions: Regions, **options: Any) -> ggplot:
    """Draw the fit's biplot over its regions."""
    ellipses = ellipses_of(regions)
    if len(ellipses.fit.axes) == 1:
        plot = _intervals(ellipses)
        title = ellipses.title.replace("ellipses", "intervals")
    else:
        plot = _beneath(biplot(ellipses.fit, **options), geom_confidence_ellipse(regions))
        plot.room_per_column = _ROOM_PER_COLUMN if ellipses.side == "cols" else 0
        title = ellipses.title
    if isinstance(regions, Bootstrap):
        for warning in regions.warnings:
            if "ellipses" in warning:
                plot.note(warning)
    return plot + labs(subtitle=title)


def _intervals(ellipses: Ellipses) -> Any:
    """On a fit's only axis, each region is a line about its element."""
    core = core_of(ellipses.fit)
    fitted = core.side(ellipses.side).blocks[0]
    centres = core.basis.coords(fitted, ellipses.side)[:, 0]
    scale = abs(ellipses.projection(core, [0]).item())
    radii = np.sqrt(ellipses.shapes[:, 0, 0]) * scale
    frame = pd.DataFrame({"at": centres, "low": centres - radii, "high": centres + radii})
    frame["place"] = frame["at"].rank(method="first")
    return (
        Plot(frame, aes("at", "place"))
        + geom_segment(aes(x="low", xend="high", yend="place"), color=COLUMN_INK)
        + geom_point(color=COLUMN_INK)
        + scale_y_continuous(breaks=list(frame["place"]), labels=list(map(str, ellipses.labels)))
        + labs(x=core.axes[0], y="")
    )


class _geom_rays(geom_segment):
    """This layer joins each object's mean place to each of its places, or to its fitted one."""

    def __init__(self, result: Jackknife, to_fitted: bool, **style: Any) -> None:
        super().__init__(inherit_aes=False, size=0.3, **style)
        self.result = result
        self.to_fitted = to_fitted

    def from_view(self, view: View) -> tuple[pd.DataFrame, dict[str, str]]:
        """Make the rays for this view, and their mapping."""
        shown, source = view.fitted("rows")
        ellipses = ellipses_of(self.result)
        assert ellipses.replicates is not None
        projection = ellipses.projection(core_of(ellipses.fit), view.plane)
        # The shape is (replicates, objects, 2).
        places = ellipses.replicates[:, source] @ projection
        starts = view.points[None, shown] if self.to_fitted else places
        means = np.broadcast_to(places.mean(axis=0), starts.shape)
        ends = np.dstack([starts, means])
        frame = pd.DataFrame(ends.reshape(-1, 4), columns=["x", "y", "xend", "yend"])
        return frame, {name: name for name in frame}


def star_figure(result: Jackknife, **options: Any) -> ggplot:
    """Draw the fit's biplot over a ray from each object's mean place to each of its places."""
    plot = biplot(ellipses_of(result).fit, **options)
    plot = _beneath(plot, _geom_rays(result, to_fitted=False, color=COLORS[0]))
    plot = _beneath(plot, _geom_rays(result, to_fitted=True, linetype="dotted"))
    subtitle = f"Stability {result.stability:.3f}, cross-validity {result.cross_validity:.3f}"
    return plot + labs(subtitle=subtitle)


def null_figure(test: PermutationTest, *, kind: str = "null", max_axes: int = 4) -> ggplot:
    """Draw the null distribution of each statistic, with a line at its observed value."""
    check_choice("kind", kind, NULL_KINDS)
    null = pd.DataFrame(test.null).iloc[:, : check_count("max_axes", max_axes)]
    n_panels = null.shape[1]
    observed = np.atleast_1d(test.statistic)[:n_panels]
    titles = [p_in_words(p) for p in np.atleast_1d(test.p_value)[:n_panels]]
    has_several = np.ndim(test.statistic) > 0
    if has_several:
        titles = [f"{name}, {title}" for name, title in zip(null, titles, strict=True)]
    panels = pd.Categorical(titles, titles)
    frame = pd.DataFrame({"value": null.to_numpy().T.ravel(), "panel": panels.repeat(len(null))})
    frame = frame.dropna()  # Terms between few subjects have fewer permutations than the others.

    plot: Any = Plot(frame, aes("value"))
    plot.note(f"Null hypothesis: {test.hypothesis}")
    if kind == "ecdf":
        plot += [stat_ecdf(color=COLORS[0]), labs(y="Share of permutations")]
    else:
        plot += [geom_histogram(bins=40, fill=COLORS[0]), labs(y="Permutations")]
    lines = pd.DataFrame({"observed": observed, "panel": panels})
    plot += geom_vline(aes(xintercept="observed"), lines, color=COLUMN_INK, size=0.6)
    if has_several:
        plot += facet_wrap("panel", ncol=min(n_panels, 2))
    else:
        plot += labs(subtitle=f"Observed {observed[0]:.4g}, {titles[0]}")
    plot += labs(x=statistic_name(test), caption="The line is the observed value.")
    return plot + theme(figure_size=DefaultSize(4.8, 3.5))
