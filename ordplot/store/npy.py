"""Writing and reading arrays in NumPy's .npy format, version 1.0.

NumPy's own reader evaluates the header, and allocates whatever it asks for. This one matches the
header against a pattern, and allows only numbers, dates and text of a fixed width.
"""

import math
import re
import sys
from collections.abc import Iterator
from typing import IO

import numpy as np

from ordplot.numerics.arrays import Array
from ordplot.store.limits import damaged

CHUNK_BYTES = 1 << 22  # Arrays pass through in pieces, so that none is ever held twice.

# The dtypes that may be saved, as `dtype.str` writes them: a byte order, and then booleans,
# integers, floats, complex numbers, text, or dates and spans with their unit.
PLAIN_DTYPE = re.compile(
    r"[<>|](?:b1|[iu][1248]|f[248]|c8|c16|[US][1-9]\d{0,5}|[mM]8(?:\[\d*\w{1,2}\])?)"
)
_HEADER = re.compile(
    rf"\{{'descr': '(?P<dtype>{PLAIN_DTYPE.pattern})', 'fortran_order': (?P<fortran>True|False), "
    r"'shape': \((?P<shape>(?:\d{1,18}, ?){0,7}\d{0,18})\), \} *\n"
)

# A file starts with these bytes, the length of the header, and the header. The format pads the
# header with spaces and a newline, so that the values start on a multiple of 64 bytes.
_MAGIC = b"\x93NUMPY\x01\x00"
_LENGTH_BYTES = 2
_ALIGNMENT = 64


def is_plain_dtype(dtype: object) -> bool:
    """Say whether an array of this dtype can be written as it is."""
    return isinstance(dtype, np.dtype) and PLAIN_DTYPE.fullmatch(dtype.str) is not None


def chunks(array: Array) -> Iterator[bytes]:
    """Yield the bytes of an array's file, a chunk at a time."""
    is_fortran = array.flags.f_contiguous and not array.flags.c_contiguous
    yield _header(array, is_fortran)
    flat = array.ravel("F" if is_fortran else "C")
    step = max(CHUNK_BYTES // array.itemsize, 1)
    for start in range(0, flat.size, step):
        yield flat[start : start + step].tobytes()


def _header(array: Array, is_fortran: bool) -> bytes:
    text = (
        f"{{'descr': '{array.dtype.str}', 'fortran_order': {is_fortran}, 'shape': {array.shape}, }}"
    )
    unpadded_length = len(_MAGIC) + _LENGTH_BYTES + len(text) + len("\n")
    text += " " * (-unpadded_length % _ALIGNMENT) + "\n"
    return _MAGIC + len(text).to_bytes(_LENGTH_BYTES, "little") + text.encode("ascii")


def read(file: IO[bytes], file_size: int) -> Array:
    """Read the array in a file. Its header must ask for exactly the bytes that the file has."""
    start = file.read(len(_MAGIC) + _LENGTH_BYTES)
    header_length = int.from_bytes(start[-_LENGTH_BYTES:], "little")
    header = _HEADER.fullmatch(file.read(header_length).decode("latin-1"))
    if not start.startswith(_MAGIC) or header is None:
        raise damaged("an array's header is not that of plain numbers, dates or text")

    dtype = np.dtype(header["dtype"])
    shape = tuple(int(size) for size in re.findall(r"\d+", header["shape"]))
    n_bytes = file_size - len(start) - header_length
    if math.prod(shape) * dtype.itemsize != n_bytes:
        raise damaged(f"an array of shape {shape} has {n_bytes:,} bytes")

    array = np.empty(shape, dtype, "F" if header["fortran"] == "True" else "C")
    its_bytes = array.ravel("K").view(np.uint8)
    for at in range(0, n_bytes, CHUNK_BYTES):
        chunk = file.read(CHUNK_BYTES)
        if len(chunk) != min(CHUNK_BYTES, n_bytes - at):
            raise damaged("an array ends early")
        its_bytes[at : at + CHUNK_BYTES] = np.frombuffer(chunk, np.uint8)

    if dtype.kind == "U":
        code_points = its_bytes.view(dtype.byteorder + "u4")
        if code_points.max(initial=0) > sys.maxunicode:
            raise damaged("an array of text has what is no character")
    return array
