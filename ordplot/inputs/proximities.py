"""The public ways to make a Dissimilarity: from values, from similarities, from a table."""

from numbers import Real

import numpy as np
import pandas as pd

from ordplot.errors import InputError, check_choice
from ordplot.inputs import history
from ordplot.inputs.dissimilarity import Dissimilarity, measure
from ordplot.inputs.door import MetricName, as_given_pairs, as_table_to_measure, nonnegative_pairs
from ordplot.inputs.door import as_dissimilarity as as_dissimilarity
from ordplot.inputs.hints import MatrixLike, TableLike, Tree, Values
from ordplot.inputs.matrices import ROUNDING, Pairs, name_pair, read_pairs
from ordplot.inputs.scaling import Scale
from ordplot.inputs.transformation import Transform, step_names, with_pseudocount
from ordplot.inputs.variables import Columns
from ordplot.numerics.arrays import Array
from ordplot.remedies import Option

_CONVERSIONS = ("correlation", "reverse", "reciprocal", "rank", "log")


def dissimilarity(x: MatrixLike, labels: Values | None = None) -> Dissimilarity:
    """Check and label dissimilarities.

    Parameters
    ----------
    x : matrix, vector or list of pairs
        A square matrix; one triangle, with the other empty or zero; a condensed vector; a frame
        of three columns (label, label, value); or scikit-bio's ``DistanceMatrix``. NaN marks a
        missing pair and zero is a value. The two triangles may differ by a millionth of the
        largest value, and are then averaged.
    labels : sequence, optional
        Names of the objects, in place of those that `x` has.

    Returns
    -------
    Dissimilarity

    Examples
    --------
    >>> d = op.dissimilarity(op.datasets.load("us_cities"))
    >>> len(d), float(d.condensed()[0])
    (10, 587.0)
    """
    if isinstance(x, Dissimilarity) and labels is None:
        return x
    result = Dissimilarity(as_given_pairs(x, labels))
    return history.record_step(result, x, dissimilarity, labels)


def from_similarity(
    s: MatrixLike, method: str | float, *, labels: Values | None = None
) -> Dissimilarity:
    """Turn similarities into dissimilarities.

    Parameters
    ----------
    s : matrix, vector or list of pairs
        In any form that `dissimilarity` takes. The diagonal may be empty.
    method : str or float
        ``"correlation"`` is sqrt(2(1 − s)); a number c is c − s; ``"reverse"`` is
        max + min − s, over the pairs; ``"reciprocal"`` is 1 / s; ``"rank"`` gives 1 to the most
        similar pair; ``"log"`` is −log(s / top), where top is 1 or, if that is larger, the
        largest similarity.
    labels : sequence, optional
        Names of the objects.

    Returns
    -------
    Dissimilarity

    Examples
    --------
    >>> op.from_similarity([0.5, -1.0, 1.0], "correlation").condensed()
    array([1., 2., 0.])
    """
    similarities = read_pairs(s, labels)
    if isinstance(method, Real) and not isinstance(method, bool):
        values = float(method) - similarities.values
        slack = ROUNDING * abs(float(method))
        largest = np.nanmax(similarities.values)
        remedy = f"Subtract from at least the largest similarity, {largest:g}."
    else:
        values = _converted(similarities, check_choice("method", method, _CONVERSIONS))
        slack = 0
        remedy = "Subtract the similarities from a number instead."
    result = Dissimilarity(nonnegative_pairs(values, similarities.labels, slack, remedy))
    return history.record_step(result, s, from_similarity, method, labels=labels)


def _converted(similarities: Pairs, method: str) -> Array:
    """Turn similarities into dissimilarities by one of the named formulas."""
    s = similarities.values
    if method == "correlation":
        _require_range(similarities, abs(s) <= 1 + ROUNDING, method, "from −1 to 1")
        return np.sqrt(2 * np.maximum(1 - s, 0))
    if method == "reverse":
        return np.nanmax(s) + np.nanmin(s) - s
    if method == "rank":
        return pd.Series(s).rank(ascending=False).to_numpy()
    _require_range(similarities, s > 0, method, "above 0")
    if method == "reciprocal":
        return 1 / s
    top = np.nanmax([1, np.nanmax(s), *similarities.diagonal])
    return np.log(top / s)


