import ctypes
import signal

import pytest
from numba.core.codegen import JITCodeLibrary

from ordplot.numerics.compiled import kernel


def double(x):
    return 2 * x


@pytest.mark.parametrize("suffix", ["nbi", "nbc"])
def test_a_damaged_cache_is_rebuilt(suffix, tmp_path, monkeypatch):
    monkeypatch.setattr("numba.config.CACHE_DIR", str(tmp_path))
    kernel(double)(1)
    (file,) = tmp_path.rglob(f"*.{suffix}")
    file.write_bytes(b"")
    assert kernel(double)(2) == 4
    again = kernel(double)
    assert again(3) == 6 and again.stats.cache_hits


def test_ctrl_c_within_a_callback_from_llvm_is_not_lost(tmp_path, monkeypatch):
    monkeypatch.setattr("numba.config.CACHE_DIR", str(tmp_path))
    kernel(double)(1)  # numba compiles its own runtime first
    finalize = JITCodeLibrary._finalize_specific
    presses = [signal.SIGINT]

    @ctypes.CFUNCTYPE(None)
    def press_ctrl_c():
        while presses:
            signal.raise_signal(presses.pop())

    def interrupted(library):
        press_ctrl_c()
        finalize(library)

    monkeypatch.setattr(JITCodeLibrary, "_finalize_specific", interrupted)
    original = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        compiled = kernel(double)
        with pytest.raises(KeyboardInterrupt):
            compiled(1.5)
        assert signal.getsignal(signal.SIGINT) is signal.default_int_handler
    finally:
        signal.signal(signal.SIGINT, original)
    assert compiled(1.5) == 3
