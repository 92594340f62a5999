"""The finished biplot and monoplot."""

from typing import Any

from plotnine import aes, after_scale, ggplot, labs

from ordplot.inputs.frames import is_unlabelled
from ordplot.methods.eigen import eigen
from ordplot.ordination.ordination import Ordination, require_fit
from ordplot.ordination.variables import variables_as_rows
from ordplot.plot import layers
from ordplot.plot.figures.line import line_figure
from ordplot.plot.figures.marks import (
    annotated,
    best_shown,
    count_groups,
    group_marks,
    point_layers,
)
from ordplot.plot.geoms.geom_cloud import geom_cloud
from ordplot.plot.geoms.geom_origin import geom_origin
from ordplot.plot.geoms.geom_text_radiate import geom_text_radiate
from ordplot.plot.geoms.geom_text_repel import geom_text_repel
from ordplot.plot.geoms.geom_unit_circle import geom_unit_circle
from ordplot.plot.geoms.geom_vector import geom_vector
from ordplot.plot.ggbiplot import Axes, ggbiplot
from ordplot.plot.palette import COLUMN_INK
from ordplot.plot.sides import Elements, cols, rows
from ordplot.plot.view import View

_MOST_NAMED_UNASKED = 30


def biplot(
    fit: Ordination,
    *,
    axes: Axes = (1, 2),
    color: Any = None,
    shape: Any = None,
    label: bool | str | None = None,
    ellipse: bool | str = False,
    hull: bool | str = False,
    top: int | None = None,
    stretch: float | str = "auto",
) -> ggplot:
    """A finished biplot of any fit: rows as points, and columns as arrows or as points.

    A fit with one axis is drawn along it: a band of rows for each group, then a line for each
    column.

    Parameters
    ----------
    fit : Ordination
    axes : pair
        Names, or numbers counted from 1.
    color, shape : str, Series or sequence, optional
        An annotation, a fitted variable, or a value for each row. Whole numbers with up to eight
        values are taken as groups. More than eight groups also get shapes.
    label : bool or str, optional
        True names the rows, and a string names them by that annotation. By default up to 30
        rows are named, unless they are only numbered.
    ellipse, hull : bool or str
        Outline each colour's group, or the groups of the annotation named, with its 95% data
        ellipse or its convex hull.
    top : int, optional
        Draw only this many columns: those that the two axes show best, by `quality`. By default
        all of up to 50, or else the best 25. The caption says so.
    stretch : float or "auto"
        As in `ggbiplot`.

    Returns
    -------
    plotnine.ggplot

    Examples
    --------
    >>> fit = op.pca(op.datasets.load("diabetes"), scale=True)
    >>> figure = op.biplot(fit, color="group", ellipse=True).draw()
    """
    model = require_fit(fit, "biplot")._model
    fit, color = annotated(fit, model.groups if color is None else color, "color")
    fit, shape = annotated(fit, shape, "shape", discrete=True)
    if len(fit.axes) == 1 and isinstance(axes, tuple) and axes == (1, 2):
        fit, caption = best_shown(fit, "cols", [0], top)
        return line_figure(fit, color, shape, _names(fit, label), stretch, caption)
    view = View(fit, fit._basis.plane(axes), stretch)
    if view.arrows("rows").any():
        return monoplot(fit, axes=axes, color=color, top=top)
    fit, caption = best_shown(fit, "cols", view.plane, top)
    groups = count_groups(fit, color)
    outlines = []
    for wanted, stat in ((hull, layers.stat_rows_hull), (ellipse, layers.stat_rows_ellipse)):
        if wanted:
            fit, by = annotated(fit, None if wanted is True else wanted, "groups", discrete=True)
            outlines.append(_outline(stat, by or (color if groups else None), color))
    plot = ggbiplot(fit, axes=axes, stretch=stretch) + (
        [geom_origin()] * fit._model.has_units + outlines
    )
    plot += point_layers(fit, group_marks(fit, color, shape))
    plot += _column_layers(View(fit, view.plane, stretch))
    if column := _names(fit, label):
        plot += layers.geom_rows_text_repel(aes(label=column))
    return plot + labs(caption=caption)


def _names(fit: Ordination, label: bool | str | None) -> str | None:
    """The annotation that names the rows, if they are to be named."""
    if label is None:
        names = fit._rows.notes.index
        label = len(names) <= _MOST_NAMED_UNASKED and not is_unlabelled(names)
    return "name" if label is True else annotated(fit, label or None, "label", limit=False)[1]


def _outline(stat: Any, by: str | None, color: str | None) -> Any:
    style = {"geom": "polygon", "alpha": 0.1, "size": 0.4, "show_legend": False}
    if by is not None and by == color:
        return stat(aes(color=by, fill=after_scale("color")), **style)
    return stat(aes(group=by) if by else None, color="#666666", fill="#888888", **style)


def _arrow_layers(elements: Elements, mapping: aes | None = None, **style: Any) -> list[Any]:
    return [
        geom_vector(mapping, elements, **style),
        geom_text_radiate(mapping, elements, show_legend=False, **style),
    ]


def _column_layers(view: View) -> list[Any]:
    """The fit's own columns in one ink, and constraints and supplementary ones in another."""
    found: list[Any] = []
    added, arrows = ~view.fit._cols.own, view.arrows("cols")
    for extra, ink, shape in ((False, COLUMN_INK, "^"), (True, "#111111", "s")):
        elements = cols.where(added == extra)
        style: dict[str, Any] = {"color": ink}
        if (~arrows & (added == extra)).any():
            font = {"fontweight": "bold"} if extra else {"fontstyle": "italic"}
            found.append(geom_cloud(data=elements.points, shape=shape, size=1.2, **style))
            found.append(geom_text_repel(None, elements.points, **(style | font)))
        if (arrows & (added == extra)).any():
            found += _arrow_layers(elements.arrows, **style)
    return found


def monoplot(
    matrix_or_fit: Any, *, axes: Axes = (1, 2), color: str | None = None, top: int | None = None
) -> ggplot:
    """Variables alone, as arrows whose inner products approximate their correlations.

    Standardised variables get the unit circle: the closer an arrow comes to it, the better the
    plane shows that variable.

    Parameters
    ----------
    matrix_or_fit : matrix or Ordination
        Correlations or covariances, an `eigen` fit, or a fit whose columns are variables. Those
        of a `pca` are drawn at V·D / sqrt(n − 1): their correlations with the axes, if scaled.
    axes, top
        As in `biplot`.
    color : str, optional
        An annotation of the variables.

    Returns
    -------
    plotnine.ggplot

    Examples
    --------
    >>> figure = op.monoplot(op.datasets.load("qs_kendall"), axes=(2, 3)).draw()
    """
    fit = matrix_or_fit if isinstance(matrix_or_fit, Ordination) else eigen(matrix_or_fit)
    fit, caption = best_shown(variables_as_rows(fit), "rows", fit._basis.plane(axes), top)
    fit, color = annotated(fit, color, "color")
    plot = ggbiplot(fit, axes=axes) + geom_origin() + labs(caption=caption)
    if fit._model.unit is not None:
        plot += geom_unit_circle()
    return plot + _arrow_layers(rows, aes(color=color) if color else None)
