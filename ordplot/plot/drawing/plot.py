"""`Plot` is the ggplot behind every figure, and takes further steps when it is drawn."""

from copy import deepcopy
from typing import Any

import pandas as pd
from plotnine import aes, element_blank, scale_x_continuous, scale_y_continuous, theme

from ordplot.errors import warn
from ordplot.plot import internals
from ordplot.plot.drawing.greyscale import remove_color
from ordplot.plot.drawing.inset_box import Inset
from ordplot.plot.drawing.merged_legends import keep_legends_merged
from ordplot.plot.drawing.ordering import lift_rare, put_in_order
from ordplot.plot.geoms.geom_key import ARROW, Entry, geom_key
from ordplot.plot.grammar import coord
from ordplot.plot.grammar.binding import Binder
from ordplot.plot.grammar.groups import mapped_groups
from ordplot.plot.grammar.view import View
from ordplot.plot.page.axis_names import AxisNames
from ordplot.plot.page.caption import Caption
from ordplot.plot.page.composition import ComposablePlot
from ordplot.plot.page.facet_grid import AXIS_ROOM, arrange_wrapped_maps, count_facets
from ordplot.plot.page.legend_layout import place_legends
from ordplot.plot.page.record import record_of
from ordplot.plot.style.default_scales import PaletteScales
from ordplot.plot.style.legends import (
    hide_legends,
    legends_by_content,
    legends_written,
    warn_of_repeats,
)
from ordplot.plot.style.lettering import wrapped
from ordplot.plot.style.mathtext import has_mathtext
from ordplot.plot.style.theme import default_theme

_LEAST_HEADING_ROOM = 80  # points; titles are never wrapped more narrowly
_CAPTION_MARGINS = 10  # points


