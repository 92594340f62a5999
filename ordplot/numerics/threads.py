"""This module runs kernels on threads, and keeps BLAS from competing for the cores."""

import os
import threading
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from functools import cache
from typing import Any

from ordplot.errors import InputError
from ordplot.remedies import OptionName

Mapper = Callable[[Callable[[Any], Any], Iterable[Any]], Iterable[Any]]

_lock = threading.Lock()
_holders = 0  # how many callers are inside `one_blas_thread`
_limit: Any = None
_IMPORTED_BY = os.getpid()


@cache
def _controller() -> Any:
    """Find the loaded BLAS libraries once, since the search is slow."""
    import scipy.linalg  # noqa: F401  (SciPy has a BLAS of its own, which must be loaded to be seen)
    from threadpoolctl import ThreadpoolController

    return ThreadpoolController().select(user_api="blas")


@contextmanager
def one_blas_thread() -> Iterator[None]:
    """Keep BLAS to one thread, which also makes its sums round alike on any number of cores.

    Several threads may be inside at once. The last to leave restores the earlier limits.
    """
    global _holders, _limit
    with _lock:
        if _holders == 0:
            _limit = _controller().limit(limits=1)
        _holders += 1
    try:
        yield
    finally:
        with _lock:
            _holders -= 1
            if _holders == 0:
                _limit.restore_original_limits()


def check_jobs(n_jobs: int | None) -> None:
    """Refuse a number of jobs that joblib would refuse."""
    if n_jobs is not None and (not isinstance(n_jobs, int) or n_jobs == 0):
        raise InputError(
            OptionName("n_jobs"),
            f" must be a positive number, or -1 for all cores, not {n_jobs!r}.",
        )


def thread_count(n_jobs: int | None) -> int:
    """Turn `n_jobs` into threads. None means every core, as does −1; −2 means all but one."""
    from joblib import cpu_count  # which honours affinity and a container's quota

    check_jobs(n_jobs)
    cores = cpu_count()
    if n_jobs is None:
        return cores
    if n_jobs > 0:
        return n_jobs
    return max(cores + 1 + n_jobs, 1)


def openmp_threads(threads: int) -> int:
    """Give the number of threads that OpenMP can safely use.

    That is one in a forked child, where GNU OpenMP would wait for ever for its parent's threads.
    """
    return threads if os.getpid() == _IMPORTED_BY else 1


@contextmanager
def thread_map(threads: int) -> Iterator[Mapper]:
    """Provide a `map` that runs on this many threads, with BLAS kept to one."""
    with one_blas_thread():
        if threads == 1:
            yield map
            return
        pool = ThreadPoolExecutor(threads)
        try:
            yield pool.map
        finally:
            pool.shutdown(cancel_futures=True)
