"""`inset` sets another plot, or a magnified part of a plot, into a corner of its panel."""

from collections.abc import Sequence
from math import isfinite
from numbers import Real
from typing import Any

import numpy as np
from matplotlib.transforms import Bbox
from plotnine import ggplot

from ordplot.errors import InputError, check_choice, check_positive
from ordplot.plot.drawing.corners import CORNERS
from ordplot.plot.drawing.inset_box import LARGEST_SIZE, Inset
from ordplot.plot.drawing.inset_plot import InsetPlot
from ordplot.plot.drawing.magnifier import Magnifier

_USUAL_SIZE = 0.42
_ROUNDING = 1e-9


def inset(
    other: ggplot | None = None,
    *,
    xlim: Sequence[float] | None = None,
    ylim: Sequence[float] | None = None,
    at: str | Sequence[float] | None = None,
    size: float = _USUAL_SIZE,
) -> Inset:
    """Set another plot, or a magnified part of this one, into the panel.

    It goes in the emptiest corner, and labels keep off it. A map widens its limits until that
    corner is empty, unless you have set them. The caption counts any points that are still hidden.

    Parameters
    ----------
    other : ggplot, optional
        It is drawn in smaller text, in the first facet. Its subtitle and caption join the host's
        caption, and a legend that the host has too is left out.
    xlim, ylim : pair of float, optional
        In place of `other`, the part to magnify, in every facet. It keeps the units of the panel,
        so a little more may show. Points in it are named there, and not in the panel.
    at : str or four floats, optional
        "top right", "top left", "bottom right" or "bottom left". Or else the left, bottom, width
        and height, as shares of the panel; the limits then stay as they are.
    size : float
        Its share of the panel's width and height, below 0.75.

    Returns
    -------
    object
        To be added to one of ordplot's figures with ``+``.

    See Also
    --------
    panels, marginals

    Examples
    --------
    >>> fit = op.nmds(op.datasets.load("dune"))
    >>> figure = (op.biplot(fit) + op.inset(op.shepard_plot(fit))).draw()
    >>> figure = (op.biplot(fit) + op.inset(xlim=(-0.6, -0.2), ylim=(-0.3, 0.1))).draw()
    """
    check_positive("size", size, below=LARGEST_SIZE)
    place = _checked_place(at)
    if other is None:
        return Magnifier(place, size, np.array([_limits("xlim", xlim), _limits("ylim", ylim)]))
    if xlim is not None or ylim is not None:
        raise InputError("An inset is another plot, or xlim and ylim, and not both. Add two.")
    if not isinstance(other, ggplot):
        raise InputError(
            f"An inset is one plot, not {type(other).__name__}. For a fit, give op.screeplot or "
            "op.shepard_plot of it, and for a page use op.panels."
        )
    return InsetPlot(place, size, other)


def _are_numbers(values: Any, count: int) -> bool:
    is_listed = np.shape(values) == (count,)
    return is_listed and all(isinstance(value, Real) and isfinite(value) for value in values)


def _limits(name: str, ends: Any) -> list[float]:
    if not _are_numbers(ends, 2) or len(set(ends)) < 2:
        raise InputError(
            "Give inset another plot, or both xlim and ylim as two different numbers, as in "
            f"inset(xlim=(-1, 0), ylim=(2, 3)). {name} is {ends!r}."
        )
    return sorted(map(float, ends))


def _checked_place(at: Any) -> str | Bbox | None:
    """Read a corner's name, also in matplotlib's words, or a box."""
    if at is None:
        return None
    if isinstance(at, str):
        name = at.replace("upper", "top").replace("lower", "bottom")
        name = name.replace("-", " ").replace("_", " ")
        by_letters = {corner.replace(" ", ""): corner for corner in CORNERS}
        return check_choice("at", by_letters.get(name, name), CORNERS)
    box = Bbox.from_bounds(*at) if _are_numbers(at, 4) else None
    if box is None or min(box.size) <= 0 or min(box.p0) < 0 or max(box.p1) > 1 + _ROUNDING:
        raise InputError(
            "at is a corner, such as 'top left', or the left, bottom, width and height of a box "
            f"inside the panel, as shares such as (0.6, 0.6, 0.38, 0.38). It is {at!r}."
        )
    return box
