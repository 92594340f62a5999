"""The singular value decomposition of a table as it stands."""

from typing import Any

import numpy as np

from ordplot.inputs.door import as_table
from ordplot.inputs.hints import TableLike
from ordplot.inputs.scaling import Scale, column_means
from ordplot.inputs.table import Table
from ordplot.inputs.transformation import Transform
from ordplot.inputs.variables import Columns
from ordplot.methods.linear import projection as linear
from ordplot.numerics.arrays import Array
from ordplot.ordination.assembly import assemble, method
from ordplot.ordination.model import Model
from ordplot.ordination.ordination import Ordination
from ordplot.ordination.parts import Description, Geometry, Placement, RowSample
from ordplot.ordination.side import Block
from ordplot.ordination.supplement import new_variables
from ordplot.tags import part, stored

# Column means with a smaller share of the inertia than this would print as next to nothing.
_NOTABLE_SHARE = 0.001


@method(RowSample())
def svd(
    x: TableLike,
    n_axes: int | None = None,
    *,
    columns: Columns = None,
    transform: Transform = None,
    scale: Scale = False,
    missing: str = "raise",
) -> Ordination:
    """The singular value decomposition X = U·D·V′, with no centring beyond what `scale` does.

    Parameters
    ----------
    x : table
        A pandas, polars or Arrow frame, a 2-D array or a sparse matrix, which stays sparse when
        `n_axes` is given. Numeric columns are the variables and the others are annotations.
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
        With axes ``SV1``, ``SV2``, …, rows U·D, columns V and inertia D².

    See Also
    --------
    pca, eigen

    References
    ----------
    Eckart, C. and Young, G. (1936). The approximation of one matrix by another of lower rank.
    Psychometrika, 1, 211-218.

    Examples
    --------
    >>> op.svd([[3.0, 0.0], [0.0, 2.0]]).inertia.tolist()
    [9.0, 4.0]
    """
    table = as_table(
        x, columns=columns, transform=transform, scale=scale, missing=missing, keep_sparse=True
    )
    # Scaling leaves a sparse table unshifted, to keep its zeros, so the solver shifts it.
    shift = table.scaling.pending_shift(table.raw)
    u, d, v, total = linear.decompose_table(table, n_axes, shift if shift.any() else None)

    means = column_means(table.values) - shift
    share = len(u) * float(means @ means) / total
    caveat = None
    if share >= _NOTABLE_SHARE:
        caveat = f"The table was not centred, so {share:.1%} of the inertia is its column means."
    model = Model(
        Description("Singular value decomposition", caveat=caveat),
        table,
        linear.ScaledRows(table),
        Placement(linear.Projection(table, shift, v / d), _NewColumns(table, u, d)),
        Geometry(unit=float(np.sqrt(len(u) - 1)), interpolates=True),
    )
    rows = linear.observations(table, u, shift)
    cols = linear.variables(table, v, shift)
    return assemble(model, "SV", rows, [cols], singular=d, total=total)


@part("svd columns")
class _NewColumns:
    """The rule that places a new column x at x′·U·D⁻¹, once it is scaled as the others were."""

    table: Table = stored("table", shape="rows any")
    u: Array = stored("u", shape="rows axes")
    d: Array = stored("d", shape="axes")

    def __call__(self, new: Any) -> Block:
        added = new_variables(new, self.table.labels, self.table).rescaled(self.table.scaling.name)
        standard = added.values.T @ self.u / self.d
        return linear.variables(added, standard, np.zeros(len(added.variables)))
