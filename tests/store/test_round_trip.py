"""A saved fit is the same fit."""

import datetime as dt
import json
import os
import time
import zipfile
from dataclasses import fields, is_dataclass
from decimal import Decimal
from fractions import Fraction
from pathlib import Path
from uuid import UUID
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest
from scipy import sparse

import ordplot as op
from ordplot.inputs.dissimilarity import objects_of
from ordplot.ordination.assembly import METHODS
from ordplot.ordination.ordination import changed, core_of
from tests.store import samples
from tests.store.samples import DUNE, TABLE, fitted
from tests.support import noise, quietly


def reread(fit):
    return op.read_fit(op.write_fit(fit, "fit.ordplot"))


def assert_same(new, old):
    assert type(new) is type(old)
    if isinstance(old, op.Dissimilarity):
        assert_same(objects_of(new), objects_of(old))
    elif is_dataclass(old):
        for field in fields(old):
            assert_same(getattr(new, field.name), getattr(old, field.name))
    elif isinstance(old, dict):
        assert_same(list(new.items()), list(old.items()))
    elif isinstance(old, tuple | list):
        for pair in zip(new, old, strict=True):
            assert_same(*pair)
    elif isinstance(old, np.ndarray):
        np.testing.assert_array_equal(new, old, strict=True)
        for flag in ("writeable", "c_contiguous", "f_contiguous"):
            assert getattr(new.flags, flag) == getattr(old.flags, flag)
    elif isinstance(old, pd.DataFrame | pd.Series):
        exact = {"check_exact": True, "check_index_type": True}
        pd.testing.assert_frame_equal(pd.DataFrame(new), pd.DataFrame(old), **exact)
    elif isinstance(old, pd.Index):
        pd.testing.assert_index_equal(new, old, exact=True)
    elif sparse.issparse(old):
        assert (new != old).nnz == 0
    else:
        assert repr(new) == repr(old)


@pytest.mark.parametrize("name", sorted(METHODS))
def test_a_fit_comes_back_whole_and_gives_the_same_bits(name):
    old = fitted(name)
    new = reread(old)
    assert_same(new, old)
    assert_same(samples.placed(new, name).row_coords, samples.placed(old, name).row_coords)
    assert_same(samples.resampled(new, name), samples.resampled(old, name))
    assert op.write_fit(new, "again.ordplot").read_bytes() == Path("fit.ordplot").read_bytes()


def test_after_verbs_it_draws_and_is_reported_in_the_same_bytes():
    old = samples.placed(fitted("pca"), "pca").rotate("promax").negate(1).confer_inertia("cols")
    old = old.supplement_cols(np.log(TABLE["Infants"]).rename("log")).filter_rows("Region != 'C'")
    made = []
    for fit in (old, reread(old)):
        op.save(op.biplot(fit, color="Region"), "a.svg")
        made.append([Path("a.svg").read_bytes()])
    assert made[0] == made[1]
    small = fitted("cmds")
    pages = [
        op.report(fit, "a.html", stability=False).read_bytes() for fit in (small, reread(small))
    ]
    assert pages[0] == pages[1]


DAYS = pd.date_range("2020-03-28", periods=4)
MIXED = [
    *(None, 1, 2**70, "a\0\ud800é", 1.5, float("-inf"), b"\xff", True, 1j, pd.NA, pd.NaT),
    *((1, ("a", None)), [1], {"a": {2}}, frozenset([3]), range(3), Decimal("1.10"), Fraction(1, 3)),
    *(np.float32(0.1), np.int8(3), np.str_("s"), np.datetime64("2020-01"), UUID(int=1)),
    *(
        dt.date(2020, 1, 2),
        dt.time(3, 4),
        dt.timedelta(1, 2, 3),
        pd.Timedelta(1),
        pd.Period("2020Q1"),
    ),
    dt.datetime(2020, 10, 25, 2, 30, tzinfo=ZoneInfo("Europe/Paris"), fold=1),
    *(pd.Timestamp("2020-01-01 00:00:00.000000001", tz="UTC"), pd.Interval(0, 1, "both")),
]
COLUMNS = {
    "ordered": pd.Categorical(["b", None, "a", "b"], ["z", "b", "a"], ordered=True),
    "cut": pd.cut([1, 2, 3, 4], 2),
    "Int8": pd.array([1, None, 3, 1], "Int8"),
    "UInt64": pd.array([2**64 - 1, None, 3, 1], "UInt64"),
    "Float32": pd.array([1.5, None, 3, 1], "Float32"),
    "boolean": pd.array([True, None, False, True], "boolean"),
    "float32": np.float32([1, np.nan, 0.1, 1]),
    "bool": [True, False, True, True],
    "default text": ["a", np.nan, "", "a"],
    "objects": pd.Index(["a", None, "é", "a"], object),
    "python strings": pd.array(["a", None, "é", "a"], "string[python]"),
    "arrow strings": pd.array(["a", None, "é", "a"], "string[pyarrow]"),
    "arrow text": pd.array(["a", None, "é", "a"], pd.ArrowDtype(pa.string())),
    "arrow whole": pd.array([2**62 + 1, None, 3, 1], "int64[pyarrow]"),
    "arrow dates": pd.array(list(DAYS.date), pd.ArrowDtype(pa.date32())),
    "arrow zoned": pd.array(
        DAYS.tz_localize("Asia/Tokyo"), "timestamp[ns, tz=Asia/Tokyo][pyarrow]"
    ),
    "arrow decimal": pd.array([Decimal("1.10"), None] * 2, pd.ArrowDtype(pa.decimal128(5, 2))),
    "days": DAYS,
    "seconds": pd.DatetimeIndex([DAYS[0], None, *DAYS[2:]]).as_unit("s"),
    "zoned": DAYS.tz_localize("Europe/Paris"),
    "offset": DAYS.tz_localize(dt.timezone(dt.timedelta(hours=5.5))),
    "spans": pd.to_timedelta([1, None, 3, 1], "h"),
    "periods": pd.PeriodIndex(["2020Q1", None, "2021Q2", "2020Q1"], freq="Q-MAR"),
    "intervals": pd.interval_range(DAYS[0], periods=4, closed="left"),
    "tuples": pd.Index([(1, "a"), (2, "b"), (1, "a"), ()], tupleize_cols=False),
    "mixed": pd.Index([1, "1", 1.5, None], object),
}


