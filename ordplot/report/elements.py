"""The lines that add, filter and annotate rows and columns as a fit's were."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from ordplot.analysis.interpretation.embed import embed_variables
from ordplot.errors import InputError, collected, plural
from ordplot.inputs.steps import History, Step
from ordplot.ordination.ordination import Ordination, core_of
from ordplot.ordination.recipe.literals import Source, call
from ordplot.ordination.recipe.recording import history_of_fit
from ordplot.ordination.recipe.wording import series
from ordplot.ordination.side import Block, Side
from ordplot.report.script import Script

_MOST_LISTED = 30
_MOST_EMBEDDED = 5000  # rows, past which trying the permutations would be slow


def add_elements(fit: Ordination, script: Script, trial: Ordination | None) -> None:
    """Write the lines that add supplementary rows, and that filter and annotate both sides.

    `trial` is what the script has made so far, if it is being tried out.
    """
    core = core_of(fit)
    steps = history_of_fit(core).steps
    placings = [step.options for step in steps if step.function == "Ordination.supplement_rows"]
    rows: list[Block | None] = []
    for block in core.rows.blocks:
        if block.supplementary:
            options = placings.pop(0) if placings else {}
            rows.append(block if _added_rows(fit, block, options, script) else None)
        else:
            rows.append(block)
    _finish(core.rows, "rows", rows, script)

    cols = [None if block.supplementary else block for block in core.cols.blocks]
    if trial is not None and len(core_of(trial).cols.blocks) == len(cols):
        cols = list(core_of(trial).cols.blocks)
    _finish(core.cols, "cols", cols, script)


def _added_rows(fit: Ordination, block: Block, options: dict[str, Any], script: Script) -> bool:
    """Write the lines that place a block of supplementary rows. False means that none can."""
    if block.table is None or core_of(fit).model.placement.rows is None:
        return False
    earlier = sum(line.startswith("fit = fit.supplement_rows") for line in script.lines)
    name = f"new_rows_{earlier + 1}" if earlier else "new_rows"
    script.read_table(name, block.table, "the supplementary rows")
    script.lines.append(call("fit = fit.supplement_rows", [Source(name)], options))
    return True


def add_columns(fit: Ordination, step: Step, script: Script, trial: Ordination) -> Ordination:
    """Replay the step that added columns, if the rows' annotations give the same ones again.

    A fit keeps no data of supplementary columns, but they are often among its annotations. The
    trial is returned, with the columns if that worked.
    """
    core = core_of(fit)
    names: list[Any] = []
    for block in core.cols.blocks:
        if block.supplementary:
            names.extend(block.notes.get("variable", block.notes.index))
    names = list(dict.fromkeys(names))
    n_rows = len(core_of(trial).rows.notes)
    notes = core.rows.notes.iloc[:n_rows]
    options = {key: value for key, value in step.options.items() if key != "columns"}
    if not names or not set(names) <= set(notes) or core.rows.keep is not None:
        return trial
    if n_rows > _MOST_EMBEDDED or not script.has_room(n_rows * len(names)):
        return trial
    if any(isinstance(value, History) for value in options.values()):
        return trial

    what = "the supplementary columns"
    frame = Script().read("new_cols", notes[names], what).value
    try:
        with collected():
            if step.function == "embed_variables":
                extended = embed_variables(trial, frame, n_jobs=1, progress=False, **options)
                line = call("fit = op.embed_variables", [Source("fit, new_cols")], options)
            else:
                extended = trial.supplement_cols(frame, **options)
                line = call("fit = fit.supplement_cols", [Source("new_cols")], options)
    except InputError:
        return trial
    if not _alike(core_of(extended).cols.blocks, core.cols.blocks):
        return trial
    script.read("new_cols", notes[names], what)
    script.lines.append(line)
    return extended


def _alike(made: tuple[Block, ...], wanted: tuple[Block, ...]) -> bool:
    """Tell whether two sets of blocks have the same elements in the same places."""

    def places(block: Block) -> Any:
        return np.append(block.standard, () if block.length is None else block.length)

    return len(made) == len(wanted) and all(
        a.role == b.role
        and list(map(str, a.notes.index)) == list(map(str, b.notes.index))
        and np.allclose(places(a), places(b), rtol=0, atol=1e-8 * abs(places(b)).max())
        for a, b in zip(made, wanted, strict=True)
    )


def _finish(elements: Side, side: str, made: list[Block | None], script: Script) -> None:
    """`made` has what the script gives for each block, or None for one that it cannot give."""
    have, lost = Side(), []
    for block, own in zip(made, elements.blocks, strict=True):
        if block is None:
            lost += list(own.notes.index)
        else:
            have = have.extended(replace(block, notes=block.notes.set_axis(own.notes.index)))
    if lost:
        what = plural(len(lost), f"supplementary {'row' if side == 'rows' else 'column'}")
        verbs = "supplement_rows" if side == "rows" else "supplement_cols or op.embed_variables"
        script.gaps.append(
            f"The code leaves out {what} ({series(lost, 6)}), because a fit keeps the places of "
            f"these and not their data. Add them from your own table with {verbs}."
        )
    sizes = [len(block.standard) for block in elements.blocks]
    present = np.repeat(np.array([block is not None for block in made], bool), sizes)
    shown = np.arange(elements.size) if elements.keep is None else elements.keep
    keep = np.isin(np.arange(elements.size), shown)[present]
    if not keep.all():
        _filter(side, have.notes.index, keep, script)
    if keep.any():
        script.annotate(side, _changed(have.notes[keep], elements.notes[present[shown]]))


def _filter(side: str, labels: pd.Index, keep: Any, script: Script) -> None:
    """Write the filter that keeps these elements: by their names if few, or else from a file."""
    names = labels.astype(str)
    if keep.sum() <= _MOST_LISTED and not names.has_duplicates:
        script.lines.append(call(f"fit = fit.filter_{side}", [list(names[keep])]))
        return
    name, frame = f"shown_{side}", pd.DataFrame({"shown": keep}, labels)
    script.read(name, frame, f"a table whose column shown is true for the {side} that are drawn")
    script.lines.append(f'fit = fit.filter_{side}({name}["shown"].to_numpy())')


def _changed(before: pd.DataFrame, after: pd.DataFrame) -> pd.DataFrame:
    """The annotations that are new, or that read differently."""

    def text(column: pd.Series) -> list[str | None]:
        return [None if gap else str(cell) for cell, gap in zip(column, column.isna(), strict=True)]

    def differs(name: Any, column: pd.Series) -> bool:
        if name not in before:
            return bool(column.notna().any())
        return not column.equals(before[name]) and text(column) != text(before[name])

    return after[[name for name, column in after.items() if differs(name, column)]]
