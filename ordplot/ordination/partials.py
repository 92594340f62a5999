"""How each of several groups of variables sees the rows."""

import numpy as np
import pandas as pd

from ordplot.numerics.arrays import Array
from ordplot.ordination.basis import Basis
from ordplot.tags import part, stored


@part("partials")
class Partials:
    """The partial points of `mfa`. Each group gives a row one, and the row is their mean.

    Attributes
    ----------
    groups
        The names of the groups of variables.
    standard
        The standard coordinates of the partial points.
    membership
        The position in `groups` of each column's group.
    loadings
        V, of the table as it was weighted.
    """

    groups: pd.Index = stored("groups", shape="groups")
    standard: Array = stored("standard", shape="rows groups axes")
    membership: Array = stored("membership", shape="columns")
    loadings: Array = stored("loadings", shape="columns axes")

    def coords(self, basis: Basis) -> Array:
        """Give the partial points in a view, by row, group and axis."""
        return self.standard @ _row_map(basis)

    def frame(self, basis: Basis, labels: pd.Index) -> pd.DataFrame:
        """Give the partial points as a frame, with a line for each row and group."""
        index = pd.MultiIndex.from_product([labels.to_flat_index(), self.groups])
        return pd.DataFrame(self.coords(basis).reshape(len(index), -1), index, list(basis.names))

    def group_coords(self, basis: Basis) -> pd.DataFrame:
        """Give each group's Lg: its weighted squared covariances with each standardised axis."""
        scores = _row_map(basis)
        covariances = self.loadings * basis.singular @ (scores / np.linalg.norm(scores, axis=0))
        members = self.membership == np.arange(len(self.groups))[:, None]
        return pd.DataFrame(members @ covariances**2, self.groups, list(basis.names))


def _row_map(basis: Basis) -> Array:
    """Give Dᵖ·T, which takes standard rows to those of a view."""
    return basis.singular[:, None] ** basis.conference[0] * basis.turn
