"""Round numbers for two axes that share their units."""

from itertools import count

import numpy as np

from ordplot.numerics.arrays import Array


def common_ticks(ranges: Array, most: int, margin: float = 0) -> list[tuple[Array, list[str]]]:
    """Each range's ticks and their text, with one step and one format.

    The longer range has at most `most` steps, unless the shorter would then lack the two ticks
    that make a scale. A share `margin` of each end stays clear.
    """
    spans = np.ptp(ranges, axis=1)
    ranges = ranges + margin * np.outer(spans, (1, -1))
    for k in count(3 * int(np.ceil(np.log10(spans.max()))), -1):
        power = k // 3
        step, finer = _round(k), _round(k - 1)
        multiples = [np.arange(np.ceil(lo / step), np.floor(hi / step) + 1) for lo, hi in ranges]
        crowded, readable = spans.max() / finer > most, min(map(len, multiples)) > 1
        if (crowded and readable) or spans.max() / finer > 3 * most:
            break
    form = f".{max(-power, 0)}f" if -5 < power < 6 else ".6g"
    ticks = [(each * step).round(max(-power, 0)) + 0.0 for each in multiples]
    return [(values, [format(value, form) for value in values]) for values in ticks]


def _round(k: int) -> float:
    """The series 1, 2, 5, 10, 20, …"""
    return (1, 2, 5)[k % 3] * 10.0 ** (k // 3)
