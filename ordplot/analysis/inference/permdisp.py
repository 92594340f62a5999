"""Do groups differ in their spread?"""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ordplot.analysis.inference.designs.orders import Permutations
from ordplot.analysis.inference.single_statistic import SingleTest, grouped
from ordplot.errors import InputError, check_choice, check_count, listing, warn
from ordplot.inputs.dissimilarity import Objects
from ordplot.inputs.hints import MatrixLike, TableLike, Values
from ordplot.inputs.proximities import MetricName
from ordplot.inputs.scaling import Scale
from ordplot.inputs.table import Columns
from ordplot.numerics import pairs
from ordplot.numerics.arrays import Array, Seed, divide
from ordplot.numerics.repeat import repeat
from ordplot.ordination.ordination import Ordination

_CENTERS = {"median": "spatial median", "centroid": "centroid"}
_ROUNDING = 1e-10
_MAX_STEPS = 10_000


@dataclass(frozen=True, eq=False, repr=False)
class Permdisp(SingleTest):
    """The result of `permdisp`: its ``statistic``, the ``null`` values and the `p_value`."""

    symbol = "F"
    distances: pd.Series
    groups: pd.Series
    center: str

    def __repr__(self) -> str:
        table = self.distances.groupby(self.groups.array, observed=True).agg(["size", "mean"])
        table.columns = ["rows", f"mean distance to {self.center}"]
        return f"{super().__repr__()}\n{table.to_string(float_format='{:.4g}'.format)}"


def permdisp(
    x: MatrixLike | Ordination,
    groups: Values,
    data: TableLike | None = None,
    *,
    center: str = "median",
    permutations: int = 999,
    strata: Values | None = None,
    metric: MetricName = None,
    columns: Columns = None,
    scale: Scale = False,
    missing: str = "raise",
    seed: Seed = 0,
    n_jobs: int | None = None,
    progress: bool = True,
) -> Permdisp:
    """Test whether groups differ in spread (Anderson 2006), as vegan's ``betadisper`` does.

    The statistic is the one-way F of each row's distance to its group's centre, on all the
    principal coordinates. The squared distance on axes with negative eigenvalues is subtracted,
    and a result below zero is taken as zero, with a warning. The residuals are permuted, so the
    test is approximate. A group of n seems tighter than it is, by about √((n − 1)/n). The permuted
    groups are given that bias too, so with unequal sizes p is larger than vegan's, and holds its
    level.

    Parameters
    ----------
    x : Dissimilarity, table or Ordination
        A fit stands for its input dissimilarities, and not for its map.
    groups : column name or values
        Two or more groups, each of two or more rows.
    data : table, optional
        Where names are looked up, before the annotations of `x`.
    center : {"median", "centroid"}
        The spatial median has the least sum of distances to the group's rows.
    permutations : int
        If there are no more distinct ones than this, all are tried.
    strata : column name or values, optional
        Rows are permuted only within these.
    metric : str, optional
        A measure that `distances` knows, or ``"precomputed"``.
    columns : list, optional
        The variables. The other columns become annotations.
    scale : bool or str
        Divide each variable by its standard deviation (True or ``"z"``), or scale it by ``"mad"``,
        ``"range"``, ``"range_adjust"`` or ``"demean"``; see `transform`.
    missing : {"raise", "drop", "mean"}
        Refuse missing cells, drop their rows with a warning, or fill them with column means.
    seed : int or numpy.random.Generator
        The same seed gives the same result.
    n_jobs : int, optional
        The number of workers, through joblib. The result does not depend on it.
    progress : bool
        Show a progress bar once the work has taken two seconds.

    Returns
    -------
    Permdisp
        With ``statistic``, ``p_value``, ``null``, ``sentence``, ``hypothesis``, and each row's
        ``distances`` and ``groups``. `autoplot` draws the distances by group.

    See Also
    --------
    permanova, anosim

    References
    ----------
    Anderson, M. J. (2006). Distance-based tests for homogeneity of multivariate dispersions.
    Biometrics, 62, 245-253.

    Examples
    --------
    >>> dune, use = op.datasets.load("dune"), op.datasets.load("dune_env")["Management"]
    >>> round(op.permdisp(dune, use, metric="bray").statistic, 2)
    1.95
    """
    check_choice("center", center, _CENTERS)
    check_count("permutations", permutations)
    found, group, blocks = grouped(
        x, groups, data, strata, metric=metric, columns=columns, scale=scale, missing=missing
    )
    codes = group.cat.codes.to_numpy(dtype=int)
    squares = (_to_medians if center == "median" else _to_centroids)(found.objects, codes)
    if (negative := squares < -_ROUNDING * abs(squares).max()).any():
        warn(
            f"The squared distances of {listing(group.index[negative])} to their centres are "
            "negative, since the dissimilarities are not Euclidean. They are taken as zero."
        )
    distances = np.sqrt(np.maximum(squares, 0))
    sizes = np.bincount(codes)
    residuals = distances - (np.bincount(codes, distances) / sizes)[codes]
    if abs(residuals).max() <= 1e-7 * found.objects.condensed().max():
        raise InputError(
            "Within each group all rows are equally far from the centre, as in groups of two, so "
            "spreads cannot be compared. Use larger groups."
        )
    plan = Permutations.of(permutations, codes, distances, blocks, seed)
    bias = np.sqrt(1 - 1 / sizes)
    shared = np.mean(distances / bias[codes]), residuals / bias[codes], bias, codes, plan
    null = np.concatenate(repeat(_permuted, shared, plan.batches, "PERMDISP", n_jobs, progress))
    return Permdisp(
        "PERMDISP",
        float(_f(distances[None], codes[None])[0]),
        null,
        f"The groups have the same mean distance to their {_CENTERS[center]}s.",
        None if plan.every is None else 1 / (1 + len(null)),
        blocks is not None,
        pd.Series(distances, found.objects.labels, name="distance"),
        group.set_axis(found.objects.labels),
        _CENTERS[center],
    )


