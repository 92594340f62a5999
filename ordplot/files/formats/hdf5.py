"""Open HDF5, the container of BIOM 2 and .h5ad, and check that a file is safe to read."""

import mmap
import struct
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from scipy import sparse

from ordplot.errors import InputError
from ordplot.files.formats import binary
from ordplot.files.formats.format import Head

MAGIC = b"\x89HDF\r\n\x1a\n"
_HEAP = b"GCOL\x01\0\0\0"
_ENTRY = struct.Struct("<H6xQ")  # an index and a size; the heap's own header is as long
_TEXT_BYTES = 64  # of a Python string


@contextmanager
def opened(path: Path, name: str = "an HDF5 file") -> Iterator[Any]:
    """Open the file with h5py. Any failure meanwhile becomes an InputError."""
    extra = "biom" if path.suffix == ".biom" else "anndata"
    with binary.guarded(path, name), binary.library("h5py", extra).File(path, "r") as file:
        yield file


def has_groups(head: Head, *names: str) -> bool:
    """Tell whether the file is HDF5 and has all these groups at its top."""
    if not head.start.startswith(MAGIC):
        return False
    with opened(head.path) as file:
        return set(names) <= set(file)


def _item_in_this_file(group: Any, name: str) -> Any:
    """Fetch a part of a group, and refuse one whose data lie elsewhere."""
    import h5py

    if isinstance(group.get(name, getlink=True), h5py.HardLink):
        item = group[name]
        if not isinstance(item, h5py.Dataset) or not (item.external or item.is_virtual):
            return item
    raise InputError(f"Its part {name!r} is a link. Save the data themselves in the file.")


def check_contents(file: Any, names: list[str]) -> None:
    """Refuse parts that declare too much, or that stand for data in other files."""
    import h5py

    _check_types(file)
    n_bytes = 0
    waiting = [(file, name) for name in names]
    seen_groups = set()  # A group can contain itself.
    while waiting:
        item = _item_in_this_file(*waiting.pop())
        _check_types(item)
        if isinstance(item, h5py.Dataset):
            bytes_each = _TEXT_BYTES if item.dtype.hasobject else item.dtype.itemsize
            n_bytes += (item.size or 0) * bytes_each
        elif item.id not in seen_groups:
            seen_groups.add(item.id)
            waiting += [(item, child) for child in item]
    binary.check_unpacked(n_bytes)
    _, size_width = file.id.get_create_plist().get_sizes()
    if size_width == 8:  # as is usual, and as _ENTRY assumes
        _check_heaps(file.filename)


def _check_types(item: Any) -> None:
    """Raise at ragged values. One wrong bit makes them of text, and HDF5 crashes on those."""
    import h5py

    parts = [item.attrs.get_id(name) for name in item.attrs]
    if isinstance(item, h5py.Dataset):
        parts.append(item.id)
    if any(part.get_type().get_class() == h5py.h5t.VLEN for part in parts):
        raise ValueError("it has ragged values where text or numbers belong")


def _check_heaps(path: str) -> None:
    """Raise at a heap of text with an entry of no length, on which HDF5 would loop for ever."""
    with open(path, "rb") as file, mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) as data:
        at = data.find(_HEAP, 0)
        while 0 <= at <= len(data) - _ENTRY.size:
            _, heap_size = _ENTRY.unpack_from(data, at)
            end = at + heap_size
            at += _ENTRY.size
            while at + _ENTRY.size <= end <= len(data):
                index, size = _ENTRY.unpack_from(data, at)
                if index == 0:  # the free space, whose size includes its header
                    step = size
                else:
                    padding = -size % 8
                    step = _ENTRY.size + size + padding
                if not 0 < step <= end - at:
                    raise ValueError("a heap of its text does not add up")
                at += step
            at = data.find(_HEAP, at)


def compressed_rows(group: Any, shape: tuple[int, int]) -> Any:
    """Read a sparse matrix. Raise if its rows point outside it, which SciPy would not notice."""
    parts = tuple(group[name][:] for name in ("data", "indices", "indptr"))
    matrix = sparse.csr_array(parts, shape)
    matrix.check_format(full_check=True)
    return matrix
