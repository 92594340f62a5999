"""The options diagonal and labels override the guesses about a matrix, in both readers."""

import pytest

import ordplot as op


@pytest.fixture(params=["read_table", "read_dissimilarity"])
def matrix(request, saved):
    def read(content, **options):
        if request.param == "read_table":
            return op.read_table(saved(content), matrix=True, **options)
        return op.read_dissimilarity(saved(content), **options).to_frame()

    return read


def test_an_edge_of_zeros_need_not_be_the_diagonal(matrix):
    assert matrix("0\n4,0\n5,6,0\n").shape == (3, 3)
    assert matrix("0\n4,0\n5,6,0\n", diagonal=False).iloc[3, :3].tolist() == [5, 6, 0]


def test_labels_can_be_denied(matrix):
    content = "a,0,4,5\nb,4,0,6\nc,5,6,0\n"
    assert list(matrix(content).index) == ["a", "b", "c"]
    with pytest.raises(op.InputError, match="'a', which is not a number"):
        matrix(content, labels=False)


def test_three_rows_that_are_denied_to_be_pairs_are_read_as_a_matrix(saved):
    path = saved("1,2,5\n1,3,6\n2,3,7\n")
    assert op.read_dissimilarity(path, pairs=True).condensed().tolist() == [5, 6, 7]
    with pytest.raises(op.InputError, match="not symmetric"):
        op.read_dissimilarity(path, pairs=False)
