"""Matrices in every form that people save."""

import itertools

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.spatial.distance import squareform

import ordplot as op
from ordplot.files.recognition import holds_matrix
from ordplot.files.sheets.opening import ReadOptions
from tests.support import ROOT, published, published_path

VALUES = [3.5, 4, 5.25, 6, 7, 8.5]
NAMES = ["Oslo", "NA", "007", "Rome"]
PARTS = {
    "full": lambda i, j: True,
    "lower": lambda i, j: j <= i,
    "upper": lambda i, j: j >= i,
    "strictly lower": lambda i, j: j < i,
    "strictly upper": lambda i, j: j > i,
}


def written(values, names, part, sep, above, beside, diagonal="0"):
    """Commas hold the places of empty cells; other separators just stop."""
    matrix = squareform(values)
    lines = [[""] * beside + names] if above else []
    for i, row in enumerate(matrix):
        cells = [diagonal if i == j else f"{value:g}" for j, value in enumerate(row)]
        cells = [cell if PARTS[part](i, j) else "" for j, cell in enumerate(cells)]
        lines.append([names[i]] * beside + [cell for cell in cells if cell or sep == ","])
    return "".join(sep.join(line) + "\n" for line in lines)


@pytest.mark.parametrize(
    ("part", "sep", "above", "beside"),
    list(itertools.product(PARTS, ",\t ", (False, True), (False, True))),
)
@pytest.mark.parametrize("names", [NAMES, list("abcd")], ids=["odd", "plain"])
def test_every_layout_gives_the_same_dissimilarities(saved, part, sep, above, beside, names):
    d = op.read_dissimilarity(saved(written(VALUES, names, part, sep, above, beside)))
    assert d.condensed().tolist() == VALUES
    assert list(d.labels) == (names if above or beside else [0, 1, 2, 3])


@pytest.mark.parametrize("mark", ["-", "—", "NA", "", "x", "*", "0.00"])
@pytest.mark.parametrize("part", ["full", "lower", "upper"])
def test_the_diagonal_may_be_any_mark(saved, mark, part):
    text = written(VALUES, list("abcd"), part, ",", True, True, mark)
    assert op.read_dissimilarity(saved(text)).condensed().tolist() == VALUES


FORMS = {
    "PHYLIP": "    4\nA         0 3.5 4 5.25\nB         3.5 0 6 7\nC         4 6 0 8.5\n"
    "D         5.25 7 8.5 0\n",
    "lower PHYLIP": "4\nA\nB 3.5\nC 4 6\nD 5.25 7 8.5\n",
    "mothur": "4\nA\t\nB\t3.5\t\nC\t4\t6\t\nD\t5.25\t7\t8.5\t\n",
    "wrapped PHYLIP": "4\nA 0 3.5\n 4 5.25\nB 3.5 0\n 6 7\nC 4 6\n 0 8.5\nD 5.25 7\n 8.5 0\n",
    "R's print of a dist": "     A    B    C\nB 3.50\nC 4.00 6.00\nD 5.25 7.00 8.50\n",
    "R's short header": '"A" "B" "C" "D"\n"A" 0 3.5 4 5.25\n"B" 3.5 0 6 7\n"C" 4 6 0 8.5\n'
    '"D" 5.25 7 8.5 0\n',
    "a corner and a title": "Road distances\n\nkm;A;B;C;D\nA;0\nB;3,5;0\nC;4;6;0\nD;5,25;7;8,5;0\n",
    "shuffled columns": ",D,C,B,A\nA,5.25,4,3.5,0\nB,7,6,0,3.5\nC,8.5,0,6,4\nD,0,8.5,7,5.25",
    "zeros above": ",A,B,C,D\nA,0,0,0,0\nB,3.5,0,0,0\nC,4,6,0,0\nD,5.25,7,8.5,0\n",
    "pairs": "from,to,km\nA,B,3.5\nA,C,4\nA,D,5.25\nB,C,6\nD,B,7\nC,D,8.5\n",
    "bare pairs": "A B 3.5\nA C 4\nA D 5.25\nB C 6\nB D 7\nC D 8.5\n",
    "pairs with decimal commas": "a;b;d\nA;B;3,5\nA;C;4,0\nA;D;5,25\nB;C;6,0\nB;D;7,0\nC;D;8,5\n",
    "counted pairs": ",a,b,d\n0,A,B,3.5\n1,A,C,4\n2,A,D,5.25\n3,B,C,6\n4,B,D,7\n5,C,D,8.5\n",
}


