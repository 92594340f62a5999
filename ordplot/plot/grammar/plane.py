"""Which axes a mapping of x and y names."""

from numbers import Integral
from typing import Any

from plotnine import stage

from ordplot.errors import InputError
from ordplot.ordination.ordination import Ordination, core_of
from ordplot.plot import internals
from ordplot.plot.grammar.sides import Elements


def _is_number(value: Any) -> bool:
    return isinstance(value, Integral) and not isinstance(value, bool)


def axes_named(fit: Ordination, mapping: dict[str, Any]) -> list[int | None]:
    """The positions of the axes that x and y stand for; None for one that is something else.

    0 is a place and not an axis, as in ``aes(x=0, y=0, xend="PC1", yend="PC2")``.
    """
    found: list[int | None] = []
    for name, other in ("xy", "yx"):
        value = mapping.get(name)
        if _is_number(value) and value == 0:
            counts_from_0 = _is_number(mapping.get(other)) and f"{name}end" not in mapping
            value = value if counts_from_0 else mapping.get(f"{name}end")
        is_axis = _is_number(value) or (isinstance(value, str) and value in fit.axes)
        found.append(core_of(fit).basis.position(value) if is_axis else None)
    return found


def plane_of_layers(fit: Ordination, plot: Any) -> dict[str, Any]:
    """The x and y that all layers of elements agree on, where each maps its own."""
    shared = axes_named(fit, plot.mapping)
    layers = [layer for layer in plot.layers if _draws_elements(layer)]
    planes = set()
    for layer in layers:
        own = layer.mapping
        sided = internals.layer_source(layer) is not None and "xend" not in own
        if sided and all(_is_number(own.get(name)) and own[name] > 0 for name in "xy"):
            own.update({name: fit.axes[core_of(fit).basis.position(own[name])] for name in "xy"})
        found = axes_named(fit, {n: own[n] for n in "xy" if isinstance(own.get(n), str)})
        planes.add(
            tuple(plot_axis if a is None else a for a, plot_axis in zip(found, shared, strict=True))
        )
    if len(planes) > 1:
        raise InputError(
            "The layers map x or y to different axes, and one pair of titles cannot describe "
            "them. Choose the plane for the whole plot, as in plot + aes(x=2, y=3)."
        )
    agreed = {}
    for name in "xy":
        given = [layer.mapping.get(name, _computed(layer, name)) for layer in layers]
        expressions = all(isinstance(g, str | stage) for g in given)
        if given and expressions and len(set(map(repr, given))) == 1:
            agreed[name] = given[0]
    return agreed


def _computed(layer: Any, name: str) -> Any:
    """What a stat puts on an axis that it does not read, as a density does."""
    default = layer.stat.DEFAULT_AES.get(name)
    return default if isinstance(default, stage) and name not in layer.stat.REQUIRED_AES else None


def _draws_elements(layer: Any) -> bool:
    source = internals.layer_source(layer)
    return isinstance(source, Elements) or (source is None and not hasattr(layer.geom, "from_view"))
