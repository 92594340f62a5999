"""Every kind of table gives what the pandas frame gives, in every function that takes one."""

import dask
import dask.dataframe as dd
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from numpy.testing import assert_allclose
from scipy.spatial.distance import pdist, squareform

import ordplot as op

N = 16
RNG = np.random.default_rng(0)
COUNTS = pd.DataFrame(RNG.poisson(6, (N, 4)) + RNG.poisson(4, (N, 1)) + 1, columns=list("abcd"))
ENV = pd.DataFrame({"x": RNG.uniform(1, 60, N), "code": [10, 20] * 8, "group": list("ppqq") * 4})
WHOLE = COUNTS.join(ENV)
NAMES = [f"s{i}" for i in range(N)]
SQUARE = pd.DataFrame(squareform(pdist(COUNTS)), columns=NAMES)
PLACES = pd.DataFrame(RNG.uniform(size=(N, 2)), columns=["east", "north"])
TRAITS = pd.DataFrame({"species": list("dcba"), "height": [1.0, 2.0, 3.0, 4.0]})
CATEGORIES = COUNTS.gt(10).astype(str)
FIRST, SECOND = np.triu_indices(N, 1)
PAIRS = pd.DataFrame({"from": np.take(NAMES, FIRST), "to": np.take(NAMES, SECOND)})
SOURCES = pd.concat(
    [PAIRS.assign(source=s, value=pdist(COUNTS[list(s)])) for s in ("abc", "bcd")],
    ignore_index=True,
)[["source", "from", "to", "value"]]
FEW = {"permutations": 19, "n_jobs": 1}


def wide_integers(frame):
    return pl.from_pandas(frame).cast({pl.Int64: pl.Int128})


KINDS = {
    "polars": pl.from_pandas,
    "polars Int128": wide_integers,
    "polars lazy": lambda frame: pl.from_pandas(frame).lazy(),
    "Arrow table": pa.Table.from_pandas,
    "Arrow batch": lambda frame: pa.table(frame).combine_chunks().to_batches()[0],
    "Dask": lambda frame: dd.from_pandas(frame, npartitions=2),
    "pandas on Arrow": lambda frame: frame.convert_dtypes(dtype_backend="pyarrow"),
    "dict": lambda frame: frame.to_dict("list"),
}


def fit():
    return op.pca(COUNTS)


def saved(fitted):
    op.write_fit(fitted, "fit.ordplot")
    return op.read_fit("fit.ordplot")


# Each use is given the function `t`, which turns a pandas frame into the kind under test.
USES = {
    "anosim": lambda t: op.anosim(t(WHOLE), "code", **FEW),
    "anova": lambda t: op.anova(op.rda(COUNTS, ENV[["x"]]), strata="code", data=t(ENV), **FEW),
    "as_ordination": lambda t: op.as_ordination(t(PLACES), t(COUNTS)),
    "bootstrap": lambda t: (
        op.bootstrap(op.eigen(COUNTS.cov()), 20, table=t(COUNTS), n_jobs=1).intervals
    ),
    "ca": lambda t: op.ca(t(COUNTS)),
    "cancor": lambda t: op.cancor(t(COUNTS), t(PLACES)),
    "cancor by name": lambda t: op.cancor(t(WHOLE), ["x", "code"]),
    "cca": lambda t: op.cca(t(WHOLE), "x + group"),
    "cmds": lambda t: op.cmds(t(WHOLE)),
    "cmds of a matrix": lambda t: op.cmds(t(SQUARE)),
    "dbrda": lambda t: op.dbrda(t(WHOLE), "x", condition="code", metric="bray"),
    "dca": lambda t: op.dca(t(COUNTS)),
    "dissimilarity": lambda t: op.dissimilarity(t(SQUARE)).to_frame(),
    "distances": lambda t: op.distances(t(WHOLE), "gower").to_frame(),
    "eigen": lambda t: op.eigen(t(COUNTS.cov().reset_index(drop=True))),
    "embed_variables": lambda t: op.embed_variables(fit(), t(ENV), 19, n_jobs=1),
    "explore": lambda t: op.explore(fit(), geometry=t(PLACES)).selection,
    "fa": lambda t: op.fa(t(COUNTS), 1),
    "famd": lambda t: op.famd(t(WHOLE)),
    "from_coordinates": lambda t: op.from_coordinates(t(PLACES), data=t(COUNTS)),
    "from_similarity": lambda t: op.from_similarity(t(50 - SQUARE), "reverse").to_frame(),
    "heatmap": lambda t: op.heatmap(t(SQUARE)).data,
    "indscal": lambda t: op.indscal(t(SOURCES), n_starts=1),
    "join_cols": lambda t: fit().join_cols(t(TRAITS), on="species"),
    "join_rows": lambda t: fit().join_rows(t(ENV[::-1].reset_index()), on="index"),
    "lda": lambda t: op.lda(t(WHOLE), "code"),
    "lra": lambda t: op.lra(t(COUNTS)),
    "mantel": lambda t: op.mantel(t(WHOLE), t(PLACES), strata="code", **FEW),
    "mca": lambda t: op.mca(t(CATEGORIES)),
    "mfa": lambda t: op.mfa(t(COUNTS), {"one": ["a", "b"], "two": ["c", "d"]}),
    "monoplot": lambda t: op.monoplot(t(COUNTS.corr().reset_index(drop=True))).data,
    "neighbor_match": lambda t: op.neighbor_match(t(COUNTS), t(PLACES), 3).table,
    "neighbors": lambda t: op.neighbors(t(PLACES), 3).to_frame(),
    "nmds": lambda t: op.nmds(t(COUNTS), n_starts=1, max_iter=20, n_jobs=1),
    "parallel_plot": lambda t: op.parallel_plot(t(WHOLE), color="group").data,
    "pca": lambda t: op.pca(t(WHOLE), weights="x"),
    "pcoa": lambda t: op.pcoa(t(COUNTS), metric="bray"),
    "permanova": lambda t: op.permanova(t(WHOLE), "x", t(WHOLE), **FEW).table,
    "permanova in strata": lambda t: op.permanova(t(WHOLE), "x", strata="code", **FEW).table,
    "permanova with data": lambda t: op.permanova(t(COUNTS), "a + x", t(ENV), **FEW).table,
    "permdisp": lambda t: op.permdisp(t(WHOLE), "code", **FEW),
    "permutation_test": lambda t: op.permutation_test(
        op.eigen(COUNTS.corr()), 19, table=t(COUNTS), n_jobs=1
    ),
    "procrustes": lambda t: op.procrustes(t(PLACES), t(COUNTS[["a", "b"]]), **FEW).residuals,
    "rda": lambda t: op.rda(t(WHOLE), "x", data=t(WHOLE)),
    "rda on a table": lambda t: op.rda(t(COUNTS), t(ENV)),
    "smacof": lambda t: op.smacof(t(SQUARE), max_iter=20),
    "supplement_cols": lambda t: fit().supplement_cols(t(ENV)),
    "supplement_rows": lambda t: fit().supplement_rows(t(WHOLE)),
    "supplement_rows by distance": lambda t: op.cmds(COUNTS.set_axis(NAMES)).supplement_rows(
        t(SQUARE)
    ),
    "svd": lambda t: op.svd(t(WHOLE)),
    "transform": lambda t: op.transform(t(WHOLE), "hellinger"),
    "tsne": lambda t: op.tsne(t(COUNTS), perplexity=3, theta=0, max_iter=251),
    "unfold": lambda t: op.unfold(t(COUNTS), n_starts=1, max_iter=20),
    "varpart": lambda t: op.varpart(t(WHOLE), {"one": "x", "two": "code"}, **FEW).table,
    "write_fit": lambda t: saved(op.rda(t(COUNTS), t(PLACES), condition="x", data=t(ENV))),
}
# A dict means something else here: sources by name, GeoJSON, or another library's result.
NOT_FOR_A_DICT = {"indscal", "explore", "as_ordination"}


