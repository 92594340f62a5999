import pandas as pd
import pytest

from tests.support import R2

DUNE = "dune.csv --metadata dune_env.csv"


def test_a_figure_has_its_tables_beside_it(run, tmp_path):
    run(f"plot {DUNE} --metric bray --color Management --test -o a.png --dpi 40")
    table = pd.read_csv(tmp_path / "a-tests.csv", index_col=["test", "term"])
    assert table["f"]["permanova", "Management"] == pytest.approx(
        R2["permanova"]["one_way"][0]["F"]
    )
    assert table["f"]["permdisp", "Management"] == pytest.approx(R2["permdisp"]["median_F"], 1e-3)
    assert len(table.loc["pairwise"]) == 6


def test_a_workbook_has_a_sheet_of_tests(run, tmp_path):
    said = run(f"fit {DUNE} --metric bray --test 'Management * A1' --strata Use -o a.xlsx")
    expected = [line["F"] for line in R2["permanova"]["terms"][:3]]
    assert pd.read_excel(tmp_path / "a.xlsx", "tests")["f"][:3].tolist() == pytest.approx(expected)
    assert "strata" in said.out


def test_constraints_are_tested_after_their_condition(run, tmp_path):
    run(
        f"fit {DUNE} -m dbrda --metric bray --constraints Management --condition A1 --test -o a.csv"
    )
    found = pd.read_csv(tmp_path / "a-tests.csv")["f"][0]
    assert found == pytest.approx(R2["dbrda_dune"]["terms"][1]["F"])


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--test", "needs groups"),
        ("--strata Use", "Add --test"),
        ("--test Managment", "Management"),
    ],
)
def test_nothing_is_written_for_a_mistake(run, tmp_path, options, message):
    assert message in run(f"fit {DUNE} {options} -o a.csv", 1).err
    assert not list(tmp_path.glob("a*.csv"))


def test_subjects_are_named_by_one_column_or_by_several(run):
    for subject in ("ditch", "dose,ditch"):
        told = run(
            "fit pyrifos.csv --metric bray --metadata pyrifos_env.csv --metadata-option "
            f"text=dose,week --test 'dose * week' --subject {subject} -o out.csv"
        )
        assert "F(4, 7) = 2.10" in told.err
    assert "Add --test" in run("fit dune.csv --subject site -o out.csv", 1).err
