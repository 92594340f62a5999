"""The code and the notes that a report gets, without the folders of its author's machine."""

from collections.abc import Iterable

from ordplot.cli.notes import Log
from ordplot.inputs.steps import File, History, Step
from ordplot.ordination.ordination import Ordination, core_of
from ordplot.ordination.recipe.code import script_of
from ordplot.ordination.recipe.literals import call
from ordplot.ordination.recipe.paths import public_names, shareable
from ordplot.ordination.recipe.recording import history_of_fit


def without_folders(sentences: Iterable[str], files: Iterable[str | None]) -> list[str]:
    """Put the names that the recipe shows in the place of these files' absolute paths."""
    names = public_names(filter(None, files))
    shown = list(sentences)
    # The longest path goes first, since a shorter one may be a part of it.
    for path in sorted(names, key=len, reverse=True):
        shown = [sentence.replace(path, names[path].path) for sentence in shown]
    return shown


def code_of(fit: Ordination, file: str, log: Log) -> str:
    """Write the fit's recipe as Python that runs in the folder where the command ran."""
    core = core_of(fit)
    history = history_of_fit(core)
    if log.n_saved_steps is not None and history.steps[0].function != "read_ordination":
        # Whoever has a saved fit may not have its data, so the code starts from the fit.
        opening = Step("read_fit", (File(file),), gives="fit")
        history = History((opening, *history.steps[log.n_saved_steps :]))
    script = script_of(shareable(history))

    # A recipe leaves a very long list of columns as a variable, and here they are known.
    for variable in list(script.variables):
        if variable.parameter == "columns" and core.model.table is not None:
            definition = call(f"{variable.name} = list", [list(core.model.table.variables)])
        elif variable.parameter == "groups":
            definition = call(f"{variable.name} = dict", [core.model.call.settings["groups"]])
        else:
            continue
        script.lines.insert(0, definition)
        script.variables.remove(variable)
    return script.text
