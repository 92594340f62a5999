"""This module reads and copies plotnine's compositions, such as ``a | b``."""

from collections.abc import Iterator
from copy import copy, deepcopy
from itertools import product
from typing import Any

from plotnine import ggplot

from ordplot.plot.internals.plots import HAS_PUBLIC_BUILD

# What plotnine leaves on a composition that it has drawn or copied.
_TRACES = {"figure", "plotspecs", "gridspec", "_gridspec", "_sub_gridspec", "_sidespaces", "__copy"}


def grid_of(composition: Any) -> tuple[list[float], list[float], list[tuple[int, int]]]:
    """Give a composition's relative widths and heights, and each cell's row and column in turn."""
    if hasattr(composition, "layout"):
        layout = copy(composition.layout)  # plotnine 0.16 settles these only as it draws
        layout._setup(copy(composition))
        widths, heights, by_row = list(layout.widths), list(layout.heights), layout.byrow
    else:
        widths, heights, by_row = [1.0] * composition.ncol, [1.0] * composition.nrow, True
    places = list(product(range(len(heights)), range(len(widths))))
    return widths, heights, places if by_row else sorted(places, key=lambda place: place[1])


def is_plain_grid(item: Any) -> bool:
    """Tell whether a composition is only plots in cells, as all were before plotnine 0.16."""
    if not HAS_PUBLIC_BUILD:
        return True
    if isinstance(item, ggplot):
        return type(item).__name__ != "guide_area"
    layout = item.layout
    is_special = layout.design or layout.guides or layout.axes or layout.axis_title
    texts = [getattr(item.annotation, name) for name in ("title", "subtitle", "caption", "footer")]
    return not is_special and not any(texts) and all(map(is_plain_grid, item))


def plots_in(item: Any) -> Iterator[Any]:
    """Yield every plot of a composition, however deep, or the one plot that is given."""
    if isinstance(item, ggplot):
        yield item
        return
    for part in item:
        yield from plots_in(part)


def with_items(composition: Any, items: list[Any]) -> Any:
    """Make an undrawn copy of a composition that holds other plots or compositions."""
    fresh = object.__new__(type(composition))
    settings = {
        name: value
        for name, value in vars(composition).items()
        if name not in _TRACES and name != "items"
    }
    # A setting that refers back to the composition must refer to the copy.
    already_copied = {id(composition): fresh}
    vars(fresh).update(deepcopy(settings, already_copied), items=items)
    return fresh
