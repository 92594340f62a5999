"""Log-ratio analysis."""

from typing import Any

import numpy as np
import pandas as pd

from ordplot.errors import InputError
from ordplot.inputs.amounts import require_nonnegative
from ordplot.inputs.dissimilarity import Objects, euclidean
from ordplot.inputs.door import as_table
from ordplot.inputs.hints import TableLike
from ordplot.inputs.scaling import Scale
from ordplot.inputs.table import Table
from ordplot.inputs.transformation import Transform
from ordplot.inputs.variables import Columns
from ordplot.methods.correspondence.profiles import with_mass
from ordplot.methods.linear import projection as linear
from ordplot.numerics.arrays import Array
from ordplot.ordination.assembly import assemble, method
from ordplot.ordination.model import Model
from ordplot.ordination.ordination import Ordination
from ordplot.ordination.parts import Description, Placement, Projected, RowSample, Space
from ordplot.ordination.side import Block
from ordplot.ordination.supplement import new_variables
from ordplot.tags import part, stored

_TITLE = "Log-ratio analysis"


@method(RowSample())
def lra(
    x: TableLike,
    n_axes: int | None = None,
    *,
    weighted: bool = True,
    columns: Columns = None,
    transform: Transform = None,
    scale: Scale = False,
    missing: str = "raise",
) -> Ordination:
    """Log-ratio analysis: the weighted SVD of the doubly centred logarithms of a table.

    Rows times columns give log x less its weighted row and column means. The link between two
    columns stands for the logarithm of their ratio. The total inertia is the weighted mean
    square of that matrix.

    Parameters
    ----------
    x : table
        Positive amounts or compositions.
    weighted : bool
        Weigh rows and columns by their shares of the table's sum, as `ca` does, which keeps rare
        parts from dominating. False weighs them equally, as Aitchison's biplot does.
    n_axes : int, optional
        The number of axes to keep. By default, all that have any inertia.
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

    Returns
    -------
    Ordination
        With axes ``LRA1``, ``LRA2``, …

    See Also
    --------
    ca, pca, transform

    References
    ----------
    Aitchison, J. and Greenacre, M. (2002). Biplots of compositional data. Applied Statistics, 51,
    375-392.

    Greenacre, M. and Lewi, P. (2009). Distributional equivalence and subcompositional coherence in
    the analysis of compositional data, contingency tables and ratio-scale measurements. Journal of
    Classification, 26, 29-54.

    Examples
    --------
    >>> op.lra(op.datasets.load("caith")).axes
    ['LRA1', 'LRA2', 'LRA3']
    """
    table = as_table(x, columns=columns, transform=transform, scale=scale, missing=missing)
    logs = _logs(table)
    if logs.shape[1] < 2:
        raise InputError("A ratio needs at least 2 columns. Give all parts of the composition.")
    cell_weights = table.values if weighted else np.ones(logs.shape)
    row_mass = cell_weights.sum(axis=1) / cell_weights.sum()
    col_mass = cell_weights.sum(axis=0) / cell_weights.sum()

    ratios = _log_ratios(logs, col_mass)
    center = row_mass @ ratios
    u, d, v, total = linear.decompose_values(ratios, n_axes, center, row_mass)

    space = _LogRatios(table, col_mass, center)
    placement = Placement(
        rows=Projected(space, v / d),
        cols=_NewParts(table, logs @ col_mass, row_mass, u / d),
        row_weights=row_mass * len(row_mass),
    )
    weighting = "by their totals" if weighted else "equally"
    about = Description(_TITLE, solving=(f"Rows and columns were weighted {weighting}.",))
    squares = (ratios - center) ** 2
    rows = Block(u, "point", table.notes, mass=row_mass, squares=squares.sum(axis=1), table=table)
    cols = Block(
        v / np.sqrt(col_mass)[:, None],
        "vector",
        with_mass(pd.DataFrame(index=table.variables), col_mass),
        mass=col_mass,
        squares=row_mass @ squares / col_mass,
    )
    model = Model(about, table, space, placement)
    return assemble(model, "LRA", rows, [cols], singular=d, total=total)


def _logs(table: Table) -> Array:
    """Take the logarithms of a table, which must be positive throughout."""
    return np.log(require_nonnegative(table, _TITLE, strict=True))


def _log_ratios(logs: Array, col_mass: Array) -> Array:
    """Take each row's weighted mean off its logarithms, and scale so distances are Euclidean."""
    row_means = logs @ col_mass
    return (logs - row_means[:, None]) * np.sqrt(col_mass)


@part("log-ratios")
class _LogRatios(Space):
    """The space of the rows' weighted log-ratios, in which `center` is the average row."""

    table: Table = stored("table", shape="any columns")
    col_mass: Array = stored("c", shape="columns")
    center: Array = stored("center", shape="columns")
    ignores_row_size = True
    distances_in_words = "log-ratio distances"

    def objects(self) -> Objects:
        return euclidean(_log_ratios(_logs(self.table), self.col_mass), self.table.notes)

    def points_of(self, new: Any) -> tuple[Array, Table]:
        """Give new rows' coordinates about the fitted centre, and their table."""
        rows = self.table.conform(new).dense()
        return _log_ratios(_logs(rows), self.col_mass) - self.center, rows


@part("log-ratio parts")
class _NewParts:
    """The rule that places new columns: their logarithms are doubly centred, then projected."""

    table: Table = stored("table", shape="rows any")
    row_means: Array = stored("row_means", shape="rows")
    row_mass: Array = stored("r", shape="rows")
    projection: Array = stored("projection", shape="rows axes")

    def __call__(self, new: Any) -> Block:
        parts = new_variables(new, self.table.labels, self.table)
        ratios = _logs(parts).T - self.row_means
        ratios -= (ratios @ self.row_mass)[:, None]
        standard = ratios * self.row_mass @ self.projection
        notes = pd.DataFrame(index=parts.variables)
        return Block(standard, "vector", notes, squares=ratios**2 @ self.row_mass)
