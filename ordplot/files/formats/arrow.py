"""Read Parquet and Feather files, which hold Arrow's tables."""

from pathlib import Path
from typing import Any

from ordplot.errors import listing, warn
from ordplot.files.contents import Contents
from ordplot.files.formats import binary
from ordplot.files.tables.table import TableOptions
from ordplot.inputs.frames import as_frame


def _parquet(path: Path, roles: TableOptions) -> Contents:
    """Read a Parquet file, after checking the sizes that it declares."""
    parquet = binary.library("pyarrow.parquet", "arrow")
    arrow = binary.library("pyarrow", "arrow")
    # Given a path, ParquetFile leaves a damaged file open.
    with arrow.OSFile(str(path)) as source, parquet.ParquetFile(source) as file:
        metadata = file.metadata
        groups = [metadata.row_group(k) for k in range(metadata.num_row_groups)]
        # The rows are counted twice in the file, and damage can make the counts differ.
        n_rows = max(metadata.num_rows, sum(group.num_rows for group in groups))
        binary.check_shape(n_rows, metadata.num_columns)
        binary.check_unpacked(sum(group.total_byte_size for group in groups))
        columns = _flat_columns(file.schema_arrow)
        return _contents(file.read(columns, use_pandas_metadata=True))


def _feather(path: Path, roles: TableOptions) -> Contents:
    """Read a Feather file as a data set, whose rows can be counted before they are loaded."""
    dataset = binary.library("pyarrow.dataset", "arrow")
    arrow = binary.library("pyarrow", "arrow")
    # Given a path, a data set closes its file only when some thread of Arrow's lets go of it.
    with arrow.OSFile(str(path)) as file:
        source = dataset.IpcFileFormat().make_fragment(file)
        schema = source.physical_schema
        binary.check_shape(source.count_rows(), len(schema))
        return _contents(source.to_table(columns=_flat_columns(schema)))


def _flat_columns(schema: Any) -> list[str]:
    """List the columns that have one value in a cell, and warn of the others."""
    from pyarrow import types

    nested = [column.name for column in schema if types.is_nested(column.type)]
    if nested:
        warn(f"Left out {listing(nested)}: their cells are lists or records.")
    return [name for name in schema.names if name not in nested]


def _contents(table: Any) -> Contents:
    """Convert an Arrow table to a frame, once it is known to be sound."""
    table.validate(full=True)
    return Contents(as_frame(table.to_pandas()), [])


PARQUET = binary.plain_format(
    "a Parquet file", lambda head: head.start.startswith(b"PAR1\x15"), _parquet
)
FEATHER = binary.plain_format(
    "a Feather file", lambda head: head.start.startswith(b"ARROW1\0\0"), _feather
)
