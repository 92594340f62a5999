"""The lines that add, filter and annotate rows and columns as a fit's were."""

from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from ordplot.analysis.interpretation.embed import embed_variables
from ordplot.errors import InputError, collected, plural
from ordplot.ordination.ordination import Ordination, core_of
from ordplot.ordination.side import Block, Side
from ordplot.report.blocks import series
from ordplot.report.literals import call
from ordplot.report.script import Script

_MOST_LISTED = 30
_MOST_EMBEDDED = 5000  # rows, past which trying the permutations would be slow


def add_elements(fit: Ordination, script: Script, start: Ordination | None) -> None:
    """`start` is what the script has made so far, if it was tried."""
    columns = _added_columns(fit, script, start) if start else None
    core = core_of(fit)
    for side in ("rows", "cols"):
        blocks = core.side(side).blocks
        if side == "rows":
            made = [
                b if not b.supplementary or _added_rows(fit, b, script) else None for b in blocks
            ]
        else:
            made = [*(columns or (None if b.supplementary else b for b in blocks))]
        _finish(core.side(side), side, made, script)


def _added_rows(fit: Ordination, block: Block, script: Script) -> bool:
    if block.table is None or core_of(fit).model.placement.rows is None:
        return False
    earlier = sum(line.startswith("fit = fit.supplement_rows") for line in script.lines)
    name = f"new_rows_{earlier + 1}" if earlier else "new_rows"
    script.read_table(name, block.table, "the supplementary rows")
    script.lines.append(f"fit = fit.supplement_rows({name})")
    return True


def _added_columns(fit: Ordination, script: Script, start: Ordination) -> tuple[Block, ...] | None:
    """A fit keeps no data of supplementary columns, but they are often among its annotations."""
    core = core_of(fit)
    added = [block for block in core.cols.blocks if block.supplementary]
    names = [name for b in added for name in b.notes.get("variable", b.notes.index)]
    names, n = list(dict.fromkeys(names)), len(core_of(start).rows.notes)
    notes = core.rows.notes.iloc[:n]
    whole = core.rows.keep is None and n <= _MOST_EMBEDDED
    if not (names and whole and set(names) <= set(notes) and script.has_room(n * len(names))):
        return None
    trial = Script()
    frame = trial.read("new_cols", notes[names], "the supplementary columns").value
    if added[0].r2 is not None:
        embed = partial(embed_variables, start, n_jobs=1, progress=False)
        verbs = {"op.embed_variables(fit, new_cols)": embed}
    else:
        verbs = {"fit.supplement_cols(new_cols)": partial(start.supplement_cols)}
        for codes in (True, False):
            code = f"fit.supplement_cols(new_cols, codes={codes})"
            verbs[code] = partial(start.supplement_cols, codes=codes)
    for code, verb in verbs.items():
        try:
            with collected():
                made = core_of(verb(frame)).cols
        except InputError:
            continue
        if _alike(made.blocks, core.cols.blocks):
            script.read("new_cols", notes[names], "the supplementary columns")
            script.lines.append(f"fit = {code}")
            return made.blocks
    return None


def _alike(made: tuple[Block, ...], wanted: tuple[Block, ...]) -> bool:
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
