"""The height that a figure needs at a given width."""

from typing import Any

import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle
from matplotlib.transforms import Bbox
from plotnine import coord_fixed, ggplot
from plotnine.composition import Stack

_MARGIN = 0.04  # inches


def natural_height(item: Any, width: float, alone: bool = True) -> float:
    """Inches. A lone panel of fixed shape gets room to spare, which `content_band` trims."""
    if isinstance(item, ggplot):
        across, down = item.theme.getp("figure_size")
        if not isinstance(item.coordinates, coord_fixed):
            return down * (width / across) ** 0.7
        return 1.15 * width + 1 if alone else width * down / across + 0.6
    parts = list(item)
    if isinstance(item, Stack):
        return len(parts) * max(natural_height(part, width, False) for part in parts)
    return max(natural_height(part, width / len(parts), False) for part in parts)


def _spans(figure: Figure) -> Any:
    """The bottom and top in inches of everything that is drawn, once it is laid out."""
    renderer = FigureCanvasAgg(figure).get_renderer()
    figure.draw_without_rendering()
    panels: list[Any] = figure.axes
    found = [ax.get_tightbbox(renderer, bbox_extra_artists=ax.child_axes) for ax in panels]
    for artist in [*figure.texts, *figure.artists]:
        if artist.get_visible() and type(artist) is not Rectangle:  # not a background
            parts = [artist, getattr(artist, "patch", artist)]  # a strip's text has a backing
            found += [part.get_window_extent(renderer) for part in parts]
    spans = np.array([box.intervaly for box in found if box is not None and box.height > 0])
    return spans[np.argsort(spans[:, 0])] / figure.dpi


def content_band(figure: Figure) -> Bbox:
    """The full width, without the empty bands above and below."""
    spans, (width, height) = _spans(figure), figure.get_size_inches()
    low, high = max(spans.min() - _MARGIN, 0), min(spans.max() + _MARGIN, height)
    return Bbox([[0, np.floor(low * figure.dpi) / figure.dpi], [width, high]])


def spare_height(figure: Figure) -> float:
    """The height of the empty bands that are more than spacing."""
    spans = _spans(figure)
    gaps = np.append(spans[:, 0], figure.get_figheight()) - np.append(
        0, np.maximum.accumulate(spans[:, 1])
    )
    return float(np.maximum(gaps - 0.2, 0).sum())
