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
from ordplot.plot.figures.choice import Choice
from ordplot.plot.grammar.view import View

MOST_AXES = 8


def offered_axes(fit: Ordination, plane: list[int]) -> list[int]:
    """The leading axes, and those that were asked for."""
    return sorted({*range(min(len(fit.axes), MOST_AXES)), *plane})


def panel(member: Member, plane: list[int], columns: dict[str, int]) -> Payload:
    """`columns` tells where among the page's columns each axis is. Axes count within `offered`."""
    fit, offered = member.fit, offered_axes(member.fit, plane)
    view = View(fit, offered, 1)
    out: Payload = {
        "name": member.name,
        "axes": [
            {"title": t, "column": columns[a]} for a, t in zip(view.axes, view.titles, strict=True)
        ],
        "start": [offered.index(a) for a in plane],
        "ticks": view.core.model.geometry.has_units,
        "spokes": bool(view.arrows("rows").any()),
        "hollow": packed(member.places[view.core.rows.each("supplementary", bool)], "i4"),
        "film": film(member, offered),
        "notes": _notes(member, len(offered)),
    }
    if len(offered) == 1:
        return out | _line(member)
    pairs = combinations(range(len(offered)), 2)
    out["planes"] = {f"{i},{j}": _scene(fit, [offered[i], offered[j]]) for i, j in pairs}
    if len(offered) > 2:
        space = [*plane, next(a for a in offered if a not in plane)]
        axes = [offered.index(a) for a in space]
        out["cube"] = _scene(fit, space) | {"axes": axes, "open": len(fit.axes) == 3}
    return out


def _notes(member: Member, n_offered: int) -> list[str]:
    fit, notes = member.fit, []
    if absent := member.size - len(member.places):
        notes.append(f"This fit lacks {plural(absent, 'row')}.")
    if core_of(fit).rows.each("supplementary", bool).any():
        notes.append("Supplementary rows are hollow.")
    if n_offered < len(fit.axes):
        notes.append(f"{n_offered} of {len(fit.axes):,} axes are offered.")
    return notes


def _scene(fit: Ordination, plane: list[int]) -> Payload:
    """The columns as `biplot` shows them on these axes."""
    fit, caption = Choice().applied(fit, plane)
    view = View(fit, plane, "auto")
    side = view.core.cols
    tips = view.core.coords("cols")[:, plane] * view.stretches("cols")[:, None]
    names = side.notes.get("name", side.notes.index)
    # A variable that was embedded on other axes has no direction on these.
    gradient = view.roles("cols") == "gradient"
    unplaced = gradient & side.each("supplementary", bool) & (tips == 0).any(axis=1)
    marks = [
        {"name": str(name), "tip": tip.tolist(), "arrow": bool(arrow), "own": bool(own)}
        for name, tip, arrow, own, off in zip(
            names, tips, view.arrows("cols"), side.own, unplaced, strict=True
        )
        if not off
    ]
    notes = [
        caption,
        view.stretch_note,
        unplaced.any() and f"Not embedded on these axes: {plural(unplaced.sum(), 'variable')}.",
    ]
    circled = (
        len(plane) == 2 and view.arrows("rows").any() and view.core.model.geometry.unit is not None
    )
    return {
        "marks": marks,
        "circle": ellipse(np.zeros(2), view.unit_shape(), 120).round(12).tolist()
        if circled
        else [],
        "notes": [note for note in notes if note],
    }


def _line(member: Member) -> Payload:
    """Rows spread over a band so that they can be told apart, and below it a line a column."""
    scene = _scene(member.fit, [0])
    ranks = pd.Series(core_of(member.fit).coords("rows")[:, 0]).rank(method="first").to_numpy()
    marks = sorted(scene["marks"], key=lambda mark: -mark["tip"][0])
    step = min(0.2, 2 / max(len(marks), 1))
    for j, mark in enumerate(marks):
        mark["tip"].append(-0.2 - step * j)
    scene["notes"].append("The fit has one axis, so height means nothing.")
    return {"planes": {"0": scene}, "band": packed(member.spread(ranks * 0.618034 % 1), "f4")}
