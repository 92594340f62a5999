"""Mantel's test of whether two sets of dissimilarities among the same objects agree."""

from dataclasses import dataclass, field
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from ordplot.analysis.inference.engine import Engine
from ordplot.analysis.inference.measures import Measure
from ordplot.analysis.inference.sample import design_of_sample, own_columns_in, read_sample
from ordplot.analysis.inference.single_statistic import SingleTest
from ordplot.errors import InputError, check_choice, check_count, listing
from ordplot.inputs import frames
from ordplot.inputs.dissimilarity import Objects
from ordplot.inputs.hints import MatrixLike, TableLike, Values
from ordplot.inputs.proximities import MetricName
from ordplot.inputs.scaling import Scale
from ordplot.inputs.transformation import Transform
from ordplot.inputs.variables import Columns
from ordplot.numerics import pairs
from ordplot.numerics.arrays import Array, Seed
from ordplot.ordination.ordination import Ordination

_ROUNDING = 1e-12  # a smaller 1 − r², or a smaller relative range, is taken for zero
_MOST_PAIRS_KEPT = 50_000
_COST_OF_A_ROW = 8  # a permutation visits every pair, so batches are kept small


@dataclass(frozen=True, eq=False, repr=False)
class Mantel(SingleTest):
    """The result of `mantel`: its ``statistic``, the ``null`` values and the `p_value`.

    Attributes
    ----------
    pairs : pandas.DataFrame
        The two dissimilarities ``a`` and ``b`` of each pair of objects, or of a random 50,000
        pairs. In a partial test they are the standardised residuals after the third, of the ranks
        if the method is Spearman's.
    """

    symbol = "r"
    pairs: pd.DataFrame = field(default_factory=pd.DataFrame, kw_only=True)


def mantel(
    a: MatrixLike | Ordination,
    b: MatrixLike | Ordination,
    *,
    method: str = "pearson",
    given: MatrixLike | Ordination | None = None,
    data: TableLike | None = None,
    permutations: int = 999,
    strata: Values | None = None,
    metric: MetricName = None,
    columns: Columns = None,
    transform: Transform = None,
    scale: Scale = False,
    missing: str = "raise",
    seed: Seed = 0,
    n_jobs: int | None = None,
    progress: bool = True,
) -> Mantel:
    """Test the correlation of two sets of dissimilarities, by permuting the objects of `a`.

    The test is one-sided, of a positive correlation. Spatial autocorrelation in both sets makes
    it reject too often, and `given` does not cure that.

    Parameters
    ----------
    a, b : Dissimilarity, table or Ordination
        The same objects, matched by label. A fit stands for its input dissimilarities.
    method : {"pearson", "spearman"}
    given : Dissimilarity, table or Ordination, optional
        A third set c, for the partial correlation
        (r_ab − r_ac r_bc) / sqrt((1 − r_ac²)(1 − r_bc²)).
    data : table, optional
        Where `strata` is looked up, before the annotations of `a`.
    permutations : int
        If there are no more distinct ones than this, all are tried.
    strata : column name or values, optional
        Rows are permuted only within these.
    metric : str, optional
        A measure that `distances` knows, or ``"precomputed"``.

        This and the next four apply to a table `a`. Other tables get Euclidean distances.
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
    Mantel
        With ``statistic``, ``p_value``, ``null``, ``sentence`` and ``hypothesis``. `autoplot` draws
        the pairs, or with ``kind="null"`` the permutations.

    See Also
    --------
    procrustes, permanova

    References
    ----------
    Mantel, N. (1967). The detection of disease clustering and a generalized regression approach.
    Cancer Research, 27, 209-220.

    Examples
    --------
    >>> dune = op.datasets.load("dune")
    >>> op.mantel(dune, op.distances(dune, "jaccard"), metric="bray").p_value
    0.001
    """
    from scipy.spatial.distance import squareform

    check_choice("method", method, ("pearson", "spearman"))
    check_count("permutations", permutations)
    a = frames.received(a)
    sample = read_sample(
        a,
        data,
        metric=metric,
        columns=columns,
        transform=transform,
        scale=scale,
        missing=missing,
        not_response=own_columns_in(a, data, strata),
    )
    labels = sample.objects.labels
    design = design_of_sample(sample, strata)
    least_objects = 3 if given is None else 4
    if len(labels) < least_objects:
        raise InputError(f"This test needs at least {least_objects} objects, not {len(labels)}.")

    first = _standardised(sample.objects.condensed(), method, "a")
    others = [read_sample(b)]
    second = _in_order_of(labels, others[0].objects, "b")
    shown = _some_pairs(len(first))
    shown_pairs = np.column_stack([sample.objects.condensed()[shown], second[shown]])
    second = _standardised(second, method, "b")
    third = None
    title = f"Mantel test ({method.capitalize()})"
    hypothesis = "The two sets of dissimilarities are unrelated"
    if given is not None:
        others.append(read_sample(given))
        third = _standardised(_in_order_of(labels, others[1].objects, "given"), method, "given")
        if 1 - max((first @ third) ** 2, (second @ third) ** 2) < _ROUNDING:
            raise InputError(
                "The given dissimilarities are perfectly correlated with a or b, which leaves "
                "nothing to test. Give others."
            )
        # The second set is never permuted, so the third is regressed out of it once and for all.
        second -= (second @ third) * third
        second /= np.linalg.norm(second)
        residuals = [(first - (first @ third) * third)[shown], second[shown]]
        shown_pairs = np.column_stack([each / each.std() for each in residuals])
        title = f"Partial {title}"
        hypothesis += ", apart from what the third explains"

    first_square = squareform(first)
    key = np.sum(squareform(second) ** 2, axis=1)
    # Every object is distinct. Its rank names it in a way that does not depend on the rows' order.
    identities = np.argsort(np.argsort(np.sum(first_square**2, axis=1)))
    orders = design.orders(permutations, identities, key, seed, cost=_COST_OF_A_ROW)

    correlation = partial(_correlation, first_square, second, third)
    statistic = float(correlation(np.arange(len(labels))[None])[0])
    null = Engine(n_jobs, progress, "Mantel").null(correlation, orders)
    return Mantel(
        title=title,
        statistic=statistic,
        null=null,
        hypothesis=f"{hypothesis}.",
        least_p=float(orders.least_p(statistic, null)) if orders.exact else None,
        stratified=design.stratified,
        _scheme=design.words,
        _measure=_measure_of_all([sample.measure, *(other.measure for other in others)]),
        pairs=_pairs_frame(shown_pairs, [sample, *others], len(first)),
    )


