"""This module has the array type, small helpers, and the check before a large allocation."""

import sys
from collections.abc import Iterator
from pathlib import Path, PurePosixPath
from typing import Any, NamedTuple

import numpy as np

from ordplot.errors import InputError
from ordplot.remedies import Message

Array = np.ndarray[Any, np.dtype[Any]]
Seed = int | np.random.Generator | None

_ALWAYS_FITS = 32e6  # bytes; a job this small is not worth asking the system about
_GIGABYTES_FROM = 1e8  # a smaller size would be written as 0.0 GB


class _CgroupFiles(NamedTuple):
    """The places where one version of Linux's control groups reports a container's memory."""

    mount: str
    limit: str
    usage: str
    prefix: str  # of the statistics that take in the groups below


# The keys are the controller's name in /proc/self/cgroup, which is blank in version 2.
_CGROUPS = {
    "": _CgroupFiles("/sys/fs/cgroup", "memory.max", "memory.current", ""),
    "memory": _CgroupFiles(
        "/sys/fs/cgroup/memory", "memory.limit_in_bytes", "memory.usage_in_bytes", "total_"
    ),
}


def available_memory() -> float:
    """Count the bytes still to be had: the least that the machine, cgroups and ulimit leave."""
    import psutil

    free = psutil.virtual_memory().available
    least = min([free, *_left_by_cgroups(), *_left_by_ulimit()])
    return float(max(least, 0))


def _lines(path: str) -> list[str]:
    """Read a system file. One that is absent or unreadable has no lines."""
    try:
        return Path(path).read_text().splitlines()
    except (OSError, ValueError):
        return []


def _number(path: str) -> int | None:
    """Read the number in a system file, or give None if it has none, as when it says "max"."""
    for line in _lines(path):
        if line.isdecimal():
            return int(line)
    return None


def _left_by_cgroups() -> Iterator[int]:
    """Yield the room that is left in this process's control group, and in each above it."""
    group_of = {}
    for line in _lines("/proc/self/cgroup"):
        _, controllers, path = line.split(":", 2)
        for controller in controllers.split(","):
            group_of[controller] = path

    for controller, files in _CGROUPS.items():
        innermost = PurePosixPath(group_of.get(controller, "/"))
        for group in (innermost, *innermost.parents):
            folder = f"{files.mount}{group}"
            limit = _number(f"{folder}/{files.limit}")
            if limit is None:
                continue
            usage = _number(f"{folder}/{files.usage}") or 0
            # Cached files count as usage, but they give way on demand.
            statistics = dict(line.split() for line in _lines(f"{folder}/memory.stat"))
            cached = int(statistics.get(f"{files.prefix}active_file", 0))
            cached += int(statistics.get(f"{files.prefix}inactive_file", 0))
            yield limit - max(usage - cached, 0)


def _left_by_ulimit() -> Iterator[int]:
    """Yield the room under ``ulimit -v`` and ``ulimit -d``, which only Linux enforces."""
    if sys.platform == "linux":
        import resource

        import psutil

        held = psutil.Process().memory_info()
        for kind, used in ((resource.RLIMIT_AS, held.vms), (resource.RLIMIT_DATA, held.data)):
            limit, _ = resource.getrlimit(kind)
            if limit != resource.RLIM_INFINITY:
                yield limit - used


def require_memory(n_bytes: float, job: str, remedy: str) -> None:
    """Refuse a job that would not fit, before anything is allocated.

    Give `remedy` as a `Message` if it names an option. The error keeps its pieces.
    """
    if n_bytes <= _ALWAYS_FITS:
        return
    free = available_memory()
    if n_bytes > free:
        shortage = f" needs about {_size(n_bytes)} of memory, and {_size(free)} are free. "
        raise InputError(Message(job, shortage, remedy))


def _size(n_bytes: float) -> str:
    if n_bytes >= _GIGABYTES_FROM:
        return f"{n_bytes / 1e9:,.1f} GB"
    return f"{n_bytes / 1e6:.0f} MB"


def frozen(array: Array) -> Array:
    """Make a read-only view, for arrays that immutable objects share."""
    view = array.view()
    view.flags.writeable = False
    return view


def divide(top: Any, bottom: Any, otherwise: float = 0.0) -> Array:
    """Divide top by bottom, with `otherwise` where bottom is zero."""
    out = np.full(np.broadcast(top, bottom).shape, otherwise, dtype=float)
    return np.divide(top, bottom, out=out, where=np.asarray(bottom) != 0)


def are_positions(values: Any, size: int) -> bool:
    """Say whether values are a list of positions in something that has `size` elements."""
    values = np.asarray(values)
    if values.ndim != 1:
        return False
    if len(values) == 0:
        return True
    return bool(values.dtype.kind in "iu" and values.min() >= 0 and values.max() < size)
