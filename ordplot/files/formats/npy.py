"""Read NumPy's .npy files, but never their pickles."""

import math
from pathlib import Path

import numpy as np
import pandas as pd

from ordplot.errors import InputError
from ordplot.files.contents import Contents
from ordplot.files.formats import binary
from ordplot.files.formats.format import Head
from ordplot.files.tables.table import TableOptions
from ordplot.inputs.frames import as_frame


def _recognises(head: Head) -> bool:
    return head.start.startswith(b"\x93NUMPY")


def _shape_and_dtype(path: Path) -> tuple[tuple[int, ...], np.dtype]:
    """Read what the file's header declares, without loading the array."""
    with path.open("rb") as file:
        version = np.lib.format.read_magic(file)
        if version == (1, 0):
            shape, _, dtype = np.lib.format.read_array_header_1_0(file)
        else:
            shape, _, dtype = np.lib.format.read_array_header_2_0(file)
    return shape, dtype


def _read(path: Path, roles: TableOptions) -> Contents:
    """Read a 2-D array of real numbers, or a 1-D array of records with named fields."""
    shape, dtype = _shape_and_dtype(path)
    if dtype.hasobject:
        raise InputError(
            "The array holds pickled objects, which can run code and are never read. Save an "
            "array of numbers."
        )
    fields = dtype.names or ()
    is_records = bool(fields) and len(shape) == 1
    is_grid = dtype.kind in "biuf" and len(shape) == 2
    if not is_records and not is_grid:
        raise InputError(
            f"The array holds {dtype} and has shape {shape}. Save a 2-D array of real numbers."
        )
    binary.require_cells(shape)
    n_columns = len(fields) if is_records else shape[1]
    binary.check_shape(shape[0], n_columns)
    binary.check_unpacked(math.prod(shape) * dtype.itemsize)

    mapped = np.load(path, mmap_mode="r", allow_pickle=False)
    array = np.array(mapped, dtype.newbyteorder("="))  # pandas needs the machine's byte order.
    frame = pd.DataFrame(array) if is_records else as_frame(array)
    return Contents(frame, [])


NPY = binary.plain_format("a NumPy array", _recognises, _read)
