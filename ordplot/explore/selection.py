"""Turning the labels that a user selects in Python into rows of the page."""

from typing import Any

import numpy as np
import pandas as pd

from ordplot.errors import InputError, listing


def rows_of(given: Any, everyone: pd.Index, shown: pd.Index) -> list[int]:
    """Give the positions in `shown` of a label, of several, or of those where a Series is true."""
    wanted = _labels(given, everyone)
    if not len(wanted):
        return []
    unknown = wanted[everyone.unique().get_indexer(wanted) < 0]
    if len(unknown):
        raise InputError(
            f"No row is labelled {listing(unknown)}. Select by labels such as "
            f"{listing(everyone, 3)}."
        )
    distinct = shown.unique()  # A label that repeats selects all of its rows.
    found = distinct.get_indexer(wanted)
    if (found < 0).any():
        raise InputError(
            f"The view shows a sample of the rows, without {listing(wanted[found < 0])}. To choose "
            "the rows yourself, use filter_rows before explore."
        )
    return np.flatnonzero(np.isin(distinct.get_indexer(shown), found)).tolist()


def _labels(given: Any, everyone: pd.Index) -> pd.Index:
    """Give the labels that any form of selection stands for."""
    if given is None:
        return everyone[:0]
    if isinstance(given, pd.DataFrame):
        raise InputError("A selection is a list of labels, not a table. Give the table's index.")
    if isinstance(given, pd.Series) and pd.api.types.is_bool_dtype(given):
        return given.index[given.fillna(False).to_numpy(bool)]
    # Under a MultiIndex, a tuple can be one label and not a list of them.
    one_tuple = isinstance(given, tuple) and everyone.nlevels > 1 and given in set(everyone)
    several = pd.api.types.is_list_like(given) and not one_tuple
    labels = pd.Index(list(given) if several else [given], tupleize_cols=False)
    if labels.inferred_type == "boolean" and everyone.inferred_type != "boolean":
        raise InputError("True and False are not labels here. Give a mask as a Series by label.")
    return labels
