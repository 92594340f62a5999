"""The ggplot behind every figure: what it settles when it is drawn."""

from copy import deepcopy
from typing import Any

import numpy as np
import pandas as pd
from plotnine import aes, element_blank, facet_wrap, scale_x_continuous, scale_y_continuous, theme
from plotnine.facets.facet_wrap import wrap_dims
from plotnine.options import get_option
from plotnine.themes.theme import theme_get

from ordplot.errors import warn
from ordplot.plot import internals
from ordplot.plot.drawing.ordering import lift_rare, put_in_order
from ordplot.plot.geoms.geom_key import ARROW, Entry, geom_key
from ordplot.plot.grammar import coord
from ordplot.plot.grammar.binding import Binder
from ordplot.plot.grammar.groups import mapped_groups
from ordplot.plot.grammar.mappings import full_mapping
from ordplot.plot.grammar.view import View
from ordplot.plot.internals.drawing_steps import Hooked
from ordplot.plot.page.axis_names import AxisNames
from ordplot.plot.page.caption import Caption
from ordplot.plot.page.layout import add_axis_names, add_caption
from ordplot.plot.style import legends
from ordplot.plot.style.lettering import wrapped
from ordplot.plot.style.mathtext import has_mathtext
from ordplot.plot.style.palette import PaletteScales, to_grey
from ordplot.plot.style.theme import theme_biplot

_LEAST_PANEL = 105  # points
_FRAME_HEIGHT, _STRIP_HEIGHT = 50, 18  # points, around all facets and above each
_HEADING_INDENT = 45  # points, for the axis on the left


