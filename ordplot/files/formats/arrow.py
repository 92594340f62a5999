"""Parquet and Feather, which hold Arrow's tables."""

from pathlib import Path
from typing import Any

from ordplot.errors import listing, warn
from ordplot.files.contents import Contents
from ordplot.files.formats import binary
from ordplot.files.tables.table import TableOptions
from ordplot.inputs.frames import as_frame


def _parquet(path: Path, roles: TableOptions) -> Contents:
    parquet, arrow = binary.library("pyarrow.parquet", "arrow"), binary.library("pyarrow", "arrow")
    # Given a path, ParquetFile leaves a damaged file open.
    with arrow.OSFile(str(path)) as source, parquet.ParquetFile(source) as file:
        facts = file.metadata
        groups = [facts.row_group(k) for k in range(facts.num_row_groups)]
        binary.check_shape(max(facts.num_rows, sum(g.num_rows for g in groups)), facts.num_columns)
        binary.check_unpacked(sum(group.total_byte_size for group in groups))
        return _contents(file.read(_flat_columns(file.schema_arrow), use_pandas_metadata=True))


def _feather(path: Path, roles: TableOptions) -> Contents:
    source = binary.library("pyarrow.dataset", "arrow").dataset(path, format="feather")
    binary.check_shape(source.count_rows(), len(source.schema))
    return _contents(source.to_table(_flat_columns(source.schema)))


def _flat_columns(schema: Any) -> list[str]:
    from pyarrow import types

    nested = [column.name for column in schema if types.is_nested(column.type)]
    if nested:
        warn(f"Left out {listing(nested)}: their cells are lists or records.")
    return [name for name in schema.names if name not in nested]


def _contents(table: Any) -> Contents:
    table.validate(full=True)
    return Contents(as_frame(table.to_pandas()), [])


PARQUET = binary.plain_format(
    "a Parquet file", lambda head: head.start.startswith(b"PAR1\x15"), _parquet
)
FEATHER = binary.plain_format(
    "a Feather file", lambda head: head.start.startswith(b"ARROW1\0\0"), _feather
)
