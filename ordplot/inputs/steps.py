"""A call of ordplot written down as data, and the history that such calls add up to.

The same two types describe how a table, a Dissimilarity and a fit were made. They hold no data
and no code: an argument is a plain value, the name of a file, or the history of another object.
"""

import math
import os
import re
from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import cache, singledispatch
from inspect import Parameter, Signature, signature
from typing import Any

import numpy as np
import pandas as pd

from ordplot.tags import part, stored

MACHINE_SETTINGS = ("n_jobs", "progress")  # No result depends on these.
_FUNCTION_NAME = re.compile(r"(datasets\.|Ordination\.|DataFrame\.)?[A-Za-z_]\w*", re.ASCII)
_MOST_WRITTEN = 200  # A longer list is data, and is not written out.
_LONGEST_TEXT = 2000  # characters. Longer text, such as a tree in Newick form, is data too.


@part("file")
class File:
    """A file that a step read.

    Attributes
    ----------
    path
        The path as the user gave it, or what may be shown of it to others.
    is_elsewhere
        Whether folders were cut from the path, so that it no longer leads to the file.
    """

    path: str = stored("path")
    is_elsewhere: bool = stored("is_elsewhere", default=False)


@part("step")
class Step:
    """One call, less the object that it was applied to and the options left at their defaults.

    Attributes
    ----------
    function
        Its name after ``op.``, or for a verb such as `rotate`, ``"Ordination.rotate"``.
        The command line also records methods of pandas, such as ``"DataFrame.drop"``.
    arguments, options
        What it was given by position and by keyword.
    gives
        The kind of its result: ``"table"``, ``"dissimilarities"`` or ``"fit"``.
    """

    function: str = stored("function")
    arguments: tuple[Any, ...] = stored("arguments", default=())
    options: dict[str, Any] = stored("options", default_factory=dict)
    gives: str = stored("gives", default="table")

    def is_consistent(self) -> bool:
        """Check that a saved step has only a name and plain values, since code is made of it."""
        try:
            for value in (*self.arguments, *self.options.values()):
                _plain(with_sources_replaced(value, lambda _: None), math.inf)
        except TypeError:
            return False
        return _FUNCTION_NAME.fullmatch(self.function) is not None


@part("history")
class History:
    """The steps that made an object, each applied to the result of the one before.

    Attributes
    ----------
    steps
        The steps in order. An object that came straight from memory has none.
    start
        The object in memory that the first step took, in words. It is None if that step read a
        file or an example data set.
    name
        What code should call that object, or the one that was read.
    version
        The release of ordplot that made the fit, if there is a fit and that is known.
    """

    steps: tuple[Step, ...] = stored("steps", default=())
    start: str | None = stored("start", default=None)
    name: str = stored("name", default="table")
    version: str | None = stored("version", default=None)

    def then(self, step: Step) -> "History":
        """Make the history that has one more step."""
        return replace(self, steps=(*self.steps, step))


def with_sources_replaced(argument: Any, change: Callable[[File | History], Any]) -> Any:
    """Copy a step's argument, with `change` applied to each file and history that it holds."""
    if isinstance(argument, File | History):
        return change(argument)
    if isinstance(argument, dict):
        return {key: with_sources_replaced(item, change) for key, item in argument.items()}
    if isinstance(argument, list):
        return [with_sources_replaced(item, change) for item in argument]
    return argument


@singledispatch
def known_history(value: Any) -> History | None:
    """Give the steps that made an object, if it has a record of them that is still true.

    Frames, Dissimilarities and Ordinations register their own ways to find it.
    """
    return None


def history_of(value: Any, name: str = "table") -> History:
    """Give the steps that made an object, or else describe it as something from memory."""
    known = known_history(value)
    if known is None:
        return History(start=in_words(value), name=name)
    was_just_read = known.start is None and len(known.steps) == 1
    return replace(known, name=name) if was_just_read else known


def in_words(value: Any) -> str:
    """Describe an object in memory well enough for its owner to know it again."""
    kind = type(value).__name__
    if isinstance(value, pd.Series) and value.name is not None:
        return f"the Series {str(value.name)!r} of {len(value):,} values"
    if getattr(value, "__name__", None) == "<lambda>":
        return "the lambda function"
    if callable(value) and hasattr(value, "__name__"):
        return f"the function {value.__name__}"
    if isinstance(value, np.random.Generator | np.random.RandomState):
        return f"the random {kind}, in the state that it had before this call"
    shape = getattr(value, "shape", None) if _has_plain_shape(value) else None
    if shape is not None and len(shape) == 2:
        return f"the {kind} of {shape[0]:,} rows and {shape[1]:,} columns"
    if isinstance(value, list | tuple | dict | set | pd.Index) or (shape and len(shape) == 1):
        return f"the {kind} of {len(value):,} items"
    return f"the {kind}"


