"""Giving a colour bar the length that its labels need."""

from typing import Any

import numpy as np
from plotnine import element_text, theme

from ordplot.numerics.arrays import Array
from ordplot.plot.style.lettering import text_width

_SHORTEST, _GAP = 70, 6  # points: a level bar, and the space between two of its labels
_UPRIGHT_KEYS = 7.25  # plotnine's length for an upright bar, in legend keys
_LINE = 1.3  # ems


def fit_level_bar(scale: Any, guide: Any, size: float, title: float, room: float) -> float:
    """Fit a level bar and its title into `room` points, and return the width that they take.

    The title goes above the bar if that is needed. If it is not enough, some labels are left out.
    """
    labels = scale.get_labels(scale.get_bounded_breaks())
    widths = np.array([text_width(str(label), size) for label in labels])
    overhang = widths.max(initial=0)  # half a label at each end
    needed = max(_length_needed(_places(scale), widths + _GAP), _SHORTEST)
    settings = theme(legend_key_height=7, legend_text=element_text(margin={"t": 2.5, "unit": "pt"}))
    beside = title
    if title + needed + overhang > room:
        settings += theme(legend_title_position="top", legend_title=element_text(ha="left"))
        beside = 0
    longest = max(room - beside - overhang, _SHORTEST)
    comfortable = (widths + _GAP).sum() + 30
    length = min(max(needed, comfortable), longest)
    _thin_labels(scale, widths + _GAP, length)
    guide.theme = settings + theme(legend_key_width=length) + guide.theme
    return max(beside + length + overhang, title)


def fit_upright_bar(scale: Any, guide: Any, size: float, plot_theme: Any) -> None:
    """Leave out those labels of an upright bar that would meet their neighbours."""
    length = _UPRIGHT_KEYS * plot_theme.getp("legend_key_size", 12)
    for given in (plot_theme, guide.theme):
        if "legend_key_height" in given.themeables:
            length = given.getp("legend_key_height")
    _thin_labels(scale, np.full(len(scale.get_bounded_breaks()), _LINE * size), length)


def _places(scale: Any) -> Array:
    """Where the labels are, as shares of the bar's length."""
    low, high = scale.final_limits
    return (np.asarray(scale.get_bounded_breaks(), dtype=float) - low) / ((high - low) or 1)


def _length_needed(places: Array, extents: Array) -> float:
    """The shortest bar on which labels of these extents do not meet."""
    distances = np.maximum(abs(np.diff(places)), 1e-9)
    return float(np.max((extents[:-1] + extents[1:]) / 2 / distances, initial=0))


def _thin_labels(scale: Any, extents: Array, length: float) -> None:
    """Keep every label, or every second, third, …, as the bar has room. The ticks all stay."""
    places, step = _places(scale), 1
    while _length_needed(places[::step], extents[::step]) > length:
        step += 1
    if step == 1 or isinstance(scale.breaks, list | tuple | np.ndarray):  # the user's own choice
        return
    labels = scale.get_labels(scale.get_bounded_breaks())
    kept = [label if i % step == 0 else "" for i, label in enumerate(labels)]
    scale.labels = lambda _: kept
