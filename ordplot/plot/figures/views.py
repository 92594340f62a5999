"""These figures show more than two axes at once: as several planes, or in a box."""

from itertools import combinations, product
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from plotnine import aes, element_blank, facet_wrap, geom_blank, geom_segment, ggplot, labs, theme

from ordplot.analysis.coordinates import axis_positions
from ordplot.errors import InputError
from ordplot.inputs.hints import Style
from ordplot.numerics.arrays import Array
from ordplot.ordination.ordination import Ordination, core_of, require_fit
from ordplot.plot.drawing.ggbiplot import Axes
from ordplot.plot.drawing.plot import Plot
from ordplot.plot.figures.choice import ColumnChoice
from ordplot.plot.figures.columns import ShownColumns
from ordplot.plot.figures.marks import cloud, row_marks
from ordplot.plot.figures.rows import row_names
from ordplot.plot.geoms.geom_text_repel import geom_text_repel
from ordplot.plot.geoms.geom_vector import geom_vector
from ordplot.plot.grammar.coord import coord_biplot
from ordplot.plot.grammar.spelling import either_spelling
from ordplot.plot.grammar.view import NAMES, View
from ordplot.plot.page.sizing import within_page
from ordplot.plot.style.palette import GUIDE_INK
from ordplot.plot.style.theme import DefaultSize

_MOST_STEMS = 400  # more lines to the floor would hide the points
_FEW_STEMS = 100  # from this many on, the lines are paler
_MOST_PANELS_ACROSS = 3
_UPRIGHT = 2  # the position of the box's upright axis


class _Projection(NamedTuple):
    """A projection takes some axes to the page, in one panel."""

    onto: Array  # its two rows are the page's rightward and upward directions
    panel: dict[str, Any]  # the values of the columns that name the panel


class _geom_projected(geom_blank):
    """This layer is a placeholder, which gives way to variables and names at drawing time."""

    def __init__(self, view: View, columns: ShownColumns, frame: pd.DataFrame, label: bool) -> None:
        super().__init__()
        self.view = view
        self.columns = columns
        self.frame = frame
        self.label = label
        columns.choice.ranked(view)  # so that a mistake is refused at once

    def expand(self, plot: Any) -> list[Any]:
        """Make the layers of the variables, and of the rows' names if they are wanted."""
        frame = self.frame
        layers = self.columns.layers(plot, self.view, lambda mask: frame[mask[frame["_element"]]])
        if self.columns.choice.side != "cols":
            return layers
        if self.label:
            layers.append(row_names(plot, aes(label=NAMES, color=None), None, asked=True))
        # These layers must not inherit the colours and shapes of the points.
        unmapped = {"color": None, "shape": None}
        for layer in layers:
            layer.mapping = aes(**(unmapped | dict(layer.mapping)))
        return layers


def _projected(
    fit: Ordination,
    space: list[int],
    projections: list[_Projection],
    color: Any,
    label: bool,
    top: int | None,
) -> tuple[Any, Array]:
    """Draw both sides through each projection of some axes, and give their bounds as well."""
    fit, marks, fixed = row_marks(fit, color=color)
    view = View(fit, space, "auto")
    frames = {}
    for side in ("rows", "cols"):
        whole = view.whole(side, [*marks.values(), NAMES])
        whole = whole.assign(_element=np.arange(len(whole)))
        coords = view.places(side)
        parts = [
            whole.assign(_x=coords @ onto[0], _y=coords @ onto[1], **panel)
            for onto, panel in projections
        ]
        frames[side] = pd.concat(parts)
    plot = Plot(frames["rows"], aes("_x", "_y"), labelled=True, groups_of=view) + coord_biplot()
    side = "rows" if view.arrows("rows").any() else "cols"
    if side == "cols":
        plot += [aes(**marks), cloud(len(frames["rows"]), **fixed)]
    variables = ShownColumns(ColumnChoice(top, side=side))
    plot += _geom_projected(view, variables, frames[side], label)
    plot.note(view.stretch_note)
    return plot + labs(x="", y=""), view.bounds


@either_spelling
def pairs_plot(
    fit: Ordination,
    *,
    axes: Axes | None = None,
    color: Style = None,
    label: bool = False,
    top: int | None = None,
) -> ggplot:
    """Draw a biplot for every pair of some axes, all on one scale.

    Parameters
    ----------
    fit : Ordination
    axes : sequence, optional
        From 2 to 6 axes; by default the first three.
    color : str, Series, sequence or style, optional
        Of the rows: an annotation, a fitted variable, ``"cos2"``, ``"contribution"``, an
        expression in these, a value for each row, or one style such as ``"red"`` or 0.5. For
        colours, whole numbers with up to eight values are groups. More than eight groups also get
        shapes.
    label : bool or str, optional
        True names the rows, and a string names them by that annotation. By default up to 30
        rows are named if there is room for most, unless they are only numbered.
    top : int, optional
        Draw only this many of the table's columns: the first by `by`. By default as many are
        named as the figure's size lets a reader trace, and the caption says how many. The others
        are pale, or of more than 50 columns left out.

    Returns
    -------
    plotnine.ggplot

    Examples
    --------
    >>> fit = op.pca(op.datasets.load("diabetes"), scale=True)
    >>> figure = op.pairs_plot(fit, color="group").draw()
    """
    n_axes = len(require_fit(fit, "pairs_plot").axes)
    first_three = range(1, min(n_axes, 3) + 1)
    space = axis_positions(fit, first_three if axes is None else axes)
    if not 2 <= len(space) <= 6:
        raise InputError(f"pairs_plot takes 2 to 6 axes, not {len(space)}. Use biplot for one.")

    pairs = list(combinations(range(len(space)), 2))
    directions = np.eye(len(space))
    projections = [
        _Projection(directions[list(pair)], {"_pair": i}) for i, pair in enumerate(pairs)
    ]
    plot, _ = _projected(fit, space, projections, color, label, top)

    titles = View(fit, space, 1).titles
    strips = [f"x: {titles[x]}   y: {titles[y]}" for x, y in pairs]
    across = min(len(space) - 1, _MOST_PANELS_ACROSS)
    down = np.ceil(len(pairs) / across)
    plot += facet_wrap("_pair", ncol=across, labeller=lambda i: strips[int(i)])  # type: ignore[arg-type]
    plot.has_ticks = core_of(fit).model.geometry.has_units
    # The panels are square, and share about 6 of the figure's 7.2 inches.
    height = 0.5 + 6 / across * down
    return plot + theme(figure_size=within_page(7.2, height))


