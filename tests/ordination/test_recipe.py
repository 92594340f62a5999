"""A fit's recipe: its code gives the same fit, and its sentence says what was done."""

import inspect
import json
import pickle
import re
import shutil
import zipfile
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from sklearn.decomposition import PCA

import ordplot as op
from ordplot.inputs import history
from ordplot.ordination.assembly import METHODS
from ordplot.ordination.ordination import core_of
from tests.store import samples

pytestmark = pytest.mark.filterwarnings("ignore::ordplot.OrdinationWarning")

OWN = sorted(name for name, method in METHODS.items() if method.__module__.startswith("ordplot."))
DUNE = op.datasets.load("dune")
ENV = op.datasets.load("dune_env")
NEW_ROWS = DUNE[:2].set_axis(["a", "b"])
TRAITS = pd.DataFrame({"tall": np.arange(30) % 2 == 0}, DUNE.columns)
TURN = np.array([[0.6, 0.8], [-0.8, 0.6]])


def is_right(rows):
    return rows["PC1"] > 0


def listed(code):
    """The variables that the comment at the top of some code asks for."""
    return re.findall(r"^#   (\w+): ", code, re.MULTILINE)


def assert_remakes(fit, **variables):
    """The code asks for just these variables, and with them it gives the same fit."""
    code = fit.recipe.code
    assert listed(code) == list(variables)
    exec(code, variables)
    again = variables["fit"]
    pd.testing.assert_frame_equal(again.rows, fit.rows, check_exact=False, atol=1e-12, rtol=0)
    pd.testing.assert_frame_equal(again.cols, fit.cols, check_exact=False, atol=1e-12, rtol=0)
    assert again.recipe.code == code
    assert again.recipe.sentence == fit.recipe.sentence


def reopened(fit):
    return op.read_fit(op.write_fit(fit, "fit.ordplot"))


@pytest.mark.parametrize("name", OWN)
def test_the_code_of_every_method_gives_the_same_fit(name):
    fit = samples.fitted(name).negate(1)
    variable = {"indscal": "sources", "eigen": "matrix"}.get(name, "table")
    assert_remakes(fit, **{variable: samples.data(name)})
    assert repr(reopened(fit).recipe) == repr(fit.recipe)
    assert fit.recipe.sentence.startswith(core_of(fit).model.about.title)


# By the verb's name: what is done to a fit, and the variables that its code then needs.
VERBS = [
    ("confer_inertia", lambda fit: fit.confer_inertia((0.25, 1)), {}),
    ("rotate", lambda fit: fit.rotate("promax", 3), {}),
    ("rotate", lambda fit: fit.rotate(np.float64(-12.5)).rotate(how=7), {}),
    ("rotate", lambda fit: fit.rotate(TURN), {"rotation": TURN}),
    ("orient", lambda fit: fit.orient("Poatriv", n_axes=3), {}),
    ("orient", lambda fit: fit.orient(ENV["A1"]), {"toward": ENV["A1"]}),
    ("name_sides", lambda fit: fit.name_sides("plots", ("louse", "lice")), {}),
    ("negate", lambda fit: fit.negate(1, "PC3"), {}),
    ("assign_rows", lambda fit: fit.assign_rows(right=is_right, k=1), {"right": is_right}),
    ("assign_rows", lambda fit: fit.assign_rows(fit=ENV["A1"]), {"given_fit": ENV["A1"]}),
    ("assign_cols", lambda fit: fit.assign_cols(**{"a b": range(30), "class": "x"}), {}),
    ("join_rows", lambda fit: fit.join_rows(ENV), {}),
    ("join_rows", lambda fit: fit.join_rows(op.cluster(fit, 3, linkage="ward").labels), {}),
    ("join_cols", lambda fit: fit.join_cols(TRAITS), {"col_annotations": TRAITS}),
    ("filter_rows", lambda fit: fit.filter_rows("PC1 > 0").filter_rows(fit.rows.index[:0]), {}),
    ("filter_rows", lambda fit: fit.filter_rows(is_right), {"rows_to_keep": is_right}),
    ("filter_cols", lambda fit: fit.filter_cols(DUNE.columns[:4]), {}),
    ("supplement_rows", lambda fit: fit.supplement_rows(NEW_ROWS), {"new_rows": NEW_ROWS}),
    ("supplement_cols", lambda fit: fit.supplement_cols(ENV, codes=False), {}),
    ("embed_variables", lambda fit: op.embed_variables(fit, ENV, 9, seed=4, n_jobs=1), {}),
]


