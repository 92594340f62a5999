"""Pages of panels, against the same panels saved one by one at the size of their cells."""

import tempfile
import time
from functools import partial
from pathlib import Path
from typing import Any

from PIL import Image

import ordplot as op
from benchmarks.timing import row, timed

DPI = 300


def pages() -> dict[str, list[list[Any]]]:
    birds = op.pca(op.datasets.load("penguins").drop(columns="year").dropna(), scale=True)
    dune, env = op.datasets.load("dune"), op.datasets.load("dune_env")
    planes = [op.biplot(birds, color="species", axes=axes) for axes in ((1, 2), (1, 3), (2, 3))]
    fits = [op.ca(dune), op.nmds(dune), op.cca(dune, "A1 + Management", data=env), op.dca(dune)]
    named = [op.biplot(fit) for fit in fits]
    charts = [op.screeplot(birds), op.contribution_plot(birds), op.shepard_plot(fits[1])]
    return {
        "four biplots with one legend": [planes[:2], [planes[2], planes[0] + op.marginals()]],
        "four biplots with 50 names each": [named[:2], named[2:]],
        "three biplots over three charts": [planes, charts],
    }


def save_apart(rows: list[list[Any]], path: Path, height: float) -> None:
    for plots in rows:
        for plot in plots:
            op.save(plot, path, width=183 / len(plots), height=height / len(rows), dpi=DPI)


def run() -> None:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "page.png"
        for name, rows in pages().items():
            together = partial(op.save, op.panels(rows), path, dpi=DPI)
            seconds, _ = timed(together, clock=time.process_time)
            with Image.open(path) as image:
                height = image.height / DPI * 25.4
            apart, _ = timed(partial(save_apart, rows, path, height), clock=time.process_time)
            row(name, seconds, "saved apart", apart)
