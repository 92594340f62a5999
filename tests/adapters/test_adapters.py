import pickle

import numpy as np
import prince
import pytest
import skbio
from scipy import linalg, sparse
from sklearn import decomposition, manifold
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis
from sklearn.impute import SimpleImputer
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler

import ordplot as op
from tests.support import ARRESTS, assert_same_axes, load

STATES, DUNE = load("us_arrests"), load("dune")
X = STATES[ARRESTS]


def assert_same_fit(wrapped, own, factor=1.0, atol=1e-8):
    k = len(wrapped.axes)
    assert wrapped.axes == own.axes[:k]
    assert list(wrapped.rows.index) == list(own.rows.index)
    assert list(wrapped.cols.index) == list(own.cols.index)
    np.testing.assert_allclose(wrapped.row_coords, factor * own.row_coords.iloc[:, :k], atol=atol)
    np.testing.assert_allclose(wrapped.col_coords, own.col_coords.iloc[:, :k], atol=atol)
    np.testing.assert_allclose(wrapped.explained, own.explained[:k])
    assert op.goodness(wrapped)["stress1"] == pytest.approx(op.goodness(own)["stress1"])


@pytest.mark.parametrize("options", [{}, {"whiten": True}, {"n_components": 2, "whiten": True}])
def test_a_wrapped_pca_is_our_pca(options):
    fit = op.as_ordination(decomposition.PCA(**options).fit(X), STATES)
    assert_same_fit(fit, op.pca(X))
    assert list(fit.rows["region"]) == list(STATES["region"])


def test_a_pipeline_scales_new_rows_and_survives_a_refit_and_a_pickle():
    model = make_pipeline(StandardScaler(), decomposition.PCA(2)).fit(X)
    fit = op.as_ordination(model, STATES)
    assert_same_fit(fit, op.pca(X, scale=True), np.sqrt(50 / 49))
    model.fit(X[:9] ** 2)
    again = pickle.loads(pickle.dumps(fit)).supplement_rows(STATES)
    np.testing.assert_allclose(again.row_coords[50:], fit.row_coords)


def test_a_pipeline_may_fill_gaps_and_nest():
    table = load("penguins").drop(columns="year")
    numbers = table.select_dtypes("number")
    inner = make_pipeline(StandardScaler(), decomposition.PCA(2))
    model = make_pipeline(SimpleImputer(), inner).fit(numbers.to_numpy())
    fit = op.as_ordination(model, table).supplement_rows(table[:5])
    assert_same_axes(fit.row_coords[:344], model.transform(numbers.to_numpy()))
    np.testing.assert_allclose(fit.row_coords[344:], fit.row_coords[:5])
    assert list(fit.cols.index) == list(numbers) and fit.rows["species"].notna().all()


@pytest.mark.parametrize("form", [np.array, sparse.csr_matrix])
def test_a_truncated_svd_is_our_svd(form):
    x = form(DUNE.to_numpy(float))
    model = decomposition.TruncatedSVD(3, algorithm="arpack", random_state=0).fit(x)
    assert_same_fit(op.as_ordination(model, x), op.svd(DUNE.to_numpy()))


def test_kernel_pca_has_shares_of_the_whole_trace():
    linear = op.as_ordination(decomposition.KernelPCA(2).fit(X), STATES)
    np.testing.assert_allclose(linear.explained, op.pca(X, 2).explained)
    whole, model = (decomposition.KernelPCA(k, kernel="rbf", gamma=1e-3).fit(X) for k in (None, 2))
    fit = op.as_ordination(model, X).supplement_rows(X)
    np.testing.assert_allclose(fit.row_coords, np.tile(model.transform(X), (2, 1)), atol=1e-9)
    np.testing.assert_allclose(fit.explained, model.eigenvalues_ / whole.eigenvalues_.sum())


def test_factor_analysis_keeps_its_scores_and_loadings():
    z = op.transform(X, "z")
    model = decomposition.FactorAnalysis(2, rotation="varimax").fit(z)
    fit = op.as_ordination(model, z).confer_inertia("cols")
    assert_same_axes(fit.row_coords, model.transform(z))
    assert_same_axes(fit.col_coords, model.components_.T)