def _some_pairs(n_pairs: int) -> Array:
    """Choose the pairs to keep for a figure: all of them, or a sample that is always the same."""
    if n_pairs <= _MOST_PAIRS_KEPT:
        return np.arange(n_pairs)
    return np.sort(np.random.default_rng(0).choice(n_pairs, _MOST_PAIRS_KEPT, replace=False))


def _pairs_frame(values: Array, samples: list[Any], n_pairs: int) -> pd.DataFrame:
    """Lay out the kept pairs, with a title for each of the two sets and the count of all."""
    titles = []
    for name, sample in zip(("First", "Second"), samples[:2], strict=True):
        words = sample.measure.words
        title = words[0].upper() + words[1:] if words else f"{name} dissimilarities"
        titles.append(f"{title}, standardised residual" if len(samples) > 2 else title)
    frame = pd.DataFrame(values, columns=["a", "b"])
    frame.attrs.update(titles=titles, n_pairs=n_pairs)
    return frame


def _measure_of_all(measures: list[Measure]) -> Measure:
    """Name the two or three sets in order. The hint is on the first, which has the options."""
    if not any(measure.words for measure in measures):
        return Measure()
    first, second, *third = [measure.words or "given dissimilarities" for measure in measures]
    words = f"{first} against {second}"
    if third:
        words += f", allowing for {third[0]}"
    return Measure(words, measures[0].hint)


def _in_order_of(labels: pd.Index, objects: Objects, name: str) -> Array:
    """Condense another set of dissimilarities, with its objects in the labels' order."""
    order = frames.match(labels, objects.labels, f"the dissimilarities {name!r}")
    if len(objects) > len(labels):
        raise InputError(
            f"{name!r} has objects that 'a' lacks: {listing(objects.labels.delete(order))}. Give "
            "both the same objects."
        )
    return pairs.subset(objects.condensed(), order)


def _standardised(values: Array, method: str, name: str) -> Array:
    """Centre values or their ranks and give them length 1, so that products are correlations."""
    from scipy.stats import rankdata

    if np.ptp(values) <= _ROUNDING * values.max():
        raise InputError(
            f"The dissimilarities {name!r} are all equal, so have no correlation. Give others."
        )
    if method == "spearman":
        values = rankdata(values)
    centred = values - values.mean()
    return centred / np.linalg.norm(centred)


def _correlation(first_square: Array, second: Array, third: Array | None, orders: Array) -> Array:
    """Correlate the first set, in each order of its objects, with the second.

    The second is already uncorrelated with any third, so the partial r is r₁₂ / sqrt(1 − r₁₃²).
    """
    from ordplot.numerics.pair_kernels import permuted_products

    orders = orders.astype(np.uint32)
    with_second = permuted_products(first_square, second, orders)
    if third is None:
        return with_second
    with_third = permuted_products(first_square, third, orders)
    return with_second / np.sqrt(np.maximum(1 - with_third**2, _ROUNDING))