def _permuted(
    shared: tuple[float, Array, Array, Array, Permutations], batch: tuple[int, int]
) -> Array:
    common, residuals, bias, codes, plan = shared
    assignments = codes[plan.orders(batch)]
    return _f(common * bias[assignments] + residuals, assignments)


def _f(values: Array, assignments: Array) -> Array:
    """The one-way F for each row of values and of group codes."""
    sizes, (count, n) = np.bincount(assignments[0]), values.shape
    centred = values - values.mean(axis=1, keepdims=True)
    cells = assignments + len(sizes) * np.arange(count)[:, None]
    sums = np.bincount(cells.ravel(), centred.ravel()).reshape(count, -1)
    between = np.sum(sums**2 / sizes, axis=1)
    within = np.maximum(np.sum(centred**2, axis=1) - between, 0)
    return divide(between / (len(sizes) - 1), within / (n - len(sizes)), np.inf)


def _to_centroids(objects: Objects, codes: Array) -> Array:
    """A row's mean squared dissimilarity within its group, less half the group's mean."""
    out = np.empty(len(codes))
    for code in range(codes.max() + 1):
        rows = np.flatnonzero(codes == code)
        means = np.mean(pairs.block(objects.condensed(), rows, rows) ** 2, axis=1)
        out[rows] = means - means.mean() / 2
    return out


def _to_medians(objects: Objects, codes: Array) -> Array:
    """Squared distances. The real and the imaginary axes each have a median of their own."""
    out = np.zeros(len(codes))
    for sign, points in zip((1, -1), _real_and_imaginary(objects), strict=True):
        for code in range(codes.max() + 1):
            members = points[codes == code]
            out[codes == code] += sign * np.sum((members - _spatial_median(members)) ** 2, axis=1)
    return out


def _real_and_imaginary(objects: Objects) -> list[Array]:
    if objects.measured and objects.measured.metric.is_euclidean:
        real = objects.measured.coordinates
        return [real, np.empty((len(real), 0))]  # Euclidean distances have no imaginary axes.
    products = -0.5 * objects.to_frame().to_numpy() ** 2
    products -= products.mean(axis=0)
    products -= products.mean(axis=1, keepdims=True)
    values, vectors = np.linalg.eigh(products)
    vectors *= np.sqrt(abs(values))
    return [vectors[:, sign * values > _ROUNDING * values[-1]] for sign in (1, -1)]


def _spatial_median(points: Array) -> Array:
    """Weiszfeld's iteration from the mean, with Vardi and Zhang's step away from a data point."""
    center = points.mean(axis=0)
    tiny = 1e-12 * np.linalg.norm(points - center, axis=1).mean()
    for _ in range(_MAX_STEPS):
        gaps = points - center
        lengths = np.sqrt(np.einsum("ij,ij->i", gaps, gaps))
        weights = divide(1, np.where(lengths > tiny, lengths, 0))
        pull, held = weights @ gaps, np.sum(lengths <= tiny)
        if (force := np.linalg.norm(pull)) <= held + _ROUNDING:
            break
        center = center + (1 - held / force) * pull / weights.sum()
        if (force - held) / weights.sum() <= tiny:
            break
    return center
