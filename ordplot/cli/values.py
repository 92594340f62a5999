"""Options' text as the values that the library takes."""

import math
import os
from collections.abc import Collection, Sequence
from contextlib import suppress
from typing import Any

from ordplot.errors import InputError, suggestion

_WORDS = {"true": True, "false": False, "none": None}
_BARE = ("--label", "--index", "--long", "--test", "--rarefy")


def with_bare_options(arguments: Sequence[str]) -> list[str]:
    """Give an empty value to options that may stand alone, which typer cannot declare."""
    completed = list(arguments)
    for position, word in enumerate(arguments):
        is_last = position == len(arguments) - 1
        if word in _BARE and (is_last or arguments[position + 1].startswith("-")):
            completed[position] = f"{word}="
    return completed


def column_or_switch(given: str | None, refused: bool, flag: str) -> str | bool | None:
    """The value of --flag COLUMN, of --flag alone (True) or of --no-flag (False)."""
    if refused and given is not None:
        raise InputError(f"--{flag} and --no-{flag} contradict each other. Give one.")
    if refused:
        return False
    if given == "":
        return True
    return given


def number_or_text(text: str) -> Any:
    """Read text as a whole number or a finite float if it is one, and otherwise leave it."""
    if "_" in text:  # Python would read a name such as 1_2 as the number 12
        return text
    for kind in (int, float):
        with suppress(ValueError, OverflowError):
            value = kind(text)
            if math.isfinite(value):
                return value
    return text


def names(given: list[str] | None, known: Collection[str] = ()) -> list[str]:
    """Split the values of a repeatable option at commas. A `known` name may hold commas."""
    parts = []
    for text in given or ():
        parts += [text] if text in known else text.split(",")
    return [part.strip() for part in parts if part.strip()]


def axis_pair(text: str | None) -> tuple[Any, ...]:
    """Two axes, each a number or a name."""
    axes = (1, 2) if text is None else tuple(map(number_or_text, names([text])))
    if len(axes) != 2:
        raise InputError(f"--axes takes two axes, such as 1,3 or PC2,PC3, not {text!r}.")
    return axes


def file_or_columns(text: str) -> str | list[str]:
    """The path that --geometry gives, or its two columns of coordinates."""
    path = os.path.expanduser(text)
    if os.path.isfile(path):
        return path
    columns = names([text])
    if len(columns) != 2:
        raise InputError(f"--geometry: there is no file {text}. Give one, or two columns: lon,lat.")
    return columns


def settings(given: list[str] | None, flag: str, known: Collection[str]) -> dict[str, list[str]]:
    """The values of each key in KEY=VALUE options."""
    found: dict[str, list[str]] = {}
    for setting in given or ():
        key, equals, value = setting.partition("=")
        key = key.strip().replace("-", "_")
        if not equals:
            raise InputError(f"{flag} takes KEY=VALUE, with no spaces, not {setting!r}.")
        if key not in known:
            hint = suggestion(key, known) if known else "This method has none."
            raise InputError(f"{flag} has no key {key!r}. {hint}")
        found.setdefault(key, []).append(value)
    return found


def scalar(text: str) -> Any:
    """True, False, None, a number or text."""
    return _WORDS.get(text.lower(), number_or_text(text))


def separator(text: str | None) -> str | None:
    """A separator, by name where a shell makes it hard to type."""
    return {"tab": "\t", "\\t": "\t", "space": " "}.get(text or "", text)


def stated(**options: Any) -> dict[str, Any]:
    """Keep the options that were given."""
    return {key: value for key, value in options.items() if value is not None and value != []}
