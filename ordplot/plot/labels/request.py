"""A request is a label that has been measured for a panel of known size."""

from dataclasses import dataclass

import numpy as np

from ordplot.numerics.arrays import Array
from ordplot.plot.labels.label import Label, Tally, Turn


@dataclass
class Request:
    """A label asks for room, with its lengths in points from the panel's lower left corner.

    Attributes
    ----------
    label : Label
    anchor : ndarray
        The place that it names, or the place where its arrow leaves the panel.
    half_size : ndarray
        Half the width and half the height of its text.
    tail : ndarray or None
        The start of its arrow, if it names one.
    wish : ndarray or None
        The place where the user would like its centre.
    box : ndarray or None
        Its rectangle, once it has a place.
    """

    label: Label
    anchor: Array
    half_size: Array
    tail: Array | None
    wish: Array | None
    box: Array | None = None

    @property
    def direction(self) -> Array | None:
        """Return the unit vector along the label's arrow, or None if that has no length."""
        if self.tail is None:
            return None
        shaft = self.anchor - self.tail
        if not shaft.any():
            return None
        return shaft / np.hypot(*shaft)

    @property
    def tally(self) -> Tally:
        """Return the tally of the label's layer."""
        return self.label.tally

    @property
    def turn(self) -> Turn:
        """Return the turn in which the label is given room."""
        return self.tally.turn_of(self.label.rank)
