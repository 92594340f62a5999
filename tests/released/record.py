"""Save fits, and record what this ordplot answers on opening them.

python -m tests.released.record FOLDER
"""

import json
import shutil
import sys
import tempfile
import warnings
import zipfile
from contextlib import chdir, suppress
from pathlib import Path
from unittest import mock

import anndata
import dask.dataframe as dd
import numpy as np
import pandas as pd
import prince
import skbio
from scipy import sparse
from sklearn import decomposition, discriminant_analysis, manifold, pipeline, preprocessing

import ordplot as op
from ordplot.ordination.assembly import METHODS
from tests.released import questions
from tests.store import samples
from tests.support import GUERRY

QUIET = {"progress": False}
# Between them these hold every kind of finding, caveat and sentence that only a report shows.
REPORTED = ("cancor", "dbrda", "dca", "fa", "indscal", "svd", "tsne")


def largest_gap(a, b):
    """A metric that is a function, and so cannot be saved."""
    return np.abs(a - b).max()


def fitted_in_chunks(table):
    """A PCA of a small Dask table, which is made to count as too large to collect."""
    with mock.patch("ordplot.inputs.chunked.COLLECTED_CELLS", 0):
        return op.pca(dd.from_pandas(table, 2), 3, scale=True)


def method_cases():
    """A fit of each method, with its table."""
    for name in sorted(METHODS):
        table = samples.data(name)
        if name == "eigen":
            table = table[GUERRY].corr()
        if name == "indscal":
            table = samples.DUNE
        yield name, samples.fitted(name), table


def option_cases(numbers, counts, sites):
    """Fits that hold the parts and the values that no method has by default."""
    few = counts[:10]
    pairs = op.distances(few, "bray")
    square = pairs.to_frame()
    weights = op.distances(few)
    row_weights = np.linspace(1, 2, len(numbers))
    gaps = few.astype(float)
    gaps.iloc[3, 1] = np.nan
    mixed = few.join(sites["Management"])
    caith = op.datasets.load("caith")
    ranks = op.datasets.load("rock_ranks")[:8]
    tips = [f"t{number}" for number in range(4)]
    taxa = few.iloc[:, :4].set_axis(tips, axis=1) + 1
    tree = skbio.TreeNode.read(["((t0:1,t1:2):1,(t2:1,t3:3):2);"])
    compressed = sparse.csr_array(few.to_numpy(float))
    unnamed = few.set_axis(op.pca(compressed, 2).cols.index, axis=1)
    described = pd.DataFrame({"order": range(few.shape[1])}, few.columns)
    cells = anndata.AnnData(few.to_numpy(float), sites.loc[few.index].rename(index=str), described)

    yield "pca-weighted", op.pca(numbers, 3, weights=row_weights, scale=True), numbers
    yield "pca-sparse", op.pca(compressed, 2), unnamed
    yield "pca-dask", fitted_in_chunks(numbers), numbers
    yield "pca-anndata", op.pca(cells, 2), few
    yield "pca-dropped", op.pca(gaps, 2, missing="drop"), few
    yield "pca-transformed", op.pca(op.transform(gaps, "hellinger", missing="drop"), 2), few
    yield "ca-counts", op.ca(caith), caith
    yield "mca-adjusted", op.mca(sites[["Management", "Use"]], adjust=True), sites
    yield "cmds-euclidean", op.cmds(numbers, scale=True), numbers
    yield "cmds-corrected", op.cmds(pairs, correction="cailliez"), few
    yield "cmds-matrix", op.cmds(op.dissimilarity(square)), square
    yield "cmds-landmarks", op.cmds(counts, landmarks=10, metric="bray", **QUIET), counts
    yield "cmds-sparse", op.cmds(compressed, metric="bray"), unnamed
    yield "cmds-function", op.cmds(few, metric=largest_gap), few
    yield "cmds-gower", op.cmds(mixed, metric="gower"), mixed
    yield "cmds-mahalanobis", op.cmds(numbers, metric="mahalanobis"), numbers
    yield "cmds-unifrac", op.cmds(op.distances(taxa, "weighted_unifrac", tree=tree)), taxa
    yield "cmds-variables", op.cmds(op.distances(numbers, "pearson", between="cols")), numbers
    yield "smacof-landmarks", op.smacof(counts, landmarks=10, metric="bray", **QUIET), counts
    yield "smacof-weighted", op.smacof(pairs, weights=weights, n_starts=2, **QUIET), few
    spline = {"level": "spline", "spline_degree": 3, "spline_knots": 1}
    yield "smacof-spline", op.smacof(pairs, **spline, **QUIET), few
    yield "smacof-ties", op.smacof(pairs, level="ordinal", ties="secondary", **QUIET), few
    judges = {"bray": pairs, "euclidean": weights}
    yield "indscal-interval", op.indscal(judges, level="interval", n_starts=1, **QUIET), few
    yield "unfold-ratio", op.unfold(ranks, n_starts=1, **QUIET), ranks
    partial = {"data": sites, "condition": "A1", "site_scores": "lc"}
    yield "rda-partial", op.rda(counts, "Management", **partial), counts.join(sites)
    yield "dbrda-matrix", op.dbrda(op.dissimilarity(square), sites.loc[few.index, ["A1"]]), square


