"""This module finds a whole fit's groups, from which every view takes its colours and shapes."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

import pandas as pd

from ordplot.ordination.annotation import for_all_elements
from ordplot.ordination.ordination import with_side
from ordplot.ordination.side import Side
from ordplot.plot import internals
from ordplot.plot.grammar.mappings import full_mapping, names_in, start_of
from ordplot.plot.grammar.sides import SIDES
from ordplot.plot.grammar.view import MEASURES, View
from ordplot.plot.style.palette import PALETTED

MOST_GROUPS = 60  # that a legend can hold


def groups_in(values: Any, side: Side | None = None) -> list[Any]:
    """List the groups among the values of all of a side's elements, in the palette's order.

    Groups that only supplementary elements have come last, so that adding them moves no colour.
    Of more groups than a legend can hold none is listed: a figure shows only a few of those, and
    needs the most distinct colours for them.
    """
    if pd.Series(values).nunique() > MOST_GROUPS:
        return []
    groups = pd.Categorical(values)
    fitted = groups
    if side is not None:
        is_supplementary = side.unfiltered().each("supplementary", bool)
        fitted = groups[~is_supplementary]
    ordered = [
        *fitted.remove_unused_categories().categories,
        *groups.remove_unused_categories().categories,
    ]
    return list(dict.fromkeys(ordered))


def whole_values(view: View, side: str, mapped: Any, environment: Any) -> pd.Series | None:
    """Compute a mapping for all of a side's elements, filtered out or not.

    It is None if the mapping is not for this side, or has values for the shown elements alone.
    """
    elements = view.core.side(side)
    whole = elements.unfiltered()
    if isinstance(mapped, str):
        if mapped in whole.notes:
            return whole.notes[mapped]
        names = names_in([mapped])
        columns = names & (view.columns("rows") | view.columns("cols"))
        if not whole.size or not columns <= view.columns(side):
            return None
        unfiltered_view = replace(view, fit=with_side(view.fit, side, whole))
        frame = unfiltered_view.whole(side, names)
        if mapped in frame:
            return frame[mapped]
        try:
            mapped = internals.evaluate(mapped, frame, environment)
        except Exception:  # the layer that has this mapping will say what is wrong
            return None
        if isinstance(mapped, pd.Series) and mapped.index.equals(frame.index):
            return mapped
    if isinstance(mapped, dict | pd.Series):
        matched = for_all_elements(pd.Series(mapped).to_frame(), elements)
        return None if matched is None else matched.iloc[:, 0]
    is_flat = pd.api.types.is_list_like(mapped) and getattr(mapped, "ndim", 1) == 1
    if is_flat and len(mapped) == whole.size:
        return pd.Series(mapped)
    return None


def mapped_groups(plot: Any, view: View) -> dict[str, list[list[Any]]]:
    """List, for each aesthetic, the groups of every variable of the fit that is mapped to it."""
    mappings = [full_mapping(plot, layer) for layer in plot.layers]
    groups_of: dict[str, list[list[Any]]] = {}
    for aesthetic in PALETTED:
        variables = _distinct(start_of(mapping.get(aesthetic)) for mapping in mappings)
        variables = [mapped for mapped in variables if not _is_from_axes(view, mapped)]
        groups_of[aesthetic] = []
        for side in SIDES:
            for mapped in variables:
                values = whole_values(view, side, mapped, plot.environment)
                if values is not None:
                    groups_of[aesthetic].append(groups_in(values, view.core.side(side)))
    return groups_of


def _distinct(variables: Iterable[Any]) -> list[Any]:
    """List each mapped expression or object once, and leave out None."""
    by_key = {}
    for variable in variables:
        if variable is not None:
            key = variable if isinstance(variable, str) else id(variable)
            by_key[key] = variable
    return list(by_key.values())


def _is_from_axes(view: View, mapped: Any) -> bool:
    """Tell whether a mapping is an axis or a measure of fit, which have no groups."""
    if not isinstance(mapped, str):
        return False
    is_annotation = any(mapped in view.core.side(side).notes for side in SIDES)
    return not is_annotation and mapped in (*view.fit.axes, *MEASURES)
