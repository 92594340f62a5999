"""Categorical variables as columns of zeros and ones."""

from collections.abc import Hashable

import numpy as np
import pandas as pd

from ordplot.errors import InputError, listing, quoted
from ordplot.inputs.checked_table import Table
from ordplot.numerics.arrays import Array, require_memory


def indicators(table: Table, fitted: Table | None = None) -> tuple[Array, pd.DataFrame]:
    """One column for each level and each numeric variable, and their ``variable`` and ``level``.

    New rows are coded with the levels of the `fitted` table.
    """
    known = (fitted or table).levels
    width = sum(len(known[name]) if name in known else 1 for name in table.variables)
    job = f"Coding {width:,} categories for {len(table.labels):,} rows"
    require_memory(32.0 * width * len(table.labels), job, "Merge the rare categories.")
    parts = []
    facts: dict[Hashable, tuple[Hashable, str | None]] = {}
    for j, name in enumerate(table.variables):
        column = table.raw[:, [j]]
        if name not in known:
            parts.append(column)
            facts[name] = (name, None)
            continue
        if len(unseen := table.levels[name][len(known[name]) :]):
            raise InputError(
                f"Column {quoted(name)} has categories that were not fitted: {listing(unseen)}. "
                f"The fit knows {listing(known[name])}."
            )
        parts.append(column == np.arange(len(known[name])))
        facts |= {f"{name}: {level}": (name, str(level)) for level in known[name]}
    notes = pd.DataFrame(list(facts.values()), list(facts), ["variable", "level"])
    return np.hstack(parts, dtype=float), notes
