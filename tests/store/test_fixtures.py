"""Files that were written once, and that every release must open."""

import json
import shutil
from dataclasses import MISSING, fields
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
import pytest

import ordplot as op
from ordplot.ordination.assembly import METHODS
from ordplot.store.fits import VERSION
from ordplot.tags import PARTS, stored_fields
from tests.store import samples

CURRENT = samples.FIXTURES / f"v{VERSION}"
OWN = {name for name, method in METHODS.items() if method.__module__.startswith("ordplot.")}


def test_every_method_has_a_fixture():
    found = {path.stem for path in CURRENT.glob("*.ordplot")}
    assert found == OWN, "Run python -m tests.store.samples"


@pytest.mark.parametrize(
    "path", sorted(samples.FIXTURES.glob("v*/*.ordplot")), ids=lambda p: f"{p.parent.name}-{p.stem}"
)
def test_a_fixture_opens_draws_places_rows_and_is_resampled(path):
    fit, expected = op.read_fit(path), json.loads(path.with_suffix(".json").read_text())
    found = samples.values(fit, path.stem)
    assert (found["axes"], found["labels"]) == (expected["axes"], expected["labels"])
    for name in ("rows", "cols", "inertia"):
        np.testing.assert_allclose(found[name], expected[name], rtol=1e-12, atol=1e-12)
    size = np.abs(expected["rows"]).max()
    tolerance = 0.02 if path.stem == "tsne" else 1e-5  # a descent magnifies rounding
    np.testing.assert_allclose(found["placed"], expected["placed"], rtol=0, atol=tolerance * size)
    assert np.ptp(np.asarray(samples.resampled(fit, path.stem))[:3], axis=0).max() > 0
    figure = samples.quietly(lambda: op.ggbiplot(fit) + op.geom_rows_point()).draw()
    assert len(figure.axes[0].collections[0].get_offsets()) == len(expected["rows"])
    plt.close(figure)


def test_only_a_missing_fixture_is_written_unless_another_is_named():
    folder = Path(shutil.copytree(CURRENT, "v"))
    for path in folder.glob("ca.*"):
        path.unlink()
    (folder / "pca.ordplot").write_text("old")
    assert samples.write_missing(folder) == ["ca"]
    assert (folder / "pca.ordplot").read_text() == "old"
    assert samples.write_missing(folder, ["pca"]) == ["pca"]
    assert op.read_fit(folder / "pca.ordplot").axes[0] == "PC1"


def test_the_tags_and_their_fields_are_the_pinned_ones():
    """Lines may be added, or gain a field with a default (?). Anything else breaks old files."""

    def line(tag):
        marked = []
        for field in fields(PARTS[tag]):
            key = stored_fields(PARTS[tag])[field.name].key
            is_required = field.default is MISSING and field.default_factory is MISSING
            marked.append(key if is_required else f"{key}?")
        return " ".join([f"{tag}:", *marked])

    tags = sorted(tag for tag, kind in PARTS.items() if kind.__module__.startswith("ordplot."))
    assert list(map(line, tags)) == (samples.FIXTURES / "parts.txt").read_text().splitlines()
