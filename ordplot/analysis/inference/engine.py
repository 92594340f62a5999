"""The one loop that computes a statistic for every permutation.

A design says which permutations there are, and a test says what to compute. The engine does the
work batch by batch, in parallel and with a progress bar. Each batch has its seed beforehand, so
the result does not depend on how many workers there are.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, Protocol

import numpy as np

from ordplot.numerics.arrays import Array
from ordplot.numerics.repeat import repeat
from ordplot.numerics.threads import thread_count


class Draws(Protocol):
    """A source of permutations, in batches that can be made independently of one another."""

    @property
    def batches(self) -> Sequence[Any]:
        """A small description of each batch, which is all that a worker needs to make it."""

    def draw(self, batch: Any) -> Any:
        """Make the permutations of one batch."""


@dataclass(frozen=True)
class Seeds:
    """The draws for a statistic that shuffles its own data, and needs only a seed each time."""

    batches: Sequence[int]

    def draw(self, batch: int) -> int:
        """Hand the seed on as it is."""
        return batch


@dataclass(frozen=True)
class Engine:
    """The engine that permutes, with the user's choices of how it runs.

    Attributes
    ----------
    n_jobs, progress
        The arguments of the test.
    title
        The label of the progress bar.
    on_threads
        Whether the workers are threads, by default one a core, instead of joblib's. That suits
        matrix products, which release the interpreter's lock and share one large matrix.
    """

    n_jobs: int | None
    progress: bool
    title: str = "Permutations"
    on_threads: bool = False

    def each_batch(self, statistic: Callable[[Any], Any], draws: Draws) -> list[Any]:
        """Apply `statistic` to each batch of permutations, and list the results in order."""
        n_jobs = self.n_jobs
        threads = 1
        if self.on_threads:
            threads = thread_count(self.n_jobs)
            n_jobs = 1
        shared = (statistic, draws)
        return repeat(_of_batch, shared, draws.batches, self.title, n_jobs, self.progress, threads)

    def null(self, statistic: Callable[[Any], Array], draws: Draws) -> Array:
        """Compute the null distribution, with a row for each permutation.

        `statistic` takes a batch of permutations, and gives a value or a row for each.
        """
        results = self.each_batch(statistic, draws)
        if not results:
            return np.empty(0)
        return np.concatenate(results)


def _of_batch(shared: tuple[Callable[[Any], Any], Draws], batch: Any) -> Any:
    statistic, draws = shared
    return statistic(draws.draw(batch))
