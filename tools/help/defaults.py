"""Listing a layer's parameters and aesthetics in its docstring, with their defaults."""

import inspect
import math
import re
from typing import Any

import plotnine

from ordplot.plot.geoms.geom_names import geom_names
from tools.help.docstring import Docstring, Entry, wrapped

# The parameters that every plotnine layer has, and that **kwargs stands for.
OF_EVERY_LAYER = {"stat", "geom", "position", "na_rm"}
# The aesthetics that only make sense as columns of the data.
FROM_DATA = {"xend", "yend", "label", "center", "spread", "low", "high", "priority", "z"}
# What an aesthetic does when it is not set.
NOTES = {
    "priority": "Which labels are kept first; by default, those furthest from the origin.",
    "fill": "Where it is None, the layer follows ``color`` or is left unfilled.",
}
KEYWORDS = Entry(
    ["**kwargs"],
    text=wrapped(
        "Fixed values of the aesthetics below, and plotnine's layer arguments, such as "
        "``position``, ``na_rm``, ``inherit_aes`` and ``show_legend``."
    ),
)


def parameters(layer: Any) -> dict[str, Any]:
    """Give a layer's own parameters with their defaults."""
    every = layer.DEFAULT_PARAMS
    return {name: value for name, value in every.items() if name not in OF_EVERY_LAYER}


def aesthetics(layer: Any) -> dict[str, Any]:
    """Give a layer's aesthetics with their defaults. A stat has those of the geom that draws it."""
    geom = layer.DEFAULT_PARAMS.get("geom", layer)
    if isinstance(geom, str):
        geom = getattr(plotnine, f"geom_{geom}")
    found = dict(geom.DEFAULT_AES)
    if layer is geom_names:
        found["size"] = 7  # It takes this size from the default theme when it is drawn.
    return found


def literal(value: Any) -> str:
    """Write a value as the formatter would, with double quotes."""
    return repr(value).replace("'", '"')


def describe(doc: Docstring, layer: Any, overrides: dict[str, Any]) -> None:
    """Add every parameter and aesthetic to a docstring. `overrides` replace the defaults."""
    doc.entries = [entry for entry in doc.entries if entry.names != KEYWORDS.names]
    doc.entries.append(KEYWORDS)

    others = []
    for name, value in parameters(layer).items():
        default = f"default {literal(overrides.get(name, value))}"
        entry = doc.entry(name)
        if entry is None:
            others.append(Entry([name], default))
            continue
        bare_kind = re.sub(r"(, |^)(default .*|optional)$", "", entry.kind)
        entry.kind = f"{bare_kind}, {default}" if bare_kind else default

    first_argument = next(iter(inspect.signature(layer).parameters))
    takes_mapping = first_argument == "mapping"
    if takes_mapping:
        others.append(Entry(sorted(layer.REQUIRED_AES), "aesthetics, required"))
    for name, value in aesthetics(layer).items():
        if takes_mapping or name not in FROM_DATA:
            others.append(_aesthetic_entry(layer, name, overrides.get(name, value)))
    doc.sections["Other Parameters"] = "\n".join(map(str, others))


def _aesthetic_entry(layer: Any, name: str, default: Any) -> Entry:
    """Describe one aesthetic. A default of NaN means that it has none."""
    is_unset = isinstance(default, float) and math.isnan(default)
    kind = "aesthetic, optional" if is_unset else f"aesthetic, default {literal(default)}"
    note = ""
    if name == "size" and "label" in layer.REQUIRED_AES:
        note = "The default follows the size of the theme's text."
    elif is_unset or default is None:
        note = NOTES.get(name, "")
    return Entry([name], kind, note)
