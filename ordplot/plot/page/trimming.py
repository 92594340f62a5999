"""This module measures the empty bands above and below a figure. Lengths are in inches."""

from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle
from matplotlib.text import Text
from matplotlib.transforms import Bbox

from ordplot.numerics.arrays import Array
from ordplot.plot.page.layout import measuring

_MARGIN = 0.04  # kept above and below what is drawn


def content_band(figure: Figure) -> Bbox:
    """Find the part of a figure to keep: its full width, less the empty bands above and below."""
    spans = _spans(figure)
    width, height = figure.get_size_inches()
    bottom = max(spans.min() - _MARGIN, 0)
    top = min(spans.max() + _MARGIN, height)
    return Bbox([[0, bottom], [width, top]])


def _spans(figure: Figure) -> Array:
    """Measure the bottom and top of everything that is drawn."""
    panels: list[Any] = figure.axes
    with measuring(figure) as renderer:
        boxes = [ax.get_tightbbox(renderer, bbox_extra_artists=ax.child_axes) for ax in panels]
        artist: Any
        for artist in [*figure.texts, *figure.artists]:
            is_background = type(artist) is Rectangle
            if is_background or not artist.get_visible():
                continue
            boxes.append(artist.get_window_extent(renderer))
            if isinstance(artist, Text) and hasattr(artist, "patch"):  # a facet's title
                boxes.append(artist.patch.get_window_extent(renderer))
        spans = np.array([box.intervaly for box in boxes if box is not None and box.height > 0])
        return spans / figure.dpi
