"""These compositions find their own size, and drawing does not change them.

plotnine's operators, such as ``|`` and ``/``, make its own compositions. `ComposablePlot` and
`Composition` turn each result into its counterpart here.
"""

from typing import Any

import matplotlib as mpl
from matplotlib.figure import Figure
from plotnine import composition, ggplot, theme
from plotnine.composition import Compose

from ordplot.plot.internals.compositions import plots_in, with_items
from ordplot.plot.internals.plots import undrawn
from ordplot.plot.page.laid_out_plot import LaidOutPlot, finish
from ordplot.plot.page.sizing import chosen_size, natural_size
from ordplot.plot.style.mathtext import allow_mathtext, has_mathtext, parsing_math

_PLUS_COMPOSES = hasattr(composition, "Wrap")  # since plotnine 0.16


class ComposablePlot(LaidOutPlot):
    """This is a plot whose operators make ordplot's compositions."""

    def __add__(self, rhs: Any) -> Any:
        return _as_ours(super().__add__(rhs))

    def __or__(self, rhs: Any) -> Any:
        return _as_ours(super().__or__(rhs))

    def __truediv__(self, rhs: Any) -> Any:
        return _as_ours(super().__truediv__(rhs))

    def __sub__(self, rhs: Any) -> Any:
        return _as_ours(super().__sub__(rhs))

    # Python tries these first when a plain ggplot is on the left, as this is its subclass.
    def __ror__(self, lhs: Any) -> Any:
        return self._composed_after(lhs, ggplot.__or__)

    def __rtruediv__(self, lhs: Any) -> Any:
        return self._composed_after(lhs, ggplot.__truediv__)

    def __rsub__(self, lhs: Any) -> Any:
        return self._composed_after(lhs, ggplot.__sub__)

    if _PLUS_COMPOSES:

        def __radd__(self, lhs: Any) -> Any:
            return self._composed_after(lhs, ggplot.__add__)

    def _composed_after(self, lhs: Any, operator: Any) -> Any:
        if not isinstance(lhs, ggplot):
            return NotImplemented
        return _as_ours(operator(lhs, self))


class Composition(Compose):
    """This is the behaviour shared by ordplot's counterparts of plotnine's compositions."""

    fixed_size: tuple[float, float] | None = None  # in inches, set by `resized`

    def draw(self, *, show: bool = False) -> Figure:
        if hasattr(self, "figure"):  # an inset, in its host's figure
            return super().draw(show=show)
        copy = self._sized_copy()
        plots = list(plots_in(copy))
        for plot in plots:
            plot.is_finished_by_composition = True
        # Shared titles and legends belong to no one plot, so any plot may ask for mathematics.
        with parsing_math(any(has_mathtext(plot) for plot in plots)):
            figure = super(Composition, copy).draw()
        return finish(figure, show=show)

    def save(self, *args: Any, **kwargs: Any) -> None:
        super(Composition, self._sized_copy()).save(*args, **kwargs)

    def _repr_mimebundle_(self, include: Any = None, exclude: Any = None) -> Any:
        return super(Composition, self._sized_copy())._repr_mimebundle_(include, exclude)

    def _sized_copy(self) -> Any:
        size = self.fixed_size or chosen_size(self) or natural_size(self)
        return resized(self, size)

    def __or__(self, rhs: Any) -> Any:
        return _as_ours(super().__or__(rhs))  # type: ignore[safe-super]

    def __truediv__(self, rhs: Any) -> Any:
        return _as_ours(super().__truediv__(rhs))  # type: ignore[safe-super]

    def __sub__(self, rhs: Any) -> Any:
        return _as_ours(super().__sub__(rhs))

    def __add__(self, rhs: Any) -> Any:
        return _as_ours(super().__add__(rhs))


class Beside(Composition, composition.Beside):
    """This composition puts plots side by side."""


class Stack(Composition, composition.Stack):
    """This composition puts plots one above another."""


_COUNTERPARTS: dict[type, type] = {composition.Beside: Beside, composition.Stack: Stack}

if _PLUS_COMPOSES:

    class Wrap(Composition, composition.Wrap):  # type: ignore[name-defined]
        """This composition puts plots in a grid."""

    _COUNTERPARTS[composition.Wrap] = Wrap  # type: ignore[attr-defined]


def _as_ours(item: Any) -> Any:
    """Turn a composition that plotnine has just made into ordplot's. Anything else is kept."""
    if type(item) in _COUNTERPARTS:
        item.__class__ = _COUNTERPARTS[type(item)]
    return item


def resized(item: Any, size: tuple[float, float]) -> Any:
    """Make an undrawn copy of any plot or composition, with this size in inches."""
    new_size = theme(figure_size=size)
    copy = _working_copy(item)
    for plot in plots_in(copy):
        plot.theme = plot.theme + new_size
    if not isinstance(copy, ggplot):
        copy.fixed_size = size
        if hasattr(copy, "theme"):  # plotnine 0.16
            copy.theme = copy.theme + new_size
    return copy


def _working_copy(item: Any) -> Any:
    """Make an undrawn copy in which every plot and composition is of ordplot's classes."""
    if not isinstance(item, ggplot):
        parts = [_working_copy(part) for part in item]
        return _as_ours(with_items(item, parts))
    plot = undrawn(item)
    if type(plot) is ggplot:
        if mpl.rcParams["text.parse_math"]:  # a plain ggplot follows matplotlib's setting
            allow_mathtext(plot)
        plot.__class__ = ComposablePlot
    return plot