@pytest.mark.parametrize(("name", "apply", "variables"), VERBS, ids=[verb[0] for verb in VERBS])
def test_the_code_of_every_verb_gives_the_same_fit(name, apply, variables):
    fit = apply(op.pca(DUNE, 3))
    assert f".{name}(" in fit.recipe.code
    assert_remakes(fit, **variables)
    assert repr(reopened(fit).recipe) == repr(fit.recipe)


def test_every_verb_is_among_those_that_are_tried():
    verbs = set()
    for name, member in inspect.getmembers(op.Ordination, inspect.isfunction):
        if not name.startswith("_") and member.__annotations__.get("return") == "Ordination":
            verbs.add(name)
    assert verbs == {name for name, _, _ in VERBS} - {"embed_variables"}


def test_results_from_elsewhere_are_made_again():
    model = PCA(2).fit(DUNE)
    assert_remakes(op.as_ordination(model, DUNE).negate(2), model=model)
    coords = op.pca(DUNE, 2).row_coords
    assert_remakes(op.from_coordinates(coords, inertia=[2, 1], title="Mine"), rows=coords)
    op.write_ordination(op.cmds(DUNE), "ordination.txt")
    fit = op.read_ordination("ordination.txt", DUNE, metric="bray")
    assert_remakes(fit)
    assert "from ordination.txt was computed outside ordplot" in fit.recipe.sentence
    assert op.as_ordination(fit).recipe.code == fit.recipe.code


def test_the_file_its_options_and_each_step_on_the_table_are_in_the_code():
    DUNE.T.to_csv("by species.csv", sep=";")
    table = op.read_table(Path("by species.csv"), transpose=True, sep=";")
    measured = op.distances(op.transform(table, "clr", pseudocount=0.5), "minkowski", p=3)
    fit = op.cmds(measured, 3, progress=False)
    assert fit.recipe.code.splitlines()[2:] == [
        'table = op.read_table("by species.csv", transpose=True, sep=";")',
        'transformed = op.transform(table, "clr", pseudocount=0.5)',
        'dissimilarities = op.distances(transformed, metric="minkowski", p=3)',
        "fit = op.cmds(dissimilarities, n_axes=3)",
    ]
    assert_remakes(fit)
    assert "Minkowski distances of power 3" in fit.recipe.sentence
    assert "from by species.csv" in fit.recipe.sentence
    assert "centred log-ratios with pseudocount 0.5 (Aitchison 1982)" in fit.recipe.sentence


def test_similarities_and_several_sources_are_read_again():
    DUNE.iloc[:, :8].corr().to_csv("r.csv")
    one = op.read_dissimilarity("r.csv", similarity="correlation")
    other = op.from_similarity(op.read_table("r.csv", matrix=True), 1)
    assert_remakes(op.indscal({"a": one, "b": other}, n_starts=1))
    assert "into dissimilarities as √(2(1 − s))" in op.cmds(one).recipe.sentence
    assert "by subtracting them from 1" in op.cmds(other).recipe.sentence


def test_a_fit_that_starts_from_another_makes_that_one_first():
    start = op.cmds(DUNE, metric="bray").rotate(20)
    assert_remakes(op.smacof(DUNE, init=start, max_iter=3))


def test_clusters_come_from_the_fit_as_it_was_then():
    fit = op.pca(DUNE)
    clusters = op.cluster(fit, 3).labels
    assert "clusters = op.cluster(fit, 3).labels" in fit.join_rows(clusters).recipe.code
    assert "3 clusters" in fit.join_rows(clusters).recipe.sentence
    assert_remakes(fit.rotate("varimax", 4).join_rows(clusters))
    renamed = clusters.rename("kind")
    assert_remakes(fit.join_rows(renamed), row_annotations=renamed)


