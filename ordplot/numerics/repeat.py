"""This module repeats a task, here or wherever joblib sends it, with the same results."""

import pickle
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from itertools import islice
from math import ceil
from typing import Any

import numpy as np

from ordplot.errors import InputError
from ordplot.numerics.arrays import Array, Seed
from ordplot.numerics.threads import check_jobs, one_blas_thread, thread_map
from ordplot.remedies import OptionName

_BATCHES_PER_WORKER = 12  # enough to balance the load and to move the progress bar
_BATCHES_PER_ROUND = 3  # for each worker, on a backend that cannot stream results
_BAR_DELAY = 2  # seconds; quicker work shows no bar
_GRAPH_BYTES = 8_000_000  # Dask warns of larger tasks


def generator(seed: Seed) -> np.random.Generator:
    """Make the random generator for a `seed` argument."""
    try:
        return np.random.default_rng(seed)
    except (TypeError, ValueError):
        raise InputError(
            OptionName("seed"), f" must be a whole number from 0 or a Generator, not {seed!r}."
        ) from None


def seeds(seed: Seed, count: int) -> list[int]:
    """Draw a seed for each repeat beforehand, so that the order of work cannot matter."""
    return [int(value) for value in generator(seed).integers(2**63, size=count)]


def progress_bar(total: int | None, title: str, show: bool) -> Any:
    """Make a bar that appears only once the work has taken a while, and obeys TQDM_DISABLE."""
    from tqdm import tqdm

    options: dict[str, Any] = {} if show else {"disable": True}
    if type(sys.stderr).__module__.startswith("ipykernel"):
        options["file"] = sys.stdout  # a notebook paints stderr red, even once the bar is erased
    return tqdm(total=total, desc=title, delay=_BAR_DELAY, leave=False, **options)


def repeat(
    task: Callable[[Any, Any], Any],
    shared: Any,
    items: Sequence[Any],
    title: str,
    n_jobs: int | None,
    progress: bool,
    threads: int = 1,
) -> list[Any]:
    """Compute ``[task(shared, item) for item in items]``. `task` must be importable.

    Work that joblib would leave in this process runs on `threads`.
    """
    check_jobs(n_jobs)
    if not len(items):
        return []
    results = []
    with progress_bar(len(items), title, progress and len(items) > 1) as bar:
        workers = _workers(n_jobs)
        if workers == 1:
            with thread_map(threads) as mapper:
                for result in mapper(lambda item: task(shared, item), items):
                    results.append(result)
                    bar.update()
            return results
        from joblib import delayed

        size = ceil(len(items) / (workers * _BATCHES_PER_WORKER))
        with _shipped(shared) as payload:
            jobs = (
                delayed(_batch)(task, payload, list(items[start : start + size]))
                for start in range(0, len(items), size)
            )
            for batch in _finished(jobs, n_jobs, workers):
                results += batch
                bar.update(len(batch))
    return results


def _finished(jobs: Iterator[Any], n_jobs: int | None, workers: int) -> Iterator[list[Any]]:
    """Yield the jobs' results in order, a round at a time if the backend cannot stream them."""
    from joblib import Parallel
    from joblib.parallel import get_active_backend

    if get_active_backend()[0].supports_return_generator:
        yield from Parallel(n_jobs, batch_size=1, return_as="generator")(jobs)
        return
    with Parallel(n_jobs, batch_size=1) as parallel:
        while some := list(islice(jobs, workers * _BATCHES_PER_ROUND)):
            yield from parallel(some)


def _workers(n_jobs: int | None) -> int:
    """Count the workers that joblib would use. One means that the work stays in this process."""
    if n_jobs == 1:
        return 1
    from joblib import effective_n_jobs

    if _dask_client() is not None:
        # Work goes to a cluster even if it has one worker, or none so far.
        return max(effective_n_jobs(n_jobs or -1), 2)
    return int(effective_n_jobs(n_jobs))


def _dask_client() -> Any:
    """Give the client of joblib's active backend if that is Dask, and otherwise None."""
    from joblib.parallel import get_active_backend

    backend = get_active_backend()[0]
    return backend.client if type(backend).__name__ == "DaskDistributedBackend" else None


@contextmanager
def _shipped(shared: Any) -> Iterator[Any]:
    """Pack the shared data as one array, which joblib's processes map from a single file.

    On Dask it becomes one future, which each worker fetches once. It is joined from pieces that are
    tasks, so the scheduler can make it again whichever workers die. Scattered data would be lost:
    the Active Memory Manager drops all its copies but one.
    """
    import cloudpickle

    payload = np.frombuffer(cloudpickle.dumps(shared), dtype=np.uint8)
    client = _dask_client()
    if client is None:
        yield payload
        return
    pieces = [
        client.submit(np.asarray, payload[start : start + _GRAPH_BYTES], pure=False)
        for start in range(0, len(payload), _GRAPH_BYTES)
    ]
    future = client.submit(np.concatenate, pieces, pure=False)
    del pieces  # so that workers need not hold the data twice
    try:
        yield future
    finally:
        future.release()


def _batch(task: Callable[[Any, Any], Any], payload: Array, items: Sequence[Any]) -> list[Any]:
    """Unpack the shared data on a worker, and run the task on some of the items."""
    shared = pickle.loads(payload.data)
    with one_blas_thread():
        return [task(shared, item) for item in items]
