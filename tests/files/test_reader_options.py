"""Each option of the readers changes what is read from a file that needs it."""

import numpy as np
import pandas as pd
import pytest
from matplotlib.collections import PathCollection
from scipy.spatial.distance import pdist

import ordplot as op

SQUARE = ",a,b,c\na,0,4,5\nb,4,0,6\nc,5,6,0\n"


@pytest.fixture(params=["read_table", "read_dissimilarity"])
def matrix(request):
    def read(path, **options):
        if request.param == "read_table":
            return op.read_table(path, matrix=True, **options)
        return op.read_dissimilarity(path, **options).to_frame()

    return read


@pytest.mark.parametrize(
    ("content", "options", "labels", "from_first"),
    [
        (SQUARE.replace("a", "я").encode("cp1251"), {"encoding": "cp1251"}, "яbc", [4, 5]),
        (SQUARE.replace(",", "~"), {"sep": "~"}, "abc", [4, 5]),
        (SQUARE.replace(",", ";").replace("4", "4.000"), {"decimal": ","}, "abc", [4000, 5]),
        ("x,9,9,9\n" + SQUARE, {"header": 2}, "abc", [4, 5]),
        (SQUARE + "x,9,9,9\n", {"skip": 5}, "abc", [4, 5]),
        (",a,b,c\na,0,99,99\nb,4,0,99\nc,5,6,0\n", {"na": 99}, "abc", [4, 5]),
        ("1,2,4\n1,3,5\n2,3,6\n", {"pairs": True}, "123", [4, 5]),
    ],
    ids=["encoding", "sep", "decimal", "header", "skip", "na", "pairs"],
)
def test_options_of_a_matrix(matrix, saved, content, options, labels, from_first):
    frame = matrix(saved(content), **options)
    assert list(map(str, frame.index)) == list(labels)
    assert frame.iloc[0, 1:].tolist() == from_first


def test_the_sheet_of_a_matrix(matrix, workbook):
    def square(distance):
        return [["", *"abc"], ["a", 0, distance, 5], ["b", distance, 0, 6], ["c", 5, 6, 0]]

    book = workbook({"near": square(4), "far": square(9)})
    assert matrix(book, sheet="far").loc["a", "b"] == 9


def test_totals_are_kept_on_request(table):
    assert table("site,x,y\na,1,2\nb,3,5\nc,2,2\nTotal,6,9\n", totals=True).shape == (4, 2)


def test_lines_of_a_table_are_skipped(table):
    assert list(table("site,x\na,1\nb,3\nc,2\n", skip=3).index) == ["a", "c"]


def test_an_ordination_is_compared_with_its_data_in_their_metric():
    data = pd.DataFrame([[0, 0], [3, 4], [1, 7], [6, 2], [9, 9]], list("abcde"), ["x", "y"])
    op.write_ordination(op.pca(data), "pca.txt")
    for metric, name in (("euclidean", "euclidean"), ("manhattan", "cityblock")):
        pairs = op.shepard(op.read_ordination("pca.txt", data, metric=metric))
        assert np.sort(pairs["dissimilarity"]) == pytest.approx(np.sort(pdist(data, name)))


def test_an_ordinations_species_are_drawn_as_arrows_or_points():
    op.write_ordination(op.pca(op.datasets.load("dune").iloc[:, :4]), "pca.txt")

    def n_markers(**options):
        axes = op.biplot(op.read_ordination("pca.txt", **options)).draw().axes[0]
        markers = [c for c in axes.collections if isinstance(c, PathCollection)]
        return sum(len(c.get_offsets()) for c in markers)

    assert n_markers(cols_as="points") == n_markers() + 4
