"""Analysis of similarities: are rows nearer to their own group than to others?"""

import numpy as np

from ordplot.analysis.inference.designs.orders import Permutations
from ordplot.analysis.inference.single_statistic import SingleTest, grouped, least_p
from ordplot.errors import check_count
from ordplot.inputs.hints import MatrixLike, TableLike, Values
from ordplot.inputs.proximities import MetricName
from ordplot.inputs.scaling import Scale
from ordplot.inputs.table import Columns
from ordplot.numerics import pairs
from ordplot.numerics.arrays import Array, Seed
from ordplot.numerics.repeat import repeat
from ordplot.ordination.ordination import Ordination


class Anosim(SingleTest):
    """The result of `anosim`: its ``statistic``, the ``null`` values and the `p_value`."""

    symbol = "R"


def anosim(
    x: MatrixLike | Ordination,
    groups: Values,
    data: TableLike | None = None,
    *,
    permutations: int = 999,
    strata: Values | None = None,
    metric: MetricName = None,
    columns: Columns = None,
    scale: Scale = False,
    missing: str = "raise",
    seed: Seed = 0,
    n_jobs: int | None = None,
    progress: bool = True,
) -> Anosim:
    """Test whether dissimilarities rank higher between groups than within them (Clarke 1993).

    R is the mean rank between groups less the mean rank within, over half the number of pairs.
    It lies from −1 to 1, and tied ranks are averaged. Unequal spread raises it too: see `permdisp`.

    Parameters
    ----------
    x : Dissimilarity, table or Ordination
        A fit stands for its input dissimilarities, and not for its map.
    groups : column name or values
        Two or more groups, each of two or more rows.
    data : table, optional
        Where names are looked up, before the annotations of `x`.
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
    Anosim
        With ``statistic``, ``p_value``, ``null``, ``sentence`` and ``hypothesis``. `autoplot` draws
        the null distribution.

    See Also
    --------
    permanova, permdisp

    References
    ----------
    Clarke, K. R. (1993). Non-parametric multivariate analyses of changes in community structure.
    Australian Journal of Ecology, 18, 117-143.

    Examples
    --------
    >>> dune, use = op.datasets.load("dune"), op.datasets.load("dune_env")["Management"]
    >>> round(op.anosim(dune, use, metric="bray").statistic, 3)
    0.258
    """
    from scipy.spatial.distance import squareform
    from scipy.stats import rankdata

    check_count("permutations", permutations)
    found, group, blocks = grouped(
        x, groups, data, strata, metric=metric, columns=columns, scale=scale, missing=missing
    )
    codes = group.cat.codes.to_numpy(dtype=int)
    ranks = squareform(rankdata(found.objects.condensed()))
    plan = Permutations.of(permutations, codes, np.sum(ranks**2, axis=1), blocks, seed, cost=8)
    statistic = float(_r(ranks, codes, codes[None])[0])
    shared = ranks, codes, plan
    null = np.concatenate(repeat(_permuted, shared, plan.batches, "ANOSIM", n_jobs, progress))
    return Anosim(
        "ANOSIM",
        statistic,
        null,
        "The groups are alike, in location and in spread.",
        least_p(plan, statistic, null),
        blocks is not None,
    )


def _permuted(shared: tuple[Array, Array, Permutations], batch: tuple[int, int]) -> Array:
    ranks, codes, plan = shared
    return _r(ranks, codes, codes[plan.orders(batch)])


def _r(ranks: Array, codes: Array, assignments: Array) -> Array:
    from ordplot.numerics.pair_kernels import sums_within

    sizes, total = np.bincount(codes), pairs.n_pairs(len(codes))
    members = np.argsort(assignments, axis=1, kind="stable").astype(np.uint32)
    within, count = sums_within(ranks, members, np.cumsum(sizes)), np.sum(sizes * (sizes - 1) // 2)
    between = total * (total + 1) / 2 - within
    return (between / (total - count) - within / count) / (total / 2)
