"""The test of whether a fit has more structure than chance would give."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from ordplot.analysis.inference.anova import anova
from ordplot.analysis.inference.anova_table import Anova
from ordplot.analysis.inference.designs.pair_shuffles import (
    PairShuffle,
    weights_follow_dissimilarities,
)
from ordplot.analysis.inference.designs.table_shuffles import TableShuffle, shuffle_for
from ordplot.analysis.inference.engine import Engine, Seeds
from ordplot.analysis.inference.measures import UNSTATED, Measure, measure_of_fit
from ordplot.analysis.inference.p_values import format_p, p_in_words, p_value
from ordplot.analysis.inference.reporting import hypothesis_in_words
from ordplot.analysis.stability import refitting
from ordplot.analysis.stability.replicates import Replicate, attempt, tally
from ordplot.errors import InputError, check_choice, check_count
from ordplot.inputs.hints import TableLike, Values
from ordplot.numerics.arrays import Array, Seed
from ordplot.numerics.repeat import seeds
from ordplot.ordination.model import Model
from ordplot.ordination.ordination import Ordination, core_of
from ordplot.ordination.regression import Regression
from ordplot.remedies import Option


@dataclass(frozen=True, eq=False, repr=False)
class PermutationTest:
    """The result of `permutation_test`.

    Attributes
    ----------
    statistic : float or pandas.Series
        A Series by axis for a decomposition.
    p_value : float or pandas.Series
        One for each statistic.
    null : numpy.ndarray or pandas.DataFrame
        The statistic of each permutation.
    failures : dict
        How many permutations could not be fitted, by reason.
    hypothesis : str
        The null hypothesis in words: what a small p speaks against.

    Examples
    --------
    >>> op.permutation_test(op.smacof(op.datasets.load("voting")), 19)
    Stress-1 0.1537, p = 0.05 (19 permutations)
    Null hypothesis: The dissimilarities are dealt to the pairs at random. Distances
    computed from any table, even of pure noise, reject this. It is not a test of
    groups, or of related variables.
    """

    statistic: Any
    null: Any
    p_value: Any
    failures: dict[str, int]
    _name: str
    hypothesis: str
    _measure: Measure = UNSTATED

    def __repr__(self) -> str:
        count = f"({len(self.null):,} permutations){self._measure.clause}"
        hypothesis = hypothesis_in_words(self.hypothesis)
        if np.ndim(self.statistic) == 0:
            finding = f"{self._name} {self.statistic:.4g}, {p_in_words(self.p_value)}"
            return f"{finding} {count}\n{hypothesis}"
        table = pd.DataFrame({"statistic": self.statistic, "p_value": self.p_value})
        return f"{self._name} {count}\n{table.round(4)}\n{hypothesis}"


def statistic_name(test: PermutationTest) -> str:
    """Give the name of a test's statistic, such as 'Pseudo-F'."""
    return test._name  # noqa: SLF001


def caption_of(test: PermutationTest) -> str:
    """Write the sentence for a caption, for a test of one statistic."""
    finding = f"{statistic_name(test)} {test.statistic:.3g}, {p_in_words(test.p_value)}"
    return f"{finding}{test._measure.clause}."  # noqa: SLF001


