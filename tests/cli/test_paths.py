"""What a command writes does not show the folders of the machine that it ran on."""

import base64
import re
import shutil
import zipfile
from pathlib import Path

import pandas as pd
import pytest

from ordplot.cli.sharing import without_folders
from tests.support import noise, quietly


@pytest.fixture
def private(tmp_path_factory):
    """A folder of inputs, outside the working folder."""
    folder = tmp_path_factory.mktemp("confidential")
    sites = pd.Index(list("abcdefgh"), name="site")
    pd.DataFrame(noise(8, 3), sites, list("xyz")).to_csv(folder / "sizes.csv")
    pd.DataFrame({"soil": ["sand", "clay"] * 4}, sites).to_csv(folder / "sites.csv")
    pd.DataFrame({"unit": ["mm", "g", "s"]}, list("xyz")).to_csv(folder / "units.csv")
    return folder


def arguments(folder):
    return f"{folder}/sizes.csv --metadata {folder}/sites.csv --col-metadata {folder}/units.csv"


def test_a_report_names_its_files_without_their_folders(run, private):
    run(f"report {arguments(private)} -o {private}/out.html")
    page = (private / "out.html").read_text(encoding="utf-8")
    code = base64.b64decode(re.search(r'x-python[^,]*,([^"]+)"', page)[1]).decode()
    assert "confidential" not in page and "confidential" not in code
    assert '# Copy "sites.csv" to' in code
    shutil.copytree(private, ".", dirs_exist_ok=True)
    quietly(exec, code, names := {})
    assert list(names["fit"].rows["soil"]) == ["sand", "clay"] * 4


@pytest.mark.parametrize("command", ["explore a.html", "fit a.ordplot", "fit a.xlsx", "plot a.svg"])
def test_other_outputs_have_no_folders(run, private, command):
    verb, name = command.split()
    run(f"{verb} {arguments(private)} -o {private / name}")
    content = (private / name).read_bytes()
    if zipfile.is_zipfile(private / name):
        with zipfile.ZipFile(private / name) as archive:
            content = b"".join(map(archive.read, archive.namelist()))
    assert b"confidential" not in content


def test_names_lead_from_the_working_folder_and_stay_distinct(private):
    files = [Path.cwd() / "in/a.csv", private / "2019/b.csv", private / "2020/b.csv", "../c.csv"]
    paths = list(map(str, files))
    shown = without_folders(paths, paths)
    assert shown == ["in/a.csv", "2019/b.csv", "2020/b.csv", "../c.csv"]


def test_a_tree_is_named_without_its_folder(run, private, monkeypatch):
    pytest.importorskip("skbio")
    given = {}
    monkeypatch.setattr("ordplot.report", lambda *_, **options: given.update(options))
    Path("counts.csv").write_text("site,x,y,z\na,1,0,2\nb,0,3,1\nc,4,1,0\nd,1,1,1\n")
    (private / "tree.nwk").write_text("((x:1,y:2):3,z:4);")
    run(f"report counts.csv -m cmds --metric unifrac --tree {private}/tree.nwk -o a.html")
    assert 'tree="tree.nwk"' in given["code"] and "confidential" not in str(given)
