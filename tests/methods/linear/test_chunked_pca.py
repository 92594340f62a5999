"""pca of Dask tables, against the fit in memory and against closed forms."""

import dask
import dask.array as da
import dask.dataframe as dd
import numpy as np
import pandas as pd
import pytest
from distributed import Client
from numpy.testing import assert_allclose

import ordplot as op
from ordplot.inputs import chunked
from ordplot.methods.linear import chunked_pca

pytestmark = pytest.mark.filterwarnings("ignore:Dropped")
RNG = np.random.default_rng(0)
X = RNG.normal(size=(300, 4)) @ RNG.normal(size=(4, 4)) + np.linspace(0, 3, 300)[:, None]
FRAME = pd.DataFrame(X, pd.Index([f"s{i}" for i in range(300)], name="site"), list("abcd"))
FRAME = FRAME.assign(group=pd.Categorical(list("xyz") * 100), w=np.arange(300) // 40)


@pytest.fixture(autouse=True)
def in_chunks(monkeypatch):
    monkeypatch.setattr(chunked, "COLLECTED_CELLS", 100)
    with dask.config.set(scheduler="synchronous"):
        yield


def split(frame):
    return dd.from_pandas(frame, npartitions=10, sort=False)


def assert_same(fit, expected):
    assert "in chunks" in repr(fit)
    assert list(fit.rows.index) == list(expected.rows.index)
    assert list(fit.rows) == list(expected.rows)
    for name in ("row_coords", "col_coords", "explained"):
        assert_allclose(getattr(fit, name), getattr(expected, name), atol=1e-10)


@pytest.mark.parametrize(
    ("scale", "missing", "weights"),
    [
        (False, "drop", None),
        (True, "mean", "w"),
        ("mad", "drop", "w"),
        ("range", "drop", FRAME["w"][::-1]),
        ("range_adjust", "mean", None),
        ("demean", "drop", FRAME["w"].to_numpy()),
    ],
)
def test_a_frame_gives_the_fit_in_memory(scale, missing, weights):
    frame = FRAME.copy()
    frame.iloc[60:95, 1] = np.nan  # a whole partition, and more
    options = {"scale": scale, "missing": missing, "weights": weights, "columns": list("dbac")}
    fits = [op.pca(x, 3, **options) for x in (split(frame), frame)]
    assert_same(*fits)
    assert fits[0].details["warnings"] == fits[1].details["warnings"]
    assert_same(*(fit.supplement_rows(frame[55:65]).rotate("varimax") for fit in fits))
    assert_same(*(fit.supplement_cols(FRAME[["w", "group"]]) for fit in fits))
    found, expected = (op.quality(fit).select_dtypes("number") for fit in fits)
    assert_allclose(found, expected, atol=1e-10)


def test_an_array_is_fitted_on_a_cluster():
    options = {"host": "127.0.0.1", "dashboard_address": None, "protocol": "tcp"}
    client = Client(n_workers=2, threads_per_worker=1, processes=False, **options)
    with client, dask.config.set(scheduler=client):
        assert_same(op.pca(da.from_array(X, (70, 3)), scale=True), op.pca(X, scale=True))


def test_offsets_and_small_axes_keep_their_digits():
    whole = np.round(X * 100)
    far = op.pca(da.from_array(whole + 1e13, (7, 4)))
    assert_allclose(far.inertia, np.linalg.svd(whole - whole.mean(0))[1] ** 2, rtol=1e-11)
    d, u = np.array([1, 1e-3, 1e-6, 1e-9]), np.linalg.qr(X - X.mean(0))[0]
    x = u * d @ np.linalg.qr(X[:4])[0]
    assert_allclose(op.pca(da.from_array(x, (50, 4))).inertia, d**2, rtol=1e-6)
    assert len(op.pca(da.from_array(np.c_[X, X[:, 0], np.full(300, 0.1)], 50)).axes) == 4


def test_the_default_keeps_the_axes_that_fit_and_says_so(monkeypatch):
    monkeypatch.setattr(chunked_pca, "DEFAULT_SCORES", 900)
    assert "Kept 3 of 4 axes" in repr(op.pca(da.from_array(X, 100)))
    assert len(op.pca(da.from_array(X, 100), 4).axes) == 4


def test_the_fit_is_saved_and_drawn(tmp_path):
    fit = op.pca(split(FRAME), scale=True, weights="w")
    op.write_fit(fit, tmp_path / "a.ordplot")
    read = op.read_fit(tmp_path / "a.ordplot")
    assert_same(read.supplement_rows(FRAME[:3]), fit.supplement_rows(FRAME[:3]))
    op.biplot(read, color="group").save(tmp_path / "a.png", verbose=False)


@pytest.mark.parametrize(
    "job", [op.bootstrap, op.jackknife, op.permutation_test, op.goodness, op.shepard]
)
def test_what_needs_the_table_says_so(job):
    with pytest.raises(op.InputError, match="never collected"):
        job(op.pca(da.from_array(X, 100)))


def test_a_biplot_of_very_many_rows_draws_a_sample_and_says_so(monkeypatch):
    monkeypatch.setattr("ordplot.plot.figures.biplot._MOST_CHUNKED_ROWS", 100)
    plot = op.biplot(op.pca(da.from_array(X, 100)), color=FRAME["group"].to_numpy())
    assert "A random 100 of 300 observations are shown." in plot.notes
    assert 100 in [len(marks.get_offsets()) for marks in plot.draw().axes[0].collections]


def test_colouring_by_a_variable_says_that_it_needs_the_table():
    with pytest.raises(op.InputError, match="never collected"):
        op.biplot(op.pca(split(FRAME)), color="a")


def test_a_small_table_is_kept():
    assert op.goodness(op.pca(da.from_array(X[:20], 10))) is not None


@pytest.mark.parametrize(
    ("value", "message"), [(np.nan, r"Missing values in 'b' \(1\)"), (np.inf, "'b' is infinite")]
)
def test_bad_cells_are_refused(value, message):
    frame = FRAME.copy()
    frame.iloc[200, 1] = value
    with pytest.raises(op.InputError, match=message):
        op.pca(split(frame))


def test_a_table_that_changes_between_readings_is_refused():
    x = da.from_array(X, 100).map_blocks(lambda block: RNG.permutation(block), dtype=float)
    with pytest.raises(op.InputError, match="persist"):
        op.pca(x)


WIDE = pd.DataFrame(RNG.normal(size=(240, 40)), columns=[f"v{j}" for j in range(40)])
WIDE = WIDE.assign(row=np.arange(240), file=np.arange(240) // 20)
SOME = ["v0", "v1", "v2", "row"]


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    path = tmp_path_factory.mktemp("parquet")
    for number, part in WIDE.groupby("file"):
        part.to_parquet(path / f"{number:02}.parquet", index=False)
    return path


@pytest.mark.parametrize(
    "steps",
    [
        lambda x: x[SOME],
        lambda x: x[list(WIDE)[:20]],
        lambda x: x[x["v5"] > 0][SOME],
        lambda x: x[x["file"] % 3 == 1][SOME],
        lambda x: x[SOME].repartition(npartitions=5),
        lambda x: x[x["v5"] > 0].repartition(npartitions=17)[SOME],
    ],
)
def test_every_row_of_parquet_files_is_fitted(folder, steps):
    table = steps(dd.read_parquet(folder))
    fit, expected = op.pca(table), op.pca(table.compute())
    assert "in chunks" in repr(fit)
    assert_allclose(fit.row_coords, expected.row_coords, atol=1e-9)


def test_chunks_of_other_sizes_than_were_declared_are_refused():
    x = da.from_array(X, 100).map_blocks(lambda block: block[:90], dtype=float)
    with pytest.raises(op.InputError, match="had 300 rows, and gave 270"):
        op.pca(x)


@pytest.fixture(params=[100, 10**6], ids=["in chunks", "collected"])
def either_way(request, monkeypatch, in_chunks):
    monkeypatch.setattr(chunked, "COLLECTED_CELLS", request.param)


@pytest.mark.parametrize("subjects", [np.arange(300) % 30, np.arange(300)[::-1] // 3])
def test_an_index_that_repeats_is_kept(either_way, subjects):
    fit = op.pca(split(pd.DataFrame(X, subjects, list("abcd"))))
    about = pd.DataFrame({"subject": range(subjects.max() + 1)})
    assert fit.join_rows(about).rows["subject"].tolist() == list(subjects)


def test_files_that_each_count_from_zero_are_counted_as_one(either_way, folder):
    table = dd.read_parquet(folder)[SOME[:3]]
    for x in (
        table,
        table.repartition(npartitions=2),
        split(WIDE[SOME[:3]]).reset_index(drop=True),
    ):
        assert op.pca(x).join_rows(WIDE[["row"]]).rows["row"].tolist() == list(range(240))


def test_filtered_files_are_not_given_the_numbers_of_other_rows(either_way, folder):
    table = dd.read_parquet(folder)
    filtered_on_reading = dd.read_parquet(folder, filters=[("file", ">", 0)])
    for x in (table[table["v5"] > 0], table[table["file"] > 0], filtered_on_reading):
        with pytest.raises(op.InputError, match="row numbers of the fit repeat"):
            op.pca(x[SOME[:3]]).join_rows(WIDE[["row"]])
    kept = table[table["v5"] > 0]
    fit = op.pca(kept[SOME[:3]]).join_rows(kept[["row"]])
    assert fit.rows["row"].tolist() == list(WIDE["row"][WIDE["v5"] > 0])
