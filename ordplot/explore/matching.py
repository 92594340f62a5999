"""Finding which feature belongs to which row, by label."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from ordplot.errors import InputError, listing, quoted, warn
from ordplot.explore.features import Feature
from ordplot.numerics.arrays import Array


@dataclass(frozen=True, eq=False)
class _Match:
    """One way of matching the features to the rows."""

    column: str | None  # The annotation that names the rows, or None for their labels.
    key: str | None  # The property that names the features, or None for their ids.
    rows: Array  # Each feature's row, or −1.

    @property
    def count(self) -> int:
        """The number of rows that get a feature."""
        return len(np.unique(self.rows[self.rows >= 0]))

    @property
    def source(self) -> str:
        """What names the features, in words."""
        return "the features' ids" if self.key is None else f"the property {quoted(self.key)}"


def match_features(
    features: list[Feature], labels: pd.Index, names: dict[str, pd.Series]
) -> tuple[Array, str]:
    """Give each feature's row or −1, and a sentence on how they were matched.

    The key is the id or property that holds the most labels. Rows that are only numbered are
    known by one of their text annotations, `names`, if any of those is a key.
    """
    keys = list(dict.fromkeys(key for feature in features for key in feature.keys))
    texts = {key: [_text(feature.keys.get(key)) for feature in features] for key in keys}
    numbered = labels.name is None and labels.dtype.kind in "iu"
    by_label = _matches(None, labels, texts)
    by_name = [match for name, column in names.items() for match in _matches(name, column, texts)]
    preferred, fallback = (by_name, by_label) if numbered else (by_label, by_name)
    candidates = preferred or fallback
    if not candidates:
        raise InputError(_no_match(labels, texts))
    best = _best(candidates, labels.name)
    if numbered and best.column is None:
        warn(
            f"The rows are only numbered, and their numbers were matched to {best.source}. That "
            "is right only if both count the same things in the same order. To be sure, index the "
            "table by a name or code that the features have."
        )
    by = "" if best.column is None else f"{quoted(best.column)} and "
    return best.rows, f"Matched by {by}{best.source}."


def _text(value: Any) -> str | None:
    """Write a label as text, so that 7, 7.0 and "7" are the same. A gap or a list gives None."""
    if not pd.api.types.is_scalar(value) or pd.isna(value):
        return None
    if isinstance(value, float) and value.is_integer():
        return str(int(value))
    return str(value)


def _matches(column: str | None, labels: Any, texts: dict[str | None, list[Any]]) -> list[_Match]:
    """Give a match for each key that holds any of the labels. Labels that repeat give none."""
    labelled_rows = [(text, row) for row, text in enumerate(map(_text, labels)) if text is not None]
    row_of = dict(labelled_rows)
    if len(row_of) < len(labelled_rows):
        return []
    matches = []
    for key, values in texts.items():
        match = _Match(column, key, np.array([row_of.get(text, -1) for text in values]))
        if match.count:
            matches.append(match)
    return matches


def _best(candidates: list[_Match], index_name: Any) -> _Match:
    """Choose the property that is named as the index is, or else the fullest match.

    The choice is refused if a match that is more than half as full contradicts it.
    """
    named_as_index = [
        match
        for match in candidates
        if match.column is None and match.key is not None and match.key == index_name
    ]
    best, *rivals = sorted(named_as_index or candidates, key=lambda match: -match.count)
    for rival in rivals:
        in_both = (best.rows >= 0) & (rival.rows >= 0)
        contradicts = (best.rows != rival.rows)[in_both].any()
        if contradicts and 2 * rival.count > best.count:
            raise InputError(
                f"The rows match both {best.source} and {rival.source}, and differently. Name the "
                "table's index after the right property (rename_axis), or give a dict of shapes "
                "by label."
            )
    return best


def _no_match(labels: pd.Index, texts: dict[str | None, list[Any]]) -> str:
    """Explain why no feature could be matched, with what the first one has to offer."""
    if labels.has_duplicates:
        return (
            "Row labels repeat, so features cannot be matched to them: "
            f"{listing(labels[labels.duplicated()].unique())}. Make them unique."
        )
    examples = [
        f"{'id' if key is None else key}={quoted(values[0])}"
        for key, values in texts.items()
        if values[0] is not None
    ]
    return (
        f"No id or property of the features holds the rows' labels ({listing(labels, 3)}). The "
        f"first feature has {', '.join(examples[:8]) or 'none'}. Features are matched by label and "
        "never by position: index the table by one of their properties."
    )
