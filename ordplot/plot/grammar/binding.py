"""Giving each layer its frame and its mapping, when a plot is drawn."""

import builtins
import re
from contextlib import suppress
from typing import Any

import numpy as np
import pandas as pd
from plotnine import aes
from plotnine.exceptions import PlotnineError

from ordplot.errors import InputError, suggestion
from ordplot.inputs.frames import is_unlabelled
from ordplot.ordination.side import Side
from ordplot.plot import internals
from ordplot.plot.grammar.mappings import (
    LEGENDS,
    names_in,
    outside_values,
    per_element,
    share_known,
    start_of,
    starting_at,
    with_levels,
)

Mapping = dict[str, Any]


class ColumnError(InputError, PlotnineError):
    """A plot names a column that is not there. It is also the error that plotnine would raise."""

    def __init__(self, message: str) -> None:
        self.args, self.message = (message,), message

    def __str__(self) -> str:
        return self.message


class Binder:
    """Joins what mappings bring from outside to a plot's labelled `frames`, and binds layers.

    `known` holds the names that only some frames have: a layer whose frame lacks one does not
    inherit a mapping that uses it. They are columns, so the caller's variables of the same names
    are hidden from the plot.
    """

    def __init__(
        self,
        plot: Any,
        frames: dict[str, pd.DataFrame],
        known: set[str],
        sides: dict[str, Side] | None = None,
    ) -> None:
        self.sides = sides or {}  # of the fit, where the frames show one
        self.plot, self.frames, self.known = plot, frames, known
        self.columns = frozenset(known)  # `known` grows as outside values are joined
        self.all_variables = plot.environment
        plot.environment = internals.without_columns(plot.environment, self.columns)
        plot.facet.environment = plot.environment  # a facet keeps the one that it was added in
        self.given: dict[str, pd.Series] = {}  # the columns that came from outside
        self.facets = internals.facet_terms(plot)
        terms = self.joined({term: term for term in self.facets}, list(frames))
        internals.rename_facet_terms(plot, terms)
        self.facets = list(terms.values())
        self.inherited = self.joined(plot.mapping, list(frames))

    def joined(self, mapping: Mapping, sides: list[str]) -> Mapping:
        """The mapping, with its outside values as columns of the side that they suit best."""
        self.plot.labels.add_defaults(aes(**mapping).labels)
        found, environment = dict(mapping), self.plot.environment
        for name, expression in mapping.items():
            start = start_of(expression)
            if isinstance(start, str) and start in self.columns:
                continue  # even if the column's name reads as an expression, as "a-b" does
            offers = {
                side: values
                for side in sides
                if (
                    values := outside_values(
                        expression, self.frames[side], environment, self.sides.get(side)
                    )
                )
                is not None
            }
            if not offers:
                continue
            side = max(offers, key=lambda s: share_known(offers[s], self.frames[s].index))
            frame = self.frames[side]
            # A plain name, so that a frame that lacks the column cannot evaluate it either.
            column = f"_given_{id(start)}"
            if isinstance(start, str):
                column = re.sub(r"\W+", "_", start)
            values = per_element(
                offers[side], frame, f"the values mapped to {name}", self.sides.get(side)
            )
            self.frames[side] = frame.assign(**{column: values})
            self.known.add(column)
            self.given[column] = self.frames[side][column][~frame.index.duplicated()]
            found[name] = starting_at(expression, column)
            if getattr(self.plot.labels, name, "") is None:
                setattr(self.plot.labels, name, name)
        return found

    def fix_by_label(self, layer: Any, side: str, keep: Any) -> None:
        """Match a layer's fixed aesthetics that hold a value for each element."""
        frame, fixed = self.frames[side], layer.geom.aes_params
        for name, values in fixed.items():
            listed = isinstance(values, list | np.ndarray) and len(values) == len(frame)
            if isinstance(values, pd.Series) or listed:
                if self.facets:
                    raise InputError(
                        f"Facets reorder the elements, so {name}= cannot hold a value for each. "
                        f"Map it with aes({name}=…) and add scale_{name}_identity()."
                    )
                fixed[name] = list(
                    per_element(values, frame, f"{name}=", self.sides.get(side))[keep]
                )

    def inherited_by(self, layer: Any, frame: pd.DataFrame) -> Mapping:
        """What a layer inherits of the plot's mapping: only what its frame can answer."""
        lacks = self.known.difference(frame.columns)
        return {
            name: expression
            for name, expression in (self.inherited if layer.inherit_aes else {}).items()
            if _answers(frame, expression, lacks)
        }

    def bind(self, layer: Any, frame: pd.DataFrame, mapping: Mapping) -> None:
        """Settle a layer. An aesthetic mapped to None is left out."""
        mapping = {name: value for name, value in mapping.items() if value is not None}
        for name in mapping.keys() - layer.geom.aes_params.keys():
            self._require(name, start_of(mapping[name]), frame)
        grouping = [start_of(mapping.get(name)) for name in (*LEGENDS, "group")]
        frame = with_levels(frame, [*self.facets, *grouping])
        layer.mapping, layer.inherit_aes = aes(**mapping), False
        internals.set_layer_source(layer, frame.reset_index(drop=True))

    def bind_own(self, layer: Any) -> None:
        """Bind a layer that has data of its own, or a function of the plot's."""
        source = internals.layer_source(layer)
        frame = source(self.plot.data) if callable(source) else source
        frame = frame.to_pandas() if hasattr(frame, "to_pandas") else frame
        if not isinstance(frame, pd.DataFrame):
            return
        for column, values in self.given.items():  # the same elements take the same values
            if not is_unlabelled(frame.index) and frame.index.isin(values.index).all():
                frame = frame.assign(**{column: values.loc[frame.index].array})
        mapping = self.inherited_by(layer, frame) | dict(layer.mapping)
        self.plot.labels.add_defaults(layer.mapping.labels)
        for name, expression in mapping.items():
            values = self._given_to_own(name, expression, frame)
            if values is not None:
                frame = frame.assign(**{f"_given_{name}": values})
                mapping[name] = starting_at(expression, f"_given_{name}")
        self.bind(layer, frame, mapping)

    def _given_to_own(self, aesthetic: str, expression: Any, frame: pd.DataFrame) -> Any:
        """The values of a mapping in a layer's own data, or None if plotnine can find them.

        Such a layer draws neither side, so only its own columns hide the caller's variables.
        """
        values = outside_values(expression, frame, self.all_variables)
        if isinstance(values, pd.Series) and share_known(values, frame.index) == 1:
            return per_element(values, frame, aesthetic)
        hidden = (names_in([expression]) & self.columns).difference(frame.columns)
        if any(name in self.all_variables.namespace for name in hidden):
            with suppress(Exception):  # `bind` will name the column that is lacking
                values = internals.evaluate(start_of(expression), frame, self.all_variables)
                by_position = getattr(values, "array", values)
                return pd.Series(by_position, frame.index).array
        return None

    def share_levels(self) -> None:
        """Give a variable the same levels in every layer, or a subset would reorder its legend."""
        mapped: dict[str, list[Any]] = {}
        for layer in self.plot.layers:
            frame = internals.layer_source(layer)
            for name in names_in(map(layer.mapping.get, LEGENDS)) & _grouping(frame):
                mapped.setdefault(name, []).append(layer)
        for name, layers in mapped.items():
            if len(layers) == 1:
                continue
            frames = [internals.layer_source(layer) for layer in layers]
            used = dict.fromkeys(level for frame in frames for level in frame[name].cat.categories)
            whole = [
                with_levels(f[[name]], [name])[name] for f in self.frames.values() if name in f
            ]
            order = [
                level for column in whole for level in column.astype("category").cat.categories
            ]
            levels = [level for level in dict.fromkeys([*order, *used]) if level in used]
            for layer, frame in zip(layers, frames, strict=True):
                shared = frame.assign(**{name: frame[name].cat.set_categories(levels)})
                internals.set_layer_source(layer, shared)

    def _require(self, aesthetic: str, expression: Any, frame: pd.DataFrame) -> None:
        name = self._unknown_in(expression, frame)
        if name is None:
            return
        advice = self._nearest(name, frame)
        if name in self.known:
            advice = "It belongs to other elements: map it in their layer."
        lacks = "such column" if name == expression else f"column {name!r}"
        raise ColumnError(f"aes({aesthetic}={expression!r}): this layer has no {lacks}. {advice}")

    def require_facets(self) -> None:
        """Refuse a facet by a column that no layer has."""
        found = [self.plot.data, *map(internals.layer_source, self.plot.layers)]
        if not all(isinstance(frame, pd.DataFrame) for frame in found):
            return
        for term in self.facets:
            if all(self._unknown_in(term, frame) == term for frame in found):
                advice = self._nearest(term, self.plot.data)
                raise ColumnError(f"There is no column {term!r} to facet by. {advice}")

    def _nearest(self, name: str, frame: pd.DataFrame) -> str:
        offered = [c for c in map(str, frame.columns) if not c.startswith("_")]
        return suggestion(name, sorted({*offered, *self.known} - {name}))

    def _unknown_in(self, expression: Any, frame: pd.DataFrame) -> str | None:
        """A name in a mapped expression that is neither a column nor the caller's."""
        if not isinstance(expression, str) or expression in frame:
            return None
        if expression in self.columns:
            return expression
        if expression.isidentifier():
            builtin = expression not in self.known and hasattr(builtins, expression)
            return None if builtin or expression in self.plot.environment.namespace else expression
        outside = names_in([expression]) - {expression, *frame.columns, *internals.EVAL_ENVIRONMENT}
        parsed = names_in([expression]) != {expression}
        if parsed and all(name in self.plot.environment.namespace for name in outside):
            return None
        try:
            internals.evaluate(expression, frame, self.plot.environment)
        except NameError as error:
            return error.name
        except SyntaxError:  # a column's name may have spaces in it
            return expression
        except Exception:  # plotnine will say what is wrong
            return None
        return None


def _grouping(frame: Any) -> set[str]:
    return set(frame.select_dtypes("category")) if isinstance(frame, pd.DataFrame) else set()


def _answers(frame: pd.DataFrame, expression: Any, lacks: set[str]) -> bool:
    expression = start_of(expression)
    if isinstance(expression, str) and expression in frame:
        return len(frame) == 0 or bool(frame[expression].notna().any())
    return not names_in([expression]) & lacks
