"""This module reads and copies plotnine's compositions, such as ``a | b``."""

from collections.abc import Iterator
from copy import copy, deepcopy
from typing import Any

from plotnine import ggplot

# What plotnine leaves on a composition that it has drawn or copied.
_TRACES = {"figure", "plotspecs", "gridspec", "_gridspec", "_sub_gridspec", "_sidespaces", "__copy"}


def grid_shape(composition: Any) -> tuple[int, int]:
    """Give the numbers of rows and of columns of a composition."""
    if not hasattr(composition, "layout"):
        return composition.nrow, composition.ncol
    layout = copy(composition.layout)  # plotnine 0.16 settles them only as it draws
    layout._setup(copy(composition))
    return layout.nrow, layout.ncol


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
