"""A file that is not as it was written gets an InputError, and nothing in it is run."""

import io
import json
import struct
import tracemalloc
import zipfile
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import ordplot as op
from ordplot.store import limits
from tests.store.samples import FIXTURES

BAD = Path("bad.ordplot")


def original(name):
    return FIXTURES / "v1" / f"{name}.ordplot"


class Opened:
    """A fixture, to be altered and read again."""

    def __init__(self, name="cmds"):
        with zipfile.ZipFile(original(name)) as archive:
            self.members = {member: archive.read(member) for member in archive.namelist()}
        self.manifest = json.loads(self.members.pop("ordplot.json"))
        self.entries = self.manifest["entries"]

    def part(self, tag):
        return next(entry[2] for entry in self.entries if entry[:2] == ["part", tag])

    def replace_array(self, reference, array):
        np.save(content := io.BytesIO(), array)
        self.members[f"{self.entries[reference[1]][1]}.npy"] = content.getvalue()

    def write(self, text=None):
        with zipfile.ZipFile(BAD, "w") as archive:
            archive.writestr("ordplot.json", text or json.dumps(self.manifest))
            for name, content in self.members.items():
                archive.writestr(name, content)


def refused(words):
    """With those words, and before much is allocated."""
    tracemalloc.start()
    try:
        with pytest.raises(op.InputError, match=words):
            op.read_fit(BAD)
        assert tracemalloc.get_traced_memory()[1] < 20e6
    finally:
        tracemalloc.stop()


def test_other_files_are_not_taken_for_fits():
    for text in ("", "a,b\n1,2\n"):
        BAD.write_text(text)
        refused("not a saved fit")
    with zipfile.ZipFile(BAD, "w") as archive:
        archive.writestr("a.txt", "a")
    refused("not a saved fit")
    Opened().write("[]")
    refused("not a saved fit")


@pytest.mark.parametrize("reader", [op.read_table, op.read_dissimilarity])
def test_the_readers_of_data_point_to_read_fit(reader):
    with pytest.raises(op.InputError, match=r"op\.read_fit"):
        reader(original("pca"))


def test_a_truncated_file_is_called_that():
    BAD.write_bytes(original("pca").read_bytes()[:-30])
    refused("cut short")


def test_a_newer_version_asks_for_an_upgrade():
    file = Opened()
    file.manifest |= {"version": 3, "entries": "anything"}
    file.write()
    refused("version 3 of the format.*Upgrade")


RULE = ["part", "refusal", {"reason": "no"}]


@pytest.mark.parametrize(
    ("tag", "field", "value", "words"),
    [
        ("model", "null", ["part", "builtins.print", {}], "part 'builtins.print', which"),
        ("model", "colour", 1, "field 'colour', which"),
        ("model", "about", ["pickle", "00"], "kind 'pickle', which"),
        ("model", "about", ["ref", 10_000], "does not come before"),
        ("model", "null", RULE, "cannot have this Refusal as null"),
        ("call", "method", "read_table", "method 'read_table', which"),
        ("call", "method", RULE, "the method"),
        ("call", "settings", ["dict", "path", "a"], "setting 'path', which"),
        ("call", "settings", ["dict", "metric", RULE], "cannot have"),
        ("call", "settings", ["dict", "columns", ["list", RULE]], "cannot have"),
        ("metric", "kernel", RULE, "cannot have"),
        ("metric", "kernel", "test_euclidean", "do not fit"),
        ("metric", "options", ["dict", "out", 1], "do not fit"),
        ("placement", "rows", "pca", "cannot have"),
        ("block", "squares", RULE, "cannot have"),
        ("block", "role", "arrow", "cannot have"),
        ("basis", "fitted_names", ["tuple", "A"], "shape"),
        ("table", "raw", None, "do not fit"),
        ("table", "variables", ["range index", ["range", 0, 10**15, 1], None], "limit of 8,000"),
        ("fit", "details", ["dict", "a", ["time", "01:00", "../zone", 0]], "time zone"),
        ("fit", "details", ["dict", "a", ["numpy", "|O", "00" * 8]], "dtype"),
    ],
)
def test_a_field_takes_only_what_belongs_there(tag, field, value, words):
    file = Opened()
    file.part(tag)[field] = value
    file.write()
    refused(words)


@pytest.mark.parametrize(
    ("name", "tag", "field", "array"),
    [
        ("pca", "block", "standard", np.ones((3, 6))),
        ("pca", "basis", "turn", np.eye(2)),
        ("pca", "linear projection", "matrix", np.ones((6, 2))),
        ("pca", "scaling", "spread", np.array(["a"] * 6)),
        ("smacof", "measured", "points", np.ones((5, 6))),
        ("tsne", "search", "map_iterations", np.arange(50)),
    ],
)
def test_shapes_must_agree(name, tag, field, array):
    file = Opened(name)
    file.replace_array(file.part(tag)[field], array)
    file.write()
    refused("do(es)? not (fit|hold)")


