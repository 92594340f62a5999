"""This module makes the layers of a finished figure's variables, for the size that is drawn."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd
from plotnine import aes, after_scale, geom_blank

from ordplot.errors import InputError
from ordplot.numerics.arrays import Array
from ordplot.ordination.ordination import Ordination
from ordplot.plot.figures.choice import ColumnChoice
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

# Of very many columns, only as many are offered a name as the figure might hold.
_AREA_PER_NAME = 5500  # square points of figure for each
_FEWEST_OFFERED = 18
_FEWEST_WITH_REGIONS = 8  # where each column also has a confidence region
_IN_ITALICS = ("species", "taxa", "genera", "genes")  # as journals set their names
_SMALL_FIGURE = 300  # points on the shorter side, below which names are set smaller

# Arrows are shortened to leave room for their names. The panel's size must be guessed for that.
_LEAST_REACH = 0.6  # the share of their length that they keep at least
_MARGINS = (55, 0)  # points of the figure's width and height that are not panel
_HEIGHT_ALLOWANCE = 1.1  # the height is guessed generously
_SMALLEST_PANEL = 40  # points
_EXPANSION = 0.05  # plotnine widens each end of a range by this share
_LONGEST_NAME = 12  # font sizes; longer names are broken into lines
_NAME_GAP = 5  # points, for the gaps at a name's two ends
_SIDEWAYS = 0.6  # an arrow whose cosine with the x axis is above this has its name to the side
_MAY_NOT_FIT = 0.25  # the share of names that may have to go above or below their tips


@dataclass(frozen=True)
class ShownColumns:
    """This says which variables to draw, and what names and colours them.

    Attributes
    ----------
    choice : Choice
    label, color : str or None
        The annotations that name and colour them.
    ink : str or None
        One colour for all, if the user gave one."""

    choice: ColumnChoice = field(default_factory=ColumnChoice)
    label: str | None = NAMES
    color: str | None = None
    ink: str | None = None

    @staticmethod
    def of(
        fit: Ordination, plane: list[int], choice: ColumnChoice, label: Any, color: Any
    ) -> tuple[Ordination, "ShownColumns"]:
        """Read the user's options, and give them with the fit and any new annotations."""
        side = choice.side
        choice.ranked(View(fit, plane, 1))  # so that a mistake is refused at once
        if label is False:
            label = None
        elif label is None or label is True:
            label = NAMES
        else:
            fit, label = annotated(fit, label, "col_label", limit=False, side=side)
            view = View(fit, plane, 1)
            labels = view.whole(side, [label])[label]
            if labels.isna().any():  # constraints lack the annotation, and keep their own names
                names = np.where(labels.isna(), view.names(side), labels.astype(object))
                fit, label = annotated(fit, names, "_col_label", limit=False, side=side)
        if is_fixed(fit, "color", color, side):
            return fit, ShownColumns(choice, label, ink=color)
        option = "col_color" if side == "cols" else "color"
        fit, color = annotated(fit, color, option, side=side)
        return fit, ShownColumns(choice, label, color)

    def inked(self, plot: Any) -> tuple[dict[str, Any], dict[str, Any]]:
        """Give the mapping and arguments that colour a layer of columns.

        They use the fill scale, so that the rows keep the colour scale."""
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
        """Make the marks and names. `source` gives the data of some elements, with ``_element``."""
        choice = self.choice
        elements = view.core.side(choice.side)
        best, added = choice.ranked(view)
        total = len(best) if choice.is_listed else int(elements.own.sum())
        noun = view.core.noun(choice.side).many
        tally = Tally(choice.turn, choice.is_asked, noun, total, choice.rule, finished=True)
        if not choice.is_asked:
            best = _as_many_as_fit(best, plot)
        if self.label is None:
            plot.note(choice.caption(len(best), total))

        # A constrained fit is about its constraints, so the table's own columns recede.
        recedes = bool(len(added)) and not elements.each("supplementary", bool).any()
        ink = self.ink or (BACKGROUND_INK if recedes else COLUMN_INK)
        sets = [(best, _Kind(ink, noun, recedes), tally), *_added_kinds(view, choice.side, added)]

        is_arrow = view.arrows(choice.side)
        layers = []
        for members, kind, tally in sets:
            tally.order = {element: rank for rank, element in enumerate(members.tolist())}
            is_member = np.isin(np.arange(len(is_arrow)), members)
            for arrow in (False, True):
                chosen = is_member & (is_arrow == arrow)
                if chosen.any():
                    layers += self._layers(plot, view, source(chosen), chosen, arrow, kind, tally)
        return layers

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
        """Make the marks and names of one kind of column, and add it to the figure's key."""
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
            # In a fit of mixed data, the numbers are arrows and the categories are points.
            side = self.choice.side
            beside_arrows = not kind.is_added and view.arrows(side)[view.core.side(side).own].any()
            plot.key += (Entry("categories" if beside_arrows else kind.name, shape, kind.ink),)
        layers = [mark]
        if self.label:
            text = geom_text_repel(aes(label=self.label, **mapping), data, show_legend=False)
            text.tally, text.names_arrows = tally, arrow
            layers.append(with_defaults(text, **kind.font(arrow, min(plot.room))))
        return [with_defaults(layer, color=kind.ink, fill=None) for layer in layers]


