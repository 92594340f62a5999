"""This module decides which elements a summary of groups counts, and what its groups are called."""

from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd
from plotnine import stat_density_2d, stat_ellipse, stat_hull

from ordplot.errors import InputError
from ordplot.numerics.arrays import Array
from ordplot.plot.grammar.mappings import LEGEND_AESTHETICS, mapped_values, names_in
from ordplot.plot.grammar.rarity import is_gap
from ordplot.plot.grammar.sides import Elements
from ordplot.plot.grammar.view import NAMES, View
from ordplot.plot.stats.outline import stat_of_points

Mapping = dict[str, Any]
SUMMARIES = (stat_of_points, stat_ellipse, stat_hull, stat_density_2d)
SUPPLEMENTARY_NOTE = "Groups are summarised without the supplementary {}."


def members(
    plot: Any, layer: Any, frame: pd.DataFrame, mapping: Mapping, side: str, asked: Iterable[Any]
) -> tuple[pd.DataFrame, Mapping]:
    """Return the elements that a layer's stat summarises, and its mapping.

    An element whose group is missing is in no group. Supplementary elements count only if they
    are all that is left, or if the mapping or one of the expressions `asked` speaks of them.
    """
    drawn = _without_fixed(mapping, layer)
    groups = _groups(drawn, frame, plot.environment)
    if _labels_groups(layer, drawn):
        label, groups = _labelled(layer, frame, mapping, plot.environment)
        # Each combination of the grouping values is one group.
        together = pd.concat(groups, axis=1, ignore_index=True)
        codes = together.groupby(list(together), observed=True, dropna=False).ngroup()
        frame = frame.assign(_group=codes.to_numpy(), _label=label.array)
        mapping = mapping | {"group": "_group", "label": "_label"}

    keep = np.ones(len(frame), dtype=bool)
    for values in groups:
        keep &= ~is_gap(values)
    if "supplementary" not in names_in([*drawn.values(), *asked]):
        fitted = without_supplementary(frame, keep)
        if (fitted != keep).any():
            noun = plot.view.core.noun(side).many
            plot.note(SUPPLEMENTARY_NOTE.format(noun))
        keep = fitted
    return frame[keep], mapping


def is_limit_of_fit(layer: Any, elements: Elements) -> bool:
    """Tell whether a layer draws Hotelling's limit, and names no groups or subset of its own."""
    is_hotelling = layer.stat.params.get("kind") == "hotelling"
    is_of_all = not elements.conditions and set(layer.mapping) <= {"x", "y"}
    return is_hotelling and is_of_all and elements.side == "rows"


def fitted_rows(view: View) -> pd.DataFrame:
    """Give the scores of all the rows that were fitted, shown or not, with nothing to facet by."""
    core = view.core
    return pd.DataFrame(core.basis.coords(core.rows.blocks[0], "rows"), columns=view.fit.axes)


def without_supplementary(frame: pd.DataFrame, keep: Array) -> Array:
    """Keep the fitted ones among some elements, or all of them if none was fitted."""
    fitted = keep & ~frame["supplementary"].to_numpy(dtype=bool)
    return fitted if fitted.any() else keep


def _without_fixed(mapping: Mapping, layer: Any) -> Mapping:
    """Leave out of a mapping the aesthetics that the layer sets to a fixed value."""
    return {name: value for name, value in mapping.items() if name not in layer.geom.aes_params}


def _groups(mapping: Mapping, frame: pd.DataFrame, environment: Any) -> list[pd.Series]:
    """Find what plotnine groups by: ``group``, or else every discrete aesthetic."""
    stated = mapped_values(mapping.get("group"), frame, environment)
    if stated is not None:
        return [stated]
    expressions = [mapping.get(name) for name in LEGEND_AESTHETICS]
    groups: list[pd.Series] = []
    for expression in expressions:
        values = mapped_values(expression, frame, environment)
        if values is None or values.dtype.kind in "iufMm":  # numbers and times are continuous
            continue
        if not any(values.equals(other) for other in groups):
            groups.append(values)
    return groups


def _labels_groups(layer: Any, mapping: Mapping) -> bool:
    """Tell whether the layer writes one label for each group, and not one for each element."""
    if "label" not in layer.geom.REQUIRED_AES or not isinstance(mapping.get("label"), str):
        return False
    return isinstance(layer.stat, stat_of_points) and not layer.stat.keeps_points


def _labelled(
    layer: Any, frame: pd.DataFrame, mapping: Mapping, environment: Any
) -> tuple[pd.Series, list[pd.Series]]:
    """Find the label of each element's group, and the groups, which a mapped label may divide."""
    expression = mapping["label"]
    label = mapped_values(expression, frame, environment)
    if label is None:
        raise InputError(
            f"aes(label={expression!r}) is neither a column nor an expression in the columns. "
            'Name the annotation that holds the groups, as in aes(label="species").'
        )
    # The plot's own label may be meant for the elements, as their names are.
    names_elements = expression == NAMES or ("label" not in layer.mapping and label.is_unique)
    aesthetics = layer.geom.aesthetics()
    text_mapping = {name: value for name, value in mapping.items() if name in aesthetics}
    if not names_elements:
        drawn = _without_fixed(text_mapping, layer)
        return label, [*_groups(drawn, frame, environment), label]
    # A fixed colour changes the ink of the labels, and not which groups they name.
    groups = _groups(text_mapping, frame, environment) or _groups(mapping, frame, environment)
    if not groups:
        raise InputError(
            f"{type(layer.stat).__name__} gives one label to each group, and this layer has no "
            'groups. Name the annotation that holds them, as in aes(label="species").'
        )
    return _joined_names(groups), groups


def _joined_names(groups: list[pd.Series]) -> pd.Series:
    """Name each element's group by its value of each grouping, as in "grazed, 2020"."""
    words = [values.convert_dtypes().astype(str) for values in groups]
    names = words[0]
    for further in words[1:]:
        names = names + ", " + further
    return names
