"""The recipe's verbs, applied again in the script that reads a page's own data."""

from typing import Any

import numpy as np

from ordplot.errors import InputError, collected
from ordplot.inputs.steps import Step, with_sources_replaced
from ordplot.numerics.arrays import Array
from ordplot.ordination.ordination import Ordination, core_of
from ordplot.ordination.recipe.literals import call
from ordplot.ordination.recipe.recording import UNKNOWN, history_of_fit
from ordplot.report.elements import add_columns
from ordplot.report.script import Script

_ROUNDING = 1e-9
# Annotations and filters are not among these, since the page holds their outcome as data.
_REPLAYED = ("rotate", "orient", "negate", "confer_inertia", "name_sides")
_ADDING_COLUMNS = ("Ordination.supplement_cols", "embed_variables")


def replay(fit: Ordination, script: Script, trial: Ordination | None) -> Ordination | None:
    """Write the verbs that move the coordinates or add columns, in the recipe's order.

    `trial` is what the script has made so far, or None if it is not being tried out. The same is
    returned, after the verbs.
    """
    steps = history_of_fit(core_of(fit)).steps
    selections = [at for at, step in enumerate(steps) if step.function == "select_constraints"]
    if selections:  # The script starts from the smaller fit, on which earlier verbs left no mark.
        steps = steps[selections[-1] :]
    adds_columns_once = sum(step.function in _ADDING_COLUMNS for step in steps) == 1
    is_complete = all(step.function != UNKNOWN for step in steps)
    for step in steps:
        verb = step.function.removeprefix("Ordination.")
        if step.function in _ADDING_COLUMNS:
            if trial is not None and adds_columns_once:
                trial = add_columns(fit, step, script, trial)
        elif verb in _REPLAYED:
            if not _stands_alone(step, fit, is_tried=trial is not None):
                is_complete = False
                continue
            try:
                trial = _apply(script, trial, verb, *step.arguments, **step.options)
            except InputError:  # It named an annotation, which the script has yet to add.
                is_complete = False
    if trial is None and not is_complete:
        script.gaps.append(
            "The axes may come out turned or scaled otherwise than here, because the fit does not "
            "keep all that its verbs were given."
        )
    return trial


def align(fit: Ordination, script: Script, trial: Ordination, flips: Array) -> None:
    """Make up for any verb that could not be replayed, and for a solver's choice of signs.

    `flips` are the signs by which the trial's axes differed from the fit's before any verb.
    """
    if fit.conference is not None and trial.conference != fit.conference:
        _apply(script, None, "confer_inertia", fit.conference)
    reached = flips[:, None] * core_of(trial).basis.turn
    remaining = np.linalg.solve(reached, core_of(fit).basis.turn)
    mixed = np.abs(np.abs(remaining) - np.eye(len(remaining))) > _ROUNDING
    n_turned = 0
    if mixed.any():
        n_turned = max(int(np.flatnonzero(mixed.any(axis=0))[-1]) + 1, 2)
        _apply(script, None, "rotate", remaining[:n_turned, :n_turned].tolist())
    reflected = [int(a) + 1 for a in np.flatnonzero(remaining.diagonal() < 0) if a >= n_turned]
    if reflected:
        _apply(script, None, "negate", *reflected)


def _stands_alone(step: Step, fit: Ordination, is_tried: bool) -> bool:
    """Tell whether a verb needs nothing but the plain values that the recipe has written down."""
    objects: list[Any] = []
    with_sources_replaced([*step.arguments, step.options], objects.append)
    if objects:
        return False
    if step.function == "Ordination.orient" and not is_tried:
        # Without a trial, only a row's label is sure to be known by then.
        toward = step.arguments[0]
        return isinstance(toward, str) and toward in core_of(fit).rows.blocks[0].notes.index
    return True


def _apply(
    script: Script, trial: Ordination | None, verb: str, /, *arguments: Any, **options: Any
) -> Ordination | None:
    """Apply a verb to the trial, if there is one, and then write it down."""
    if trial is not None:
        with collected():
            trial = getattr(trial, verb)(*arguments, **options)
    script.lines.append(call(f"fit = fit.{verb}", arguments, options))
    return trial
