"""The empty biplot, and how its layers find their side of the ordination."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from plotnine import aes, element_blank, ggplot, labs, theme

from ordplot.errors import warn
from ordplot.ordination.ordination import Ordination, require_fit
from ordplot.plot import internals
from ordplot.plot.coord import SHAPES, coord_biplot
from ordplot.plot.mappings import full_mapping, names_in, with_levels
from ordplot.plot.palette import COLUMN_INK, to_grey
from ordplot.plot.plot import LEGENDS, Plot
from ordplot.plot.secondary import add_column_scale
from ordplot.plot.sides import Elements, rows
from ordplot.plot.view import View

Axes = Sequence[int | str]
NO_TICKS = theme(axis_text=element_blank(), axis_ticks=element_blank())


class Biplot(Plot):
    """A plot of a View. Sides are resolved when it is drawn, as mappings may be added till then.

    A geom can ask for more than its side's frame by defining either of these methods:
    ``from_view(view) -> (frame, mapping)`` to bring its own data, or
    ``with_view(view, side, frame) -> (frame, mapping)`` to add to its side's. One that draws
    directions alone sets ``shows_lengths = False``, and gets no scale for the stretch. A
    geom's ``caption`` is added to the plot's.
    """

    view: View
    _scales_shown: list[float]
    _scale_ink: str

    def prepare(self) -> None:
        view, facets = self.view, internals.facet_terms(self)
        mappings = [full_mapping(self, layer) for layer in self.layers]
        sources = [internals.layer_source(layer) for layer in self.layers]
        conditions = [c for s in sources if isinstance(s, Elements) for c in s.conditions]
        mentioned = names_in([*facets, *conditions, *(e for m in mappings for e in m.values())])
        sides = {side: view.whole(side, mentioned) for side in ("rows", "cols")}
        self.data = sides["rows"].reset_index(drop=True)
        drawn = np.zeros(len(sides["cols"]), dtype=bool)
        room = np.subtract(internals.size_in_points(self), self.legend_room()) - (55, 50)
        bounds = [view.bounds]
        inks: dict[str, str] = {}
        for layer, source in zip(self.layers, sources):
            geom: Any = layer.geom
            if note := getattr(geom, "caption", None):
                self._note(note)
            if source is None and hasattr(geom, "from_view"):
                frame, own = geom.from_view(view)
                self._bind(layer, frame, own, set(frame.columns), facets)
                bounds.append(frame[["x", "y"]].to_numpy())
            elif source is None or isinstance(source, Elements):
                elements = source or rows
                frame, own = sides[elements.side], {}
                keep = view.chosen(elements, frame)
                if elements.side == "cols" and getattr(geom, "shows_lengths", True):
                    drawn |= keep
                    if isinstance(ink := geom.aes_params.get("color"), str):
                        inks = dict.fromkeys(view.roles("cols")[keep], ink) | inks
                if hasattr(geom, "with_view"):  # which may repeat lines, so they carry the choice
                    frame, own = geom.with_view(view, elements.side, frame.assign(_keep=keep))
                    keep = frame["_keep"].to_numpy()
                frame = frame if keep.all() else frame[keep]
                self._bind(layer, frame, own, view.columns(elements.side), facets)
        cloud = view.points[:: len(view.points) // 2000 + 1]
        for layer in self.layers:
            layer.geom.params["room"] = (*room, np.vstack(bounds), cloud)
        self._show_stretches(drawn, inks)
        if any(getattr(self.facet, "free", {}).values()):
            warn("Free facet scales give the two axes different units. Use scales='fixed'.")
        if not view.fit._model.has_units:
            self += NO_TICKS
        super().prepare()

    def _bind(
        self, layer: Any, frame: pd.DataFrame, own: dict[str, Any], has: set[str], facets: list[str]
    ) -> None:
        """Give a layer its frame, and of the plot's mapping only what that frame can answer."""
        lacks = (self.view.columns("rows") | self.view.columns("cols")) - has
        inherited = {
            name: expression
            for name, expression in (self.mapping if layer.inherit_aes else {}).items()
            if _answers(frame, expression, lacks)
        }
        if all(axis in frame for axis in self.view.axes):
            inherited = dict(zip("xy", self.view.axes)) | inherited
        mapping = inherited | own | dict(layer.mapping)
        if "label" in layer.geom.REQUIRED_AES and "name" in frame:
            mapping.setdefault("label", "name")
        grouping = [mapping.get(name) for name in (*LEGENDS, "group")]
        frame = with_levels(frame, [*facets, *grouping])
        layer.mapping, layer.inherit_aes = aes(**mapping), False
        internals.set_layer_source(layer, frame.reset_index(drop=True))

    def _show_stretches(self, drawn: Any, inks: dict[str, str]) -> None:
        """The first stretch gets the edges, in its marks' ink; a second is in the caption."""
        roles = set(self.view.roles("cols")[drawn])
        factors = {role: f for role, f in self.view.factors.items() if role in roles and f != 1}
        self._scales_shown = list(dict.fromkeys(factors.values()))
        self._scale_ink = inks.get(next(iter(factors), ""), COLUMN_INK)
        if len(self._scales_shown) > 1:
            self._note(f"Arrows of external variables are scaled ×{self._scales_shown[1]:g}.")

    def _note(self, sentence: str) -> None:
        self.labels.caption = "\n".join(filter(None, [self.labels.caption, sentence]))

    def decorate(self) -> None:
        if self._scales_shown and self.view.fit._model.has_units:
            ink = to_grey(self._scale_ink) if self.greyscale else self._scale_ink
            add_column_scale(self, self._scales_shown[0], ink)


def _answers(frame: pd.DataFrame, expression: Any, lacks: set[str]) -> bool:
    if pd.api.types.is_list_like(expression):
        return len(expression) in (1, len(frame))
    if isinstance(expression, str) and expression in frame:
        return len(frame) == 0 or bool(frame[expression].notna().any())
    return not names_in([expression]) & lacks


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
    the rows may also name a fitted variable.

    Parameters
    ----------
    fit : Ordination
    mapping : plotnine.aes, optional
        Aesthetics for all layers. x and y are the two axes.
    axes : pair
        Names, or numbers counted from 1.
    stretch : float or "auto"
        The factor by which the columns are drawn longer; their own scale then runs along the top
        and right edges. "auto" makes the arrows fill the cloud of rows, and leaves columns that
        are points where they are.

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
    view = View(fit, require_fit(fit, "ggbiplot")._basis.plane(axes), stretch)
    plot = Biplot(view.whole("rows"), aes(**(dict(zip("xy", view.axes)) | dict(mapping or {}))))
    plot.view, plot.environment = view, internals.caller_environment()
    width, height = view.bounds[1] - view.bounds[0]
    shape = float(np.clip(height / width, *SHAPES)) if width else 1.0
    titles = {name: title for name, title in zip("xy", view.titles) if name not in (mapping or {})}
    plot += [coord_biplot(), labs(**titles), theme(figure_size=(5.6, 0.8 + 4.5 * shape))]
    return plot