def as_frames(result):
    if isinstance(result, op.Ordination):
        return [result.rows, result.cols]
    if hasattr(result, "null"):
        return [pd.DataFrame(result.statistic, [0], ["s"]), pd.DataFrame(result.null)]
    return [pd.DataFrame(result)]


def assert_same(found, expected):
    assert list(found.index) == list(expected.index)
    assert list(found.columns) == list(expected.columns)
    for name, column in expected.items():
        if column.dtype.kind == "f":
            assert_allclose(found[name].astype(float), column, atol=1e-9)
        else:
            assert list(found[name].isna()) == list(column.isna())
            assert list(found[name].dropna()) == list(column.dropna())


@pytest.mark.filterwarnings("ignore::ordplot.OrdinationWarning")
@pytest.mark.parametrize("use", USES)
def test_every_kind_of_table_gives_the_same_result(use, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    expected = as_frames(USES[use](lambda frame: frame))
    for kind, convert in KINDS.items():
        if kind == "dict" and use in NOT_FOR_A_DICT:
            continue
        try:
            with dask.config.set(scheduler="synchronous"):
                found = as_frames(USES[use](convert))
            for one, other in zip(found, expected, strict=True):
                assert_same(one, other)
        except Exception as error:
            raise AssertionError(f"{kind}: {error!r}") from error


@pytest.mark.parametrize("kind", ["polars", "polars Int128", "Dask"])
def test_a_column_given_as_the_term_is_left_out_of_the_response(kind):
    table = KINDS[kind](COUNTS)
    found = op.permanova(table, table["a"], **FEW).table
    assert_same(found, op.permanova(COUNTS[["b", "c", "d"]], COUNTS["a"], **FEW).table)


def test_an_arrow_batch_keeps_its_labels():
    batch = pa.RecordBatch.from_pandas(COUNTS.set_axis(NAMES))
    assert list(op.pca(batch).rows.index) == NAMES


def test_integers_too_wide_for_numpy_are_numbers():
    wide = pl.Series([2**100, 0, None, 2**101], dtype=pl.Int128)
    table = pl.DataFrame({"a": wide, "b": [1, 2, 3, 5]})
    roots = op.transform(table, "sqrt", missing="mean")
    assert_allclose(roots["a"], np.sqrt([2.0**100, 0, 2.0**100, 2.0**101]))


def test_single_columns_keep_the_order_of_their_categories():
    doses, order = ["high", "low"] * 8, ["low", "high"]
    arrow = pa.array(pd.Categorical(doses, order))
    for column in (pl.Series(doses, dtype=pl.Enum(order)), arrow, pa.chunked_array([arrow])):
        assert list(fit().assign_rows(dose=column).rows["dose"].cat.categories) == order
