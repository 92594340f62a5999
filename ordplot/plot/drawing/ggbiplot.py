"""The empty biplot, and how its layers find their side of the ordination."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from plotnine import aes, coord_cartesian, geom_blank, ggplot, theme
from plotnine.mapping.aes import POSITION_AESTHETICS

from ordplot.errors import InputError
from ordplot.ordination.ordination import Ordination, core_of, require_fit
from ordplot.plot import internals
from ordplot.plot.drawing.column_scale import ColumnScale
from ordplot.plot.drawing.plot import Plot
from ordplot.plot.grammar import coord
from ordplot.plot.grammar.binding import Binder
from ordplot.plot.grammar.mappings import full_mapping, names_in, start_of, starting_at
from ordplot.plot.grammar.plane import axes_named, plane_of_layers
from ordplot.plot.grammar.sides import Elements, rows
from ordplot.plot.grammar.view import NAMES, View
from ordplot.plot.stats.membership import SUMMARIES, members
from ordplot.plot.style.palette import COLUMN_INK, to_grey
from ordplot.plot.style.theme import USUAL_SIZES, DefaultSize

Axes = Sequence[int | str]


class _Title(str):
    """An axis title that follows the plane, as the user did not write it."""


class _Size(DefaultSize):
    """A figure size that follows the plane."""


class Biplot(Plot):
    """A plot of a fit. Its mapping of x and y is the one record of which plane it shows.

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
    _column_scale: ColumnScale | None = None

    def __init__(self, fit: Ordination, mapping: aes, stretch: float | str) -> None:
        super().__init__(None, mapping)
        self.fit, self.stretch, self.has_ticks = fit, stretch, core_of(fit).model.geometry.has_units
        self.labels.x = self.labels.y = _Title()
        self += coord.coord_biplot()
        if self.theme.getp("figure_size") in USUAL_SIZES:
            self += theme(figure_size=_Size(*USUAL_SIZES[0]))
        self._follow_mapping()
        self.data = self.view.whole("rows")

    def __iadd__(self, other: Any) -> Any:
        super().__iadd__(other)
        if any(isinstance(item, aes) for item in (other if isinstance(other, list) else [other])):
            self._follow_mapping()
        return self

    def _follow_mapping(self) -> None:
        """Bring the view, the titles and the size up to date."""
        found = axes_named(self.fit, self.mapping)
        self.on_plane = None not in found
        plane = [axis for axis in found if axis is not None] or [0]
        self.view = View(self.fit, (plane * 2)[:2], self.stretch if self.on_plane else 1)
        for name, axis, title in zip("xy", found, self.view.titles, strict=True):
            if axis is not None and f"{name}end" not in self.mapping:
                self.mapping[name] = self.fit.axes[axis]
            if isinstance(getattr(self.labels, name), _Title):
                own = getattr(aes(**self.mapping).labels, name) or ""
                setattr(self.labels, name, _Title(own if axis is None else title))
        self.mapping = aes(**self.mapping)
        if isinstance(self.theme.getp("figure_size"), _Size):
            width, height = np.ptp(self.view.bounds, axis=0)
            shape = np.clip(height / width, *coord.SHAPES) if width and self.on_plane else 0.7
            self += theme(figure_size=_Size(5.6, 0.8 + 4.5 * float(shape)))

    def bind(self) -> None:
        self.mapping.update(plane_of_layers(self.fit, self))
        self._follow_mapping()
        view = self.view
        if self.on_plane:
            core_of(self.fit).basis.plane(view.axes)
            coord.require_domain(self, view.bounds)
        else:
            self.is_map, self.has_ticks = False, True
            if type(self.coordinates) is coord.coord_biplot:
                self += coord_cartesian()
        self.expand()
        if self.view.stretch == "auto" and not self._draws_both_sides():
            self.view = replace(self.view, stretch=1)
        self.groups_of = self.view
        self.find_groups()
        view, binder = self.view, self._binder()
        self.data = binder.frames["rows"].reset_index(drop=True)
        inks: dict[str, Any] = {}
        for layer in self.layers:
            source, geom = internals.layer_source(layer), layer.geom
            if source is None and hasattr(geom, "from_view"):
                self._require_plane(geom)
                frame, own = geom.from_view(view)
                binder.bind(layer, frame, binder.inherited_by(layer, frame) | own | layer.mapping)
            elif source is None or isinstance(source, Elements):
                keep = self._bind_side(binder, layer, source or rows)
                if source and source.side == "cols" and getattr(geom, "shows_lengths", True):
                    ink = geom.aes_params.get("color", geom.DEFAULT_AES.get("color"))
                    inks = dict.fromkeys(view.roles("cols")[keep], ink) | inks
            else:
                binder.bind_own(layer)
        binder.require_facets()
        binder.share_levels()
        self._show_stretches(inks)

    def _draws_both_sides(self) -> bool:
        """Whether there are columns to stretch, and rows for them to match."""
        return {"rows", "cols"} <= {self._side_of(layer) for layer in self.layers}

    def _side_of(self, layer: Any) -> str | None:
        """The side that a layer draws, or None for a guide or a note."""
        source = internals.layer_source(layer)
        if isinstance(source, Elements):
            return source.side
        if isinstance(layer.geom, geom_blank) or getattr(layer.geom, "is_guide", False):
            return None
        if source is None or callable(source):
            return "rows"
        # A table of the user's own that has scores on these axes, such as `fit.rows`.
        has_scores = set(self.view.axes) <= set(getattr(source, "columns", ()))
        if has_scores and isinstance(source, pd.DataFrame):
            has_scores = not source.index.isin(self.view.core.cols.notes.index).all()
        return "rows" if has_scores else None

    def _binder(self) -> Binder:
        expressions = [*internals.facet_terms(self), *self.mapping.values()]
        for layer in self.layers:
            conditions = getattr(internals.layer_source(layer), "conditions", ())
            expressions += [*full_mapping(self, layer).values(), *conditions]
        mentioned = names_in(expressions) | {NAMES}
        if any(map(callable, expressions)):  # a function may look at anything
            mentioned |= {"cos2", "contribution"}
        frames = {side: self.view.whole(side, mentioned) for side in ("rows", "cols")}
        frames = {side: f.assign(_element=np.arange(len(f))) for side, f in frames.items()}
        sides = {side: self.view.core.side(side) for side in frames}
        return Binder(self, frames, self.view.columns("rows") | self.view.columns("cols"), sides)

    def _bind_side(self, binder: Binder, layer: Any, elements: Elements) -> Any:
        """Returns which of the side's elements the layer draws."""
        view, geom, side = self.view, layer.geom, elements.side
        own = binder.joined(layer.mapping, [side])
        frame = binder.frames[side]
        keep = drawn = view.chosen(elements, frame)
        binder.fix_by_label(layer, side, keep)
        inherited = binder.inherited_by(layer, frame)
        if elements.inherits is not None:
            inherited = {k: v for k, v in inherited.items() if k in (*elements.inherits, *"xy")}
        mapping = {name: binder.inherited[name] for name in "xy"} | inherited
        if "label" in geom.REQUIRED_AES:
            mapping.setdefault("label", NAMES)
        if getattr(geom, "needs_plane", hasattr(geom, "with_view")) and not own.keys() >= {*"xy"}:
            self._require_plane(geom)
        if hasattr(geom, "with_view"):  # which may repeat lines, so they carry the choice
            frame, added = geom.with_view(view, side, frame.assign(_keep=keep))
            mapping, keep = mapping | added, frame["_keep"].to_numpy()
        mapping |= own
        if side == "cols" and len(frame) == len(drawn):
            frame = self._with_stretch(frame, mapping)
        frame = frame if keep.all() else frame[keep]
        if isinstance(layer.stat, SUMMARIES):
            asked = [*elements.conditions, *binder.facets]
            frame, mapping = members(self, layer, frame, mapping, side, asked)
        binder.bind(layer, frame, mapping)
        return drawn

    def _with_stretch(self, frame: pd.DataFrame, mapping: dict[str, Any]) -> pd.DataFrame:
        """Work out the positions from the stretched axes. All else sees the true values."""
        stretched, axes = frame.copy(), self.fit.axes
        stretched[axes] = frame[axes].to_numpy() * self.view.stretches("cols")[:, None]
        for name in mapping.keys() & POSITION_AESTHETICS:
            if names_in([mapping[name]]) & {*axes}:
                values = internals.evaluate(start_of(mapping[name]), stretched, self.environment)
                frame = frame.assign(**{f"_drawn_{name}": values})
                mapping[name] = starting_at(mapping[name], f"_drawn_{name}")
        return frame

    def _require_plane(self, geom: Any) -> None:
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

    def _show_stretches(self, inks: dict[str, Any]) -> None:
        """The first stretch gets the edges, in its marks' ink; a second is in the caption."""
        factors = {role: f for role, f in self.view.factors.items() if role in inks and f != 1}
        if not factors:
            return
        if coord.has_free_facets(self):  # they cannot share one scale along the edges
            self.note(self.view.stretch_note)
            return
        first, *others = dict.fromkeys(factors.values())
        ink = inks[next(iter(factors))]
        ink = ink if isinstance(ink, str) else COLUMN_INK
        self._column_scale = ColumnScale(self, first, to_grey(ink) if self.greyscale else ink)
        if others:
            fitted = (self.view.roles("cols") == "gradient") & ~core_of(self.fit).cols.each(
                "supplementary", bool
            )
            whose = "constraints" if fitted.any() else "external variables"
            self.note(f"Arrows of {whose} are scaled ×{others[0]:g}.")

    def review(self) -> None:
        super().review()
        if self._column_scale:
            self._column_scale.make_room()

    def decorate(self) -> None:
        super().decorate()
        if self._column_scale:
            self._column_scale.draw()


def ggbiplot(
    fit: Ordination,
    mapping: aes | None = None,
    *,
    axes: Axes = (1, 2),
    stretch: float | str = "auto",
) -> ggplot:
    """An empty biplot, with equal units on both axes, to which layers are added.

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
        raise InputError(f"The mapping must be made by aes(), not {mapping!r}. Try axes=.")
    given = dict(mapping or {})
    if not given.keys() >= {"x", "y"}:
        if not given.keys() & {"x", "y"} or np.shape(axes) != (2,):
            core_of(fit).basis.plane(axes)
        given = dict(zip("xy", axes, strict=True)) | given
    return Biplot(fit, aes(**given), stretch)
