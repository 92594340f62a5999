"""Steps added to plotnine's drawing of a plot, for versions 0.15 and 0.16."""

from copy import copy, deepcopy
from typing import Any

from matplotlib.figure import Figure
from plotnine import composition, ggplot

from ordplot.plot.page.finish import finish, make_printable
from ordplot.plot.page.sizing import note_chosen_size
from ordplot.plot.style.mathtext import has_mathtext, honor_parse, parsing_math, wrap_fixed_label


def undrawn(plot: Any) -> Any:
    """A copy of a plot that belongs to no figure."""
    plot = copy(vars(plot).get("_before_drawing", plot))
    for name in ("figure", "axs", "_gridspec", "_sub_gridspec", "_sidespaces"):
        vars(plot).pop(name, None)
    return deepcopy(plot)


def _composed(item: Any) -> Any:
    from ordplot.plot.page.composition import as_composition  # which imports this module

    return as_composition(item)


class Hooked(ggplot):
    """A ggplot with steps before and after it is built, and one after its layers are drawn.

    They act on a copy, so that drawing never changes the user's plot.
    """

    _prepared = False
    _finished_elsewhere = False

    def prepare(self) -> None:
        """Settle what depends on the whole plot."""

    def review(self) -> None:
        """Settle what depends on the trained scales, before the legends are set up."""

    def decorate(self) -> None:
        """Add to the panels, once their layers are drawn."""

    def draw(self, *, show: bool = False) -> Figure:
        if not hasattr(self, "figure"):
            return finish(deepcopy(self)._draw_in_place(), show=show)
        # A composition hands its figure to its own copies of the plots, and lays those out.
        if self._finished_elsewhere:
            return self._draw_in_place()
        # This one is plotnine's own, which will neither finish the figure nor spare its plots.
        before = undrawn(self)
        make_printable(self._draw_in_place())
        self._before_drawing = before
        return self.figure

    def _draw_in_place(self) -> Figure:
        with parsing_math(has_mathtext(self)):
            return ggplot.draw(self)

    def __deepcopy__(self, memo: dict[Any, Any]) -> Any:
        return ggplot.__deepcopy__(vars(self).get("_before_drawing", self), memo)

    def __iadd__(self, other: Any) -> Any:
        note_chosen_size(self, other)
        return super().__iadd__(other)

    def __add__(self, rhs: Any) -> Any:
        return _composed(super().__add__(rhs))

    def __or__(self, rhs: Any) -> Any:
        return _composed(super().__or__(rhs))

    def __truediv__(self, rhs: Any) -> Any:
        return _composed(super().__truediv__(rhs))

    def __sub__(self, rhs: Any) -> Any:
        return _composed(super().__sub__(rhs))

    # Python tries these first when a plain ggplot is on the left, as this is its subclass.
    def __ror__(self, lhs: Any) -> Any:
        return self._composed_after(lhs, ggplot.__or__)

    def __rtruediv__(self, lhs: Any) -> Any:
        return self._composed_after(lhs, ggplot.__truediv__)

    def __rsub__(self, lhs: Any) -> Any:
        return self._composed_after(lhs, ggplot.__sub__)

    if hasattr(composition, "Wrap"):  # plotnine 0.16, where + composes too

        def __radd__(self, lhs: Any) -> Any:
            return self._composed_after(lhs, ggplot.__add__)

    def _composed_after(self, lhs: Any, operator: Any) -> Any:
        return _composed(operator(lhs, self)) if isinstance(lhs, ggplot) else NotImplemented

    def _prepare_once(self) -> "Hooked":
        if not self._prepared:
            self._prepared = True
            self.prepare()
            for layer in self.layers:
                wrap_fixed_label(layer.geom)
        return self

    def _build(self) -> None:
        ggplot._build(self._prepare_once())
        self.review()

    if hasattr(ggplot, "build"):

        def build(self) -> Any:
            plot: Any = self if self._prepared else deepcopy(self)._prepare_once()
            return vars(ggplot)["build"](plot)

    def _draw_layers(self) -> None:
        for layer in self._build_objs.layers:
            honor_parse(layer.geom)
        super()._draw_layers()
        self.decorate()
