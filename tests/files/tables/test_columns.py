"""Which columns are labels, variables and annotations."""

import numpy as np
import pandas as pd
import pytest

import ordplot as op


@pytest.mark.parametrize(
    ("text", "labels"),
    [
        (",x,y\na,1,5\nb,4,2\nc,2,2\n", ["a", "b", "c"]),
        ('"x" "y"\n"a" 1 5\n"b" 4 2\n"c" 2 2\n', ["a", "b", "c"]),
        ("x\ty\n10\t1\t5\n30\t4\t2\n20\t2\t2\n", [10, 30, 20]),
        ("town,x,y\na,1,5\nb,4,2\nc,2,2\n", ["a", "b", "c"]),
        ("x,town,y\n1,a,5\n4,b,2\n2,c,2\n", ["a", "b", "c"]),
        ("x,y,sample_id\n1,5,17\n4,2,12\n2,2,40\n", [17, 12, 40]),
        ("x,y,site\n1,5,1\n4,2,2\n2,2,3\n", [1, 2, 3]),
        ("k,x,y\n1,1,5\n2,4,2\n3,2,2\n", [1, 2, 3]),
        ("k,x,y\n0,1,5\n1,4,2\n2,2,2\n", [0, 1, 2]),
        ("No.,x,y\n3,1,5\n1,4,2\n2,2,2\n", [3, 1, 2]),
        ("Unnamed: 0,x,y\n7,1,5\n3,4,2\n9,2,2\n", [7, 3, 9]),
        ("country,x,y\nNA,1,5\nnull,4,2\nNaN,2,2\n", ["NA", "null", "NaN"]),
        ("agent,x,y\n007,1,5\n7,4,2\n12,2,2\n", ["007", "7", "12"]),
        (",x,y\n1.10,1,5\n1.1,4,2\n1e3,2,2\n", ["1.10", "1.1", "1e3"]),
        ('n,x,y\n"a, b",1,5\n"say ""c""",4,2\n"d\ne",2,2\n', ["a, b", 'say "c"', "d\ne"]),
    ],
)
def test_labels_are_found_and_stay_as_typed(table, text, labels):
    frame = table(text)
    assert list(frame.index) == labels
    assert frame.to_dict("list") == {"x": [1, 4, 2], "y": [5, 2, 2]}


@pytest.mark.parametrize("counter", [[1, 2, 3, 5, 6, 7], [1, 2, "", 4, 5, 6], range(101, 107)])
@pytest.mark.parametrize("labels", [None, False, "town"])
def test_a_column_that_counts_the_rows_is_never_a_variable(table, counter, labels):
    lines = [f"{k},t{i},{i * i % 5},{i % 3}\n" for i, k in enumerate(counter)]
    frame = table("k,town,x,y\n" + "".join(lines), labels=labels)
    assert list(op.pca(frame).cols.index) == ["x", "y"]


def test_a_count_is_a_variable_on_request(table):
    assert table("dose,y\n1,5\n2,3\n3,9\n", numeric="dose")["dose"].tolist() == [1, 2, 3]


def test_a_first_column_of_measurements_or_of_groups_is_not_the_labels(table):
    assert list(table("x,y\n5,1\n9,4\n2,2\n")) == ["x", "y"]
    assert list(table("group,y\na,1\nb,4\na,2\n")) == ["group", "y"]


def test_a_file_with_no_header_loses_no_row(table):
    assert table("5.5,1\n9,4\n2,2\n").to_dict("list") == {"V1": [5.5, 9, 2], "V2": [1, 4, 2]}
    assert list(table("a 5.5 1\nb 9 4\nc 2 2\n").index) == ["a", "b", "c"]


def test_years_can_name_the_columns(table):
    frame = table("country,2019,2020,2021\nChad,1.5,2,3\nPeru,4,5.5,6\nFiji,2,2,1\n")
    assert list(frame) == ["2019", "2020", "2021"]


def test_years_are_a_header_though_the_data_are_of_their_size(table):
    assert list(table("town,1990,2000\nAyr,1500,1700\nEly,2500,2600\nRye,900,950\n")) == [
        "1990",
        "2000",
    ]


def test_a_first_line_that_may_be_names_or_data_is_an_error_that_header_settles(table):
    text = "species,1,2,3\nPoa,1,0,4\nBellis,0,2,2\nRumex,5,1,0\n"
    with pytest.raises(op.InputError, match="Give header=1 for names, or header=False"):
        table(text)
    assert (len(table(text, header=1)), len(table(text, header=False))) == (3, 4)


@pytest.mark.parametrize("title", ["Three word title", "A title of five words"])
def test_a_title_with_as_many_words_as_columns_is_not_the_header(table, title):
    assert list(table(f"{title}\nx y z\n1.5 2 3\n3 5 1\n9 9 2\n")) == ["x", "y", "z"]


def test_a_stray_leading_zero_does_not_quietly_cost_a_variable(table):
    assert table("x,y\n0.5,1\n05,2\n1.5,3\n")["x"].tolist() == [0.5, 5, 1.5]
    with pytest.warns(op.OrdinationWarning, match="Line 3, column 'x' is '05'.*numeric='x'"):
        table("s,x,y\na,12,1\nb,05,2\nc,33,3\nd,41,1\n")


