"""The zip: the manifest first, and then the arrays by number."""

import io
import json
import zipfile
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import IO, Any

from ordplot.errors import InputError
from ordplot.files.saved import MANIFEST
from ordplot.numerics.arrays import Array, require_memory
from ordplot.store import limits, npy

NOT_A_FIT = "This is not a saved fit. Write one with op.write_fit, or read data with op.read_table."
_DEFLATED_UP_TO = 1_000_000  # large arrays of floats take long to pack, and hardly shrink
_BEST_DEFLATION = 1032
_JSON_GROWTH = 30  # bytes of Python objects for a byte of JSON, at worst
_UNIX = 3


def packed(manifest: dict[str, Any], arrays: Sequence[Array]) -> bytes:
    """The file, with nothing in it of the time or the machine."""
    text = json.dumps(manifest, separators=(",", ":"), allow_nan=False).encode("ascii")
    limits.check_bytes(len(text), limits.MAX_MANIFEST_BYTES, "The manifest")
    limits.check_unpacked(len(text) + sum(array.nbytes for array in arrays))
    with zipfile.ZipFile(content := io.BytesIO(), "w") as archive:
        _add(archive, MANIFEST, [text], len(text))
        for number, array in enumerate(arrays):
            _add(archive, f"{number}.npy", npy.pieces(array), array.nbytes)
    return content.getvalue()


def _add(archive: zipfile.ZipFile, name: str, pieces: Iterable[bytes], size: int) -> None:
    member = zipfile.ZipInfo(name)
    member.create_system, member.external_attr = _UNIX, 0o644 << 16
    member.file_size = size  # from which zipfile decides on ZIP64
    if name == MANIFEST or size <= _DEFLATED_UP_TO:
        member.compress_type = zipfile.ZIP_DEFLATED
    with archive.open(member, "w") as file:
        file.writelines(pieces)


class _Bounded(io.BufferedReader):
    """zipfile reads its whole directory at once, at whatever size the file states."""

    def read(self, size: int | None = -1) -> bytes:
        limits.check_bytes(size or 0, limits.MAX_DIRECTORY_BYTES, "The zip's list of members")
        return super().read(size)


@contextmanager
def opened(file: IO[bytes]) -> Iterator["Archive"]:
    """The archive in a file, which is closed afterwards."""
    size = file.seek(0, io.SEEK_END)
    with _Bounded(file) as bounded, zipfile.ZipFile(bounded) as content:  # type: ignore[arg-type]
        yield Archive(content, size)


class Archive:
    """A zip whose stated sizes are possible, and within the limits."""

    def __init__(self, content: zipfile.ZipFile, size: int) -> None:
        self.zip = content
        members = self.zip.infolist()
        if MANIFEST not in self.zip.namelist():
            raise InputError(NOT_A_FIT)
        self.unpacked = sum(member.file_size for member in members)
        manifest = self.zip.getinfo(MANIFEST).file_size
        limits.check_bytes(manifest, limits.MAX_MANIFEST_BYTES, "The manifest")
        limits.check_unpacked(self.unpacked)
        require_memory(_JSON_GROWTH * manifest, "The manifest", limits.REMEDY)
        growth = {zipfile.ZIP_STORED: 1, zipfile.ZIP_DEFLATED: _BEST_DEFLATION}
        if any(member.compress_type not in growth for member in members):
            raise limits.damaged("a member is packed otherwise than by deflation")
        if sum(member.compress_size for member in members) > size or any(
            m.file_size > m.compress_size * growth[m.compress_type] for m in members
        ):
            raise limits.damaged("the zip states sizes that it cannot hold")

    def manifest(self) -> Any:
        """The parsed JSON."""
        with self.zip.open(MANIFEST) as file:
            text = b"".join(iter(lambda: file.read(npy.CHUNK), b""))
        try:
            return json.loads(text)
        except RecursionError:
            raise limits.too_deep() from None

    def array(self, number: int) -> Array:
        """One of the arrays."""
        member = self.zip.getinfo(f"{number}.npy")
        with self.zip.open(member) as file:
            return npy.read(file, member.file_size)