@pytest.mark.parametrize("solver", ["svd", "eigen"])
def test_discriminant_analysis_is_our_lda(solver):
    table = load("diabetes")
    x = table.drop(columns="group")
    model = LinearDiscriminantAnalysis(solver=solver).fit(x, table["group"])
    fit, own = op.as_ordination(model, table), op.lda(table, "group")
    assert_same_axes(fit.row_coords, model.transform(x) - model.transform(x).mean(axis=0))
    np.testing.assert_allclose(fit.explained, own.explained)
    np.testing.assert_allclose(fit.col_coords, own.col_coords, rtol=0.011)  # n or n − 3 divides


@pytest.mark.filterwarnings("ignore::FutureWarning")
@pytest.mark.parametrize(
    "model",
    [
        manifold.MDS(n_init=1, random_state=0),
        manifold.Isomap(n_neighbors=12),
        manifold.TSNE(perplexity=8, max_iter=250, random_state=0, metric="manhattan"),
    ],
    ids=lambda model: type(model).__name__,
)
def test_a_map_keeps_its_coordinates_and_is_judged_against_the_data(model):
    fit = op.as_ordination(make_pipeline(StandardScaler(), model).fit(X), STATES)
    np.testing.assert_array_equal(fit.row_coords, model.embedding_)
    metric = "manhattan" if isinstance(model, manifold.TSNE) else "euclidean"
    expected = manifold.trustworthiness(
        StandardScaler().fit_transform(X), model.embedding_, metric=metric
    )
    assert op.goodness(fit)["trustworthiness"] == pytest.approx(expected)
    assert fit.explained is None and fit.rows.loc["Texas", "region"] == "South"


def test_an_opentsne_embedding_has_no_units():
    from openTSNE import TSNE

    embedding = TSNE(perplexity=8, n_iter=10, early_exaggeration_iter=10).fit(X.to_numpy())
    fit = op.as_ordination(embedding, X)
    np.testing.assert_array_equal(fit.row_coords, np.asarray(embedding))
    assert fit.axes == ["tSNE1", "tSNE2"] and "raw_stress" not in op.goodness(fit)


def test_prince_gives_our_results():
    options = {"n_components": 3, "engine": "scipy"}
    assert_same_fit(
        op.as_ordination(prince.PCA(**options).fit(X), STATES),
        op.pca(X, scale=True),
        np.sqrt(50 / 49),
    )
    assert_same_fit(op.as_ordination(prince.CA(**options).fit(DUNE), DUNE), op.ca(DUNE))
    env = load("dune_env")
    model = prince.MCA(**options).fit(env.drop(columns="A1"))
    fit = op.as_ordination(model, env)
    assert_same_fit(fit, op.mca(env))
    assert_same_axes(fit.row_coords, model.row_coordinates(env.drop(columns="A1")))


@pytest.mark.parametrize("library", [np.linalg, linalg])
def test_bare_decompositions_are_ours(library):
    assert_same_fit(op.as_ordination(library.svd(X - X.mean()), X), op.svd(X - X.mean()))
    matrix = load("qs_kendall")
    assert_same_fit(op.as_ordination(library.eigh(matrix), matrix), op.eigen(matrix))


def test_bare_coordinates_meet_their_data_by_label():
    own = op.smacof(X)
    fit = op.as_ordination(own.row_coords[::-1], X)
    assert op.goodness(fit)["stress1"] == pytest.approx(op.goodness(own)["stress1"])
    assert fit.axes == own.axes and fit.rows.index[0] == "Wyoming"
    assert list(op.as_ordination(own.row_coords.to_numpy(), X).rows.index) == list(X.index)


def test_others_can_register_an_adapter():
    class Result:
        scores = [[2, 0], [-2, 1], [0, -1]]

    @op.as_ordination.register(Result)
    def _(model, data=None):
        return op.from_coordinates(model.scores, inertia=[8, 2], total=20, data=data)

    assert op.as_ordination(Result()).explained.tolist() == pytest.approx([0.4, 0.1])


@pytest.mark.parametrize(
    ("model", "data", "message"),
    [
        (decomposition.PCA(), X, "Fit it first"),
        (decomposition.PCA().fit(X), None, "Give the table too"),
        (decomposition.PCA().fit(X.to_numpy()), STATES, "6 numeric columns.*fitted to 4"),
        (make_pipeline(StandardScaler()).fit(X), X, "ends in StandardScaler"),
        (np.ones((7, 2)), X, "50 rows and the result has 7"),
        (np.array([[1, 2], [np.nan, 3]]), None, "missing: 1"),
        (object(), None, "no adapter for object"),
    ],
)
def test_what_cannot_be_wrapped_is_refused(model, data, message):
    with pytest.raises(op.InputError, match=message):
        op.as_ordination(model, data)


