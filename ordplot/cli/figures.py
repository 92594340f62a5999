"""The figure that `ordplot plot` draws."""

import re
from typing import Any

from matplotlib.font_manager import font_family_aliases, fontManager
from plotnine import element_text, ggplot, labs, theme

import ordplot as op
from ordplot.cli import values
from ordplot.cli.options import Drawing, Naming, View
from ordplot.cli.values import stated
from ordplot.errors import InputError, check_positive, suggestion
from ordplot.ordination.ordination import core_of
from ordplot.plot.figures.marks import annotated
from ordplot.plot.figures.sources import space_and_weights
from ordplot.plot.style.fonts import register_new_fonts

# The arguments that only points take, and those that only variables take.
_OF_POINTS = ("shape", "size", "alpha", "ellipse", "ellipse_kind", "level", "hull")
_OF_COLUMNS = ("by", "show", "col_label", "col_color")
# The arguments that each kind of figure takes.
_MARKS = {
    "biplot": ("axes", "color", "label", "top", *_OF_POINTS, *_OF_COLUMNS),
    "weights": ("axes", "color", "label", *_OF_POINTS),
    "monoplot": ("axes", "color", "top", *_OF_COLUMNS),
    "contribution": ("axes", "side", "measure", "top", "col_label"),
    "partial": ("axes", "top"),
    "groups": ("axes",),
    "scree": (),
    "shepard": (),
}
_FIGURES: dict[str, Any] = {
    "biplot": op.biplot,
    "weights": space_and_weights,
    "monoplot": op.monoplot,
    "contribution": op.contribution_plot,
    "partial": op.partial_plot,
    "groups": op.group_plot,
    "scree": op.screeplot,
    "shepard": op.shepard_plot,
}
_LARGEST_SIZE = 100  # a larger point would cover the panel
# What tells a condition, such as "cos2 > 0.5", from a misspelt name.
_OPERATOR = re.compile(r"[<>=~&|(]|\b(in|not|and|or)\b")


def _flag(argument: str) -> str:
    """Name the option for a figure's argument. The plain --level is taken by smacof."""
    return "--ellipse-level" if argument == "level" else "--" + argument.replace("_", "-")


def axes(view: View, drawing: Drawing) -> tuple[Any, ...]:
    """Read --axes as a plane, or for bars as any number of axes."""
    if drawing.kind == "contribution" and view.axes:
        return tuple(map(values.number_or_text, values.names([view.axes])))
    return values.axis_pair(view.axes)


def marks(view: View, naming: Naming, drawing: Drawing, arrows_only: bool) -> dict[str, Any]:
    """Gather the figure's arguments, checked against its kind and whether the rows are arrows."""
    kind = drawing.kind
    if kind not in _MARKS:
        raise InputError(f"There is no --kind {kind!r}. {suggestion(kind, _MARKS)}")
    given = stated(
        axes=view.axes and axes(view, drawing),
        color=view.color,
        shape=drawing.shape,
        size=_amount("--size", drawing.size, _LARGEST_SIZE),
        alpha=_amount("--alpha", drawing.alpha, 1),
        label=values.column_or_switch(naming.label, naming.no_label, "label"),
        ellipse=drawing.ellipse or None,
        ellipse_kind=drawing.ellipse_kind,
        level=drawing.ellipse_level,
        hull=drawing.hull or None,
        top=drawing.top,
        by=drawing.by,
        show=drawing.show,
        col_label=values.column_or_switch(drawing.col_label, drawing.no_col_label, "col-label"),
        col_color=drawing.col_color,
        side=drawing.side,
        measure=drawing.measure,
    )
    _refuse_idle_marks(given, drawing, arrows_only)
    if "level" in given:
        check_positive(_flag("level"), given["level"], below=1)
    return given