def with_one_cell_changed(table):
    table.iloc[3, 1] += 1
    return table


@pytest.mark.parametrize(
    "change",
    [
        lambda table: table.drop(columns="sspg"),
        lambda table: table.where(table["relwt"] < 1).dropna(),
        lambda table: table[::-1],
        lambda table: table[table.columns[::-1]],
        lambda table: table.rename(columns={"relwt": "weight"}),
        lambda table: table.set_axis(table.index + 1),
        lambda table: table.assign(group=table["group"].str.lower()),
        lambda table: table.astype({"group": "category"}),
        lambda table: pd.concat([table, table], ignore_index=True),
        with_one_cell_changed,
    ],
)
def test_a_table_that_was_changed_is_data_from_memory(change):
    table = change(op.datasets.load("diabetes"))
    fit = op.pca(table)
    assert "diabetes" not in repr(fit.recipe)
    assert_remakes(fit, table=table)


def test_a_transform_is_still_stated_of_some_rows_but_is_not_made_twice():
    table = op.transform(DUNE, "hellinger")[:-1]
    fit = op.pca(table, transform="pareto")
    assert re.search("Hellinger-transformed .* and then Pareto-scaled", fit.recipe.sentence)
    assert_remakes(fit, table=table)


def test_the_record_does_not_disturb_pandas():
    pytest.importorskip("pyarrow")
    plain = DUNE.copy()
    plain.attrs = {}
    pd.testing.assert_frame_equal(DUNE, plain)
    assert pd.concat([DUNE, ENV], axis=1).shape == (20, 35)
    DUNE.to_parquet("dune.parquet")
    assert pd.read_parquet("dune.parquet").equals(DUNE)
    assert 'op.read_table("dune.parquet")' in op.ca(op.read_table("dune.parquet")).recipe.code
    fit = op.ca(DUNE)
    assert pickle.loads(pickle.dumps(fit)).recipe.code == fit.recipe.code


@pytest.mark.parametrize("record", ["", "{}", "[1]", 5, '{"fingerprint": 1, "history": {"a": 1}}'])
def test_a_damaged_record_is_passed_over(record):
    table = DUNE.copy()
    table.attrs = {"ordplot.history": record}
    assert listed(op.pca(table).recipe.code) == ["table"]


def test_users_text_stays_text():
    odd = "a\"'\\\n<b>{x}\r$ \u2028 é"
    values = ENV["A1"].rename(odd)

    def chosen(rows):
        return rows["v"] > 4

    chosen.__name__ = "one\nraise ValueError"
    fit = op.pca(DUNE.rename(columns={"Poatriv": odd})).assign_rows(**{odd: odd, "v": values})
    fit = fit.orient(odd).filter_rows(chosen)
    assert_remakes(fit, table=DUNE.rename(columns={"Poatriv": odd}), v=values, rows_to_keep=chosen)
    assert "<b>" not in fit.recipe._repr_html_()


def test_a_long_list_is_a_variable_unless_it_names_columns():
    table = pd.DataFrame(np.random.default_rng(0).random((250, 300))).add_prefix("v")
    values = list(range(250))
    fit = op.pca(table, 2, columns=table.columns[1:]).assign_rows(order=values)
    assert_remakes(fit, table=table, order=values)
    assert reopened(fit).recipe.code == fit.recipe.code


def test_the_code_says_when_it_cannot_repeat_a_random_draw():
    assert "had no seed" in op.nmds(DUNE, n_starts=2, seed=None).recipe.code
    fit = op.nmds(DUNE, n_starts=2, seed=np.random.default_rng(1))
    assert_remakes(fit, seed=np.random.default_rng(1))


