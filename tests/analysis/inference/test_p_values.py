import numpy as np

from ordplot.analysis.inference.p_values import format_p, p_in_words, p_value


def test_p_has_three_digits_and_a_tiny_one_is_a_bound():
    assert [format_p(p) for p in (0.12345, 1e-4, 9e-5, np.nan)] == [
        "0.123",
        "0.0001",
        "< 0.0001",
        "",
    ]
    assert [p_in_words(p) for p in (0.003, 0.0)] == ["p = 0.003", "p < 0.0001"]


def test_rounding_is_a_tie_and_a_real_difference_is_not():
    assert p_value(1.0, np.array([1 - 1e-12, 1 - 1e-6, 2])) == 3 / 4
