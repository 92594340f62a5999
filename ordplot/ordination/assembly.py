"""What a method calls to turn its arrays into an Ordination."""

import inspect
from collections.abc import Callable, Sequence
from copy import deepcopy
from dataclasses import replace
from functools import partial, wraps
from typing import Any, ParamSpec

import numpy as np

from ordplot.errors import InputError, check_count, collected, plural, warn
from ordplot.inputs.annotated import kind_of, unpacked
from ordplot.numerics.arrays import Array
from ordplot.numerics.decomposition import signs
from ordplot.ordination.basis import Basis
from ordplot.ordination.core import Core
from ordplot.ordination.model import Call, Model
from ordplot.ordination.ordination import Ordination, core_of
from ordplot.ordination.parts import (
    Resampling,
)
from ordplot.ordination.recipe.recording import history_of_call
from ordplot.ordination.side import Block, Side

P = ParamSpec("P")
METHODS: dict[str, Callable[..., Ordination]] = {}
# What each method fits: "numbers", "categories", "mixed", or named "groups" of either.
TAKES: dict[str, str] = {}
_RESAMPLED: dict[str, Resampling] = {}


def method(
    resampling: Resampling | None = None,
    takes: str = "numbers",
) -> Callable[[Callable[P, Ordination]], Callable[P, Ordination]]:
    """Register a method, and make its fits remember the call, the warnings and the `resampling`."""

    def register(function: Callable[P, Ordination]) -> Callable[P, Ordination]:
        signature = inspect.signature(function)

        @wraps(function)
        def fitted(*args: P.args, **kwargs: P.kwargs) -> Ordination:
            core, messages = _run(partial(function, *args, **kwargs))
            call = signature.bind(*args, **kwargs)
            history = history_of_call(function, call.arguments)
            call.apply_defaults()
            # A method may have kept its own checked form of a bulky argument, such as weights.
            checked = core.model.call.settings
            after_data = list(call.arguments.items())[1:]
            settings = {}
            for name, value in after_data:
                settings[name] = checked[name] if name in checked else _snapshot(name, value)
            sampling = core.model.resampling or resampling  # it may depend on the data
            model = replace(core.model, call=Call(fitted, settings), resampling=sampling)
            details = core.details | {"warnings": tuple(map(str, messages))}
            return Ordination(replace(core, model=model, details=details, history=history))

        METHODS[function.__name__] = fitted
        TAKES[function.__name__] = takes
        if resampling is not None:
            _RESAMPLED[function.__name__] = resampling
        return fitted

    return register


def resampled_methods() -> dict[str, Resampling]:
    """The methods that can be fitted to resampled data, by name."""
    return dict(sorted(_RESAMPLED.items()))


def _run(fit: Callable[[], Ordination]) -> tuple[Core, list[str]]:
    """Run a method, and both issue its warnings and give them back for the fit to keep."""
    try:
        with collected() as messages:
            core = core_of(fit())
    except InputError as error:
        for message in messages:  # such as the dropped rows that left too few
            error.add_note(message)
        raise
    for message in messages:
        warn(message)
    return core, messages


def _snapshot(name: str, value: Any) -> Any:
    """Copy an argument, so that a later change to it cannot change a refit.

    A generator is spent by now, and is kept as None.
    """
    if kind_of(value):  # which may be backed by a file, and hold much else
        parts = unpacked(value)
        return deepcopy(parts.to_frame() if name == "data" else parts.variables())
    return None if inspect.isgenerator(value) else deepcopy(value)


def assemble(
    model: Model,
    prefix: str | Sequence[str],
    rows: Block,
    cols: Sequence[Block] = (),
    *,
    singular: Array | None = None,
    total: float | None = None,
    conference: tuple[float, float] = (1, 0),
    details: dict[str, Any] | None = None,
    remarks: Sequence[str] = (),
    fix_signs: bool = True,
) -> Ordination:
    """Make an Ordination from a method's model and standard coordinates.

    Parameters
    ----------
    model
        The parts that the fit declares.
    prefix
        What the axes' names start with, or else the names themselves.
    rows, cols
        The block of rows, and the blocks of columns with the table's own first.
    singular, total
        The singular values and the total inertia. A map with no inertia gives neither.
    conference
        The powers of the singular values that the rows and the columns start with.
    details, remarks
        Results and sentences for users to read.
    fix_signs
        Whether to flip each axis so that its largest column, or else row, is positive.
    """
    k = rows.standard.shape[1]
    if k == 0:
        raise InputError("There is no variation to show: all the rows are the same.")
    names = axis_names(prefix, k) if isinstance(prefix, str) else prefix
    flips = np.ones(k)
    if fix_signs:
        has_columns = bool(cols) and len(cols[0].notes) > 0
        flips = signs(cols[0].standard if has_columns else rows.standard)
    singular = np.ones(k) if singular is None else singular
    basis = Basis(tuple(names), singular, total, np.diag(flips), conference)

    variable_notes = None if model.table is None else model.table.variable_notes
    col_side = Side()
    for block in cols:
        col_side = col_side.extended(block.described_by(variable_notes))
    details = {"warnings": ()} | (details or {})
    return Ordination(Core(Side().extended(rows), col_side, basis, model, details, tuple(remarks)))


def axis_names(prefix: str, count: int) -> list[str]:
    """Name some axes by a prefix and their numbers, as in PC1, PC2."""
    return [f"{prefix}{number}" for number in range(1, count + 1)]


def axes_wanted(n_axes: int | None, most: int) -> int | None:
    """Check `n_axes` against the most that the input's size allows. None stands for all."""
    return None if n_axes is None else check_count("n_axes", n_axes, 1, max(most, 1))


def note_fewer_axes(found: int, wanted: int | None) -> None:
    """Say so when the data have fewer dimensions than were asked for."""
    if wanted is not None and 0 < found < wanted:
        warn(f"The data span only {plural(found, 'axis')}, so the fit has {found}, not {wanted}.")
