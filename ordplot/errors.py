"""The error and the warning that users meet, and the wording they share."""

import inspect
import sys
import traceback
import warnings
from collections.abc import Callable, Collection, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from difflib import get_close_matches
from itertools import islice
from numbers import Integral, Real
from pathlib import Path
from typing import Any

from ordplot.remedies import Message, Option, Piece, Step

_PACKAGE = str(Path(__file__).parent)
_collector: ContextVar[list[str] | None] = ContextVar("collector", default=None)


class InputError(ValueError):
    """Input that cannot be used. The message names the cause, the place and the remedy.

    IPython and Jupyter show only the message and your own line. ``%tb`` then shows the whole
    traceback, and after ``%xmode verbose`` it is always shown.

    Examples
    --------
    >>> op.pca([[1.0, 2.0]])
    Traceback (most recent call last):
    ordplot.errors.InputError: The table has 1 row; at least 2 are needed...
    """

    _was_shown = False

    def __init__(self, *pieces: Any) -> None:
        # Text with remedies in it becomes one message. Other arguments stay as they are given.
        if any(isinstance(piece, Option | Step | Message) for piece in pieces):
            super().__init__(Message(*pieces))
        else:
            super().__init__(*pieces)

    @property
    def _render_traceback_(self) -> Callable[[], list[str]]:
        """IPython's hook. While it is absent, IPython shows the traceback in its usual way."""
        shell = sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None
        if shell is None or self._was_shown or shell.InteractiveTB.mode == "Verbose":
            raise AttributeError("_render_traceback_")
        return self._show_briefly

    def _show_briefly(self) -> list[str]:
        self._was_shown = True
        frames = traceback.walk_tb(self.__traceback__)
        typed = [(f, line) for f, line in frames if f.f_globals.get("__name__") == "__main__"]
        last = traceback.StackSummary.extract(iter(typed[-1:]))
        place = [f"----> {frame.lineno} {frame.line}" for frame in last if frame.line]
        return [*place, f"InputError: {self}", *getattr(self, "__notes__", ())]


class OrdinationWarning(UserWarning):
    """A result that was computed but deserves a second look.

    A fit also keeps the text of its warnings in ``details["warnings"]``.

    Examples
    --------
    >>> import warnings
    >>> with warnings.catch_warnings(action="ignore", category=op.OrdinationWarning):
    ...     fit = op.pca(op.datasets.load("penguins"), missing="drop")
    >>> fit.details["warnings"][0]
    'Dropped 2 of 344 rows with missing values: 3, 271.'
    """


def warn(*pieces: Piece) -> None:
    """Warn at the caller's own line, or hand the message to an enclosing `collected`."""
    message = Message(*pieces)
    messages = _collector.get()
    if messages is not None:
        messages.append(message)
        return
    frame: Any = inspect.currentframe()
    level = 1
    while frame.f_back and frame.f_code.co_filename.startswith(_PACKAGE):
        frame, level = frame.f_back, level + 1
    warnings.warn(OrdinationWarning(message), stacklevel=level)


@contextmanager
def collected() -> Iterator[list[str]]:
    """Gather warnings in place of issuing them. Unlike `catch_warnings`, safe in threads."""
    messages: list[str] = []
    token = _collector.set(messages)
    try:
        yield messages
    finally:
        _collector.reset(token)


def listing(items: Collection[Any], most: int = 8) -> str:
    """The first few items, with text quoted, and a count of the rest."""
    shown = ", ".join(quoted(item) for item in islice(items, most))
    return shown + (f" and {len(items) - most:,} more" if len(items) > most else "")


def quoted(item: Any) -> str:
    """A label as users wrote it, free of NumPy's type names."""
    return repr(str(item)) if isinstance(item, str) else str(item)


def plural(count: int, noun: str) -> str:
    """'1 row', '2 rows', '2 axes'."""
    many = "axes" if noun == "axis" else noun + "s"
    return f"{count:,} {noun if count == 1 else many}"


def seed_in_words(seed: Any) -> str:
    """A seed as a methods paragraph gives it."""
    return str(seed) if isinstance(seed, Integral) else "not recorded"


def suggestion(name: Any, known: Iterable[Any]) -> str:
    """The nearest known name, or else a list of them."""
    known = list(known)
    names = [str(k) for k in known[:5000]]
    recased = [k for k in names if k != str(name) and k.casefold() == str(name).casefold()]
    close = recased or get_close_matches(str(name), names, n=1)
    return f"Did you mean {close[0]!r}?" if close else f"Choose from {listing(known, 20)}."


def check_choice(name: str, value: Any, choices: Collection[Any]) -> Any:
    """Refuse an option that is not among its choices."""
    if not isinstance(value, str | bool | None) or value not in choices:
        raise InputError(Option(name, value), f" is not known. Choose from {listing(choices, 40)}.")
    return value


def check_count(name: str, value: Any, least: int = 1, most: int | None = None) -> int:
    """Refuse anything but a whole number in range."""
    whole = isinstance(value, Integral) and not isinstance(value, bool)
    if not whole or int(value) < least or (most is not None and int(value) > most):
        limit = f"of at least {least}" if most is None else f"from {least} to {most:,}"
        raise InputError(f"{name} must be a whole number {limit}, not {value!r}.")
    return int(value)


def check_positive(name: str, value: Any, below: float = float("inf")) -> float:
    """Refuse anything but a number strictly between 0 and `below`."""
    if isinstance(value, bool) or not isinstance(value, Real) or not 0 < float(value) < below:
        limit = "above 0" if below == float("inf") else f"between 0 and {below:g}"
        raise InputError(f"{name} must be a number {limit}, not {value!r}.")
    return float(value)
