"""The axes and the labelled coordinates that an analysis reads, from a fit or a plain table."""

from typing import Any

import numpy as np
import pandas as pd

from ordplot.errors import InputError, check_count, listing
from ordplot.inputs.door import as_table
from ordplot.inputs.frames import find
from ordplot.numerics.arrays import Array
from ordplot.ordination.ordination import Ordination, core_of


def axes_read(fit: Ordination, n_axes: int | None) -> int:
    """Check a number of axes. The default is all of a map's, and a decomposition's first two."""
    if n_axes is not None:
        return check_count("n_axes", n_axes, 1, len(fit.axes))
    if core_of(fit).model.geometry.is_map:
        return len(fit.axes)
    return min(2, len(fit.axes))


def axis_positions(fit: Ordination, axes: Any) -> list[int]:
    """Find the positions, from 0, of the axes that a user named, or of the default ones."""
    if axes is None:
        return list(range(axes_read(fit, None)))
    named = axes if pd.api.types.is_list_like(axes) else [axes]
    positions = [core_of(fit).basis.position(axis) for axis in named]
    if not positions or len(set(positions)) < len(positions):
        raise InputError(f"axes must name one or more different axes, not {axes!r}.")
    return positions


def coordinates(x: Any, n_axes: int | None = None, as_shown: bool = False) -> pd.DataFrame:
    """Give the coordinates of a fit's rows, or a table's numeric columns.

    A fit's are principal coordinates, which no verb changes, unless they are wanted `as_shown`.
    """
    if not isinstance(x, Ordination):
        frame = as_table(x).to_frame()
        if n_axes is None:
            return frame
        return frame.iloc[:, : check_count("n_axes", n_axes, 1, frame.shape[1])]
    n_axes = axes_read(x, n_axes)
    core = core_of(x)
    if len(core.rows.notes) < 2:
        raise InputError("At least 2 rows are needed. Filter fewer of them out.")
    if as_shown:
        return x.row_coords.iloc[:, :n_axes]
    standard = core.rows.gather([block.standard[:, :n_axes] for block in core.rows.blocks])
    principal = standard * core.basis.singular[:n_axes]
    return pd.DataFrame(principal, core.rows.notes.index, x.axes[:n_axes])


def same_objects(first: pd.Index, second: pd.Index) -> Array:
    """Find where each of the first labels is among the second, which must be the same set."""
    in_second = find(first, second, "the second")
    in_first = find(second, first, "the first")
    only_first = first[in_second < 0]
    only_second = second[in_first < 0]
    if len(only_first) or len(only_second):
        raise InputError(
            f"The labels differ: only the first has {listing(only_first) or 'none'}; only "
            f"the second has {listing(only_second) or 'none'}. Objects are matched by label, "
            "so give both the same ones."
        )
    return np.asarray(in_second)