def test_a_saved_fit_holds_no_folder_of_the_machine(tmp_path_factory):
    elsewhere = tmp_path_factory.mktemp("private")
    DUNE.to_csv(elsewhere / "dune.csv")
    Path("data").mkdir()
    ENV.to_csv("data/env.csv")
    table = op.read_table(elsewhere / "dune.csv")
    env = op.read_table(Path("data/env.csv").resolve())
    fit = op.smacof(table, init=op.cmds(table)).join_rows(env)
    assert_remakes(fit)
    assert "private" not in fit.recipe.sentence

    saved = reopened(fit)
    with zipfile.ZipFile("fit.ordplot") as archive:
        content = b"".join(archive.read(name) for name in archive.namelist())
    assert b"private" not in content
    assert Path.cwd().name.encode() not in content
    assert 'op.read_table("data/env.csv")' in saved.recipe.code
    assert '# Copy "dune.csv" to the folder' in saved.recipe.code
    shutil.copy(elsewhere / "dune.csv", ".")
    made = {}
    exec(saved.recipe.code, made)
    pd.testing.assert_frame_equal(made["fit"].rows, fit.rows)


def test_a_saved_step_whose_function_is_not_a_name_is_refused():
    op.write_fit(op.pca(DUNE).negate(1), "good.ordplot")
    with zipfile.ZipFile("good.ordplot") as good, zipfile.ZipFile("bad.ordplot", "w") as bad:
        for name in good.namelist():
            bad.writestr(name, good.read(name).replace(b"Ordination.negate", b"not a name"))
        assert json.loads(good.read("ordplot.json"))["version"] == 2
    with pytest.raises(op.InputError, match="'step'"):
        op.read_fit("bad.ordplot")


@pytest.mark.parametrize("name", ["pca", "dbrda", "mfa", "eigen", "cancor"])
def test_a_file_of_format_1_says_only_what_is_known(name):
    fit = op.read_fit(samples.FIXTURES / "v1" / f"{name}.ordplot").negate(1)
    assert "are unknown. Axis 1 was reflected." in fit.recipe.sentence
    assert op.__version__ not in fit.recipe.sentence
    assert re.search(r"unknown.*\nfit = fit.negate\(1\)$", fit.recipe.code)
    assert repr(reopened(fit).recipe) == repr(fit.recipe)
    made = {"table": samples.data(name)}
    exec(fit.recipe.code, made)
    np.testing.assert_allclose(made["fit"].row_coords, fit.row_coords, atol=1e-8)


def test_the_sentence_gives_the_steps_in_order():
    fit = op.rda(DUNE, "Management", data=ENV, condition="A1", transform="hellinger")
    fit = fit.rotate("varimax", 3).negate(2).supplement_cols(ENV["A1"]).filter_rows([1, 2, 3])
    assert fit.confer_inertia("cols").recipe.sentence == (
        "Redundancy analysis (Rao 1964) was applied to a table of 20 sites and 30 species from "
        "the example data set dune. The values were Hellinger-transformed (square roots of each "
        "site's proportions) (Legendre and Gallagher 2001). The axes were constrained by "
        "Management. The effects of A1 were partialled out first. The first 3 axes were rotated by "
        "varimax, with Kaiser normalisation (Kaiser 1958). Axis 2 was reflected. The axes were "
        "fitted without 1 supplementary variable, placed afterwards. The display was limited to 3 "
        "of 20 sites, without refitting. The sites are in standard and the species in principal "
        "coordinates. "
        f"The analysis was done in ordplot {op.__version__}."
    ).replace("Redundancy analysis", core_of(fit).model.about.title)


def test_figures_and_refits_leave_the_recipe_alone(monkeypatch):
    fit = op.rda(DUNE, ENV)
    before = repr(fit.recipe)
    monkeypatch.setattr(history.fingerprints, "of_frame", pytest.fail)
    op.bootstrap(fit, 3, n_jobs=1, progress=False)
    op.biplot(fit)
    assert repr(fit.recipe) == before


def test_a_method_of_pandas_can_be_recorded():
    table = history.record_step(
        DUNE.get(["Poaprat", "Poatriv"]), DUNE, pd.DataFrame.get, ["Poaprat", "Poatriv"]
    )
    values = history.record_step(ENV.get("A1"), ENV, pd.DataFrame.get, "A1")
    rest = history.record_step(ENV.drop(columns="A1"), ENV, pd.DataFrame.drop, columns="A1")
    made = {}
    fit = op.rda(table, values).join_rows(rest)
    exec(fit.recipe.code, made)
    pd.testing.assert_frame_equal(made["fit"].rows, fit.rows)
