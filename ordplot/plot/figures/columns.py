"""The variables of a finished figure, chosen when it is drawn."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd
from plotnine import aes, after_scale, geom_blank

from ordplot.errors import InputError
from ordplot.numerics.arrays import Array
from ordplot.ordination.ordination import Ordination
from ordplot.plot.figures.choice import Choice
from ordplot.plot.figures.marks import annotated, is_fixed
from ordplot.plot.geoms.geom_cloud import geom_cloud
from ordplot.plot.geoms.geom_key import ARROW, Entry
from ordplot.plot.geoms.geom_text_repel import geom_text_repel
from ordplot.plot.geoms.geom_vector import geom_vector
from ordplot.plot.geoms.inks import with_defaults
from ordplot.plot.grammar.coord import has_free_facets
from ordplot.plot.grammar.mappings import full_mapping
from ordplot.plot.grammar.sides import Elements
from ordplot.plot.grammar.view import NAMES, View
from ordplot.plot.labels.label import LEADING, Tally, Turn
from ordplot.plot.labels.placer import MOST_PALE
from ordplot.plot.style.lettering import text_width
from ordplot.plot.style.palette import ADDED_INK, BACKGROUND_INK, COLUMN_INK

_LEAST_REACH = 0.6
_MARGINS = (55, 0)  # points, beside a panel
_AREA_PER_NAME = 5500  # square points of figure for each column that is offered a place


@dataclass(frozen=True)
class Columns:
    """Which variables to draw, the annotations that name and colour them, and their one ink."""

    choice: Choice = field(default_factory=Choice)
    label: str | None = NAMES
    color: str | None = None
    ink: str | None = None

    @staticmethod
    def of(
        fit: Ordination, plane: list[int], choice: Choice, label: Any, color: Any
    ) -> tuple[Ordination, "Columns"]:
        """From what the user gave: the fit with any new annotations, and the columns."""
        side = choice.side
        choice.ranked(View(fit, plane, 1))  # so that a mistake is refused at once
        if label is None or isinstance(label, bool):
            label = None if label is False else NAMES
        else:
            fit, label = annotated(fit, label, "col_label", limit=False, side=side)
            view = View(fit, plane, 1)
            if (given := view.whole(side, [label])[label]).isna().any():  # as for constraints
                names = np.where(given.isna(), view.names(side), given.astype(object))
                fit, label = annotated(fit, names, "_col_label", limit=False, side=side)
        if is_fixed(fit, "color", color, side):
            return fit, Columns(choice, label, None, color)
        fit, color = annotated(fit, color, "col_color" if side == "cols" else "color", side=side)
        return fit, Columns(choice, label, color)

    def inked(self, plot: Any) -> tuple[dict[str, Any], dict[str, Any]]:
        """A layer's mapping and arguments. They take the fill scale, and leave the rows theirs."""
        if self.color is None:
            return {}, {}
        if any(isinstance(full_mapping(plot, layer).get("fill"), str) for layer in plot.layers):
            raise InputError(
                "col_color uses the fill scale, so fill cannot be mapped as well. Map color, and "
                "add fill=after_scale('color')."
            )
        plot.scales.for_columns = "fill"
        return {"fill": self.color, "color": after_scale("fill")}, {"show_legend": {"color": False}}

    def layers(self, plot: Any, view: View, source: Callable[[Array], Any]) -> list[Any]:
        """Marks and names. `source` gives the data of some elements, with their ``_element``."""
        choice, side = self.choice, self.choice.side
        best, added = choice.ranked(view)
        total = len(best) if choice.is_listed else int(view.core.side(side).own.sum())
        tally = Tally(
            choice.turn, choice.is_asked, noun_of(view, side), total, choice.rule, finished=True
        )
        if not choice.is_asked and len(best) > MOST_PALE:
            best = best[: max(int(np.prod(plot.room) / _AREA_PER_NAME), 18)]
        if not choice.is_asked and plot.room_per_column:
            best = best[: max(int(plot.room[0] / plot.room_per_column), 8)]
        if self.label is None:
            plot.note(choice.caption(len(best), total))
        arrows, found = view.arrows(side), []
        leading = bool(len(added)) and not view.core.side(side).each("supplementary", bool).any()
        own = _Kind(self.ink or (BACKGROUND_INK if leading else COLUMN_INK), tally.noun, leading)
        for members, kind, counted in [(best, own, tally), *_added_kinds(view, side, added)]:
            counted.order = {element: rank for rank, element in enumerate(members.tolist())}
            for arrow in (False, True):
                chosen = np.isin(np.arange(len(arrows)), members) & (arrows == arrow)
                if chosen.any():
                    found += self._layers(plot, view, source(chosen), chosen, arrow, kind, counted)
        return found

    def _layers(
        self,
        plot: Any,
        view: View,
        data: Any,
        chosen: Array,
        arrow: bool,
        kind: "_Kind",
        tally: Tally,
    ) -> list[Any]:
        colored = self.choice.side == "cols" and self.color is not None
        if colored and kind.is_added:
            known = view.whole("cols").get(self.color)
            colored = known is not None and bool(known[chosen].notna().all())
        mapping, style = self.inked(plot) if colored else ({}, {})
        mapping["element"] = "_element"
        mark: Any
        if arrow:
            mark = geom_vector(aes(**mapping), data, head=kind.head, **style)
            with_defaults(mark, size=kind.width)
            plot.key += (Entry(kind.name, ARROW, kind.ink),)
        else:
            shape = kind.shape(plot)
            mark = geom_cloud(aes(**mapping), data, **style)
            with_defaults(mark, shape=shape, **kind.point_style(shape))
            beside_arrows = not kind.is_added and kind.name == "variables"
            plot.key += (Entry("categories" if beside_arrows else kind.name, shape, kind.ink),)
        found = [mark]
        if self.label:
            text = geom_text_repel(aes(label=self.label, **mapping), data, show_legend=False)
            text.tally, text.names_arrows = tally, arrow
            found.append(with_defaults(text, **kind.font(arrow, min(plot.room))))
        return [with_defaults(layer, color=kind.ink, fill=None) for layer in found]


