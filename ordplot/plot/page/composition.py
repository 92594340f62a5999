"""Compositions that find their own size, and that drawing does not change."""

from copy import deepcopy
from typing import Any

import matplotlib as mpl
from matplotlib.figure import Figure
from plotnine import composition, ggplot, theme
from plotnine.composition import Compose

from ordplot.plot.internals import plots_in
from ordplot.plot.internals.drawing_steps import Hooked, undrawn
from ordplot.plot.page.finish import finish
from ordplot.plot.page.sizing import chosen_size, natural_size
from ordplot.plot.style.mathtext import has_mathtext, parsing_math

# What plotnine leaves on a composition that it has drawn or copied.
_TRACES = {"figure", "plotspecs", "gridspec", "_gridspec", "_sub_gridspec", "_sidespaces", "__copy"}


class Composition(Compose):
    """The behaviour shared by ordplot's counterparts of plotnine's compositions."""

    _size: tuple[float, float] | None = None

    def draw(self, *, show: bool = False) -> Figure:
        if hasattr(self, "figure"):  # an inset, in its host's figure
            return super().draw(show=show)
        copy = self._fitted()
        for plot in plots_in(copy):
            vars(plot)["_finished_elsewhere"] = True
        with parsing_math(any(map(has_mathtext, plots_in(copy)))):  # shared titles and legends
            figure = super(Composition, copy).draw()
        return finish(figure, show=show)

    def save(self, *args: Any, **kwargs: Any) -> None:
        super(Composition, self._fitted()).save(*args, **kwargs)

    def _repr_mimebundle_(self, include: Any = None, exclude: Any = None) -> Any:
        return super(Composition, self._fitted())._repr_mimebundle_(include, exclude)

    def _fitted(self) -> Any:
        return resized(self, self._size or chosen_size(self) or natural_size(self))

    def __or__(self, rhs: Any) -> Any:
        return as_composition(super().__or__(rhs))  # type: ignore[safe-super]

    def __truediv__(self, rhs: Any) -> Any:
        return as_composition(super().__truediv__(rhs))  # type: ignore[safe-super]

    def __sub__(self, rhs: Any) -> Any:
        return as_composition(super().__sub__(rhs))

    def __add__(self, rhs: Any) -> Any:
        return as_composition(super().__add__(rhs))


class Beside(Composition, composition.Beside):
    """Plots side by side."""


class Stack(Composition, composition.Stack):
    """Plots one above another."""


_COUNTERPARTS: dict[type, type] = {composition.Beside: Beside, composition.Stack: Stack}

if hasattr(composition, "Wrap"):  # plotnine 0.16

    class Wrap(Composition, composition.Wrap):  # type: ignore[name-defined]
        """Plots in a grid."""

    _COUNTERPARTS[composition.Wrap] = Wrap


def as_composition(item: Any) -> Any:
    """Turn a composition that plotnine has just made into ordplot's. Anything else is kept."""
    item.__class__ = _COUNTERPARTS.get(type(item), type(item))
    return item


def resized(item: Any, size: tuple[float, float], **settings: Any) -> Any:
    """An undrawn copy of any plot or composition, with this size and these theme settings."""
    change = theme(figure_size=size, **settings)
    copy = _working_copy(item)
    for plot in plots_in(copy):
        plot.theme = plot.theme + change
    if isinstance(copy, Compose):
        vars(copy)["_size"] = size
        if hasattr(copy, "theme"):  # plotnine 0.16
            copy.theme = copy.theme + change
    return copy


def _working_copy(item: Any) -> Any:
    if isinstance(item, ggplot):
        plot = undrawn(item)
        if type(plot) is ggplot:  # it keeps matplotlib's setting for mathematics
            vars(plot)["_mathtext"] = has_mathtext(plot) or mpl.rcParams["text.parse_math"]
            plot.__class__ = Hooked
        return plot
    copy = as_composition(object.__new__(type(item)))
    kept = {name: value for name, value in vars(item).items() if name not in {*_TRACES, "items"}}
    vars(copy).update(deepcopy(kept, {id(item): copy}), items=[_working_copy(p) for p in item])
    return copy
