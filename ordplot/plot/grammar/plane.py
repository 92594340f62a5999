"""This module works out which of a fit's axes the mappings of x and y name."""

from numbers import Integral
from typing import Any

from plotnine import stage

from ordplot.errors import InputError
from ordplot.ordination.ordination import Ordination, core_of
from ordplot.plot import internals
from ordplot.plot.grammar.sides import Elements


def axes_named(fit: Ordination, mapping: dict[str, Any]) -> list[int | None]:
    """Give the positions of the axes that x and y stand for, with None for anything else.

    0 is a place and not an axis, as in ``aes(x=0, y=0, xend="PC1", yend="PC2")``.
    """
    positions: list[int | None] = []
    for name, other in (("x", "y"), ("y", "x")):
        value = mapping.get(name)
        if _is_integer(value) and value == 0:
            end = f"{name}end"
            # In aes(x=0, y=1) the user has counted axes from 0, and gets the error that says so.
            is_miscounted = _is_integer(mapping.get(other)) and end not in mapping
            if not is_miscounted:
                value = mapping.get(end)
        if _is_integer(value) or (isinstance(value, str) and value in fit.axes):
            positions.append(core_of(fit).basis.position(value))
        else:
            positions.append(None)
    return positions


def plane_of_layers(fit: Ordination, plot: Any) -> dict[str, Any]:
    """Give the mappings of x and y that all the layers of rows and columns state alike.

    Layers that show different axes are refused.
    """
    layers = [layer for layer in plot.layers if _draws_elements(layer)]
    plot_axes = axes_named(fit, plot.mapping)
    for layer in layers:
        _name_numbered_axes(fit, layer)
    planes = {_plane_of(fit, layer, plot_axes) for layer in layers}
    if len(planes) > 1:
        raise InputError(
            "The layers map x or y to different axes, and one pair of titles cannot describe "
            "them. Choose the plane for the whole plot, as in plot + aes(x=2, y=3)."
        )
    agreed = {}
    for name in "xy":
        mapped = [layer.mapping.get(name, _computed_by_stat(layer, name)) for layer in layers]
        are_expressions = all(isinstance(each, str | stage) for each in mapped)
        if are_expressions and len(set(map(repr, mapped))) == 1:
            agreed[name] = mapped[0]
    return agreed


def _is_integer(value: Any) -> bool:
    return isinstance(value, Integral) and not isinstance(value, bool)


def _draws_elements(layer: Any) -> bool:
    """Tell whether a layer draws the fit's rows or columns, and not data of its own."""
    source = internals.layer_source(layer)
    if source is None:
        return not hasattr(layer.geom, "from_view")
    return isinstance(source, Elements)


def _name_numbered_axes(fit: Ordination, layer: Any) -> None:
    """Turn ``aes(x=2, y=3)`` into the axes' names, in a layer that was given a side."""
    mapping = layer.mapping
    if internals.layer_source(layer) is None or "xend" in mapping:
        return  # there the numbers are a place
    if all(_is_integer(mapping.get(name)) and mapping[name] > 0 for name in "xy"):
        for name in "xy":
            mapping[name] = fit.axes[core_of(fit).basis.position(mapping[name])]


def _plane_of(fit: Ordination, layer: Any, plot_axes: list[int | None]) -> tuple[int | None, ...]:
    """Give the axes that a layer shows: those that it names, and otherwise the plot's."""
    by_name = {
        name: layer.mapping[name] for name in "xy" if isinstance(layer.mapping.get(name), str)
    }
    pairs = zip(axes_named(fit, by_name), plot_axes, strict=True)
    return tuple(plot_axis if axis is None else axis for axis, plot_axis in pairs)


def _computed_by_stat(layer: Any, name: str) -> Any:
    """Give what a stat puts on an axis that it does not read, as a density does, or else None."""
    default = layer.stat.DEFAULT_AES.get(name)
    if isinstance(default, stage) and name not in layer.stat.REQUIRED_AES:
        return default
    return None