@pytest.mark.filterwarnings("ignore::RuntimeWarning")
def test_scikit_bios_pcoa_is_our_cmds():
    d = op.distances(DUNE.rename(index=str), "bray")
    matrix = skbio.DistanceMatrix(d.condensed().copy(), list(d.labels))
    result = skbio.stats.ordination.pcoa(matrix)
    fit, own = op.as_ordination(result, matrix), op.cmds(d)
    assert_same_axes(fit.row_coords.iloc[:, :2], own.row_coords)
    np.testing.assert_allclose(fit.explained, result.proportion_explained[: len(fit.axes)])
    assert op.goodness(fit)["stress1"] == pytest.approx(op.goodness(own)["stress1"])


@pytest.mark.parametrize(("scaling", "conference"), [(1, (1, 0)), (2, (0, 1))])
def test_scikit_bios_scalings_are_recognised(scaling, conference):
    result = skbio.stats.ordination.cca(DUNE, load("dune_env")[["A1"]], scaling=scaling)
    fit = op.as_ordination(result)
    assert fit.conference == conference
    np.testing.assert_allclose(fit.row_coords, result.samples)
    np.testing.assert_allclose(fit.col_coords[:30], result.features)
    assert fit.col_coords.iloc[30, 0] == pytest.approx(result.biplot_scores.iloc[0, 0])


def test_a_wrapped_factor_analysis_is_not_said_to_be_standardised():
    fit = op.as_ordination(decomposition.FactorAnalysis(1).fit(X), X)
    assert "standardised variables" not in op.report(fit, "a.html", stability=False).read_text()


def test_a_wrapped_rda_is_not_faulted_for_the_distances_that_it_loses():
    fit = op.as_ordination(skbio.stats.ordination.rda(DUNE, load("dune_env")[["A1"]]))
    assert "worst-fitted" not in op.report(fit, "a.html", stability=False).read_text()


@pytest.mark.parametrize(("solver", "n_axes"), [("svd", 2), ("svd", 1), ("eigen", 2)])
def test_discriminant_arrows_are_correlations_within_groups_whatever_the_priors(solver, n_axes):
    table = load("diabetes")
    x, groups = table.drop(columns="group"), table["group"].to_numpy()
    model = LinearDiscriminantAnalysis(solver=solver, priors=[0.1, 0.1, 0.8], n_components=n_axes)
    fit = op.as_ordination(model.fit(x, groups), table)
    within = x - x.groupby(groups).transform("mean")
    scores = fit.row_coords - fit.row_coords.groupby(groups).transform("mean")
    for axis in fit.axes:
        spread = np.sqrt((scores[axis] ** 2).sum() / (len(x) - 3))
        np.testing.assert_allclose(fit.col_coords[axis] * spread, within.corrwith(scores[axis]))


def test_arrows_that_cannot_be_recovered_give_a_warning_at_the_callers_line():
    x, groups = X.iloc[:, :2], STATES["region"]
    model = LinearDiscriminantAnalysis(priors=[0.7, 0.1, 0.1, 0.1]).fit(x, groups)
    with pytest.warns(op.OrdinationWarning, match="approximate") as caught:
        op.as_ordination(model, x)
    assert caught[0].filename == __file__


def test_princes_weights_are_not_passed_over():
    with pytest.raises(op.InputError, match="column weights"):
        op.as_ordination(prince.PCA().fit(X, column_weight=[2, 2, 2, 2]), X)
    model = prince.PCA().fit(X, sample_weight=np.arange(1, 51))
    with pytest.warns(op.OrdinationWarning, match="sample weights"):
        fit = op.as_ordination(model, X)
    assert_same_axes(fit.row_coords, model.row_coordinates(X))


@pytest.mark.parametrize(("scaling", "conference"), [(1, (1, 0)), (2, (0, 1))])
def test_scikit_bios_scalings_are_recognised_despite_unequal_masses(scaling, conference):
    for seed in range(12):
        rng = np.random.default_rng(seed)
        counts = 1 + rng.poisson(rng.lognormal(1, 2, (6, 1)) * rng.lognormal(0, 1, (6, 4)))
        results = skbio.stats.ordination.ca(counts, scaling=scaling)
        assert tuple(op.as_ordination(results).conference) == conference
