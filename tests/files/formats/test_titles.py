"""Titles above the header do not change how a program's format is read."""

from pathlib import Path

import pandas as pd
import pytest

INPUTS = Path(__file__).parents[1] / "inputs"
OPTIONS = {
    "mothur.shared": {},
    "plink2.eigenvec": {},
    "q2-types.tsv": {},
    "q2-table.tsv": {"transpose": True},
    "counts-single-exon.txt": {"transpose": True},
    "bracken-merged.tsv": {"transpose": True},
    "metaphlan.txt": {"rank": "phylum"},
    "qualtrics.csv": {},
    "past.dat": {},
}


@pytest.mark.parametrize("name", OPTIONS)
@pytest.mark.parametrize("titles", ["Pond survey\n", "Ponds, spring 2020\nRun:\t7\t\t\n\n"])
def test_titles_are_passed_over(table, name, titles):
    text = (INPUTS / name).read_text()
    expected = table(text, **OPTIONS[name])
    pd.testing.assert_frame_equal(table(titles + text, **OPTIONS[name]), expected)


def test_a_title_may_have_more_words_than_the_table_has_columns(table):
    text = "The ponds that we sampled in 2020\nlabel Group numOtus A B\n1 p 2 1 0\n1 q 2 3 4\n"
    assert list(table(text).select_dtypes("number")) == ["A", "B"]


def test_a_row_named_like_a_header_does_not_make_titles_of_the_rows_above(table):
    frame = table("field,a,b\nsite,x,y\nsample-id,p,q\nsoil,u,v\n")
    assert list(frame.index) == ["site", "sample-id", "soil"]
