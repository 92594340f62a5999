"""This module compiles kernels. It loads numba, so only kernel modules import it, on demand."""

import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import Any

from numba import njit
from numba.core.errors import NumbaError

_OPTIONS: dict[str, Any] = {"nogil": True, "fastmath": True, "error_model": "numpy"}


def kernel(function: Callable[..., Any]) -> Any:
    """Compile on first call, and keep the result on disk if there is somewhere to write it."""
    try:
        dispatcher = njit(cache=True, **_OPTIONS)(function)
    except RuntimeError:  # there is nowhere to write
        dispatcher = njit(**_OPTIONS)(function)
    if not hasattr(dispatcher, "compile"):  # NUMBA_DISABLE_JIT
        return dispatcher
    load_or_compile = dispatcher.compile

    @_interrupt_held()
    def despite_damage(signature: Any) -> Any:
        try:
            return load_or_compile(signature)
        except NumbaError:
            raise
        except Exception:  # unpickling a damaged file can raise anything
            with suppress(OSError, RuntimeError):
                # A dispatcher with nothing to recompile just empties the cache's index.
                njit(cache=True, **_OPTIONS)(function).recompile()
            return load_or_compile(signature)

    # numba has no hook for a damaged cache. Its dispatcher calls its own `compile` for each new
    # signature, so that method is wrapped.
    dispatcher.compile = despite_damage
    return dispatcher


@contextmanager
def _interrupt_held() -> Iterator[None]:
    """Hold Ctrl-C back until the block ends. A second Ctrl-C does not wait.

    LLVM calls back into Python while it compiles, and Python discards an exception that is raised
    in such a callback or in a finaliser. A KeyboardInterrupt raised there would be lost.
    """
    handler = signal.getsignal(signal.SIGINT)
    # Only the main thread receives signals, and only a handler written in Python can raise.
    if threading.current_thread() is not threading.main_thread() or not callable(handler):
        yield
        return
    interrupted = False

    def hold(number: int, frame: Any) -> None:
        nonlocal interrupted
        if interrupted:
            handler(number, frame)
        interrupted = True

    signal.signal(signal.SIGINT, hold)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, handler)
        if interrupted:
            handler(signal.SIGINT, None)
