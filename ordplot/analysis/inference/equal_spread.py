"""The F that compares groups' distances to their centres, and its values if spreads are equal.

Distances to an estimated centre differ from independent draws in two ways, and plain permutation
would take both for differences in spread. A group of n seems tighter than it is, by √(1 − 1/n).
And its distances share the error of their centre, which correlates their squares by 1/(n − 1)².
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ordplot.analysis.inference.blocks import Blocks
from ordplot.numerics.arrays import Array, divide
from ordplot.ordination.regression import weighted_basis


@dataclass(frozen=True, eq=False)
class SpreadTest:
    """An analysis of variance of distances.

    Attributes
    ----------
    values, codes
        Each unit's distance, and the number of its group.
    absorbed
        The subjects, if the groups are compared within them.
    share
        The share of a squared distance that the error of the centre can shrink. It is under 1 for
        a subject, whose rows also vary about their own centroid.
    """

    values: Array
    codes: Array
    absorbed: Blocks | None = None
    share: float = 1.0

    @cached_property
    def residuals(self) -> Array:
        """Each distance less the mean of its group."""
        return Blocks.of(self.codes).centred(self.values)

    def observed_f(self) -> float:
        """Give Fisher's F."""
        return float(self._f(self.values[None])[0])

    def permuted_f(self, orders: Array) -> Array:
        """Compute F for some orders of the groups, as if their spreads were equal."""
        bias = np.sqrt(1 - self.share / np.bincount(self.codes))[self.codes]
        # The bias is taken out of the data, and put back for the group that a unit is moved to.
        values = np.empty(orders.shape)
        np.put_along_axis(values, orders, (self.residuals / bias)[None], axis=1)
        values += np.mean(self.values / bias) * bias
        return self._inflation * self._f(values)

    @cached_property
    def _inflation(self) -> float:
        """The factor by which the correlation ρ of a group's distances raises F.

        It multiplies the mean square between groups by 1 + (n − 1)·ρ, and that within by 1 − ρ.
        """
        sizes = np.bincount(self.codes)
        correlations = 1 / (sizes - 1) ** 2
        between = np.average(1 + (sizes - 1) * correlations, weights=1 - sizes / sizes.sum())
        within = np.average(1 - correlations, weights=sizes - 1)
        return float(between / within) if within else 1.0

    @cached_property
    def _blocks(self) -> Blocks:
        return self.absorbed or Blocks.of(np.zeros(len(self.codes)))

    @cached_property
    def _basis(self) -> Array:
        """An orthonormal basis of the differences among the groups."""
        indicators = self.codes[:, None] == np.arange(self.codes.max() + 1)
        return weighted_basis(self._blocks.centred(indicators.astype(float)), self._blocks.weights)

    def _f(self, values: Array) -> Array:
        """Compute F for each row of values."""
        centred = self._blocks.centred(values.T)
        between = np.sum((self._basis.T @ centred) ** 2, axis=0)
        within = np.maximum(np.sum(centred**2, axis=0) - between, 0)
        df = self._basis.shape[1]
        residual_df = len(self.codes) - self._blocks.count - df
        return divide(between * residual_df, within * df, np.inf)
