"""What errors, progress and results look like in a notebook."""

import pickle
from pathlib import Path

import pytest
from plotnine import aes, facet_wrap
from plotnine.exceptions import PlotnineError

import ordplot as op
from tests.support import ROOT

FIT = op.pca(op.datasets.load("penguins").dropna(), scale=True)
CELLS = {
    "start": "import time, ordplot as op; from plotnine import aes",
    "refused": "op.pca([[1.0, 2.0]])",
    "in full": "%tb",
    "other": "def divide(): 1 / 0\ndivide()",
    "drawn": "fit = op.pca(op.datasets.load('diabetes'))\n"
    "op.ggbiplot(fit, aes(color='Group')) + op.geom_rows_point()",
    "bar": "from ordplot.numerics.repeat import progress_bar\n"
    "with progress_bar(2, 'Steps', True) as bar: time.sleep(2.1); bar.update()",
}


@pytest.fixture(scope="module")
def outputs():
    nbclient, nbformat = pytest.importorskip("nbclient"), pytest.importorskip("nbformat")
    pytest.importorskip("ipykernel")
    book = nbformat.v4.new_notebook(cells=list(map(nbformat.v4.new_code_cell, CELLS.values())))
    with pytest.MonkeyPatch.context() as patch:
        patch.delenv("TQDM_DISABLE", raising=False)
        nbclient.execute(book, cwd=str(ROOT), allow_errors=True)
    return {name: cell.outputs for name, cell in zip(CELLS, book.cells, strict=True)}


def test_an_input_error_is_the_users_line_and_the_message(outputs):
    line, message = outputs["refused"][0].traceback
    assert line == "----> 1 op.pca([[1.0, 2.0]])"
    assert message.startswith("InputError: The table has 1 row")


def test_whole_tracebacks_remain_on_request_and_for_other_errors(outputs):
    assert "pca.py" in "".join(outputs["in full"][0].traceback)
    assert "Traceback" in "".join(outputs["other"][0].traceback)


def test_a_plot_that_fails_as_it_is_shown_gives_one_line(outputs):
    (error,) = [output for output in outputs["drawn"] if output.output_type == "error"]
    (message,) = error.traceback
    assert message.endswith("Did you mean 'group'?")


def test_a_progress_bar_writes_nothing_to_the_red_stream(outputs):
    assert {output.name for output in outputs["bar"]} == {"stdout"}


@pytest.mark.parametrize(
    "added",
    [
        aes(color="Species"),
        aes(color="SPECIES"),
        aes(color="factor(Species)"),
        aes(color="the species"),
        facet_wrap("Species"),
    ],
)
def test_a_misspelt_column_is_named_in_an_error_of_both_libraries(added):
    with pytest.raises(PlotnineError, match=r"Did you mean 'species'\?$") as caught:
        (op.ggbiplot(FIT) + op.geom_rows_point() + added).draw()
    assert isinstance(caught.value, op.InputError)
    assert str(pickle.loads(pickle.dumps(caught.value))) == str(caught.value)


def test_a_misspelt_column_in_a_subset_is_named():
    with pytest.raises(op.InputError, match=r"Did you mean 'species'\?"):
        (op.ggbiplot(FIT) + op.geom_rows_point(subset="Species == 'Adelie'")).draw()


def test_a_report_is_a_path_that_shows_as_a_link(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    path = op.report(FIT, tmp_path / "a & b.html", stability=False, test=False)
    assert isinstance(path, Path) and path == tmp_path / "a & b.html"
    assert 'href="a%20%26%20b.html"' in path._repr_html_()
    assert "a &amp; b.html</a>" in path._repr_html_()


def test_the_bootstraps_table_says_what_it_holds():
    assert "\nInertia of each" in repr(op.bootstrap(FIT, 50, n_jobs=1))
