"""Find columns of numbers that measure nothing: totals, codes, positions and parts of a date."""

import re
from collections.abc import Collection

import numpy as np
import pandas as pd

from ordplot.errors import listing, warn
from ordplot.files.tables.totals import ROUNDING, TOTAL
from ordplot.numerics.arrays import Array
from ordplot.remedies import Option

BY_NAME = "by name alone"  # in each warning that has no more proof than that
_MOST_CHECKED_TOTALS = 20  # Each costs a pass over the table.
_SUM = re.compile(r"(.*[ _.(-])?(totals?|sum)([ _.):-].*)?|row_?sums?", re.IGNORECASE)
# These match a name in lower case, with only its letters and digits.
_CODE = re.compile(
    r"(ncbi)?tax(on|onomy)?id|taxon(key|no|number)|aphiaid|entrez(gene)?(id)?|barcode|accession"
    r"|(zip|post|postal)code|fips|serial"
    r"|(sample|site|plot|station|subject|specimen|patient|record|tag|serial|catalog)(no|nr|number)"
)
_POSITION = re.compile(r"(chrom|tx)?(start|end|stop)(pos|position)?|pos|position|bp|length")
_CHROMOSOME = re.compile(r"chr|chrom|chromosome|contig|scaffold|strand")
# The parts of a date, and the largest value of each.
_DATE = {"year": 2200, "yr": 2200, "month": 12, "mo": 12, "day": 31, "hour": 24, "minute": 59}


def with_totals_aside(frame: pd.DataFrame, kept: Collection[str]) -> pd.DataFrame:
    """Make a category of each column that is called a total and adds up, unless it is `kept`."""
    suspects = [name for name in frame if TOTAL.fullmatch(name) or _SUM.fullmatch(name)]
    suspects = [name for name in suspects if name not in kept]
    if not suspects or len(frame) < 2:
        return frame
    numbers = frame.select_dtypes("number")
    values = np.nan_to_num(numbers.to_numpy(dtype=float), posinf=0, neginf=0)
    suspects = [name for name in suspects if name in numbers]
    for name in suspects[-_MOST_CHECKED_TOTALS:]:
        if _is_sum_of_neighbours(values, numbers.columns.get_loc(name)):
            warn(
                f"Column {name!r} is the sum of others, so it is an annotation. To keep it as a "
                "variable give ",
                Option("numeric", name),
                ".",
            )
            frame[name] = frame[name].astype("category")
    return frame


def doubt_names(frame: pd.DataFrame, settled: Collection[str], totals: bool) -> None:
    """Warn of columns whose names suggest that they are not data.

    The user has already decided on the `settled` ones, and with `totals` on any total.
    """
    names = [name for name in _suspects(frame) if name not in settled]
    if totals:
        names = [name for name in names if not TOTAL.fullmatch(name)]
    if not names:
        return
    value = names[0] if len(names) == 1 else names
    warn(
        f"{listing(names)} may be bookkeeping, {BY_NAME}, but counted as data. Give ",
        Option("text", value),
        " if so, or ",
        Option("numeric", value),
        " if not.",
    )


def _is_sum_of_neighbours(values: Array, j: int) -> bool:
    """Tell whether column j is, in every row, the sum of a run of two or more other columns.

    The run starts next to it, on either side, or at the first column.
    """
    stated = values[:, j]
    if len(np.unique(stated)) < 2 and len(stated) < 3:
        return False
    tolerance = ROUNDING if (values % 1).any() else 0
    leftwards = values[:, :j][:, ::-1]
    rightwards = values[:, j + 1 :]
    for run in (leftwards, rightwards, np.delete(values, j, axis=1)):
        sums = run.cumsum(axis=1)[:, 1:]
        if np.isclose(sums, stated[:, None], rtol=tolerance, atol=0).all(axis=0).any():
            return True
    return False


def _is_whole(column: pd.Series, most: float = np.inf) -> bool:
    """Tell whether a column has only whole numbers from 0 to `most`."""
    if column.dtype.kind not in "iuf":
        return False
    known = column.dropna()
    return bool(((known % 1 == 0) & known.between(0, most)).all())


def _suspects(frame: pd.DataFrame) -> list[str]:
    """List the columns that are named like codes, positions, parts of a date or totals."""
    words = {name: re.sub(r"[\W_]", "", str(name).lower()) for name in frame.columns}
    codes = []
    positions = []
    dates = []
    totals = []
    for name, word in words.items():
        if _CODE.fullmatch(word) and _is_whole(frame[name]):
            codes.append(name)
        if _POSITION.fullmatch(word) and _is_whole(frame[name]):
            positions.append(name)
        if word in _DATE and _is_whole(frame[name], _DATE[word]):
            dates.append(name)
        if TOTAL.fullmatch(str(name)) and frame[name].dtype.kind in "iuf":
            totals.append(name)

    # A place in a genome takes two coordinates, or one and a chromosome. A length is not one.
    n_coordinates = len([name for name in positions if words[name] != "length"])
    n_needed = 1 if any(map(_CHROMOSOME.fullmatch, words.values())) else 2
    if n_coordinates < n_needed:
        positions = []
    if len(dates) < 2:  # A year or a day alone may well be a variable.
        dates = []
    return codes + positions + dates + totals
