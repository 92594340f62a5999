"""Matrices printed in panels. R wrote those in printed/, at a width of 44, from `PLACES`."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import ordplot as op
from ordplot.files.recognition import holds_matrix
from ordplot.files.sheets.opening import ReadOptions

PRINTED = Path(__file__).parent / "printed"
PLACES = np.array([0, 1.5, 4, 9.25, 16, 25.5, 36, 49.75, 64, 81, 100.5])
NAMES = "New York,Oslo,Site 1,Site 2,Rome,La Paz,Bern,Lima,Kyiv,Riga,Apia".split(",")  # noqa: SIM905
DISTANCES = abs(PLACES - PLACES[:, None])
LABELS = dict.fromkeys(["dist", "diagonal", "upper", "matrix", "frame"], NAMES) | {
    "numbered": list(range(1, 12)),
    "unnamed": list(range(11)),
}


@pytest.mark.parametrize("kind", LABELS)
def test_what_r_prints_is_read(kind):
    frame = op.read_dissimilarity(path := PRINTED / f"{kind}.txt").to_frame()
    np.testing.assert_array_equal(frame, DISTANCES)
    assert list(frame.index) == LABELS[kind]
    assert holds_matrix(path, ReadOptions())


def test_what_pandas_prints_is_read(saved):
    frame = pd.DataFrame(DISTANCES, NAMES, NAMES)
    found = op.read_dissimilarity(saved(">>> d\n" + frame.to_string(line_width=44))).to_frame()
    assert found.to_dict() == frame.to_dict()


@pytest.mark.parametrize(("lost", "message"), [(1, "lacks rows"), (12, "last panel")])
def test_a_print_out_that_is_cut_short_is_refused(saved, lost, message):
    lines = (PRINTED / "matrix.txt").read_text().splitlines()
    with pytest.raises(op.InputError, match=message):
        op.read_dissimilarity(saved("\n".join(lines[:-lost])))


def test_rows_that_r_left_out_are_noticed():
    with pytest.raises(op.InputError, match="R left rows out"):
        op.read_dissimilarity(PRINTED / "cut.txt")
