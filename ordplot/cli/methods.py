"""The methods by name, and which options each one takes, as its own signature says."""

import inspect
from dataclasses import dataclass
from functools import cache
from typing import Any

import ordplot as op
from ordplot.cli import values
from ordplot.cli.options import Fitting, Variables
from ordplot.cli.values import stated
from ordplot.errors import InputError, suggestion
from ordplot.ordination.assembly import METHODS, TAKES

NAMES = (*METHODS, "pcoa")
_MOST_SUGGESTED = 7  # methods that one message names
# The arguments that --method-option does not set, since the command line sets them otherwise.
_HAVE_OPTIONS = {
    *("n_axes", "metric", "of", "level", "perplexity", "groups", "constraints", "y"),
    *("condition", "data", "columns", "transform", "scale", "missing", "seed", "progress"),
}
_WITHOUT_NAMESAKE = {"of", "y", "data", "progress"}  # no option has these very names


@dataclass(frozen=True)
class Method:
    """One of ordplot's methods."""

    name: str

    @property
    def defaults(self) -> dict[str, Any]:
        """The default of each of the method's arguments after the data."""
        parameters = list(inspect.signature(getattr(op, self.name)).parameters.values())
        return {parameter.name: parameter.default for parameter in parameters[1:]}

    @property
    def needs(self) -> str | None:
        """What a file must hold: "table", "associations", "sources", or None for any one matrix."""
        if "sources" in inspect.signature(getattr(op, self.name)).parameters:
            return "sources"
        if "metric" in self.defaults:
            return None
        return "associations" if "of" in self.defaults else "table"

    @property
    def variables(self) -> str:
        """What it fits: "numbers", "categories", "mixed", or named "groups" of either."""
        return TAKES.get(self.name, "numbers")

    def takes(self, argument: str) -> bool:
        """Whether it has an argument. `eigen` calls its metric ``of``."""
        return argument in self.defaults or (argument == "metric" and "of" in self.defaults)


def asked_methods(fitting: Fitting) -> list[Method]:
    """List the methods that --method names, once each."""
    names = dict.fromkeys(name.lower() for name in values.names(fitting.method))
    for name in names:
        if name not in NAMES:
            raise InputError(f"There is no method {name!r}. {suggestion(name, NAMES)}")
    return [Method(name) for name in names]


def refuse_idle_options(methods: list[Method], fitting: Fitting, variables: Variables) -> None:
    """Refuse an option that none of the methods takes, which would otherwise pass unnoticed."""
    given = stated(
        metric=fitting.metric,
        level=fitting.level,
        perplexity=fitting.perplexity,
        groups=fitting.groups,
        constraints=fitting.constraints,
        condition=fitting.condition,
        y=fitting.y_columns,
        scale=variables.scale or None,
    )
    for argument in given:
        if not any(method.takes(argument) for method in methods):
            raise _idle_option(argument, methods)


def _idle_option(argument: str, methods: list[Method]) -> InputError:
    """Make the error for an argument that these methods lack, and name those that have it."""
    flag = "--y-columns" if argument == "y" else f"--{argument}"
    used = " or ".join(method.name for method in methods)
    message = f"{flag} does not apply to {used}. Leave it out"
    takers = [name for name in NAMES if Method(name).takes(argument)]
    if len(takers) <= _MOST_SUGGESTED:
        message += f", or give --method {' or '.join(takers)}"
    if argument == "level":
        message += ". An ellipse's probability is plot's --ellipse-level"
    return InputError(f"{message}.")


@cache
def further_arguments(names: tuple[str, ...] = NAMES) -> tuple[str, ...]:
    """List the arguments of these methods that --method-option can set."""
    arguments: set[str] = set()
    for name in names:
        arguments.update(Method(name).defaults)
    return tuple(sorted(arguments - _HAVE_OPTIONS))


def further_settings(methods: list[Method], fitting: Fitting) -> dict[str, Any]:
    """Read the arguments that --method-option gives. If a key is repeated, the last one counts."""
    for setting in fitting.method_option or ():
        key = setting.partition("=")[0]
        if key in _HAVE_OPTIONS - _WITHOUT_NAMESAKE:
            raise InputError(f"{key} has an option of its own. Give --{key.replace('_', '-')}.")
    known = further_arguments(tuple(method.name for method in methods))
    settings = values.settings(fitting.method_option, "--method-option", known)
    return {key: values.scalar(texts[-1]) for key, texts in settings.items()}
