"""The ways to make a Dissimilarity: from values, from similarities, from a table."""

from collections.abc import Callable
from dataclasses import replace
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd

from ordplot.errors import InputError, check_choice, quoted
from ordplot.inputs.dissimilarity import Dissimilarity, Objects, measure, objects_of
from ordplot.inputs.hints import MatrixLike, TableLike, Tree, Values
from ordplot.inputs.matrices import ROUNDING, is_matrix_of_pairs, name_pair, read_pairs
from ordplot.inputs.metrics import PAIRWISE, measurable
from ordplot.inputs.scaling import Scale
from ordplot.inputs.table import Columns, Table, as_table
from ordplot.numerics.arrays import Array

MetricName = str | Callable[..., float] | None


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
    if isinstance(x, Dissimilarity):
        return x if labels is None else dissimilarity(x.condensed(), labels)
    values, diagonal, names = read_pairs(x, labels)
    slack = ROUNDING * np.fmax.reduce(values, initial=0)
    if (filled := abs(diagonal) > slack).any():
        i = int(np.argmax(filled))
        raise InputError(
            f"The diagonal is not zero ({quoted(names[i])} has {diagonal[i]:g}), so these look "
            "like similarities. Convert them with op.from_similarity, or decompose correlations "
            "with op.eigen. If this is a table of variables, give a metric."
        )
    return _checked(values, names, slack, "For similarities use op.from_similarity.")


def _checked(values: Array, names: pd.Index, slack: float, remedy: str) -> Dissimilarity:
    lowest = np.fmin.reduce(values, initial=0)
    if lowest < -slack:
        pair = name_pair(int(np.nanargmin(values)), names)
        raise InputError(f"The dissimilarity of {pair} is negative ({lowest:g}). {remedy}")
    values = np.maximum(values, 0) if lowest < 0 else values
    return Dissimilarity(Objects(pd.DataFrame(index=names), values))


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
    values, diagonal, names = read_pairs(s, labels)

    def require(allowed: Array, rule: str) -> None:
        if (bad := ~allowed & ~np.isnan(values)).any():
            at = int(np.argmax(bad))
            raise InputError(
                f"method={method!r} needs similarities {rule}, but {name_pair(at, names)} have "
                f"{values[at]:g}. Choose another method."
            )

    if isinstance(method, Real) and not isinstance(method, bool):
        remedy = f"Subtract from at least the largest similarity, {np.nanmax(values):g}."
        return _checked(float(method) - values, names, ROUNDING * abs(float(method)), remedy)
    check_choice("method", method, ("correlation", "reverse", "reciprocal", "rank", "log"))
    if method == "correlation":
        require(abs(values) <= 1 + ROUNDING, "from −1 to 1")
        out = np.sqrt(2 * np.maximum(1 - values, 0))
    elif method == "reverse":
        out = np.nanmax(values) + np.nanmin(values) - values
    elif method == "rank":
        out = pd.Series(values).rank(ascending=False).to_numpy()
    else:
        require(values > 0, "above 0")
        top = np.nanmax([1, np.nanmax(values), *diagonal])
        out = 1 / values if method == "reciprocal" else np.log(top / values)
    return _checked(out, names, 0, "Subtract the similarities from a number instead.")


def distances(
    table: TableLike,
    metric: MetricName = "euclidean",
    *,
    between: str = "rows",
    columns: Columns = None,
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
        For ``"aitchison"``: added to every cell first.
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
    checked = as_table(
        table,
        columns=columns,
        missing=missing,
        mixed=metric == "gower" and side == "rows",
        pairwise=metric in PAIRWISE,
        keep_sparse=True,
    )
    checked = (
        checked.dense() if scale or side == "cols" else measurable(checked, metric or "euclidean")
    )
    if isinstance(checked.raw, np.ndarray):
        # Sums round by the layout in memory, and a descent can turn that into another map.
        checked = replace(checked, raw=np.ascontiguousarray(checked.raw))
    checked = checked if isinstance(table, Table) else checked.rescaled(scale)
    if side == "cols" and len(checked.variables) < 2:
        raise InputError("Distances between columns need at least 2 numeric columns.")
    if side == "cols" and tree is not None:
        raise InputError("UniFrac compares rows, whose columns are taxa. Transpose the table.")
    given = {"p": p, "pseudocount": pseudocount, "tree": tree}
    options = {name: value for name, value in given.items() if value is not None}
    return Dissimilarity(measure(checked, metric or "euclidean", side, options))


def as_dissimilarity(
    x: Any, metric: MetricName, columns: Columns, scale: Scale, missing: str
) -> Objects:
    """What the scaling methods take: dissimilarities, or a table and a metric."""
    as_variables = columns is not None or scale
    if isinstance(x, Dissimilarity | Objects) or metric == "precomputed":
        if as_variables or metric not in (None, "precomputed"):
            raise InputError(
                "metric, columns and scale apply to a table, and these are already "
                "dissimilarities. Give them to op.distances."
            )
        return x if isinstance(x, Objects) else objects_of(dissimilarity(x))
    if metric is None and not as_variables and not isinstance(x, Table) and is_matrix_of_pairs(x):
        return objects_of(dissimilarity(x))
    return objects_of(distances(x, metric, columns=columns, scale=scale, missing=missing))
