"""permanova against scikit-bio and vegan, and the test of a wide RDA against vegan."""

import shutil
import tempfile
from functools import partial

import numpy as np

import ordplot as op
from benchmarks.repeated import Effects, study
from benchmarks.timing import alone, row, rscript, timed


def counts(n: int) -> tuple[op.Dissimilarity, np.ndarray]:
    table = np.random.default_rng(0).poisson(3, (n, 50))
    return op.distances(table, "bray"), (np.arange(n) % 5).astype(str)


def vegan(data: np.ndarray, setup: str, test: str) -> list[float]:
    """The seconds that a test takes, and its F."""
    with tempfile.NamedTemporaryFile() as file:
        data.T.tofile(file.name)
        return rscript(
            f"suppressMessages(library(vegan)); x <- readBin('{file.name}', 'double', {data.size});"
            f"x <- matrix(x, {len(data)}); {setup};"
            f"cat(system.time(a <- {test})[3], sprintf('%.15g', a$F[1]))"
        )


def against_skbio() -> None:
    from skbio.stats.distance import DistanceMatrix, permanova

    d, groups = counts(2000)
    matrix = DistanceMatrix(d.to_frame().to_numpy())
    seconds, ours = timed(lambda: op.permanova(d, groups))
    peer, theirs = timed(lambda: permanova(matrix, groups), 2)
    quality = f"F differs by {abs(ours.statistic - theirs['test statistic']):.0e}"
    row("`permanova`, 2,000 samples, five groups", seconds, "scikit-bio", peer, quality)


def against_vegan() -> None:
    d, groups = counts(500)
    seconds, ours = timed(lambda: op.permanova(d, groups))
    setup = "d <- as.dist(x); g <- factor(0:499 %% 5)"
    peer, f = vegan(d.to_frame().to_numpy(), setup, "adonis2(d ~ g)")
    quality = f"F differs by {abs(ours.statistic - f):.0e}"
    row("`permanova`, 500 samples", seconds, "vegan `adonis2`", peer, quality)

    data = np.random.default_rng(0).normal(size=(500, 5005))
    fit = op.rda(data[:, 5:], data[:, :5], 2)
    seconds, test = timed(lambda: op.permutation_test(fit))
    peer, f = vegan(data, "m <- rda(x[, -(1:5)] ~ x[, 1:5])", "anova(m, permutations = 99)")
    job = "`permutation_test`, `rda` of 500 × 5,000, five constraints"
    quality = f"F differs by {abs(test.statistic - f):.0e}"
    row(job, seconds, "vegan `anova`, ten times 99 permutations,", 10 * peer, quality)


def with_and_without_subjects() -> None:
    """Each test of 500 subjects at four visits, against the same call without `subject`."""
    table, design = study(0, 250, Effects(), dropouts=False, counts=True)
    d = op.distances(table, "bray")
    fit = op.cca(table, "group * time", 2, data=design)
    tests = {
        "`permanova`": partial(op.permanova, d, "group * time", design),
        "`anova` of `cca`": partial(op.anova, fit, by="terms"),
        "`anosim` of visits": partial(op.anosim, d, "time", design),
        "`anosim` of groups": partial(op.anosim, d, "group", design),
        "`permdisp` of visits": partial(op.permdisp, d, "time", design, center="centroid"),
        "`permdisp` of groups": partial(op.permdisp, d, "group", design, center="centroid"),
    }
    for name, test in tests.items():
        without, _ = timed(partial(test, progress=False))
        seconds, _ = timed(partial(test, subject="subject", progress=False))
        row(f"{name}, 2,000 rows, with `subject`", seconds, "without it", without)


def run() -> None:
    with_and_without_subjects()
    against_skbio()
    if shutil.which("Rscript"):
        against_vegan()
    setup = "from benchmarks.bench_permanova import counts; d, groups = counts(5000)"
    seconds, peak = alone(setup, "op.permanova(d, groups)")
    row("`permanova`, 5,000 samples", seconds, quality=f"peak {peak:.2f} GB; the matrix is 0.2 GB")
