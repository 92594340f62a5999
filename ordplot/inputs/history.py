"""The history that travels with a table: the file and its options, and then each step.

pandas copies ``attrs`` through arithmetic, selection and assignment, so the record holds a
fingerprint of the frame and is believed only while that matches. A frame that was changed in any
way is simply data from memory. The record is JSON text, which pandas copies at no cost, can compare
in ``concat`` and can write to Parquet.
"""

import json
from collections.abc import Callable
from functools import wraps
from typing import Any, ParamSpec, TypeVar

import pandas as pd

from ordplot.inputs import fingerprints
from ordplot.inputs.dissimilarity import Dissimilarity
from ordplot.inputs.steps import (
    File,
    History,
    Step,
    arguments_by_name,
    history_of,
    known_history,
    step_of,
)

P = ParamSpec("P")
T = TypeVar("T")

_KEY = "ordplot.history"


def record_step(
    result: T, source: Any, function: Callable[..., Any], /, *arguments: Any, **options: Any
) -> T:
    """Note on a new table that it is ``function(source, *arguments, **options)``, and return it.

    Call it last, with the arguments as the user gave them. The result may be a frame, a
    Series or a Dissimilarity. Anything else cannot carry a history, and is returned as it is.
    """
    given = arguments_by_name(function, (source, *arguments), options)
    after_source = dict(list(given.items())[1:])
    name = function.__name__
    if getattr(pd.DataFrame, name, None) is function:
        name = f"DataFrame.{name}"
    step = step_of(function, after_source, name, gives=_kind_of(result))
    return _carrying(result, history_of(source).then(step))


def record_reading(
    result: T, function: Callable[..., Any], name: str, /, *arguments: Any, **options: Any
) -> T:
    """Note on a table that it is what `function`, which is ``op.<name>``, reads. Return it."""
    given = arguments_by_name(function, arguments, options)
    step = step_of(function, given, name, gives=_kind_of(result))
    return _carrying(result, History((step,)))


def reader(name: str) -> Callable[[Callable[P, T]], Callable[P, T]]:
    """Make the function ``op.<name>`` start the history of what it reads."""

    def decorate(function: Callable[P, T]) -> Callable[P, T]:
        @wraps(function)
        def read(*args: P.args, **kwargs: P.kwargs) -> T:
            return record_reading(function(*args, **kwargs), function, name, *args, **kwargs)

        return read

    return decorate


def _kind_of(result: Any) -> str:
    return "dissimilarities" if isinstance(result, Dissimilarity) else "table"


def _carrying(result: T, history: History) -> T:
    """Put a history on a frame, a Series or a Dissimilarity, in place of any that it had."""
    if isinstance(result, Dissimilarity):
        result._history = history  # noqa: SLF001
    elif isinstance(result, pd.DataFrame | pd.Series):
        record = {"fingerprint": fingerprints.of_frame(result), "history": _as_json(history)}
        result.attrs = {**result.attrs, _KEY: json.dumps(record)}
    return result


@known_history.register
def _of_dissimilarity(value: Dissimilarity) -> History | None:
    return value._history  # noqa: SLF001


@known_history.register(pd.DataFrame)
@known_history.register(pd.Series)
def _of_frame(value: pd.DataFrame | pd.Series) -> History | None:
    try:
        record = json.loads(value.attrs[_KEY])
        history = _from_json(record["history"])
        is_true = record["fingerprint"] == fingerprints.of_frame(value)
    except (KeyError, TypeError, ValueError):  # There is no record, or it is damaged.
        return None
    return history if is_true and isinstance(history, History) else None


def are_same(first: History, second: History) -> bool:
    """Tell whether two histories say the same. Objects from memory may differ all the same."""
    return json.dumps(_as_json(first)) == json.dumps(_as_json(second))


_PARTS = {"history": History, "step": Step, "file": File}


def _as_json(value: Any) -> Any:
    """Write a history for JSON, which by itself has no tuples and only text as keys."""
    for tag, kind in _PARTS.items():
        if isinstance(value, kind):
            return {tag: {name: _as_json(field) for name, field in vars(value).items()}}
    if isinstance(value, dict):
        return {"dict": [[_as_json(key), _as_json(item)] for key, item in value.items()]}
    if isinstance(value, tuple):
        return {"tuple": [_as_json(item) for item in value]}
    if isinstance(value, list):
        return [_as_json(item) for item in value]
    return value


def _from_json(value: Any) -> Any:
    """Undo `_as_json`."""
    if isinstance(value, list):
        return [_from_json(item) for item in value]
    if not isinstance(value, dict):
        return value
    ((tag, content),) = value.items()
    if tag == "dict":
        return {_from_json(key): _from_json(item) for key, item in content}
    if tag == "tuple":
        return tuple(_from_json(item) for item in content)
    return _PARTS[tag](**{name: _from_json(field) for name, field in dict(content).items()})