@pytest.mark.parametrize("form", FORMS)
def test_every_program_s_form_is_recognised_and_read(saved, tmp_path, form):
    d = op.read_dissimilarity(saved(FORMS[form]))
    assert (list(d.labels), d.condensed().tolist()) == (list("ABCD"), VALUES)
    assert holds_matrix(tmp_path / "data.csv", ReadOptions())


@pytest.mark.parametrize("name", op.datasets.names())
def test_matrices_are_told_from_tables_among_the_example_data(name):
    matrices = ("eurodist", "gruijter", "qs_kendall", "us_cities", "voting")
    assert holds_matrix(ROOT / f"data/{name}.csv", ReadOptions()) == (name in matrices)


@pytest.mark.parametrize(
    "names",
    [
        ["New York", "Le Havre", "Rio", "La Paz"],
        ["Site 1", "Site 2", "Site 3", "Site 10"],
        ["Chimpanzee", "Orang utan", "Gorilla_go", "Homo_sapie"],
    ],
)
def test_phylip_names_may_have_spaces_or_fill_their_ten_places(saved, names):
    rows = (" ".join(f"{v:.2f}" for v in row) for row in squareform(VALUES))
    d = op.read_dissimilarity(
        saved("4\n" + "".join(f"{n:<10}{r}\n" for n, r in zip(names, rows, strict=True)))
    )
    assert (list(d.labels), d.condensed().tolist()) == (names, VALUES)


@pytest.mark.parametrize("labels", [[0, 1, 2, 3], [1, 2, 3, 4], [434, 445, 465, 472]])
def test_numbers_can_label_a_matrix(labels):
    pd.DataFrame(squareform(VALUES), labels, labels).to_csv("m.csv")
    d = op.read_dissimilarity("m.csv")
    assert (list(d.labels), d.condensed().tolist()) == (labels, VALUES)


def test_the_apex_of_a_bare_triangle_is_not_taken_for_a_count(saved):
    d = op.read_dissimilarity(saved("3\n5 4\n2 6 7\n1 2 3 4\n"))
    assert d.condensed().tolist() == [3, 5, 2, 1, 4, 6, 2, 7, 3, 4]


def test_a_pair_that_is_not_listed_is_missing(saved):
    d = op.read_dissimilarity(saved("1,2,3.5\n1,3,4\n1,4,5\n2,3,6\n3,4,8\n"))
    np.testing.assert_array_equal(d.condensed(), [3.5, 4, 5, 6, np.nan, 8])


def test_a_label_spelled_two_ways_in_a_list_warns(saved):
    with pytest.warns(op.OrdinationWarning, match="'Bern' and 'bern'"):
        op.read_dissimilarity(saved("Aden,Bern,1\nAden,Cork,2\nBern,Cork,2\nCork,bern,2\n"))


def test_a_sentinel_marks_missing_pairs(saved):
    d = op.read_dissimilarity(saved("a\nb 1\nc -9 2\n"), na=-9)
    np.testing.assert_array_equal(d.condensed(), [1, np.nan, 2])


def test_a_triangle_in_a_workbook_is_read(workbook):
    path = workbook({"km": [[None, "a", "b", "c"], ["a", "-"], ["b", 1.5, "-"], ["c", 2, 3, "-"]]})
    assert op.read_dissimilarity(path).condensed().tolist() == [1.5, 2, 3]


def test_similarities_are_refused_until_a_conversion_is_named(saved):
    path = saved("a 1\nb .5 1\nc -1 .28 1\n")
    with pytest.raises(op.InputError, match="look like similarities"):
        op.read_dissimilarity(path)
    d = op.read_dissimilarity(path, similarity="correlation")
    np.testing.assert_allclose(d.condensed(), [1, 2, 1.2], rtol=1e-15)


