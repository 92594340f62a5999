"""Variation partitioning among two or three sets of variables."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from itertools import combinations
from textwrap import fill
from typing import Any

import numpy as np
import pandas as pd

from ordplot.analysis.inference.anova import anova
from ordplot.errors import InputError, quoted
from ordplot.inputs.dissimilarity import Dissimilarity
from ordplot.inputs.door import received
from ordplot.inputs.hints import MatrixLike, TableLike, Terms, Values
from ordplot.inputs.matrices import is_matrix_of_pairs
from ordplot.inputs.paired import table_of_variables
from ordplot.inputs.proximities import MetricName
from ordplot.inputs.scaling import Scale
from ordplot.inputs.table import Columns
from ordplot.methods.constrained.dbrda import dbrda
from ordplot.methods.constrained.rda import rda
from ordplot.methods.constrained.reading import response_columns
from ordplot.numerics.arrays import Array, Seed
from ordplot.ordination.ordination import Ordination, core_of
from ordplot.ordination.regression import Regression, weighted_basis


@dataclass(frozen=True, eq=False, repr=False)
class VariationPartition:
    """The result of `varpart`. `autoplot` draws its Venn diagram.

    Attributes
    ----------
    table : pandas.DataFrame
        First the fractions, which add up to 1: ``"soil alone"``, …, ``"soil & space"``, …, and
        ``"Residual"``. Then each whole set, as ``"soil in all"``, and ``"All sets"``. The columns
        are ``df``, ``adjusted_r2``, ``f`` and ``p_value``. Shared fractions have no test.
    sets : tuple of str
    sentence : str
        For a caption.

    Examples
    --------
    >>> dune, env = op.datasets.load("dune"), op.datasets.load("dune_env")
    >>> op.varpart(dune, {"soil": "A1", "farm": "Management"}, env).sets
    ('soil', 'farm')
    """

    table: pd.DataFrame
    sets: tuple[str, ...]
    sentence: str

    def __repr__(self) -> str:
        return f"{self.table.round(4).to_string(na_rep='')}\n{fill(self.sentence, 80)}"


def varpart(
    x: MatrixLike | Ordination,
    sets: Mapping[str, Terms],
    data: TableLike | None = None,
    *,
    metric: MetricName = None,
    columns: Columns = None,
    scale: Scale = False,
    missing: str = "raise",
    permutations: int = 999,
    strata: Values | None = None,
    seed: Seed = 0,
    n_jobs: int | None = None,
    progress: bool = True,
) -> VariationPartition:
    """Split the variation into what each set of variables explains alone, and what they share.

    Every union of sets has an adjusted R², 1 − (1 − R²)(n − 1)/(n − q − 1), and the fractions are
    differences of those (Peres-Neto and others 2006), so they can be negative. A set alone is
    tested by `anova` with the other sets as the condition.

    Parameters
    ----------
    x : table, Dissimilarity or Ordination
        A table with no `metric` is fitted by `rda`, and anything else by `dbrda`.
    sets : mapping
        Two or three names, each with its variables in any form that `rda` takes as constraints.
    data : table, optional
        The variables that names and formulas refer to. They all annotate the rows.
    metric : str, optional
        A measure that `distances` knows, or ``"precomputed"``.
    columns : list, optional
        The variables. The other columns become annotations.
    scale : bool or str
        Divide each variable by its standard deviation (True or ``"z"``), or scale it by ``"mad"``,
        ``"range"``, ``"range_adjust"`` or ``"demean"``; see `transform`.
    missing : {"raise", "drop", "mean"}
        Refuse missing cells, drop their rows with a warning, or fill them with column means.
    permutations : int
        If the design has no more distinct ones than this, all are made and p is exact.
    strata : str or values, optional
        Blocks or subjects, within which rows are permuted. A term that is constant within each
        has no p.
    seed : int or numpy.random.Generator
        The same seed gives the same result.
    n_jobs : int, optional
        Threads, by default one a core. The result does not depend on it, or on the rows' order.
    progress : bool
        Show a progress bar once the work has taken two seconds.

    Returns
    -------
    VariationPartition

    See Also
    --------
    rda, dbrda, anova

    References
    ----------
    Peres-Neto, P. R., Legendre, P., Dray, S. and Borcard, D. (2006). Variation partitioning of
    species data matrices: estimation and comparison of fractions. Ecology, 87, 2614-2625.

    Examples
    --------
    >>> dune, env = op.datasets.load("dune"), op.datasets.load("dune_env")
    >>> parts = op.varpart(dune, {"soil": "A1", "farm": "Management"}, env, metric="bray")
    >>> round(float(parts.table.loc["All sets", "adjusted_r2"]), 3)
    0.296
    """
    if not isinstance(sets, Mapping) or len(set(map(str, sets))) not in (2, 3):
        raise InputError("Give two or three named sets, such as {'soil': a, 'space': b}.")
    names, options = tuple(map(str, sets)), dict[str, Any](scale=scale, missing=missing, data=data)
    x = received(x)
    is_table = not (
        isinstance(x, Ordination | Dissimilarity)
        or metric == "precomputed"
        or (metric is None and columns is None and is_matrix_of_pairs(x))
    )
    if is_table:
        columns = response_columns(x, tuple(sets.values()), data, columns)
    fitter: Any = rda if is_table and metric is None else dbrda
    options |= {"metric": metric} if fitter is dbrda else {}
    if fitter is rda:  # every set is fitted to the same table, which is checked once
        x = table_of_variables(x, columns, missing, guessed=columns is None)
    fits = [fitter(x, given, 1, columns=columns, **options) for given in sets.values()]
    nulls = [_regression(fit, fits[0], name) for fit, name in zip(fits, names, strict=True)]
    core, null, every = core_of(fits[0]), nulls[0], tuple(range(len(names)))
    n = len(null.w)

    def design(chosen: tuple[int, ...]) -> Array:
        return np.hstack([null.condition, *(term for i in chosen for term in nulls[i].terms)])

    def others(chosen: tuple[int, ...]) -> tuple[int, ...]:
        return tuple(i for i in every if i not in chosen)

    df, adjusted = dict[tuple[int, ...], int]({(): 0}), dict[tuple[int, ...], float]({(): 0.0})
    for union in _subsets(every):
        basis = weighted_basis(design(union), null.w)
        df[union], r2 = basis.shape[1], null.inertia(basis.T @ null.y) / null.inertia(null.y)
        if df[union] >= n - 1:
            raise InputError(
                f"The sets have {df[union]} degrees of freedom for {n} rows, and leave no "
                "residual. Use fewer variables."
            )
        adjusted[union] = 1 - (1 - r2) * (n - 1) / (n - df[union] - 1)

    def tested(own: tuple[int, ...], held: tuple[int, ...]) -> list[float]:
        both = tuple(sorted(own + held))
        line = [df[both] - df[held], adjusted[both] - adjusted[held]]
        if not line[0]:
            return [*line, np.nan, np.nan]
        one = replace(
            null,
            condition=design(held),
            terms=(design(own),),
            names=("set",),
            variables=(("set",),),
        )
        fit = Ordination(replace(core, model=replace(core.model, null=one)))
        test = anova(
            fit,
            permutations=permutations,
            strata=strata,
            data=data,
            seed=seed,
            n_jobs=n_jobs,
            progress=progress,
        )
        return [*line, *test.table[["f", "p_value"]].dropna(subset="f").iloc[0]]

    lines = {f"{names[i]} alone": tested((i,), others((i,))) for i in every}
    for shared in _subsets(every)[len(every) :]:
        # Inclusion and exclusion, over what lies within each subset and in no other set.
        share = sum(
            (-1) ** (len(shared) - len(inner)) * (adjusted[every] - adjusted[others(inner)])
            for inner in _subsets(shared)
        )
        lines[" & ".join(names[i] for i in shared)] = [np.nan, share, np.nan, np.nan]
    lines["Residual"] = [n - 1 - df[every], 1 - adjusted[every], np.nan, np.nan]
    lines |= {f"{names[i]} in all": tested((i,), ()) for i in every}
    lines["All sets"] = tested(every, ())
    table = pd.DataFrame(list(lines.values()), list(lines), ["df", "adjusted_r2", "f", "p_value"])
    return VariationPartition(table.rename_axis("fraction"), names, _sentence(table, names))


def _subsets(items: tuple[int, ...]) -> list[tuple[int, ...]]:
    return [some for size in range(len(items)) for some in combinations(items, size + 1)]


def _regression(fit: Ordination, first: Ordination, name: str) -> Regression:
    if not isinstance(null := core_of(fit).model.null, Regression):
        raise InputError(f"The set {quoted(name)} leaves no residual. Use fewer variables.")
    if not fit.rows.index.equals(first.rows.index):
        raise InputError("The sets lack values in different rows. Drop those rows beforehand.")
    return null


def _sentence(table: pd.DataFrame, names: tuple[str, ...]) -> str:
    def said(line: str) -> str:
        share, p = table["adjusted_r2"][line], table["p_value"][line]
        return f"{share:z.1%}" + ("" if np.isnan(p) else f" (p = {p:.3g})")

    alone = ", ".join(f"{name} alone {said(f'{name} alone')}" for name in names)
    shares = table["adjusted_r2"]
    shared = shares["All sets"] - shares.iloc[: len(names)].sum()
    return (
        f"By adjusted R², the sets together explain {said('All sets')} of the variation: {alone}, "
        f"and {shared:z.1%} is shared."
    )
