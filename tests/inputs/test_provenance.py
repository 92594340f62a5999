"""A table knows its transform for as long as that is true, and no longer."""

import numpy as np
import pytest

import ordplot as op
from ordplot.inputs.door import as_table
from ordplot.inputs.transform_formulas import TRANSFORMS
from ordplot.ordination.ordination import core_of

DUNE = op.datasets.load("dune")


@pytest.mark.parametrize("how", TRANSFORMS)
def test_a_record_survives_reordering_and_annotation_but_no_change_of_value(how):
    made = op.transform(DUNE + 1, how)
    renamed = made.add_prefix("sp ").reset_index(drop=True)
    for same in (made, made.iloc[::-1, ::-1], made.assign(site="a"), renamed):
        assert as_table(same).transform == how
    edited = made.copy()
    edited.iloc[3, 4] += 1e-9
    shuffled = made.assign(**{made.columns[0]: made.iloc[::-1, 0].to_numpy()})
    for other in (made * 2, made**2 + 1, edited, shuffled, made.assign(depth=np.arange(20.0))):
        assert as_table(other).transform is None
    assert as_table(DUNE).transform is None


@pytest.mark.parametrize(
    ("how", "rows", "columns"),
    [("hellinger", True, False), ("z", False, True), ("sqrt", True, True), ("wisconsin", 0, 0)],
)
def test_a_subset_keeps_the_record_if_transforming_it_would_give_the_same(how, rows, columns):
    made = op.transform(DUNE, how)
    assert as_table(made.iloc[3:]).transform == (how if rows else None)
    assert as_table(made.iloc[:, 3:]).transform == (how if columns else None)


def test_transforms_in_a_row_are_named_in_order():
    roots = op.transform(DUNE, "sqrt")
    assert as_table(op.transform(roots, "wisconsin")).transforms == ["sqrt", "wisconsin"]
    assert as_table(op.transform(roots + 1, "wisconsin")).transform == "wisconsin"


def test_fits_keep_the_transform_through_distances_pairing_and_saving(tmp_path):
    made, env = op.transform(DUNE, "hellinger"), op.datasets.load("dune_env")
    for fit in (
        op.cmds(op.distances(made, "bray")),
        op.cmds(made.assign(use=env["Use"]), metric="gower"),
        op.rda(made, env[["A1"]]),
        op.rda(made.assign(A1=env["A1"]), "A1"),
    ):
        op.write_fit(fit, tmp_path / "fit.ordplot")
        assert core_of(op.read_fit(tmp_path / "fit.ordplot")).model.table.transform == "hellinger"
