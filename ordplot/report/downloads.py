"""Tables as files inside the page, within a size that can still be sent by email."""

from io import BytesIO
from zipfile import ZIP_DEFLATED, ZipFile, ZipInfo

import numpy as np
import pandas as pd

from ordplot.errors import plural
from ordplot.files.spreadsheets import csv_text, without_idle_columns
from ordplot.ordination.recipe.wording import series
from ordplot.report.blocks import Download
from ordplot.report.topic import Topic

MOST_CELLS = 250_000
_MOST_LINES = 250_000
_ZIPPED_FROM = 500_000  # bytes


def csv_download(name: str, frame: pd.DataFrame, description: str) -> Download:
    """A CSV file, zipped if it is large. The byte-order mark tells Excel that it is UTF-8."""
    content = csv_text(frame).encode("utf-8-sig", "replace")
    if len(content) < _ZIPPED_FROM:
        return Download(f"{name}.csv", content, "text/csv", description)
    buffer = BytesIO()
    with ZipFile(buffer, "w") as archive:
        entry = ZipInfo(f"{name}.csv")  # undated, so that the bytes never change
        entry.external_attr = 0o644 << 16
        archive.writestr(entry, content, ZIP_DEFLATED)
    return Download(f"{name}.zip", buffer.getvalue(), "application/zip", description)


def coordinates(topic: Topic) -> tuple[list[Download], list[str]]:
    """The rows, the columns and the axes; and a sentence for each that is too large to hold."""
    fit = topic.fit
    files = []
    absent = []
    for side in ("rows", "cols"):
        count = len(topic.core.side(side).notes)
        counted = _counted(topic, side)
        if count > _MOST_LINES:
            absent.append(
                f"The coordinates of {counted} are too many for this page. Write "
                f"them with fit.{side}.to_csv()."
            )
        elif count:
            frame, content = _side(topic, side)
            files.append(csv_download(side, frame, f"{counted}: {content}"))
    if fit.explained is not None:
        summary = fit.summary().rename_axis("axis")
        files.append(csv_download("axes", summary, "the inertia of each axis, and its share"))
    return files, absent


def _counted(topic: Topic, side: str) -> str:
    """Count a side's elements. Among the columns, constraints and the like are counted apart."""
    elements = topic.core.side(side)
    n_others = 0 if side == "rows" else int((~elements.own).sum())
    n_own = len(elements.notes) - n_others
    if not n_own:
        return plural(n_others, "variable")
    own = topic.core.noun(side).counted(n_own)
    return f"{own} and {plural(n_others, 'other')}" if n_others else own


def _side(topic: Topic, side: str) -> tuple[pd.DataFrame, str]:
    """Give the table of one side to download, cut down if it is large, and say what it holds."""
    frame = without_idle_columns(topic.core.tidy(side))
    if frame.size <= MOST_CELLS:
        annotated = len(frame.columns.difference([*topic.fit.axes, "supplementary"]))
        return frame, "coordinates on every axis" + (", and annotations" if annotated else "")
    kept = [c for c in frame if c in ("supplementary", topic.color, topic.label)]
    kept = [c for c in kept if c not in topic.axes]
    coords = frame[topic.axes]
    largest = np.abs(coords.to_numpy()).max() or 1
    digits = 5 - int(np.floor(np.log10(largest)))  # the largest keeps six significant digits
    frame = pd.concat([coords.round(digits), frame[kept]], axis=1)
    return frame, f"{series([*topic.axes, *kept])} only, rounded to keep this page small"
