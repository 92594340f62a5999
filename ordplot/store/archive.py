"""Writing and reading the zip of a saved fit: the manifest first, and then the arrays by number."""

import io
import json
import zipfile
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import IO, Any

from ordplot.errors import InputError
from ordplot.files.saved import MANIFEST
from ordplot.numerics.arrays import Array, require_memory
from ordplot.remedies import Message, Step
from ordplot.store import limits, npy

NOT_A_FIT = Message("This is not a saved fit. ", Step.WRITE_FIT, ".")

# Larger arrays are stored as they are, since floats take long to deflate and hardly shrink.
_MOST_BYTES_DEFLATED = 1_000_000

# The most that a member can grow on unpacking. Deflate's own limit is 1032 to 1.
_MOST_GROWTH = {zipfile.ZIP_STORED: 1, zipfile.ZIP_DEFLATED: 1032}

# The bytes of Python objects that one byte of JSON can become, at worst.
_JSON_GROWTH = 30

# Every member claims to be an ordinary Unix file, so that all systems write the same bytes.
_UNIX = 3
_ORDINARY_PERMISSIONS = 0o644 << 16


def packed(manifest: dict[str, Any], arrays: Sequence[Array]) -> bytes:
    """Give the bytes of the zip. They record neither the time nor the machine."""
    text = json.dumps(manifest, separators=(",", ":"), allow_nan=False).encode("ascii")
    limits.check_bytes(len(text), limits.MAX_MANIFEST_BYTES, "The manifest")
    limits.check_unpacked(len(text) + sum(array.nbytes for array in arrays))

    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        _add_member(archive, MANIFEST, [text], len(text))
        for number, array in enumerate(arrays):
            _add_member(archive, f"{number}.npy", npy.chunks(array), array.nbytes)
    return content.getvalue()


def _add_member(archive: zipfile.ZipFile, name: str, chunks: Iterable[bytes], size: int) -> None:
    member = zipfile.ZipInfo(name)
    member.create_system = _UNIX
    member.external_attr = _ORDINARY_PERMISSIONS
    member.file_size = size  # From this, zipfile decides whether it needs ZIP64.
    if name == MANIFEST or size <= _MOST_BYTES_DEFLATED:
        member.compress_type = zipfile.ZIP_DEFLATED
    with archive.open(member, "w") as file:
        file.writelines(chunks)


class _BoundedReader(io.BufferedReader):
    """A file that refuses a very large read.

    zipfile reads the whole list of members at once, at whatever size the file states.
    """

    def read(self, size: int | None = -1) -> bytes:
        limits.check_bytes(size or 0, limits.MAX_DIRECTORY_BYTES, "The zip's list of members")
        return super().read(size)


@contextmanager
def opened(file: IO[bytes]) -> Iterator["Archive"]:
    """Open the archive in a file, and close the file afterwards."""
    size = file.seek(0, io.SEEK_END)
    with _BoundedReader(file) as bounded, zipfile.ZipFile(bounded) as content:  # type: ignore[arg-type]
        yield Archive(content, size)


class Archive:
    """An open zip whose stated sizes were found to be possible, and within the limits."""

    def __init__(self, content: zipfile.ZipFile, file_size: int) -> None:
        if MANIFEST not in content.namelist():
            raise InputError(NOT_A_FIT)
        self.zip = content
        members = content.infolist()
        self.unpacked_bytes = sum(member.file_size for member in members)

        manifest_bytes = content.getinfo(MANIFEST).file_size
        limits.check_bytes(manifest_bytes, limits.MAX_MANIFEST_BYTES, "The manifest")
        limits.check_unpacked(self.unpacked_bytes)
        require_memory(_JSON_GROWTH * manifest_bytes, "The manifest", limits.REMEDY)
        _check_stated_sizes(members, file_size)

    def manifest(self) -> Any:
        """Read and parse the manifest."""
        chunks = []
        with self.zip.open(MANIFEST) as file:
            while chunk := file.read(npy.CHUNK_BYTES):
                chunks.append(chunk)
        try:
            return json.loads(b"".join(chunks))
        except RecursionError:
            raise limits.too_deep() from None

    def array(self, number: int) -> Array:
        """Read one of the arrays."""
        member = self.zip.getinfo(f"{number}.npy")
        with self.zip.open(member) as file:
            return npy.read(file, member.file_size)


def _check_stated_sizes(members: list[zipfile.ZipInfo], file_size: int) -> None:
    """Refuse a zip that claims to hold more than a file of its size can."""
    if any(member.compress_type not in _MOST_GROWTH for member in members):
        raise limits.damaged("a member is packed otherwise than by deflation")
    packed_bytes = sum(member.compress_size for member in members)
    grows_too_much = any(
        member.file_size > member.compress_size * _MOST_GROWTH[member.compress_type]
        for member in members
    )
    if packed_bytes > file_size or grows_too_much:
        raise limits.damaged("the zip states sizes that it cannot hold")
