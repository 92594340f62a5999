"""The fits that each release saved still open whole, and answer as they did in that release."""

import json
import re
import zipfile
from pathlib import Path

import pytest

import ordplot as op
from tests.released import questions

FOLDERS = sorted((Path(__file__).parent / "fixtures").glob("*/fits"))
EVERY_FIT = pytest.mark.parametrize(
    "path",
    [path for folder in FOLDERS for path in sorted(folder.glob("*.ordplot"))],
    ids=lambda path: f"{path.parents[1].name}-{path.stem}",
)
STORED = 1e-8  # the records keep ten digits
COMPUTED = 1e-4  # the iterative methods stop at a tolerance
DESCENT = 0.02  # t-SNE magnifies rounding

pytestmark = pytest.mark.filterwarnings("ignore::ordplot.OrdinationWarning")


def record_of(path):
    return json.loads(path.with_suffix(".json").read_text(encoding="utf-8"))


def assert_holds(found, recorded, tolerance, where):
    """All that was recorded is found again. A table or a dict may have gained entries."""
    if isinstance(recorded, dict):
        for name, item in recorded.items():
            assert name in found, f"{where} lacks {name}"
            assert_holds(found[name], item, tolerance, f"{where}, {name}")
    elif isinstance(recorded, list):
        assert len(found) == len(recorded), where
        for pair in zip(found, recorded, strict=True):
            assert_holds(*pair, tolerance, where)
    elif isinstance(recorded, float):
        assert found == pytest.approx(recorded, rel=tolerance, abs=tolerance / 10), where
    else:
        assert found == recorded, where


@EVERY_FIT
def test_a_released_fit_opens_with_its_coordinates_annotations_and_details(path):
    fit, record = op.read_fit(path), record_of(path)
    found = questions.plain(questions.on_opening(fit))
    assert_holds(found, record["on opening"], STORED, "on opening")
    printed = repr(fit)
    assert [sentence for sentence in record["printed"] if sentence not in printed] == []


@pytest.mark.released
@EVERY_FIT
def test_a_released_fit_answers_as_it_did(path):
    fit, record = op.read_fit(path), record_of(path)
    assert record["answers"]
    for name, recorded in record["answers"].items():
        descends = path.stem == "tsne" and name in ("new rows", "continued")
        found = questions.plain(questions.QUESTIONS[name](fit, record["given"]))
        assert_holds(found, recorded, DESCENT if descends else COMPUTED, name)
    for name in record["figures"]:
        questions.FIGURES[name](fit)
    if record["reported"]:
        page = questions.report_text(fit)
        assert [sentence for sentence in record["reported"] if not is_said(sentence, page)] == []


def is_said(sentence, page):
    """The page has its own words for the stress and the constraints, with three digits."""
    if sentence.startswith(("Stress-1", "The constraints")):
        return all(f"{float(number):#.3g}" in page for number in re.findall(r"\d+\.\d+", sentence))
    return sentence in page


@pytest.mark.parametrize("folder", FOLDERS, ids=lambda folder: folder.parent.name)
def test_the_fits_hold_every_part_and_field_of_their_release(folder):
    held = set()
    for path in folder.glob("*.ordplot"):
        with zipfile.ZipFile(path) as archive:
            entries = json.loads(archive.read("ordplot.json"))["entries"]
        for kind, *arguments in entries:
            if kind == "part":
                tag, fields = arguments
                held.add(" ".join([f"{tag}:", *fields]))
    listed = (folder / "parts.txt").read_text(encoding="utf-8").replace("?", "")
    assert held == set(listed.splitlines())
