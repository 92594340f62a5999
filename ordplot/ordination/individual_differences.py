"""The space of a fit to several sources."""

import numpy as np
import pandas as pd

from ordplot.inputs.dissimilarity import Objects
from ordplot.numerics.arrays import Array
from ordplot.numerics.stretched import StretchedStress, descend_stretched
from ordplot.ordination.parts import Given
from ordplot.tags import part, stored

# Refitting only the weights is quick, and a warning needs only four decimals of the stress.
_MAX_ITER = 200
_TOLERANCE = 1e-8


@part("sources")
class SourceSpace(Given):
    """The space of several sources of dissimilarities, such as judges, that share one map.

    Each source's dissimilarities stand for the distances after its own stretch of the axes.

    Attributes
    ----------
    given
        The sources' root mean square, with each first scaled to a mean square of 1.
    names
        The names of the sources.
    values
        Each source's dissimilarities, as they were given.
    stretches
        Each source's weight on each axis.
    """

    names: pd.Index = stored("names", shape="sources", kw_only=True)
    values: Array = stored("values", shape="sources pairs", kw_only=True)
    stretches: Array = stored("stretches", shape="sources axes", kw_only=True)

    def each(self) -> dict[object, Objects]:
        """Give the dissimilarities by source."""
        return {
            name: Objects(self.given.notes, row)
            for name, row in zip(self.names, self.values, strict=True)
        }

    def to_frame(self) -> pd.DataFrame:
        """List all the pairs, source by source."""
        labels = self.given.labels
        first, second = np.triu_indices(len(labels), 1)
        return pd.DataFrame(
            {
                "source": self.names.repeat(len(first)),
                "first": labels[np.tile(first, len(self.names))],
                "second": labels[np.tile(second, len(self.names))],
                "value": self.values.ravel(),
            }
        )

    def stress_on(self, coords: Array) -> float:
        """Give the pooled stress-1 of another shared map, with the weights that suit it best."""
        stress = StretchedStress(self.values, self.level)
        return descend_stretched(stress, coords, _MAX_ITER, _TOLERANCE, hold_space=True).stress