@either_spelling
def plot_3d(
    fit: Ordination,
    *,
    axes: Axes = (1, 2, 3),
    azimuth: float = 30,
    elevation: float = 20,
    color: Style = None,
    label: bool = False,
    top: int | None = None,
) -> ggplot:
    """Draw three axes in a box, in parallel projection, with each point joined to the floor.

    Parameters
    ----------
    fit : Ordination
    axes : three axes
        The third is upright.
    azimuth, elevation : float
        The viewpoint, in degrees.
    color : str, Series, sequence or style, optional
        Of the rows: an annotation, a fitted variable, ``"cos2"``, ``"contribution"``, an
        expression in these, a value for each row, or one style such as ``"red"`` or 0.5. For
        colours, whole numbers with up to eight values are groups. More than eight groups also get
        shapes.
    label : bool or str, optional
        True names the rows, and a string names them by that annotation. By default up to 30
        rows are named if there is room for most, unless they are only numbered.
    top : int, optional
        Draw only this many of the table's columns: the first by `by`. By default as many are
        named as the figure's size lets a reader trace, and the caption says how many. The others
        are pale, or of more than 50 columns left out.

    Returns
    -------
    plotnine.ggplot

    Examples
    --------
    >>> fit = op.pca(op.datasets.load("diabetes"), scale=True)
    >>> figure = op.plot_3d(fit, color="group").draw()
    """
    space = axis_positions(require_fit(fit, "plot_3d"), axes)
    if len(space) != 3:
        raise InputError("plot_3d takes three axes. For two use biplot.")
    onto = _page_directions(azimuth, elevation)
    plot, bounds = _projected(fit, space, [_Projection(onto, {})], color, label, top)

    view = View(fit, space, 1)
    corners = np.array(list(product(*bounds.T)))
    # An edge joins two corners that differ on one axis only.
    edges = [(p, q) for p, q in combinations(corners, 2) if np.count_nonzero(p - q) == 1]
    stems = []
    if len(view.points) <= _MOST_STEMS:
        floor = bounds[0, _UPRIGHT]
        stems = [((x, y, z), (x, y, floor)) for x, y, z in view.points]
    stem_ink = "#DDDDDD" if len(stems) < _FEW_STEMS else "#ECECEC"
    ends = aes("x", "y", xend="xend", yend="yend")
    for lines, ink, size in ((stems, stem_ink, 0.2), (edges, GUIDE_INK, 0.3)):
        on_page = np.reshape(lines, (-1, 3)) @ onto.T
        frame = pd.DataFrame(on_page.reshape(-1, 4), columns=list(ends))
        plot += geom_segment(ends, frame, inherit_aes=False, color=ink, size=size)
        plot.layers.insert(0, plot.layers.pop())  # beneath the points

    arrows = _axis_arrows(edges, onto, view.titles)
    plot += geom_vector(ends, arrows, inherit_aes=False, color="#444444", size=0.4)
    titles = geom_text_repel(aes("x_title", "y_title", label="name"), arrows, inherit_aes=False)
    titles.beside = True
    plot += titles
    plot.has_ticks = False
    return plot + theme(panel_border=element_blank(), figure_size=DefaultSize(5.6, 4.4))


def _page_directions(azimuth: float, elevation: float) -> Array:
    """Return the page's rightward and upward directions in the box, as seen from a viewpoint."""
    turn, tilt = np.radians([azimuth, elevation])
    rightward = [np.cos(turn), np.sin(turn), 0]
    upward = [-np.sin(turn) * np.sin(tilt), np.cos(turn) * np.sin(tilt), np.cos(tilt)]
    return np.array([rightward, upward])


def _axis_arrows(edges: list[tuple[Array, Array]], onto: Array, titles: list[str]) -> pd.DataFrame:
    """Choose an edge of the box to stand for each axis, and a place for its title.

    The upright axis takes its leftmost edge on the page, and the others their lowest.
    """
    chosen = []
    names = []
    for axis, title in enumerate(titles):
        parallel = [np.array([p, q]) @ onto.T for p, q in edges if p[axis] != q[axis]]
        if not parallel:  # the box is flat in this direction
            continue
        x, y = np.sum(parallel, axis=1).T
        is_upright = axis == _UPRIGHT
        chosen.append(parallel[np.argmin(x if is_upright else y)])
        names.append(title)
    frame = pd.DataFrame(np.reshape(chosen, (-1, 4)), columns=["xend", "yend", "x", "y"])
    frame["name"] = names

    # The title of a vertical arrow is at its tip, and the others are half way along.
    share = np.where(np.isclose(frame["x"], frame["xend"]), 1, 0.5)
    for name in ("x", "y"):
        frame[f"{name}_title"] = share * frame[name] + (1 - share) * frame[f"{name}end"]
    return frame
