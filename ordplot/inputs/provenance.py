"""The record that `transform` leaves on a frame, and the check that it is still true.

pandas copies ``attrs`` through arithmetic and assignment, so the record holds a fingerprint of
each row and each column, and is believed only of values that match. It is JSON text, which pandas
copies at no cost and can write to Parquet.
"""

import json
from base64 import b64decode, b64encode
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from scipy import sparse

from ordplot.numerics.arrays import Array

THEN = "+"  # joins the names of transforms made one after another
WITH = " with pseudocount "  # joins a name and a number

_KEY = "ordplot.transform"
_FINGERPRINT = "<u8"  # little-endian, so that a record reads the same on every machine
_BY_CELL = {"sqrt", "log1p"}
# These give the same values whichever other rows, or whichever other columns, the table has.
_WITHIN_ROWS = _BY_CELL | {"hellinger", "chord", "relative", "clr", "rclr"}
_WITHIN_COLUMNS = _BY_CELL | {"z", "mad", "range", "range_adjust", "demean", "pareto", "rank"}
_KNOWN_STEPS = _WITHIN_ROWS | _WITHIN_COLUMNS | {"wisconsin"}


class RecordedTransform(NamedTuple):
    """The transform that gave a frame's values, and the number of rows that it left out."""

    name: str | None
    n_dropped: int


_NOT_KNOWN = RecordedTransform(None, 0)


def record(frame: pd.DataFrame, x: Any, variables: pd.Index, name: str, dropped: int) -> None:
    """Note on a frame that these variables came from a transform, which left out some rows."""
    facts = {
        "name": name,
        "dropped": dropped,
        "variables": [str(variable) for variable in variables],
        "rows": b64encode(np.sort(_fingerprints(x)).tobytes()).decode(),
        "columns": b64encode(_fingerprints(x.T).tobytes()).decode(),
    }
    frame.attrs = {**frame.attrs, _KEY: json.dumps(facts)}


def is_recorded(frame: pd.DataFrame) -> bool:
    """Tell whether a frame has the record of a transform, true or not."""
    return _KEY in frame.attrs


def recorded(frame: pd.DataFrame, x: Array, variables: pd.Index) -> RecordedTransform:
    """Read which transform gave `x`, the values of the frame's `variables`.

    The name is None if the record is damaged, or if the values have changed since.
    """
    try:
        facts = json.loads(frame.attrs[_KEY])
        name = str(facts["name"])
        n_dropped = int(facts["dropped"])
        recorded_rows = np.frombuffer(b64decode(facts["rows"]), _FINGERPRINT)
        recorded_columns = np.frombuffer(b64decode(facts["columns"]), _FINGERPRINT)
        place_of = {variable: place for place, variable in enumerate(facts["variables"])}
    except (KeyError, TypeError, ValueError):
        return _NOT_KNOWN
    steps = {step.partition(WITH)[0] for step in name.split(THEN)}
    if not steps <= _KNOWN_STEPS or 0 in x.shape:
        return _NOT_KNOWN

    if x.shape[1] == len(recorded_columns):
        # Put the columns back in their recorded order. A renamed one stays where it is.
        places = [place_of.get(str(variable), j) for j, variable in enumerate(variables)]
        order = np.argsort(places, kind="stable")
        rows = np.sort(_fingerprints(x[:, order]))
        if np.array_equal(rows, recorded_rows):
            return RecordedTransform(name, n_dropped)
        if steps <= _WITHIN_ROWS and np.isin(rows, recorded_rows).all():
            return RecordedTransform(name, 0)  # the dropped rows may not be of this subset
    if steps <= _WITHIN_COLUMNS and np.isin(_fingerprints(x.T), recorded_columns).all():
        return RecordedTransform(name, n_dropped)
    return _NOT_KNOWN


def _fingerprints(x: Any) -> Array:
    """Hash each row to 64 bits, which depend on every value and on its place."""
    place_hashes = pd.util.hash_array(np.arange(1, x.shape[1] + 1, dtype=np.uint64))
    if not sparse.issparse(x):
        return _cell_hashes(x, place_hashes).sum(axis=1).astype(_FINGERPRINT)
    # Start from a row of zeros, and correct for the cells that are stored. The sums wrap around.
    of_zeros = _cell_hashes(np.zeros(x.shape[1]), place_hashes)
    cells = x.tocoo()
    corrections = _cell_hashes(cells.data, place_hashes[cells.col]) - of_zeros[cells.col]
    sums = np.full(x.shape[0], of_zeros.sum())
    np.add.at(sums, cells.row, corrections)
    return sums.astype(_FINGERPRINT)


def _cell_hashes(cells: Array, place_hashes: Array) -> Array:
    """Hash each cell together with its place in the row."""
    bits = (cells + 0.0).view(np.uint64)  # adding zero makes −0 and 0 alike
    return pd.util.hash_array((bits ^ place_hashes).ravel()).reshape(cells.shape)
