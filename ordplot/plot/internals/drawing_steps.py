"""This module holds a ggplot whose subclasses can add steps to plotnine's building and drawing."""

from copy import deepcopy
from typing import Any

from plotnine import ggplot

from ordplot.plot.internals.plots import HAS_PUBLIC_BUILD


class SteppedPlot(ggplot):
    """This is a ggplot that calls four methods of its own as it is drawn, in the order below.

    They do nothing here. They may change the plot, so a subclass draws a copy of the user's.
    """

    _is_prepared = False
    before_drawing: "SteppedPlot"  # a clean copy, set only if the user's own plot had to be drawn

    def prepare(self) -> None:
        """Settle what depends on the whole plot, before plotnine builds it."""

    def review(self) -> None:
        """Settle what depends on the trained scales, before the legends are set up."""

    def prepare_geoms(self) -> None:
        """Adjust the built layers' geoms, just before they draw."""

    def decorate(self) -> None:
        """Add to the panels, once their layers are drawn."""

    def __deepcopy__(self, memo: dict[Any, Any]) -> Any:
        original = vars(self).get("before_drawing", self)
        return ggplot.__deepcopy__(original, memo)

    def _prepare_once(self) -> None:
        if not self._is_prepared:
            self._is_prepared = True
            self.prepare()

    def _build(self) -> None:
        self._prepare_once()
        ggplot._build(self)
        self.review()

    if HAS_PUBLIC_BUILD:

        def build(self) -> Any:
            plot = self if self._is_prepared else deepcopy(self)
            plot._prepare_once()
            return vars(ggplot)["build"](plot)

    def _draw_layers(self) -> None:
        self.prepare_geoms()
        super()._draw_layers()
        self.decorate()
