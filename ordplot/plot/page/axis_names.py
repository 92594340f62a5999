"""This module fits a long list of names beside a panel that is no taller than a page."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ordplot.plot.internals.plots import POINTS_PER_INCH

_SMALLEST_SIZE = 4.5  # points, below which print cannot be read
_SIZE_STEP = 0.25  # points; sizes are rounded down to this, so that the layout comes to rest
_FIRST_LINE_HEIGHT = 1.0  # ems
_FURTHER_LINE_HEIGHT = 1.2  # ems


@dataclass
class AxisNames:
    """These labels of a plot's upright axis shrink or are left out rather than overlap."""

    plot: Any

    def fit(self) -> bool:
        """Fit the labels to the panels as they are laid out, and tell whether any changed."""
        changed = False
        for ax in self.plot.axs:
            labels = [label for label in ax.get_yticklabels() if label.get_text()]
            if len(labels) < 2:
                continue
            size = _largest_size(ax, labels)
            if size >= labels[0].get_fontsize():
                continue
            changed = True
            if size >= _SMALLEST_SIZE:
                ax.tick_params(axis="y", labelsize=size)
            else:
                ax.tick_params(axis="y", labelleft=False, left=False)
                self.plot.note("The vertical axis has no room for its labels at this height.")
        return changed


def _largest_size(ax: Any, labels: list[Any]) -> float:
    """Find the greatest font size in points at which no label meets the next."""
    labels = sorted(labels, key=lambda label: label.get_position()[1])
    positions = [(0, label.get_position()[1]) for label in labels]
    pixels = ax.transData.transform(positions)[:, 1]
    points_apart = abs(np.diff(pixels)) * POINTS_PER_INCH / ax.figure.dpi

    further_lines = np.array([label.get_text().count("\n") for label in labels])
    heights = _FIRST_LINE_HEIGHT + _FURTHER_LINE_HEIGHT * further_lines
    ems_needed = (heights[:-1] + heights[1:]) / 2
    size = np.min(points_apart / ems_needed)
    return float(size // _SIZE_STEP * _SIZE_STEP)
