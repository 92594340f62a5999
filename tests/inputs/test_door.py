"""A table is converted once and checked once, in every method and test that takes one."""

from unittest.mock import Mock

import dask.dataframe as dd
import numpy as np
import pandas as pd
import polars as pl
import pytest

import ordplot as op
from ordplot.inputs import annotated, door, foreign
from ordplot.ordination.assembly import METHODS

N = 18
RNG = np.random.default_rng(0)
SPECIES = list("abcde")
COUNTS = pd.DataFrame(RNG.poisson(6, (N, 5)) + RNG.poisson(4, (N, 1)) + 1, columns=SPECIES)
ENV = pd.DataFrame({"x": RNG.uniform(size=N), "y": RNG.uniform(size=N), "g": list("pqr") * 6})
WHOLE = COUNTS.join(ENV)
FEW = {"permutations": 9, "n_jobs": 1}
OTHER = op.distances(ENV)

# Each name has a table, and the call that takes it. Terms are named among the table's own
# columns where they can be, since the table must then be looked at before it is checked.
USES = {
    "anosim": (COUNTS.join(ENV["g"]), lambda x: op.anosim(x, "g", **FEW)),
    "ca": (COUNTS, op.ca),
    "cancor": (WHOLE, lambda x: op.cancor(x, ["x", "y"])),
    "cca": (WHOLE, lambda x: op.cca(x, "x + y")),
    "cmds": (COUNTS, op.cmds),
    "dbrda": (WHOLE, lambda x: op.dbrda(x, "x + y")),
    "dca": (COUNTS, op.dca),
    "distances": (COUNTS, op.distances),
    "eigen": (COUNTS, lambda x: op.eigen(x, of="pearson")),
    "fa": (COUNTS, lambda x: op.fa(x, 1)),
    "famd": (WHOLE, op.famd),
    "lda": (WHOLE, lambda x: op.lda(x, "g")),
    "lra": (COUNTS, op.lra),
    "mantel": (COUNTS, lambda x: op.mantel(x, OTHER, **FEW)),
    "mca": (COUNTS.gt(10).astype(str), op.mca),
    "mfa": (COUNTS, lambda x: op.mfa(x, {"one": ["a", "b"], "two": ["c", "d", "e"]})),
    "nmds": (COUNTS, lambda x: op.nmds(x, n_starts=1)),
    "pca": (WHOLE, lambda x: op.pca(x, weights="x")),
    "permanova": (WHOLE, lambda x: op.permanova(x, "x + y", **FEW)),
    "permdisp": (WHOLE, lambda x: op.permdisp(x, "g", **FEW)),
    "rda": (WHOLE, lambda x: op.rda(x, "x + y")),
    "smacof": (COUNTS, op.smacof),
    "svd": (COUNTS, op.svd),
    "transform": (COUNTS, lambda x: op.transform(x, "hellinger")),
    "tsne": (COUNTS, lambda x: op.tsne(x, max_iter=1)),
    "unfold": (COUNTS, lambda x: op.unfold(x, n_starts=1, max_iter=2)),
    "varpart": (WHOLE, lambda x: op.varpart(x, {"one": "x", "two": "y"})),
}


def spy(monkeypatch, module, name):
    watched = Mock(wraps=getattr(module, name))
    monkeypatch.setattr(module, name, watched)
    return watched


def test_every_method_of_a_table_is_counted():
    ours = {name for name, method in METHODS.items() if method.__module__.startswith("ordplot.")}
    assert ours - set(USES) == {"indscal"}


@pytest.mark.filterwarnings("ignore::ordplot.OrdinationWarning")
@pytest.mark.parametrize("name", USES)
def test_a_table_is_converted_once_and_checked_once(name, monkeypatch):
    frame, use = USES[name]
    converted = spy(monkeypatch, foreign, "converted")
    checked = spy(monkeypatch, door, "table_of_frame")
    use(pl.from_pandas(frame))
    checks_of_species = [call for call in checked.call_args_list if "a" in call.args[1]]
    assert (converted.call_count, len(checks_of_species)) == (1, 1)


@pytest.mark.parametrize("name", ["cmds", "pca"])
def test_a_small_dask_table_is_collected_once(name, monkeypatch):
    frame, use = USES[name]
    collected = spy(monkeypatch, foreign, "dask_labels")
    use(dd.from_pandas(frame, npartitions=2))
    assert collected.call_count == 1


@pytest.mark.parametrize("name", ["rda", "lda"])
def test_an_annotated_matrix_is_unpacked_once(name, monkeypatch):
    anndata = pytest.importorskip("anndata")
    samples = ENV.set_axis(ENV.index.astype(str))
    matrix = anndata.AnnData(COUNTS.to_numpy(float), samples, pd.DataFrame(index=SPECIES))
    unpacked = spy(monkeypatch, annotated, "of_parts")
    USES[name][1](matrix)
    assert unpacked.call_count == 1


def test_what_is_checked_passes_the_door_untouched():
    table = door.as_table(COUNTS)
    objects = door.as_dissimilarity(table, "bray", None, False, "raise")
    assert door.as_table(table) is table
    assert door.as_dissimilarity(objects, None, None, False, "raise") is objects