def permutation_test(
    fit: Ordination,
    n: int = 999,
    *,
    permute: str | None = None,
    table: TableLike | None = None,
    strata: Values | None = None,
    seed: Seed = 0,
    n_jobs: int | None = None,
    progress: bool = True,
) -> PermutationTest:
    """Refit shuffled data with the same settings; p = (1 + count) / (1 + n).

    For a map, the count is of permutations with a stress-1 as low. For `pca` and its kin
    there is a test for each unrotated axis, of its share of the inertia, which is conservative
    after the first. For `rda`, `cca` and `dbrda` it is the pseudo-F of `anova`, and for `lda` and
    `cancor` Pillai's trace, with the rows of the second table shuffled.

    The result states its null `hypothesis`. A table's is that its variables are independent,
    among rows of like weight if they have weights. For `lra`, the ``"clr"`` transform and
    Aitchison's distance it is that four or more parts are independent apart from the rows' totals.
    That test is approximate, and `lra` is tested with its rows at one total. Other rows of a fixed
    total or length, and metrics that ignore a row's size, such as the cosine, have no valid
    shuffle and are refused. A fit that was given ``transform=`` has its untransformed table
    shuffled, and transformed again. A map with a given start is tested from the default one, as its
    permutations are.

    `autoplot` draws the null distribution, with ``kind="null"`` or ``"ecdf"``.

    Parameters
    ----------
    fit : Ordination
    n : int
    permute : {"table", "dissimilarities"}, optional
        Each column of the source table on its own, or a map's dissimilarities. By default the
        table, if there is one.
    strata : str or values, optional
        For a constrained fit, the blocks or subjects within which rows are permuted.
    table : table, optional
        For `eigen` of a matrix, the table that it was computed from.
    seed : int or numpy.random.Generator
        The same seed gives the same result.
    n_jobs : int, optional
        The number of workers, through joblib. The result does not depend on it.
    progress : bool
        Show a progress bar once the work has taken two seconds.

    Returns
    -------
    PermutationTest

    See Also
    --------
    anova, bootstrap

    References
    ----------
    Phipson, B. and Smyth, G. K. (2010). Permutation p-values should never be zero: calculating
    exact p-values when permutations are randomly drawn. Statistical Applications in Genetics and
    Molecular Biology, 9, article 39.

    Examples
    --------
    >>> test = op.permutation_test(op.pca(op.datasets.load("diabetes"), scale=True), 99)
    >>> test.p_value.tolist()
    [0.01, 0.01, 1.0, 1.0, 1.0]
    """
    test = _run(fit, n, permute, table, strata, seed, n_jobs, progress)
    return replace(test, _measure=measure_of_fit(core_of(fit).model))


def _run(
    fit: Ordination,
    n: int,
    permute: str | None,
    table: TableLike | None,
    strata: Values | None,
    seed: Seed,
    n_jobs: int | None,
    progress: bool,
) -> PermutationTest:
    """Choose the test that suits a fit, and run it."""
    draws = Seeds(seeds(seed, check_count("n", n)))
    check_choice("permute", permute, (None, "table", "dissimilarities"))
    own_null = core_of(fit, "permutation_test").model.null
    if strata is not None and not isinstance(own_null, Regression):
        raise InputError(
            Option("strata"),
            " is for rda, cca and dbrda with constraints that can be tested. To test "
            "groups within strata, use permanova(fit, terms, strata=...).",
        )
    if own_null is not None and (permute is not None or table is not None):
        raise InputError(
            "This fit has a test of its own, which takes no ",
            Option("permute"),
            " or ",
            Option("table"),
            ".",
        )

    if isinstance(own_null, Regression):
        overall = anova(
            fit, permutations=n, strata=strata, seed=seed, n_jobs=n_jobs, progress=progress
        )
        return _from_anova(overall, own_null.name)
    engine = Engine(n_jobs, progress)
    if own_null is not None:
        null = np.array(engine.each_batch(own_null.statistic, draws), dtype=float)
        statistic = own_null.statistic(None)
        p = float(p_value(statistic, null))
        return PermutationTest(statistic, null, p, {}, own_null.name, own_null.hypothesis)

    model = refitting.resampled_model(fit, "permutation_test", table)
    if not _shuffles_table(model, permute):
        pair_shuffle = PairShuffle(model, weights_follow_dissimilarities(model))
        task = partial(_stress_of_shuffled_pairs, pair_shuffle)
        return _test_stress(fit, model, task, pair_shuffle.hypothesis, engine, draws)
    if not model.scales_dissimilarities:
        return _test_shares(fit, model, engine, draws)
    if weights_follow_dissimilarities(model):
        raise InputError(
            "The weights come from the dissimilarities, and a shuffled table would need its own. "
            "Test the fit without weights."
        )
    shuffle = shuffle_for(model)
    task = partial(_stress_of_shuffled_table, model, shuffle)
    return _test_stress(fit, model, task, shuffle.hypothesis, engine, draws)


