"""Do groups or gradients explain the dissimilarities?"""

from collections.abc import Hashable
from dataclasses import dataclass, replace
from itertools import combinations
from typing import Any

import numpy as np
import pandas as pd

from ordplot.analysis.inference.anova_table import (
    Anova,
    Shuffling,
    line_of,
    lines_of,
    partition,
    varies_within,
)
from ordplot.analysis.inference.inner_products import Square
from ordplot.analysis.inference.linear_model import LinearModel
from ordplot.analysis.inference.p_values import ADJUSTMENTS, adjusted
from ordplot.analysis.inference.sample import require_complete, subjects
from ordplot.errors import InputError, check_choice, collected, listing, quoted, warn
from ordplot.inputs import foreign, frames
from ordplot.inputs.dissimilarity import Objects
from ordplot.inputs.hints import MatrixLike, TableLike, Terms, Values
from ordplot.inputs.paired import column_names
from ordplot.inputs.proximities import MetricName
from ordplot.inputs.scaling import Scale
from ordplot.inputs.table import Columns, Table, as_table
from ordplot.inputs.terms import Term, coded, parse, term_name
from ordplot.numerics.arrays import Array, Seed
from ordplot.numerics.repeat import seeds
from ordplot.numerics.threads import one_blas_thread
from ordplot.ordination.ordination import Ordination

_PAIR_COLUMNS = ["df", "sum_of_squares", "r2", "f", "p_value"]


@dataclass(frozen=True, eq=False)
class _Study:
    objects: Objects
    variables: Table
    terms: dict[Term, Array]
    shuffling: Shuffling

    def model(self) -> LinearModel:
        response = Square.of_dissimilarities(self.objects.condensed())
        return LinearModel(response, np.hstack(list(self.terms.values())), np.ones(len(response.g)))

    @property
    def no_condition(self) -> Array:
        return np.empty((len(self.objects), 0))

    def take(self, rows: Array) -> "_Study":
        strata = self.shuffling.strata
        return _Study(
            self.objects.take(rows),
            self.variables.take(rows),
            {term: columns[rows] for term, columns in self.terms.items()},
            replace(self.shuffling, strata=None if strata is None else strata[rows]),
        )


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Permanova(Anova):
    """The result of `permanova`: all that an `Anova` has, and `pairwise`.

    Examples
    --------
    >>> dune, env = op.datasets.load("dune"), op.datasets.load("dune_env")
    >>> round(op.permanova(dune, "Management", env, metric="bray").r2, 3)
    0.342
    """

    _study: _Study

    def pairwise(
        self, *, adjust: str | None = "holm", term: Hashable | None = None
    ) -> pd.DataFrame:
        """Test each pair of a factor's groups, by the same model on those two groups' rows.

        Parameters
        ----------
        adjust : {"holm", "bonferroni", "fdr", None}
            ``"fdr"``, or ``"bh"``, is Benjamini and Hochberg's false discovery rate.
        term : str, optional
            The factor, if the model has several.

        Returns
        -------
        pandas.DataFrame
            A line a pair: ``first``, ``second``, the table's columns, ``p_adjusted``, the number
            of ``permutations``, and ``least_p``, the least that they could give before adjustment.

        Examples
        --------
        >>> dune, env = op.datasets.load("dune"), op.datasets.load("dune_env")
        >>> pairs = op.permanova(dune, "Management", env, metric="bray").pairwise()
        >>> pairs.loc["BF vs NM", ["df", "permutations"]].astype(int).tolist()
        [1, 83]
        """
        check_choice("adjust", adjust, ADJUSTMENTS)
        study, found = self._study, {}
        name = _factor(study, term)
        groups = study.variables.variable(name).remove_unused_categories()
        for a, b in combinations(groups.categories, 2):
            with one_blas_thread(), collected():
                line = _compare(study.take(np.flatnonzero(groups.isin([a, b]))), (name,), self.by)
            found[f"{a} vs {b}"] = {"first": a, "second": b, **line}
        names = ["first", "second", *_PAIR_COLUMNS, "permutations", "least_p"]
        table = pd.DataFrame(list(found.values()), pd.Index(list(found), name="pair"), names)
        p = table["p_value"].to_numpy(dtype=float)
        table.insert(len(names) - 2, "p_adjusted", adjusted(p, adjust))
        if np.isnan(p).any():
            warn(
                f"These pairs cannot be tested: {listing(table.index[np.isnan(p)])}. They share no "
                "stratum, are aliased with other terms, or leave no residual variation."
            )
        return table


