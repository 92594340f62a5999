"""The figure that `ordplot plot` draws."""

from typing import Any

from plotnine import ggplot, labs

import ordplot as op
from ordplot.cli import values
from ordplot.cli.methods import asked_methods
from ordplot.cli.options import Drawing, Fitting, Naming, View
from ordplot.cli.transcript import stated
from ordplot.errors import InputError, suggestion

_MARKS = {
    "biplot": ("axes", "color", "shape", "label", "ellipse", "hull", "top"),
    "monoplot": ("axes", "color", "top"),
    "scree": (),
    "shepard": (),
}
_FIGURES: dict[str, Any] = {
    "biplot": op.biplot,
    "monoplot": op.monoplot,
    "scree": op.screeplot,
    "shepard": op.shepard_plot,
}


def marks(view: View, naming: Naming, drawing: Drawing, fitting: Fitting) -> dict[str, Any]:
    """The figure's arguments, checked against its kind."""
    if drawing.kind not in _MARKS:
        raise InputError(f"There is no --kind {drawing.kind!r}. {suggestion(drawing.kind, _MARKS)}")
    given = stated(
        axes=view.axes and values.axis_pair(view.axes),
        color=view.color,
        shape=drawing.shape,
        label=values.column_or_switch(naming.label, naming.no_label, "label"),
        ellipse=drawing.ellipse or None,
        hull=drawing.hull or None,
        top=drawing.top,
    )
    if idle := [name for name in given if name not in _MARKS[drawing.kind]]:
        raise InputError(f"--{idle[0]} does not apply to --kind {drawing.kind}. Leave it out.")
    arrows_only = any(method.needs == "associations" for method in asked_methods(fitting))
    if arrows_only and (idle := [name for name in given if name in ("shape", "ellipse", "hull")]):
        raise InputError(f"--{idle[0]} is for points, and this method has arrows. Leave it out.")
    return given


def row_names(fit: op.Ordination, label: str | bool | None) -> str | bool | None:
    """`label`, which may name the very column that became the labels."""
    return True if label is not None and label == fit.row_coords.index.name else label


def figure(fit: op.Ordination, kind: str, title: str | None, options: dict[str, Any]) -> ggplot:
    """One of the finished figures."""
    if "label" in options:
        options = options | {"label": row_names(fit, options["label"])}
    plot = _FIGURES[kind](fit, **options)
    return plot + labs(title=title) if title else plot
