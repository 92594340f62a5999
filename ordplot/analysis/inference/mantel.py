"""Do two sets of dissimilarities among the same objects agree?"""

from typing import Any

import numpy as np
import pandas as pd

from ordplot.analysis.inference.designs.orders import Permutations
from ordplot.analysis.inference.sample import subjects
from ordplot.analysis.inference.single_statistic import SingleTest, least_p, named_columns
from ordplot.errors import InputError, check_choice, check_count, listing
from ordplot.inputs import frames
from ordplot.inputs.hints import MatrixLike, TableLike, Values
from ordplot.inputs.proximities import MetricName
from ordplot.inputs.scaling import Scale
from ordplot.inputs.table import Columns
from ordplot.numerics import pairs
from ordplot.numerics.arrays import Array, Seed
from ordplot.numerics.repeat import repeat
from ordplot.ordination.ordination import Ordination

_COLLINEAR = 1e-12


class Mantel(SingleTest):
    """The result of `mantel`: its ``statistic``, the ``null`` values and the `p_value`."""

    symbol = "r"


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

        This and the next three apply to a table `a`. Other tables get Euclidean distances.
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
    Mantel
        With ``statistic``, ``p_value``, ``null``, ``sentence`` and ``hypothesis``. `autoplot` draws
        the null distribution.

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
    a = frames.with_named_columns(a)
    first = subjects(
        a,
        data,
        metric=metric,
        columns=columns,
        scale=scale,
        missing=missing,
        taken=named_columns(a, strata),
    )
    labels, blocks = first.objects.labels, first.rows.strata(strata)
    if len(labels) < (least := 3 if given is None else 4):
        raise InputError(f"This test needs at least {least} objects, not {len(labels)}.")
    x = _standard(first.objects.condensed(), method, "a")
    y, z = _standard(_matched(b, labels, "b"), method, "b"), None
    if given is not None:
        z = _standard(_matched(given, labels, "given"), method, "given")
        if 1 - max((x @ z) ** 2, (y @ z) ** 2) < _COLLINEAR:
            raise InputError(
                "The given dissimilarities are perfectly correlated with a or b, which leaves "
                "nothing to test. Give others."
            )
        y -= (y @ z) * z
        y /= np.linalg.norm(y)
    square, key = squareform(x), np.sum(squareform(y) ** 2, axis=1)
    places = np.argsort(np.argsort(np.sum(square**2, axis=1)))
    plan = Permutations.of(permutations, places, key, blocks, seed, cost=8)
    statistic = float(_r(square, y, z, np.arange(len(labels))[None])[0])
    shared = square, y, z, plan
    null = np.concatenate(repeat(_permuted, shared, plan.batches, "Mantel", n_jobs, progress))
    apart = "" if given is None else ", apart from what the third explains"
    return Mantel(
        f"{'Mantel' if given is None else 'Partial Mantel'} test ({method.capitalize()})",
        statistic,
        null,
        f"The two sets of dissimilarities are unrelated{apart}.",
        least_p(plan, statistic, null),
        blocks is not None,
    )


def _matched(other: Any, labels: pd.Index, name: str) -> Array:
    objects = subjects(other).objects
    order = frames.match(labels, objects.labels, f"the dissimilarities {name!r}")
    if len(objects) > len(labels):
        raise InputError(
            f"{name!r} has objects that 'a' lacks: {listing(objects.labels.delete(order))}. Give "
            "both the same objects."
        )
    return pairs.subset(objects.condensed(), order)


def _standard(values: Array, method: str, name: str) -> Array:
    """Centred and of length 1, so that an inner product is a correlation."""
    from scipy.stats import rankdata

    if np.ptp(values) <= _COLLINEAR * values.max():
        raise InputError(
            f"The dissimilarities {name!r} are all equal, so have no correlation. Give others."
        )
    values = rankdata(values) if method == "spearman" else values
    centred = values - values.mean()
    return centred / np.linalg.norm(centred)


def _permuted(
    shared: tuple[Array, Array, Array | None, Permutations], batch: tuple[int, int]
) -> Array:
    square, y, z, plan = shared
    return _r(square, y, z, plan.orders(batch))


def _r(square: Array, y: Array, z: Array | None, orders: Array) -> Array:
    """y is already uncorrelated with z."""
    from ordplot.numerics.pair_kernels import permuted_products

    orders = orders.astype(np.uint32)
    r = permuted_products(square, y, orders)
    if z is None:
        return r
    return r / np.sqrt(np.maximum(1 - permuted_products(square, z, orders) ** 2, _COLLINEAR))
