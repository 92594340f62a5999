"""PERMANOVA, the test of whether groups or gradients explain the dissimilarities."""

from collections.abc import Hashable
from dataclasses import dataclass, replace
from functools import partial
from itertools import combinations
from typing import Any

import numpy as np
import pandas as pd

from ordplot.analysis.inference.analysis_of_variance import PermutationOptions, analyse
from ordplot.analysis.inference.anova_table import (
    Anova,
    line_of,
    lines_of,
    term_lines,
    terms_with_lines,
)
from ordplot.analysis.inference.designs.design import Design
from ordplot.analysis.inference.designs.nesting import warn_if_nested
from ordplot.analysis.inference.inner_products import ProductMatrix
from ordplot.analysis.inference.linear_model import Line, LinearModel
from ordplot.analysis.inference.p_values import ADJUSTMENTS, adjusted
from ordplot.analysis.inference.sample import read_study
from ordplot.errors import InputError, check_choice, collected, listing, quoted, warn
from ordplot.inputs.dissimilarity import Objects
from ordplot.inputs.door import as_table
from ordplot.inputs.formulas import Term
from ordplot.inputs.hints import MatrixLike, TableLike, Terms, Values
from ordplot.inputs.proximities import MetricName
from ordplot.inputs.scaling import Scale
from ordplot.inputs.table import Table
from ordplot.inputs.terms import coded, gradients_like_codes, readings, term_name
from ordplot.inputs.transformation import Transform
from ordplot.inputs.variables import Columns
from ordplot.numerics.arrays import Array, Seed
from ordplot.numerics.repeat import seeds
from ordplot.numerics.threads import one_blas_thread
from ordplot.ordination.ordination import Ordination
from ordplot.remedies import Option

_TEST_COLUMNS = ["df", "sum_of_squares", "r2", "f", "p_value"]


