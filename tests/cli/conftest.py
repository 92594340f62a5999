"""Running the command line in this process."""

import shlex
import shutil
from types import SimpleNamespace

import pytest

from ordplot.cli import main
from tests.support import ROOT


@pytest.fixture
def run(capsys, tmp_path):
    """Run a command in a folder that holds the example data."""
    shutil.copytree(ROOT / "data", tmp_path, dirs_exist_ok=True)

    def command(line, status=0):
        code = main(shlex.split(line))
        out, err = capsys.readouterr()
        assert code == status, err
        return SimpleNamespace(out=out, err=err)

    return command
