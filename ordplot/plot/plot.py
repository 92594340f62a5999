"""The ggplot behind every figure: literal text, the palette, and greyscale."""

from typing import Any

from plotnine import aes

from ordplot.plot.internals import Hooked
from ordplot.plot.mappings import full_mapping
from ordplot.plot.palette import to_grey
from ordplot.plot.theme import theme_biplot


class Plot(Hooked):
    """A ggplot in ordplot's theme."""

    def __init__(self, data: Any = None, mapping: aes | None = None) -> None:
        super().__init__(data, mapping)
        theme_biplot().__radd__(self)

    @property
    def greyscale(self) -> bool:
        """Whether the theme asks for no colour."""
        return getattr(self.scales, "greyscale", False)

    def prepare(self) -> None:
        for layer in self.layers if self.greyscale else ():
            self._without_colour(layer)

    def _without_colour(self, layer: Any) -> None:
        geom, mapping = layer.geom, full_mapping(self, layer)
        for name in ("color", "fill"):
            default = None if name in mapping else geom.DEFAULT_AES.get(name)
            fixed = geom.aes_params.get(name, default)
            if isinstance(fixed, str) and fixed.lower() != "none":
                geom.aes_params[name] = to_grey(fixed)
        groups = mapping.get("color")
        if "color" in geom.aes_params or not isinstance(groups, str) or self._is_numeric(groups):
            return
        for name in ("shape", "linetype"):
            if name in geom.DEFAULT_AES and name not in mapping and name not in geom.aes_params:
                layer.mapping = aes(**{**layer.mapping, name: groups})
                setattr(self.labels, name, self.labels.get("color", groups))

    def _is_numeric(self, expression: str) -> bool:
        data: Any = self.data
        if data is None:
            return False
        try:
            values = data[expression] if expression in data else data.eval(expression)
        except (NameError, ValueError, SyntaxError):  # factor(x), or another layer's column
            return False
        return getattr(values, "dtype", None) is not None and values.dtype.kind in "iufMm"
