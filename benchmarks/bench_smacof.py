"""smacof against scikit-learn and vegan, and its memory and landmarks."""

import shutil
import tempfile
from functools import partial

import numpy as np
from scipy.optimize import isotonic_regression
from scipy.spatial.distance import pdist
from sklearn.datasets import load_digits
from sklearn.manifold import MDS

import ordplot as op
from benchmarks.timing import alone, row, rscript, timed

CLOUD = "x = np.random.default_rng(0).normal(size=({n}, 10)) / np.arange(1, 11)"


def stress1(x: np.ndarray, coords: np.ndarray, level: str) -> float:
    """One yardstick for every solver's map."""
    delta, d = pdist(x), pdist(coords)
    if level == "ordinal":
        d = d[np.lexsort((d, delta))]
        fitted = isotonic_regression(d).x
    else:
        fitted = delta * (delta @ d) / (delta @ delta)
    return float(np.linalg.norm(d - fitted) / np.linalg.norm(d))


def monomds(x: np.ndarray) -> tuple[float, np.ndarray]:
    with tempfile.NamedTemporaryFile() as file:
        np.savetxt(file.name, x)
        seconds, *coords = rscript(
            f"suppressMessages(library(vegan)); x <- read.table('{file.name}');"
            "y <- prcomp(x)$x[, 1:2]; d <- dist(x);"
            "t <- system.time(m <- monoMDS(d, y))[3]; cat(t, t(m$points))"
        )
    return seconds, np.reshape(coords, (-1, 2))


def run() -> None:
    for level, n in (("ratio", 1797), ("ordinal", 1000)):
        x = load_digits().data[:n]
        seconds, fit = timed(partial(op.smacof, x, level=level, progress=False), 5)
        model = MDS(metric_mds=level == "ratio", init="classical_mds", n_init=1)
        peers = {"scikit-learn": timed(partial(model.fit_transform, x), 1)}
        if level == "ordinal" and shutil.which("Rscript"):
            peers["vegan `monoMDS`"] = monomds(x)
        ours = stress1(x, fit.row_coords.to_numpy(), level)
        for peer, (theirs, coords) in peers.items():
            quality = f"stress-1 {ours:.5f} against {stress1(x, coords, level):.5f}"
            row(f"`smacof`, {level}, {n:,} digits", seconds, peer, theirs, quality)
    fit_call = "op.smacof(x, metric='manhattan', progress=False)"
    seconds, peak = alone(CLOUD.format(n=10_000), fit_call)
    row("`smacof`, ratio, 10,000 objects", seconds, quality=f"peak {peak:.2f} GB")
    x = np.random.default_rng(0).normal(size=(5000, 10)) / np.arange(1, 11)
    for name in ("cmds", "smacof"):
        fit = partial(getattr(op, name), x, metric="manhattan", progress=False)
        full, part = (op.goodness(fit(landmarks=m), max_pairs=None)["stress1"] for m in (None, 500))
        call = f"op.{name}(x, metric='manhattan', landmarks=500, progress=False)"
        seconds, peak = alone(CLOUD.format(n=1_000_000), call)
        quality = f"peak {peak:.2f} GB; at 5,000 rows stress-1 {part:.4f}, in full {full:.4f}"
        row(f"`{name}`, 1,000,000 rows, 500 landmarks", seconds, quality=quality)
