"""This module makes colours opaque for PostScript, which has no transparency."""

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

_COLOR_PROPERTIES: dict[type, tuple[str, ...]] = {
    Collection: ("facecolor", "edgecolor"),
    Patch: ("facecolor", "edgecolor"),
    Line2D: ("color", "markerfacecolor", "markeredgecolor"),
    Text: ("color",),
}
# Dividing by this puts areas beneath every layer, and keeps their order among themselves.
_SINKING = 1000


def flatten_transparency(figure: Figure) -> None:
    """Blend every colour with white. See-through areas go to the back, so as to hide nothing."""
    for ax in figure.axes:
        for area in [*ax.collections, *ax.patches]:
            if _is_see_through_area(area):
                _send_fill_back(ax, area)
    # A rasterised layer is blended once it is an image, so that its overlaps still show.
    for artist in figure.findobj(lambda artist: not artist.get_rasterized()):
        if hasattr(artist, "recolor"):  # one of ordplot's, which knows its own colours
            artist.recolor(_on_white)
            continue
        for artist_type, properties in _COLOR_PROPERTIES.items():
            if isinstance(artist, artist_type):
                _blend(artist, properties)
                break


def _is_see_through_area(artist: Any) -> bool:
    if isinstance(artist, PathCollection):  # points
        return False
    opacity = to_rgba_array(artist.get_facecolor())[:, 3]
    return bool(((opacity > 0) & (opacity < 1)).any())


def _send_fill_back(ax: Any, area: Any) -> None:
    """Split an area into its outline, which stays, and its fill, which goes beneath all else."""
    fill = copy(area)
    fill.set(edgecolor="none", zorder=area.get_zorder() / _SINKING)
    area.set_facecolor("none")
    ax.add_artist(fill)


def _blend(artist: Any, properties: tuple[str, ...]) -> None:
    """Replace each of an artist's colours by what it looks like on white."""
    for name in properties:
        getter = getattr(artist, f"get_{name}")
        colors = _on_white(getter(), artist.get_alpha())
        if not len(colors):
            continue
        if isinstance(artist, Collection):
            artist.set(**{name: colors})
        else:
            artist.set(**{name: tuple(colors[0])})
    if artist.get_alpha() is not None:
        artist.set_alpha(None)


def _on_white(colors: Any, alpha: float | None = None) -> Array:
    """Give the opaque RGBA colours that look like these on white. Clear ones stay clear."""
    rgba = to_rgba_array(colors, alpha)
    opacity = rgba[:, 3:]
    blended = rgba[:, :3] * opacity + 1 - opacity
    return np.hstack([blended, opacity > 0])
