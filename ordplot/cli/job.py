"""The options that decide a fit, gathered from any of the commands."""

from dataclasses import dataclass, field
from typing import Any

from ordplot.cli.options import Fitting, Reading, Variables


@dataclass(frozen=True)
class Job:
    """What a command asks for."""

    file: str
    fitting: Fitting
    variables: Variables
    reading: Reading
    axes: tuple[Any, ...] = (1, 2)  # which the fit must have
    aside: list[str] = field(default_factory=list)  # columns with another use, such as a map
    preferred: dict[str, Any] = field(default_factory=dict)  # settings, for methods that take them
