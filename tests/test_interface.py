import subprocess
import sys

import ordplot as op
from tests import interface
from tests.support import ROOT


def test_the_public_names_signatures_and_flags_are_the_pinned_ones():
    pinned = (ROOT / "tests/interface.txt").read_text(encoding="utf-8").splitlines()
    assert interface.lines() == pinned


def test_nothing_is_exported_by_accident():
    exported = {name for name, value in vars(op).items() if callable(value) and name[0] != "_"}
    assert exported <= set(op.__all__) == set(dir(op))


def test_every_public_function_has_an_example():
    functions = [name for name in op.__all__ if name[0].islower() and callable(getattr(op, name))]
    assert [name for name in functions if ">>>" not in getattr(op, name).__doc__] == []


def test_importing_loads_no_heavy_library():
    code = "import sys, ordplot; print(*sys.modules)"
    loaded = set(subprocess.check_output([sys.executable, "-c", code], text=True).split())
    assert not loaded & {"numba", "sklearn", "openTSNE", "plotly", "typer", "skbio", "joblib"}
