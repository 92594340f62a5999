"""What the permutation tests share."""

from typing import Any

import numpy as np
import pandas as pd

from ordplot.errors import check_count
from ordplot.numerics.arrays import Array, Seed
from ordplot.numerics.repeat import seeds

_BATCH_CELLS = 500_000


def batches(permutations: int, n: int, seed: Seed) -> list[tuple[int, int]]:
    """A seed and a count for each batch of permutations of n things."""
    total, size = check_count("permutations", permutations, 0), max(_BATCH_CELLS // n, 1)
    counts = [min(size, total - start) for start in range(0, total, size)]
    return list(zip(seeds(seed, len(counts)), counts, strict=True))


def shuffles(batch: tuple[int, int], n: int, strata: Array | None = None) -> Array:
    """One permutation a row, each keeping every position within its stratum."""
    rng, count = np.random.default_rng(batch[0]), batch[1]
    out = np.tile(np.arange(n), (count, 1))
    if strata is None:
        return rng.permuted(out, axis=1, out=out)
    for members in pd.Series(strata).groupby(strata).indices.values():
        out[:, members] = rng.permuted(out[:, members], axis=1)
    return out


def p_value(observed: Any, null: Array) -> Any:
    """(1 + the count of null values as large) / (1 + their number). Rounding counts as a tie."""
    return (1 + np.sum(null >= observed - 1e-9 * np.abs(observed), axis=0)) / (1 + len(null))
