"""Variation partitioning among two or three sets of variables."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import partial, reduce
from itertools import combinations
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ordplot.analysis.inference.analysis_of_variance import PermutationOptions, analyse
from ordplot.analysis.inference.anova import linear_model_of
from ordplot.analysis.inference.anova_table import lines_of
from ordplot.analysis.inference.designs.design import Design
from ordplot.analysis.inference.measures import Measure, hint_on_counts, measure_of_fit
from ordplot.analysis.inference.p_values import p_in_words
from ordplot.analysis.inference.reporting import readings_in_words, wrapped
from ordplot.analysis.inference.sample import design_of_fit
from ordplot.errors import InputError, listing, quoted, warn
from ordplot.inputs.dissimilarity import Dissimilarity, Objects
from ordplot.inputs.formulas import written
from ordplot.inputs.frames import received
from ordplot.inputs.hints import MatrixLike, TableLike, Terms, Values
from ordplot.inputs.matrices import is_matrix_of_pairs
from ordplot.inputs.paired import table_of_variables
from ordplot.inputs.proximities import MetricName
from ordplot.inputs.scaling import Scale
from ordplot.inputs.table import Table
from ordplot.inputs.terms import readings
from ordplot.inputs.transformation import Transform
from ordplot.inputs.variables import Columns
from ordplot.methods.constrained.dbrda import dbrda
from ordplot.methods.constrained.rda import rda
from ordplot.methods.constrained.reading import response_columns
from ordplot.methods.constrained.sampling import fitted_design
from ordplot.numerics.arrays import Array, Seed
from ordplot.numerics.threads import one_blas_thread
from ordplot.ordination.ordination import Ordination, core_of
from ordplot.ordination.regression import Regression, weighted_basis
from ordplot.remedies import Option

_Sets = tuple[int, ...]  # some of the sets of variables, by position and in order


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
    _hint: str = ""

    def __repr__(self) -> str:
        table = self.table.round(4).to_string(na_rep="")
        return f"{table}\n{wrapped(self.sentence)}\n{wrapped(self._hint)}".rstrip()


def varpart(
    x: MatrixLike | Ordination,
    sets: Mapping[str, Terms],
    data: TableLike | None = None,
    *,
    metric: MetricName = None,
    columns: Columns = None,
    transform: Transform = None,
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
    transform : str or list of str, optional
        A name that `transform` knows, such as ``"hellinger"``, or several in order. It comes before
        `scale`. New rows and resamples are given untransformed, and get it too.
    scale : bool or str
        Divide each variable by its standard deviation (True or ``"z"``), or scale it by ``"mad"``,
        ``"range"``, ``"range_adjust"`` or ``"demean"``; see `transform`.
    missing : {"raise", "drop", "mean"}
        Refuse missing cells, drop their rows with a warning, or fill them with column means.
    permutations : int
        If the design has no more distinct ones than this, all are made and p is exact.
    strata : str or values, optional
        Blocks or sites, within which rows or whole subjects are permuted. A term that is constant
        within each has no p.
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
    names = tuple(map(str, sets))
    fits = _fit_each_set(
        x, sets, data, metric, columns, transform=transform, scale=scale, missing=missing
    )
    design = design_of_fit(core_of(fits[0]), data, strata)
    unions = _Unions(fits, names, design, PermutationOptions(permutations, seed, n_jobs, progress))

    lines = {}
    for position, name in enumerate(names):
        lines[f"{name} alone"] = unions.added((position,), unions.others((position,)))
    for sharing in _subsets(unions.all_sets):
        if len(sharing) > 1:
            label = " & ".join(names[position] for position in sharing)
            lines[label] = unions.shared(sharing)
    lines["Residual"] = unions.residual()
    for position, name in enumerate(names):
        lines[f"{name} in all"] = unions.added((position,), ())
    lines["All sets"] = unions.added(unions.all_sets, ())
    table = pd.DataFrame(list(lines.values()), index=list(lines))
    untested = table.index[table["f"].notna() & table["p_value"].isna()]
    if len(untested):
        warn(
            f"{listing(untested)} cannot be tested within the strata, as no stratum has more than "
            "one value of that set. If the strata are subjects, test it by anova with ",
            Option("subject"),
            ".",
        )
    model = core_of(fits[0]).model
    sentence = _sentence(table, names, measure_of_fit(model))
    hint = ""
    if model.table is not None and not model.scales_dissimilarities:
        hint = hint_on_counts(model.table)
    read_as: dict[str, str] = {}
    for fit in fits:
        read_as |= readings(fitted_design(core_of(fit).model).table)
    hint = f"{readings_in_words(read_as)} {hint}".rstrip()
    return VariationPartition(table.rename_axis("fraction"), names, sentence, hint)


def _fit_each_set(
    x: Any, sets: Mapping[str, Terms], data: Any, metric: Any, columns: Columns, **reading: Any
) -> list[Ordination]:
    """Fit the response to each set on its own, which reads and codes that set's variables."""
    x = received(x)
    has_dissimilarities = (
        isinstance(x, Ordination | Dissimilarity)
        or metric == "precomputed"
        or (metric is None and columns is None and is_matrix_of_pairs(x))
    )
    if not has_dissimilarities:
        columns = response_columns(x, tuple(sets.values()), data, columns)
    method: Any = rda
    if has_dissimilarities or metric is not None:
        method = dbrda
        reading["metric"] = metric
    else:
        # Every set is fitted to the same table, which is checked once.
        x = table_of_variables(
            x,
            columns,
            reading["missing"],
            guessed=columns is None,
            transform=reading["transform"],
            keep_sparse=True,
        )
    fit = partial(method, x, n_axes=1, columns=columns, **reading)
    fits = [fit(terms, data=data) for terms in sets.values()]
    if all(one.rows.index.equals(fits[0].rows.index) for one in fits):
        return fits
    return _on_common_rows(fits)


