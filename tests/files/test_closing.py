"""Every reader closes its file, whether it succeeds or refuses."""

import gzip
import os
import warnings
from contextlib import suppress
from pathlib import Path

import pandas as pd
import pytest

import ordplot as op
from tests.files import binaries
from tests.store.samples import FIXTURES

DESCRIPTORS = Path("/proc/self/fd")
INPUTS = Path(__file__).parent / "inputs"
READERS = [op.read_table, op.read_dissimilarity, op.read_ordination, op.read_fit]
FRAME = pd.DataFrame([[1.0, 2], [3, 5], [4, 9]], list("abc"), list("xy"))
TEXTS = {
    "ragged": b"x,y\n" + b"1,2\n" * 200 + b"1,2,3,4\n5,6\n",
    "quote": b"x,y\n" + b"1,2\n" * 200 + b'"1,2\n5,6\n7,8\n',
    "matrix": b"0 1 2\n1 0 oops\n2 3 0\n",
    "packed": gzip.compress(b"x,x\n1,2\n3,4,5,6\n"),
}

pytestmark = pytest.mark.skipif(not DESCRIPTORS.is_dir(), reason="Open files cannot be listed")


def open_files():
    found = set()
    for descriptor in DESCRIPTORS.iterdir():
        with suppress(OSError):
            found.add(os.readlink(descriptor))
    return found


def left_open(contents):
    """The readers that leave any of these files open, or leave it to the garbage collector."""
    faults = []
    for name, content in contents.items():
        path = Path(name).resolve()
        for version in (content, content[: len(content) * 2 // 3]):
            path.write_bytes(version)
            for reader in READERS:
                with warnings.catch_warnings(record=True, action="always") as caught:
                    try:
                        reader(path)
                        is_open = str(path) in open_files()
                    except op.InputError:
                        # A notebook keeps the last error, and so all that its frames hold.
                        is_open = str(path) in open_files()
                if is_open or any(w.category is ResourceWarning for w in caught):
                    faults.append((name, reader.__name__))
    return faults


def test_saved_fits_are_closed():
    assert left_open({"a.ordplot": (FIXTURES / "v1" / "pca.ordplot").read_bytes()}) == []


def test_text_files_and_workbooks_are_closed():
    names = ["canoco.cep", "mega.meg", "ordination.txt", "notes-first.xlsx"]
    assert left_open(TEXTS | {name: (INPUTS / name).read_bytes() for name in names}) == []


@pytest.mark.parametrize("name", binaries.WRITERS)
def test_binary_files_are_closed(name):
    assert left_open({name: binaries.WRITERS[name](FRAME)}) == []
