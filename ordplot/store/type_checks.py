"""Checking what a file gives against the type annotation of the field or argument that takes it.

This is what keeps anything that can be called out of every place but those declared for it.
"""

from collections.abc import Callable
from functools import cache
from inspect import signature
from numbers import Integral, Real
from types import UnionType
from typing import Any, Literal, Union, get_args, get_origin, get_type_hints

import numpy as np

from ordplot.inputs.lost import Lost
from ordplot.tags import PARTS

annotations_of = cache(get_type_hints)

# A NumPy number may stand where a Python number is declared.
_ALSO_ACCEPTED: dict[Any, Any] = {float: Real, int: Integral, bool: (bool, np.bool_)}


def conforms(value: Any, annotation: Any) -> bool:
    """Say whether a value is what an annotation declares."""
    origin = get_origin(annotation) or annotation
    arguments = get_args(annotation)
    if origin in (Union, UnionType):
        return any(conforms(value, option) for option in arguments)
    if origin is Literal:
        return isinstance(value, str | int) and value in arguments
    if origin is Callable:
        parameters = arguments[0] if arguments else ...
        return _is_part(value) and callable(value) and _takes(value, parameters)
    if origin in (tuple, list, dict) and arguments:
        return isinstance(value, origin) and _items_conform(value, arguments)
    if origin is Any or not isinstance(origin, type):
        return _is_inert(value)
    if getattr(origin, "_is_protocol", False):  # typing.is_protocol needs Python 3.13.
        members = [name for name in vars(origin) if not name.startswith("_")]
        return _is_part(value) and all(hasattr(value, name) for name in members)
    if not isinstance(value, _ALSO_ACCEPTED.get(origin, origin)):
        return False
    return _is_part(origin) or _is_inert(value)


def _is_inert(value: Any) -> bool:
    """Say whether a value can do no work: it cannot be called, and holds nothing that can."""
    if isinstance(value, dict):
        return all(_is_inert(item) for item in value.items())
    if isinstance(value, tuple | list | set | frozenset):
        return all(_is_inert(item) for item in value)
    # Calling a `Lost` only raises an error.
    return isinstance(value, Lost) or not callable(value)


def _is_part(value_or_class: Any) -> bool:
    kind = value_or_class if isinstance(value_or_class, type) else type(value_or_class)
    return kind in PARTS.values()


def _takes(function: Any, parameters: Any) -> bool:
    """Say whether a function can be called with as many arguments as an annotation lists."""
    if parameters is ...:
        return True
    try:
        signature(function).bind(*parameters)
    except TypeError:
        return False
    return True


def _items_conform(container: Any, arguments: tuple[Any, ...]) -> bool:
    """Check the items of a dict, a list or a tuple against the arguments of its annotation."""
    if isinstance(container, dict):
        of_keys, of_values = arguments
        return all(
            conforms(key, of_keys) and conforms(value, of_values)
            for key, value in container.items()
        )
    if isinstance(container, list) or arguments[-1] is ...:
        return all(conforms(item, arguments[0]) for item in container)
    return len(container) == len(arguments) and all(map(conforms, container, arguments))
