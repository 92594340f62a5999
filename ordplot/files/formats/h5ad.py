"""Read X, obs and var from AnnData's .h5ad files."""

from pathlib import Path

from scipy import sparse

from ordplot.errors import InputError
from ordplot.files.contents import Contents
from ordplot.files.formats import binary, hdf5
from ordplot.files.formats.format import FileFormat
from ordplot.files.sheets.opening import ReadOptions
from ordplot.files.tables.table import TableOptions
from ordplot.inputs.annotated import of_parts

_NAME = "an AnnData file"
_PARTS = ["X", "obs", "var"]


def _read(path: Path, form: ReadOptions, roles: TableOptions) -> Contents:
    """Read X as the variables, with obs annotating the rows and var the columns."""
    io = binary.library("anndata.io", "anndata")
    with hdf5.opened(path, _NAME) as file:
        if "X" not in file:
            raise InputError("It has no X. Assign one of its layers to X, and write it again.")
        if "encoding-type" not in file["obs"].attrs:
            raise InputError("It is from anndata before 0.7. Write it again with a later one.")
        hdf5.check_contents(file, _PARTS)
        values, obs, var = (io.read_elem(file[name]) for name in _PARTS)
        if values.shape != (len(obs), len(var)):
            # `hdf5.opened` reports this as damage.
            raise ValueError("X does not match obs and var")
        if sparse.issparse(values):
            values.check_format(full_check=True)
        binary.require_cells(values.shape)
        notes = ["The variables are those of X, and obs and var are annotations."]
        return Contents(of_parts(values, obs, var).to_frame(), notes)


H5AD = FileFormat(_NAME, lambda head: hdf5.has_groups(head, "obs", "var"), _read, binary=True)
