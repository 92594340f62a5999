"""embed_variables against vegan's envfit."""

import shutil
import tempfile

import numpy as np

import ordplot as op
from benchmarks.timing import row, rscript, timed


def run() -> None:
    data = np.random.default_rng(0).normal(size=(1000, 22))
    fit = op.pca(data[:, :2])
    seconds, result = timed(lambda: op.embed_variables(fit, data[:, 2:], 999))
    job = "`embed_variables`, 1,000 rows, 20 variables, 999 permutations"
    if not shutil.which("Rscript"):
        return row(job, seconds, quality="R is not installed")
    with tempfile.NamedTemporaryFile() as file:
        np.savetxt(file.name, data)
        peer, *r2 = rscript(
            f"suppressMessages(library(vegan)); x <- as.matrix(read.table('{file.name}'));"
            "run <- function() system.time(e <<- envfit(x[, 1:2], x[, -(1:2)], 999))[3];"
            "cat(min(run(), run(), run()), sprintf('%.15g', e$vectors$r))"
        )
    gap = abs(result.cols["r2"].dropna() - r2).max()
    row(job, seconds, "vegan `envfit`", peer, f"R² differs by {gap:.0e}")