@dataclass(frozen=True)
class _Kind:
    """How one kind of column looks. What the figure is about is darkest, and the rest recedes."""

    ink: str
    name: str
    recedes: bool = False
    is_added: bool = False

    @property
    def head(self) -> float:
        return 3.2 if self.recedes else 4.5

    @property
    def width(self) -> float:
        return 0.28 if self.recedes else 0.55 if self.is_added else 0.42

    def shape(self, plot: Any) -> str:
        """Where the rows take the filled shapes, the columns are crosses."""
        mappings = [full_mapping(plot, layer) for layer in plot.layers]
        taken = plot.greyscale or plot.rows_have_shapes or any("shape" in m for m in mappings)
        return ("+x" if taken else "^s")[self.is_added]

    def point_style(self, shape: str) -> dict[str, float]:
        return {"size": 1.5, "stroke": 0.45} if shape in "+x" else {"size": 1.2, "stroke": 0.3}

    def font(self, arrow: bool, room: float) -> dict[str, Any]:
        size = 6.5 if room < 300 else 7.5 if arrow or self.is_added else 7
        if self.is_added:
            return {"size": max(size, 7), "fontweight": "bold"}
        return {"size": size, "fontstyle": "normal" if arrow else "italic"}


def noun_of(view: View, side: str) -> str:
    """What a side's own elements are called."""
    notes = view.core.side(side).notes
    own = view.core.side(side).own
    if "level" in notes and own.any() and notes["level"][own].notna().all():
        return "categories"
    return "variables" if view.arrows(side)[own].any() else "columns"


def _added_kinds(view: View, side: str, added: Array) -> list[tuple[Array, _Kind, Tally]]:
    """Constraints, a second set and supplementary columns, each with its name in the key."""
    elements, arrows, found = view.core.side(side), view.arrows(side), []
    supplementary = elements.each("supplementary", bool)
    for arrow, extra in np.ndindex(2, 2):
        members = added[(arrows[added] == arrow) & (supplementary[added] == extra)]
        if not len(members):
            continue
        notes, role = elements.notes.iloc[members], view.roles(side)[members[0]]
        factors = notes["variable"].dropna().unique() if "variable" in notes else []
        if not arrow and len(factors):
            name = f"{factors[0]} (centroids)" if len(factors) == 1 else "factor levels"
        elif extra:
            name = "external variables" if role == "gradient" else "supplementary"
            name += "" if role == "gradient" else " variables" if arrow else " columns"
        else:
            name = "constraints" if role == "gradient" else "second set"
        members = members[np.argsort(-np.nan_to_num(elements.each("r2")[members]), kind="stable")]
        tally = Tally(Turn.CONSTRAINTS, noun=name, finished=True)
        found.append((members, _Kind(ADDED_INK, name, is_added=True), tally))
    return found


class geom_columns(geom_blank):
    """Stands in a `ggbiplot` for the layers of its `Columns`."""

    def __init__(self, columns: Columns) -> None:
        super().__init__()
        self.columns = columns

    def expand(self, plot: Any) -> list[Any]:
        """The layers for the plane and the size that are drawn."""
        side = self.columns.choice.side
        elements = Elements(side, inherits=() if side == "cols" else None)
        held = self._shorten_arrows(plot) if side == "cols" and self.columns.label else None
        return [*self.columns.layers(plot, plot.view, elements.where), held]

    def _shorten_arrows(self, plot: Any) -> Any:
        """Leave room for names past the tips by stretching less, and never by a wider panel.

        Returns a layer that holds the panel's range where it was.
        """
        view, choice = plot.view, self.columns.choice
        best, added = choice.ranked(view)
        named = np.concatenate([best[:LEADING], added])
        named = named[view.arrows("cols")[named]]
        if view.stretch != "auto" or not len(named) or not plot.on_plane or not view.points.any():
            return None
        tips, (width, height) = view.places("cols")[named], np.subtract(plot.room, _MARGINS)
        low, high = np.quantile(np.vstack([view.points, tips]), (0, 1), axis=0)
        unit = max((high - low) / np.maximum((width, 1.1 * height), 40))  # per point
        spare = (width * unit - (high - low)[0]) / 2
        room = np.where(tips[:, 0] > 0, high[0], -low[0]) + max(spare, 0.05 * (high - low)[0])
        size = _Kind("", "").font(True, min(plot.room))["size"]
        words = view.whole("cols", [self.columns.label])[self.columns.label].iloc[named]
        needed = unit * np.array([min(text_width(str(w), size), 12 * size) + 5 for w in words])
        sideways = abs(tips[:, 0]) > 0.6 * np.hypot(*tips.T)
        if not sideways.any():
            return None
        shares = (room - needed)[sideways] / abs(tips[sideways, 0])
        plot.view = replace(view, reach=float(np.clip(np.quantile(shares, 0.25), _LEAST_REACH, 1)))
        if has_free_facets(plot):  # each has a range of its own
            return None
        corners = pd.DataFrame([low, high], columns=["x", "y"])
        return geom_blank(aes("x", "y"), corners, inherit_aes=False)