@dataclass(frozen=True, eq=False)
class _Study:
    """All that a PERMANOVA was computed from, kept so that pairs of groups can be tested later."""

    objects: Objects
    variables: Table
    terms: dict[Term, Array]  # each term's coded columns
    design: Design
    options: PermutationOptions

    def model(self) -> LinearModel:
        response = ProductMatrix.of_dissimilarities(self.objects.condensed())
        n_rows = len(self.objects)
        return LinearModel(response, np.ones(n_rows), np.empty((n_rows, 0)), self.terms)

    def take(self, rows: Array) -> "_Study":
        return replace(
            self,
            objects=self.objects.take(rows),
            variables=self.variables.take(rows),
            terms={term: columns[rows] for term, columns in self.terms.items()},
            design=self.design.take(rows),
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
        factor = _factor_to_compare(self._study, term)
        groups = self._study.variables.variable(factor).remove_unused_categories()
        lines = {}
        for first, second in combinations(groups.categories, 2):
            rows = np.flatnonzero(groups.isin([first, second]))
            # The pairs' own warnings are dropped for the single one below.
            with one_blas_thread(), collected():
                numbers = _test_pair(self._study.take(rows), (factor,), self.by)
            lines[f"{first} vs {second}"] = {"first": first, "second": second, **numbers}

        table = pd.DataFrame(
            list(lines.values()),
            index=pd.Index(list(lines), name="pair"),
            columns=["first", "second", *_TEST_COLUMNS, "p_adjusted", "permutations", "least_p"],
        )
        p = table["p_value"].to_numpy(dtype=float)
        table["p_adjusted"] = adjusted(p, adjust)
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
    subject: Values | None = None,
    metric: MetricName = None,
    columns: Columns = None,
    transform: Transform = None,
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

    `autoplot` draws each term's share, or the permutations with ``kind="null"`` or ``"ecdf"``.

    Parameters
    ----------
    x : Dissimilarity, table or Ordination
        A fit stands for the input dissimilarities of its active rows, never for its map.
    terms : str, list of str, Series or DataFrame
        A formula such as ``"Management * A1"``, column names, or the variables. Numbers are
        gradients and text is groups, so make numbered groups categorical.
    data : DataFrame, optional
        Where names are looked up, before the rows' annotations. It is matched by label.
    by : {"terms", "margin", None}
        Each term after those before it; each term that no interaction holds, after all the
        others; or all together.
    permutations : int
        If the design has no more distinct ones than this, all are made and p is exact.
    strata : str, list or values, optional
        Blocks or sites, within which rows or whole subjects are permuted. A term that is constant
        within each has no p.
    subject : str, list or values, optional
        The person, animal or plot that each row comes from, if some were measured more than once.
        A term that is constant within subjects is tested among whole subjects, against their
        variation. Any other is tested within subjects.
    metric : str or callable
        One of SciPy's (its binary ones read any non-zero cell as present), or: ``"manhattan"``;
        ``"bray"``, ``Σ|x − y| / Σ(x + y)``; ``"aitchison"``, the Euclidean distance of centred
        log-ratios; ``"gower"``, the mean of ``|x − y|`` / range over numbers and of mismatches
        over all other columns; ``"pearson"``, ``"spearman"`` and ``"kendall"``, each
        sqrt(2(1 − r)).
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

        ``missing="drop"`` also drops rows that lack a term, a stratum or a subject.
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
    objects, frame, model_terms, design, measure = read_study(
        x,
        terms,
        data,
        strata,
        subject,
        metric=metric,
        columns=columns,
        transform=transform,
        scale=scale,
        missing=missing,
    )
    _check_groups(frame)

    variables = as_table(frame, columns=list(frame.columns), min_rows=3, mixed=True)
    coded_terms = dict(zip(model_terms, coded(variables, model_terms), strict=True))
    # A generator is turned into a number now, so that `pairwise` gives the same result each time.
    options = PermutationOptions(permutations, seeds(seed, 1)[0], n_jobs, progress)
    study = _Study(objects, variables, coded_terms, design, options)
    with one_blas_thread():
        model = study.model()
        if subject is None:  # Otherwise each level of error is checked on its own.
            _check_model(model, by)
            warn_if_nested(coded_terms)
        tested = terms_with_lines(model_terms, by)
        numbers = analyse(model, partial(lines_of, by=by, tested=tested), design, options)
    hypothesis = _hypothesis(study, by)
    return Permanova(
        **numbers,
        by=by,
        hypothesis=hypothesis,
        _title="PERMANOVA",
        read_as=readings(variables),
        _coded_gradients=gradients_like_codes(variables),
        _measure=measure,
        _study=study,
    )


def _check_groups(frame: pd.DataFrame) -> None:
    """Refuse a constant variable. Groups of one row are refused too, unless there are others."""
    for name, column in frame.items():
        sizes = column.value_counts()
        sizes = sizes[sizes > 0]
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


def _check_model(model: LinearModel, by: str | None) -> None:
    """Refuse a model that leaves no residual, or that has a term which adds nothing."""
    if model.residual_df < 1:
        raise InputError(
            f"The terms leave no residual degrees of freedom: they take all {model.n_rows - 1:,} "
            f"of {model.n_rows:,} rows. Use fewer terms or groups."
        )
    orders_of_terms = ["terms", "margin"] if by == "margin" else ["terms"]
    for order in orders_of_terms:
        lines = lines_of(model, order, terms_with_lines(list(model.terms), order))
        aliased = [line.name for line in lines if not line.df]
        if aliased:
            raise InputError(
                "Aliased terms add nothing to the others, so they cannot be tested: "
                f"{listing(aliased)}. Leave them out. If another term names subjects or plots that "
                "were measured more than once, give it as ",
                Option("subject"),
                ".",
            )


def _hypothesis(study: _Study, by: str | None) -> str:
    if by is None or len(study.terms) == 1:
        names = ", ".join(map(term_name, study.terms))
        text = f"The dissimilarities are unrelated to {names}"
    else:
        others = "terms before it" if by == "terms" else "other terms"
        text = f"A term explains nothing of the dissimilarities beyond the {others}"
    if study.design.stratified:
        text += ", within each stratum"
    if study.variables.levels:
        return f"{text}. A difference in the groups' spread can count against this too."
    return f"{text}."


def _factor_to_compare(study: _Study, term: Any) -> Any:
    """Check the factor that the user named, or find the model's only one."""
    factors = [name for name in study.variables.levels if (name,) in study.terms]
    if not factors:
        raise InputError("Pairs need groups, and no term is a factor. Make one categorical.")
    if term is None and len(factors) == 1:
        return factors[0]
    if term not in factors:
        raise InputError(
            "Name the factor to compare with ", Option("term"), f". Choose from {listing(factors)}."
        )
    return term


def _test_pair(study: _Study, term: Term, by: str | None) -> dict[str, Any]:
    """Test a factor on the rows of two of its groups. A pair that has no test gives no numbers."""
    model = study.model()
    if model.total <= 0:
        return {}

    def its_line(level: LinearModel) -> list[Line]:
        lines = [line_of(level, term, by)] if term in level.terms else []
        if lines and not (lines[0].df and level.residual_df > 0):
            raise InputError("This pair is aliased with other terms, or leaves no residual.")
        return lines

    try:
        numbers = analyse(model, its_line, study.design, study.options)
    except InputError:
        return {}
    result = {name: term_lines(numbers["table"])[name].iloc[0] for name in _TEST_COLUMNS}
    result["permutations"] = numbers["permutations"]
    result["least_p"] = numbers["least_p"]
    return result
