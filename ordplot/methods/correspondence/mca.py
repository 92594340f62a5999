"""Multiple correspondence analysis."""

from dataclasses import replace
from typing import Any

import pandas as pd

from ordplot.errors import InputError, check_choice, listing, quoted
from ordplot.inputs import frames
from ordplot.inputs.annotated import kind_of, unpacked
from ordplot.inputs.door import received
from ordplot.inputs.hints import TableLike
from ordplot.inputs.scaling import Scale
from ordplot.inputs.table import Table
from ordplot.inputs.transformation import Transform, refuse_transform
from ordplot.inputs.variables import Columns, require_columns
from ordplot.methods.correspondence.profiles import Profiles
from ordplot.methods.mixed.coding import mixed_table
from ordplot.numerics.arrays import Array
from ordplot.ordination.assembly import assemble, axes_wanted, method, note_fewer_axes
from ordplot.ordination.ordination import Ordination
from ordplot.ordination.parts import (
    Description,
    RowSample,
)
from ordplot.remedies import Option

_TITLE = "Multiple correspondence analysis"
# What a report says of the percentages, by the value of `adjust`.
_CAVEATS: dict[bool | str, str] = {
    False: "These are raw percentages, which run low in multiple correspondence analysis because "
    "most of the inertia comes from the coding of the categories.",
    "benzecri": "Benzécri's percentages run high, since they are shares of the kept axes alone.",
}
# An inertia must exceed the average one by more than rounding error to keep its axis.
_ROUNDING = 1e-12


@method(RowSample(), takes="categories")
def mca(
    x: TableLike,
    n_axes: int | None = None,
    *,
    adjust: bool | str = False,
    columns: Columns = None,
    transform: Transform = None,
    scale: Scale = False,
    missing: str = "raise",
) -> Ordination:
    """Multiple correspondence analysis: `ca` of the indicators of Q variables' J categories.

    The columns are the categories, labelled ``"variable: level"``. The total inertia is
    J/Q − 1, most of which comes from the coding, so the percentages are low unless adjusted.

    Parameters
    ----------
    x : table
    n_axes : int, optional
    adjust : bool or {"greenacre", "benzecri"}
        Keep the axes with inertia λ above 1/Q, and give them (Q/(Q − 1))²·(λ − 1/Q)². Greenacre's
        total (also True) is the inertia off the diagonal of the Burt table; Benzécri's is the
        sum of the adjusted values. Standard coordinates do not change, and `quality` is then
        relative to the kept axes.
    columns : list, optional
        The variables; whole numbers are taken as categories. By default the columns that are not
        numeric, less any that differ in every row, or else all columns.
    transform : str or list of str, optional
        Categories cannot be transformed, so this must be left out.
    scale : False
        Categories have no scale.
    missing : {"raise", "drop"}

    Returns
    -------
    Ordination
        With axes ``MCA1``, ``MCA2``, …

    See Also
    --------
    ca, famd

    References
    ----------
    Greenacre, M. (2017). Correspondence Analysis in Practice, 3rd edition. Chapman & Hall/CRC.

    Examples
    --------
    >>> op.mca(op.datasets.load("dune_env"), 2).inertia.round(3).tolist()
    [0.65, 0.555]
    """
    check_choice("adjust", adjust, (False, True, "greenacre", "benzecri"))
    refuse_transform(transform, "mca takes categories")
    if scale:
        raise InputError("Categories cannot be scaled. Leave scale out of mca.")
    x = received(x)
    if columns is None and kind_of(x):
        columns = unpacked(x).columns.index
    table = x if isinstance(x, Table) else categorical_table(frames.as_frame(x), columns, missing)
    profiles = Profiles.of(table, _TITLE)

    # An adjusted total needs every axis, however few are to be kept.
    u, d, v, total = profiles.decompose(None if adjust else n_axes)
    wanted = axes_wanted(n_axes, min(profiles.counts.shape))
    singular = d
    if adjust:
        singular, total = _adjusted(d**2, len(table.variables), len(profiles.c), adjust)
        singular = singular[:wanted]
        k = len(singular)
        note_fewer_axes(k, wanted)
        u, d, v = u[:, :k], d[:k], v[:, :k]

    rows = replace(profiles.rows(u), notes=table.notes)
    cols = profiles.cols(v)
    about = Description(_TITLE, caveat=_CAVEATS.get(adjust))
    if adjust:
        # Adjusted coordinates no longer add up to the distances in the whole space.
        rows = replace(rows, squares=None)
        cols = replace(cols, squares=None)
        author = "Benzécri" if adjust == "benzecri" else "Greenacre"
        about = replace(about, solving=(f"Inertias have {author}'s adjustment.",))
    return assemble(
        replace(profiles.model(u, d, v, singular), about=about),
        "MCA",
        rows,
        [cols],
        singular=singular,
        total=total,
        conference=(1, 1),
        remarks=[f"Variables: {listing(table.variables)}"],
    )


def categorical_table(frame: pd.DataFrame, columns: Columns, missing: str) -> Table:
    """Make a table whose variables are all categories, even those coded as whole numbers."""
    if columns is None:
        columns = _default_variables(frame)
    names = [columns] if isinstance(columns, str) else list(columns)
    require_columns(frame, names)
    if len(names) < 2:
        raise InputError(
            f"mca needs at least 2 categorical variables, and found {listing(names) or 'none'}. "
            "Name them with ",
            Option("columns"),
            ", or use famd for numbers and categories together.",
        )
    for name in names:
        if frames.holds_numbers(frame[name]) and (frame[name].dropna() % 1).any():
            raise InputError(
                f"Column {quoted(name)} is continuous. Cut it into classes with pd.qcut, leave "
                "it out with ",
                Option("columns"),
                ", or use famd, which takes numbers and categories together.",
            )
    categories = frame.copy(deep=False)
    for name in names:
        categories[name] = frame[name].convert_dtypes().astype("category")
    return mixed_table(categories, names, missing)


def _default_variables(frame: pd.DataFrame) -> list[Any]:
    """Choose the non-numeric columns whose values repeat, or failing those the numeric ones."""
    not_numeric = [name for name, column in frame.items() if not frames.holds_numbers(column)]
    categorical = [name for name in not_numeric if not frame[name].is_unique]
    return categorical or [name for name in frame if name not in not_numeric]


def _adjusted(inertia: Array, q: int, j: int, kind: bool | str) -> tuple[Array, float]:
    """Give the adjusted singular values and total inertia of q variables with j categories.

    Each inertia λ above 1/q gives the singular value q/(q − 1)·(λ − 1/q). Benzécri's total is the
    sum of their squares. Greenacre's is the mean inertia of the tables of two different variables.
    """
    above_average = inertia[inertia > 1 / q + _ROUNDING]
    singular = q / (q - 1) * (above_average - 1 / q)
    if not len(singular):
        raise InputError(
            "The variables are independent, so no axis is left. Use ", Option("adjust", False), "."
        )
    if kind == "benzecri":
        return singular, float(singular @ singular)
    return singular, float(q / (q - 1) * (inertia @ inertia - (j - q) / q**2))
