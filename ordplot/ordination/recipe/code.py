"""A history written as Python."""

import builtins
import re
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any, NamedTuple

from ordplot.inputs.history import are_same
from ordplot.inputs.steps import File, History, Step, with_sources_replaced
from ordplot.ordination.recipe.literals import Source, call, comment, is_name, literal
from ordplot.ordination.recipe.recording import UNKNOWN

_CLASSES = ("Ordination", "DataFrame")  # whose methods a step may call
_RESERVED = {"op", "pd", "fit", *dir(builtins)}

# What to call a table after each step, and an argument whose parameter's name says too little.
_RESULT_NAMES = {
    "transform": "transformed",
    "aggregate": "aggregated",
    "rarefy": "rarefied",
    "cluster": "clusters",
}
_ARGUMENT_NAMES = {
    ("Ordination.join_rows", "other"): "row_annotations",
    ("Ordination.join_cols", "other"): "col_annotations",
    ("Ordination.supplement_rows", "new"): "new_rows",
    ("Ordination.supplement_cols", "new"): "new_cols",
    ("Ordination.filter_rows", "condition"): "rows_to_keep",
    ("Ordination.filter_cols", "condition"): "cols_to_keep",
    ("Ordination.rotate", "how"): "rotation",
    ("aggregate", "by"): "column_groups",
    ("cancor", "y"): "second_table",
    ("embed_variables", "table"): "variables",
}
_UNKNOWN_VERBS = "Any verbs that came next, such as a rotation, are unknown (saved in format 1)."
_NO_SEED = "This had no seed, so anything that it draws at random will differ."


class Variable(NamedTuple):
    """Something from memory, which has to be defined before a script runs.

    Attributes
    ----------
    name, what
        Its name in the script, and a description.
    step
        The step that takes it. It is None for a fit to which nothing has been done.
    parameter
        The parameter that takes it, or None if it is what the step is applied to.
    """

    name: str
    what: str
    step: Step | None
    parameter: str | None


@dataclass
class Script:
    """The statements that make a fit, and what they need.

    Attributes
    ----------
    lines
        The statements, without the import. The last leaves the fit in ``fit``.
    variables
        What has to be defined first.
    files
        The files that are read.
    """

    lines: list[str] = field(default_factory=list)
    variables: list[Variable] = field(default_factory=list)
    files: list[File] = field(default_factory=list)

    @property
    def text(self) -> str:
        """The whole script, under comments that say what it needs."""
        head = ["import ordplot as op", ""]
        if self.variables:
            head.append(comment("These came from memory. Define them first:"))
            head += [comment(f"  {one.name}: {one.what}") for one in self.variables]
        for path in dict.fromkeys(file.path for file in self.files if file.is_elsewhere):
            head.append(comment(f"Copy {literal(path)} to the folder where this runs."))
        return "\n".join([*head, *self.lines])


def script_of(history: History) -> Script:
    """Write the statements that make a fit from its history."""
    writer = _Writer()
    result = writer.write(history, history.name, fit_name="fit")
    if result != "fit":
        writer.script.lines.append(f"fit = {result}")
    return writer.script


class _Writer:
    """Adds statements to a script, and gives each object a name of its own."""

    def __init__(self) -> None:
        self.script = Script()
        self._taken = set(_RESERVED)
        self._tables: dict[str, str] = {}  # the name of each, by the call that made it
        self._fit_so_far: History | None = None

    def write(
        self,
        history: History,
        name: str,
        fit_name: str | None = None,
        taker: Step | None = None,
    ) -> str:
        """Write the steps of a history, and give the name of their result.

        `name` is for the object that it starts with, and `taker` is the step whose argument it is.
        """
        current, n_done = self._written_so_far(history)
        if current is None and history.start is not None:
            current = self._new_name(name)
            if history.steps:
                variable = Variable(current, history.start, history.steps[0], None)
            else:
                variable = Variable(current, history.start, taker, history.name if taker else None)
            self.script.variables.append(variable)

        for position, step in enumerate(history.steps[n_done:], start=n_done):
            if step.function == UNKNOWN:
                self.script.lines.append(comment(_UNKNOWN_VERBS))
                continue
            if step.gives != "fit":
                current = self._write_table(step, current, name)
                continue
            fit_name = fit_name or self._new_name("other_fit")
            head, arguments, options = self._call_of(step, current)
            statement = call(f"{fit_name} = {head}", arguments, options)
            if step.function == "select_constraints":  # Its result holds the fit.
                statement += ".fit"
            self._add(step, statement)
            current = fit_name
            if fit_name == "fit":
                self._fit_so_far = replace(history, steps=history.steps[: position + 1])
        assert current is not None
        return current

    def _written_so_far(self, history: History) -> tuple[str | None, int]:
        """Give ``fit`` and its number of steps if a history starts with those, as clusters do.

        Two objects from memory can have one description, so nothing is shared after any of them.
        """
        done = self._fit_so_far
        if done is None or self.script.variables:
            return None, 0
        if are_same(done, replace(history, steps=history.steps[: len(done.steps)])):
            return "fit", len(done.steps)
        return None, 0

    def _write_table(self, step: Step, source: str | None, name: str) -> str:
        """Write a step that gives a table or dissimilarities, unless the script has it already."""
        head, arguments, options = self._call_of(step, source)
        if step.function == "cluster":  # Only its labels can go on into a fit.
            target = self._new_name(_RESULT_NAMES[step.function])
            self._add(step, call(f"{target} = {head}", arguments, options) + ".labels")
            return target
        expression = call(head, arguments, options)
        if expression not in self._tables:
            if step.gives == "dissimilarities":
                name = "dissimilarities"
            target = self._new_name(_RESULT_NAMES.get(step.function, name))
            self._add(step, call(f"{target} = {head}", arguments, options))
            self._tables[expression] = target
        return self._tables[expression]

    def _add(self, step: Step, statement: str) -> None:
        if step.options.get("seed", 0) is None:
            self.script.lines.append(comment(_NO_SEED))
        self.script.lines.append(statement)

    def _call_of(self, step: Step, source: str | None) -> tuple[str, list[Any], dict[str, Any]]:
        """Give the function and arguments of a step, after writing the steps that they need."""
        write_source = partial(self._write_source, step)
        arguments = with_sources_replaced(list(step.arguments), write_source)
        options = with_sources_replaced(step.options, write_source)
        owner, _, method = step.function.partition(".")
        if owner in _CLASSES:
            return f"{source}.{method}", arguments, options
        if source is not None:
            arguments.insert(0, Source(source))
        return f"op.{step.function}", arguments, options

    def _write_source(self, step: Step, source: File | History) -> str:
        """Give what stands for a file or for another object among a step's arguments."""
        if isinstance(source, File):
            self.script.files.append(source)
            return source.path
        name = _ARGUMENT_NAMES.get((step.function, source.name), source.name)
        return Source(self.write(source, name, taker=step))

    def _new_name(self, wanted: str) -> str:
        """Make a name that is like the wanted one, and that nothing else in the script has."""
        stem = re.sub(r"\W+", "_", wanted, flags=re.ASCII).strip("_")
        if not is_name(stem) or stem in _RESERVED:
            stem = f"given_{stem}" if stem else "given"
        name = stem
        count = 1
        while name in self._taken:
            count += 1
            name = f"{stem}_{count}"
        self._taken.add(name)
        return name