def _from_anova(overall: Anova, name: str) -> PermutationTest:
    """Present the overall test of a fit's constraints as a `PermutationTest`."""
    hypothesis = overall.hypothesis
    if overall.exact:
        least_p = format_p(overall.least_p)
        hypothesis += f" No other order is distinct; the least possible p is {least_p}."
    null = overall.null.to_numpy()[:, 0]
    return PermutationTest(overall.statistic, null, overall.p_value, {}, name, hypothesis)


def _shuffles_table(model: Model, permute: str | None) -> bool:
    """Decide whether to shuffle the table or else the dissimilarities, if the fit has them."""
    if permute == "table" and model.table is None:
        raise InputError(
            "This fit has no source table. Use ", Option("permute", "dissimilarities"), "."
        )
    if permute != "dissimilarities" and model.table is not None:
        return True
    if not model.scales_dissimilarities:
        raise InputError(
            "This fit is of a table, not of dissimilarities. Use ", Option("permute", "table"), "."
        )
    return False


def _test_stress(
    fit: Ordination,
    model: Model,
    task: Callable[[int], Replicate],
    hypothesis: str,
    engine: Engine,
    draws: Seeds,
) -> PermutationTest:
    """Test whether a map's stress is lower than that of the shuffled data that `task` fits."""
    stresses, failures = tally(engine.each_batch(partial(attempt, task), draws))
    null = np.array(stresses)
    if model.fresh_start:
        # A given start may be the best of many, which no permutation has the benefit of.
        fit = model.refit(model.dissimilarity, **model.fresh_start)
    stress = refitting.stress_of_fit(fit)
    p = float(p_value(-stress, -null))  # negated, since it is a low stress that is extreme
    return PermutationTest(stress, null, p, failures, "Stress-1", hypothesis)


def _stress_of_shuffled_table(model: Model, shuffle: TableShuffle, seed: int) -> Replicate:
    measured = model.dissimilarity.measured
    assert measured is not None
    refit = model.refit(refitting.remeasured(measured, shuffle.draw(seed)), **model.fresh_start)
    return Replicate(refit, refitting.stress_of_fit(refit))


def _stress_of_shuffled_pairs(shuffle: PairShuffle, seed: int) -> Replicate:
    objects, weights = shuffle.draw(seed)
    settings = dict(shuffle.model.fresh_start)
    if weights is not None:
        settings["weights"] = weights
    refit = shuffle.model.refit(objects, **settings)
    return Replicate(refit, refitting.stress_of_fit(refit))


def _test_shares(fit: Ordination, model: Model, engine: Engine, draws: Seeds) -> PermutationTest:
    """Test whether each axis has a larger share of the inertia than it has in shuffled tables."""
    shuffle = shuffle_for(model)
    n_axes = len(fit.axes)
    names = list(core_of(fit).basis.fitted_names)
    task = partial(_shares_of_shuffled_table, model, shuffle, n_axes)
    permuted_shares, failures = tally(engine.each_batch(partial(attempt, task), draws))
    null = np.array(permuted_shares)
    if shuffle.observed is not None:
        fit = model.refit(shuffle.observed, n_axes=n_axes)
    shares = _shares_of_inertia(fit, n_axes)
    return PermutationTest(
        statistic=pd.Series(shares, names),
        null=pd.DataFrame(null, columns=names),
        p_value=pd.Series(p_value(shares, null), names),
        failures=failures,
        _name="Share of inertia",
        hypothesis=shuffle.hypothesis,
    )


def _shares_of_shuffled_table(
    model: Model, shuffle: TableShuffle, n_axes: int, seed: int
) -> Replicate:
    refit = model.refit(shuffle.draw(seed), n_axes=n_axes)
    return Replicate(refit, _shares_of_inertia(refit, n_axes))


def _shares_of_inertia(fit: Ordination, n_axes: int) -> Array:
    """Give each unrotated axis's share of the inertia, with zeros for axes that the fit lacks."""
    basis = core_of(fit).basis
    return np.pad(basis.fitted_inertia / basis.total, (0, n_axes - len(fit.axes)))
