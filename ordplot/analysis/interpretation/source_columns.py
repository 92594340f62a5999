"""Showing the columns of the table from which a map's dissimilarities were computed."""

import numpy as np

from ordplot.errors import InputError
from ordplot.ordination.ordination import Ordination, core_of, with_side
from ordplot.ordination.side import Block, Side, stacked
from ordplot.ordination.supplement import regressed_on, weighted_averages
from ordplot.remedies import Option


def with_source_columns(fit: Ordination, insist: bool = False) -> Ordination:
    """Add its table's columns to a map that has none of its own.

    Amounts lie at the weighted averages of the rows, and other variables are regressed on them. A
    map with no table of numbers is returned as it is, or refused if the caller should `insist`.
    """
    core = core_of(fit)
    rows = core.rows.blocks[0]
    has_own_columns = bool(core.cols.blocks) and not core.cols.blocks[0].supplementary
    if has_own_columns or rows.role != "point":
        return fit
    if rows.table is None or rows.table.levels:
        if insist:
            raise InputError(
                f"This fit ({core.model.title}) has no table of numbers whose columns "
                "could be shown. Give the method the table and ",
                Option("metric"),
                ", or use op.embed_variables.",
            )
        return fit
    table = rows.table.dense()
    are_amounts = not table.scaling.name and (table.raw >= 0).all()
    if are_amounts:
        block = weighted_averages(table, rows.standard)
    else:
        block = regressed_on(table, None, rows, core.basis.singular, table.to_frame())
    return with_side(fit, "cols", _put_first(block, core.cols))


def _put_first(block: Block, others: Side) -> Side:
    """Put a block before a side's elements, which keep their annotations and their filter."""
    side = Side().extended(block)
    if not others.blocks:
        return side
    for other in others.blocks:
        side = side.extended(other)
    n_new = len(block.notes)
    kept_others = np.arange(others.size) if others.keep is None else others.keep
    keep = np.append(np.arange(n_new), n_new + kept_others)
    shown_notes = stacked(block.notes, others.notes)
    all_notes = stacked(block.notes, others.unfiltered().notes)
    return Side(side.blocks, shown_notes, keep, all_notes)
