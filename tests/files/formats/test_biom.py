"""BIOM files as R's biomformat writes them. The JSON files are from its version 1.26."""

from pathlib import Path

import numpy as np
import pytest
from scipy import sparse

import ordplot as op

pytest.importorskip("biom")
h5py = pytest.importorskip("h5py")

INPUTS = Path(__file__).parents[1] / "inputs"
TAXA = ["t1", "t2", "t3"]
VALUES = np.array([[1, 0, 2.5], [0, 3, 4], [5, 1, 0], [2, 2, 7]])


@pytest.mark.parametrize("name", ["bare", "annotated", "one-annotation"])
def test_json_keeps_fractions_though_it_declares_integers(name):
    table = op.read_table(INPUTS / f"biomformat-{name}.biom")
    assert list(table.index) == ["s1", "s2", "s3", "s4"]
    np.testing.assert_array_equal(table[TAXA], VALUES)


def test_metadata_without_names_are_numbered_unless_they_are_lineages():
    fit = op.pca(op.read_table(INPUTS / "biomformat-annotated.biom"))
    assert list(fit.rows["metadata1"]) == ["gut", "gut", "skin", "skin"]
    assert list(fit.cols["phylum"].fillna("?")) == ["Firmicutes", "?", "Euryarchaeota"]
    assert list(fit.rows["metadata2"].dropna()) == ["1", "10", "2"]
    fit = op.pca(op.read_table(INPUTS / "biomformat-one-annotation.biom"))
    assert list(fit.rows["metadata1"]) == ["gut", "gut", "skin", "skin"]
    assert list(fit.cols["metadata1"]) == ["kinase", "ligase", "lyase"]


def test_a_single_sample_with_a_missing_value_is_read():
    table = op.read_table(INPUTS / "biomformat-one-sample.biom")
    np.testing.assert_array_equal(table, [[1, np.nan, 2.5]])


def test_a_table_of_text_is_not_called_damaged():
    text = (INPUTS / "biomformat-bare.biom").read_text()
    Path("text.biom").write_text(text.replace('"int"', '"unicode"').replace("2.5", '"blue"'))
    with pytest.raises(op.InputError, match="cells hold text"):
        op.read_table("text.biom")


def fixed_width(texts):
    return np.char.encode(texts, "utf-8")


def test_hdf5_needs_no_empty_groups_and_may_have_text_of_fixed_width():
    samples = ["Åland", "s2", "s3", "s4"]
    with h5py.File("r.biom", "w") as file:
        for side, labels, values in (("sample", samples, VALUES), ("observation", TAXA, VALUES.T)):
            file[f"{side}/ids"] = fixed_width(labels)
            for part in ("data", "indices", "indptr"):
                file[f"{side}/matrix/{part}"] = getattr(sparse.csr_array(values), part)
        lineages = [["Bacteria", "Firmicutes"], ["Bacteria", ""], ["Archaea", "Euryarchaeota"]]
        file["observation/metadata/taxonomy"] = fixed_width(lineages)
        file.attrs["type"] = fixed_width(["OTU table"])
        file.attrs["shape"] = [3, 4]
    table = op.read_table("r.biom")
    assert list(table.index) == samples
    np.testing.assert_array_equal(table, VALUES)
    assert list(op.pca(table).cols["phylum"].fillna("?")) == ["Firmicutes", "?", "Euryarchaeota"]


@pytest.mark.parametrize("above", ["# exported today\n", "// a\n\n// b\n", "Pond survey\n"])
def test_json_below_a_comment_or_a_title_is_not_taken_for_csv(table, above):
    content = '{"id": null, "matrix_type": "dense", "shape": [2, 2], "data": [[1, 2], [3, 4]]}'
    with pytest.raises(op.InputError, match="JSON, not a table"):
        table(above + content)
