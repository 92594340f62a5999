"""This module makes a function such as `geom_rows_point` from an ordinary layer.

Such a function is the layer with ``data=op.rows`` or ``data=op.cols`` filled in. Its signature
and docstring stand in ``__init__.pyi``, because editors read those without running any code.
"""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cache, update_wrapper
from pathlib import Path
from typing import Any

import pandas as pd
from plotnine import aes

from ordplot.errors import InputError
from ordplot.plot.grammar.sides import Elements

STUB = Path(__file__).with_name("__init__.pyi")


@dataclass(frozen=True)
class LayerPair:
    """A pair is a layer that is offered for the rows and for the columns.

    Attributes
    ----------
    pattern
        The two functions' name, with a star for ``rows`` or ``cols``.
    layer
        The geom or stat that they make.
    mark
        Which elements it draws of a side that has both: ``"point"``, ``"arrow"``, or None for all.
    defaults
        Arguments whose defaults differ from the layer's own.
    known_as
        The name by which users know the layer, where the class is a private stand-in for it.
    """

    pattern: str
    layer: Any
    mark: str | None = None
    defaults: dict[str, Any] = field(default_factory=dict)
    known_as: str | None = None

    @property
    def layer_name(self) -> str:
        """Return the name under which users can call the layer with data of their own."""
        return self.known_as or self.layer.__name__

    def name(self, side: str) -> str:
        """Give the name of the function for one side."""
        return self.pattern.replace("*", side)

    def function(self, side: str) -> Callable[..., Any]:
        """Make the function for one side, with the help that the stub has for it."""
        name = self.name(side)

        # Only the arguments that the user gives reach the layer. The defaults that the signature
        # shows would override the plot's mappings.
        def make_layer(mapping: aes | None = None, *, subset: Any = None, **kwargs: Any) -> Any:
            if "data" in kwargs or isinstance(mapping, pd.DataFrame):
                raise InputError(
                    f"{name} draws the fit's own {side}, so it takes no data. Choose some "
                    f"with subset=, or give your frame to {self.layer_name}."
                )
            elements = replace(Elements(side), mark=self.mark, insist=False)
            if subset is not None:
                elements = elements.where(subset)
            mapped = set(mapping or ())
            defaults = {key: value for key, value in self.defaults.items() if key not in mapped}
            return self.layer(mapping, elements, **(defaults | kwargs))

        make_layer.__name__ = name
        declaration = _declarations().get(name)
        if declaration is None:  # A new layer has none until the stub is written again.
            return make_layer
        return update_wrapper(make_layer, declaration)


@cache
def _declarations() -> dict[str, Any]:
    """Load the stub's functions, which have signatures and docstrings but do nothing."""
    namespace: dict[str, Any] = {"__name__": __package__}
    exec(compile(STUB.read_text(encoding="utf-8"), STUB, "exec"), namespace)
    return namespace
