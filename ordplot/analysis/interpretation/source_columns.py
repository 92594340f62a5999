"""The columns of the table from which a map's dissimilarities were computed."""

import numpy as np

from ordplot.errors import InputError
from ordplot.ordination.ordination import Ordination, core_of, with_side
from ordplot.ordination.side import Side, stacked
from ordplot.ordination.supplement import regressed_on, weighted_averages


def with_source_columns(fit: Ordination, insist: bool = False) -> Ordination:
    """A map that has no columns of its own, with its table's.

    Amounts lie at the weighted averages of the rows, and other variables are regressed on them.
    """
    core = core_of(fit)
    rows, others = core.rows.blocks[0], core.cols
    if (others.blocks and not others.blocks[0].supplementary) or rows.role != "point":
        return fit
    table = rows.table
    if table is None or table.levels:
        if insist:
            raise InputError(
                f"This fit ({core.model.title}) has no table of numbers whose columns "
                "could be shown. Give the method the table and metric=, or use op.embed_variables."
            )
        return fit
    table = table.dense()
    if not table.scaling.name and (table.raw >= 0).all():
        block = weighted_averages(table, rows.standard)
    else:
        block = regressed_on(table, None, rows, core.basis.singular, table.to_frame())
    side = Side().extended(block)
    for other in others.blocks:
        side = side.extended(other)
    if others.blocks:
        kept = np.arange(others.size) if others.keep is None else others.keep
        notes = stacked(block.notes, others.notes)
        keep = np.append(np.arange(len(block.notes)), len(block.notes) + kept)
        side = Side(side.blocks, notes, keep, stacked(block.notes, others.unfiltered().notes))
    return with_side(fit, "cols", side)
