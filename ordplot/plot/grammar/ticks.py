"""This module chooses round numbers for two axes that share their units."""

from typing import NamedTuple

import numpy as np

from ordplot.numerics.arrays import Array
from ordplot.plot.style.minus import with_minus_signs

_ROUND_STEPS = (1, 2, 5)  # in each power of ten
_PER_DECADE = len(_ROUND_STEPS)
_MOST_CROWDING = 3  # the longer axis never gets more than this many times its ticks
_PLAIN_POWERS = range(-4, 6)  # of ten; other steps are written with an exponent


class Ticks(NamedTuple):
    """These are the ticks of one axis, and their text."""

    values: Array
    labels: list[str]


def common_ticks(ranges: Array, most: int, margin: float = 0) -> list[Ticks]:
    """Choose ticks for each (low, high) in `ranges`, with one step and one format.

    The longer range has at most `most` steps, unless the shorter would then lack the two ticks
    that make a scale. A share `margin` of each end stays clear.
    """
    spans = np.ptp(ranges, axis=1)
    longest = spans.max()
    ranges = ranges + margin * np.outer(spans, (1, -1))

    # Start from a step that covers the longer range, and take finer ones while they fit.
    rank = _PER_DECADE * int(np.ceil(np.log10(longest)))
    while True:
        step = _round_step(rank)
        multiples = [_multiples_within(low, high, step) for low, high in ranges]
        all_have_scale = min(map(len, multiples)) >= 2
        n_finer_steps = longest / _round_step(rank - 1)
        allowed = most if all_have_scale else _MOST_CROWDING * most
        if n_finer_steps > allowed:
            break
        rank -= 1

    power = rank // _PER_DECADE
    decimals = max(-power, 0)
    number_format = f".{decimals}f" if power in _PLAIN_POWERS else ".6g"
    ticks = []
    for counts in multiples:
        values = (counts * step).round(decimals) + 0.0  # adding zero turns -0 into 0
        ticks.append(
            Ticks(values, with_minus_signs(format(value, number_format) for value in values))
        )
    return ticks


def _round_step(rank: int) -> float:
    """Give a member of the series …, 0.5, 1, 2, 5, 10, …, in which 1 has rank 0."""
    power, position = divmod(rank, _PER_DECADE)
    return _ROUND_STEPS[position] * 10.0**power


def _multiples_within(low: float, high: float, step: float) -> Array:
    """List the whole numbers k for which k × step lies in a range."""
    return np.arange(np.ceil(low / step), np.floor(high / step) + 1)
