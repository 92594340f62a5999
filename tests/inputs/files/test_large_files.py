"""The quick way through clean blocks reads what the slow way does."""

import numpy as np
import pandas as pd
import pytest
from scipy.spatial.distance import pdist, squareform

import ordplot as op
from ordplot.inputs.files import grid, text
from tests.support import noise


@pytest.fixture(autouse=True)
def _several_blocks(monkeypatch):
    monkeypatch.setattr(text, "BLOCK_CHARACTERS", 30_000)


@pytest.fixture
def frame():
    labels = pd.Index([f"s {i}" for i in range(3000)], name="sample")
    frame = pd.DataFrame(noise(3000, 3).round(6), labels, ["x", "y", "z"])
    frame.iloc[::97, 1] = np.nan
    return frame.assign(group=["a, b", 'say "c"', "é"] * 1000, count=np.arange(3000) % 7)


@pytest.mark.parametrize("marks", [{}, {"sep": ";", "decimal": ","}, {"sep": "\t", "na_rep": "NA"}])
def test_a_clean_file_is_read_by_whole_blocks(frame, marks, monkeypatch):
    scans, scan = [], grid.scan
    monkeypatch.setattr(grid, "scan", lambda *args: scans.append(scan(*args)) or scans[-1])
    frame.to_csv("large.csv", **marks)
    pd.testing.assert_frame_equal(op.read_table("large.csv"), frame, check_exact=True)
    assert len(scans) > 3 and all(scans[:-1])


@pytest.mark.parametrize("typo", ["1.2.3", "True", "1_0", "0x1F", "1 2", "1d5"])
def test_a_typo_far_down_is_named(frame, typo):
    frame = frame.astype({"z": object})
    frame.iloc[1500, 2] = typo
    frame.to_csv("large.csv")
    with pytest.raises(op.InputError, match=f"Line 1,502, column 'z' is '{typo}'"):
        op.read_table("large.csv")


def test_blank_lines_and_cells_of_two_lines_may_fall_anywhere(frame, table):
    frame.iloc[::11, 3] = "two\nlines"
    pd.testing.assert_frame_equal(table(frame.to_csv().replace("\ns 20", "\n\ns 20")), frame)


def test_a_decimal_mark_that_first_shows_far_down_is_found(table):
    frame = table("x;y\n" + "5;1\n" * 20_000 + "2,5;3\n")
    assert frame["x"].iloc[-1] == 2.5


def test_small_numbers_written_in_full_keep_their_digits(table):
    cells = ["0.00000000000000000012", "0.00000001234567890123456", "0.5"]
    frame = table("x,y\n" + "".join(f"{cell},1\n" for cell in cells) * 2000)
    assert frame["x"].tolist() == [float(cell) for cell in cells] * 2000


def test_a_large_triangle_is_read_exactly(saved):
    values = pdist(noise(200, 3)).round(5)
    rows = (",".join([f"s{i}", *map(str, row[:i])]) for i, row in enumerate(squareform(values)))
    d = op.read_dissimilarity(saved("\n".join(rows)))
    np.testing.assert_array_equal(d.condensed(), values)