def _on_common_rows(fits: list[Ordination]) -> list[Ordination]:
    """Fit the sets again on the rows that all of them have, as each has dropped its own gaps."""
    common = reduce(pd.Index.intersection, [fit.rows.index for fit in fits])
    first = core_of(fits[0]).model
    rows = np.flatnonzero(fits[0].rows.index.isin(common))
    options = {}
    if first.scales_dissimilarities:
        response: Objects | Table = first.dissimilarity.take(rows)
    else:
        assert first.table is not None
        response = first.table.take(rows).afresh()
        options["scale"] = first.table.scaling.name or False
    refits = []
    for fit in fits:
        model = core_of(fit).model
        design = fitted_design(model)
        refits.append(
            model.refit(
                response, constraints=written(design.terms), data=design.variables(), **options
            )
        )
    return refits


class _Fraction(NamedTuple):
    """The numbers on one line of the table."""

    df: float
    adjusted_r2: float
    f: float = np.nan
    p_value: float = np.nan


class _Unions:
    """What each union of the sets explains, from which every fraction follows."""

    def __init__(
        self,
        fits: list[Ordination],
        names: tuple[str, ...],
        design: Design,
        options: PermutationOptions,
    ) -> None:
        self.design = design
        self.options = options
        self.regressions = [_regression(fit, name) for fit, name in zip(fits, names, strict=True)]
        self.all_sets = tuple(range(len(fits)))
        first = self.regressions[0]  # they all have the same response
        self.model = linear_model_of(first)
        self.n_rows = len(first.w)
        self.df: dict[_Sets, int] = {(): 0}
        self.adjusted_r2: dict[_Sets, float] = {(): 0.0}
        for union in _subsets(self.all_sets):
            basis = weighted_basis(self._predictors(union), first.w)
            df = basis.shape[1]
            if df >= self.n_rows - 1:
                raise InputError(
                    f"The sets have {df} degrees of freedom for {self.n_rows} rows, and leave no "
                    "residual. Use fewer variables."
                )
            r2 = first.inertia(basis.T @ first.y) / first.inertia(first.y)
            self.df[union] = df
            # This is Ezekiel's adjustment.
            self.adjusted_r2[union] = 1 - (1 - r2) * (self.n_rows - 1) / (self.n_rows - df - 1)

    def others(self, chosen: _Sets) -> _Sets:
        """List the sets that are not among the chosen ones."""
        return tuple(position for position in self.all_sets if position not in chosen)

    def added(self, tested: _Sets, allowed_for: _Sets) -> _Fraction:
        """Measure and test what some sets add to others."""
        both = tuple(sorted(tested + allowed_for))
        df = self.df[both] - self.df[allowed_for]
        share = self.adjusted_r2[both] - self.adjusted_r2[allowed_for]
        if not df:
            return _Fraction(df, share)
        columns = self._predictors(tested)
        model = replace(
            self.model, condition=self._predictors(allowed_for), terms={("set",): columns}
        )
        with one_blas_thread():
            if not self.design.exchange(columns).shuffle.can_test(columns):
                return _Fraction(df, share, float(model.observed_f(lines_of(model, None))[0]))
            numbers = analyse(model, lambda level: lines_of(level, None), self.design, self.options)
        line = numbers["table"].iloc[0]
        return _Fraction(df, share, line["f"], line["p_value"])

    def shared(self, sharing: _Sets) -> _Fraction:
        """Measure what these sets all explain and no other does, by inclusion and exclusion."""
        share = 0.0
        for subset in _subsets(sharing):
            only_in_subset = self.adjusted_r2[self.all_sets] - self.adjusted_r2[self.others(subset)]
            share += (-1) ** (len(sharing) - len(subset)) * only_in_subset
        return _Fraction(np.nan, share)

    def residual(self) -> _Fraction:
        """Measure what no set explains."""
        df = self.n_rows - 1 - self.df[self.all_sets]
        return _Fraction(df, 1 - self.adjusted_r2[self.all_sets])

    def _predictors(self, chosen: _Sets) -> Array:
        columns = [self.regressions[0].condition]
        for position in chosen:
            columns += self.regressions[position].terms
        return np.hstack(columns)


def _subsets(sets: _Sets) -> list[_Sets]:
    """List the subsets that are not empty, the smallest first."""
    subsets: list[_Sets] = []
    for size in range(1, len(sets) + 1):
        subsets += combinations(sets, size)
    return subsets


def _regression(fit: Ordination, name: str) -> Regression:
    """Get the regression on one set, which must have a residual."""
    regression = core_of(fit).model.null
    if not isinstance(regression, Regression):
        raise InputError(f"The set {quoted(name)} leaves no residual. Use fewer variables.")
    return regression


def _sentence(table: pd.DataFrame, names: tuple[str, ...], measure: Measure) -> str:
    shares = table["adjusted_r2"]

    def in_words(line: str) -> str:
        p = table["p_value"][line]
        if np.isnan(p):
            return f"{shares[line]:z.1%}"
        return f"{shares[line]:z.1%} ({p_in_words(p)})"

    alone_lines = [f"{name} alone" for name in names]
    alone = ", ".join(f"{line} {in_words(line)}" for line in alone_lines)
    together = in_words("All sets")
    shared = shares["All sets"] - shares[alone_lines].sum()
    return (
        f"By adjusted R², the sets together explain {together} of the variation: {alone}, "
        f"and {shared:z.1%} is shared{measure.clause}."
    )
