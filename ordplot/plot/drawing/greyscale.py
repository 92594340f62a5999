"""This module redraws a layer without colour, for ``theme_biplot(greyscale=True)``."""

from typing import Any

import pandas as pd
from plotnine import aes

from ordplot.plot import internals
from ordplot.plot.grammar.mappings import full_mapping
from ordplot.plot.style.default_scales import CONTINUOUS_KINDS
from ordplot.plot.style.palette import to_grey


def remove_color(plot: Any, layer: Any) -> None:
    """Turn a layer's fixed colours grey, and show its coloured groups by shape and line type."""
    geom = layer.geom
    mapping = full_mapping(plot, layer)
    for name in ("color", "fill"):
        default = None if name in mapping else geom.DEFAULT_AES.get(name)
        color = geom.aes_params.get(name, default)
        if isinstance(color, str) and color.lower() != "none":
            geom.aes_params[name] = to_grey(color)

    variable = mapping.get("color")
    if "color" in geom.aes_params or not isinstance(variable, str):
        return
    if _is_continuous(plot, layer, variable):
        return
    for name in ("shape", "linetype"):
        is_taken = name in mapping or name in geom.aes_params
        if name in geom.DEFAULT_AES and not is_taken:
            layer.mapping = aes(**{**layer.mapping, name: variable})
            setattr(plot.labels, name, plot.labels.get("color", variable))


def _is_continuous(plot: Any, layer: Any, expression: str) -> bool:
    """Tell whether a mapped expression gives numbers or times, and not groups."""
    source = internals.layer_source(layer)
    frame = source if isinstance(source, pd.DataFrame) else plot.data
    try:
        values = internals.evaluate(expression, frame, plot.environment)
    except Exception:  # plotnine will say what is wrong
        return False
    dtype = getattr(values, "dtype", None)
    return dtype is not None and dtype.kind in CONTINUOUS_KINDS
