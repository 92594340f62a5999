"""The names under which a saved fit or a report mentions its input files.

Both are passed on to others, so they should not show the folders of their author's machine.
"""

import os
from collections.abc import Iterable
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from ordplot.inputs.steps import File, History, with_sources_replaced
from ordplot.ordination.recipe.code import script_of


def shareable(history: History) -> History:
    """Make a copy of a history that has no absolute path."""
    files = script_of(history).files if history.steps else []
    return _renamed(public_names(file.path for file in files), history)


def public_names(paths: Iterable[str]) -> dict[str, File]:
    """Choose what to show of each absolute path. A relative one is shown as it was typed."""
    given = list(paths)
    names = {}
    for path in filter(os.path.isabs, given):
        within = _within_working_folder(Path(path))
        if within is None:
            ending = _shortest_ending(Path(path), [Path(other) for other in given])
            names[path] = File(ending, is_elsewhere=True)
        else:
            names[path] = File(within)
    return names


def _renamed(names: dict[str, File], source: Any) -> Any:
    """Put these names in the place of the paths of a file, or of all the files in a history."""
    if isinstance(source, File):
        return names.get(source.path, source)
    rename = partial(_renamed, names)
    steps = []
    for step in source.steps:
        arguments = with_sources_replaced(list(step.arguments), rename)
        options = with_sources_replaced(step.options, rename)
        steps.append(replace(step, arguments=tuple(arguments), options=options))
    return replace(source, steps=tuple(steps))


def _within_working_folder(file: Path) -> str | None:
    """Give the path from the working folder to a file, or None if the file lies outside it."""
    folder = Path.cwd().resolve()
    if folder == folder.parent:  # From the root, the path would show every folder.
        return None
    for path in (file, file.parent.resolve() / file.name):
        if path.is_relative_to(folder):
            return path.relative_to(folder).as_posix()
    return None


def _shortest_ending(file: Path, inputs: list[Path]) -> str:
    """Give a file's name, after as many of its folders as tell it from the other inputs."""
    others = [other for other in inputs if other != file]
    length = 1
    while length < len(file.parts) - 1 and any(
        other.parts[-length:] == file.parts[-length:] for other in others
    ):
        length += 1
    return "/".join(file.parts[-length:])