def permanova(
    x: MatrixLike | Ordination,
    terms: Terms,
    data: TableLike | None = None,
    *,
    by: str | None = "terms",
    permutations: int = 999,
    strata: Values | None = None,
    metric: MetricName = None,
    columns: Columns = None,
    scale: Scale = False,
    missing: str = "raise",
    seed: Seed = 0,
    n_jobs: int | None = None,
    progress: bool = True,
) -> Permanova:
    """Permutational analysis of variance of dissimilarities (McArdle and Anderson, 2001).

    With G the doubly centred −d²/2 and H the projection on what a term adds, SS = tr(H·G) and
    F = (SS / df) / (residual SS / residual df). The residuals of the terms that it is added to
    are permuted (Freedman and Lane, 1983), and p = (1 + count) / (1 + permutations). Groups that
    differ only in spread can give a small p too, above all if their sizes differ.

    `autoplot` draws the null distributions, with ``kind="histogram"`` or ``"ecdf"``.

    Parameters
    ----------
    x : Dissimilarity, table or Ordination
        A fit stands for the input dissimilarities of its active rows, never for its map.
    terms : str, list of str, Series or DataFrame
        A formula such as ``"Management * A1"``, column names, or the variables. Numbers are
        gradients, so make numbered groups categorical.
    data : DataFrame, optional
        Where names are looked up, before the rows' annotations. It is matched by label.
    by : {"terms", "margin", None}
        Each term after those before it; each term that no interaction holds, after all the
        others; or all together.
    permutations : int
        If the design has no more distinct ones than this, all are made and p is exact.
    strata : str or values, optional
        Blocks or subjects, within which rows are permuted. A term that is constant within each
        has no p.
    metric : str or callable
        One of SciPy's (its binary ones read any non-zero cell as present), or: ``"manhattan"``;
        ``"bray"``, ``Σ|x − y| / Σ(x + y)``; ``"aitchison"``, the Euclidean distance of centred
        log-ratios; ``"gower"``, the mean of ``|x − y|`` / range over numbers and of mismatches
        over all other columns; ``"pearson"``, ``"spearman"`` and ``"kendall"``, each
        sqrt(2(1 − r)).
    columns : list, optional
        The variables. The other columns become annotations.
    scale : bool or str
        Divide each variable by its standard deviation (True or ``"z"``), or scale it by ``"mad"``,
        ``"range"``, ``"range_adjust"`` or ``"demean"``; see `transform`.
    missing : {"raise", "drop", "mean"}
        Refuse missing cells, drop their rows with a warning, or fill them with column means.

        ``missing="drop"`` also drops rows that lack a term.
    seed : int or numpy.random.Generator
        The same seed gives the same result.
    n_jobs : int, optional
        Threads, by default one a core. The result does not depend on it, or on the rows' order.
    progress : bool
        Show a progress bar once the work has taken two seconds.

    Returns
    -------
    Permanova

    See Also
    --------
    permdisp, anosim, dbrda

    References
    ----------
    Anderson, M. J. (2001). A new method for non-parametric multivariate analysis of variance.
    Austral Ecology, 26, 32-46.

    McArdle, B. H. and Anderson, M. J. (2001). Fitting multivariate models to community data: a
    comment on distance-based redundancy analysis. Ecology, 82, 290-297.

    Examples
    --------
    >>> dune, env = op.datasets.load("dune"), op.datasets.load("dune_env")
    >>> test = op.permanova(dune, "Management * A1", env, metric="bray")
    >>> test.statistic.round(2).to_dict()
    {'Management': 3.26, 'A1': 2.94, 'Management:A1': 1.31}
    """
    check_choice("by", by, ("terms", "margin", None))
    x = frames.with_named_columns(x)
    taken = _own_columns(x, data, terms) + _own_columns(x, data, strata)
    given = subjects(
        x, data, metric=metric, columns=columns, scale=scale, missing=missing, taken=taken
    )
    objects, within = given.objects, given.rows.strata(strata)
    frame, crossed = given.rows.variables(terms, "the terms")
    if missing == "drop" and (lost := frame.isna().any(axis=1).to_numpy()).any():
        warn(
            f"Dropped {lost.sum():,} of {len(lost):,} rows with missing values in the terms: "
            f"{listing(frame.index[lost])}."
        )
        objects, frame = objects.take(np.flatnonzero(~lost)), frame[~lost]
        within = None if within is None else within[~lost]
    require_complete(frame, "the terms")
    _check_groups(frame)
    variables = as_table(frame, columns=list(frame.columns), min_rows=3, mixed=True)
    shuffling = Shuffling(permutations, within, seeds(seed, 1)[0], n_jobs, progress)
    study = _Study(
        objects, variables, dict(zip(crossed, coded(variables, crossed), strict=True)), shuffling
    )
    with one_blas_thread():
        model = study.model()
        _check_model(model, study, by)
        found = partition(model, lines_of(model, study.no_condition, study.terms, by), shuffling)
    hypothesis = _hypothesis(study, by)
    return Permanova(**found, by=by, hypothesis=hypothesis, _title="PERMANOVA", _study=study)


