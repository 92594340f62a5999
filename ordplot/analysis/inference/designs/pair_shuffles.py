"""Shuffling a map's dissimilarities among the pairs of its objects."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ordplot.inputs.dissimilarity import Objects
from ordplot.methods.scaling.stress_problem import observed
from ordplot.numerics.arrays import Array
from ordplot.ordination.model import Model


class ShuffledPairs(NamedTuple):
    """Shuffled dissimilarities, with the pairs' weights if those were moved too."""

    objects: Objects
    weights: Array | None


@dataclass(frozen=True, eq=False)
class PairShuffle:
    """Any two observed dissimilarities of a map may be exchanged."""

    model: Model
    moves_weights: bool

    hypothesis = (
        "The dissimilarities are dealt to the pairs at random. Distances computed from any table, "
        "even of pure noise, reject this. It is not a test of groups, or of related variables."
    )

    def draw(self, seed: int) -> ShuffledPairs:
        """Shuffle once. Pairs that are missing or have no weight stay where they are."""
        objects = self.model.dissimilarity
        pair_weights = self.model.pairs.pair_weights
        _, weights = observed(objects, pair_weights)
        used = slice(None) if weights is None else weights > 0
        order = np.arange(len(objects.condensed()))
        order[used] = np.random.default_rng(seed).permutation(order[used])
        shuffled = Objects(objects.notes, objects.condensed()[order])
        if self.moves_weights and pair_weights is not None:
            return ShuffledPairs(shuffled, pair_weights[order])
        return ShuffledPairs(shuffled, None)


def weights_follow_dissimilarities(model: Model) -> bool:
    """Say whether a map's weights only rise, or only fall, with δ, as Sammon's 1/δ do."""
    if model.pairs.pair_weights is None:
        return False
    delta, weights = observed(model.dissimilarity, model.pairs.pair_weights)
    assert weights is not None
    used = weights > 0
    steps = np.diff(weights[used][np.argsort(delta[used])])
    return bool((steps > 0).any() != (steps < 0).any())
