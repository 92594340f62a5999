"""Saving what can stand in a cell or be a label: single values, and containers of them."""

import math
from collections.abc import Mapping
from decimal import Decimal
from fractions import Fraction
from itertools import chain
from typing import Any, Literal
from uuid import UUID

import numpy as np
import pandas as pd

from ordplot.store import limits, npy, times
from ordplot.store.kinds import Pieces, builds

# A container only gathers its items. They are checked where the whole is put to use.
CONTAINERS: dict[str, Any] = {
    "tuple": tuple,
    "list": list,
    "set": set,
    "frozenset": frozenset,
    "dict": lambda items: dict(zip(items[::2], items[1::2], strict=True)),  # key, value, key, …
}

# A cell may not use all of the nesting, since the column and the frame around it need some.
_DEEPEST_CELL = limits.MAX_NESTING - 8


def is_json(value: Any) -> bool:
    """Say whether JSON holds this value as it is. It has no NaN and no infinity."""
    if type(value) is float:
        return math.isfinite(value)
    return value is None or type(value) in (str, int, bool)


def is_plain(value: Any, depth: int = 0) -> bool:
    """Say whether this module can save a value, and everything in it."""
    if is_json(value):
        return True
    if depth >= _DEEPEST_CELL:
        return False
    pieces = take_apart(value)
    if pieces is None:
        return False
    _, *arguments = pieces
    return all(is_plain(argument, depth + 1) for argument in arguments)


def take_apart(value: Any) -> Pieces | None:
    """Take a single value or a container apart. Give None for a value of any other type."""
    if value is pd.NA or value is pd.NaT:
        return "missing", str(value)
    match value:
        case np.str_():
            return "numpy text", str(value)
        case np.generic():
            if not npy.is_plain_dtype(value.dtype):
                return None
            return "numpy", value.dtype.str, value.tobytes().hex()
        case float():
            return "float", repr(float(value))
        case complex():
            return "complex", value.real, value.imag
        case bytes():
            return "bytes", value.hex()
        case Decimal():
            return "decimal", str(value)
        case Fraction():
            return "fraction", value.numerator, value.denominator
        case UUID():
            return "uuid", str(value)
        case range():
            return "range", value.start, value.stop, value.step
        case pd.Interval():
            return "interval", value.left, value.right, value.closed
        case tuple():
            return "tuple", *value
        case list():
            return "list", *value
        case set():
            return "set", *sorted(value, key=repr)  # Sorted, so that the bytes repeat.
        case frozenset():
            return "frozenset", *sorted(value, key=repr)
        case Mapping():
            return "dict", *chain.from_iterable(value.items())
    return times.take_apart(value)


@builds("missing")
def _missing(which: Literal["<NA>", "NaT"]) -> Any:
    return pd.NA if which == "<NA>" else pd.NaT


@builds("numpy text")
def _numpy_text(text: str) -> np.str_:
    return np.str_(text)


@builds("numpy")
def _numpy(dtype: str, digits: str) -> Any:
    if not npy.PLAIN_DTYPE.fullmatch(dtype) or "U" in dtype:
        raise limits.unknown("the dtype", dtype)
    (value,) = np.frombuffer(bytes.fromhex(digits), dtype)
    return value


@builds("float")
def _float(text: str) -> float:
    # NaN equals nothing, so a dict finds it as a key only if it is the very same object.
    return np.nan if text == "nan" else float(text)


@builds("complex")
def _complex(real: float, imaginary: float) -> complex:
    return complex(real, imaginary)


@builds("bytes")
def _bytes(digits: str) -> bytes:
    return bytes.fromhex(digits)


@builds("decimal")
def _decimal(text: str) -> Decimal:
    return Decimal(text)


@builds("fraction")
def _fraction(numerator: int, denominator: int) -> Fraction:
    return Fraction(numerator, denominator)


@builds("uuid")
def _uuid(text: str) -> UUID:
    return UUID(text)


@builds("range")
def _range(start: int, stop: int, step: int) -> range:
    numbers = range(start, stop, step)
    limits.check_unpacked(limits.BYTES_A_NUMBER * len(numbers))  # pandas may make it an array.
    return numbers


@builds("interval")
def _interval(left: Any, right: Any, closed: str) -> pd.Interval:
    return pd.Interval(left, right, closed)