def test_an_array_of_objects_is_never_unpickled():
    file = Opened()
    file.replace_array(file.part("basis")["turn"], np.array([{}], object))
    file.write()
    refused("header is not that of plain numbers")


def test_a_header_cannot_ask_for_more_than_its_member_holds():
    file, content = Opened(), io.BytesIO()
    header = {"descr": "<f8", "fortran_order": False, "shape": (20_000, 20_000)}
    np.lib.format.write_array_header_1_0(content, header)
    file.members["0.npy"] = content.getvalue() + bytes(8)
    file.write()
    refused(r"\(20000, 20000\) has 8 bytes")


@pytest.mark.parametrize(
    ("find", "size", "words"),
    [
        (bytearray.find, 10**8, "manifest is over the limit"),
        (bytearray.rfind, 10**8, "cannot hold"),
    ],
)
def test_the_sizes_in_the_zip_are_not_believed(find, size, words):
    content = bytearray(original("pca").read_bytes())
    struct.pack_into("<I", content, find(content, b"PK\x01\x02") + 24, size)
    BAD.write_bytes(content)
    refused(words)


@pytest.mark.parametrize("limit", ["MAX_BYTES", "MAX_MANIFEST_BYTES", "MAX_DIRECTORY_BYTES"])
def test_a_limit_holds_for_reading_and_for_writing(limit, monkeypatch):
    fit = op.read_fit(original("pca"))
    Opened("pca").write()
    monkeypatch.setattr(limits, limit, 500)
    refused("over the limit")
    with pytest.raises(op.InputError, match="over the limit"):
        op.write_fit(fit, "new.ordplot")
    assert not Path("new.ordplot").exists()


def test_copies_count_towards_the_limit(monkeypatch):
    monkeypatch.setattr(limits, "MAX_BYTES", 50_000)
    file = Opened()
    op.read_fit(original("cmds"))
    copy = ["index", file.part("spectrum")["mean_squares"], None, None]
    file.part("fit")["details"] = ["dict", "a", ["list", *[copy] * 500]]
    file.write()
    refused("unpacked size is over the limit")


def test_deep_nesting_is_refused():
    file = Opened()
    file.write("[" * 100_000)
    refused("nested past the limit")
    file.part("fit")["details"] = json.loads('["list",' * 40 + "1" + "]" * 40)
    file.write()
    refused("nested past the limit")
    file = Opened()
    turn = file.part("basis")["turn"]
    for _ in range(limits.MAX_CHAIN + 1):
        rule = ["ref", len(file.entries) - 1] if file.entries[-1][0] == "part" else RULE
        file.entries.append(["part", "turned", {"rule": rule, "turn": turn}])
    file.write()
    refused("nested past the limit")


NAMES = st.sampled_from(["pca", "cca", "nmds", "mca", "tsne"])


@settings(max_examples=100)
@given(NAMES, st.randoms(use_true_random=True))
def test_changed_bytes_give_an_error_or_the_same_fit(name, random):
    content = bytearray(original(name).read_bytes())
    at, length = random.randrange(len(content)), random.choice([1, 1, 4, 500])
    content[at : at + length] = random.randbytes(random.choice([0, length, length]))
    BAD.write_bytes(content)
    try:
        fit = op.read_fit(BAD)
    except op.InputError:
        return
    whole = op.write_fit(op.read_fit(original(name)), "whole.ordplot")
    assert op.write_fit(fit, BAD).read_bytes() == whole.read_bytes()


def places(node):
    if isinstance(node, list | dict):
        for key in node if isinstance(node, dict) else range(len(node)):
            yield node, key
            yield from places(node[key])


@settings(max_examples=150)
@given(NAMES, st.randoms(use_true_random=True))
def test_a_changed_manifest_gives_an_error_or_a_fit_with_coordinates(name, random):
    file = Opened(name)
    node, key = random.choice(list(places(file.entries)))
    other = ["ref", random.randrange(len(file.entries))]
    node[key] = random.choice([None, -1, 10**30, 0.5, "", [], {}, ["list"], RULE, other, other])
    file.write()
    try:
        fit = op.read_fit(BAD)
    except op.InputError:
        return
    assert fit.row_coords.shape == op.read_fit(original(name)).row_coords.shape


@pytest.mark.parametrize("field", ["y", "w", "condition", "terms"])
def test_a_regression_with_an_array_of_another_length_is_refused(field):
    file = Opened("rda")
    reference = file.part("regression")[field]
    if field == "terms":
        reference = reference[1]  # the first of the tuple
    file.replace_array(reference, np.ones(3 if field == "w" else (3, 1)))
    file.write()
    refused("in the part 'regression'|of the part 'regression'")
