"""A written report, read back as a co-author would meet it."""

import os
import warnings
from base64 import b64decode
from contextlib import chdir
from html.parser import HTMLParser
from io import BytesIO
from unittest.mock import patch

import numpy as np
import pandas as pd

import ordplot as op


class Page(HTMLParser):
    """The text of each section, the tables, the tags and the files that a page holds."""

    def __init__(self, path):
        super().__init__()
        self.path, self.files, self.tags, self.tables = path, {}, [], []
        self._parts, self._section, self._cell = {}, "head", False
        self.feed(path.read_text(encoding="utf-8"))
        self.sections = {k: " ".join("".join(v).split()) for k, v in self._parts.items()}
        self.text = " ".join(text for name, text in self.sections.items() if name != "head")

    def handle_starttag(self, tag, attrs):
        attrs = dict(attrs)
        self.tags.append((tag, attrs))
        if tag in ("header", "section"):
            self._section = attrs.get("id", tag)
        elif "download" in attrs:
            assert attrs["download"] not in self.files
            self.files[attrs["download"]] = b64decode(attrs["href"].partition(",")[2])
        elif tag == "table":
            self.tables.append([])
        elif tag == "tr":
            self.tables[-1].append([])
        elif tag in ("td", "th"):
            self.tables[-1][-1].append("")
        self._cell = tag in ("td", "th")

    def handle_endtag(self, tag):
        self._cell = False
        self.handle_data(" " * (tag in ("td", "th", "dt")))

    def handle_data(self, data):
        self._parts.setdefault(self._section, []).append(data)
        if self._cell:
            self.tables[-1][-1][-1] += data

    @property
    def code(self):
        return self.files["reproduce.py"].decode()

    def table(self, heading):
        """The first table that has this column."""
        header, *lines = next(table for table in self.tables if heading in table[0])
        return pd.DataFrame(lines, columns=header).set_index(header[0])

    def numbers(self, heading):
        cells = self.table(heading)[heading]
        return cells.str.replace("−", "-").str.replace("[,%]", "", regex=True).astype(float)

    def csv(self, name, **options):
        return pd.read_csv(BytesIO(self.files[name]), index_col=0, **options)

    def run(self, **defined):
        """Run the code in a folder with the downloads, and return the names that it defines."""
        folder = self.path.with_suffix("")
        os.makedirs(folder, exist_ok=True)
        for name, content in self.files.items():
            (folder / name).write_bytes(content)
        with chdir(folder), warnings.catch_warnings(action="ignore", category=op.OrdinationWarning):
            exec(self.code, defined)
        return defined


def written(fit, folder, **options):
    return Page(op.report(fit, folder / "report.html", **options))


def sketched(fit, folder, **options):
    """The page with every figure drawn once, and a few replicates in place of hundreds."""
    with (
        patch("ordplot.report.topic.Topic.is_crowded", True),
        patch.multiple("ordplot.report.stability", _REPLICATES=20, _PERMUTATIONS=19),
    ):
        return written(fit, folder, **options)


def undrawn(fit, folder, **options):
    """The page without the work of drawing its figures, and by default without resampling."""
    with patch("ordplot.report.figures.render", return_value=b"<svg/>"):
        return written(fit, folder, **{"stability": False} | options)


def assert_same_fit(again, fit):
    """The same axes, coordinates, labels and annotations."""
    assert again.axes == fit.axes and again.conference == fit.conference
    if fit.explained is not None:
        np.testing.assert_allclose(again.explained, fit.explained, atol=1e-9)
    for new, old in ((again.rows, fit.rows), (again.cols, fit.cols)):
        assert list(map(str, new.index)) == list(map(str, old.index))
        for name, column in old.items() if len(old) else ():
            twin = new[name if name in new else str(name)]
            if column.dtype.kind == "f":
                size = np.nanmax(abs(old[fit.axes].to_numpy()))
                np.testing.assert_allclose(twin.astype(float), column, rtol=1e-7, atol=1e-7 * size)
            else:
                assert _words(twin) == _words(column), name


def _words(column):
    return [None if pd.isna(cell) else str(cell) for cell in column]
