"""bootstrap against a loop over scikit-learn's MDS, and stress ellipses against their fit."""

from functools import partial

import numpy as np
from scipy.spatial import procrustes
from sklearn.manifold import MDS

import ordplot as op
from benchmarks.timing import row, timed


def sklearn_loop(x: np.ndarray, n: int) -> list[float]:
    rng, stresses = np.random.default_rng(0), []
    model = MDS(metric_mds=False, metric="precomputed", init="classical_mds", n_init=1)

    def fitted(rows: np.ndarray) -> np.ndarray:
        r = np.corrcoef(rows.T)
        return model.fit_transform(np.sqrt(np.maximum(2 - r - r.T, 0)) * (1 - np.eye(len(r))))

    target = fitted(x)
    for _ in range(n):
        procrustes(target, fitted(x[rng.integers(len(x), size=len(x))]))
        stresses.append(model.stress_)
    return stresses


def run() -> None:
    rng = np.random.default_rng(0)
    x = rng.normal(size=(300, 3)) * (1, 1, 0.6) @ rng.normal(size=(3, 40)) + rng.normal(
        size=(300, 40)
    )
    fit = op.smacof(op.distances(x, "pearson", between="cols"), level="ordinal")
    peer, stresses = timed(lambda: sklearn_loop(x, 500), 2)
    for n_jobs in (1, 2):
        seconds, result = timed(partial(op.bootstrap, fit, 500, n_jobs=n_jobs, progress=False), 4)
        ours = result.statistics["stress"].mean()
        job = f"`bootstrap`, 500 ordinal maps of 40 variables, `n_jobs={n_jobs}`"
        quality = f"mean stress {ours:.4f} against {np.mean(stresses):.4f}"
        row(job, seconds, "scikit-learn, in a loop", peer, quality)
    cloud = rng.normal(size=(2000, 10)) / np.arange(1, 11)
    fitting, fit = timed(lambda: op.smacof(cloud, progress=False))
    row(
        "`stress_ellipses`, 2,000 points",
        timed(lambda: op.stress_ellipses(fit, 1))[0],
        "their fit",
        fitting,
    )
