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
_CIRCLE_POINTS = 181  # one every two degrees
_TOP = 1.25  # leaves room for the upper names


def venn_figure(parts: VariationPartition) -> ggplot:
    """Draw each fraction in its region, with its p-value if it has one."""
    n_sets = len(parts.sets)
    shares = parts.table["adjusted_r2"]
    p_values = parts.table["p_value"]
    texts = [_fraction_text(share, p) for share, p in zip(shares, p_values, strict=True)]
    fractions = pd.DataFrame(_FRACTIONS[n_sets], columns=["x", "y"])
    fractions["label"] = texts[: len(fractions)]
    names = pd.DataFrame(_NAMES[:n_sets], columns=["x", "y"]).assign(label=parts.sets)

    plot = Plot(fractions, aes("x", "y"))
    angles = np.linspace(0, 2 * np.pi, _CIRCLE_POINTS)
    for (x, y), color in zip(_CENTRES[:n_sets], COLORS[:n_sets], strict=True):
        circle = pd.DataFrame({"x": x + np.cos(angles), "y": y + np.sin(angles)})
        plot += geom_polygon(data=circle, fill=color, color=color, alpha=0.18)

    residual = shares["Residual"]
    caption = f"Adjusted R². Residual: {residual:.1%}. Areas are not to scale."
    blank = element_blank()
    return (
        plot
        + geom_text(aes(label="label"), size=8, color=TEXT_INK)
        + geom_text(aes(label="label"), names, size=9, color=TEXT_INK, fontweight="bold")
        + expand_limits(y=[_TOP])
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


def _fraction_text(share: float, p_value: float) -> str:
    """Write a share in percent, with its p-value below it if it was tested."""
    percent = f"{share:z.1%}".replace("-", "−")
    if np.isnan(p_value):
        return percent
    return f"{percent}\n{p_in_words(p_value)}"
