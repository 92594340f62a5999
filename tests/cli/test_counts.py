"""--aggregate, --rarefy and --name-sides."""

from pathlib import Path

import pandas as pd

import ordplot as op
from tests.support import load

DUNE = load("dune")


def test_counts_are_summed_and_rarefied_as_in_python(run):
    taxa = pd.DataFrame({"letter": DUNE.columns.str[0], "kind": "herb"}, DUNE.columns)
    taxa.rename_axis("species").to_csv("taxa.csv")
    told = run(
        "fit dune.csv --col-metadata taxa.csv --aggregate letter --rarefy 20 --seed 4 "
        "--name-sides plots,letters -o fit.ordplot"
    )
    assert "fewer than 20 counts: 1, 17" in told.err and "18 plots, 12 letters" in told.out
    fit = op.read_fit("fit.ordplot")
    kept = DUNE.drop([1, 17])
    expected = op.pca(op.rarefy(op.aggregate(kept, taxa["letter"]), 20, seed=4))
    assert (fit.row_coords.to_numpy() == expected.row_coords.to_numpy()).all()
    assert set(fit.cols["kind"]) == {"herb"}
    assert "op.aggregate(" in fit.recipe.code and "op.rarefy(" in fit.recipe.code


def test_a_rank_comes_from_the_files_own_taxonomy_and_the_depth_may_be_left_out(run):
    lines = ["#OTU ID\ta\tb\tc\ttaxonomy"]
    lines += [f"o{i}\t{i}\t{9 - i}\t{i * i}\tk__B; p__P{i % 3}" for i in range(6)]
    Path("otus.tsv").write_text("\n".join(lines), encoding="utf-8")
    told = run("fit otus.tsv --transpose --aggregate phylum --rarefy -o out.csv")
    assert "3 samples, 3 phyla" in told.out and "to 15 counts each" in told.err


def test_a_missing_annotation_names_the_option_that_brings_one(run):
    assert "as --col-metadata" in run("fit dune.csv --aggregate genus -o out.csv", 1).err
