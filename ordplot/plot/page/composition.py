"""These compositions are laid out as `panels` are, and drawing does not change them.

plotnine's operators, such as ``|`` and ``/``, make its own compositions. `ComposablePlot` and
`Composition` turn each result into its counterpart here.
"""

from typing import Any

from matplotlib.figure import Figure
from plotnine import composition, ggplot
from plotnine.composition import Compose

from ordplot.plot.internals.compositions import grid_of, is_plain_grid, plots_in, with_items
from ordplot.plot.page.display import Displayed
from ordplot.plot.page.grid import Slot, spans
from ordplot.plot.page.laid_out_plot import LaidOutPlot, finish, working_copy
from ordplot.plot.page.sheet import Sheet
from ordplot.plot.page.sizing import PAGE_HEIGHT, PAGE_WIDTH, chosen_size, sized
from ordplot.plot.style.mathtext import has_mathtext, parsing_math

_PLOT_SHAPE = 0.9  # the height over the width of a plot with its margins, where it must be guessed
_PLUS_COMPOSES = hasattr(composition, "Wrap")  # since plotnine 0.16


class ComposablePlot(LaidOutPlot):
    """This is a plot whose operators make ordplot's compositions."""

    def __add__(self, rhs: Any) -> Any:
        return _as_ours(super().__add__(rhs))

    def __or__(self, rhs: Any) -> Any:
        return NotImplemented if _is_page(rhs) else _as_ours(super().__or__(rhs))

    def __truediv__(self, rhs: Any) -> Any:
        return NotImplemented if _is_page(rhs) else _as_ours(super().__truediv__(rhs))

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


class Composition(Displayed, Compose):
    """This is the behaviour shared by ordplot's counterparts of plotnine's compositions."""

    def draw(self, *, show: bool = False) -> Figure:
        if hasattr(self, "figure"):  # plotnine 0.16 is drawing it, as a part of something else
            return Compose.draw(self, show=show)
        return draw_composition(self, *chosen_size(self) or (PAGE_WIDTH, None), show=show)

    def __or__(self, rhs: Any) -> Any:
        if _is_page(rhs):
            return NotImplemented
        return _as_ours(super().__or__(rhs))  # type: ignore[safe-super]

    def __truediv__(self, rhs: Any) -> Any:
        if _is_page(rhs):
            return NotImplemented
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


def _is_page(item: Any) -> bool:
    """Tell whether something is a result of `panels`, whose own operators then take over."""
    return isinstance(item, Displayed) and not isinstance(item, Compose)


def slots_in(composition: Any) -> list[Slot]:
    """Give each plot of a composition its part of the page, however deeply it is nested."""
    widths, heights, places = grid_of(composition)
    columns, rows = spans(widths), spans(heights)
    slots = []
    for item, (row, column) in zip(composition, places, strict=False):  # Cells may be left over.
        outer = Slot(item, columns[column], rows[row])
        if isinstance(item, ggplot):
            slots.append(outer)
        else:
            slots += [slot.within(outer) for slot in slots_in(item)]
    return slots


def draw_composition(
    composition: Any, width: float, height: float | None, *, show: bool = False
) -> Figure:
    """Draw a composition at a size in inches. With no height, it takes what its plots need."""
    if is_plain_grid(composition):
        sheet = Sheet(slots_in(composition), composition.last_plot.theme)
        return sheet.draw_at(width, height, show=show)

    # It has what only plotnine 0.16 can draw, such as `plot_annotation`.
    widths, heights, _ = grid_of(composition)
    height = height or min(_PLOT_SHAPE * width * len(heights) / len(widths), PAGE_HEIGHT)
    size = sized(width, height)
    copy = _working_copy(composition)
    copy.theme = copy.theme + size
    plots = list(plots_in(copy))
    for plot in plots:
        plot.theme = plot.theme + size
        plot.is_finished_by_composition = True
    # Shared titles and legends belong to no one plot, so any plot may ask for mathematics.
    with parsing_math(any(has_mathtext(plot) for plot in plots)):
        figure = Compose.draw(copy)
    return finish(figure, show=show)


def _working_copy(item: Any) -> Any:
    """Make an undrawn copy in which every plot is laid out by ordplot."""
    if isinstance(item, ggplot):
        return working_copy(item)
    return with_items(item, [_working_copy(part) for part in item])