def _own_columns(x: Any, data: Any, given: Any) -> list[Any]:
    """The table's columns that `given` names, which must not be part of the response."""
    if not isinstance(x, pd.DataFrame):
        return []
    elsewhere = [] if data is None else list(frames.as_frame(data).columns)
    known = pd.Index(list(dict.fromkeys([*x.columns, *elsewhere])))
    given = foreign.computed(given)
    if (column := foreign.as_series(given)) is not None and len(column) == len(x):
        given = column.set_axis(x.index)
    if isinstance(given, pd.Series):
        names = [given.name] if given.name in x.columns and given.equals(x[given.name]) else []
    elif not isinstance(given, str):
        names = list(column_names(given, known) or [])
    elif "." in given.split():
        names = []
    else:
        try:
            names = [name for term in parse(given, known) for name in term]
        except InputError:  # it is read again, among the annotations, and refused there
            names = []
    return [name for name in dict.fromkeys(names) if name in x.columns]


def _check_groups(frame: pd.DataFrame) -> None:
    for name, column in frame.items():
        sizes = column.value_counts().loc[lambda counts: counts > 0]
        if len(sizes) < 2:
            raise InputError(
                f"{quoted(name)} has only one group or value, so there is nothing to compare. "
                "Give a term with at least two."
            )
        is_number = pd.api.types.is_numeric_dtype(column) and column.dtype != bool
        if is_number or sizes.min() > 1:
            continue
        message = (
            f"{quoted(name)} has groups of one row: {listing(sizes.index[sizes == 1])}. They show "
            "no variation within a group. Merge them with others, or leave their rows out."
        )
        if frame.shape[1] == 1:
            raise InputError(message)
        warn(message)


def _check_model(model: LinearModel, study: _Study, by: str | None) -> None:
    if model.residual_df < 1:
        raise InputError(
            f"The terms leave no residual degrees of freedom: they take all {len(model.w) - 1:,} "
            f"of {len(model.w):,} rows. Use fewer terms or groups."
        )
    for order in dict.fromkeys(["terms", by or "terms"]):
        lines = lines_of(model, study.no_condition, study.terms, order)
        if aliased := [line.contrast.name for line in lines if not line.contrast.df]:
            raise InputError(
                f"Aliased terms add nothing to the others, so they cannot be tested: "
                f"{listing(aliased)}. Leave them out, or put a coarser grouping before a finer "
                "one and use by='terms'."
            )


def _hypothesis(study: _Study, by: str | None) -> str:
    if by is None or len(study.terms) == 1:
        text = f"The dissimilarities are unrelated to {', '.join(map(term_name, study.terms))}"
    else:
        others = "terms before it" if by == "terms" else "other terms"
        text = f"A term explains nothing of the dissimilarities beyond the {others}"
    if study.shuffling.strata is not None:
        text += ", within each stratum"
    if study.variables.levels:
        return f"{text}. A difference in the groups' spread can count against this too."
    return f"{text}."


def _factor(study: _Study, term: Any) -> Any:
    factors = [name for name in study.variables.levels if (name,) in study.terms]
    if not factors:
        raise InputError("Pairs need groups, and no term is a factor. Make one categorical.")
    if term is None and len(factors) == 1:
        return factors[0]
    if term not in factors:
        raise InputError(f"Name the factor to compare with term=. Choose from {listing(factors)}.")
    return term


def _compare(study: _Study, term: Term, by: str | None) -> dict[str, Any]:
    """The line of one pair, which is empty if it has no test."""
    model = study.model()
    line = line_of(model, study.no_condition, study.terms, term, by)
    possible = line.contrast.df and model.residual_df and model.total > 0
    if not possible or not varies_within(line.columns, study.shuffling.strata):
        return {}
    found = partition(model, [line], study.shuffling)
    numbers = {name: found["table"][name].iloc[0] for name in _PAIR_COLUMNS}
    return numbers | {name: found[name] for name in ("permutations", "least_p")}