class Plot(ComposablePlot):
    """This is a ggplot in ordplot's theme, or in the one given to `theme_set`.

    When it is drawn, a copy of it goes through `prepare`, `review` and `decorate`, in that order.

    Parameters
    ----------
    data, mapping
        As for `plotnine.ggplot`.
    labelled : bool
        Whether the index of `data` holds the labels by which a mapped Series is matched.
    groups_of : View, optional
        A fit, so that groups take the marks that they have in every other figure of it.
    """

    data: Any
    scales: PaletteScales
    is_map = False  # whether x and y share their units
    has_ticks = True  # False where lengths mean nothing, until the user asks for ticks
    notes: tuple[str, ...] = ()  # sentences for the caption
    key: tuple[Entry, ...] = ()  # the kinds of mark that finished layers drew
    rows_have_shapes = False  # whether the rows are drawn as something other than dots
    insets: tuple[Inset, ...] = ()
    taken_at_edges: dict[str, float] = {}  # points outside the panels; see `grammar.edges`
    room_per_column = 0  # points of width, where a column brings more than a mark and a name

    def __init__(
        self,
        data: Any = None,
        mapping: aes | None = None,
        labelled: bool = False,
        groups_of: View | None = None,
    ) -> None:
        super().__init__(data, mapping)
        self.labelled = labelled
        self.groups_of = groups_of
        self.scales = PaletteScales()
        self.environment = internals.with_caller(internals.Environment([]))
        self += default_theme()

    def __iadd__(self, other: Any) -> Any:
        self.environment = internals.with_caller(self.environment)
        additions = other if isinstance(other, list | tuple) else [other]
        for addition in additions:
            if _asks_for_ticks(addition):
                self.has_ticks = True
            if isinstance(addition, theme) and addition.complete:
                # It becomes the plot's own, and later additions would change the user's object.
                addition = deepcopy(addition)
            super().__iadd__(addition)
        return self

    @property
    def greyscale(self) -> bool:
        """Tell whether the theme asks for no colour."""
        return getattr(self.scales, "greyscale", False)

    @property
    def room(self) -> tuple[float, float]:
        """Estimate the width and height in points that one panel has, with its margins."""
        width, height = internals.size_in_points(self)
        across, down = self.panels()
        return width / across, min(height / down, coord.FREE_SHAPE * width / across)

    def panels(self) -> tuple[int, int]:
        """Estimate the numbers of facets across and down."""
        return count_facets(self)

    def note(self, sentence: str | None) -> None:
        """Add a sentence to the caption, below any that the user writes."""
        if sentence and sentence not in self.notes:
            self.notes = (*self.notes, sentence)

    def prepare(self) -> None:
        """Bind the layers and adapt the coordinates and scales, now that nothing more is added."""
        arrange_wrapped_maps(self)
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
        if self.greyscale:
            for layer in self.layers:
                remove_color(self, layer)
        self.scales.adopt_palette()
        keep_legends_merged(self)
        super().prepare()

    def bind(self) -> None:
        """Give each layer its frame and its whole mapping."""
        self.expand()
        self.find_groups()
        if not self.labelled:
            return
        binder = Binder(self, {"rows": self.data}, set(map(str, self.data.columns)))
        # Every layer's outside values must be joined to the frame before any layer takes it.
        mappings = {
            position: binder.join_outside_values(layer.mapping, ["rows"])
            for position, layer in enumerate(self.layers)
            if internals.layer_source(layer) is None
        }
        self.data = binder.frames["rows"].reset_index(drop=True)
        for position, layer in enumerate(self.layers):
            if position in mappings:
                inherited = binder.inherited_by(layer, self.data)
                binder.bind(layer, self.data, inherited | mappings[position])
            else:
                binder.bind_own_data(layer)
        binder.finish()

    def expand(self) -> None:
        """Replace each geom that defines ``expand(plot)`` by the layers that it stands for."""
        expanded = []
        for layer in self.layers:
            if hasattr(layer.geom, "expand"):
                expanded.extend(internals.layers_of(*layer.geom.expand(self)))
            else:
                expanded.append(layer)
        self.layers[:] = expanded

    def find_groups(self) -> None:
        """Tell the scales the groups of the whole fit, before binding rewrites the mappings."""
        if self.groups_of is not None:
            self.scales.whole_groups = mapped_groups(self, self.groups_of)

    def _add_key(self) -> None:
        """Add a key to the kinds of mark, unless they are only the rows and one kind of arrow."""
        arrows = [entry for entry in self.key if entry.shape == ARROW]
        other_points = [
            entry for entry in self.key if entry.shape != ARROW and not entry.is_plain_row
        ]
        if len(arrows) > 1 or other_points:
            self += geom_key(list(self.key), self.greyscale)

    def tidy_scales(self) -> None:
        """Drop the legends whose entries are all written in the panel."""
        super().tidy_scales()
        if self.insets:
            self.legend_contents = set(legends_by_content(self))
        for layer in internals.built(self).layers:
            if getattr(layer.geom, "replaces_legend", False) and "label" in layer.data:
                hide_legends(self, legends_written(self, layer.data["label"]))

    def review(self) -> None:
        """Order the built layers' data, place the legends, and wrap the headings."""
        for layer in internals.built(self).layers:
            put_in_order(self, layer)
            self.note(getattr(layer.geom, "caption", None))
            self.note(getattr(layer.stat, "caption", None))
        if self.is_map:
            self.note(coord.outside_note(self))
        warn_of_repeats(self)

        figure_width = internals.size_in_points(self)[0]
        legend_width = place_legends(self, underneath=self.has_neighbours)
        room = max(figure_width - AXIS_ROOM - legend_width, _LEAST_HEADING_ROOM)
        self._wrap_titles(room)
        if self.has_own_caption:
            self._start_caption(room)
        self.make_room()

    def make_room(self) -> None:
        """Keep room for what is drawn outside the panels, and for the insets in them."""
        for layer in internals.built(self).layers:
            if getattr(layer.geom, "is_outside", False):
                layer.geom.make_room(self, layer.data)
        for inset in self.insets:
            inset.make_room(self)

    def _wrap_titles(self, room: float) -> None:
        for name in ("title", "subtitle"):
            text = getattr(self.labels, name, None)
            if isinstance(text, str):
                size = self.theme.getp((f"plot_{name}", "size"), 9)
                setattr(self.labels, name, wrapped(text, size, room, has_mathtext(self)))

    def _start_caption(self, room: float) -> None:
        """Write as much of the caption as is known before the labels are placed."""
        if self.theme.getp("plot_caption_position") == "plot":  # it starts below the left axis
            room += AXIS_ROOM - _CAPTION_MARGINS
        self.caption = Caption(self, self.labels.caption or "", room)
        self.labels.caption = self.caption.text() or " "  # so that there is one to rewrite
        record_of(self.figure).captions.append(self.caption)

    def decorate(self) -> None:
        """Hand the figure the parts of this plot that must follow its layout."""
        internals.mend_margins(self)
        for inset in self.insets:
            inset.draw()
        if not self.is_map:
            record_of(self.figure).axis_names.append(AxisNames(self))


def _asks_for_ticks(addition: Any) -> bool:
    """Tell whether something added to a plot styles its ticks or says where they go."""
    if isinstance(addition, theme) and not addition.complete:
        return any(
            name.startswith(("axis_text", "axis_ticks")) and not element.is_blank()
            for name, element in addition.themeables.items()
        )
    if isinstance(addition, scale_x_continuous | scale_y_continuous):
        return callable(addition.breaks) or pd.api.types.is_list_like(addition.breaks)
    return False
