"""This module makes the empty biplot, whose layers find their side of the ordination."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from plotnine import aes, coord_cartesian, geom_blank, ggplot, theme
from plotnine.mapping.aes import POSITION_AESTHETICS

from ordplot.errors import InputError
from ordplot.numerics.arrays import Array
from ordplot.ordination.ordination import Ordination, core_of, require_fit
from ordplot.plot import internals
from ordplot.plot.drawing.bulk import Bulk, may_crop
from ordplot.plot.drawing.column_scale import ColumnScale
from ordplot.plot.drawing.plot import Plot
from ordplot.plot.grammar import coord
from ordplot.plot.grammar.binding import Binder
from ordplot.plot.grammar.mappings import full_mapping, names_in, start_of, starting_at
from ordplot.plot.grammar.plane import axes_named, plane_of_layers
from ordplot.plot.grammar.sides import SIDES, Elements, rows
from ordplot.plot.grammar.view import MEASURES, NAMES, View
from ordplot.plot.stats.membership import SUMMARIES, fitted_rows, is_limit_of_fit, members
from ordplot.plot.style.palette import COLUMN_INK, to_grey
from ordplot.plot.style.theme import PLOTNINE_SIZE, THEME_SIZE, DefaultSize
from ordplot.remedies import Option

Axes = Sequence[int | str]

# A biplot's default size, in inches, follows the shape of what is in its plane.
_FIGURE_WIDTH = 5.6
_PANEL_WIDTH = 4.5
_FRAME_HEIGHT = 0.8  # above and below the panel
_CHART_SHAPE = 0.7  # the panel's height over its width, where the units need not be equal


class _PlaneTitle(str):
    """This is an axis title that follows the plane, as the user did not write it."""


class _PlaneSize(DefaultSize):
    """This is a figure size that follows the plane, as nobody has set another."""


class Biplot(Plot):
    """A biplot is a plot of a fit. Its mapping of x and y alone records which plane it shows.

    Layers are bound when it is drawn, as mappings may be added till then. A geom can ask for more
    than its side's frame by defining one of these methods:

    - ``expand(plot) -> geoms``, to be replaced by layers that suit the plane and the size;
    - ``from_view(view) -> (frame, mapping)``, to bring its own data;
    - ``with_view(view, side, frame) -> (frame, mapping)``, to add to its side's.

    The last two need the plane, as does a geom that sets ``needs_plane``. One that draws
    directions alone sets ``shows_lengths = False``, and gets no scale for the stretch. One that
    draws neither side sets ``is_guide = True``. The ``caption`` of a geom or a stat is added to
    the plot's.
    """

    view: View
    on_plane: bool  # whether x and y are both axes
    shows_bulk = False  # whether a few far points may be left beyond the frame
    _column_scale: ColumnScale | None = None
    _bulk: Bulk | None = None

    def __init__(self, fit: Ordination, mapping: aes, stretch: float | str) -> None:
        super().__init__(None, mapping)
        self.fit = fit
        self.stretch = stretch
        self.has_ticks = core_of(fit).model.geometry.has_units
        self.labels.x = self.labels.y = _PlaneTitle()
        self += coord.coord_biplot()
        if self.theme.getp("figure_size") in (THEME_SIZE, PLOTNINE_SIZE):
            self += theme(figure_size=_PlaneSize(*THEME_SIZE))
        self._follow_mapping()
        self.data = self.view.whole("rows")

    def __iadd__(self, other: Any) -> Any:
        super().__iadd__(other)
        additions = other if isinstance(other, list) else [other]
        if any(isinstance(addition, aes) for addition in additions):
            self._follow_mapping()
        return self

    def _follow_mapping(self) -> None:
        """Bring the view, the titles and the size up to date with the mapping of x and y."""
        axes = axes_named(self.fit, self.mapping)
        plane = [axis for axis in axes if axis is not None]
        self.on_plane = len(plane) == 2
        if self.on_plane:
            self.view = View(self.fit, plane, self.stretch)
        else:  # a view needs two axes, so the one that is shown, or the first, stands for both
            axis_shown = plane[0] if plane else 0
            self.view = View(self.fit, [axis_shown, axis_shown], stretch=1)

        for name, axis, title in zip("xy", axes, self.view.titles, strict=True):
            if axis is None:
                title = getattr(aes(**self.mapping).labels, name) or ""
            elif f"{name}end" not in self.mapping:
                self.mapping[name] = self.fit.axes[axis]  # a number becomes a column's name
            if isinstance(getattr(self.labels, name), _PlaneTitle):
                setattr(self.labels, name, _PlaneTitle(title))
        self.mapping = aes(**self.mapping)

        if isinstance(self.theme.getp("figure_size"), _PlaneSize):
            self += theme(figure_size=self._size_for_plane())

    def _size_for_plane(self) -> _PlaneSize:
        width, height = np.ptp(self.view.bounds, axis=0)
        shape = _CHART_SHAPE
        if width and self.on_plane:
            shape = float(np.clip(height / width, coord.FLATTEST, coord.TALLEST))
        return _PlaneSize(_FIGURE_WIDTH, _FRAME_HEIGHT + _PANEL_WIDTH * shape)

    def bind(self) -> None:
        """Settle the plane and the stretch, and give each layer its frame and its mapping."""
        self._settle_plane()
        if self.shows_bulk and self.on_plane and may_crop(self):
            self.view = replace(self.view, shows_bulk=True)
        self.expand()
        if self.view.stretch == "auto" and not self._draws_both_sides():
            self.view = replace(self.view, stretch=1)
        self.groups_of = self.view
        self.find_groups()

        binder = self._make_binder()
        self.data = binder.frames["rows"].reset_index(drop=True)
        ink_of_role: dict[str, Any] = {}  # the colour of the first layer to draw such columns
        for layer in self.layers:
            source = internals.layer_source(layer)
            geom = layer.geom
            if source is None and hasattr(geom, "from_view"):
                self._bind_from_view(binder, layer)
            elif source is None or isinstance(source, Elements):
                elements = source or rows
                is_drawn = self._bind_side(binder, layer, elements)
                if elements.side == "cols" and getattr(geom, "shows_lengths", True):
                    ink = geom.aes_params.get("color", geom.DEFAULT_AES.get("color"))
                    for role in self.view.roles("cols")[is_drawn]:
                        ink_of_role.setdefault(role, ink)
            else:
                binder.bind_own_data(layer)
        binder.finish()
        self._show_stretches(ink_of_role)

    def _settle_plane(self) -> None:
        """Take over the plane that the layers map, and suit the coordinates to it."""
        self.mapping.update(plane_of_layers(self.fit, self))
        self._follow_mapping()
        if self.on_plane:
            core_of(self.fit).basis.plane(self.view.axes)  # refuses the same axis twice
            coord.require_domain(self, self.view.bounds)
            return
        self.is_map = False
        self.has_ticks = True
        if type(self.coordinates) is coord.coord_biplot:
            self += coord_cartesian()

    def _draws_both_sides(self) -> bool:
        """Tell whether there are columns to stretch, and rows for them to match."""
        sides_drawn = {self._side_of(layer) for layer in self.layers}
        return sides_drawn.issuperset(SIDES)

    def _side_of(self, layer: Any) -> str | None:
        """Give the side that a layer draws, or None for a guide or a note."""
        source = internals.layer_source(layer)
        if isinstance(source, Elements):
            return source.side
        if isinstance(layer.geom, geom_blank) or getattr(layer.geom, "is_guide", False):
            return None
        if source is None or callable(source) or self._holds_row_scores(source):
            return "rows"
        return None

    def _holds_row_scores(self, table: Any) -> bool:
        """Tell whether a user's own table has scores on these axes, as `fit.rows` does."""
        if not set(self.view.axes) <= set(getattr(table, "columns", ())):
            return False
        if not isinstance(table, pd.DataFrame):
            return True
        column_labels = self.view.core.cols.notes.index
        return not table.index.isin(column_labels).all()

    def _make_binder(self) -> Binder:
        """Make the frames of both sides, with the costly columns only if the plot mentions them."""
        expressions = [*internals.facet_terms(self), *self.mapping.values()]
        for layer in self.layers:
            expressions.extend(full_mapping(self, layer).values())
            expressions.extend(getattr(internals.layer_source(layer), "conditions", ()))
        mentioned = names_in(expressions) | {NAMES}
        if any(map(callable, expressions)):  # a function may look at anything
            mentioned.update(MEASURES)

        frames = {}
        for side in SIDES:
            frame = self.view.whole(side, mentioned)
            frames[side] = frame.assign(_element=np.arange(len(frame)))
        columns = self.view.columns("rows") | self.view.columns("cols")
        sides = {side: self.view.core.side(side) for side in SIDES}
        return Binder(self, frames, columns, sides)

    def _bind_from_view(self, binder: Binder, layer: Any) -> None:
        """Bind a layer whose geom makes its own data from the view."""
        self._require_plane(layer.geom)
        frame, geom_mapping = layer.geom.from_view(self.view)
        inherited = binder.inherited_by(layer, frame)
        binder.bind(layer, frame, inherited | geom_mapping | layer.mapping)

    def _bind_side(self, binder: Binder, layer: Any, elements: Elements) -> Array:
        """Bind a layer that draws one side, and return which of the side's elements it draws."""
        geom = layer.geom
        side = elements.side
        layer_mapping = binder.join_outside_values(layer.mapping, [side])
        frame = binder.frames[side]
        is_drawn = self.view.chosen(elements, frame)
        binder.match_fixed_aesthetics(layer, side, is_drawn)
        mapping = _default_mapping(binder, layer, elements)

        needs_plane = getattr(geom, "needs_plane", hasattr(geom, "with_view"))
        places_itself = "x" in layer_mapping and "y" in layer_mapping
        if needs_plane and not places_itself:
            self._require_plane(geom)

        keep = is_drawn
        if hasattr(geom, "with_view"):  # it may repeat lines, so each line carries the choice
            frame, geom_mapping = geom.with_view(self.view, side, frame.assign(_keep=is_drawn))
            mapping |= geom_mapping
            keep = frame["_keep"].to_numpy()
        mapping |= layer_mapping

        has_line_per_element = len(frame) == len(is_drawn)
        if side == "cols" and has_line_per_element:
            frame, mapping = self._with_stretch(frame, mapping)
        if not keep.all():
            frame = frame[keep]
        if is_limit_of_fit(layer, elements):
            frame = fitted_rows(self.view)
            mapping = {name: mapping[name] for name in "xy"}
        elif isinstance(layer.stat, SUMMARIES):
            selectors = [*elements.conditions, *binder.facets]
            frame, mapping = members(self, layer, frame, mapping, side, selectors)
        binder.bind(layer, frame, mapping)
        return is_drawn

    def _with_stretch(
        self, frame: pd.DataFrame, mapping: dict[str, Any]
    ) -> tuple[pd.DataFrame, dict[str, Any]]:
        """Compute the columns' positions from the stretched axes. All else sees the true values."""
        axes = self.fit.axes
        stretched = frame.copy()
        stretched[axes] = frame[axes].to_numpy() * self.view.stretches("cols")[:, None]
        mapping = dict(mapping)
        for name in mapping.keys() & POSITION_AESTHETICS:
            expression = mapping[name]
            if names_in([expression]).isdisjoint(axes):
                continue
            column = f"_drawn_{name}"
            values = internals.evaluate(start_of(expression), stretched, self.environment)
            frame = frame.assign(**{column: values})
            mapping[name] = starting_at(expression, column)
        return frame, mapping

    def _require_plane(self, geom: Any) -> None:
        """Refuse a geom that needs two axes, or straight ones, if the plot does not have them."""
        name = type(geom).__name__
        if not self.on_plane:
            raise InputError(
                f"{name} needs x and y to be two axes of the fit, as in aes(x=1, y=2), and they "
                f"are {self.labels.x!r} and {self.labels.y!r}. Start from op.ggbiplot(fit) and "
                "leave this layer out; or, to mirror an axis, use fit.negate or scale_x_reverse."
            )
        if getattr(geom, "is_straight", False) and not coord.is_linear(self):
            raise InputError(
                f"{name} draws straight lines, which these scales would bend. Keep x and y linear."
            )

    def _show_stretches(self, ink_of_role: dict[str, Any]) -> None:
        """Show the first stretch as a scale along the edges, and a second in the caption."""
        factors = {
            role: factor
            for role, factor in self.view.factors.items()
            if role in ink_of_role and factor != 1
        }
        if not factors:
            return
        if coord.has_free_facets(self):  # they cannot share one scale along the edges
            self.note(self.view.stretch_note)
            return

        first_role = next(iter(factors))
        ink = ink_of_role[first_role]
        if not isinstance(ink, str):  # a colour for each column
            ink = COLUMN_INK
        if self.greyscale:
            ink = to_grey(ink)
        self._column_scale = ColumnScale(self, factors[first_role], ink)

        others = [factor for factor in factors.values() if factor != factors[first_role]]
        if others:
            is_gradient = self.view.roles("cols") == "gradient"
            is_fitted = ~core_of(self.fit).cols.each("supplementary", bool)
            whose = "constraints" if (is_gradient & is_fitted).any() else "external variables"
            self.note(f"Arrows of {whose} are scaled ×{others[0]:g}.")

    def tidy_scales(self) -> None:
        super().tidy_scales()
        if self.view.beyond is not None:
            self._bulk = Bulk(self)
            self._bulk.crop()

    def make_room(self) -> None:
        if self._column_scale:  # It comes first, to be next to the panel.
            self._column_scale.make_room()
        super().make_room()

    def decorate(self) -> None:
        super().decorate()
        if self._column_scale:
            self._column_scale.draw()
        if self._bulk:
            self._bulk.mark_beyond()


