"""`LaidOutPlot` gives a figure that is printable and laid out, and is not changed by drawing."""

from copy import deepcopy
from functools import cache
from typing import Any

import matplotlib as mpl
from matplotlib.backend_bases import FigureCanvasBase
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from plotnine import ggplot

from ordplot.errors import InputError
from ordplot.plot.grammar.coord import EqualUnits
from ordplot.plot.internals.drawing_steps import SteppedPlot
from ordplot.plot.internals.plots import built, undrawn
from ordplot.plot.page.layout import lay_out
from ordplot.plot.page.printable import make_printable
from ordplot.plot.page.sizing import note_chosen_size
from ordplot.plot.style.mathtext import (
    allow_mathtext,
    has_mathtext,
    honor_parse,
    parsing_math,
    wrap_fixed_label,
)
from ordplot.plot.style.minus import use_minus_signs, use_minus_signs_in_legends


class LaidOutPlot(SteppedPlot):
    """This is a ggplot that draws a copy of itself, and then passes the figure through `finish`."""

    is_finished_by_composition = False
    has_neighbours = False  # whether other panels of a page are at its side
    has_own_caption = True  # False where a page or a host prints it

    def __iadd__(self, other: Any) -> Any:  # type: ignore[misc]
        note_chosen_size(self, other)
        return super().__iadd__(other)

    def draw(self, *, show: bool = False) -> Figure:
        is_in_composition = hasattr(self, "figure")  # which has handed its figure to its plots
        if not is_in_composition:
            figure = deepcopy(self).draw_in_place()
            return finish(figure, show=show)
        if self.is_finished_by_composition:
            return self.draw_in_place()
        # The composition is plotnine's own, which neither finishes the figure nor copies its plots.
        if getattr(self, "insets", None):
            raise InputError("plotnine's own compositions cannot lay out an inset. Use op.panels.")
        clean_copy = undrawn(self)
        make_printable(self.draw_in_place())
        self.before_drawing = clean_copy
        return self.figure

    def draw_in_place(self) -> Figure:
        """Have plotnine draw this very plot, which changes it."""
        with parsing_math(has_mathtext(self)):
            return ggplot.draw(self)

    def prepare(self) -> None:
        for layer in self.layers:
            wrap_fixed_label(layer.geom)

    def tidy_scales(self) -> None:
        use_minus_signs_in_legends(self)
        if not isinstance(self.coordinates, EqualUnits):  # which see to it themselves
            for panel in built(self).layout.panel_params:
                use_minus_signs(panel)

    def prepare_geoms(self) -> None:
        for layer in built(self).layers:
            honor_parse(layer.geom)


def working_copy(plot: Any) -> Any:
    """Make an undrawn copy of any ggplot, which takes the steps of a `LaidOutPlot`."""
    copy = undrawn(plot)
    if not isinstance(copy, LaidOutPlot):
        if mpl.rcParams["text.parse_math"]:  # a plain ggplot follows matplotlib's setting
            allow_mathtext(copy)
        copy.__class__ = _laid_out(copy.__class__)
    return copy


@cache
def _laid_out(kind: type) -> type:
    """Give the class that is both a `LaidOutPlot` and some other kind of ggplot."""
    return LaidOutPlot if kind is ggplot else type(kind.__name__, (kind, LaidOutPlot), {})


def finish(figure: Figure, *, show: bool) -> Figure:
    """Take the last steps for a figure of one plot or many, once plotnine has drawn it."""
    if type(figure.canvas) is FigureCanvasBase:  # what matplotlib 3.11 leaves a closed figure
        FigureCanvasAgg(figure)
    make_printable(figure)
    lay_out(figure)
    if show:
        _show(figure)
    return figure


def _show(figure: Figure) -> None:
    import matplotlib.pyplot as plt

    # plotnine has closed the figure, and this gives it a window again.
    plt.figure(FigureClass=lambda **_: figure)  # type: ignore[arg-type]
    plt.show()
