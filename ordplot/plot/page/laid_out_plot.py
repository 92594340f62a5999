"""`LaidOutPlot` gives a figure that is printable and laid out, and is not changed by drawing."""

from copy import deepcopy
from typing import Any

from matplotlib.backend_bases import FigureCanvasBase
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from plotnine import ggplot

from ordplot.plot.internals.drawing_steps import SteppedPlot
from ordplot.plot.internals.plots import built, undrawn
from ordplot.plot.page.layout import lay_out
from ordplot.plot.page.printable import make_printable
from ordplot.plot.page.sizing import note_chosen_size
from ordplot.plot.style.mathtext import has_mathtext, honor_parse, parsing_math, wrap_fixed_label


class LaidOutPlot(SteppedPlot):
    """This is a ggplot that draws a copy of itself, and then passes the figure through `finish`."""

    is_finished_by_composition = False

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

    def prepare_geoms(self) -> None:
        for layer in built(self).layers:
            honor_parse(layer.geom)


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
