"""How finished figures mark their rows: groups, sizes and legend keys."""

from typing import Any

import numpy as np
import pandas as pd
from plotnine import aes, guide_legend, guides

from ordplot.analysis.quality import side_quality
from ordplot.errors import InputError, check_count, suggestion
from ordplot.ordination.ordination import Ordination
from ordplot.plot.geoms.geom_cloud import geom_cloud
from ordplot.plot.palette import COLORS
from ordplot.plot.sides import rows
from ordplot.plot.view import View

_MOST_GROUPS = 60
_MOST_COLUMNS, _BEST_COLUMNS = 50, 25


def annotated(
    fit: Ordination, values: Any, role: str, discrete: bool = False, limit: bool = True
) -> tuple[Ordination, str | None]:
    """The fit with `values` among its row annotations, as groups if they are such, and the name."""
    if values is None:
        return fit, None
    if pd.api.types.is_list_like(values):
        name = str(getattr(values, "name", None) or role)
        fit = fit.assign_rows(**{name: values})
    else:
        name = str(values)
    view = View(fit, [0, 0], 1)
    if name not in view.columns("rows"):
        raise InputError(
            f"{role}={name!r} is neither an annotation of the rows nor a fitted variable. "
            f"{suggestion(name, sorted(view.columns('rows')))}"
        )
    column = view.whole("rows", [name])[name]
    if not limit or name in (*fit.axes, "supplementary"):
        return fit, name
    distinct, numeric = column.nunique(), column.dtype.kind in "iufMm"
    coded = column.dtype.kind in "iuf" and distinct <= len(COLORS) and not (column % 1).any()
    if numeric and not (coded or discrete):
        return fit, name
    if distinct > _MOST_GROUPS:
        raise InputError(
            f"{role}={name!r} has {distinct:,} different values, and a legend can hold "
            f"{_MOST_GROUPS}. Merge the rare ones, or use label= to name the rows."
        )
    return fit.assign_rows(
        **{name: pd.Categorical(column.convert_dtypes() if coded else column)}
    ), name


def count_groups(fit: Ordination, name: str | None) -> int:
    """How many groups an annotation has; 0 if it is continuous or absent."""
    column = fit._rows.notes.get(name)
    return 0 if column is None or column.dtype != "category" else int(column.nunique())


def group_marks(fit: Ordination, color: str | None, shape: str | None) -> dict[str, str]:
    """The mapping of the points. More groups than safe colours also get shapes."""
    shape = shape or (color if count_groups(fit, color) > len(COLORS) else None)
    return {name: column for name, column in (("color", color), ("shape", shape)) if column}


def point_style(n: int) -> dict[str, Any]:
    """Points are smaller and fainter the more they are."""
    size = float(np.interp(np.log10(max(n, 1)), [1.5, 2.5, 4, 6], [1.6, 1.15, 0.5, 0.25]))
    return {"size": size, "alpha": 1 if n <= 100 else 0.8, "stroke": 0.3 if n <= 2000 else 0}


def legend_keys(fit: Ordination, marks: dict[str, str]) -> guides:
    """Keys that stay legible however faint the points."""
    style = {"size": 1.6, "alpha": 1, "stroke": 0.3}
    once = {column: name for name, column in reversed(marks.items())}  # merged legends take one
    grouped = [name for column, name in once.items() if count_groups(fit, column)]
    return guides(**{name: guide_legend(override_aes=dict(style)) for name in grouped})


def point_layers(fit: Ordination, marks: dict[str, str]) -> list[Any]:
    """The rows. Supplementary ones are hollow."""
    style, keys = point_style(len(fit._rows.notes)), legend_keys(fit, marks)
    if not fit._rows.each("supplementary", bool).any():
        return [keys, geom_cloud(aes(**marks), rows, **style)]
    hollow = style | {"fill": "white", "stroke": 0.45, "size": max(style["size"], 1.2)}
    return [
        keys,
        geom_cloud(aes(**marks), rows.where("~supplementary"), **style),
        geom_cloud(aes(**marks), rows.where("supplementary"), show_legend=False, **hollow),
    ]


def best_shown(
    fit: Ordination, side: str, plane: list[int], top: int | None
) -> tuple[Ordination, str | None]:
    """Keep the `top` of the table's own elements and all others, with a caption if any go."""
    active = fit._side(side).own
    n = int(active.sum())
    top = (
        (n if n <= _MOST_COLUMNS else _BEST_COLUMNS) if top is None else check_count("top", top, 0)
    )
    if top >= n:
        return fit, None
    measures = side_quality(fit, side, plane)
    merit = measures["cos2"].to_numpy() + 1e-6 * measures["contribution"].to_numpy()  # for ties
    keep = ~active
    keep[np.argsort(-np.where(active, merit, -np.inf), kind="stable")[:top]] = True
    caption = f"The {top} best-represented of {n:,} variables are shown." if top else None
    return fit._with_side(side, fit._side(side).filtered(keep)), caption
