"""The error and the warning that users meet, and the wording they share."""

import functools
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

from ordplot.remedies import Message, Option, OptionName, Piece, Step

# A call of `as_ordination` passes through functools, which dispatches on the model's type.
_NOT_THE_USERS = (str(Path(__file__).parent), functools.__file__)
_MOST_NAMES_COMPARED = 5000  # a search for the nearest name is slow among more
_MOST_NAMES_LISTED = 20
_MOST_CHOICES_LISTED = 40  # enough for all the metrics

# The list that `warn` appends to, while a `collected` block is open in this thread.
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
        """Give IPython the function that shows this error without its traceback.

        An AttributeError makes the hook seem absent, and IPython then shows the whole traceback.
        """
        shell = None
        if "IPython" in sys.modules:
            shell = sys.modules["IPython"].get_ipython()
        if shell is None or self._was_shown or shell.InteractiveTB.mode == "Verbose":
            raise AttributeError("_render_traceback_")
        return self._show_briefly

    def _show_briefly(self) -> list[str]:
        """List the lines to show: the user's own last line, the message and any notes."""
        self._was_shown = True
        users_frames = []
        for frame, line_number in traceback.walk_tb(self.__traceback__):
            if frame.f_globals.get("__name__") == "__main__":
                users_frames.append((frame, line_number))
        last = traceback.StackSummary.extract(iter(users_frames[-1:]))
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
    # Count the frames up to the first one outside the package, which is the user's.
    frame: Any = inspect.currentframe()
    level = 1
    while frame.f_back and frame.f_code.co_filename.startswith(_NOT_THE_USERS):
        frame = frame.f_back
        level += 1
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
    """List the first few items, with text in quotes, and count the rest."""
    shown = ", ".join(quoted(item) for item in islice(items, most))
    if len(items) <= most:
        return shown
    return f"{shown} and {len(items) - most:,} more"


def quoted(item: Any) -> str:
    """Write a label as users wrote it: text in quotes, and no NumPy type names."""
    if isinstance(item, str):
        return repr(str(item))
    return str(item)


def plural(count: int, noun: str) -> str:
    """Write a count with its noun, as in "1 row", "2 rows" and "2 axes"."""
    if count == 1:
        return f"{count:,} {noun}"
    if noun == "axis":
        return f"{count:,} axes"
    return f"{count:,} {noun}s"


def seed_in_words(seed: Any) -> str:
    """Write a seed for a methods paragraph. Only a whole number can be written down."""
    if isinstance(seed, Integral):
        return str(seed)
    return "not recorded"


def suggestion(name: Any, known: Iterable[Any]) -> str:
    """Write a sentence that suggests the nearest known name, or else lists the known ones."""
    known = list(known)
    typed = str(name)
    candidates = [str(candidate) for candidate in known[:_MOST_NAMES_COMPARED]]
    for candidate in candidates:
        if candidate != typed and candidate.casefold() == typed.casefold():
            return f"Did you mean {candidate!r}?"
    nearest = get_close_matches(typed, candidates, n=1)
    if nearest:
        return f"Did you mean {nearest[0]!r}?"
    return f"Choose from {listing(known, _MOST_NAMES_LISTED)}."


def check_choice(name: str, value: Any, choices: Collection[Any]) -> Any:
    """Return the value of the option `name`, and refuse one that is not among its choices."""
    if isinstance(value, str | bool | None) and value in choices:
        return value
    listed = listing(choices, _MOST_CHOICES_LISTED)
    raise InputError(Option(name, value), f" is not known. Choose from {listed}.")


def check_count(name: str, value: Any, least: int = 1, most: int | None = None) -> int:
    """Return the option `name` as an int, and refuse anything but a whole number in range."""
    if isinstance(value, Integral) and not isinstance(value, bool):
        count = int(value)
        if count >= least and (most is None or count <= most):
            return count
    limit = f"of at least {least}"
    if most is not None:
        limit = f"from {least} to {most:,}"
    raise InputError(OptionName(name), f" must be a whole number {limit}, not {value!r}.")


def check_positive(name: str, value: Any, below: float = float("inf")) -> float:
    """Return the option `name` as a float, which must lie strictly between 0 and `below`."""
    is_number = isinstance(value, Real) and not isinstance(value, bool)
    if is_number and 0 < float(value) < below:
        return float(value)
    limit = "above 0"
    if below != float("inf"):
        limit = f"between 0 and {below:g}"
    raise InputError(OptionName(name), f" must be a number {limit}, not {value!r}.")
