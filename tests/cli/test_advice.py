"""The command line words each remedy as something that can be typed."""

import ast
import inspect
import re

import pytest
import typer
from hypothesis import given
from hypothesis import strategies as st

import ordplot as op
from ordplot.cli.advice import FLAGS, STEPS, in_options, words_for
from ordplot.cli.app import app
from ordplot.cli.methods import NAMES, further_arguments
from ordplot.remedies import Message, Option, OptionName, Step
from tests.support import ROOT

PACKAGE = ROOT / "ordplot"
CARRIERS = {"InputError", "ColumnError", "Message", "warn"}


def test_every_step_has_words():
    assert STEPS.keys() == set(Step)
    assert not [words for words in STEPS.values() if "op." in words]


def test_the_words_name_only_options_that_exist():
    existing = set()
    for command in typer.main.get_command(app).commands.values():
        for parameter in command.params:
            existing.update(parameter.opts, parameter.secondary_opts)
    named = re.findall(r"--[a-z-]+", " ".join([*FLAGS.values(), *STEPS.values()]))
    assert set(named) <= existing


@pytest.mark.parametrize("name", [*NAMES, "read_table", "read_dissimilarity", "transform"])
def test_every_argument_of_a_reader_or_method_has_words(name):
    _, *arguments = inspect.signature(getattr(op, name)).parameters
    unworded = [each for each in arguments if not words_for(Option(each)).startswith("--")]
    assert set(unworded) <= {"progress"}  # it follows the terminal and --quiet


@pytest.mark.parametrize(
    ("remedy", "words"),
    [
        (Option("skip", [3, 4]), "--skip 3,4"),
        (Option("na", "no data"), "--na 'no data'"),
        (Option("decimal", ","), "--decimal ','"),
        (Option("sep", "\t"), r"--sep '\t'"),
        (Option("transpose", True), "--transpose"),
        (Option("labels", False), "--no-index"),
        (Option("matrix", False), "--table"),
        (Option("header"), "--header"),
        (OptionName("n_axes"), "--n-axes"),
        (Option("n_starts", 50), "--method-option n_starts=50"),
        (Option("max_iter"), "--method-option max_iter=…"),
        (Option("include_data", False), "include_data=False"),
    ],
)
def test_an_option_is_worded_as_it_is_typed(remedy, words):
    assert in_options(Message("Give ", remedy, ".")) == f"Give {words}."


def test_the_options_of_a_second_file_go_through_its_own_flag():
    assert words_for(Option("na", "x"), "--metadata-option") == "--metadata-option na=x"


@given(st.lists(st.sampled_from(["sep=';'", " ", "skip=3", '"', "\\", "op.eigen", "\n", "\x1b"])))
def test_the_user_s_text_is_never_reworded(parts):
    text = f"The file's cell is {''.join(parts)!r}. Give "
    assert in_options(Message(text, Option("skip", 3), ".")) == f"{text}--skip 3."


def test_a_message_is_one_printable_line():
    assert in_options("a\nb\x1b[2J") == r"a b\x1b[2J"


def message_texts(path):
    """Yield the line and the text of each string that is written inside a message's call."""
    for call in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(call, ast.Call) and getattr(call.func, "id", None) in CARRIERS:
            for node in ast.walk(call):
                if isinstance(node, ast.Constant) and isinstance(node.value, str):
                    yield node.lineno, node.value


def test_no_message_names_an_option_or_a_step_as_plain_text():
    # An argument inside brackets is part of a Python call, which stays as it is.
    names = "|".join([*FLAGS, *further_arguments()])
    option = re.compile(rf"(?:^|(?<= ))(?:{names})=(?!op\.)")  # not a layer's data=op.rows
    call = re.compile(r"\w\([^()]*\)?")
    plain = []
    for path in sorted(PACKAGE.rglob("*.py")):
        if path.is_relative_to(PACKAGE / "cli"):
            continue
        for line, text in message_texts(path):
            if option.search(call.sub("", text)) or any(step.value in text for step in Step):
                plain.append(f"{path.relative_to(PACKAGE)}:{line}: {text}")
    assert not plain, "\n".join(plain)
