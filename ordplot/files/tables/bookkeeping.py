"""Numbers that keep a table's books and measure nothing."""

import re
from collections.abc import Collection

import numpy as np
import pandas as pd

from ordplot.errors import listing, warn
from ordplot.files.tables.totals import TOTAL
from ordplot.numerics.arrays import Array
from ordplot.remedies import Option

BY_NAME = "by name alone"  # in each warning that has no more proof than that
_SUM = re.compile(r"(.*[ _.(-])?(totals?|sum)([ _.):-].*)?|row_?sums?", re.IGNORECASE)
_CODE = re.compile(
    r"(ncbi)?tax(on|onomy)?id|taxon(key|no|number)|aphiaid|entrez(gene)?(id)?|barcode|accession"
    r"|(zip|post|postal)code|fips|serial"
    r"|(sample|site|plot|station|subject|specimen|patient|record|tag|serial|catalog)(no|nr|number)"
)
_POSITION = re.compile(r"(chrom|tx)?(start|end|stop)(pos|position)?|pos|position|bp|length")
_CHROMOSOME = re.compile(r"chr|chrom|chromosome|contig|scaffold|strand")
_DATE = {"year": 2200, "yr": 2200, "month": 12, "mo": 12, "day": 31, "hour": 24, "minute": 59}


def _is_sum_of_neighbours(values: Array, j: int) -> bool:
    """Whether column j is, in every row, the sum of a run of columns on one side of it."""
    stated = values[:, j]
    if len(np.unique(stated)) < 2 and len(stated) < 3:
        return False
    rounding = 5e-3 if (values % 1).any() else 0
    for side in (values[:, :j][:, ::-1], values[:, j + 1 :], np.delete(values, j, axis=1)):
        sums = side.cumsum(axis=1)[:, 1:]
        if np.isclose(sums, stated[:, None], rtol=rounding, atol=0).all(axis=0).any():
            return True
    return False


def with_totals_aside(frame: pd.DataFrame, kept: Collection[str]) -> pd.DataFrame:
    """The frame, with each column that is called a total and adds up as a category."""
    called = [n for n in frame if (TOTAL.fullmatch(n) or _SUM.fullmatch(n)) and n not in kept]
    if not called or len(frame) < 2:
        return frame
    numbers = frame.select_dtypes("number")
    values = np.nan_to_num(numbers.to_numpy(dtype=float), posinf=0, neginf=0)
    called = [name for name in called if name in numbers][-20:]  # each costs a pass over the table
    sums = [n for n in called if _is_sum_of_neighbours(values, numbers.columns.get_loc(n))]
    for name in sums:
        warn(
            f"Column {name!r} is the sum of others, so it is an annotation. To keep it as a "
            "variable give ",
            Option("numeric", name),
            ".",
        )
        frame[name] = frame[name].astype("category")
    return frame


def _suspects(frame: pd.DataFrame) -> list[str]:
    """Columns of whole numbers that are named like codes, positions, parts of a date or totals."""
    plain = {name: re.sub(r"[\W_]", "", str(name).lower()) for name in frame.columns}

    def whole(name: str, most: float = np.inf) -> bool:
        if frame[name].dtype.kind not in "iuf":
            return False
        known = frame[name].dropna()
        return bool(((known % 1 == 0) & known.between(0, most)).all())

    codes = [name for name, word in plain.items() if _CODE.fullmatch(word) and whole(name)]
    places = [name for name, word in plain.items() if _POSITION.fullmatch(word) and whole(name)]
    located = [name for name in places if plain[name] != "length"]
    if len(located) < 2 and not (located and any(map(_CHROMOSOME.fullmatch, plain.values()))):
        places = []
    dates = [name for name, word in plain.items() if word in _DATE and whole(name, _DATE[word])]
    totals = [n for n in plain if TOTAL.fullmatch(str(n)) and frame[n].dtype.kind in "iuf"]
    return codes + places + (dates if len(dates) > 1 else []) + totals


def doubt_names(frame: pd.DataFrame, settled: Collection[str], totals: bool) -> None:
    """Warn of columns that their names suggest are not data, but for the `settled` ones."""
    names = [name for name in _suspects(frame) if name not in settled]
    if names := [name for name in names if not (totals and TOTAL.fullmatch(name))]:
        given = names[0] if len(names) == 1 else names
        warn(
            f"{listing(names)} may be bookkeeping, {BY_NAME}, but counted as data. Give ",
            Option("text", given),
            " if so, or ",
            Option("numeric", given),
            " if not.",
        )
