"""PERMDISP, the test of whether groups differ in their spread."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ordplot.analysis.inference.engine import Engine
from ordplot.analysis.inference.equal_spread import SpreadTest
from ordplot.analysis.inference.sample import GroupedSample, group_codes, read_grouped_sample
from ordplot.analysis.inference.single_statistic import SingleTest
from ordplot.errors import InputError, check_choice, check_count, listing, warn
from ordplot.inputs.dissimilarity import Objects
from ordplot.inputs.hints import MatrixLike, TableLike, Values
from ordplot.inputs.proximities import MetricName
from ordplot.inputs.scaling import Scale
from ordplot.inputs.transformation import Transform
from ordplot.inputs.variables import Columns
from ordplot.numerics import pairs
from ordplot.numerics.arrays import Array, Seed, divide
from ordplot.ordination.ordination import Ordination

_CENTERS = {"median": "spatial median", "centroid": "centroid"}
_ROUNDING = 1e-10  # as a share of the largest squared distance or eigenvalue
_ROUNDING_OF_DISTANCES = 1e-7  # as a share of the largest dissimilarity; roots magnify rounding
_COINCIDENT = 1e-12  # a point is at the median if it is within this share of the mean distance
_FEWEST_IN_A_GROUP = 3
TOO_FEW = "the test of spread may not hold its level"
_MOST_MEDIAN_STEPS = 10_000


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
        by_group = table.to_string(float_format="{:.4g}".format)
        return f"{super().__repr__()}\n{by_group}"


def permdisp(
    x: MatrixLike | Ordination,
    groups: Values,
    data: TableLike | None = None,
    *,
    center: str = "median",
    permutations: int = 999,
    strata: Values | None = None,
    subject: Values | None = None,
    metric: MetricName = None,
    columns: Columns = None,
    transform: Transform = None,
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
    groups are given that bias too, so with unequal sizes p is larger than vegan's. The
    distances in a small group also rise and fall together, which the permuted F allows for. With
    `subject`, groups of whole subjects are compared by each subject's mean distance.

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
    strata : str, list or values, optional
        Blocks or sites, within which rows or whole subjects are permuted. A term that is constant
        within each has no p.
    subject : str, list or values, optional
        The person, animal or plot that each row comes from, if some were measured more than once.
        A term that is constant within subjects is tested among whole subjects, against their
        variation. Any other is tested within subjects.
    metric : str, optional
        A measure that `distances` knows, or ``"precomputed"``.
    columns : list, optional
        The variables. The other columns become annotations.
    transform : str or list of str, optional
        A name that `transform` knows, such as ``"hellinger"``, or several in order. It comes before
        `scale`. New rows and resamples are given untransformed, and get it too.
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
        ``distances`` and ``groups``. `autoplot` draws the distances by group, or with
        ``kind="null"`` the permutations.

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
    sample = read_grouped_sample(
        x,
        groups,
        data,
        strata,
        subject,
        metric=metric,
        columns=columns,
        transform=transform,
        scale=scale,
        missing=missing,
    )
    distances = _distances_to_centers(sample.objects, sample.groups, center)
    test = _spread_test(sample, distances)
    if abs(test.residuals).max() <= _ROUNDING_OF_DISTANCES * sample.objects.condensed().max():
        unit = "rows" if sample.exchange.units is None else "subjects"
        raise InputError(
            f"Within each group all {unit} are equally far from the centre, as in groups of two, "
            "so spreads cannot be compared. Use larger groups."
        )
    _warn_of_tiny_groups(sample, test)

    shuffle = sample.exchange.shuffle
    orders = shuffle.orders(permutations, test.codes, test.values, seed)
    null = Engine(n_jobs, progress, "PERMDISP").null(test.permuted_f, orders)
    labels = sample.objects.labels
    return Permdisp(
        title="PERMDISP",
        statistic=test.observed_f(),
        null=null,
        hypothesis=f"The groups have the same mean distance to their {_CENTERS[center]}s.",
        # The observed F is not among those of the residuals, so it can exceed them all.
        least_p=1 / (1 + len(null)) if orders.exact else None,
        stratified=sample.stratified,
        _scheme=shuffle.words,
        _groups_in_words=sample.groups_in_words,
        _measure=sample.measure,
        distances=pd.Series(distances, labels, name="distance"),
        groups=sample.groups.set_axis(labels),
        center=_CENTERS[center],
    )


def _spread_test(sample: GroupedSample, distances: Array) -> SpreadTest:
    """Set up the comparison of the rows' distances, or of each subject's mean distance."""
    codes = group_codes(sample.groups)
    subjects = sample.exchange.units
    if subjects is None:
        return SpreadTest(distances, codes, sample.exchange.absorbed)
    codes_of_subjects = subjects.firsts(codes)
    # A row's squared distance is that from its subject's centroid, plus that centroid's own.
    in_all = subjects.means(_squares_to_centroids(sample.objects, codes)).mean()
    about_subjects = subjects.means(_squares_to_centroids(sample.objects, subjects.codes)).mean()
    shrinkage = np.mean(1 - 1 / np.bincount(codes_of_subjects)[codes_of_subjects])
    of_centroids = max(in_all - about_subjects, 0) / shrinkage
    share = float(divide(of_centroids, of_centroids + max(about_subjects, 0)))
    return SpreadTest(subjects.means(distances), codes_of_subjects, share=share)


def _warn_of_tiny_groups(sample: GroupedSample, test: SpreadTest) -> None:
    """Say when the groups are too small for the test to hold its level."""
    is_tiny = np.bincount(test.codes) < _FEWEST_IN_A_GROUP
    if is_tiny.any():
        unit = "rows" if sample.exchange.units is None else "subjects"
        warn(
            f"With fewer than {_FEWEST_IN_A_GROUP} {unit} in a group, {TOO_FEW}, so take its p as "
            f"rough: {listing(sample.groups.cat.categories[is_tiny])}."
        )


def _distances_to_centers(objects: Objects, groups: pd.Series, center: str) -> Array:
    """Measure each row's distance to its group's centre. A negative square counts as zero."""
    if center == "median":
        squares = _squares_to_medians(objects, group_codes(groups))
    else:
        squares = _squares_to_centroids(objects, group_codes(groups))
    negative = squares < -_ROUNDING * abs(squares).max()
    if negative.any():
        warn(
            f"The squared distances of {listing(groups.index[negative])} to their centres are "
            "negative, since the dissimilarities are not Euclidean. They are taken as zero."
        )
    return np.sqrt(np.maximum(squares, 0))


def _squares_to_centroids(objects: Objects, codes: Array) -> Array:
    """Compute squared distances as a row's mean d² within its group, less half the group's mean."""
    squares = np.empty(len(codes))
    for code in range(codes.max() + 1):
        rows = np.flatnonzero(codes == code)
        means = np.mean(pairs.block(objects.condensed(), rows, rows) ** 2, axis=1)
        squares[rows] = means - means.mean() / 2
    return squares


def _squares_to_medians(objects: Objects, codes: Array) -> Array:
    """Compute squared distances on the real axes less those on the imaginary ones.

    Each set of axes has a spatial median of its own.
    """
    real, imaginary = _principal_coordinates(objects)
    squares = np.zeros(len(codes))
    for sign, points in ((1, real), (-1, imaginary)):
        for code in range(codes.max() + 1):
            in_group = codes == code
            members = points[in_group]
            squares[in_group] += sign * np.sum((members - _spatial_median(members)) ** 2, axis=1)
    return squares


def _principal_coordinates(objects: Objects) -> tuple[Array, Array]:
    """Place the rows on the axes of positive eigenvalues, and on those of negative ones."""
    if objects.measured and objects.measured.metric.is_euclidean:
        real = objects.measured.coordinates
        return real, np.empty((len(real), 0))
    products = -0.5 * objects.to_frame().to_numpy() ** 2
    products -= products.mean(axis=0)
    products -= products.mean(axis=1, keepdims=True)
    values, vectors = np.linalg.eigh(products)
    vectors *= np.sqrt(abs(values))
    rounding = _ROUNDING * values[-1]
    return vectors[:, values > rounding], vectors[:, values < -rounding]


def _spatial_median(points: Array) -> Array:
    """Find the place with the least sum of distances to the points.

    This is Weiszfeld's iteration from the mean, with the step of Vardi and Zhang (2000) away from
    a data point. Each point pulls with a force of 1, and those at the centre hold it back.
    """
    center = points.mean(axis=0)
    tolerance = _COINCIDENT * np.linalg.norm(points - center, axis=1).mean()
    for _ in range(_MOST_MEDIAN_STEPS):
        offsets = points - center
        lengths = np.sqrt(np.einsum("ij,ij->i", offsets, offsets))
        weights = divide(1, np.where(lengths > tolerance, lengths, 0))
        pull = weights @ offsets
        force = np.linalg.norm(pull)
        n_at_center = np.sum(lengths <= tolerance)
        if force <= n_at_center + _ROUNDING:
            break
        center = center + (1 - n_at_center / force) * pull / weights.sum()
        step_length = (force - n_at_center) / weights.sum()
        if step_length <= tolerance:
            break
    return center
