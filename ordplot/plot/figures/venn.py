"""This module draws the Venn diagram of a variation partition."""

import numpy as np
import pandas as pd
from plotnine import (
    aes,
    coord_fixed,
    element_blank,
    expand_limits,
    geom_polygon,
    geom_text,
    ggplot,
    labs,
    theme,
)

from ordplot.analysis.inference.p_values import p_in_words
from ordplot.analysis.inference.varpart import VariationPartition
from ordplot.plot.drawing.plot import Plot
from ordplot.plot.style.palette import COLORS, TEXT_INK

# For circles of radius 1: their centres, their names, and the fractions in the table's order.
_CENTRES = [(-0.55, 0.0), (0.55, 0.0), (0.0, -0.95)]
_NAMES = [(-0.8, 1.15), (0.8, 1.15), (0, -2.1)]
_FRACTIONS = {
    2: [(-1, 0), (1, 0), (0, 0)],
    3: [(-0.98, 0.2), (0.98, 0.2), (0, -1.42), (0, 0.36), (-0.6, -0.66), (0.6, -0.66), (0, -0.3)],
}


def venn_figure(parts: VariationPartition) -> ggplot:
    """Each fraction in its region, with its p-value if it has one."""
    k, table = len(parts.sets), parts.table
    texts = [
        f"{share:z.1%}".replace("-", "−") + ("" if np.isnan(p) else f"\n{p_in_words(p)}")
        for share, p in zip(table["adjusted_r2"], table["p_value"], strict=True)
    ]
    fractions = pd.DataFrame(_FRACTIONS[k], columns=["x", "y"]).assign(label=texts[: 2**k - 1])
    names = pd.DataFrame(_NAMES[:k], columns=["x", "y"]).assign(label=parts.sets)
    plot, turn = Plot(fractions, aes("x", "y")), np.linspace(0, 2 * np.pi, 181)
    for (x, y), color in zip(_CENTRES[:k], COLORS[:k], strict=True):
        circle = pd.DataFrame({"x": x + np.cos(turn), "y": y + np.sin(turn)})
        plot += geom_polygon(data=circle, fill=color, color=color, alpha=0.18)
    blank = element_blank()
    caption = (
        f"Adjusted R². Residual: {table['adjusted_r2']['Residual']:.1%}. Areas are not to scale."
    )
    return (
        plot
        + geom_text(aes(label="label"), size=8, color=TEXT_INK)
        + geom_text(aes(label="label"), names, size=9, color=TEXT_INK, fontweight="bold")
        + expand_limits(y=[1.25])
        + coord_fixed()
        + labs(caption=caption)
        + theme(
            axis_title=blank,
            axis_text=blank,
            axis_ticks=blank,
            panel_border=blank,
            panel_grid=blank,
        )
    )
