"""Categorical variables as columns of zeros and ones."""

from collections.abc import Hashable

import numpy as np
import pandas as pd

from ordplot.errors import InputError, listing, quoted
from ordplot.inputs.table import Table
from ordplot.numerics.arrays import Array, require_memory

BYTES_PER_CODED_CELL = 32.0  # room for four copies in double precision


def indicators(table: Table, fitted: Table | None = None) -> tuple[Array, pd.DataFrame]:
    """Code a table with a column for each level, and one for each numeric variable.

    The frame that is returned gives the ``variable`` and ``level`` of each column. New rows are
    coded with the levels of the `fitted` table.
    """
    levels_of = (fitted or table).levels
    n_rows = len(table.labels)
    width = sum(len(levels_of[name]) if name in levels_of else 1 for name in table.variables)
    job = f"Coding {width:,} categories for {n_rows:,} rows"
    require_memory(BYTES_PER_CODED_CELL * width * n_rows, job, "Merge the rare categories.")

    blocks = []
    origins: dict[Hashable, tuple[Hashable, str | None]] = {}
    for j, name in enumerate(table.variables):
        column = table.raw[:, [j]]
        if name not in levels_of:
            blocks.append(column)
            origins[name] = (name, None)
            continue
        levels = levels_of[name]
        unseen = table.levels[name][len(levels) :]  # New levels follow the fitted ones.
        if len(unseen):
            raise InputError(
                f"Column {quoted(name)} has categories that were not fitted: {listing(unseen)}. "
                f"The fit knows {listing(levels)}."
            )
        blocks.append(column == np.arange(len(levels)))
        for level in levels:
            origins[f"{name}: {level}"] = (name, str(level))
    notes = pd.DataFrame(list(origins.values()), index=list(origins), columns=["variable", "level"])
    return np.hstack(blocks, dtype=float), notes
