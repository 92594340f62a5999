"""Fitting a long list of names beside a panel that is no taller than a page."""

from dataclasses import dataclass
from typing import Any

import numpy as np

_SMALLEST = 4.5  # points, below which print cannot be read
_LINE_HEIGHT, _LINE_SPACING = 1.0, 1.2  # ems: of a name's first line, and of each further one
_STEP = 0.25  # points


@dataclass
class AxisNames:
    """The labels of a plot's upright axis, which shrink or are left out rather than overlap."""

    plot: Any

    def fit(self) -> bool:
        """Fit the labels to the panels as they are laid out. Returns whether any changed."""
        changed = False
        for ax in self.plot.axs:
            labels = [label for label in ax.get_yticklabels() if label.get_text()]
            if len(labels) < 2:
                continue
            size = _largest_size(ax, labels)
            if size >= labels[0].get_fontsize():
                continue
            changed = True
            if size >= _SMALLEST:
                ax.tick_params(axis="y", labelsize=size)
            else:
                ax.tick_params(axis="y", labelleft=False, left=False)
                self.plot.note("The vertical axis has no room for its labels at this height.")
        return changed


def _largest_size(ax: Any, labels: list[Any]) -> float:
    """The greatest font size in points at which no label meets the next."""
    labels = sorted(labels, key=lambda label: label.get_position()[1])
    pixels = ax.transData.transform([(0, label.get_position()[1]) for label in labels])[:, 1]
    distances = abs(np.diff(pixels)) * 72 / ax.figure.dpi
    further_lines = np.array([label.get_text().count("\n") for label in labels])
    heights = _LINE_HEIGHT + _LINE_SPACING * further_lines
    size = np.min(distances / ((heights[:-1] + heights[1:]) / 2))
    return float(size // _STEP * _STEP)