def verb_cases(numbers, counts, sites):
    """Fits that verbs have changed."""
    fit = op.pca(numbers[:-2], scale=True)
    yield "rotated", fit.rotate("promax").negate(1).confer_inertia("cols"), numbers
    extra = np.log(numbers["Infants"][:-2]).rename("log")
    yield "supplemented", fit.supplement_cols(extra).supplement_rows(numbers[-2:]), numbers
    meadows = op.nmds(counts, n_starts=1, **QUIET).join_rows(sites)
    yield "filtered", meadows.filter_rows("A1 > 3").filter_cols(list(counts)[:3]), counts
    yield "embedded", op.embed_variables(meadows, sites[["A1", "Management"]], 19, **QUIET), counts


def adapter_cases(numbers, counts, sites):
    """Other libraries' results."""
    scaled = (numbers - numbers.mean()) / numbers.std()
    steps = pipeline.make_pipeline(preprocessing.StandardScaler(), decomposition.PCA(2))
    models = {
        "sklearn-pca": decomposition.PCA(3),
        "sklearn-svd": decomposition.TruncatedSVD(2, random_state=0),
        "sklearn-fa": decomposition.FactorAnalysis(2),
        "sklearn-kernel": decomposition.KernelPCA(2, kernel="rbf"),
        "sklearn-isomap": manifold.Isomap(n_neighbors=6),
        "sklearn-pipeline": steps,
        "prince-pca": prince.PCA(n_components=2, random_state=0),
    }
    for name, model in models.items():
        yield name, op.as_ordination(model.fit(scaled), scaled), scaled
    lda = discriminant_analysis.LinearDiscriminantAnalysis().fit(counts, sites["Management"])
    yield "sklearn-lda", op.as_ordination(lda, counts.join(sites["Management"])), counts
    yield (
        "prince-ca",
        op.as_ordination(prince.CA(n_components=2, random_state=0).fit(counts), counts),
        counts,
    )
    pairs = skbio.DistanceMatrix(op.distances(counts, "bray").condensed(), counts.index)
    yield "skbio-pcoa", op.as_ordination(skbio.stats.ordination.pcoa(pairs, "eigh", 3)), counts
    yield "numpy-svd", op.as_ordination(np.linalg.svd(scaled, full_matrices=False), scaled), scaled
    own = op.pca(scaled, 2)
    yield "coordinates", op.from_coordinates(own.row_coords, own.col_coords, data=scaled), scaled
    cells = anndata.AnnData(scaled, obsm={"X_umap": own.row_coords.to_numpy()})
    yield "anndata-umap", op.as_ordination(cells, key="X_umap"), scaled


def cases():
    numbers = samples.TABLE[GUERRY][:14].astype(float)
    sites = op.datasets.load("dune_env")[["A1", "Management", "Use"]]
    yield from method_cases()
    for group in (option_cases, verb_cases, adapter_cases):
        yield from group(numbers, samples.DUNE, sites)


def given_with(fit, table):
    """The data that the questions need. Each new row is a blend of two fitted ones."""
    new = table[:2].copy()
    for column in new.select_dtypes("number"):
        values = table[column].to_numpy()
        new[column] = 0.75 * values[:2] + 0.25 * values[2:4]
    given = {
        "fitted rows": fit.rows.index.tolist(),
        "their columns": new.columns.tolist(),
        "new rows": new.to_numpy().tolist(),
    }
    if "tSNE1" in fit.axes:
        given["table"] = table.to_dict("list")
    return given


def sentences_in(node):
    """The texts of several words in a saved fit's manifest."""
    if isinstance(node, dict):
        node = list(node.values())
    if isinstance(node, list):
        return {sentence for item in node for sentence in sentences_in(item)}
    if isinstance(node, str) and " " in node and node[0].isupper():
        return {node}
    return set()


def record_of(path, table):
    """The answers for a saved fit. What this release refuses is left out."""
    fit = op.read_fit(path)
    given = given_with(fit, table)
    answers, figures = {}, []
    for name, ask in questions.QUESTIONS.items():
        with suppress(op.InputError):
            answers[name] = questions.plain(ask(fit, given))
    for name, draw in questions.FIGURES.items():
        with suppress(op.InputError):
            draw(fit)
            figures.append(name)
    with zipfile.ZipFile(path) as archive:
        sentences = sorted(sentences_in(json.loads(archive.read("ordplot.json"))))
    printed = repr(fit)
    reported = questions.report_text(fit) if path.stem in REPORTED else ""
    return {
        "given": given,
        "on opening": questions.plain(questions.on_opening(fit)),
        "answers": answers,
        "figures": figures,
        "printed": [sentence for sentence in sentences if sentence in printed],
        "reported": [sentence for sentence in sentences if sentence in reported],
    }


def write(folder):
    """Write the fits that the folder lacks. One that is there is never replaced."""
    folder.mkdir(parents=True, exist_ok=True)
    shutil.copy(samples.FIXTURES / "parts.txt", folder)
    for name, fit, table in cases():
        path = folder / f"{name}.ordplot"
        if not path.with_suffix(".json").exists():
            record = record_of(op.write_fit(fit, path), table)
            path.with_suffix(".json").write_text(json.dumps(record) + "\n", encoding="utf-8")
            print(name, "answers", ", ".join([*record["answers"], *record["figures"]]), flush=True)


if __name__ == "__main__":
    warnings.simplefilter("ignore", op.OrdinationWarning)
    target = Path(sys.argv[1]).resolve()
    with tempfile.TemporaryDirectory() as scratch, chdir(scratch):
        write(target)
