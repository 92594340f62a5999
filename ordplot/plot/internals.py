"""Every use of plotnine's private parts, for versions 0.15 and 0.16."""

from collections.abc import Iterator
from copy import deepcopy
from typing import Any

import matplotlib as mpl
from matplotlib.backend_bases import FigureCanvasBase
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from plotnine import ggplot
from plotnine._utils import SIZE_FACTOR
from plotnine.mapping._env import Environment
from plotnine.scales.scale_discrete import scale_discrete
from plotnine.scales.scales import Scales

__all__ = ["SIZE_FACTOR", "Scales", "scale_discrete"]

LITERAL_TEXT: Any = {"text.parse_math": False}


class Hooked(ggplot):
    """A ggplot with a step before it is built and one after its layers are drawn.

    Both act on a copy, so that drawing never changes the user's plot.
    """

    _prepared = False

    def prepare(self) -> None:
        """Settle what depends on the whole plot."""

    def decorate(self) -> None:
        """Add to the panels, once their layers are drawn."""

    def draw(self, *, show: bool = False) -> Figure:
        # A composition hands its figure to its own copies of the plots, and lays those out.
        plot = self if hasattr(self, "figure") else deepcopy(self)
        with mpl.rc_context(LITERAL_TEXT):
            figure = ggplot.draw(plot, show=show)
        if type(figure.canvas) is FigureCanvasBase:  # what matplotlib 3.11 leaves a closed figure
            FigureCanvasAgg(figure)
        return figure

    def _prepare_once(self) -> "Hooked":
        if not self._prepared:
            self._prepared = True
            self.prepare()
        return self

    def _build(self) -> None:
        ggplot._build(self._prepare_once())

    if hasattr(ggplot, "build"):

        def build(self) -> Any:
            plot: Any = self if self._prepared else deepcopy(self)._prepare_once()
            return vars(ggplot)["build"](plot)

    def _draw_layers(self) -> None:
        super()._draw_layers()
        self.decorate()


def caller_environment() -> Any:
    """The namespace of whoever called the caller, in which mappings are evaluated."""
    return Environment.capture(2)


def layer_source(layer: Any) -> Any:
    """What was given as a layer's `data`."""
    return layer._data


def set_layer_source(layer: Any, data: Any) -> None:
    """Replace a layer's `data`. A function spares a large frame plotnine's copies."""
    layer._data = None if data is None else lambda _: data.copy(deep=False)


def facet_terms(plot: Any) -> list[str]:
    """The expressions that a plot is facetted by."""
    parts = (getattr(plot.facet, name, None) or () for name in ("vars", "rows", "cols"))
    return [term for part in parts for term in part]


def size_in_points(plot: Any) -> tuple[float, float]:
    """The room that a plot has, alone or in a composition."""
    width, height = plot.theme.getp("figure_size")
    if hasattr(plot, "_gridspec"):
        share = plot._gridspec.bbox_relative
        width, height = width * share.width, height * share.height
    return 72 * width, 72 * height


def axis_titles(plot: Any) -> list[Any]:
    """The drawn x and y titles; None for one that is absent."""
    return [getattr(plot.theme.targets, f"axis_title_{axis}", None) for axis in "xy"]


def plots_in(item: Any) -> Iterator[Any]:
    """A plot, or every plot of a composition."""
    if isinstance(item, ggplot):
        yield item
    else:
        for part in item:
            yield from plots_in(part)
