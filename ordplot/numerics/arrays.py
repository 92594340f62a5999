"""The array type, and the guard that stands before every large allocation."""

from pathlib import Path
from typing import Any

import numpy as np

from ordplot.errors import InputError

Array = np.ndarray[Any, np.dtype[Any]]
Seed = int | np.random.Generator | None

_ALWAYS_FITS = 200e6


def available_memory() -> float:
    """Bytes that this process can still have, within its container's limit if it has one."""
    import psutil

    free = float(psutil.virtual_memory().available)
    for limit in ("/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes"):
        try:
            free = min(free, float(Path(limit).read_text()))
        except (OSError, ValueError):
            continue
    return free


def require_memory(n_bytes: float, job: str, remedy: str) -> None:
    """Refuse a job that would not fit, before anything is allocated."""
    if n_bytes > _ALWAYS_FITS and n_bytes > (free := available_memory()):
        raise InputError(
            f"{job} needs about {n_bytes / 1e9:,.1f} GB of memory, and {free / 1e9:,.1f} GB "
            f"are free. {remedy}"
        )


def frozen(array: Array) -> Array:
    """A read-only view, for arrays that immutable objects share."""
    view = array.view()
    view.flags.writeable = False
    return view


def divide(top: Any, bottom: Any, otherwise: float = 0.0) -> Array:
    """top / bottom, with `otherwise` where bottom is zero."""
    out = np.full(np.broadcast(top, bottom).shape, otherwise, dtype=float)
    return np.divide(top, bottom, out=out, where=np.asarray(bottom) != 0)
