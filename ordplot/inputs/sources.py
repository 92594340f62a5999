"""Dissimilarities from several sources, matched to one set of objects."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from ordplot.errors import InputError, listing, quoted, warn
from ordplot.inputs import foreign, frames
from ordplot.inputs.dissimilarity import Objects
from ordplot.inputs.door import as_given_pairs
from ordplot.numerics import pairs
from ordplot.numerics.arrays import Array, require_memory
from ordplot.remedies import message_of

_SOURCE_NAMES = ("source", "subject", "judge", "assessor", "rater", "participant")
_FORMS = (
    "Give a mapping of names to dissimilarities, or a list of pairs in four columns: the source, "
    "two labels and a value."
)


def read_sources(sources: Any, floats: float) -> tuple[pd.Index, pd.DataFrame, Array]:
    """The sources' names, the annotated objects, and a row of pairs for each source.

    `floats` is how many the caller will hold for each pair of each source.
    """
    if isinstance(sources, Mapping):
        given = dict(sources)
    elif foreign.is_frame(sources):
        given = _split(frames.as_frame(sources))
    else:
        raise InputError(f"A {type(sources).__name__} does not name its sources. {_FORMS}")
    if len(given) < 2:
        raise InputError(f"At least 2 sources are needed, not {len(given)}. For one, use smacof.")
    each = {name: _checked(name, value) for name, value in given.items()}
    first, *rest = each.values()
    if any(frames.is_unlabelled(d.labels) for d in each.values()):
        for name, d in each.items():
            if len(d) != len(first):
                raise InputError(
                    f"Source {quoted(name)} has {len(d)} objects and the first has {len(first)}. "
                    "Label the objects in every source, so that they can be matched."
                )
    labels = first.labels.append([d.labels for d in rest]).unique()
    job = f"{len(each):,} sources of {len(labels):,} objects"
    require_memory(8.0 * floats * len(each) * pairs.n_pairs(len(labels)), job, "Use fewer.")
    short = [name for name, d in each.items() if len(d) < len(labels)]
    if short:
        absent = labels.difference(each[short[0]].labels, sort=False)
        warn(
            f"Not every object is in {listing(short)}: {quoted(short[0])} lacks "
            f"{listing(absent)}. Those pairs are taken as missing."
        )
    values = np.array([_spread(d, labels) for d in each.values()])
    return pd.Index(list(each), tupleize_cols=False), first.notes.reindex(labels), values


def _checked(name: Any, value: Any) -> Objects:
    """Check one source's dissimilarities, and name the source in any error."""
    try:
        d = as_given_pairs(value)
    except InputError as error:
        raise InputError(f"Source {quoted(name)}: ", message_of(error)) from None
    if d.labels.has_duplicates:
        twice = listing(d.labels[d.labels.duplicated()].unique())
        raise InputError(f"Source {quoted(name)} repeats {twice}. Give each object its own label.")
    return d


def _spread(d: Objects, labels: pd.Index) -> Array:
    """The pairs in the order of `labels`, and NaN for the objects that d lacks."""
    from scipy.spatial.distance import squareform

    if d.labels.equals(labels):
        return d.condensed()
    return squareform(d.to_frame().reindex(index=labels, columns=labels).to_numpy(), checks=False)


def _split(frame: pd.DataFrame) -> dict[Any, pd.DataFrame]:
    """Split one long list of pairs into a list for each source."""
    if frame.shape[1] == 3 and not frames.is_unlabelled(frame.index):
        frame = frame.reset_index()
    if frame.shape[1] != 4:
        raise InputError(f"The table has {frame.shape[1]} columns. {_FORMS}")
    at = _source_column(frame)
    source, rest = frame.iloc[:, at], frame.iloc[:, np.delete(np.arange(4), at)]
    if source.isna().any():
        row = quoted(frame.index[np.argmax(source.isna())])
        raise InputError(f"Row {row} of the list of pairs lacks its source. Fill it in.")
    if not frames.holds_numbers(rest.iloc[:, 2]):
        raise InputError(f"Column {quoted(rest.columns[2])} is not numeric. {_FORMS}")
    # As objects, numbered labels cannot be taken for a matrix's cells.
    rest = rest.set_axis(["a", "b", "value"], axis=1).astype({"a": object, "b": object})
    return dict(iter(rest.groupby(source.to_numpy(), sort=False)))


def _source_column(frame: pd.DataFrame) -> int:
    """Find the column of sources: by its name, or as the one whose labels no other has."""
    names = [str(name).casefold() for name in frame.columns]
    for name in _SOURCE_NAMES:
        if name in names and not (name == "source" and "target" in names):  # an edge's two ends
            return names.index(name)
    if not frames.holds_numbers(frame.iloc[:, 3]) and frames.holds_numbers(frame.iloc[:, 2]):
        return 3
    sets = [set(frame.iloc[:, at].dropna()) for at in range(3)]
    apart = [at for at in range(3) if not sets[at] & (sets[at - 1] | sets[at - 2])]
    if len(apart) != 1:
        raise InputError(
            f"It is not clear which of {listing(frame.columns)} names the sources. Call that "
            f"column 'source'. {_FORMS}"
        )
    return apart[0]
