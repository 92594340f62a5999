"""This module holds a ggplot whose subclasses can add steps to plotnine's building and drawing."""

from copy import deepcopy
from types import SimpleNamespace
from typing import Any

from plotnine import ggplot

from ordplot.plot.internals.plots import HAS_PUBLIC_BUILD


class SteppedPlot(ggplot):
    """This is a ggplot that calls five methods of its own as it is drawn, in the order below.

    They do nothing here. They may change the plot, so a subclass draws a copy of the user's.
    """

    _is_prepared = False
    _is_built_ahead = False
    before_drawing: "SteppedPlot"  # a clean copy, set only if the user's own plot had to be drawn

    def prepare(self) -> None:
        """Settle what depends on the whole plot, before plotnine builds it."""

    def tidy_scales(self) -> None:
        """Settle which legends there are and what they say, once the scales are trained."""

    def review(self) -> None:
        """Settle what depends on the built plot, before the legends are set up."""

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

    def build_ahead(self) -> None:
        """Build the plot before it is drawn. Drawing then leaves its layers to `draw_marks`."""
        self._setup()
        self._build_layers()
        self._is_built_ahead = True

    def draw_marks(self) -> None:
        """Draw the layers on the panels."""
        self.prepare_geoms()
        super()._draw_layers()
        self.decorate()

    def _build(self) -> None:
        if not self._is_built_ahead:
            self._build_layers()
        self.review()

    def _build_layers(self) -> None:
        self._prepare_once()
        self._build_objs = SimpleNamespace()  # plotnine shares one among a plot and all its copies
        ggplot._build(self)
        self.tidy_scales()

    if HAS_PUBLIC_BUILD:

        def build(self) -> Any:
            plot = self if self._is_prepared else deepcopy(self)
            plot._prepare_once()
            return vars(ggplot)["build"](plot)

    def _draw_layers(self) -> None:
        if not self._is_built_ahead:
            self.draw_marks()
