"""This module decides where the names in an expression such as ``np.log(mass)`` are looked up.

plotnine keeps the user's variables in an `Environment`, which is a list of namespaces.
"""

import sys
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from types import ModuleType
from typing import Any

from plotnine.mapping._env import Environment
from plotnine.mapping.evaluation import EVAL_ENVIRONMENT

# The packages whose code may stand between the user's line and ours.
_LIBRARIES = ("ordplot", "plotnine", "functools")


@dataclass(frozen=True, eq=False)
class _OtherVariables:
    """This is a namespace of the user's variables, without those that are named like a column."""

    variables: Any
    columns: Collection[str]

    def __getitem__(self, name: str) -> Any:
        value = self.variables[name]
        # Functions and modules hold no data, so ``pd.cut(…)`` works beside a column called "pd".
        is_code = callable(value) or isinstance(value, ModuleType)
        if name in self.columns and not is_code:
            raise KeyError(name)
        return value

    def __iter__(self) -> Iterator[str]:
        return (name for name in self.variables if name not in self.columns)


def without_columns(environment: Any, columns: Collection[str]) -> Any:
    """Make an environment in which no variable can stand in for one of these columns.

    plotnine lets a column win only in a frame that has it. A biplot has a frame for each side, and
    the side that lacks the column would otherwise find the variable.
    """
    return Environment([_OtherVariables(environment.namespace, columns)])


def with_caller(environment: Any) -> Any:
    """Extend an environment with the variables of the user's code that is calling.

    plotnine captures the variables of whoever calls `ggplot`, and here that is ordplot.
    """
    if any(isinstance(space, _OtherVariables) for space in environment.namespaces):
        return environment  # adding the caller again would bring back the hidden variables
    frame: Any = sys._getframe()
    while frame.f_back and _package_of(frame) in _LIBRARIES:
        frame = frame.f_back
    spaces = [*environment.namespaces, frame.f_locals, frame.f_globals]
    distinct = {id(space): space for space in spaces}
    return Environment(list(distinct.values()))


def _package_of(frame: Any) -> str:
    module = frame.f_globals.get("__name__", "")
    return module.split(".")[0]


def evaluate(expression: str, frame: Any, environment: Any, **first: Any) -> Any:
    """Compute a mapped expression. Names are sought in the frame, in `first`, and then outside."""
    if expression in frame:
        return frame[expression]
    spaces = [first, *environment.namespaces, EVAL_ENVIRONMENT]
    return Environment(spaces).eval(expression, frame)
