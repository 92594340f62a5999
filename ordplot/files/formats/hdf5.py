"""HDF5, the container of BIOM 2 and .h5ad: which of them a file is, and whether it is safe."""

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
    """The file, whose damage is an InputError."""
    extra = "biom" if path.suffix == ".biom" else "anndata"
    with binary.guarded(path, name), binary.library("h5py", extra).File(path, "r") as file:
        yield file


def has_groups(head: Head, *names: str) -> bool:
    """Whether this is HDF5 with these at its top."""
    if not head.start.startswith(MAGIC):
        return False
    with opened(head.path) as file:
        return set(names) <= set(file)


def check_contents(file: Any, names: list[str]) -> None:
    """Refuse parts that declare too much, or that stand for data in other files."""
    import h5py

    size, waiting = 0, [(file, name) for name in names]
    seen = set()
    _check_types(file)
    while waiting:
        group, name = waiting.pop()
        item = group[name] if isinstance(group.get(name, getlink=True), h5py.HardLink) else None
        if item is None or (isinstance(item, h5py.Dataset) and (item.external or item.is_virtual)):
            raise InputError(f"Its part {name!r} is a link. Save the data themselves in the file.")
        _check_types(item)
        if isinstance(item, h5py.Dataset):
            size += (item.size or 0) * (
                _TEXT_BYTES if item.dtype.hasobject else item.dtype.itemsize
            )
        elif item.id not in seen:
            seen.add(item.id)
            waiting += [(item, child) for child in item]
    binary.check_unpacked(size)
    if file.id.get_create_plist().get_sizes()[1] == 8:  # the usual width of a size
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
        at = 0
        while 0 <= (at := data.find(_HEAP, at)) <= len(data) - _ENTRY.size:
            end, at = at + _ENTRY.unpack_from(data, at)[1], at + _ENTRY.size
            while at + _ENTRY.size <= end <= len(data):
                index, size = _ENTRY.unpack_from(data, at)
                step = _ENTRY.size + size + -size % 8 if index else size  # 0 is the free space
                if not 0 < step <= end - at:
                    raise ValueError("a heap of its text does not add up")
                at += step


def compressed_rows(group: Any, shape: tuple[int, int]) -> Any:
    """A sparse matrix. Raises if its rows point outside it, which SciPy would not notice."""
    parts = tuple(group[name][:] for name in ("data", "indices", "indptr"))
    matrix = sparse.csr_array(parts, shape)
    matrix.check_format(full_check=True)
    return matrix
