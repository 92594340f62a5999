"""Opaque colours for PostScript, which has no transparency."""

from copy import copy
from typing import Any

import numpy as np
from matplotlib.collections import Collection, PathCollection
from matplotlib.colors import to_rgba_array
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.text import Text

from ordplot.numerics.arrays import Array

_COLORS: dict[type, tuple[str, ...]] = {
    Collection: ("facecolor", "edgecolor"),
    Patch: ("facecolor", "edgecolor"),
    Line2D: ("color", "markerfacecolor", "markeredgecolor"),
    Text: ("color",),
}


def _on_white(colors: Any, alpha: float | None = None) -> Array:
    rgba = to_rgba_array(colors, alpha)
    opacity = rgba[:, 3:]
    return np.hstack([rgba[:, :3] * opacity + 1 - opacity, opacity > 0])


def flatten_transparency(figure: Figure) -> None:
    """Blend every colour with white. See-through areas go to the back, so as to hide nothing."""
    for ax in figure.axes:
        areas: list[Any] = [*ax.collections, *ax.patches]
        for area in areas:
            opacity = to_rgba_array(area.get_facecolor())[:, 3]
            if not isinstance(area, PathCollection) and ((opacity > 0) & (opacity < 1)).any():
                behind = copy(area)
                behind.set(edgecolor="none", zorder=area.get_zorder() / 1000)
                area.set_facecolor("none")
                ax.add_artist(behind)
    # A rasterised layer is blended once it is an image, so that its overlaps still show.
    for artist in figure.findobj(lambda artist: not artist.get_rasterized()):
        if hasattr(artist, "recolor"):
            artist.recolor(_on_white)
            continue
        for name in next((v for kind, v in _COLORS.items() if isinstance(artist, kind)), ()):
            colors = _on_white(getattr(artist, f"get_{name}")(), artist.get_alpha())
            if len(colors):
                artist.set(**{name: colors if isinstance(artist, Collection) else tuple(colors[0])})
        if isinstance(artist, tuple(_COLORS)) and artist.get_alpha() is not None:
            artist.set_alpha(None)