@dataclass(frozen=True)
class _Kind:
    """A kind says how columns look. The figure's subject is darkest, and the rest recedes."""

    ink: str
    name: str
    recedes: bool = False
    is_added: bool = False

    @property
    def head(self) -> float:
        """Return the length of an arrow's head, in points."""
        return 3.2 if self.recedes else 4.5

    @property
    def width(self) -> float:
        """Return the width of an arrow's shaft."""
        if self.recedes:
            return 0.28
        return 0.55 if self.is_added else 0.42

    def shape(self, plot: Any) -> str:
        """Choose the marker. Where the rows take the filled shapes, the columns are crosses."""
        maps_shape = any("shape" in full_mapping(plot, layer) for layer in plot.layers)
        if plot.greyscale or plot.rows_have_shapes or maps_shape:
            return "x" if self.is_added else "+"
        return "s" if self.is_added else "^"

    def point_style(self, shape: str) -> dict[str, float]:
        """Size a marker. A cross has less ink, so it is larger and bolder."""
        if shape in "+x":
            return {"size": 1.5, "stroke": 0.45}
        return {"size": 1.2, "stroke": 0.3}

    def font(self, arrow: bool, room: float) -> dict[str, Any]:
        """Choose the font, for a figure whose shorter side is `room` points long."""
        if room < _SMALL_FIGURE:
            size = 6.5
        elif arrow or self.is_added:
            size = 7.5
        else:
            size = 7
        if self.is_added:
            return {"size": max(size, 7), "fontweight": "bold"}
        is_italic = not arrow or self.name in _IN_ITALICS
        return {"size": size, "fontstyle": "italic" if is_italic else "normal"}


def _as_many_as_fit(best: Array, plot: Any) -> Array:
    """Cut a ranking of columns down to those that the figure might have room for."""
    if len(best) > MOST_PALE:
        by_area = int(np.prod(plot.room) / _AREA_PER_NAME)
        best = best[: max(by_area, _FEWEST_OFFERED)]
    if plot.room_per_column:
        by_width = int(plot.room[0] / plot.room_per_column)
        best = best[: max(by_width, _FEWEST_WITH_REGIONS)]
    return best


