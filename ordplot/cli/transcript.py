"""Library calls that are written down as they are made, so the code shown is the code that ran."""

from dataclasses import dataclass, field
from typing import Any

import ordplot as op
from ordplot.report.literals import Source, call


@dataclass(frozen=True)
class Named:
    """A value, and the Python that stands for it."""

    code: str
    value: Any


@dataclass
class Transcript:
    """The statements so far, and sentences on what they did."""

    lines: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    reading: list[str] = field(default_factory=list)  # those on how the files were read

    @property
    def code(self) -> str:
        """A script that runs in the folder where the command ran."""
        return "\n".join(["import ordplot as op", "", *self.lines, ""])

    def write(self, target: str, function: str, /, *args: Any, **options: Any) -> None:
        """Record a call, but for what cannot change its result."""
        shown = {key: _code(value) for key, value in options.items() if key != "progress"}
        self.lines.append(call(f"{target} = {function}", list(map(_code, args)), shown))

    def run(
        self, target: str, owner: Named | None, name: str, /, *args: Any, **given: Any
    ) -> Named:
        """Call a method of `owner`, or else a function of ordplot, and record that."""
        owner = owner or Named("op", op)
        self.write(target, f"{owner.code}.{name}", *args, **given)
        options = {key: _value(value) for key, value in given.items()}
        return Named(target, getattr(owner.value, name)(*map(_value, args), **options))


def _code(argument: Any) -> Any:
    return Source(argument.code) if isinstance(argument, Named) else argument


def _value(argument: Any) -> Any:
    return argument.value if isinstance(argument, Named) else argument


def stated(**options: Any) -> dict[str, Any]:
    """The options that were given."""
    return {key: value for key, value in options.items() if value is not None and value != []}