def _refuse_idle_marks(given: dict[str, Any], drawing: Drawing, arrows_only: bool) -> None:
    """Refuse an option that would change nothing in this figure."""
    kind = drawing.kind
    if drawing.no_col_label and kind != "biplot":
        raise InputError(f"--no-col-label does not apply to --kind {kind}. Leave it out.")
    for name in given:
        flag = _flag(name)
        if name not in _MARKS[kind]:
            raise InputError(f"{flag} does not apply to --kind {kind}. Leave it out.")
        if arrows_only and name in _OF_POINTS:
            raise InputError(f"{flag} is for points, and this method has arrows. Leave it out.")
    if (arrows_only or kind == "monoplot") and {"color", "col_color"} <= given.keys():
        raise InputError("Here --color and --col-color both colour the arrows. Give one.")
    if not arrows_only and drawing.side == "rows" and "col_label" in given:
        raise InputError("--col-label does not apply to --side rows. Leave it out.")


def _amount(flag: str, text: str | None, most: float) -> Any:
    """Read an option as one number for all the points, or as the name of what to map."""
    value = None if text is None else values.number_or_text(text)
    if isinstance(value, int | float) and not 0 <= value <= most:
        raise InputError(f"{flag} takes a column, or a number from 0 to {most}, not {text}.")
    return value


def styles(view: View, drawing: Drawing) -> list[Any]:
    """List the title and the themes, which can be added to a figure of any kind."""
    added: list[Any] = [labs(title=view.title)] if view.title else []
    if drawing.font is not None:
        added.append(theme(text=element_text(family=_installed(drawing.font))))
    if drawing.mathtext:
        added.append(op.mathtext())
    return added


def _installed(font: str) -> str:
    """Find a font family's own spelling. Refuse an unknown one, which matplotlib would replace."""
    register_new_fonts()
    families = sorted({entry.name for entry in fontManager.ttflist} | set(font_family_aliases))
    for family in families:
        if family.casefold() == font.strip().casefold():
            return family
    raise InputError(f"--font: no font named {font!r} is installed. {suggestion(font, families)}")


def row_names(fit: op.Ordination, label: str | bool | None) -> str | bool | None:
    """Give the `label` argument. The column that became the labels stands for the labels."""
    if label is not None and label == fit.row_coords.index.name:
        return True
    return label


def variables_side(fit: op.Ordination, flag: str) -> str:
    """Tell which side of a fit holds the variables. If it has none, refuse the option `flag`."""
    if "vector" in core_of(fit).rows.each("role", "U8"):
        return "rows"
    if not len(fit.cols):
        raise InputError(
            f"{flag} is for columns, and this fit ({core_of(fit).model.title}) has none. "
            "Leave it out."
        )
    return "cols"


def _shown(fit: op.Ordination, side: str, given: list[str]) -> str | list[str]:
    """Read --show as names if the fit has them, and otherwise as a condition."""
    frame = core_of(fit).tidy(side)
    labels = set(frame.index.astype(str))
    names = values.names(given, labels)
    unknown = [name for name in names if name not in labels]
    if not unknown:
        return names
    if len(given) == 1 and (_OPERATOR.search(given[0]) or given[0] in frame.select_dtypes(bool)):
        return given[0]
    raise InputError(
        f"--show: there is no column {unknown[0]!r}. {suggestion(unknown[0], sorted(labels))}"
    )


def _renamed(fit: op.Ordination, side: str, label: str | bool) -> op.Ordination:
    """Name the variables by an annotation. Those that lack it keep their own names."""
    if label is True:
        return fit
    fit, column = annotated(fit, label, "col_label", limit=False, side=side)
    assign = fit.assign_rows if side == "rows" else fit.assign_cols
    return assign(name=lambda frame: frame[column].astype(object).fillna(frame["name"]))


def figure(fit: op.Ordination, kind: str, given: dict[str, Any]) -> ggplot:
    """Draw the figure of this `kind`, with the arguments that `marks` gathered."""
    options = dict(given)
    if "label" in options:
        options["label"] = row_names(fit, options["label"])
    of_columns = [name for name in options if name in _OF_COLUMNS]
    if of_columns:
        side = variables_side(fit, _flag(of_columns[0]))
        if "show" in options:
            options["show"] = _shown(fit, side, options["show"])
        if options.get("col_label", False) is not False:
            fit = _renamed(fit, side, options.pop("col_label"))
        if kind == "monoplot" and "col_color" in options:
            options["color"] = options.pop("col_color")
    return _FIGURES[kind](fit, **options)
