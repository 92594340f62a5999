"""This module turns options such as `color` and `size` into annotations and fixed styles."""

from contextlib import suppress
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.colors import is_color_like
from matplotlib.markers import MarkerStyle
from plotnine import aes

from ordplot.errors import InputError, plural, suggestion
from ordplot.ordination.ordination import Ordination, core_of, with_side
from ordplot.plot import internals
from ordplot.plot.geoms.geom_cloud import geom_cloud
from ordplot.plot.geoms.inks import with_defaults
from ordplot.plot.grammar.groups import MOST_GROUPS, groups_in, whole_values
from ordplot.plot.grammar.mappings import names_in, outside_values, per_element
from ordplot.plot.grammar.view import MEASURES, View
from ordplot.plot.style.palette import COLORS
from ordplot.remedies import Message, Option

# Points shrink from about 30 of them to a million.
_LOG_COUNTS = (1.5, 2.5, 4, 6)
_POINT_SIZES = (1.6, 1.15, 0.5, 0.25)
_MOST_OPAQUE = 100  # points; more are translucent, so that overlaps show
_MOST_OUTLINED = 2000  # points; more are too small for an edge


def annotated(
    fit: Ordination,
    values: Any,
    role: str,
    discrete: bool = False,
    limit: bool = True,
    side: str = "rows",
) -> tuple[Ordination, str | None]:
    """Add what the user gave for an option to the fit's annotations, and give its name too.

    `values` may be a name, an expression or a value for each element. `role` is the option's name.
    With `limit`, values that look like groups become categories, of which a legend must be able
    to hold all. With `discrete`, any numbers count as groups. The name is None if `values` is.
    """
    if values is None:
        return fit, None
    view = View(fit, [0, 0], 1)
    elements = view.core.side(side)
    assign = fit.assign_rows if side == "rows" else fit.assign_cols
    computed_names = (*fit.axes, "supplementary")

    if pd.api.types.is_list_like(values):
        name = str(getattr(values, "name", None) or role)
        if name in computed_names:
            name += "_input"
        frame = view.whole(side)
        listed = pd.Series(values) if isinstance(values, dict) else values
        aligned = per_element(listed, frame, Message(Option(role)), elements)
        column = pd.Series(aligned, frame.index)
    else:
        name = str(values)
        frame = view.whole(side, names_in([name]))
        measured = name in MEASURES and name not in view.whole(side)
        if measured or name in computed_names:
            return fit, name
        if side == "rows" and name not in frame and name in view.core.cols.notes.index:
            view.core.model.require_collected(Message(Option(role, name)))
        column = frame[name] if name in frame else _evaluated(name, frame, role, side, view)

    if limit and not discrete and column.nunique() > MOST_GROUPS:
        column = _as_times(column)
    n_values = column.nunique()
    is_quantity = column.dtype.kind in "iufMm"  # numbers, times or durations
    # A few whole numbers, such as years or cluster numbers, are codes for groups.
    is_coded = column.dtype.kind in "iuf" and n_values <= len(COLORS) and not (column % 1).any()
    is_continuous = is_quantity and not (is_coded or discrete)
    if is_continuous or not limit:
        if name in frame and column.equals(frame[name]):
            return fit, name
        return assign(**{name: column.array}), name

    if n_values > MOST_GROUPS:
        raise InputError(
            Option(role, name),
            f" has {n_values:,} different values, and a legend can hold "
            f"{MOST_GROUPS}. Merge the rare ones, or use ",
            Option("label"),
            " to name the rows.",
        )
    groups = pd.Categorical(column.convert_dtypes() if is_coded else column)
    fit = assign(**{name: groups})
    if elements.keep is not None:  # the groups that were filtered out still hold their colours
        variables = internals.with_caller(internals.Environment([]))
        whole = whole_values(view, side, values, variables)
        marked = core_of(fit).side(side)
        fit = with_side(fit, side, marked.annotated(marked.notes, {name: whole}))
    return fit, name


def _as_times(column: pd.Series) -> pd.Series:
    """Turn Python's dates and pandas' periods into timestamps, which a colour bar can show."""
    kind = pd.api.types.infer_dtype(column)
    if kind == "period":
        return column.dt.to_timestamp()
    return pd.to_datetime(column) if kind in ("date", "datetime") else column


