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
    """Read the sources' names, the annotated objects, and a row of pairs for each source.

    `floats` is how many numbers the caller will hold for each pair of each source.
    """
    by_name = {name: _checked(name, value) for name, value in _named_sources(sources).items()}
    _require_matchable(by_name)
    first, *rest = by_name.values()
    labels = first.labels.append([d.labels for d in rest]).unique()

    job = f"{len(by_name):,} sources of {len(labels):,} objects"
    require_memory(8.0 * floats * len(by_name) * pairs.n_pairs(len(labels)), job, "Use fewer.")
    _warn_of_absent_objects(by_name, labels)
    values = np.array([_spread(d, labels) for d in by_name.values()])
    names = pd.Index(list(by_name), tupleize_cols=False)
    return names, first.notes.reindex(labels), values


def _named_sources(sources: Any) -> dict[Any, Any]:
    """Take each source's unchecked dissimilarities from a mapping, or from one long list."""
    if isinstance(sources, Mapping):
        by_name = dict(sources)
    elif foreign.is_frame(sources):
        by_name = _split(frames.as_frame(sources))
    else:
        raise InputError(f"A {type(sources).__name__} does not name its sources. {_FORMS}")
    if len(by_name) < 2:
        raise InputError(f"At least 2 sources are needed, not {len(by_name)}. For one, use smacof.")
    return by_name


def _require_matchable(by_name: dict[Any, Objects]) -> None:
    """Refuse sources of different sizes, unless they all label their objects."""
    if not any(frames.is_unlabelled(d.labels) for d in by_name.values()):
        return
    first = next(iter(by_name.values()))
    for name, d in by_name.items():
        if len(d) != len(first):
            raise InputError(
                f"Source {quoted(name)} has {len(d)} objects and the first has {len(first)}. "
                "Label the objects in every source, so that they can be matched."
            )


def _warn_of_absent_objects(by_name: dict[Any, Objects], labels: pd.Index) -> None:
    """Warn if any source lacks some of the objects."""
    incomplete = [name for name, d in by_name.items() if len(d) < len(labels)]
    if not incomplete:
        return
    example = incomplete[0]
    absent = labels.difference(by_name[example].labels, sort=False)
    warn(
        f"Not every object is in {listing(incomplete)}: {quoted(example)} lacks "
        f"{listing(absent)}. Those pairs are taken as missing."
    )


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
    """Put the pairs in the order of `labels`, with NaN for the objects that d lacks."""
    from scipy.spatial.distance import squareform

    if d.labels.equals(labels):
        return d.condensed()
    square = d.to_frame().reindex(index=labels, columns=labels)
    return squareform(square.to_numpy(), checks=False)


def _split(frame: pd.DataFrame) -> dict[Any, pd.DataFrame]:
    """Split one long list of pairs into a list for each source."""
    if frame.shape[1] == 3 and not frames.is_unlabelled(frame.index):
        frame = frame.reset_index()
    if frame.shape[1] != 4:
        raise InputError(f"The table has {frame.shape[1]} columns. {_FORMS}")
    position = _source_column(frame)
    source = frame.iloc[:, position]
    rest = frame.iloc[:, np.delete(np.arange(4), position)]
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
    labels_in = [set(frame.iloc[:, j].dropna()) for j in range(3)]
    apart = []
    for j, labels in enumerate(labels_in):
        other_labels = labels_in[j - 1] | labels_in[j - 2]
        if labels.isdisjoint(other_labels):
            apart.append(j)
    if len(apart) != 1:
        raise InputError(
            f"It is not clear which of {listing(frame.columns)} names the sources. Call that "
            f"column 'source'. {_FORMS}"
        )
    return apart[0]