def _has_plain_shape(value: Any) -> bool:
    """Tell whether an object knows its size without computing it, as a lazy frame does not."""
    shape = getattr(value, "shape", None)
    return isinstance(shape, tuple) and all(isinstance(size, int) for size in shape)


def step_of(
    function: Callable[..., Any],
    given: Mapping[str, Any],
    name: str | None = None,
    *,
    gives: str,
) -> Step:
    """Write down a call from its arguments by name, less the object that it was applied to.

    Required arguments are written by position and the others by keyword.
    """
    arguments: list[Any] = []
    options: dict[str, Any] = {}
    parameters = signature_of(function).parameters
    for key, parameter in parameters.items():
        if key not in given or key in MACHINE_SETTINGS:
            continue
        value = given[key]
        if parameter.kind is Parameter.VAR_POSITIONAL:
            arguments += [written(item, key) for item in value]
        elif parameter.kind is Parameter.VAR_KEYWORD:
            options |= {keyword: written(item, keyword) for keyword, item in value.items()}
        elif parameter.default is Parameter.empty and parameter.kind is not Parameter.KEYWORD_ONLY:
            arguments.append(written(value, key))
        elif not _is_default(value, parameter.default):
            options[key] = written(value, key)
    for key, value in given.items():
        if key not in parameters:
            options[key] = written(value, key)
    return Step(name or function.__name__, tuple(arguments), options, gives)


def arguments_by_name(
    function: Callable[..., Any], args: tuple[Any, ...], kwargs: dict[str, Any]
) -> dict[str, Any]:
    """Match the arguments of a call that succeeded to the function's parameters, in their order."""
    declared = signature_of(function)
    try:
        return declared.bind(*args, **kwargs).arguments
    except TypeError:  # An adapter that a user registered may have parameters of its own.
        return dict(zip(declared.parameters, args, strict=False)) | kwargs


@cache
def signature_of(function: Callable[..., Any]) -> Signature:
    """Give a function's signature, which is slow to work out each time."""
    return signature(function)


def _is_default(value: Any, default: Any) -> bool:
    """Tell whether an option has its default value. True is not 1, nor is False 0."""
    if value is default:
        return True
    is_plain = isinstance(default, str | int | float | tuple)
    return is_plain and type(value) is type(default) and value == default


def written(value: Any, name: str) -> Any:
    """Give an argument as a plain value if it is one, and otherwise give its history."""
    if _is_path(value, name):
        return File(os.fsdecode(value))
    most = math.inf if name == "columns" else _MOST_WRITTEN  # Names of columns are never data.
    try:
        return _plain(value, most)
    except TypeError:
        return histories_of_items(value) or history_of(value, name)


def histories_of_items(value: Any) -> dict[Any, History] | list[History] | None:
    """Give the histories of a dict or a list of sources, if every one was read from a file."""
    if type(value) not in (dict, list) or len(value) > _MOST_WRITTEN:
        return None
    histories = []
    for item in value.values() if isinstance(value, dict) else value:
        known = known_history(item)
        if known is None or known.start is not None:
            return None
        histories.append(known)
    if isinstance(value, list):
        return histories
    try:
        return dict(zip(_plain(list(value), _MOST_WRITTEN), histories, strict=True))
    except TypeError:
        return None


def _is_path(value: Any, name: str) -> bool:
    """Tell whether an argument names a file. A tree may also be Newick text, which ends in ";"."""
    if isinstance(value, str):
        return name == "path" or (name == "tree" and not value.rstrip().endswith(";"))
    return isinstance(value, os.PathLike)


def _plain(value: Any, most: float) -> Any:
    """Copy a value that is made of numbers, text, lists and dicts. Others raise TypeError.

    So does one that holds more than the `most` numbers and texts.
    """
    if value is None or isinstance(value, bool):
        return value
    if isinstance(value, np.bool_):
        return bool(value)
    if isinstance(value, str) and len(value) <= _LONGEST_TEXT:
        return str.__str__(value)  # the text itself, also for a subclass
    if isinstance(value, int | np.integer) and not isinstance(value, np.timedelta64):
        return int(value)
    if isinstance(value, float | np.floating):
        return float(value)
    if type(value) not in (list, tuple, dict, range) and not isinstance(value, pd.Index):
        raise TypeError(f"A {type(value).__name__} is not a plain value.")
    if len(value) > most:
        raise TypeError("There are too many values to write out.")
    if isinstance(value, dict):
        copy: Any = {_plain(key, most): _plain(item, most) for key, item in value.items()}
    elif isinstance(value, tuple):
        copy = tuple(_plain(item, most) for item in value)
    else:
        copy = [_plain(item, most) for item in value]
    if _n_values(copy) > most:
        raise TypeError("There are too many values to write out.")
    return copy


def _n_values(value: Any) -> int:
    """Count the numbers and texts in a plain value."""
    if isinstance(value, dict):
        return sum(map(_n_values, value.values()))
    if isinstance(value, list | tuple):
        return sum(map(_n_values, value))
    return 1
