"""`geom_confidence_ellipse` draws the regions of a stability analysis."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.collections import PolyCollection
from plotnine import aes

from ordplot.analysis.stability.regions import Regions, ellipses_of
from ordplot.errors import InputError
from ordplot.inputs.hints import Setting
from ordplot.numerics.arrays import Array
from ordplot.plot.geoms.geom_outline import geom_outline
from ordplot.plot.geoms.inks import draw_lines, rgba
from ordplot.plot.grammar.sides import Elements
from ordplot.plot.grammar.view import View
from ordplot.plot.labels.label import Fate
from ordplot.plot.labels.placer import Placer
from ordplot.plot.labels.scene import GUIDE
from ordplot.plot.style.palette import COLUMN_INK, ROW_INK

_FEW_REGIONS = 12  # more than these are drawn fainter, or they would add up to a blot
_FAINT_EDGE = 0.55


class geom_confidence_ellipse(geom_outline):
    """Draw regions from `stress_ellipses`, `bootstrap` or `jackknife` in their fit's `ggbiplot`.

    They sit on their elements after any verb, on any two axes and under any stretch, and they
    take the elements' annotations, so they can be coloured and facetted like them.

    The fill is by default the colour, and ``alpha`` is the fill's.

    Parameters
    ----------
    regions : Regions
    mapping : plotnine.aes, optional
    **kwargs
        Fixed values of the aesthetics below, and plotnine's layer arguments, such as ``position``,
        ``na_rm``, ``inherit_aes`` and ``show_legend``.

    Other Parameters
    ----------------
    alpha : aesthetic, default 0.12
    color : aesthetic, default "#3B4A5A"
    fill : aesthetic, default None
        Where it is None, the layer follows ``color`` or is left unfilled.
    linetype : aesthetic, default "solid"
    size : aesthetic, default 0.3

    Examples
    --------
    >>> fit = op.smacof(op.datasets.load("gruijter"))
    >>> regions = op.stress_ellipses(fit, 0.2)
    >>> figure = (op.biplot(fit.rotate(30)) + op.geom_confidence_ellipse(regions)).draw()
    """

    DEFAULT_AES = geom_outline.DEFAULT_AES | {
        "color": ROW_INK,
        "alpha": 0.12,
        "size": 0.3,
    }

    def __init__(self, regions: Regions, mapping: aes | None = None, **kwargs: Setting) -> None:
        if not isinstance(regions, Regions):
            raise InputError("Give the result of stress_ellipses, bootstrap or jackknife.")
        self.regions = regions
        side = ellipses_of(regions).side
        if side == "cols":
            self.DEFAULT_AES = self.DEFAULT_AES | {"color": COLUMN_INK}
        super().__init__(mapping, Elements(side), **{"show_legend": False} | kwargs)

    def with_view(
        self, view: View, side: str, frame: pd.DataFrame
    ) -> tuple[pd.DataFrame, dict[str, str]]:
        """Repeat the frame's line for each fitted element, once for every point of its outline."""
        shown, source = view.fitted(side)
        outlines = ellipses_of(self.regions).outlines(view.core, view.plane)[source]
        outlines = outlines * view.stretches(side)[shown, None, None]
        x, y = outlines.reshape(-1, 2).T
        lines = np.repeat(shown, outlines.shape[1])
        mapping = {"x": "_x", "y": "_y", "group": "_element"}
        if side == "cols" or view.arrows(side).any():  # they go where a finished figure's marks do
            mapping["element"] = "_element"
        return frame.iloc[lines].assign(_x=x, _y=y), mapping

    def draw_panel(self, data: pd.DataFrame, panel_params: Any, coord: Any, ax: Any) -> None:
        outlines, styles, fills = self.shapes(coord.transform(data, panel_params))
        if "alpha" not in self.aes_params:
            fills[:, 3] *= min(1, _FEW_REGIONS / len(outlines)) ** 0.5
        areas = PolyCollection(outlines, facecolors=fills, zorder=self.params["zorder"], gid=GUIDE)
        ax.add_collection(areas)
        edges = draw_lines(ax, outlines, styles.assign(alpha=1), self.params)
        inks = rgba(styles["color"], 1 if len(outlines) <= _FEW_REGIONS else _FAINT_EDGE)

        def restyle(fates: Array) -> None:
            shown = np.flatnonzero(fates == Fate.NAMED)
            areas.set(verts=[outlines[i] for i in shown], facecolor=fills[shown])
            edges.set(segments=[outlines[i] for i in shown], color=inks[shown])

        if "element" in data:
            Placer.of(ax).follow(styles["element"], restyle)