def _require_range(similarities: Pairs, in_range: Array, method: str, range_in_words: str) -> None:
    """Refuse similarities that a formula cannot take. Missing ones pass."""
    is_outside = ~in_range & ~np.isnan(similarities.values)
    if is_outside.any():
        first = int(np.argmax(is_outside))
        raise InputError(
            Option("method", method),
            f" needs similarities {range_in_words}, but {name_pair(first, similarities.labels)} "
            f"have {similarities.values[first]:g}. Choose another method.",
        )


def distances(
    table: TableLike,
    metric: MetricName = "euclidean",
    *,
    between: str = "rows",
    columns: Columns = None,
    transform: Transform = None,
    scale: Scale = False,
    missing: str = "raise",
    p: float | None = None,
    pseudocount: float | None = None,
    tree: Tree | None = None,
) -> Dissimilarity:
    """Measure the dissimilarities among a table's rows or columns.

    The result remembers its table, so that it can place new rows and be resampled. The values
    are computed when they are first needed.

    Parameters
    ----------
    table : table
        A pandas, polars or Arrow frame, or a 2-D array.
    metric : str or callable
        One of SciPy's (its binary ones read any non-zero cell as present), or: ``"manhattan"``;
        ``"bray"``, ``Σ|x − y| / Σ(x + y)``; ``"aitchison"``, the Euclidean distance of centred
        log-ratios; ``"gower"``, the mean of ``|x − y|`` / range over numbers and of mismatches
        over all other columns; ``"pearson"``, ``"spearman"`` and ``"kendall"``, each
        sqrt(2(1 − r)).

        For abundances x and y, with proportions p and q: ``"ruzicka"`` or
        ``"quantitative_jaccard"``, ``1 − Σmin / Σmax``; ``"mean_canberra"``, the mean of
        ``|x − y| / (x + y)`` over the columns that either row has; ``"kulczynski"``,
        ``1 − (Σmin / Σx + Σmin / Σy) / 2``; ``"horn"`` or ``"morisita_horn"``,
        ``1 − 2Σpq / (Σp² + Σq²)``; ``"chisq"`` or ``"chisquare"``, ``sqrt(Σ(p − q)² / c)`` with c
        each column's share of the table; ``"robust_aitchison"`` or ``"robust.aitchison"``, the
        Euclidean distance after the ``"rclr"`` `transform`.

        With a `tree`, where p and q are the proportions below a branch of length b:
        ``"unweighted_unifrac"`` or ``"unifrac"``, the share of the two rows' branch length that
        only one has; ``"weighted_unifrac"``, ``Σb|p − q|``; ``"weighted_normalized_unifrac"``,
        that over ``Σb(p + q)``.
    between : {"rows", "cols"}
        Which are the objects.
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

        Gower's and the three correlations also take ``missing="pairwise"``, which uses the cells
        that each pair shares.
    p : float, optional
        The power of ``"minkowski"``.
    pseudocount : float, optional
        For ``"aitchison"`` or the ``"clr"`` transform: added to every cell first.
    tree : path, str or skbio.TreeNode, optional
        For UniFrac: a rooted Newick tree with branch lengths, and a tip named for each column.
        An underscore in a name matches a space.
        Reading it needs the ``unifrac`` extra, which is scikit-bio.

    Returns
    -------
    Dissimilarity

    Examples
    --------
    >>> op.distances(op.datasets.load("dune"), "bray").condensed()[:2].round(3)
    array([0.467, 0.448])
    """
    check_choice("between", between, ("rows", "cols", "columns"))
    side = "rows" if between == "rows" else "cols"
    steps = step_names(transform)
    if "clr" in steps:  # Then the pseudocount is the transform's, and not the metric's.
        steps = with_pseudocount(steps, pseudocount)
        pseudocount = None
    checked = as_table_to_measure(table, metric, side, columns, scale, missing, steps)
    if side == "cols" and len(checked.variables) < 2:
        raise InputError("Distances between columns need at least 2 numeric columns.")
    if side == "cols" and tree is not None:
        raise InputError("UniFrac compares rows, whose columns are taxa. Transpose the table.")
    all_options = {"p": p, "pseudocount": pseudocount, "tree": tree}
    options = {name: value for name, value in all_options.items() if value is not None}
    result = Dissimilarity(measure(checked, metric or "euclidean", side, options))
    reading = {"between": between, "columns": columns, "scale": scale, "missing": missing}
    return history.record_step(result, table, distances, metric, **reading, **options)
