"""A report tells one story: the finding and the figure first, each result once, the code last."""

import re

import pytest

import ordplot as op
from tests.report.pages import undrawn
from tests.support import load

DUNE, ENV = load("dune"), load("dune_env")
CCA = op.cca(DUNE, ENV[["A1", "Management"]])


@pytest.fixture(scope="module")
def page(tmp_path_factory):
    return undrawn(CCA, tmp_path_factory.mktemp("story"), color="Management", title="Meadows")


def test_the_page_opens_with_the_finding_and_the_figure_and_ends_with_the_code(page):
    names = list(page.sections)
    assert names[1:3] == ["header", "map"] and names[-2:] == ["methods", "code"]
    assert page.sections["header"].startswith("Meadows")
    assert "A1 and Management explain more than chance" in page.sections["header"]


def test_a_result_is_stated_once(page):
    assert page.text.count(f"{CCA.details['adjusted_r2']:.1%}") == 1
    assert not re.search(r"\d%|p = ", page.sections["methods"])


def test_a_constraint_that_colours_the_rows_is_tested_once(page):
    assert list(page.csv("tests.csv")["term"]).count("Management") == 1


def test_a_second_test_of_a_constraint_says_why_it_differs(tmp_path):
    page = undrawn(CCA, tmp_path, test="Management")
    assert "has another R² and p here" in page.sections["tests"]


def test_tests_and_stability_can_be_left_out(tmp_path):
    page = undrawn(CCA, tmp_path, test=False, stability=False)
    assert not {"tests", "stability"} & set(page.sections) and "tests.csv" not in page.files
