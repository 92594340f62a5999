"""This module keeps in one legend the aesthetics that show one variable.

plotnine merges two legends only if their titles and entries are the same. So a user who renames
the colours would otherwise split them from the shapes.
"""

from typing import Any

from ordplot.plot import internals
from ordplot.plot.grammar.mappings import LEGEND_AESTHETICS, full_mapping
from ordplot.plot.style.legends import legend_title


def keep_legends_merged(plot: Any) -> None:
    """Pass the title and the entries that the user gave one aesthetic on to its partners."""
    for variable, aesthetics in _aesthetics_by_variable(plot).items():
        _share_title(plot, variable, aesthetics)
        _share_entries(plot, aesthetics)


def _aesthetics_by_variable(plot: Any) -> dict[str, list[str]]:
    by_variable: dict[str, list[str]] = {}
    for layer in plot.layers:
        for aesthetic, variable in full_mapping(plot, layer).items():
            if aesthetic not in LEGEND_AESTHETICS or not isinstance(variable, str):
                continue
            aesthetics = by_variable.setdefault(variable, [])
            if aesthetic not in aesthetics:
                aesthetics.append(aesthetic)
    return by_variable


def _share_title(plot: Any, variable: str, aesthetics: list[str]) -> None:
    titles = {name: legend_title(plot, name) for name in aesthetics}
    retitled = [name for name in aesthetics if titles[name] not in (None, variable)]
    if not retitled:
        return
    for name in aesthetics:
        if name not in retitled:
            setattr(plot.labels, name, titles[retitled[0]])


def _share_entries(plot: Any, aesthetics: list[str]) -> None:
    scales = [plot.scales.get_scales(name) for name in aesthetics]
    users_scale = next((scale for scale in scales if scale is not None), None)
    if isinstance(users_scale, internals.scale_discrete):
        entries = {name: getattr(users_scale, name) for name in ("breaks", "labels", "limits")}
        plot.scales.entries = plot.scales.entries | dict.fromkeys(aesthetics, entries)