def _added_kinds(view: View, side: str, added: Array) -> list[tuple[Array, _Kind, Tally]]:
    """Sort the columns that are not the table's own into kinds, each with the best fitted first."""
    elements = view.core.side(side)
    is_arrow = view.arrows(side)[added]
    is_supplementary = elements.each("supplementary", bool)[added]
    kinds = []
    for arrow in (False, True):
        for supplementary in (False, True):
            members = added[(is_arrow == arrow) & (is_supplementary == supplementary)]
            if not len(members):
                continue
            name = _name_in_key(view, side, members, arrow, supplementary)
            r2 = np.nan_to_num(elements.each("r2")[members])
            ranked = members[np.argsort(-r2, kind="stable")]
            tally = Tally(Turn.CONSTRAINTS, noun=name, finished=True)
            kinds.append((ranked, _Kind(ADDED_INK, name, is_added=True), tally))
    return kinds


def _name_in_key(view: View, side: str, members: Array, arrow: bool, supplementary: bool) -> str:
    """Say what the figure's key calls one kind of added column."""
    notes = view.core.side(side).notes.iloc[members]
    if not arrow and "variable" in notes:
        factors = notes["variable"].dropna().unique()
        if len(factors) == 1:
            return f"{factors[0]} (centroids)"
        if len(factors) > 1:
            return "factor levels"
    if view.roles(side)[members[0]] == "gradient":
        return "external variables" if supplementary else "constraints"
    if supplementary:
        return f"supplementary {'variables' if arrow else view.core.noun(side).many}"
    return "second set"


class geom_columns(geom_blank):
    """This layer is a placeholder, which gives way to the columns' layers at drawing time."""

    def __init__(self, columns: ShownColumns) -> None:
        super().__init__()
        self.columns = columns

    def expand(self, plot: Any) -> list[Any]:
        """Make the layers for the plane and the size that are drawn."""
        side = self.columns.choice.side
        elements = Elements(side, inherits=() if side == "cols" else None)
        held = self._shorten_arrows(plot) if side == "cols" and self.columns.label else None
        return [*self.columns.layers(plot, plot.view, elements.where), held]

    def _shorten_arrows(self, plot: Any) -> Any:
        """Leave room for names past the tips by stretching less, and never by a wider panel.

        Returns a layer that holds the panel's range where it was.
        """
        view = plot.view
        best, added = self.columns.choice.ranked(view)
        named = np.concatenate([best[:LEADING], added])
        named = named[view.arrows("cols")[named]]
        if view.stretch != "auto" or not len(named) or not plot.on_plane or not view.points.any():
            return None
        tips = view.places("cols")[named]
        is_sideways = abs(tips[:, 0]) > _SIDEWAYS * np.hypot(*tips.T)
        if not is_sideways.any():
            return None

        # Find how far the panel reaches on each arrow's side, in the units of the data.
        low, high = np.quantile(np.vstack([view.points, tips]), (0, 1), axis=0)
        extent = high - low
        width, height = np.subtract(plot.room, _MARGINS)
        panel = np.maximum((width, _HEIGHT_ALLOWANCE * height), _SMALLEST_PANEL)
        units_per_point = max(extent / panel)
        spare = (width * units_per_point - extent[0]) / 2
        to_border = np.where(tips[:, 0] > 0, high[0], -low[0]) + max(spare, _EXPANSION * extent[0])

        font_size = _Kind("", "").font(True, min(plot.room))["size"]
        names = view.whole("cols", [self.columns.label])[self.columns.label].iloc[named]
        widths = np.array([text_width(str(name), font_size) for name in names])
        needed = units_per_point * (np.minimum(widths, _LONGEST_NAME * font_size) + _NAME_GAP)

        # This is the share of each arrow that can stay if its name is to fit past the tip.
        shares = (to_border - needed)[is_sideways] / abs(tips[is_sideways, 0])
        reach = np.clip(np.quantile(shares, _MAY_NOT_FIT), _LEAST_REACH, 1)
        plot.view = replace(view, reach=float(reach))
        if has_free_facets(plot):  # each has a range of its own
            return None
        corners = pd.DataFrame([low, high], columns=["x", "y"])
        return geom_blank(aes("x", "y"), corners, inherit_aes=False)
