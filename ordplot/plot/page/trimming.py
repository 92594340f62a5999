"""This module measures the empty bands that lie across a drawn figure. Lengths are in inches."""

from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle
from matplotlib.text import Text
from matplotlib.transforms import Bbox

from ordplot.numerics.arrays import Array
from ordplot.plot.page.layout import measuring

_MARGIN = 0.04  # kept above and below what is drawn
_SPACING = 0.2  # so much of an empty band is ordinary spacing


def content_band(figure: Figure) -> Bbox:
    """Find the part of a figure to keep: its full width, less the empty bands above and below."""
    spans = _spans(figure)
    width, height = figure.get_size_inches()
    bottom = max(spans.min() - _MARGIN, 0)
    top = min(spans.max() + _MARGIN, height)
    return Bbox([[0, bottom], [width, top]])


def spare_height(figure: Figure) -> float:
    """Add up the height of a figure's empty bands, beyond ordinary spacing."""
    bottoms, tops = _spans(figure).T
    # A band runs from the highest top so far to the next bottom.
    band_starts = np.append(0, np.maximum.accumulate(tops))
    band_ends = np.append(bottoms, figure.get_figheight())
    return float(np.maximum(band_ends - band_starts - _SPACING, 0).sum())


def _spans(figure: Figure) -> Array:
    """Measure the bottom and top of everything that is drawn, from the lowest bottom up."""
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
        return spans[np.argsort(spans[:, 0])] / figure.dpi