def holding(value):
    return changed(fitted("ca"), details={"value": value})


def kept(value):
    return core_of(reread(holding(value))).details["value"]


@pytest.mark.parametrize("name", COLUMNS)
def test_annotations_and_labels_keep_their_dtype(name):
    labels = pd.Index(COLUMNS[name], name=("site", 1), tupleize_cols=False)
    frame = pd.DataFrame({7: pd.Series(labels, dtype=labels.dtype), "x": 1.5}).set_axis(labels)
    assert_same(kept(frame), frame)


def test_a_fit_keeps_repeated_labels_and_annotations_of_any_name():
    table = pd.DataFrame(noise(4, 3), pd.Index(list("aabc"), name="site"), [0, 1, 2.5])
    table[9] = COLUMNS["ordered"]
    old = quietly(op.pca, table).assign_rows(when=COLUMNS["zoned"].array)
    assert_same(reread(old).rows, old.rows)


@pytest.mark.parametrize(
    "value",
    [
        MIXED,
        pd.Series(MIXED[:11], dtype=object),
        pd.Series(pd.arrays.SparseArray([0, 1, 0], fill_value=0), name=3),
        pd.DataFrame([[1, "a"]], pd.MultiIndex.from_tuples([("a", 1)], names=["x", 2]), ["c", "c"]),
        pd.DataFrame(index=pd.RangeIndex(2, 9, 3, name="n")),
        [np.array(1.5), np.empty((0, 3)), np.array(["ab", "c"]), np.arange(3, dtype=">i4")],
        [sparse.csr_array(np.eye(3)), sparse.csc_matrix(np.tri(3))],
        op.distances(TABLE, "kendall", missing="pairwise"),
        op.distances(TABLE, "mahalanobis"),
        op.distances(TABLE, "gower"),
    ],
    ids=lambda value: type(value).__name__,
)
def test_other_values_come_back(value):
    assert_same(kept(value), value)


def test_the_cells_of_a_column_keep_their_types():
    assert_same(list(kept(pd.Series(MIXED, dtype=object))), MIXED)


@pytest.mark.parametrize(
    "view",
    [np.s_[:, :5], np.s_[:, ::-1], np.s_[::2, ::3], np.s_[:, 0], np.s_[::-1, 3:], np.s_[:, :]],
)
@pytest.mark.parametrize("order", "CF")
def test_a_view_comes_back_as_it_lay_in_memory(view, order):
    old = np.asarray(noise(300, 40), order=order)[view]
    old.flags.writeable = False
    new = kept(old)
    assert_same(new, old)
    assert np.array_equal(np.sign(new.strides), np.sign(old.strides))
    assert np.array_equal(np.argsort(np.abs(new.strides)), np.argsort(np.abs(old.strides)))
    assert (new.sum(), (new.T @ new).tolist()) == (old.sum(), (old.T @ old).tolist())


def test_bulky_settings_come_back():
    d = op.distances(DUNE, "bray")
    for old in (
        op.smacof(d, weights=op.distances(DUNE), init=fitted("cmds"), max_iter=5, tol=1),
        op.smacof(DUNE, landmarks=10, metric="bray", init="classical", n_starts=1),
        op.rda(DUNE, samples.SITES[["A1", "Management"]]),
        op.lda(TABLE, TABLE["Region"]),
        op.pca(sparse.csr_array(DUNE.to_numpy()), 2),
    ):
        assert_same(reread(old), old)


def test_what_is_shared_is_written_once_and_shared_again():
    big = noise(100, 100)
    new = kept([big, big.copy(), big])
    assert new[0] is new[1] is new[2]
    assert Path("fit.ordplot").stat().st_size < 1.5 * big.nbytes
    core = core_of(reread(fitted("pca")))
    assert core.model.table is core.model.placement.rows.table is core.rows.blocks[0].table


def test_the_bytes_depend_on_neither_caches_nor_the_time(monkeypatch):
    fit = op.cmds(DUNE)
    first = op.write_fit(fit, "a.ordplot").read_bytes()
    op.goodness(fit)
    monkeypatch.setattr(time, "time", lambda: 2e9)
    assert op.write_fit(fit, "a.ordplot").read_bytes() == first
    assert op.write_fit(op.cmds(DUNE), "a.ordplot").read_bytes() == first


def test_json_and_numpy_alone_can_read_the_file():
    path = op.write_fit(fitted("pca"), "a.ordplot")
    with zipfile.ZipFile(path) as archive, np.load(path) as arrays:
        assert json.loads(archive.read("ordplot.json"))["version"] == 2
        raw = core_of(fitted("pca")).model.table.raw
        assert sum(np.array_equal(arrays[name], raw) for name in arrays.files[1:]) == 1


def test_a_failed_write_leaves_what_was_there(monkeypatch):
    def full(_):
        raise OSError(28, "No space left on device")

    Path("a.ordplot").write_text("old")
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(OSError, match="No space"):
        op.write_fit(fitted("pca"), "a.ordplot")
    assert [(path.name, path.read_text()) for path in Path().iterdir()] == [("a.ordplot", "old")]
