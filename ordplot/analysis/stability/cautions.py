"""When a bootstrap's regions and intervals cannot be trusted. Each check returns its sentences."""

import numpy as np
import pandas as pd

from ordplot.inputs.nouns import Noun
from ordplot.numerics.arrays import Array, divide

_LEAST_UNITS = 30  # the usual least size of a large sample
_MOST_SWING = 0.1  # the mean squared sine of an angle of about 18°
_MOST_BIAS = 1.5  # in standard errors
_MOST_KURTOSIS = 2  # in excess of the normal's
_NORMAL_KURTOSIS = 3
_ROWS_PER_KURTOSIS = 100  # so many rows make up for each unit of excess kurtosis
_ROUNDING = 1e-9  # as a share of the estimate


def swing(target: Array, replicate: Array) -> float:
    """Compute sin² of the widest angle between the spaces that two sets of axes span."""
    target_basis, _ = np.linalg.qr(target)
    replicate_basis, _ = np.linalg.qr(replicate)
    cosines = np.linalg.svdvals(target_basis.T @ replicate_basis)
    return float(1 - cosines[-1] ** 2)


def on_sample_size(count: int, units: str) -> list[str]:
    """Warn of a small sample, since the bootstrap is a large-sample method."""
    if count >= _LEAST_UNITS:
        return []
    return [f"Only {count} {units} were resampled, so ellipses and intervals may be too narrow."]


def on_missed(shares: Array, noun: Noun) -> list[str]:
    """Warn of columns that some samples lack. The spread of their few rows says little."""
    rare = int(np.count_nonzero(shares))
    if not rare:
        return []
    lacked = f"{rare:,} rare {noun.one if rare == 1 else noun.many}"
    return [f"Some samples lacked {lacked}, whose ellipses may be too small."]


def on_axes(target: Array, replicates: Array) -> list[str]:
    """Warn of a last axis so close to the next that it trades places with it in other samples."""
    if np.mean([swing(target, replicate) for replicate in replicates]) <= _MOST_SWING:
        return []
    return [
        f"Axis {target.shape[1]} is too close to the next to be told from it, so the ellipses may "
        "cover too little. Choose an n_axes after which the eigenvalues drop."
    ]


def on_bias(estimate: Array, statistics: pd.DataFrame) -> list[str]:
    """Warn of a bias beyond the sampling error, which can be bounded only roughly."""
    bias = (statistics.mean() - estimate).abs()
    biased = statistics.columns[bias > _MOST_BIAS * statistics.std() + _ROUNDING * estimate]
    if biased.empty:
        return []
    return [
        f"Noise biases {', '.join(biased)} by more than the sampling error, so the estimate "
        "misleads and the interval is rough. A larger sample would help."
    ]


def on_tails(scores: Array) -> list[str]:
    """Warn of heavy tails. A sample from them tends to lack the rows that decide a variance."""
    squares = (scores - scores.mean(axis=0)) ** 2
    kurtosis = divide(np.mean(squares**2, axis=0), squares.mean(axis=0) ** 2) - _NORMAL_KURTOSIS
    # The mean of the squares is the less normal, the fewer rows there are for their kurtosis.
    if kurtosis.max() <= max(_MOST_KURTOSIS, len(scores) / _ROWS_PER_KURTOSIS):
        return []
    return [
        "A few outlying rows carry much of an axis, so ellipses and intervals may be too narrow. "
        "Consider a transform."
    ]
