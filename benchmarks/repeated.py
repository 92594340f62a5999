"""Simulated studies in which subjects in two groups are each measured at four visits."""

from typing import NamedTuple

import numpy as np
import pandas as pd

N_VISITS = 4
N_SPECIES = 12
MEAN_LOG_COUNT = 3.0
SUBJECT_SD = 0.3  # on the log scale, as is the noise
NOISE_SD = 0.25
DROPOUT_RATE = 0.2  # the chance that a subject leaves for good before each later visit


class Effects(NamedTuple):
    """The sizes of the true effects, on the log scale."""

    group: float = 0.0
    time: float = 0.0
    interaction: float = 0.0
    spread: float = 0.0  # the second group's variation is 1 + this times the first's


def study(
    seed: int, per_group: int, effects: Effects, *, dropouts: bool, counts: bool
) -> tuple[np.ndarray, pd.DataFrame]:
    """Simulate a table, of normal values or of counts, and the design of its rows.

    Each effect moves its own three species, so that effects do not interact by way of the
    logarithm.
    """
    rng = np.random.default_rng(seed)
    subject = np.repeat(np.arange(2 * per_group), N_VISITS)
    visit = np.tile(np.arange(N_VISITS), 2 * per_group)
    is_second = subject >= per_group
    side = np.where(is_second, 0.5, -0.5)
    course = np.linspace(-0.5, 0.5, N_VISITS)[visit]

    logs = rng.normal(0, SUBJECT_SD, (2 * per_group, N_SPECIES))[subject]
    logs += rng.normal(0, NOISE_SD, logs.shape)
    logs *= (1 + effects.spread * is_second)[:, None]
    contrast = np.array([1, -1, 1])
    logs[:, 0:3] += np.outer(effects.group * side, contrast)
    logs[:, 3:6] += np.outer(effects.time * course, contrast)
    logs[:, 6:9] += np.outer(effects.interaction * 2 * side * course, contrast)
    table = rng.poisson(np.exp(MEAN_LOG_COUNT + logs)) if counts else logs

    design = pd.DataFrame({"subject": subject, "group": is_second, "time": visit}, dtype="category")
    if not dropouts:
        return table, design
    # Every subject comes twice, so that small studies keep something to test.
    n_visits = 1 + rng.geometric(DROPOUT_RATE, 2 * per_group)
    came = visit < n_visits[subject]
    return table[came], design[came].reset_index(drop=True)
