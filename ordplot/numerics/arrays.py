"""The array type, and the guard that stands before every large allocation."""

import sys
from collections.abc import Iterator
from pathlib import Path, PurePosixPath
from typing import Any

import numpy as np

from ordplot.errors import InputError
from ordplot.remedies import Message

Array = np.ndarray[Any, np.dtype[Any]]
Seed = int | np.random.Generator | None

_ALWAYS_FITS = 32e6
# By controller, which is blank in version 2: the mount, the limit, the usage, and the prefix of
# the statistics that take in the groups below.
_CGROUPS = {
    "": ("/sys/fs/cgroup", "memory.max", "memory.current", ""),
    "memory": ("/sys/fs/cgroup/memory", "memory.limit_in_bytes", "memory.usage_in_bytes", "total_"),
}


def available_memory() -> float:
    """Bytes that this process can still have: the least that machine, cgroups and ulimit leave."""
    import psutil

    free = psutil.virtual_memory().available
    return float(max(min([free, *_left_by_cgroups(), *_left_by_ulimit()]), 0))


def _lines(path: str) -> list[str]:
    try:
        return Path(path).read_text().splitlines()
    except (OSError, ValueError):
        return []


def _number(path: str) -> int | None:
    return next((int(line) for line in _lines(path) if line.isdecimal()), None)


def _left_by_cgroups() -> Iterator[int]:
    """The room in this process's group and in each above it. Cached files give way on demand."""
    entries = (line.split(":", 2) for line in _lines("/proc/self/cgroup"))
    groups = {name: path for _, names, path in entries for name in names.split(",")}
    for controller, (mount, limit_file, usage_file, prefix) in _CGROUPS.items():
        own = PurePosixPath(groups.get(controller, "/"))
        for group in (own, *own.parents):
            if (limit := _number(f"{mount}{group}/{limit_file}")) is None:
                continue
            stats = dict(line.split() for line in _lines(f"{mount}{group}/memory.stat"))
            cached = sum(int(stats.get(f"{prefix}{k}_file", 0)) for k in ("active", "inactive"))
            yield limit - max((_number(f"{mount}{group}/{usage_file}") or 0) - cached, 0)


def _left_by_ulimit() -> Iterator[int]:
    """The room under ``ulimit -v`` and ``ulimit -d``, which only Linux enforces."""
    if sys.platform == "linux":
        import resource

        import psutil

        held = psutil.Process().memory_info()
        for kind, used in ((resource.RLIMIT_AS, held.vms), (resource.RLIMIT_DATA, held.data)):
            if (limit := resource.getrlimit(kind)[0]) != resource.RLIM_INFINITY:
                yield limit - used


def require_memory(n_bytes: float, job: str, remedy: str) -> None:
    """Refuse a job that would not fit, before anything is allocated."""
    if n_bytes > _ALWAYS_FITS and n_bytes > (free := available_memory()):
        raise InputError(
            job,
            f" needs about {_size(n_bytes)} of memory, and {_size(free)} are free. ",
            Message(remedy),
        )


def _size(n_bytes: float) -> str:
    return f"{n_bytes / 1e9:,.1f} GB" if n_bytes >= 1e8 else f"{n_bytes / 1e6:.0f} MB"


def frozen(array: Array) -> Array:
    """A read-only view, for arrays that immutable objects share."""
    view = array.view()
    view.flags.writeable = False
    return view


def divide(top: Any, bottom: Any, otherwise: float = 0.0) -> Array:
    """top / bottom, with `otherwise` where bottom is zero."""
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
