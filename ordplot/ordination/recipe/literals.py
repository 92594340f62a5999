"""Values written as Python. Users' text only ever enters a script as a quoted literal."""

from collections.abc import Mapping, Sequence
from keyword import iskeyword
from typing import Any

import numpy as np
import pandas as pd

_WIDTH = 80
_INDENT = " " * 4


class Source(str):
    """Text that is already Python."""


def literal(value: Any) -> str:
    """Write a value that is made of numbers, text, lists and dicts. Others raise TypeError."""
    if isinstance(value, Source):
        return str(value)
    if isinstance(value, np.generic):
        value = value.item()
    if isinstance(value, str):
        return _quoted(value)
    if isinstance(value, float) and not np.isfinite(value):
        return f'float("{value}")'
    if value is None or type(value) in (bool, int, float):
        return repr(value)
    if isinstance(value, dict):
        return "{" + ", ".join(_items(value)) + "}"
    if isinstance(value, tuple):
        comma = "," if len(value) == 1 else ""
        return "(" + ", ".join(_items(value)) + comma + ")"
    if isinstance(value, list | range | pd.Index):
        return "[" + ", ".join(_items(value)) + "]"
    raise TypeError(f"{type(value).__name__} has no literal")


def _quoted(text: str) -> str:
    """Quote text as `repr` does, but with double quotes where that needs no more escapes."""
    written = repr(str(text))
    if '"' in text:
        return written
    return f'"{written[1:-1]}"'


def _items(value: Any) -> list[str]:
    if isinstance(value, dict):
        return [f"{literal(key)}: {literal(item)}" for key, item in value.items()]
    return [literal(item) for item in value]


def is_name(text: str) -> bool:
    """Tell whether text can be a variable or a keyword. Python rewrites some non-ASCII letters."""
    return text.isascii() and text.isidentifier() and not iskeyword(text) and text != "__debug__"


def comment(text: str) -> str:
    """Write a comment that stays on its line, whatever the text holds."""
    shown = [letter if letter.isprintable() else repr(letter)[1:-1] for letter in text]
    return "# " + "".join(shown)


def call(head: str, args: Sequence[Any] = (), options: Mapping[str, Any] | None = None) -> str:
    """Write ``head(args, options)`` on one line if it fits, or else with an argument to a line."""
    pairs = [("", argument) for argument in args]
    for key, value in (options or {}).items():
        if is_name(key):
            pairs.append((f"{key}=", value))
        else:
            pairs.append(("**", {key: value}))
    line = f"{head}({', '.join(prefix + literal(value) for prefix, value in pairs)})"
    if len(line) <= _WIDTH:
        return line
    return "\n".join([f"{head}(", *(_argument(prefix, value) for prefix, value in pairs), ")"])


def _argument(prefix: str, value: Any) -> str:
    """Write one argument of a long call, with a long list or dict filled over several lines."""
    line = f"{_INDENT}{prefix}{literal(value)},"
    if len(line) <= _WIDTH or not isinstance(value, list | dict):
        return line
    lines: list[str] = []
    for item in _items(value):
        if lines and len(f"{lines[-1]} {item},") <= _WIDTH:
            lines[-1] += f" {item},"
        else:
            lines.append(f"{_INDENT * 2}{item},")
    opening, closing = ("{", "}") if isinstance(value, dict) else ("[", "]")
    return "\n".join([f"{_INDENT}{prefix}{opening}", *lines, f"{_INDENT}{closing},"])
