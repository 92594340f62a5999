"""Running many refits, and counting those that fail instead of stopping at them."""

from collections import Counter
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np

from ordplot.errors import InputError, warn
from ordplot.numerics.repeat import repeat
from ordplot.ordination.ordination import Ordination, core_of
from ordplot.remedies import Message, message_of

_LEAST_SUCCESSES = 3  # fewer replicates have no covariance on a plane


class Replicate(NamedTuple):
    """A refit to changed data, and what is to be kept of it."""

    refit: Ordination
    result: Any


class Success(NamedTuple):
    """What a worker sends back for a refit that worked, which is far smaller than the refit."""

    converged: bool
    result: Any


def run_replicates(
    task: Callable[[Any], Replicate],
    items: Sequence[Any],
    title: str,
    n_jobs: int | None,
    progress: bool,
) -> tuple[list[Any], dict[str, int]]:
    """Run a task for each item, such as a seed, and `tally` the outcomes."""
    return tally(repeat(attempt, task, items, title, n_jobs, progress))


def attempt(task: Callable[[Any], Replicate], item: Any) -> Success | Message:
    """Run one refit. If the changed data cannot be fitted, give the reason instead."""
    try:
        refit, result = task(item)
    except (InputError, np.linalg.LinAlgError) as error:
        return message_of(error)
    search = core_of(refit).model.search
    converged = search is None or search.converged is not False
    return Success(converged, result)


def tally(outcomes: list[Success | Message]) -> tuple[list[Any], dict[str, int]]:
    """Give the results of the refits that worked, and count each reason for which others failed."""
    successes = [outcome for outcome in outcomes if isinstance(outcome, Success)]
    failures = Counter(outcome for outcome in outcomes if isinstance(outcome, Message))
    if failures:
        commonest, _ = failures.most_common(1)[0]
        message = Message(
            f"{failures.total():,} of {len(outcomes):,} replicates failed. The commonest reason: ",
            commonest,
        )
        if len(successes) < _LEAST_SUCCESSES:
            raise InputError(message)
        warn(message)
    n_unfinished = sum(not success.converged for success in successes)
    if n_unfinished:
        warn(
            f"{n_unfinished:,} of {len(outcomes):,} replicates hit the iteration limit, and were "
            "kept."
        )
    results = [success.result for success in successes]
    return results, {str(reason): count for reason, count in failures.items()}
