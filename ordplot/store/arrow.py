"""Saving columns of pandas' ArrowDtype, as Python values beside a description of their type."""

from contextlib import suppress
from importlib.util import find_spec
from typing import Any

import pandas as pd

from ordplot.numerics.arrays import Array
from ordplot.store import times
from ordplot.store.kinds import builds
from ordplot.store.limits import unknown


def type_of(dtype: pd.ArrowDtype) -> tuple[Any, ...] | None:
    """Describe an Arrow type in plain values, or give None if it is nested, as a struct is."""
    import pyarrow as pa

    kind = dtype.pyarrow_dtype
    if pa.types.is_timestamp(kind) and kind.tz:
        zone = pd.Timestamp(0, tz=kind.tz).tz  # Arrow keeps only the zone's text.
        return "timestamp", kind.unit, times.zone_of(zone)
    if pa.types.is_decimal128(kind):
        return "decimal", kind.precision, kind.scale
    with suppress(ValueError):
        return (str(pa.type_for_alias(str(kind))),)
    return None


@builds("arrow", shared=True)
def _arrow(cells: Array, described: tuple[Any, ...]) -> Any:
    """Build an Arrow column, or the nearest of pandas' own if pyarrow is not installed."""
    if find_spec("pyarrow") is None:
        return pd.Series(cells).convert_dtypes().array
    import pyarrow as pa

    match described:
        case ("timestamp", str(unit), str() | int() as zone):
            kind = pa.timestamp(unit, times.time_zone(zone))
        case ("decimal", int(precision), int(scale)):
            kind = pa.decimal128(precision, scale)
        case (str(alias),):
            kind = pa.type_for_alias(alias)
        case _:
            raise unknown("the Arrow type", described)
    return pd.arrays.ArrowExtensionArray(pa.array(cells.tolist(), kind))
