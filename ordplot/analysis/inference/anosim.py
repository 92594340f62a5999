"""ANOSIM, the test of whether rows are nearer to their own group than to others."""

from dataclasses import dataclass, field
from functools import partial

import numpy as np
import pandas as pd

from ordplot.analysis.inference.blocks import Blocks
from ordplot.analysis.inference.engine import Engine
from ordplot.analysis.inference.sample import group_codes, read_grouped_sample
from ordplot.analysis.inference.single_statistic import SingleTest
from ordplot.errors import check_count
from ordplot.inputs.hints import MatrixLike, TableLike, Values
from ordplot.inputs.proximities import MetricName
from ordplot.inputs.scaling import Scale
from ordplot.inputs.transformation import Transform
from ordplot.inputs.variables import Columns
from ordplot.numerics import pairs
from ordplot.numerics.arrays import Array, Seed
from ordplot.ordination.ordination import Ordination

_COST_OF_A_ROW = 8  # a permutation visits many pairs, so batches are kept small


@dataclass(frozen=True, eq=False, repr=False)
class Anosim(SingleTest):
    """The result of `anosim`: its ``statistic``, the ``null`` values and the `p_value`.

    Attributes
    ----------
    ranks : pandas.DataFrame
        The ranks of the dissimilarities between groups, and then of those within each group that
        has a pair: the number of ``pairs``, and their ``min``, ``q1``, ``median``, ``q3`` and
        ``max``.
    """

    symbol = "R"
    ranks: pd.DataFrame = field(default_factory=pd.DataFrame, kw_only=True)


def anosim(
    x: MatrixLike | Ordination,
    groups: Values,
    data: TableLike | None = None,
    *,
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
    Anosim
        With ``statistic``, ``p_value``, ``null``, ``sentence`` and ``hypothesis``. `autoplot` draws
        the ranks, or with ``kind="null"`` the permutations.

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
    codes = group_codes(sample.groups)
    ranks = squareform(rankdata(sample.objects.condensed()))
    summary = _summary_of_ranks(ranks, sample.groups)
    units = sample.exchange.units or Blocks.of(np.arange(len(codes)))
    if sample.exchange.units is not None:
        # A subject moves as a whole, so only the sums of ranks between subjects are needed.
        ranks = units.sums(np.ascontiguousarray(units.sums(ranks).T))
        codes = units.firsts(codes)
    key = np.sum(ranks**2, axis=1)
    shuffle = sample.exchange.shuffle
    orders = shuffle.orders(permutations, codes, key, seed, cost=_COST_OF_A_ROW)

    clarkes_r = partial(_clarkes_r, ranks, units.sizes, codes)
    statistic = float(clarkes_r(np.arange(len(codes))[None])[0])
    null = Engine(n_jobs, progress, "ANOSIM").null(clarkes_r, orders)
    return Anosim(
        title="ANOSIM",
        statistic=statistic,
        null=null,
        hypothesis="The groups are alike, in location and in spread.",
        least_p=float(orders.least_p(statistic, null)) if orders.exact else None,
        stratified=sample.stratified,
        _scheme=shuffle.words,
        _groups_in_words=sample.groups_in_words,
        _measure=sample.measure,
        ranks=summary,
    )


def _summary_of_ranks(ranks: Array, groups: pd.Series) -> pd.DataFrame:
    """Summarise a square matrix of ranks between the groups, and within each."""
    codes = groups.cat.codes.to_numpy()
    names = ["Between groups"]
    lines = [_five_numbers(ranks[codes[:, None] < codes])]
    for code, name in enumerate(groups.cat.categories):
        members = np.flatnonzero(codes == code)
        if len(members) > 1:
            within = ranks[np.ix_(members, members)]
            names.append(str(name))
            lines.append(_five_numbers(within[members[:, None] < members]))
    columns = ["pairs", "min", "q1", "median", "q3", "max"]
    return pd.DataFrame(lines, pd.Index(names, name=groups.name), columns)


def _five_numbers(values: Array) -> list[float]:
    return [len(values), *np.quantile(values, (0, 0.25, 0.5, 0.75, 1), overwrite_input=True)]


def _clarkes_r(ranks: Array, n_rows: Array, codes: Array, orders: Array) -> Array:
    """Compute R = (mean rank between − mean rank within) / (pairs / 2) for each order.

    A unit is a row or a whole subject, of `n_rows` rows. `ranks` sums those between two units.
    """
    from ordplot.numerics.pair_kernels import sums_within

    ends = np.cumsum(np.bincount(codes))
    units_by_group = np.argsort(codes[orders], axis=1, kind="stable").astype(np.uint32)
    # The diagonal counts each pair of a unit's own rows twice.
    sum_within = sums_within(ranks, units_by_group, ends) + np.trace(ranks) / 2
    starts = np.append(0, ends[:-1])
    group_sizes = np.add.reduceat(n_rows[units_by_group], starts, axis=1)
    n_within = np.sum(group_sizes * (group_sizes - 1) // 2, axis=1)
    n_pairs = pairs.n_pairs(int(n_rows.sum()))
    sum_between = n_pairs * (n_pairs + 1) / 2 - sum_within
    return (sum_between / (n_pairs - n_within) - sum_within / n_within) / (n_pairs / 2)
