"""A fit's panel: its rows on the axes offered, and its columns in each plane of those."""

from itertools import combinations

import numpy as np
import pandas as pd

from ordplot.errors import plural
from ordplot.explore.encoding import Payload, packed
from ordplot.explore.film import film
from ordplot.explore.roster import Member
from ordplot.numerics.shapes import ellipse
from ordplot.ordination.ordination import Ordination, core_of
from ordplot.plot.figures.choice import ColumnChoice
from ordplot.plot.grammar.view import View

MOST_AXES = 8  # The page holds the columns' marks for every pair of the axes that it offers.
_CIRCLE_SEGMENTS = 120

# In the panel of a fit with one axis, the rows fill a band from height 0 to 1. The columns' lines
# start this far below it, and are this far apart unless they would take more than their room.
_LINE_GAP = 0.2
_ROOM_FOR_LINES = 2

# Multiples of the golden ratio, less their whole part, fill the band evenly.
_GOLDEN_RATIO = 0.618034


def offered_axes(fit: Ordination, plane: list[int]) -> list[int]:
    """Give the axes that a panel lets the user choose: the leading ones, and those asked for."""
    return sorted({*range(min(len(fit.axes), MOST_AXES)), *plane})


def panel(member: Member, plane: list[int], column_positions: dict[str, int]) -> Payload:
    """Encode a fit's panel, which opens on `plane`.

    `column_positions` says where among the page's columns each axis is. In the payload, an axis
    is counted among those that are offered.
    """
    fit = member.fit
    offered = offered_axes(fit, plane)
    view = View(fit, offered, 1)
    is_supplementary = view.core.rows.each("supplementary", bool)
    payload: Payload = {
        "name": member.name,
        "axes": [
            {"title": title, "column": column_positions[axis]}
            for axis, title in zip(view.axes, view.titles, strict=True)
        ],
        "start": [offered.index(axis) for axis in plane],
        "ticks": view.core.model.geometry.has_units,
        "spokes": bool(view.arrows("rows").any()),  # Whether the rows are drawn as arrows.
        "hollow": packed(member.places[is_supplementary], "i4"),
        "film": film(member, offered),
        "notes": _notes(member, len(offered)),
    }
    if len(offered) == 1:
        return payload | _on_one_axis(member)

    pairs = combinations(range(len(offered)), 2)
    payload["planes"] = {f"{i},{j}": _scene(fit, [offered[i], offered[j]]) for i, j in pairs}
    if len(offered) > 2:
        third = next(axis for axis in offered if axis not in plane)
        space = [*plane, third]
        payload["cube"] = _scene(fit, space) | {
            "axes": [offered.index(axis) for axis in space],
            "open": len(fit.axes) == 3,  # The cube is shown at once if it holds the whole fit.
        }
    return payload


def _notes(member: Member, n_offered: int) -> list[str]:
    """Give the sentences that stand under a panel, whichever axes it shows."""
    fit = member.fit
    noun = core_of(fit).noun("rows")
    notes = []
    n_absent = member.size - len(member.places)
    if n_absent:
        notes.append(f"This fit lacks {noun.counted(n_absent)}.")
    if core_of(fit).rows.each("supplementary", bool).any():
        notes.append(f"Supplementary {noun.many} are hollow.")
    if n_offered < len(fit.axes):
        notes.append(f"{n_offered} of {len(fit.axes):,} axes are offered.")
    return notes


def _scene(fit: Ordination, axes: list[int]) -> Payload:
    """Encode the columns' marks, the unit circle and the notes that `biplot` has on these axes."""
    fit, which_are_shown = ColumnChoice().applied(fit, axes)
    view = View(fit, axes, "auto")
    cols = view.core.cols
    tips = view.core.coords("cols")[:, axes] * view.stretches("cols")[:, None]
    names = list(cols.notes.get("name", cols.notes.index))
    is_arrow = view.arrows("cols")

    # A variable that was embedded on other axes has no direction on these.
    is_embedded = (view.roles("cols") == "gradient") & cols.each("supplementary", bool)
    is_unplaced = is_embedded & (tips == 0).any(axis=1)
    is_own = cols.own
    marks = [
        {
            "name": str(names[j]),
            "tip": tips[j].tolist(),
            "arrow": bool(is_arrow[j]),
            "own": bool(is_own[j]),
        }
        for j in np.flatnonzero(~is_unplaced)
    ]

    notes = [note for note in (which_are_shown, view.stretch_note) if note]
    if is_unplaced.any():
        notes.append(f"Not embedded on these axes: {plural(is_unplaced.sum(), 'variable')}.")
    return {"marks": marks, "circle": _unit_circle(view, len(axes)), "notes": notes}


def _unit_circle(view: View, n_axes: int) -> list[list[float]]:
    """Give the circle's outline in a plane whose rows are standardised variables, or nothing."""
    if n_axes != 2 or not view.arrows("rows").any() or view.core.model.geometry.unit is None:
        return []
    return ellipse(np.zeros(2), view.unit_shape(), _CIRCLE_SEGMENTS).round(12).tolist()


def _on_one_axis(member: Member) -> Payload:
    """Spread the rows over a band so that they can be told apart, and put the columns below it."""
    scene = _scene(member.fit, [0])
    right_to_left = sorted(scene["marks"], key=lambda mark: -mark["tip"][0])
    spacing = min(_LINE_GAP, _ROOM_FOR_LINES / max(len(right_to_left), 1))
    for line, mark in enumerate(right_to_left):
        mark["tip"].append(-_LINE_GAP - spacing * line)
    scene["notes"].append("The fit has one axis, so height means nothing.")

    scores = core_of(member.fit).coords("rows")[:, 0]
    ranks = pd.Series(scores).rank(method="first").to_numpy()
    heights = ranks * _GOLDEN_RATIO % 1
    return {"planes": {"0": scene}, "band": packed(member.spread(heights), "f4")}
