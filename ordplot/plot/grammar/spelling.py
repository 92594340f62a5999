"""This module accepts ``colour`` for ``color``, as plotnine does."""

from collections.abc import Callable
from functools import wraps
from typing import Any, ParamSpec, TypeVar

from ordplot.errors import InputError

P = ParamSpec("P")
T = TypeVar("T")


def with_color(options: dict[str, Any]) -> dict[str, Any]:
    """Respell ``colour`` as ``color`` in the names of keyword arguments."""
    respelt = {name.replace("colour", "color"): value for name, value in options.items()}
    if len(respelt) < len(options):
        raise InputError("color and colour are the same argument. Give one of them.")
    return respelt


def either_spelling(function: Callable[P, T]) -> Callable[P, T]:
    """Let a function take ``colour`` wherever it takes ``color``."""

    @wraps(function)
    def respelt(*args: P.args, **kwargs: P.kwargs) -> T:
        return function(*args, **with_color(kwargs))

    return respelt
