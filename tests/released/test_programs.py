"""The programs that each release published still run, and no variable changes their figures."""

import re
import runpy
import shlex
import shutil
import subprocess
import sys
from pathlib import Path
from unittest.mock import patch

import pytest

from tests.released.programs import cells_of, run_twice
from tests.support import ROOT

FIXTURES = Path(__file__).parent / "fixtures"
RELEASES = sorted(path.parent for path in FIXTURES.glob("*/README.md"))
with patch.object(sys, "path", [str(ROOT / "docs"), *sys.path]):
    GALLERY = runpy.run_path(str(ROOT / "docs" / "examples.py"))

# Some programs show a warning on purpose, and a new warning breaks no program.
pytestmark = pytest.mark.filterwarnings("ignore::ordplot.OrdinationWarning")


def released_programs():
    """Each page's cells. Code that several releases share is run once."""
    pages = {}
    for release in RELEASES:
        for page in sorted(release.rglob("*.md")):
            pages.setdefault(cells_of(page), f"{release.name}-{page.stem}")
    return [pytest.param(cells, id=name) for cells, name in pages.items()]


def commands_of(release):
    readme = (release / "README.md").read_text(encoding="utf-8")
    return re.findall(r"^ordplot .*", readme, re.MULTILINE)


@pytest.mark.released
@pytest.mark.parametrize("cells", released_programs())
def test_a_released_program_runs_and_no_variable_changes_its_figures(cells):
    assert run_twice(cells) > 0


@pytest.mark.released
@pytest.mark.parametrize("name", GALLERY["EXAMPLES"])
def test_no_variable_changes_a_figure_of_the_gallery(name):
    *making, _saving = GALLERY["script"](name).splitlines()
    assert run_twice([*making, "plot"]) == 1


@pytest.mark.released
@pytest.mark.parametrize("command", sorted({c for r in RELEASES for c in commands_of(r)}))
def test_a_released_command_runs(command):
    shutil.copytree(ROOT / "data", "data")
    program, *arguments = shlex.split(command)
    subprocess.run([Path(sys.executable).with_name(program), *arguments], check=True)
    written = Path(arguments[arguments.index("-o") + 1])
    assert written.stat().st_size > 10_000


@pytest.mark.parametrize("release", RELEASES, ids=lambda release: release.name)
def test_all_the_code_of_a_release_is_found(release):
    assert commands_of(release)
    for page in release.rglob("*.md"):
        openings = re.findall(r"^```(?:py|\{code)", page.read_text(encoding="utf-8"), re.MULTILINE)
        assert len(cells_of(page)) == len(openings) > 0


def test_a_figure_that_prefers_a_variable_to_its_column_is_caught():
    program = """
import pandas as pd
from plotnine import aes, geom_point, ggplot
table = pd.DataFrame({"age": [1, 2, 3], "mass": [1, 2, 4]})
plot = ggplot(table.assign(mass=globals().get("mass", table["mass"])), aes("age", "mass"))
plot + geom_point()
"""
    with pytest.raises(AssertionError, match=r"Variables changed .* plot \+ geom_point"):
        run_twice([program])