def _evaluated(expression: str, frame: pd.DataFrame, role: str, side: str, view: View) -> pd.Series:
    """Compute the values of an expression in the annotations, such as ``factor(year)``.

    A plain name is always a column. An expression may also use the caller's names, as in
    ``np.log(mass) > limit``, unless either side has a column of that name.
    """
    elements = view.core.side(side)
    columns = view.columns("rows") | view.columns("cols")
    values = None
    if not expression.strip().isidentifier() and expression not in columns:
        variables = internals.with_caller(internals.Environment([]))
        environment = internals.without_columns(variables, columns)
        values = outside_values(expression, frame, environment, elements)
        if values is None:
            with suppress(Exception):  # the error below says more
                values = internals.evaluate(expression, frame, environment)
    if not pd.api.types.is_list_like(values):
        what = "the rows nor a fitted variable" if side == "rows" else "the columns nor a measure"
        raise InputError(
            Option(role, expression),
            f" is neither an annotation of {what}. "
            f"{suggestion(expression, sorted({*frame.columns, *MEASURES}))}",
        )
    return pd.Series(per_element(values, frame, Message(Option(role)), elements), frame.index)


def is_fixed(fit: Ordination, role: str, value: Any, side: str = "rows") -> bool:
    """Tell whether a value is one style for all, such as "red", and not something to map."""
    if role in ("size", "alpha"):
        return isinstance(value, Real)
    if not isinstance(value, str) or value in View(fit, [0, 0], 1).columns(side):
        return False
    if role == "shape":
        return len(value) == 1 and value in MarkerStyle.markers
    return len(value) > 2 and is_color_like(value)


def count_groups(fit: Ordination, name: str | None) -> int:
    """Count the groups of an annotation. One that is continuous or absent has 0."""
    column = core_of(fit).rows.notes.get(name)
    if column is None or column.dtype != "category":
        return 0
    return int(column.nunique())


def _needs_shapes(fit: Ordination, name: str | None) -> bool:
    """Tell whether an annotation has more groups than safe colours, counting those filtered out."""
    n_shown = count_groups(fit, name)
    if not n_shown:
        return False
    rows = core_of(fit).rows
    whole = groups_in(rows.unfiltered().notes[name], rows)
    return max(n_shown, len(whole)) > len(COLORS)


def row_marks(fit: Ordination, **styles: Any) -> tuple[Ordination, dict[str, str], dict[str, Any]]:
    """Return the fit with what is to be mapped, the points' mapping, and their fixed style.

    More groups than safe colours also get shapes.
    """
    fixed = {role: value for role, value in styles.items() if is_fixed(fit, role, value)}
    mapped: dict[str, str] = {}
    for role, value in styles.items():
        if role in fixed:
            continue
        shows_groups = role in ("color", "shape")
        fit, name = annotated(fit, value, role, discrete=role == "shape", limit=shows_groups)
        if name:
            mapped[role] = name
    if _needs_shapes(fit, mapped.get("color")) and "shape" not in fixed:
        mapped.setdefault("shape", mapped["color"])
    return fit, mapped, fixed


def point_style(n: int) -> dict[str, Any]:
    """Choose the style of n points, which are smaller and fainter the more they are."""
    size = np.interp(np.log10(max(n, 1)), _LOG_COUNTS, _POINT_SIZES)
    return {
        "size": float(size),
        "alpha": 1 if n <= _MOST_OPAQUE else 0.8,
        "stroke": 0.3 if n <= _MOST_OUTLINED else 0,
    }


def cloud(n: int, mapping: dict[str, str] | None = None, data: Any = None, **fixed: Any) -> Any:
    """Draw n points in the style that suits their number, which any mapping overrules.

    Among many, those of a rare colour are drawn on top.
    """
    points = geom_cloud(aes(**mapping or {}), data, **fixed)
    points.lifts_rare = True
    return with_defaults(points, **point_style(n))


def row_values(fit: Ordination, name: str) -> pd.Series:
    """Return the rows' values of something that `row_marks` has mapped."""
    plane = list(range(min(len(fit.axes), 2)))
    return View(fit, plane, 1).whole("rows", [name])[name]


def stress_note(fit: Ordination) -> str | None:
    """Word the stress for a caption, or give None for a fit that did not minimise it."""
    stress = core_of(fit).model.stress
    if stress is None:
        return None
    if len(fit.axes) == 2:
        return f"Stress-1 {stress:.3f}."
    axes = plural(len(fit.axes), "axis")
    return f"Stress-1 {stress:.3f} on {axes}."