class Plot(Hooked):
    """A ggplot in ordplot's theme, or in the one given to `theme_set`.

    With `labelled`, the index of its data holds the labels by which a mapped Series is matched.
    With `groups_of`, groups take the marks that they have in every other figure of that fit.
    """

    data: Any
    scales: PaletteScales
    is_map = False  # whether x and y share their units
    has_ticks = True  # False where lengths mean nothing, until the user asks for ticks
    notes: tuple[str, ...] = ()
    key: tuple[Entry, ...] = ()  # the kinds of mark that finished layers drew
    rows_have_shapes = False
    room_per_column = 0  # points of width, where a column brings more than a mark and a name

    def __init__(
        self,
        data: Any = None,
        mapping: aes | None = None,
        labelled: bool = False,
        groups_of: View | None = None,
    ) -> None:
        super().__init__(data, mapping)
        self.labelled, self.scales = labelled, PaletteScales()
        self.groups_of = groups_of
        self.environment = internals.with_caller(internals.Environment([]))
        self += theme_biplot() if get_option("current_theme") is None else theme_get()

    def __iadd__(self, other: Any) -> Any:
        self.environment = internals.with_caller(self.environment)
        for item in other if isinstance(other, list | tuple) else [other]:
            self.has_ticks |= _asks_for_ticks(item)
            # A whole theme becomes the plot's own, and later additions would change the user's.
            super().__iadd__(deepcopy(item) if isinstance(item, theme) and item.complete else item)
        return self

    @property
    def greyscale(self) -> bool:
        """Whether the theme asks for no colour."""
        return getattr(self.scales, "greyscale", False)

    @property
    def room(self) -> tuple[float, float]:
        """Roughly the width and height in points that one panel has, with its margins."""
        width, height = internals.size_in_points(self)
        across, down = self.panels()
        return width / across, min(height / down, 0.85 * width / across)

    def panels(self) -> tuple[int, int]:
        """Roughly how many facets there are across and down."""
        terms = internals.facet_terms(self)
        counts = [self.data[t].nunique(dropna=False) if t in self.data else 2 for t in terms]
        if hasattr(self.facet, "rows"):
            split = len(self.facet.rows)
            return int(np.prod(counts[split:])), int(np.prod(counts[:split]))
        n, asked = max(int(np.prod(counts)), 1), internals.wrap_shape(self)
        if len(terms) > 1 and self._facets_are_columns():
            n = len(self.data[terms].drop_duplicates())
        down, across = wrap_dims(n, *asked)
        if self.is_map and not any(asked):  # fewer across, where maps would be too small to read
            most = max(int(internals.size_in_points(self)[0] / _LEAST_PANEL), 2)
            across = min(across, most)
            # But more across, if the figure is too short for so many rows of them.
            across = max(range(across, n + 1), key=lambda count: self._facet_width(n, count))
            down, across = wrap_dims(n, None, across)
        return across, down

    def _facet_width(self, n: int, across: int) -> float:
        """Roughly the width in points of each of n maps, with this many in a row."""
        width, height = internals.size_in_points(self)
        down = -(-n // across)
        tallest = (height - _FRAME_HEIGHT) / down - _STRIP_HEIGHT
        return min((width - _HEADING_INDENT) / across, tallest / coord.FREE_SHAPE)

    def _facets_are_columns(self) -> bool:
        return all(term in self.data for term in internals.facet_terms(self))

    def expand(self) -> None:
        """Replace each geom that defines ``expand(plot)`` by the layers that it stands for."""
        found = []
        for layer in self.layers:
            deferred = hasattr(layer.geom, "expand")
            found += internals.layers_of(*layer.geom.expand(self)) if deferred else [layer]
        self.layers[:] = found

    def find_groups(self) -> None:
        """Tell the scales the groups of the whole fit, before binding rewrites the mappings."""
        if self.groups_of is not None:
            self.scales.whole_groups = mapped_groups(self, self.groups_of)

    def _add_key(self) -> None:
        """Points and arrows explain themselves, unless there are two kinds of either."""
        arrows = sum(entry.shape == ARROW for entry in self.key)
        places = [entry for entry in self.key if entry.shape != ARROW and entry.name != "rows"]
        if arrows > 1 or places:
            self += geom_key(list(self.key), self.greyscale)

    def note(self, sentence: str | None) -> None:
        """Add a sentence to the caption, below any that the user writes."""
        if sentence and sentence not in self.notes:
            self.notes = (*self.notes, sentence)

    def bind(self) -> None:
        """Give the layers their frames."""
        self.expand()
        self.find_groups()
        if not self.labelled:
            return
        binder = Binder(self, {"rows": self.data}, set(map(str, self.data.columns)))
        plain = [layer for layer in self.layers if internals.layer_source(layer) is None]
        mappings = [binder.joined(layer.mapping, ["rows"]) for layer in plain]
        frame = self.data = binder.frames["rows"].reset_index(drop=True)
        for layer in self.layers:
            if layer in plain:
                own = mappings[plain.index(layer)]
                binder.bind(layer, frame, binder.inherited_by(layer, frame) | own)
            else:
                binder.bind_own(layer)
        binder.require_facets()
        binder.share_levels()

    def prepare(self) -> None:
        wrapped_maps = self.is_map and isinstance(self.facet, facet_wrap)
        if wrapped_maps and self._facets_are_columns() and not any(internals.wrap_shape(self)):
            internals.set_wrap_columns(self, self.panels()[0])
        self.bind()
        for layer in self.layers:
            lift_rare(self, layer)
        self._add_key()
        if self.is_map:
            coord.keep_units_equal(self)
            if coord.has_unequal_facets(self):
                warn(
                    "Free facet scales give the two axes different units. Use scales='fixed', "
                    "or facet_wrap with scales='free' and no limits."
                )
        if not self.has_ticks:
            self += theme(axis_text=element_blank(), axis_ticks=element_blank())
        for layer in self.layers if self.greyscale else ():
            self._without_colour(layer)
        self.scales.adopt_palette()
        legends.keep_merged(self)

    def review(self) -> None:
        for layer in internals.built(self).layers:
            put_in_order(self, layer)
            for part in (layer.geom, layer.stat):
                self.note(getattr(part, "caption", None))
        if self.is_map:
            self.note(coord.outside_note(self))
        legends.warn_of_repeats(self)
        room = max(internals.size_in_points(self)[0] - _HEADING_INDENT - legends.place(self), 80)
        for name in ("title", "subtitle"):
            if isinstance(text := getattr(self.labels, name, None), str):
                size = self.theme.getp((f"plot_{name}", "size"), 9)
                setattr(self.labels, name, wrapped(text, size, room, has_mathtext(self)))
        if self.theme.getp("plot_caption_position") == "plot":
            room += _HEADING_INDENT - 10
        self.caption = Caption(self, self.labels.caption or "", room)
        self.labels.caption = self.caption.text([]) or " "  # so that there is one to rewrite

    def decorate(self) -> None:
        internals.mend_margins(self)
        add_caption(self.figure, self.caption)
        if not self.is_map:
            add_axis_names(self.figure, AxisNames(self))

    def _without_colour(self, layer: Any) -> None:
        geom, mapping = layer.geom, full_mapping(self, layer)
        for name in ("color", "fill"):
            default = None if name in mapping else geom.DEFAULT_AES.get(name)
            fixed = geom.aes_params.get(name, default)
            if isinstance(fixed, str) and fixed.lower() != "none":
                geom.aes_params[name] = to_grey(fixed)
        groups = mapping.get("color")
        if "color" in geom.aes_params or not isinstance(groups, str):
            return
        if self._is_numeric(layer, groups):
            return
        for name in ("shape", "linetype"):
            if name in geom.DEFAULT_AES and name not in mapping and name not in geom.aes_params:
                layer.mapping = aes(**{**layer.mapping, name: groups})
                setattr(self.labels, name, self.labels.get("color", groups))

    def _is_numeric(self, layer: Any, expression: str) -> bool:
        source = internals.layer_source(layer)
        frame = source if isinstance(source, pd.DataFrame) else self.data
        try:
            values = internals.evaluate(expression, frame, self.environment)
        except Exception:  # plotnine will say what is wrong
            return False
        return getattr(values, "dtype", None) is not None and values.dtype.kind in "iufMm"


def _asks_for_ticks(item: Any) -> bool:
    if isinstance(item, theme):
        return not item.complete and any(
            name.startswith(("axis_text", "axis_ticks")) and not element.is_blank()
            for name, element in item.themeables.items()
        )
    on_axis = isinstance(item, scale_x_continuous | scale_y_continuous)
    return on_axis and (callable(item.breaks) or pd.api.types.is_list_like(item.breaks))
