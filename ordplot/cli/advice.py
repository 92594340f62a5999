"""The command line's words for the remedies that the library's messages name.

A message keeps its remedies as data (see `ordplot.remedies`). Here ``Option("skip", 3)`` becomes
``--skip 3``. The rest of the message, which may quote the user's own text, is never altered.
"""

import shlex
from functools import partial
from typing import Any

from ordplot.cli.methods import further_arguments
from ordplot.remedies import Message, Option, OptionName, Remedy, Step

# The arguments whose option has the same name, with hyphens for underscores.
_NAMESAKES = (
    # Reading
    *("sheet", "encoding", "sep", "decimal", "header", "skip", "na", "text", "numeric", "rank"),
    *("long", "totals", "transpose", "diagonal", "pairs", "matrix", "similarity"),
    # Fitting and testing
    *("columns", "scale", "missing", "metric", "pseudocount", "tree", "n_axes", "level"),
    *("transform", "perplexity", "seed", "groups", "constraints", "condition", "strata", "subject"),
    # Drawing
    *("color", "shape", "size", "alpha", "label", "axes", "top", "by", "col_label", "col_color"),
    *("ellipse_kind", "side", "measure", "width", "height", "dpi", "neighbors", "geometry"),
)
# The option that sets each argument. The methods' other arguments go through --method-option.
FLAGS = {name: "--" + name.replace("_", "-") for name in _NAMESAKES} | {
    "labels": "--index",
    "depth": "--rarefy",
    "of": "--metric",
    "how": "--transform",
    "method": "--similarity",
    "y": "--y-columns",
    "data": "--metadata",
}
# What to do for False, where that is not to give the flag with "no-" before it.
_SWITCHED_OFF = {
    "matrix": "--table",
    "scale": "no --scale",
    "totals": "no --totals",
    "transpose": "no --transpose",
    "long": "no --long",
}
STEPS = {
    Step.READ_AS_TABLE: "give --table",
    Step.MEASURE_TABLE: "give --table",
    Step.GIVE_METRIC: "give --table",
    Step.GIVE_TREE: "Give --tree",
    Step.GIVE_PSEUDOCOUNT: "Give --pseudocount",
    Step.READ_AS_DISSIMILARITY: "Give --matrix, with --method cmds",
    Step.READ_AS_ORDINATION: "Give it as FILE",
    Step.READ_AS_FIT: "Give it as FILE",
    Step.WRITE_FIT: "Write one with ordplot fit",
    Step.FROM_SIMILARITY: "--similarity",
    Step.EIGEN: "--method eigen",
    Step.PLOT_STRESS_BY_DIMENSION: "--kind shepard",
    Step.MORE_AXES: "a larger --n-axes",
    Step.LEAVE_UNSCALED: "leave out --scale",
    Step.PASS_FUNCTION: "",  # a command has no counterpart
    Step.QUOTE_TEX: r"in single quotes, as in '$\delta^{13}$C'",
}


def in_options(message: str, through: str | None = None) -> str:
    """Write a message for the command line, on one printable line.

    `through` names a KEY=VALUE option, such as --metadata-option, that takes the arguments in
    place of their own options.
    """
    text = Message(message).worded(partial(words_for, through=through))
    line = " ".join(text.splitlines()).rstrip()
    return "".join(map(_printable, line))


def words_for(remedy: Remedy, through: str | None = None) -> str:
    """Write one remedy as it is typed. An argument that no command sets keeps its Python form."""
    if isinstance(remedy, Step):
        return STEPS[remedy]
    if remedy.name in FLAGS:
        return _as_setting(remedy, through) if through else _as_flag(remedy)
    if remedy.name in further_arguments():
        return _as_setting(remedy, through or "--method-option")
    return str(remedy)


def _as_flag(option: Option) -> str:
    """Write an argument that has an option of its own, as in ``--skip 3``."""
    flag = FLAGS[option.name]
    if option.value is ... or option.value is True:
        return flag
    if option.value is False:
        return _SWITCHED_OFF.get(option.name, "--no-" + flag.removeprefix("--"))
    return f"{flag} {_typed(option.value)}"


def _as_setting(option: Option, flag: str) -> str:
    """Write an argument that is given as KEY=VALUE, as in ``--method-option n_starts=50``."""
    if isinstance(option, OptionName):
        return option.name
    value = "…" if option.value is ... else _typed(option.value)
    return f"{flag} {option.name}={value}"


def _typed(value: Any) -> str:
    """Write a value as it is typed in a shell. The items of a list go between commas."""
    text = ",".join(map(str, value)) if isinstance(value, list | tuple) else str(value)
    # A bare point or comma would be taken for the sentence's own.
    if text in (".", ","):
        return f"'{text}'"
    if not text.isprintable():
        return repr(text)
    return shlex.quote(text)


def _printable(character: str) -> str:
    """Escape a control character, which a terminal would otherwise obey."""
    if character.isprintable() or character.isspace():
        return character
    return repr(character)[1:-1]
