"""Factor analysis of mixed data."""

from collections.abc import Hashable
from typing import Any

import pandas as pd

from ordplot.errors import InputError, listing
from ordplot.inputs import frames
from ordplot.inputs.annotated import kind_of, unpacked
from ordplot.inputs.door import received
from ordplot.inputs.hints import TableLike
from ordplot.inputs.scaling import Scale
from ordplot.inputs.table import Table
from ordplot.inputs.transformation import Transform
from ordplot.inputs.variables import Columns, choose_variables
from ordplot.methods.mixed.coding import (
    Coding,
    assemble_mixed,
    decompose_coded,
    mixed_table,
    standardises,
)
from ordplot.ordination.assembly import method
from ordplot.ordination.ordination import Ordination
from ordplot.ordination.parts import Description, RowSample
from ordplot.remedies import Option

_ABOUT = Description(
    "Factor analysis of mixed data",
    solving=(
        "Numeric variables were standardised, and each category's indicator was centred and "
        "divided by the square root of its share of the rows.",
    ),
)


@method(RowSample(), takes="mixed")
def famd(
    x: TableLike,
    n_axes: int | None = None,
    *,
    columns: Columns = None,
    transform: Transform = None,
    scale: Scale = True,
    missing: str = "raise",
) -> Ordination:
    """Factor analysis of mixed data: numbers as in a scaled `pca`, and categories as in `mca`.

    Each axis maximises Σr² + Ση²: its squared correlations with the numeric variables, plus its
    correlation ratios with the categorical ones. That sum is its inertia, and the variance of
    the rows along it, with divisor n. A numeric variable is an arrow at its correlations with the
    axes. A category, labelled ``"variable: level"``, is a point at the mean of its rows.

    Parameters
    ----------
    x : table
    n_axes : int, optional
    columns : list, optional
        The variables. By default all but dates, and text that differs in every row. Convert
        numbers that are codes with ``astype("category")``.
    transform : str or list of str, optional
        Steps that `transform` knows, for the numeric variables together. New rows and resamples
        get them too.
    scale : True
        Numbers are always standardised, which is what lets them be weighed against categories.
    missing : {"raise", "drop", "mean"}
        Only numbers have a mean.

    Returns
    -------
    Ordination
        With axes ``FAMD1``, ``FAMD2``, …

    See Also
    --------
    pca, mca, mfa

    References
    ----------
    Pagès, J. (2004). Analyse factorielle de données mixtes. Revue de Statistique Appliquée, 52(4),
    93-111.

    Examples
    --------
    >>> wines = op.datasets.load("loire_wines")
    >>> fit = op.famd(wines, columns=["Soil", "Fruity", "Acidity"])
    >>> round(float(fit.inertia.sum()), 6)  # 2 numbers, and 4 soils less 1
    5.0
    """
    if not standardises(scale, "famd"):
        raise InputError(
            "famd always standardises its numbers. Leave scale out, or use mfa with ",
            Option("unscaled"),
            ".",
        )
    x = received(x)
    if isinstance(x, Table):
        table = x
    else:
        names: Any = _default_variables(x) if columns is None else columns
        table = mixed_table(x, names, missing, transform)
    coding, coded = Coding.of(table)
    return assemble_mixed(coding, coded, decompose_coded(coded, n_axes), _ABOUT, "FAMD")


def _default_variables(x: Any) -> list[Hashable]:
    """Choose the columns that can be variables. The rest name or date the rows."""
    if kind_of(x):  # An annotated matrix already keeps its variables apart.
        return list(unpacked(x).columns.index)
    frame = frames.as_frame(x)
    candidates = choose_variables(frame, None, mixed=True)
    names = [name for name in candidates if _can_be_variable(frame[name])]
    if not names:
        raise InputError(
            f"famd found no numbers, and no categories that rows share, in {listing(frame.columns)}"
            ". Name the variables with ",
            Option("columns"),
            ".",
        )
    return names


def _can_be_variable(column: pd.Series) -> bool:
    """Say whether a column holds numbers, or categories that some rows share."""
    if frames.holds_numbers(column):
        return True
    holds_times = column.dtype.kind in "Mm"
    return not holds_times and not column.dropna().is_unique
