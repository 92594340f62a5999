"""Is there more structure than chance would give?"""

from dataclasses import dataclass
from textwrap import fill
from typing import Any

import numpy as np
import pandas as pd

from ordplot.analysis.inference.anova import anova
from ordplot.analysis.inference.designs.table_shuffles import Shuffle, shuffle_for
from ordplot.analysis.inference.engine import p_value
from ordplot.analysis.stability import refitting
from ordplot.errors import InputError, check_choice, check_count
from ordplot.inputs.dissimilarity import Objects
from ordplot.inputs.hints import TableLike, Values
from ordplot.inputs.table import Table
from ordplot.methods.scaling.stress_problem import observed
from ordplot.numerics.arrays import Array, Seed
from ordplot.numerics.repeat import repeat, seeds
from ordplot.ordination.model import Model
from ordplot.ordination.ordination import Ordination, core_of
from ordplot.ordination.regression import Regression

_OF_PAIRS = (
    "The dissimilarities are dealt to the pairs at random. Distances computed from any table, "
    "even of pure noise, reject this. It is not a test of groups, or of related variables."
)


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

    def __repr__(self) -> str:
        count = f"({len(self.null):,} permutations)"
        null = fill(f"Null hypothesis: {self.hypothesis}", 80)
        if np.ndim(self.statistic) == 0:
            return f"{self._name} {self.statistic:.4g}, p = {self.p_value:.3g} {count}\n{null}"
        table = pd.DataFrame({"statistic": self.statistic, "p_value": self.p_value})
        return f"{self._name} {count}\n{table.round(4)}\n{null}"


def statistic_name(test: PermutationTest) -> str:
    """Such as 'Pseudo-F'."""
    return test._name  # noqa: SLF001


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
    shuffle and are refused. A map with a given start is tested from the default one, as its
    permutations are.

    `autoplot` draws the null distribution, with ``kind="histogram"`` or ``"ecdf"``.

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
    draws = seeds(seed, check_count("n", n))
    check_choice("permute", permute, (None, "table", "dissimilarities"))
    core = core_of(fit, "permutation_test")
    declared = core.model.null
    if strata is not None and not isinstance(declared, Regression):
        raise InputError(
            "strata= is for rda, cca and dbrda with constraints that can be tested. To test "
            "groups within strata, use permanova(fit, terms, strata=...)."
        )
    if declared is not None:
        if permute is not None or table is not None:
            raise InputError("This fit has a test of its own, which takes no permute= or table=.")
        if isinstance(declared, Regression):
            test = anova(
                fit, permutations=n, strata=strata, seed=seed, n_jobs=n_jobs, progress=progress
            )
            null, said = test.null.to_numpy()[:, 0], test.hypothesis
            if test.exact:
                said += f" No other order is distinct; the least possible p is {test.least_p:.3g}."
            return PermutationTest(test.statistic, null, test.p_value, {}, declared.name, said)
        null = np.array(
            repeat(_called, declared.statistic, draws, "Permutations", n_jobs, progress)
        )
        value = declared.statistic(None)
        p = float(p_value(value, null))
        return PermutationTest(value, null, p, {}, declared.name, declared.hypothesis)
    model = refitting.resampled_model(fit, "permutation_test", table)
    is_map = model.scales_dissimilarities
    of_table = permute == "table" or (not permute and model.table is not None)
    if of_table and model.table is None:
        raise InputError("This fit has no source table. Use permute='dissimilarities'.")
    if not of_table and not is_map:
        raise InputError("This fit is of a table, not of dissimilarities. Use permute='table'.")
    if not of_table:
        return _test_of_pairs(fit, model, draws, n_jobs, progress)
    if is_map and _weights_follow_dissimilarities(model):
        raise InputError(
            "The weights come from the dissimilarities, and a shuffled table would need its own. "
            "Test the fit without weights."
        )
    shuffle, k = shuffle_for(model), len(fit.axes)
    found, failures = refitting.replicate(
        _of_shuffled, (model, shuffle, k), draws, "Permutations", n_jobs, progress
    )
    null = np.array(found)
    if is_map:
        stress = _observed_stress(fit, model)
        p = float(p_value(-stress, -null))
        return PermutationTest(stress, null, p, failures, "Stress-1", shuffle.hypothesis)
    names = list(core.basis.fitted_names)
    seen = fit if shuffle.observed is None else _refit(model, shuffle.observed, k)
    shares = _shares(seen, k)
    return PermutationTest(
        pd.Series(shares, names),
        pd.DataFrame(null, columns=names),
        pd.Series(p_value(shares, null), names),
        failures,
        "Share of inertia",
        shuffle.hypothesis,
    )


def _called(function: Any, seed: int) -> float:
    return float(function(seed))


def _refit(model: Model, table: Table, k: int) -> Any:
    if not model.scales_dissimilarities:
        return model.refit(table, n_axes=k)
    measured = model.dissimilarity.measured
    assert measured is not None
    return model.refit(refitting.remeasured(measured, table), **model.fresh_start)


def _shares(fit: Ordination, k: int) -> Array:
    basis = core_of(fit).basis
    return np.pad(basis.fitted_inertia / basis.total, (0, k - len(fit.axes)))


def _of_shuffled(shared: tuple[Model, Shuffle, int], seed: int) -> tuple[Ordination, Any]:
    model, shuffle, k = shared
    refit = _refit(model, shuffle.draw(seed), k)
    is_map = model.scales_dissimilarities
    return refit, refitting.stress_of_fit(refit) if is_map else _shares(refit, k)


def _observed_stress(fit: Ordination, model: Model) -> float:
    """A given start may be the best of many, which no permutation has the benefit of."""
    if model.fresh_start:
        fit = model.refit(model.dissimilarity, **model.fresh_start)
    return refitting.stress_of_fit(fit)


def _weights_follow_dissimilarities(model: Model) -> bool:
    """Whether they rise or fall together throughout, as Sammon's 1/δ do."""
    if model.pairs.pair_weights is None:
        return False
    delta, weights = observed(model.dissimilarity, model.pairs.pair_weights)
    assert weights is not None
    delta, weights = delta[weights > 0], weights[weights > 0]
    steps = np.diff(weights[np.argsort(delta)])
    return bool((steps > 0).any() != (steps < 0).any())


def _test_of_pairs(
    fit: Ordination, model: Model, draws: list[int], n_jobs: int | None, progress: bool
) -> PermutationTest:
    shared = (model, _weights_follow_dissimilarities(model))
    found, failures = refitting.replicate(
        _stress_of_pairs, shared, draws, "Permutations", n_jobs, progress
    )
    stress, null = _observed_stress(fit, model), np.array(found)
    p = float(p_value(-stress, -null))
    return PermutationTest(stress, null, p, failures, "Stress-1", _OF_PAIRS)


def _stress_of_pairs(shared: tuple[Model, bool], seed: int) -> tuple[Ordination, Any]:
    model, weights_follow = shared
    d, given = model.dissimilarity, model.pairs.pair_weights
    order, weights = np.arange(len(d.condensed())), observed(d, given)[1]
    used = slice(None) if weights is None else weights > 0
    order[used] = np.random.default_rng(seed).permutation(order[used])
    moved = {"weights": given[order]} if weights_follow and given is not None else {}
    refit = model.refit(Objects(d.notes, d.condensed()[order]), **model.fresh_start | moved)
    return refit, refitting.stress_of_fit(refit)
