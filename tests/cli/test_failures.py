"""Bad input ends in one line and a status, and leaves every file as it was."""

import os
import re
import subprocess
import sys
from pathlib import Path

import pytest
import typer

import ordplot as op
from ordplot.cli.app import app
from tests.support import ROOT

FILES = {
    "typo.csv": "s,x,y\na,1,2\nb,3o,4\nc,5,1\n",
    "marks.tsv": "s\tx\ty\na\t1,234\t2\nb\t2,345\t4\nc\t3,456\t1\n",
    "gaps.csv": "s,x,y\na,,2\nb,3,\nc,5,1\n",
    "numbered.csv": "i,j,d\n1,2,3.5\n1,3,4\n1,4,5\n2,3,6\n2,4,7\n3,4,8\n",
    "strangers.csv": "s,g\nx,a\ny,b\nz,a\n",
}


def contents():
    return {path: path.read_bytes() for path in Path().iterdir()}


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("fit dunes.csv", "Did you mean 'dune.csv'?"),
        (
            "fit typo.csv",
            "Line 3, column 'x' is '3o', which is not a number. Correct it; or give --na 3o",
        ),
        ("fit marks.tsv", "Give --decimal '.' for 1234, or --decimal ',' for 1.234."),
        ("fit gaps.csv", "dropped for missing cells in 'x' (1), 'y' (1)"),
        ("fit numbered.csv -m smacof", "Give --table or --pairs."),
        ("fit penguins.csv --missing raise", "Use --missing drop"),
        ("fit dune.csv --columns Achimil", "Did you mean 'Achimill'?"),
        ("fit dune.csv --exclude Achimil", "Did you mean 'Achimill'?"),
        ("fit dune.csv -m nmsd", "Did you mean 'nmds'?"),
        ("fit dune.csv -m pca,ca", "Only explore takes several"),
        ("fit dune.csv -m pca --metric bray", "--metric does not apply to pca"),
        ("fit dune.csv --level ordinal", "give --method indscal or smacof or unfold"),
        ("fit dune.csv --metric brey", "brey"),
        ("fit dune.csv --transform helinger", "--transform helinger is not known"),
        ("fit dune.csv --rotate varmax", "--rotate"),
        ("fit dune.csv --inertia up", "--inertia: 'up' is not known"),
        ("fit dune.csv --columns site,Poaprat", "give --numeric site"),
        ("fit dune_env.csv -m mca --transform sqrt", "cannot be transformed"),
        ("plot qs_kendall.csv -m eigen --hull -o out.png", "--hull is for points"),
        ("fit dune.csv --n-axes 0", "--n-axes must be a whole number"),
        ("fit dune.csv -m nmds --seed -1", "seed"),
        ("fit dune.csv -m nmds --method-option starts=3", "Did you mean 'n_starts'?"),
        ("fit dune.csv -m nmds --method-option n_starts=many", "whole number"),
        ("fit dune.csv -m smacof --method-option level=ratio", "Give --level."),
        ("fit dune.csv -m lda", "needs --groups"),
        ("fit dune.csv -m cca", "needs --constraints"),
        ("fit dune.csv --header 1 --no-header", "contradict"),
        ("fit dune.csv --skip two", "whole number"),
        ("fit dune.csv -m rda --metadata typo.csv", "--metadata-option na=3o"),
        ("fit dune.csv --metadata strangers.csv", "cannot be found"),
        ("fit diabetes.csv --metadata dune_env.csv", "The rows have no labels"),
        ("fit qs_kendall.csv", "with --similarity, or decompose correlations with --method eigen"),
        ("fit qs_kendall.csv --similarity 1 --scale", "--similarity is for a matrix"),
        ("fit qs_kendall.csv --similarity 1 -m pca", "needs a table"),
        ("fit qs_kendall.csv --similarity cor", "--similarity cor is not known"),
        ("fit dune.csv -o out.txt", "End it in .csv, .xlsx, .ordplot."),
        ("fit dune.csv -o nowhere/out.csv", "does not exist"),
        ("fit dune.csv -o ./dune.csv", "would be overwritten"),
        ("fit dune.csv --metadata dune_env.csv -o dune_env.csv", "would be overwritten"),
        ("plot diabetes.csv --color grup -o out.png", "Did you mean 'group'?"),
        ("plot diabetes.csv --axes 1 -o out.png", "--axes takes two"),
        ("plot diabetes.csv --axes 1,9 -o out.png", "9"),
        ("plot diabetes.csv --width wide -o out.png", "--width wide is not known"),
        ("plot diabetes.csv --kind scree --hull -o out.png", "--hull does not apply"),
        ("explore dune.csv -m pca,eigen -o out.html", "cannot be linked"),
        ("explore dune.csv --geometry typo.csv -o out.html", "not GeoJSON"),
        ("explore dune.csv --geometry no.json -o out.html", "there is no file no.json"),
    ],
)
def test_bad_input_is_one_line_that_names_the_cause(run, line, message):
    for name, text in FILES.items():
        Path(name).write_text(text)
    before = contents()
    said = run(line if " -o " in line else f"{line} -o out.csv", status=1)
    assert said.err.startswith("ordplot: ") and said.err.count("\n") == 1
    assert message in said.err
    assert contents() == before


@pytest.mark.parametrize(
    "line",
    ["fit dune.csv", "fit dune.csv -o a.csv --scael", "fti", "fit dune.csv -o a.csv --seed x"],
)
def test_bad_usage_is_one_line_with_status_2(run, line):
    assert run(line, status=2).err.count("\n") == 1


@pytest.mark.parametrize("link", [os.symlink, os.link])
def test_the_input_is_not_overwritten_under_another_name(run, link):
    link("dune.csv", "alias.csv")
    assert "would be overwritten" in run("fit dune.csv -o alias.csv", status=1).err


@pytest.mark.parametrize(
    ("failure", "status"), [(OSError(28, "No space left on device"), 1), (KeyboardInterrupt(), 130)]
)
def test_a_failure_while_writing_leaves_the_old_output(run, monkeypatch, failure, status):
    def fail(descriptor):
        raise failure

    Path("out.csv").write_text("old")
    before = contents()
    monkeypatch.setattr(os, "fsync", fail)
    run("fit dune.csv -o out.csv", status)
    assert contents() == before


def test_the_installed_command_exits_with_its_status():
    program = Path(sys.executable).with_name("ordplot")
    done = subprocess.run([program, "fit", "no.csv", "-o", "a.csv"], capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (
        1,
        "ordplot: no.csv: There is no such file. Check the path.\n",
    )


def test_the_version_is_the_package_s(run):
    assert run("--version").out == f"ordplot {op.__version__}\n"


@pytest.mark.parametrize("command", ["", "plot", "fit", "report", "explore"])
def test_help_has_examples(run, command):
    assert f"  ordplot {command or 'plot'} birds.csv" in run(f"{command} --help").out


def test_the_manual_names_every_option():
    manual = set(re.findall(r"--[a-z-]+", (ROOT / "docs/cli.md").read_text(encoding="utf-8")))
    commands = typer.main.get_command(app).commands.values()
    flags = {flag for c in commands for p in c.params for flag in (*p.opts, *p.secondary_opts)}
    assert flags - {"file", "--output", "-o", "-m", "-q"} == manual - {"--help", "--version", "---"}
