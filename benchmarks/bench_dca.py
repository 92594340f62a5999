"""`dca` against vegan's decorana, on the tables of vegan and ade4 and on simulated gradients."""

import shutil
import subprocess
import tempfile
from contextlib import suppress
from pathlib import Path

import numpy as np
import pandas as pd

import ordplot as op
from benchmarks.timing import rscript

AGREEMENT = 0.01
N_ORDERS = 20  # in which decorana is given a table's columns
N_GRADIENTS = 100

# A community table is taken to be one of amounts, at least 8 by 8, with a tenth of its cells zero.
EXPORT = """
save <- function(name, x) {
  if (!is.matrix(x) && !is.data.frame(x)) return()
  x <- as.matrix(x)
  if (!is.numeric(x) || anyNA(x) || any(x < 0)) return()
  x <- x[rowSums(x) > 0, colSums(x) > 0, drop = FALSE]
  if (min(dim(x)) < 8 || mean(x == 0) < 0.1) return()
  write.csv(unname(x), paste0(name, ".csv"), row.names = FALSE)
}
for (package in c("vegan", "ade4")) for (item in data(package = package)$results[, "Item"]) {
  if (grepl(" ", item)) next
  found <- new.env()
  data(list = item, package = package, envir = found)
  for (name in ls(found)) {
    x <- found[[name]]
    if (is.data.frame(x) || !is.list(x)) save(name, x)
    else for (part in names(x)) save(paste0(name, ".", part), x[[part]])
  }
}
"""


def decorana(paths: list[Path], n_orders: int = 1) -> np.ndarray:
    """The four lengths of each table, with its columns as they are and then shuffled."""
    files = ", ".join(f"'{path}'" for path in paths)
    lengths = rscript(
        f"suppressMessages(library(vegan)); set.seed(1); for (file in c({files})) {{"
        f"x <- as.matrix(read.csv(file)); for (i in 1:{n_orders}) {{"
        "cat(apply(decorana(x)$rproj, 2, function(v) diff(range(v))), '');"
        "x <- x[, sample(ncol(x))] }}"
    )
    return np.reshape(lengths, (len(paths), n_orders, 4))


def lengths_of(path: Path) -> np.ndarray:
    with suppress(op.InputError):  # Sites that share no species have no gradient between them.
        return op.dca(pd.read_csv(path)).details["lengths"].to_numpy()
    return np.full(4, np.nan)


def on_public_tables(folder: Path) -> None:
    subprocess.run(["Rscript", "-e", EXPORT], cwd=folder, check=True, capture_output=True)
    paths = sorted(folder.glob("*.csv"))
    ours = np.array([lengths_of(path) for path in paths])
    agrees = np.isclose(ours, decorana(paths)[:, 0], rtol=AGREEMENT).all(axis=1)
    print(f"\nAll four lengths agree to 1% on {agrees.sum()} of {len(paths)} tables. The others:")
    for index in np.flatnonzero(~agrees):
        theirs = decorana([paths[index]], N_ORDERS)[0]
        n_alike = np.isclose(theirs, ours[index], rtol=AGREEMENT).all(axis=1).sum()
        spread = (np.ptp(theirs, axis=0) / theirs.mean(axis=0)).max()
        print(
            f"{paths[index].stem}: ours {ours[index].round(2)}. In {N_ORDERS} orders of the "
            f"columns decorana's vary by up to {spread:.0%}, and equal ours in {n_alike}."
        )


def on_simulated_gradients(folder: Path) -> None:
    """Counts from Gaussian responses of unit tolerance, so that the true lengths are known."""
    rng = np.random.default_rng(0)
    truth = np.array([6.0, 3.0])
    paths = []
    for number in range(N_GRADIENTS):
        sites = rng.random((60, 2)) * truth
        optima = rng.uniform(-2, truth + 2, (120, 2))
        counts = rng.poisson(3 * np.exp(-0.5 * ((sites[:, None] - optima) ** 2).sum(axis=2)))
        paths.append(folder / f"simulated{number}.txt")
        pd.DataFrame(counts[counts.any(axis=1)][:, counts.any(axis=0)]).to_csv(
            paths[-1], index=False
        )
    for name, lengths in (
        ("ours", [*map(lengths_of, paths)]),
        ("decorana's", decorana(paths)[:, 0]),
    ):
        error = np.sqrt(np.mean((np.array(lengths)[:, :2] - truth) ** 2, axis=0))
        print(f"On simulated gradients, {name} have root mean square errors {error.round(3)}.")


def run() -> None:
    if not shutil.which("Rscript"):
        return
    with tempfile.TemporaryDirectory() as folder:
        on_public_tables(Path(folder))
        on_simulated_gradients(Path(folder))
