"""This module has plotnine draw and lay out a plot in a part of a figure that others share."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from copy import copy, deepcopy
from typing import Any

import matplotlib as mpl
import pandas as pd
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.transforms import Bbox
from plotnine._mpl.gridspec import p9GridSpec
from plotnine._mpl.layout_manager import PlotnineLayoutEngine

from ordplot.plot.internals.plots import HAS_PUBLIC_BUILD, mend_margins

_HAS_OLD_PANDAS = pd.__version__.startswith("2.")


def new_figure(size: tuple[float, float], dpi: float) -> Figure:
    """Make a figure for plots to share, of which pyplot knows nothing. The size is in inches."""
    if HAS_PUBLIC_BUILD:
        from plotnine._mpl.figure import p9Figure

        figure = p9Figure(figsize=size, dpi=dpi, owner=None)
    else:
        figure = Figure(figsize=size, dpi=dpi)
    figure.set_layout_engine("none")
    FigureCanvasAgg(figure)
    return figure


def renderer_of(figure: Any) -> Any:
    """Give a renderer that measures a figure's text, whatever its canvas."""
    return figure._get_renderer()


def give_cell(plot: Any, figure: Figure, cell: Bbox) -> None:
    """Give an undrawn plot its figure, and a cell in shares of the figure's sides."""
    plot.figure = figure
    holder = p9GridSpec(1, 1, figure)
    plot._gridspec = p9GridSpec(1, 1, figure, nest_into=holder[0])
    move_cell(plot, cell)


def move_cell(plot: Any, cell: Bbox) -> None:
    """Move a plot's cell, with its background. `arrange` then moves what is in it."""
    holder = plot._gridspec._parent_subplot_spec.get_gridspec()
    holder._subplot_params.update(left=cell.x0, bottom=cell.y0, right=cell.x1, top=cell.y1)
    plot._gridspec._update_patch_position()


def arrange(plot: Any, *, keep_shape: bool) -> None:
    """Lay a drawn plot out in its cell. Without `keep_shape`, its panels take all the room."""
    facet = _facet_of(plot)
    if not keep_shape:
        facet._aspect_ratio = lambda: None
    try:
        PlotnineLayoutEngine(plot).execute(plot.figure)
    finally:
        vars(facet).pop("_aspect_ratio", None)


def fixed_shape(plot: Any) -> float | None:
    """Give the height over the width that a drawn plot's panels must have, if any."""
    shape = _facet_of(plot)._aspect_ratio()
    return None if shape is None else float(shape)


def facets_across_and_down(plot: Any) -> tuple[int, int]:
    """Count the columns and the rows of a built plot's facets."""
    facet = _facet_of(plot)
    return facet.ncol, facet.nrow


def _facet_of(plot: Any) -> Any:
    return plot.built.facet if HAS_PUBLIC_BUILD else plot.facet


def follow_figure_size(plot: Any) -> None:
    """Tell a drawn plot the size of its figure, in shares of which plotnine measures margins."""
    size = tuple(plot.figure.get_size_inches())
    themeables = plot.theme.themeables
    themeables["figure_size"]._properties["value"] = size
    themeables.setup(plot.theme)
    mend_margins(plot)


def height_in_gaps(figure: Figure) -> float | None:
    """Give a figure's height if the gaps around its titles follow it, as in plotnine 0.16."""
    return round(figure.get_figheight(), 6) if HAS_PUBLIC_BUILD else None


@contextmanager
def drawing_as(plot: Any) -> Iterator[None]:
    """Put in force the settings under which plotnine builds and draws a plot."""
    with ExitStack() as stack:
        stack.enter_context(mpl.rc_context(plot.theme.rcParams))
        if _HAS_OLD_PANDAS:
            stack.enter_context(pd.option_context("mode.copy_on_write", True))
        yield


def legends_only(plot: Any) -> Any:
    """Make a stand-in for a built plot, with no panels, that has the whole figure for its cell."""
    stand_in = copy(plot)
    stand_in.theme = deepcopy(plot.theme)
    stand_in.guides = deepcopy(plot.guides)
    stand_in.axs = []
    give_cell(stand_in, plot.figure, Bbox.unit())
    return stand_in


def draw_legends(stand_in: Any) -> list[Any]:
    """Draw the legends of a result of `legends_only`, and return their boxes."""
    stand_in.guides._setup(stand_in)
    set_up = stand_in.theme._setup if HAS_PUBLIC_BUILD else stand_in.theme.setup
    set_up(stand_in)
    stand_in.guides.draw()
    legends = stand_in.theme.targets.legends
    return list(legends.boxes) if legends else []


def move_legend(box: Any, corner: tuple[float, float]) -> None:
    """Put a legend's lower left corner at a place, in shares of the figure's sides."""
    box.xy_loc = (0, 0)
    box.set_bbox_to_anchor(corner, box.figure.transFigure)
