"""The public `transform`, which gives a transformed frame that records what was done to it."""

from collections.abc import Sequence

import pandas as pd

from ordplot.errors import InputError
from ordplot.inputs import history, provenance
from ordplot.inputs.door import as_table, received
from ordplot.inputs.hints import TableLike
from ordplot.inputs.rebuilding import rebuilt
from ordplot.inputs.scaling import SCALINGS
from ordplot.inputs.transformation import step_names, with_pseudocount
from ordplot.inputs.variables import Columns


def transform(
    table: TableLike,
    how: str | bool | Sequence[str],
    *,
    columns: Columns = None,
    missing: str = "raise",
    pseudocount: float | None = None,
) -> pd.DataFrame:
    """Transform the variables of a table, and keep its labels and annotations.

    Parameters
    ----------
    table : table
        A pandas, polars or Arrow frame, or a 2-D array. A sparse table stays sparse under a
        transform that leaves zeros at zero.
    how : str or list of str
        By column: ``"z"`` is (x − mean) / sd with n − 1; ``"mad"`` divides by the mean absolute
        deviation instead; ``"range"`` is (x − min) / (max − min); ``"range_adjust"`` is
        x / (max − min); ``"demean"``; ``"pareto"`` is (x − mean) / √sd; ``"rank"`` (ties averaged).
        By row: ``"relative"`` is x / total; ``"hellinger"`` its square root; ``"chord"`` is
        x / length; ``"clr"`` is log x less the row's mean log; ``"rclr"``, the robust CLR, is
        the same over the positive cells, and leaves zeros at zero.
        ``"wisconsin"`` divides by column maxima, then by row totals.
        By cell: ``"sqrt"``, ``"log1p"``. A list of names is applied in order.
    columns : list, optional
        The variables. The other columns become annotations.
    missing : {"raise", "drop", "mean"}
        Refuse missing cells, drop their rows with a warning, or fill them with column means.
    pseudocount : float, optional
        For ``"clr"``: added to every cell first. A method's ``transform=`` takes this as
        ``"clr with pseudocount 0.5"``.

    Returns
    -------
    pandas.DataFrame
        Its ``attrs`` record the transform, so that a fit's report can state it. The record counts
        only while the values are unchanged. It holds for some of the rows after a transform by row
        or by cell, and for some of the columns after one by column or by cell. pandas keeps it
        through ``assign`` but not through ``join`` or ``merge``, so join before transforming.

    Examples
    --------
    >>> op.transform([[1, 3], [2, 2]], "relative")
         V1    V2
    0  0.25  0.75
    1  0.50  0.50
    """
    steps = step_names("z" if how is True else how, "how")
    if not steps:
        raise InputError("Name at least one transform, such as 'hellinger'.")
    if pseudocount is not None and "clr" not in steps:
        raise InputError(f"A pseudocount is for the 'clr' transform, not {how!r}. Leave it out.")
    steps = with_pseudocount(steps, pseudocount)

    source = received(table)
    least_rows = 2 if set(steps) & set(SCALINGS) else 1
    checked = as_table(
        source,
        columns=columns,
        transform=steps,
        missing=missing,
        min_rows=least_rows,
        keep_sparse=True,
    )
    result = rebuilt(source, checked)
    all_steps = provenance.THEN.join(checked.transforms)
    n_dropped = checked.dropped_earlier + len(checked.dropped)
    provenance.record(result, checked.raw, checked.variables, all_steps, n_dropped)
    options = {"columns": columns, "missing": missing, "pseudocount": pseudocount}
    return history.record_step(result, table, transform, how, **options)
