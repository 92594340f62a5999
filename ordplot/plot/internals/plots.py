"""This module reads and changes a plot while plotnine draws it."""

from copy import copy, deepcopy
from typing import Any

from plotnine import ggplot

POINTS_PER_INCH = 72
# plotnine 0.16 made the building of a plot a public method.
HAS_PUBLIC_BUILD = hasattr(ggplot, "build")
# What plotnine leaves on a plot that it has drawn.
_TRACES_OF_DRAWING = ("figure", "axs", "_gridspec", "_sub_gridspec", "_sidespaces")


def built(plot: Any) -> Any:
    """Give the object that holds the ``layers``, ``scales`` and ``layout`` of a built plot."""
    return plot._build_objs


def undrawn(plot: Any) -> Any:
    """Make a deep copy of a plot that belongs to no figure."""
    plot = copy(vars(plot).get("before_drawing", plot))
    for name in _TRACES_OF_DRAWING:
        vars(plot).pop(name, None)
    return deepcopy(plot)


def size_in_points(plot: Any) -> tuple[float, float]:
    """Give the width and height that a plot has, alone or as a part of a composition."""
    width, height = plot.theme.getp("figure_size")
    if hasattr(plot, "_gridspec"):
        share = plot._gridspec.bbox_relative
        width *= share.width
        height *= share.height
    return POINTS_PER_INCH * width, POINTS_PER_INCH * height


def is_blank(plot: Any, element: str) -> bool:
    """Tell whether the plot's theme leaves an element out."""
    return bool(plot.theme.themeables.is_blank(element))


def rewrite_caption(plot: Any, words: str) -> bool:
    """Change the text of a drawn caption, and tell whether it changed."""
    # An empty caption is hidden from plotnine's layout below, so keep hold of its artist.
    text = vars(plot).setdefault("_caption", plot.theme.targets.plot_caption)
    if text is None or is_blank(plot, "plot_caption") or text.get_text() == words:
        return False
    text.set(text=words, visible=bool(words))
    plot.theme.targets.plot_caption = text if words else None
    return True


def mend_margins(plot: Any) -> None:
    """Keep plotnine 0.15 from scaling the headings' upright margins by the figure's shape."""
    if HAS_PUBLIC_BUILD:
        return
    for name in ("plot_title", "plot_subtitle", "plot_caption", "axis_title_x"):
        margin = plot.theme.get_margin(name)
        if margin is not None:
            width = margin.figure_size[0]
            margin.figure_size = (width, width)
