"""This module gives each layer its frame and its mapping, when a plot is drawn.

A mapping may name a column, or bring values from outside, as ``aes(color=series)`` does. Those are
matched to the elements by label and become columns, so that plotnine only ever sees columns.
"""

import re
from contextlib import suppress
from typing import Any

import numpy as np
import pandas as pd
from plotnine import aes

from ordplot.errors import InputError
from ordplot.inputs.frames import is_unlabelled
from ordplot.ordination.side import Side
from ordplot.plot import internals
from ordplot.plot.grammar.column_checks import ColumnChecker
from ordplot.plot.grammar.mappings import (
    LEGEND_AESTHETICS,
    mapped_values,
    names_in,
    outside_values,
    per_element,
    share_known,
    start_of,
    starting_at,
    with_levels,
)
from ordplot.plot.grammar.ranks import order_ranks
from ordplot.plot.style.default_scales import CONTINUOUS_KINDS

Mapping = dict[str, Any]


class Binder:
    """A binder binds one plot's layers. Make it, bind each layer, and then call `finish`.

    Parameters
    ----------
    plot : ggplot
        The copy that is being drawn, which is changed.
    frames : dict
        The labelled frame of each side. Outside values are joined to them.
    columns : set of str
        The names that any of the frames may have. A layer whose frame lacks one does not inherit
        a mapping that uses it. The caller's variables of the same names are hidden from the plot.
    sides : dict, optional
        The side of the fit that each frame shows, if they show one.
    """

    def __init__(
        self,
        plot: Any,
        frames: dict[str, pd.DataFrame],
        columns: set[str],
        sides: dict[str, Side] | None = None,
    ) -> None:
        self.plot = plot
        self.frames = frames
        self.columns = frozenset(columns)
        self.sides = sides or {}
        self.joined: dict[str, pd.Series] = {}  # the columns that came from outside

        self.all_variables = plot.environment
        plot.environment = internals.without_columns(plot.environment, self.columns)
        plot.facet.environment = plot.environment  # a facet keeps the one that it was added in

        terms = {term: term for term in internals.facet_terms(plot)}
        column_of_term = self.join_outside_values(terms, list(frames))
        internals.rename_facet_terms(plot, column_of_term)
        self.facets = list(column_of_term.values())
        self.plot_mapping = self.join_outside_values(plot.mapping, list(frames))

    @property
    def _all_columns(self) -> set[str]:
        return {*self.columns, *self.joined}

    @property
    def _checker(self) -> ColumnChecker:
        return ColumnChecker(self.columns, self._all_columns, self.plot.environment)

    def join_outside_values(self, mapping: Mapping, sides: list[str]) -> Mapping:
        """Make a mapping's outside values columns, and return a mapping that names those.

        Each goes to the frame of whichever of `sides` it suits best.
        """
        self.plot.labels.add_defaults(aes(**mapping).labels)
        rewritten = dict(mapping)
        for aesthetic, expression in mapping.items():
            column = self._join(aesthetic, expression, sides)
            if column is None:
                continue
            rewritten[aesthetic] = starting_at(expression, column)
            if getattr(self.plot.labels, aesthetic, "") is None:  # values that have no name
                setattr(self.plot.labels, aesthetic, aesthetic)
        return rewritten

    def _join(self, aesthetic: str, expression: Any, sides: list[str]) -> str | None:
        """Join an expression's outside values, and name their column. It is None without any."""
        start = start_of(expression)
        if isinstance(start, str) and start in self.columns:
            return None  # even if the column's name reads as an expression, as "a-b" does
        values_for = {}
        for side in sides:
            values = outside_values(
                expression, self.frames[side], self.plot.environment, self.sides.get(side)
            )
            if values is not None:
                values_for[side] = values
        if not values_for:
            return None

        def suitability(side: str) -> float:
            return share_known(values_for[side], self.frames[side].index)

        best = max(values_for, key=suitability)
        frame = self.frames[best]
        source = f"the values mapped to {aesthetic}"
        values = per_element(values_for[best], frame, source, self.sides.get(best))
        column = _column_name(start)
        frame = frame.assign(**{column: values})
        self.frames[best] = frame
        self.joined[column] = frame[column][~frame.index.duplicated()]
        return column

    def match_fixed_aesthetics(self, layer: Any, side: str, is_drawn: Any) -> None:
        """Match to the drawn elements a layer's fixed aesthetics that hold a value for each."""
        frame = self.frames[side]
        fixed = layer.geom.aes_params
        for name, values in fixed.items():
            is_full_list = isinstance(values, list | np.ndarray) and len(values) == len(frame)
            if not is_full_list and not isinstance(values, pd.Series):
                continue
            if self.facets:
                raise InputError(
                    f"Facets reorder the elements, so {name}= cannot hold a value for each. "
                    f"Map it with aes({name}=…) and add scale_{name}_identity()."
                )
            matched = per_element(values, frame, f"{name}=", self.sides.get(side))
            fixed[name] = list(matched[is_drawn])

    def inherited_by(self, layer: Any, frame: pd.DataFrame) -> Mapping:
        """Give the part of the plot's mapping that a layer inherits: what its frame can answer."""
        if not layer.inherit_aes:
            return {}
        lacking = self._all_columns.difference(frame.columns)
        return {
            name: expression
            for name, expression in self.plot_mapping.items()
            if _can_answer(frame, expression, lacking)
        }

    def bind(self, layer: Any, frame: pd.DataFrame, mapping: Mapping) -> None:
        """Give a layer its frame and whole mapping. An aesthetic mapped to None is left out."""
        mapping = {name: value for name, value in mapping.items() if value is not None}
        checker = self._checker
        for name in mapping.keys() - layer.geom.aes_params.keys():
            checker.require_mapped(name, start_of(mapping[name]), frame)
        frame, mapping = self._with_ranked_order(frame, mapping)
        grouping = [start_of(mapping.get(name)) for name in (*LEGEND_AESTHETICS, "group")]
        frame = with_levels(frame, [*self.facets, *grouping])
        layer.mapping = aes(**mapping)
        layer.inherit_aes = False
        internals.set_layer_source(layer, frame.reset_index(drop=True))

    def _with_ranked_order(
        self, frame: pd.DataFrame, mapping: Mapping
    ) -> tuple[pd.DataFrame, Mapping]:
        """Turn an ``order`` of words or categories into ranks, or plotnine might group by it."""
        values = mapped_values(mapping.get("order"), frame, self.plot.environment)
        if values is None or values.dtype.kind in CONTINUOUS_KINDS:
            return frame, mapping
        ranks = order_ranks(values)
        frame = frame.assign(_order=np.where(ranks > 0, ranks, np.nan))
        return frame, mapping | {"order": "_order"}

    def bind_own_data(self, layer: Any) -> None:
        """Bind a layer that has data of its own, or a function of the plot's."""
        frame = internals.layer_source(layer)
        if callable(frame):
            frame = frame(self.plot.data)
        if hasattr(frame, "to_pandas"):
            frame = frame.to_pandas()
        if not isinstance(frame, pd.DataFrame):
            return
        for column, values in self.joined.items():  # the same elements take the same values
            if not is_unlabelled(frame.index) and frame.index.isin(values.index).all():
                frame = frame.assign(**{column: values.loc[frame.index].array})

        mapping = self.inherited_by(layer, frame) | dict(layer.mapping)
        self.plot.labels.add_defaults(layer.mapping.labels)
        for name, expression in mapping.items():
            own_values = self._values_for_own_data(name, expression, frame)
            if own_values is not None:
                column = f"_given_{name}"
                frame = frame.assign(**{column: own_values})
                mapping[name] = starting_at(expression, column)
        self.bind(layer, frame, mapping)

    def _values_for_own_data(self, aesthetic: str, expression: Any, frame: pd.DataFrame) -> Any:
        """Compute a mapping in a layer's own data, or give None if plotnine can do so.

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

    def finish(self) -> None:
        """Take the steps that need every layer to be bound."""
        layer_frames = [internals.layer_source(layer) for layer in self.plot.layers]
        self._checker.require_facets(self.facets, self.plot.data, layer_frames)
        for column, layers in self._layers_by_grouping_column().items():
            if len(layers) > 1:
                self._share_levels(column, layers)

    def _layers_by_grouping_column(self) -> dict[str, list[Any]]:
        """Find the categorical columns that legends show, and the layers that map each."""
        layers_of: dict[str, list[Any]] = {}
        for layer in self.plot.layers:
            frame = internals.layer_source(layer)
            if not isinstance(frame, pd.DataFrame):
                continue
            in_legends = names_in(layer.mapping.get(name) for name in LEGEND_AESTHETICS)
            for column in in_legends & set(frame.select_dtypes("category")):
                layers_of.setdefault(column, []).append(layer)
        return layers_of

    def _share_levels(self, column: str, layers: list[Any]) -> None:
        """Give a column the same levels in these layers, or a subset would reorder its legend."""
        frames = [internals.layer_source(layer) for layer in layers]
        drawn = dict.fromkeys(level for frame in frames for level in frame[column].cat.categories)
        in_whole_order: list[Any] = []
        for whole in self.frames.values():
            if column in whole:
                values = with_levels(whole[[column]], [column])[column]
                in_whole_order.extend(values.astype("category").cat.categories)
        levels = [level for level in dict.fromkeys([*in_whole_order, *drawn]) if level in drawn]
        for layer, frame in zip(layers, frames, strict=True):
            shared = frame[column].cat.set_categories(levels)
            internals.set_layer_source(layer, frame.assign(**{column: shared}))


def _column_name(mapped: Any) -> str:
    """Name the column for some outside values.

    The name is no expression, so that a frame that lacks the column cannot evaluate it either.
    """
    if isinstance(mapped, str):
        return re.sub(r"\W+", "_", mapped)
    return f"_given_{id(mapped)}"


def _can_answer(frame: pd.DataFrame, expression: Any, lacking: set[str]) -> bool:
    """Tell whether a frame has what an expression needs. A column with no values does not count."""
    expression = start_of(expression)
    if isinstance(expression, str) and expression in frame:
        return len(frame) == 0 or bool(frame[expression].notna().any())
    return names_in([expression]).isdisjoint(lacking)
