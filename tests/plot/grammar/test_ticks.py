import numpy as np
import pytest

from ordplot.plot.grammar.ticks import common_ticks


@pytest.mark.parametrize(
    ("ranges", "most", "margin", "expected"),
    [
        ([[0, 10], [0, 4]], 5, 0, ["0 2 4 6 8 10", "0 2 4"]),
        ([[0, 10], [0, 4]], 4, 0, ["0 2 4 6 8 10", "0 2 4"]),  # a step of 5 leaves one tick
        ([[0, 10], [0, 5]], 4, 0, ["0 5 10", "0 5"]),
        ([[0, 10], [0, 10]], 5, 0.05, ["2 4 6 8", "2 4 6 8"]),
        ([[-0.6, 0.6], [-0.1, 0.6]], 4, 0, ["−0.5 0.0 0.5", "0.0 0.5"]),
    ],
)
def test_both_axes_take_the_finest_round_step_that_fits(ranges, most, margin, expected):
    ticks = common_ticks(np.array(ranges, dtype=float), most, margin)
    assert [" ".join(axis.labels) for axis in ticks] == expected
