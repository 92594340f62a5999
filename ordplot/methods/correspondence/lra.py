"""Log-ratio analysis."""

from typing import Any

import numpy as np
import pandas as pd

from ordplot.errors import InputError
from ordplot.inputs.dissimilarity import Objects, euclidean
from ordplot.inputs.hints import TableLike
from ordplot.inputs.scaling import Scale
from ordplot.inputs.table import Columns, Table, as_table
from ordplot.inputs.transforms import require_nonnegative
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
    table = as_table(x, columns=columns, scale=scale, missing=missing)
    logs = _logs(table)
    if logs.shape[1] < 2:
        raise InputError("A ratio needs at least 2 columns. Give all parts of the composition.")
    shares = table.values if weighted else np.ones(logs.shape)
    r, c = (shares.sum(axis=axis) / shares.sum() for axis in (1, 0))
    root, ratios = np.sqrt(c), _ratios(table, c)
    center = r @ ratios
    u, d, v, total = linear.decompose_values(ratios, n_axes, center, r)
    squares = (ratios - center) ** 2
    space, weighting = _LogRatios(table, c, center), "by their totals" if weighted else "equally"
    model = Model(
        Description(_TITLE, solving=(f"Rows and columns were weighted {weighting}.",)),
        table,
        space,
        Placement(Projected(space, v / d), _NewParts(table, logs @ c, r, u / d), r * len(r)),
    )
    rows = Block(u, "point", table.notes, mass=r, squares=squares.sum(axis=1), table=table)
    notes = with_mass(pd.DataFrame(index=table.variables), c)
    cols = Block(v / root[:, None], "vector", notes, mass=c, squares=(r @ squares / c))
    return assemble(model, "LRA", rows, [cols], singular=d, total=total)


def _logs(table: Table) -> Array:
    return np.log(require_nonnegative(table, _TITLE, strict=True))


def _ratios(table: Table, c: Array) -> Array:
    """Logarithms less each row's weighted mean, scaled so that distances are Euclidean."""
    logs = _logs(table)
    return (logs - (logs @ c)[:, None]) * np.sqrt(c)


@part("log-ratios")
class _LogRatios(Space):
    table: Table = stored("table", shape="any columns")
    c: Array = stored("c", shape="columns")
    center: Array = stored("center", shape="columns")
    ignores_row_size = True

    def objects(self) -> Objects:
        return euclidean(_ratios(self.table, self.c), self.table.notes)

    def points_of(self, new: Any) -> tuple[Array, Table]:
        rows = self.table.conform(new).dense()
        return _ratios(rows, self.c) - self.center, rows


@part("log-ratio parts")
class _NewParts:
    table: Table = stored("table", shape="rows any")
    row_means: Array = stored("row_means", shape="rows")
    r: Array = stored("r", shape="rows")
    projection: Array = stored("projection", shape="rows axes")

    def __call__(self, new: Any) -> Block:
        parts = new_variables(new, self.table.labels, self.table)
        ratios = _logs(parts).T - self.row_means
        ratios -= (ratios @ self.r)[:, None]
        notes, squares = pd.DataFrame(index=parts.variables), ratios**2 @ self.r
        return Block(ratios * self.r @ self.projection, "vector", notes, squares=squares)
