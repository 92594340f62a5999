"""The decorators by which a function that returns a fit adds itself to that fit's history."""

from collections.abc import Callable
from dataclasses import replace
from functools import wraps
from typing import Any, TypeVar, cast

from ordplot.inputs.dissimilarity import Dissimilarity, Objects
from ordplot.inputs.steps import (
    History,
    Step,
    arguments_by_name,
    histories_of_items,
    history_of,
    step_of,
)
from ordplot.inputs.table import Table
from ordplot.ordination.core import Core
from ordplot.ordination.model import Model
from ordplot.version import __version__

F = TypeVar("F", bound=Callable[..., Any])

# This stands for whatever was done to a fit between its method and a file of format 1.
UNKNOWN = "unknown"


def verb(function: F) -> F:
    """Record a function that takes a fit first and returns another. It may be a method."""

    @wraps(function)
    def recorded(*args: Any, **kwargs: Any) -> Any:
        result = function(*args, **kwargs)
        (_, fit), *others = arguments_by_name(function, args, kwargs).items()
        step = step_of(function, dict(others), function.__qualname__, gives="fit")
        # Any verbs that the function itself applied are left out, since this starts from its input.
        return _with_history(result, history_of_fit(fit._core).then(step))  # noqa: SLF001

    return cast(F, recorded)


def adapter(function: F) -> F:
    """Record a function that makes a fit from a file, a model or coordinates."""

    @wraps(function)
    def recorded(*args: Any, **kwargs: Any) -> Any:
        result = function(*args, **kwargs)
        given = arguments_by_name(function, args, kwargs)
        source = next(iter(given.values()))
        if result is source or not hasattr(result, "_core"):  # A user's adapter may give anything.
            return result
        return _with_history(result, history_of_call(function, given))

    return cast(F, recorded)


def _with_history(fit: Any, history: History) -> Any:
    """Make a copy of an Ordination with another history."""
    return type(fit)(replace(fit._core, history=history))  # noqa: SLF001


def history_of_call(function: Callable[..., Any], given: dict[str, Any]) -> History:
    """Give the history of a new fit: that of the call's first argument, and then the call."""
    (name, source), *others = given.items()
    if isinstance(source, Table | Objects):
        # This is a refit, one of thousands. `history_of_fit` works its step out if it is wanted.
        return History(version=__version__)
    if name == "path" or histories_of_items(source):
        # There is no one object to start from, so the step holds the file or all the sources.
        return History((step_of(function, given, gives="fit"),), version=__version__)
    if isinstance(source, Dissimilarity):
        name = "dissimilarities"
    elif name == "x":
        name = "table"
    step = step_of(function, dict(others), gives="fit")
    return replace(history_of(source, name).then(step), version=__version__)


def history_of_fit(core: Core) -> History:
    """Give a fit's history.

    A refit, or a fit from a file of format 1, has no steps on record. Its method and settings are
    known from its `Call`, and its data count as something from memory.
    """
    history = core.history
    if history.steps or history.start:
        return history
    unknown = (Step(UNKNOWN, gives="fit"),) if history.version is None else ()
    call = core.model.call
    if call.method is None:
        what = f"the result ({core.model.title}) that was computed outside ordplot"
        return replace(history, steps=unknown, start=what, name="result")

    name, what = _fitted_data(core.model)
    settings = dict(call.settings)
    if core.model.table is None:
        settings.pop("metric", None)
    step = step_of(call.method, settings, gives="fit")
    return replace(history, steps=(step, *unknown), start=what, name=name)


def _table_in_words(table: Table) -> str:
    if not table.earlier_transforms:
        return "the table that was fitted"
    return f"the table that was fitted, after op.transform ({', '.join(table.earlier_transforms)})"


def _fitted_data(model: Model) -> tuple[str, str]:
    """Name and describe what a method was given, as far as its fit shows that."""
    if model.sources is not None:
        return "sources", "the dissimilarities of each source"
    measured = model.dissimilarity.measured if model.scales_dissimilarities else None
    if measured is not None and model.call.settings.get("metric") is None:
        return "dissimilarities", f"the dissimilarities ({measured.metric.title}) that were fitted"
    if model.table is not None:
        return "table", _table_in_words(model.table)
    if model.left_on_cluster:
        return "table", "the table that was fitted"
    if model.scales_dissimilarities:
        return "dissimilarities", "the dissimilarities that were fitted"
    return "matrix", "the matrix that was fitted"
