"""Other libraries' frames as pandas frames, with the labels and categories that they hold."""

import re
import sys
from typing import Any

import numpy as np
import pandas as pd

from ordplot.inputs.dtypes import distinct_dtypes

_UNNAMED_LEVEL = re.compile(r"__index_level_\d+__")  # pandas' index, as Arrow and Parquet name it

# Steps of a Dask expression after which the index must be left as it is: it is the user's own,
# or rows have been taken out, so that counting the rest would give them other rows' numbers.
_STEPS_THAT_FIX_THE_INDEX = {"FromPandas", "Filter", "Query", "DropnaFrame", "Partitions"}


def is_frame(x: Any) -> bool:
    """Tell whether x is a frame of any library, without making a lazy one find its columns."""
    return isinstance(x, pd.DataFrame) or hasattr(type(x), "columns")


def computed(x: Any) -> Any:
    """Compute a Dask frame or series into pandas. Anything else is returned as it is."""
    if not (hasattr(type(x), "compute") and hasattr(type(x), "known_divisions")):
        return x
    out = x.compute()
    if isinstance(out, pd.Series | pd.DataFrame):
        return out.set_axis(dask_labels(x, out.index))
    return out


def dask_labels(x: Any, stacked: pd.Index) -> pd.Index:
    """Find the row labels of the Dask frame x, given the indexes of its partitions end to end.

    Dask counts the rows of each file from zero. Such counts are joined into the one count that
    pandas would give the whole table. Any other index is kept, even if it repeats.
    """
    if stacked.name is not None or stacked.dtype.kind != "i" or stacked.hasnans:
        return stacked
    numbers = stacked.to_numpy()
    expected = np.concatenate([[0], numbers[:-1] + 1])
    counts_from_zero = ((numbers == expected) | (numbers == 0)).all()
    if counts_from_zero and _may_be_renumbered(x.expr):
        return pd.RangeIndex(len(stacked))
    return stacked


def _may_be_renumbered(step: Any) -> bool:
    """Tell whether a Dask expression has all the rows that its reader or `reset_index` counted."""
    kind = type(step).__name__
    if kind == "ResetIndex":
        return True
    filters_on_reading = isinstance(getattr(step, "filters", None), list)
    if kind in _STEPS_THAT_FIX_THE_INDEX or filters_on_reading:
        return False
    return all(_may_be_renumbered(earlier) for earlier in step.dependencies())


def as_series(x: Any) -> pd.Series | None:
    """Convert a polars or Arrow column to a pandas Series. None means that x is not one."""
    import narwhals as nw

    if _is_arrow(x, "Array"):
        import pyarrow as pa

        x = pa.chunked_array([x])
    if isinstance(x, pd.Series | pd.Index):
        return None
    source = nw.from_native(x, pass_through=True, allow_series=True)
    if not isinstance(source, nw.Series):
        return None
    return pd.Series(_column(source), name=source.name or None)


def _is_arrow(x: Any, kind: str) -> bool:
    """Tell whether x is of this class of pyarrow, which is optional and so is not imported."""
    pyarrow = sys.modules.get("pyarrow")
    return pyarrow is not None and isinstance(x, getattr(pyarrow, kind))


def converted(x: Any) -> pd.DataFrame | None:
    """Convert any frame that narwhals knows to pandas. None means that x is not one."""
    import narwhals as nw

    if _is_arrow(x, "RecordBatch"):
        import pyarrow as pa

        x = pa.Table.from_batches([x])
    source = nw.from_native(x, pass_through=True)
    if isinstance(source, nw.LazyFrame):
        source = source.collect()
    if not isinstance(source, nw.DataFrame):
        return None
    frame = pd.DataFrame({name: _column(source[name]) for name in source.columns})
    return _with_recorded_index(frame, source.to_native())


def _with_recorded_index(frame: pd.DataFrame, original: Any) -> pd.DataFrame:
    """Give a frame the index that pandas recorded in the `original` Arrow table, if any."""
    schema = getattr(original, "schema", None)
    metadata = getattr(schema, "pandas_metadata", None) or {}
    # Each level is the name of a column, or a dict that describes a range.
    levels = metadata.get("index_columns", [])
    names = [name for name in levels if isinstance(name, str) and name in frame]
    if names:
        return _indexed(frame, names)
    if len(levels) == 1 and isinstance(levels[0], dict):
        span = levels[0]
        index = pd.RangeIndex(span["start"], span["stop"], span["step"], name=span["name"])
        if len(index) == len(frame):  # Arrow keeps the range as it was when rows are taken out.
            return frame.set_axis(index)
    return frame


def restored(frame: pd.DataFrame) -> pd.DataFrame:
    """Restore pandas' own forms of an index and of categories that went through Arrow."""
    categorical_dtypes = [
        dtype
        for dtype in distinct_dtypes(frame.dtypes)
        if isinstance(dtype, pd.ArrowDtype) and hasattr(dtype.pyarrow_dtype, "ordered")
    ]
    if categorical_dtypes:
        frame = frame.copy(deep=False)
        for j, dtype in enumerate(frame.dtypes):
            if dtype in categorical_dtypes:
                arrow_column = frame.iloc[:, j].array.__arrow_array__()
                frame.isetitem(j, arrow_column.to_pandas().array)
    if "__index_level_0__" in frame.columns and isinstance(frame.index, pd.RangeIndex):
        return _indexed(frame, [name for name in frame if _UNNAMED_LEVEL.fullmatch(str(name))])
    return frame


def _indexed(frame: pd.DataFrame, names: list[str]) -> pd.DataFrame:
    """Make these columns the index, without the names that Arrow made up for them."""
    titles = [None if _UNNAMED_LEVEL.fullmatch(name) else name for name in names]
    return frame.set_index(names).rename_axis(titles)


def _column(series: Any) -> Any:
    """Convert a narwhals column to values for pandas, keeping the order of its categories."""
    import narwhals as nw

    if series.dtype in (nw.Int128, nw.UInt128):  # NumPy has no integers so wide
        return series.to_list()
    if series.dtype.is_numeric():
        if series.dtype.is_integer() and not series.null_count():
            return series.to_numpy()
        return series.cast(nw.Float64).to_numpy()
    if series.dtype == nw.Enum:
        return pd.Categorical(series.to_list(), categories=series.dtype.categories)
    if series.dtype != nw.Categorical:
        return series.to_list()
    if series.implementation.is_pyarrow():
        return series.to_native().to_pandas().array
    return pd.Categorical(series.to_list())