def _default_mapping(binder: Binder, layer: Any, elements: Elements) -> dict[str, Any]:
    """Give the mapping that a layer of one side has before its own: always at least x and y."""
    inherited = binder.inherited_by(layer, binder.frames[elements.side])
    if elements.inherits is not None:
        allowed = {"x", "y", *elements.inherits}
        inherited = {name: value for name, value in inherited.items() if name in allowed}
    mapping = {"x": binder.plot_mapping["x"], "y": binder.plot_mapping["y"]} | inherited
    if "label" in layer.geom.REQUIRED_AES:
        mapping.setdefault("label", NAMES)
    return mapping


def ggbiplot(
    fit: Ordination,
    mapping: aes | None = None,
    *,
    axes: Axes = (1, 2),
    stretch: float | str = "auto",
) -> ggplot:
    """Start an empty biplot, with equal units on both axes, to which layers are added.

    A layer draws the rows unless it has ``data=op.cols`` or is one of the ``geom_cols_*``. A
    plot-wide mapping or facet that only one side has leaves the other side alone. A mapping of
    the rows may also name a fitted variable, and either side may use its ``cos2`` and
    ``contribution`` on the plane drawn.

    ``aes(order=)`` takes numbers, dates, categories or text. Paths and polygons run from the
    lowest to the highest, and leave out rows whose order is missing. Points are drawn with the
    highest on top, and the missing beneath. Ellipses, hulls, centres and other summaries of
    groups leave out rows that have no group, and supplementary rows unless a layer's subset or
    mapping asks for them.

    Parameters
    ----------
    fit : Ordination
    mapping : plotnine.aes, optional
        Aesthetics for all layers. ``aes(x=2, y=3)`` and ``aes(x="PC2", y="PC3")`` are the same as
        `axes`, here or added later. If x or y is not an axis the units are no longer equal, and
        layers that need the plane refuse. A Series is matched by label.
    axes : pair
        Names, or numbers counted from 1.
    stretch : float or "auto"
        The factor by which the columns are drawn longer; their own scale then runs along the top
        and right edges. "auto" makes the arrows fill the cloud of rows, and leaves columns that
        are points where they are.

        "auto" stretches nothing unless the layers draw both rows and columns.

    Returns
    -------
    plotnine.ggplot

    Examples
    --------
    >>> from plotnine import aes
    >>> fit = op.pca(op.datasets.load("diabetes"), scale=True)
    >>> plot = op.ggbiplot(fit, aes(color="group")) + op.geom_rows_point() + op.geom_cols_vector()
    >>> plot.labels.x
    'PC1 (55.2%)'
    """
    require_fit(fit, "ggbiplot")
    if mapping is not None and not isinstance(mapping, dict):
        raise InputError(
            f"The mapping must be made by aes(), not {mapping!r}. Try ", Option("axes"), "."
        )
    aesthetics = dict(mapping or {})
    n_mapped = len(aesthetics.keys() & {"x", "y"})
    if n_mapped < 2:
        # With one of x and y mapped, the fit need not have the axis that it replaces.
        if n_mapped == 0 or np.shape(axes) != (2,):
            core_of(fit).basis.plane(axes)  # refuses anything but two of the fit's axes
        aesthetics = dict(zip("xy", axes, strict=True)) | aesthetics
    return Biplot(fit, aes(**aesthetics), stretch)
