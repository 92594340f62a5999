"""Refuse well-known formats that are not read, and say how to convert each."""

import re
from collections.abc import Callable
from typing import Any, NoReturn

from ordplot.errors import InputError
from ordplot.files.formats import hdf5
from ordplot.files.formats.format import FileFormat, Head

_FROM_R = "save the table with write.csv."
_FROM_PYTHON = "and pass the table, or save it as CSV."
_UNPACK = "Unpack it, and give the file inside."
_EXPORT = "Export the table as CSV."
# In a zip, the name of the first member follows a header of 30 bytes.
_FIRST_IN_ZIP = rb"PK\x03\x04.{26}"

# How a file begins, what it is, and what to do.
_SIGNATURES = (
    (
        rb"X\n\0\0\0[\x02\x03]|B\n[\x02\x03]\0|A\n[23]\n\d{6}\n\d{6}\n",
        "an R object (.rds)",
        f"In R, use readRDS, and {_FROM_R}",
    ),
    (rb"RD[XAB][23]\n[XAB]\n", "an R workspace (.RData)", f"In R, load it, and {_FROM_R}"),
    (rb"MATLAB \d\.\d MAT-file", "a MATLAB file (.mat)", "In MATLAB, save it with writematrix."),
    (
        rb"\0{12}\xc2\xea\x81\x60",
        "a SAS data set (.sas7bdat)",
        f"Use pandas.read_sas, {_FROM_PYTHON}",
    ),
    (
        rb"HEADER RECORD\*{7}LIB",
        "a SAS transport file (.xpt)",
        f"Use pandas.read_sas, {_FROM_PYTHON}",
    ),
    (rb".{40}ASCII SPSS PORT FILE", "an SPSS portable file (.por)", "Save it as .sav."),
    (
        _FIRST_IN_ZIP + rb"[\w .-]+\.npy",
        "a NumPy archive (.npz)",
        "Save one array with numpy.save.",
    ),
    (
        rb"\x80[\x02-\x05]",
        "a pickle, which can run code",
        f"If you trust it, load it {_FROM_PYTHON}",
    ),
    (rb"FEA1\0", "a Feather file of version 1", "Write it again as version 2, or as Parquet."),
    (rb"SQLite format 3\0", "an SQLite database", f"Use pandas.read_sql, {_FROM_PYTHON}"),
    (rb".{8}DUCK.\0", "a DuckDB database", "Export the table as Parquet."),
    (rb"\0\x01\0\0Standard (Jet|ACE) DB", "an Access database", _EXPORT),
    (rb"Obj\x01", "an Avro file", _EXPORT),
    (rb"CDF[\x01\x02\x05]", "a NetCDF file", f"Use xarray.open_dataset, {_FROM_PYTHON}"),
    (rb"%%MatrixMarket", "a Matrix Market file (.mtx)", f"Use scipy.io.mmread, {_FROM_PYTHON}"),
    (
        rb"##fileformat=VCF|BCF\x02",
        "a file of variants (VCF)",
        "Export dosages with plink2 --export A.",
    ),
    (rb"\x6c\x1b\x01", "a PLINK file (.bed)", "Export dosages with plink2 --export A."),
    (
        rb"BAM\x01|CRAM[\x02-\x04]",
        "a file of aligned reads",
        "Count them first, as with featureCounts.",
    ),
    (rb"%PDF-\d", "a PDF document", "Copy its table into a spreadsheet."),
    (
        _FIRST_IN_ZIP + rb".*?word/document\.xml",
        "a Word document",
        "Copy its table into a spreadsheet.",
    ),
    (rb"\x89PNG|\xff\xd8\xff|GIF8[79]a|II\*\0|MM\0\*", "an image", "Give the data as a table."),
    (rb"\x28\xb5\x2f\xfd", "a Zstandard file", _UNPACK),
    (rb"7z\xbc\xaf", "a 7-Zip archive", _UNPACK),
    (rb"Rar!\x1a", "a RAR archive", _UNPACK),
    (rb".{257}ustar(\0|  \0)", "a tar archive", _UNPACK),
)


def _refused(name: str, advice: str, recognises: Callable[[Head], bool]) -> FileFormat:
    """Define a format whose files are refused with this advice, whatever is asked of them."""

    def refuse(*_: Any) -> NoReturn:
        raise InputError(f"This is {name}, and is not read. {advice}")

    return FileFormat(name, recognises, refuse, refuse, refuse, binary=True)


def _begins(pattern: bytes) -> Callable[[Head], bool]:
    """Make a test of whether a file's first bytes match a regular expression."""
    return lambda head: bool(re.match(pattern, head.start, re.DOTALL))


UNREAD = (
    *(_refused(name, advice, _begins(pattern)) for pattern, name, advice in _SIGNATURES),
    _refused(
        "a loom file",
        "Convert it to .h5ad, with anndata.io.read_loom.",
        lambda head: hdf5.has_groups(head, "matrix", "row_attrs"),
    ),
    _refused(
        "an HDF5 file other than BIOM or .h5ad",
        f"Use h5py, pandas.read_hdf or scanpy.read_10x_h5, {_FROM_PYTHON}",
        hdf5.has_groups,
    ),
)
