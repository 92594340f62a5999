"""What makes a layer of one side: a layer with ``data=op.rows`` or ``data=op.cols``."""

from collections.abc import Callable
from dataclasses import replace
from functools import wraps
from typing import Any, TypeVar, cast

import pandas as pd
from plotnine import aes

from ordplot.errors import InputError
from ordplot.plot.grammar.sides import Elements

Declared = TypeVar("Declared", bound=Callable[..., Any])


def sided(
    layer: Any, side: str, *, mark: str | None = None, known_as: str = "", **defaults: Any
) -> Callable[[Declared], Declared]:
    """Give a body to a function that declares a layer's signature and help.

    Only the arguments that are given reach the layer, or a default colour would override a mapped
    one. `mark` chooses among a side's elements if it has both kinds.
    """

    def define(declared: Declared) -> Declared:
        @wraps(declared)
        def make(mapping: aes | None = None, *, subset: Any = None, **kwargs: Any) -> Any:
            data = replace(Elements(side), mark=mark, insist=False)
            if "data" in kwargs or isinstance(mapping, pd.DataFrame):
                raise InputError(
                    f"{make.__name__} draws the fit's own {side}, so it takes no data. Choose some "
                    f"with subset=, or give your frame to {known_as or layer.__name__}."
                )
            unmapped = {k: v for k, v in defaults.items() if k not in (mapping or {})}
            return layer(
                mapping, data if subset is None else data.where(subset), **unmapped | kwargs
            )

        return cast(Declared, make)

    return define
