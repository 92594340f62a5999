"""This module gives a colour bar the length that its labels need. All lengths are in points."""

from typing import Any

import numpy as np
from plotnine import element_text, theme

from ordplot.numerics.arrays import Array
from ordplot.plot.style.lettering import text_width

_SHORTEST_BAR = 70
_THICKNESS = 7  # of a level bar
_LABEL_GAP = 6  # between two labels of a level bar
_SLACK = 30  # added to the labels' widths where there is room, so that they do not look packed
_UPRIGHT_KEYS = 7.25  # plotnine's length for an upright bar, in legend keys
_LINE_HEIGHT = 1.3  # ems
_LEAST_DISTANCE = 1e-9  # keeps labels that coincide from a division by zero


def fit_level_bar(
    scale: Any, guide: Any, text_size: float, title_width: float, room: float
) -> float:
    """Fit a level bar and its title into `room`, and return the width that they take.

    The title goes above the bar if that is needed. If it is not enough, some labels are left out.
    """
    labels = scale.get_labels(scale.get_bounded_breaks())
    widths = np.array([text_width(str(label), text_size) for label in labels])
    extents = widths + _LABEL_GAP
    overhang = widths.max(initial=0)  # half a label at each end
    needed = max(_length_needed(_label_places(scale), extents), _SHORTEST_BAR)

    label_style = element_text(margin={"t": 2.5, "unit": "pt"})
    settings = theme(legend_key_height=_THICKNESS, legend_text=label_style)
    width_before_bar = title_width
    if title_width + needed + overhang > room:
        settings += theme(legend_title_position="top", legend_title=element_text(ha="left"))
        width_before_bar = 0

    longest = max(room - width_before_bar - overhang, _SHORTEST_BAR)
    comfortable = extents.sum() + _SLACK
    length = min(max(needed, comfortable), longest)
    _thin_labels(scale, extents, length)
    guide.theme = settings + theme(legend_key_width=length) + guide.theme
    return max(width_before_bar + length + overhang, title_width)


def fit_upright_bar(scale: Any, guide: Any, text_size: float, plot_theme: Any) -> None:
    """Leave out those labels of an upright bar that would meet their neighbours."""
    length = _UPRIGHT_KEYS * plot_theme.getp("legend_key_size", 12)
    for settings in (plot_theme, guide.theme):
        if "legend_key_height" in settings.themeables:
            length = settings.getp("legend_key_height")
    n_labels = len(scale.get_bounded_breaks())
    _thin_labels(scale, np.full(n_labels, _LINE_HEIGHT * text_size), length)


def _label_places(scale: Any) -> Array:
    """Give the place of each label, as a share of the bar's length."""
    low, high = scale.final_limits
    breaks = np.asarray(scale.get_bounded_breaks(), dtype=float)
    return (breaks - low) / ((high - low) or 1)


def _length_needed(places: Array, extents: Array) -> float:
    """Give the length of the shortest bar on which labels of these extents do not meet."""
    shares_apart = np.maximum(abs(np.diff(places)), _LEAST_DISTANCE)
    distances_needed = (extents[:-1] + extents[1:]) / 2
    return float(np.max(distances_needed / shares_apart, initial=0))


def _thin_labels(scale: Any, extents: Array, length: float) -> None:
    """Keep every label, or every second, third, …, as the bar has room. The ticks all stay."""
    places = _label_places(scale)
    step = 1
    while _length_needed(places[::step], extents[::step]) > length:
        step += 1
    user_chose_breaks = isinstance(scale.breaks, list | tuple | np.ndarray)
    if step == 1 or user_chose_breaks:
        return
    labels = scale.get_labels(scale.get_bounded_breaks())
    thinned = [label if i % step == 0 else "" for i, label in enumerate(labels)]
    scale.labels = lambda _: thinned
