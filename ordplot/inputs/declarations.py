"""What a file's format declares about a table, kept in the frame's ``attrs``.

pandas copies ``attrs`` when a frame is transposed, so the record also holds some labels of each
side. They show which way the frame lies when the record is read. It is JSON text, which pandas
copies at no cost and can write to Parquet.
"""

import json
from dataclasses import asdict, dataclass, replace

import numpy as np
import pandas as pd

from ordplot.inputs.nouns import SideNames, noun

KEY = "ordplot.declared"
_MOST_LABELS_KEPT = 200  # of each side, which is enough to know it again after a selection


@dataclass(frozen=True)
class Declared:
    """What is known of a table beyond its cells.

    Attributes
    ----------
    samples, features
        What was measured and what was measured on it, each as a plural, if that is known.
    samples_in
        Which side of the table the samples are: ``"rows"`` or ``"columns"``.
    """

    samples: str | None = None
    features: str | None = None
    samples_in: str = "rows"

    def turned(self) -> "Declared":
        """Give what is true of the table once it is transposed."""
        return replace(self, samples_in="columns" if self.samples_in == "rows" else "rows")

    @property
    def side_names(self) -> SideNames:
        """The words for the table's rows and columns."""
        samples = noun(self.samples) if self.samples else None
        features = noun(self.features) if self.features else None
        if self.samples_in == "rows":
            return SideNames(samples, features)
        return SideNames(features, samples)


NOTHING = Declared()


def declare(frame: pd.DataFrame, facts: Declared) -> pd.DataFrame:
    """Record facts in the frame itself, in place of any earlier ones, and return the frame."""
    frame.attrs = {key: value for key, value in frame.attrs.items() if key != KEY}
    if facts != NOTHING:
        labels = {"rows": _some_labels(frame.index), "columns": _some_labels(frame.columns)}
        frame.attrs[KEY] = json.dumps({"facts": asdict(facts)} | labels)
    return frame


def declared(frame: pd.DataFrame) -> Declared:
    """Read what was declared of a frame, as the frame lies now."""
    try:
        record = json.loads(frame.attrs[KEY])
        facts = Declared(**record["facts"])
        rows, columns = record["rows"], record["columns"]
        as_it_was = _share_found(rows, frame.index) + _share_found(columns, frame.columns)
        if_turned = _share_found(rows, frame.columns) + _share_found(columns, frame.index)
    except (KeyError, TypeError, ValueError):  # There is no record, or it is damaged.
        return NOTHING
    if as_it_was == if_turned:  # The labels have changed, so it may be another table.
        return NOTHING
    samples = rows if facts.samples_in == "rows" else columns
    if as_it_was < if_turned:
        facts = facts.turned()
    # Samples that have been pooled, as by groupby, are something else now.
    labels = frame.index if facts.samples_in == "rows" else frame.columns
    if not isinstance(labels, pd.RangeIndex) and not _share_found(samples, labels):
        return replace(facts, samples=None)
    return facts


def _some_labels(labels: pd.Index) -> list[str]:
    """Take labels from all along a side, as text."""
    count = min(len(labels), _MOST_LABELS_KEPT)
    places = np.linspace(0, len(labels) - 1, count).astype(int)
    return [str(label) for label in labels[places]]


def _share_found(recorded: list[str], labels: pd.Index) -> float:
    """Measure how far recorded labels are those of a side, which may since have been cut down."""
    if isinstance(labels, pd.RangeIndex) or not recorded or not len(labels):
        return 0.0  # Bare numbers would match the numbers of any other side.
    n_found = len(set(recorded).intersection(map(str, labels.tolist())))
    return n_found / min(len(recorded), len(labels))
