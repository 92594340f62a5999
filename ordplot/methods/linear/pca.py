"""Principal component analysis."""

import numpy as np

from ordplot.errors import InputError
from ordplot.inputs.chunked import as_chunked
from ordplot.inputs.door import as_table, received
from ordplot.inputs.hints import TableLike, Values
from ordplot.inputs.paired import other_columns, row_weights
from ordplot.inputs.scaling import Scale
from ordplot.inputs.transformation import Transform, step_names
from ordplot.inputs.variables import Columns
from ordplot.methods.linear import projection as linear
from ordplot.methods.linear.chunked_pca import chunked_pca
from ordplot.numerics.centring import column_means
from ordplot.ordination.assembly import assemble, method
from ordplot.ordination.model import Call, Model
from ordplot.ordination.ordination import Ordination
from ordplot.ordination.parts import Description, Geometry, Placement, RowSample
from ordplot.remedies import Option


@method(RowSample())
def pca(
    x: TableLike,
    n_axes: int | None = None,
    *,
    weights: Values | None = None,
    columns: Columns = None,
    transform: Transform = None,
    scale: Scale = False,
    missing: str = "raise",
) -> Ordination:
    """Principal component analysis: the SVD U·D·V′ of the centred, scaled table.

    The rows are the scores U·D and the columns the unit-length loadings V. The inertia is D²,
    which is n − 1 times the variance of the scores.

    Parameters
    ----------
    x : table
        A pandas, polars or Arrow frame, a 2-D array or a sparse matrix, which stays sparse when
        `n_axes` is given. Numeric columns are the variables and the others are annotations.

        A tall Dask array or frame of over 5,000,000 cells is fitted in chunks and never collected,
        so its fit cannot be resampled or compared with the table's distances.
    n_axes : int, optional
        The number of axes to keep. By default, all that have any inertia.

        In chunks, the default is as many of those as make 25,000,000 scores, and at least two.
    weights : str, Series or sequence, optional
        Row weights, or the name of their column. They are scaled to average 1, and weigh the
        means, the scaling and the inertia.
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
        With axes ``PC1``, ``PC2``, …

    See Also
    --------
    svd, fa, famd, biplot, screeplot

    References
    ----------
    Pearson, K. (1901). On lines and planes of closest fit to systems of points in space.
    Philosophical Magazine, 2, 559-572.

    Hotelling, H. (1933). Analysis of a complex of statistical variables into principal components.
    Journal of Educational Psychology, 24, 417-441.

    Examples
    --------
    >>> fit = op.pca(op.datasets.load("diabetes"), scale=True)
    >>> round(float(fit.inertia.sum()))
    720
    """
    about = Description("Principal component analysis")
    chunks = as_chunked(x, columns, missing, weights)
    if chunks is not None:
        if step_names(transform):
            raise InputError(
                "A Dask table this large is fitted in chunks, which ",
                Option("transform"),
                " cannot do. Transform it with Dask first, or collect it with table.compute().",
            )
        return chunked_pca(chunks, n_axes, scale, about)

    x = received(x)
    columns = other_columns(x, weights, columns)
    table = as_table(
        x, columns=columns, transform=transform, scale=scale, missing=missing, keep_sparse=True
    )
    mass = row_weights(table, weights)
    if mass is not None:  # The scaling's means and spreads must be weighted too.
        table = table.rescaled(table.scaling.name, mass)
    center = column_means(table.values, mass)
    u, d, v, total = linear.decompose_table(table, n_axes, center, mass)

    model = Model(
        about,
        table,
        linear.ScaledRows(table),
        Placement(linear.Projection(table, center, v / d), row_weights=mass),
        Geometry(unit=float(np.sqrt(len(u) - 1)), interpolates=True, of_variance=True),
        call=Call(settings={"weights": mass}),
    )
    rows = linear.observations(table, u, center, mass)
    cols = linear.variables(table, v, center, mass)
    remarks = linear.on_dominance(table, v, d, total)
    return assemble(model, "PC", rows, [cols], singular=d, total=total, remarks=remarks)
