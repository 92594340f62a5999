"""These helpers turn a layer's columns into matplotlib's colours, places and lines."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.collections import LineCollection
from matplotlib.colors import to_rgba

from ordplot.numerics.arrays import Array
from ordplot.plot.internals import SIZE_FACTOR, set_layer_source

_CLEAR = (0, 0, 0, 0)
_DARKENING = (0.65, 0.65, 0.65, 1)
_FADING = (1, 1, 1, 0.33)  # a pale mark keeps its hue and a third of its opacity

LAYER_PARAMS = {"stat": "identity", "position": "identity", "na_rm": False}


def line_aesthetics(color: str, size: float, linetype: str = "solid") -> dict[str, Any]:
    """Return the default aesthetics of a geom that draws lines."""
    return {"alpha": 1, "color": color, "linetype": linetype, "size": size}


def with_defaults(geom: Any, **aesthetics: Any) -> Any:
    """Give a geom other defaults, which unlike fixed aesthetics give way to any mapping."""
    geom.DEFAULT_AES = geom.DEFAULT_AES | aesthetics
    return geom


def rgba(colors: pd.Series, alpha: Any) -> Array:
    """Convert colours to rows of RGBA, parsing each distinct one once. A missing one is clear."""
    codes, distinct = pd.factorize(colors)
    palette = [to_rgba(color) for color in distinct]
    inks = np.array([*palette, _CLEAR], dtype=float)[codes]  # a missing colour has the code -1
    inks[:, 3] *= np.asarray(alpha, dtype=float)
    return inks


def darkened(ink: Array) -> Array:
    """Darken RGBA colours, so that text in even a pale one can be read."""
    return ink * _DARKENING


def paled(ink: Array, which: Array) -> Array:
    """Fade some of an array of RGBA colours, so that they recede."""
    return ink * np.where(which[:, None], _FADING, 1)


def draw_lines(ax: Any, lines: Any, data: pd.DataFrame, params: dict[str, Any], **more: Any) -> Any:
    """Draw one line for each row of the data, in that row's colour, width and type."""
    collection = LineCollection(
        lines,
        colors=rgba(data["color"], data["alpha"]),
        linewidths=data["size"].to_numpy(dtype=float) * SIZE_FACTOR,
        linestyles=list(data["linetype"])
        if data["linetype"].nunique() > 1
        else data["linetype"].iloc[0],
        zorder=params["zorder"],
        rasterized=params["raster"],
        **more,
    )
    return ax.add_collection(collection, autolim=False)


def xy(data: pd.DataFrame, x: str = "x", y: str = "y") -> Array:
    """Return two columns as an array of places."""
    return data[[x, y]].to_numpy(dtype=float)


def scales_of(panel: Any) -> list[tuple[str, Any]]:
    """List "x" and then "y", each with its scale, whichever way the panel is flipped."""
    scales = []
    for name in ("x", "y"):
        for edge in (panel.x, panel.y):
            if name in edge.aesthetics:
                scales.append((name, edge.scale))
    return scales


class FollowsView:
    """This mixin lets a geom's `from_view` replace its own data when it joins a `ggbiplot`."""

    follows_view = True

    def __radd__(self, other: Any) -> Any:
        other = super().__radd__(other)  # type: ignore[misc]
        if hasattr(other, "view") and self.follows_view:
            set_layer_source(other.layers[-1], None)
        return other
