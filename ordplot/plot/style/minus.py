"""This module writes the negative numbers of a figure's scales with a minus sign, not a hyphen."""

import re
from collections.abc import Iterable
from typing import Any

from ordplot.plot import internals
from ordplot.plot.style.legends import legends_of

_NUMBER = re.compile(r"-?[\d.,]+(e[-+]?\d+)?%?")


def with_minus_signs(labels: Iterable[Any]) -> list[Any]:
    """Replace the hyphens in those labels that are numbers."""
    return [
        label.replace("-", "−") if isinstance(label, str) and _NUMBER.fullmatch(label) else label
        for label in labels
    ]


def use_minus_signs(panel: Any) -> None:
    """Rewrite the ticks of a panel's continuous axes."""
    for axis in (panel.x, panel.y):
        if _writes_numbers(axis.scale):
            axis.labels = with_minus_signs(axis.labels)


def use_minus_signs_in_legends(plot: Any) -> None:
    """Rewrite the labels of a built plot's continuous legends."""
    for scale, _ in legends_of(plot).values():
        if scale.labels is True and _writes_numbers(scale):
            labels = list(scale.get_labels(scale.get_bounded_breaks()))
            if (rewritten := with_minus_signs(labels)) != labels:
                scale.labels = lambda _, rewritten=rewritten: rewritten


def _writes_numbers(scale: Any) -> bool:
    """Tell whether a scale's labels are formatted numbers, and no names or words of the user's."""
    is_formatted = scale.labels is True or callable(scale.labels)
    return is_formatted and not isinstance(scale, internals.scale_discrete)