def test_a_triangle_of_correlations_goes_to_eigen(table):
    matrix = table("a 1\nb .5 1\nc -.2 .3 1\n", matrix=True)
    np.testing.assert_array_equal(matrix, [[1, 0.5, -0.2], [0.5, 1, 0.3], [-0.2, 0.3, 1]])
    assert op.eigen(matrix).inertia.sum() == pytest.approx(3)


def test_the_diagonal_of_a_bare_triangle_can_be_stated(table):
    text = "4\n1 9\n2 3 16\n"
    assert np.diag(table(text, matrix=True, diagonal=True)).tolist() == [4, 9, 16]
    assert len(table(text, matrix=True, diagonal=False)) == 4


@pytest.mark.parametrize("name", ["ekman_similarity", "wish_similarity"])
def test_published_similarities_read_as_pandas_reads_them(name):
    d = op.read_dissimilarity(published_path(f"{name}.csv"), similarity=9)
    np.testing.assert_allclose(d.to_frame(), op.from_similarity(published(name), 9).to_frame())


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (",a,b,c\na,0,1,2\nb,1,0,3\nc,2,3o,0\n", "Line 4, cell 3 is '3o'"),
        (",a,b,c\na,0,1,2\nb,1,0,x\nc,2,3,0\n", "Line 3, cell 4 is 'x'"),
        (",a,b,c\na,0,1,2\nb,1,0,3\nc,2,4,0\n", "not symmetric: 'b' to 'c' is 3"),
        (",a,b,c\na,0,1,2\nb,1,0,3\n", "2 rows and 3 columns"),
        ("a 0\nb 1 0\nc 2 0\nd 4 5 6 0\ne 1 2 3 4 0\n", r"Line 3 \('c'\) has 2 values"),
        ("x,y,1o\nx,z,2\ny,z,1\n", "Line 1, column 3 is '1o'"),
        ("a\nb,1o\nc,2,3\nd,1,2,3\n", "Line 2, cell 2 is '1o'"),
        ("a,b,-\na,c,-\nb,c,-\n", "Every value in the list of pairs is missing"),
        ("4\na\nb 1\nc 2 3\n", "promises 4 objects"),
        (",a,b,b\na,0,1,2\nb,1,0,3\nb,2,3,0\n", "Labels repeat: 'b'"),
        ("a,b,1\nb,a,2\na,c,1\nb,c,1\n", "'a' and 'b' is listed with different values"),
        ("a\nb\t1,234\nc\t2,345\t3,456\n", "'1,234'.*decimal="),
    ],
)
def test_a_faulty_matrix_is_an_error_that_names_the_place(saved, text, message):
    with pytest.raises(op.InputError, match=message):
        op.read_dissimilarity(saved(text))


@given(st.integers(3, 9), st.sampled_from(list(PARTS)), st.sampled_from(",;\t "), st.data())
def test_any_labelled_matrix_comes_back_exactly(n, part, sep, data):
    count = n * (n - 1) // 2
    values = data.draw(st.lists(st.integers(2, 30), min_size=count, max_size=count, unique=n < 5))
    names = [f"s{i}" for i in range(n)]
    with open("any.txt", "w") as file:
        file.write(written(values, names, part, sep, True, True))
    d = op.read_dissimilarity("any.txt")
    assert (list(d.labels), d.condensed().tolist()) == (names, values)


def test_a_dist_that_r_printed_may_have_numbers_for_labels(tmp_path):
    text = "     18   15   24\n15 0.53          \n24 0.67 0.36     \n27 0.56 0.41 0.49\n"
    (tmp_path / "dist.txt").write_text(text)
    d = op.read_dissimilarity("dist.txt")
    assert list(d.labels) == [18, 15, 24, 27]
    assert d.condensed().tolist() == [0.53, 0.67, 0.56, 0.36, 0.41, 0.49]
