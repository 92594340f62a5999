"""Correspondence analysis."""

from dataclasses import replace

from ordplot.inputs.door import as_table
from ordplot.inputs.hints import TableLike
from ordplot.inputs.scaling import Scale, scaling_name
from ordplot.inputs.transformation import Transform
from ordplot.inputs.variables import Columns
from ordplot.methods.correspondence.profiles import Profiles
from ordplot.methods.correspondence.sampling import (
    CountSample,
    Independence,
    SiteSample,
    sampling_of,
)
from ordplot.ordination.assembly import assemble, method
from ordplot.ordination.ordination import Ordination


@method(SiteSample())
def ca(
    x: TableLike,
    n_axes: int | None = None,
    *,
    columns: Columns = None,
    transform: Transform = None,
    scale: Scale = False,
    missing: str = "raise",
    sampled: str | None = None,
) -> Ordination:
    """Correspondence analysis: the SVD of (P − r·c′) / sqrt(r·c′), for P the table over its sum.

    The margins r and c are the masses, and annotate each side as ``mass``. The total inertia is
    χ² over the table's sum. Both sides are in principal coordinates, so distances within a side
    approximate chi-square distances; to read rows against columns, use
    ``confer_inertia("rows")``, which puts each row at the weighted average of the columns.
    Supplementary rows and columns are counts too, and are placed by their profiles.

    Parameters
    ----------
    x : table
        Counts or other amounts: none negative, and no row or column all zero. A sparse
        table stays sparse when `n_axes` is given, and only those axes are computed.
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
    sampled : {"counts", "rows"}, optional
        What `bootstrap` draws: the independent cases that a contingency table counts, or a
        community table's sites. Only the first has a `permutation_test`. By default, whole
        numbers in up to 15 rows, with at most a quarter of them zero, are taken as counts.

    Returns
    -------
    Ordination
        With axes ``CA1``, ``CA2``, …

    See Also
    --------
    dca, cca, mca, lra

    References
    ----------
    Hill, M. O. (1974). Correspondence analysis: a neglected multivariate method. Applied
    Statistics, 23, 340-354.

    Greenacre, M. J. (1984). Theory and Applications of Correspondence Analysis. Academic Press.

    Examples
    --------
    >>> op.ca(op.datasets.load("caith")).explained.round(3).tolist()
    [0.866, 0.131, 0.004]
    """
    # Only a few axes of an unscaled table can be found without writing out its zeros.
    stays_sparse = n_axes is not None and not scaling_name(scale)
    table = as_table(
        x,
        columns=columns,
        transform=transform,
        scale=scale,
        missing=missing,
        keep_sparse=stays_sparse,
    )
    profiles = Profiles.of(table, "Correspondence analysis")
    u, d, v, total = profiles.decompose(n_axes)
    rows = profiles.rows(u)
    cols = profiles.cols(v)

    sampling = sampling_of(profiles, sampled)
    null = Independence(profiles, total) if isinstance(sampling, CountSample) else None
    model = profiles.model(u, d, v)
    about = replace(model.about, second_set="columns")
    model = replace(model, about=about, resampling=sampling, null=null)
    return assemble(model, "CA", rows, [cols], singular=d, total=total, conference=(1, 1))
