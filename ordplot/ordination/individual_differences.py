"""The space of a fit to several sources."""

import numpy as np
import pandas as pd

from ordplot.inputs.dissimilarity import Objects
from ordplot.numerics.arrays import Array
from ordplot.numerics.stretched import StretchedStress, descend_stretched
from ordplot.ordination.parts import Given
from ordplot.tags import part, stored


@part("sources")
class Sources(Given):
    """Each source's dissimilarities stand for the distances after its own stretch of the axes.

    `given` is their root mean square, with each source first scaled to a mean square of 1.
    """

    names: pd.Index = stored("names", shape="sources", kw_only=True)
    # sources × pairs, as they were given
    values: Array = stored("values", shape="sources pairs", kw_only=True)
    stretches: Array = stored("stretches", shape="sources axes", kw_only=True)  # sources × axes

    def each(self) -> dict[object, Objects]:
        """The dissimilarities by source."""
        return {
            name: Objects(self.given.notes, row)
            for name, row in zip(self.names, self.values, strict=True)
        }

    def to_frame(self) -> pd.DataFrame:
        """A list of all the pairs, by source."""
        labels, m = self.given.labels, len(self.names)
        first, second = (labels[np.tile(end, m)] for end in np.triu_indices(len(labels), 1))
        source = self.names.repeat(self.values.shape[1])
        return pd.DataFrame(
            {"source": source, "first": first, "second": second, "value": self.values.ravel()}
        )

    def stress_on(self, coords: Array) -> float:
        """The pooled stress-1 of another group space, with the weights that suit it best."""
        stress = StretchedStress(self.values, self.level)
        return descend_stretched(stress, coords, 200, 1e-8, hold_space=True).stress