@pytest.mark.parametrize("typo", ["1O.5", "1..5", "<0.01", "12 mg", "1_000", "3.5*", "x", "2,5"])
@pytest.mark.parametrize("row", [0, 2, 4])
@pytest.mark.parametrize("column", [0, 1])
def test_a_typo_is_an_error_that_names_the_cell(table, typo, row, column):
    cells = [[f"{i * 7 % 5}.25", f"{i}.5"] for i in range(5)]
    cells[row][column] = typo
    with pytest.raises(op.InputError) as error:
        table("x\ty\n" + "".join("\t".join(line) + "\n" for line in cells))
    assert f"data.csv: Line {row + 2}, column '{'xy'[column]}' is {typo!r}" in str(error.value)


def test_both_remedies_for_a_word_among_numbers_work(table):
    text = "s,x,y\na,1,5\nb,trace,2\nc,2,2\n"
    assert table(text, na="trace")["x"].isna().tolist() == [False, True, False]
    assert list(op.pca(table(text, text="x")).cols.index) == ["y"]


@pytest.mark.parametrize("cells", [("(1.5)", "(2.5)", "(4)"), ("1.5-", "2.5-", "4-")])
def test_a_column_of_odd_numerals_does_not_become_an_annotation(table, cells):
    with pytest.raises(op.InputError, match="Line 2, column 'x'"):
        table("y,x\n5,{}\n1,{}\n4,{}\n".format(*cells))


@pytest.mark.parametrize(
    ("form", "factor"), [("{}%", 0.01), ("${}", 1), ("{} €", 1), ("{} mm", 1), ("{}°C", 1)]
)
@pytest.mark.parametrize("first", [False, True])
def test_a_unit_in_every_cell_is_taken_off(table, form, factor, first):
    rows = [("y", "x"), *zip("514", map(form.format, ("1.5", "20", "4.25")), strict=True)]
    frame = table("".join(",".join(row[::-1] if first else row) + "\n" for row in rows))
    np.testing.assert_allclose(frame["x"], factor * np.array([1.5, 20, 4.25]), rtol=1e-15)


def test_a_few_repeated_doses_are_groups_unless_called_numeric(table):
    text = "y,dose\n" + "5,10 mg\n3,20 mg\n" * 3
    assert table(text)["dose"].tolist()[:2] == ["10 mg", "20 mg"]
    assert table(text, numeric="dose")["dose"].tolist()[:2] == [10, 20]


def test_codes_are_categories_that_no_method_takes_for_variables(table):
    frame = table("s,zip,block,x\na,01234,1,5\nb,90210,2,2\nc,01234,1,3\n", text="block")
    assert frame["zip"].tolist() == ["01234", "90210", "01234"]
    assert all(isinstance(frame[name].dtype, pd.CategoricalDtype) for name in ("zip", "block"))
    assert list(op.pca(frame).cols.index) == ["x"]


def test_na_among_two_letter_codes_is_a_place(table):
    assert table("x,zone\n5,EU\n1,NA\n4,EU\n")["zone"].tolist() == ["EU", "NA", "EU"]
    assert table("x,sex\n5,male\n1,NA\n4,male\n")["sex"].isna().tolist() == [False, True, False]


def test_an_ambiguous_mark_is_an_error_that_the_named_argument_settles(table):
    text = "s\tx\na\t1,234\nb\t5,678\n"
    with pytest.raises(op.InputError, match=r"Line 2, column 'x' is '1,234'.*decimal='\.'"):
        table(text)
    assert table(text, decimal=".")["x"].tolist() == [1234, 5678]
    assert table(text, decimal=",")["x"].tolist() == [1.234, 5.678]


def test_a_comma_typed_for_a_point_is_not_taken_for_thousands(table):
    with pytest.raises(op.InputError, match="Line 3, column 'x' is '1,234'"):
        table("s\tx\na\t1.52\nb\t1,234\nc\t2.5\nd\t0.75\n")


def test_a_qiime_table_is_transposed_without_its_taxonomy(table):
    text = (
        "# Constructed from biom file\n#OTU ID\t007\tS2\tS3\ttaxonomy\n"
        "4479946\t0.0\t3.0\t1.0\tk__Bacteria; p__Firmicutes\n"
        "12\t5.0\t0.0\t2.0\tk__Bacteria; p__Chloroflexi\n"
    )
    frame = table(text, transpose=True)
    assert list(frame.index) == ["007", "S2", "S3"]
    assert frame.to_dict("list") == {"4479946": [0, 3, 1], "12": [5, 0, 2]}


def test_a_row_of_groups_becomes_an_annotation_when_transposed(table):
    frame = table("gene,s1,s2,s3\ngroup,a,b,a\ng1,1.5,2,3\ng2,4,5,7\n", transpose=True)
    assert frame.to_dict("list") == {"group": list("aba"), "g1": [1.5, 2, 3], "g2": [4, 5, 7]}


def test_a_typo_in_a_transposed_table_is_named_where_it_stands_in_the_file(table):
    with pytest.raises(op.InputError, match="Line 3, column 's2' is '5x'"):
        table("gene,s1,s2,s3\ng1,1,2,3\ng2,4,5x,7\ng3,1,1,2\n", transpose=True)


def test_the_first_variable_of_a_transposed_table_stays_one_though_it_counts_up(table):
    frame = table("gene,s1,s2,s3\ng1,1,2,3\ng2,4,9,7\n", transpose=True)
    assert list(op.pca(frame).cols.index) == ["g1", "g2"]
