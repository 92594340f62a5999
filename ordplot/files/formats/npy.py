"""NumPy's .npy, without pickles."""

import math
from pathlib import Path

import numpy as np
import pandas as pd

from ordplot.errors import InputError
from ordplot.files.contents import Contents
from ordplot.files.formats import binary
from ordplot.files.tables.table import TableOptions
from ordplot.inputs.frames import as_frame


def _read(path: Path, roles: TableOptions) -> Contents:
    npy = np.lib.format
    with path.open("rb") as file:
        first = npy.read_magic(file) == (1, 0)
        shape, _, dtype = (npy.read_array_header_1_0 if first else npy.read_array_header_2_0)(file)
    if dtype.hasobject:
        raise InputError(
            "The array holds pickled objects, which can run code and are never read. Save an "
            "array of numbers."
        )
    if len(shape) != (1 if dtype.names else 2) or not (dtype.names or dtype.kind in "biuf"):
        raise InputError(
            f"The array holds {dtype} and has shape {shape}. Save a 2-D array of real numbers."
        )
    binary.require_cells(shape)
    binary.check_shape(shape[0], len(dtype.names) if dtype.names else shape[1])
    binary.check_unpacked(math.prod(shape) * dtype.itemsize)
    array = np.array(np.load(path, mmap_mode="r", allow_pickle=False), dtype.newbyteorder("="))
    return Contents((pd.DataFrame(array) if dtype.names else as_frame(array)), [])


NPY = binary.plain_format("a NumPy array", lambda head: head.start.startswith(b"\x93NUMPY"), _read)
