"""This module gives clear errors for mappings and facets that name a column which is not there."""

import builtins
from collections.abc import Set
from dataclasses import dataclass
from typing import Any

import pandas as pd
from plotnine.exceptions import PlotnineError

from ordplot.errors import InputError, suggestion
from ordplot.plot import internals
from ordplot.plot.grammar.mappings import names_in


class ColumnError(InputError, PlotnineError):
    """A plot names a column that is not there. It is also the error that plotnine would raise."""

    def __init__(self, message: str) -> None:
        self.args = (message,)
        self.message = message

    def __str__(self) -> str:
        return self.message


@dataclass(frozen=True)
class ColumnChecker:
    """A checker knows what a plot's expressions may name, against which they are checked."""

    fit_columns: Set[str]  # of either side
    all_columns: Set[str]  # those, and the ones that mappings brought from outside
    environment: Any  # the caller's variables

    def require_mapped(self, aesthetic: str, expression: Any, frame: pd.DataFrame) -> None:
        """Refuse a mapping that names a column which the layer's frame lacks."""
        name = self._unknown_name(expression, frame)
        if name is None:
            return
        if name in self.all_columns:
            advice = "It belongs to other elements: map it in their layer."
        else:
            advice = self._suggest(name, frame)
        lacking = "such column" if name == expression else f"column {name!r}"
        raise ColumnError(f"aes({aesthetic}={expression!r}): this layer has no {lacking}. {advice}")

    def require_facets(self, terms: list[str], plot_frame: Any, layer_frames: list[Any]) -> None:
        """Refuse a facet by a column that no layer has."""
        frames = [plot_frame, *layer_frames]
        if not all(isinstance(frame, pd.DataFrame) for frame in frames):
            return  # the column may be in data that only plotnine can read
        for term in terms:
            if all(self._unknown_name(term, frame) == term for frame in frames):
                advice = self._suggest(term, plot_frame)
                raise ColumnError(f"There is no column {term!r} to facet by. {advice}")

    def _suggest(self, name: str, frame: pd.DataFrame) -> str:
        visible = [column for column in map(str, frame.columns) if not column.startswith("_")]
        candidates = {*visible, *self.all_columns} - {name}
        return suggestion(name, sorted(candidates))

    def _unknown_name(self, expression: Any, frame: pd.DataFrame) -> str | None:
        """Find a name in an expression that is neither the frame's nor the caller's, if any."""
        if not isinstance(expression, str) or expression in frame:
            return None
        if expression in self.fit_columns:
            return expression
        variables = self.environment.namespace
        if expression.isidentifier():
            is_builtin = expression not in self.all_columns and hasattr(builtins, expression)
            if is_builtin or expression in variables:
                return None
            return expression

        names = names_in([expression]) - {expression}
        from_outside = names - {*frame.columns, *internals.EVAL_ENVIRONMENT}
        if names and all(name in variables for name in from_outside):
            return None
        # The other names may be built in, or bound within the expression. Only a trial can tell.
        try:
            internals.evaluate(expression, frame, self.environment)
        except NameError as error:
            return error.name
        except SyntaxError:  # a column's name may have spaces in it
            return expression
        except Exception:  # plotnine will say what is wrong
            return None
        return None
