"""How each of several groups of variables sees the rows."""

import numpy as np
import pandas as pd

from ordplot.numerics.arrays import Array
from ordplot.ordination.basis import Basis
from ordplot.tags import part, stored


@part("partials")
class Partials:
    """Each fitted row is the mean of its partial points, of which each group gives one."""

    groups: pd.Index = stored("groups", shape="groups")
    standard: Array = stored("standard", shape="rows groups axes")  # rows × groups × axes
    # the position in `groups` of each column
    membership: Array = stored("membership", shape="columns")
    # V, of the table as it was weighted
    loadings: Array = stored("loadings", shape="columns axes")

    def coords(self, basis: Basis) -> Array:
        """The partial points in a view, by row, group and axis."""
        return self.standard @ _row_map(basis)

    def frame(self, basis: Basis, labels: pd.Index) -> pd.DataFrame:
        """`coords`, with a line for each row and group."""
        index = pd.MultiIndex.from_product([labels.to_flat_index(), self.groups])
        return pd.DataFrame(self.coords(basis).reshape(len(index), -1), index, list(basis.names))

    def group_coords(self, basis: Basis) -> pd.DataFrame:
        """Lg: each group's weighted squared covariances with an axis's standardised scores."""
        scores = _row_map(basis)
        covariances = self.loadings * basis.singular @ (scores / np.linalg.norm(scores, axis=0))
        members = self.membership == np.arange(len(self.groups))[:, None]
        return pd.DataFrame(members @ covariances**2, self.groups, list(basis.names))


def _row_map(basis: Basis) -> Array:
    return basis.singular[:, None] ** basis.conference[0] * basis.turn
