"""Testing the lines of a linear model as a design allows, one level of error after another."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np
import pandas as pd

from ordplot.analysis.inference.anova_table import WHOLE_MODEL, AnovaNumbers
from ordplot.analysis.inference.blocks import Blocks
from ordplot.analysis.inference.designs.design import Design, ErrorLevel
from ordplot.analysis.inference.designs.orders import Orders
from ordplot.analysis.inference.engine import Engine
from ordplot.analysis.inference.linear_model import Line, LinearModel
from ordplot.analysis.inference.p_values import p_value
from ordplot.analysis.inference.reporting import permutations_in_words
from ordplot.errors import InputError, check_count, listing, warn
from ordplot.numerics.arrays import Array, Seed, divide
from ordplot.remedies import Message, Option

LinesOf = Callable[[LinearModel], list[Line]]  # makes the lines of one level's model


class PermutationOptions(NamedTuple):
    """The user's choices of how many permutations to make, and how to run them."""

    permutations: int
    seed: Seed
    n_jobs: int | None
    progress: bool


class _Record(NamedTuple):
    """The numbers on one line of the table."""

    term: str
    df: int
    sum_of_squares: float
    f: float = np.nan
    p_value: float = np.nan
    stratum: str | None = None


class _LevelTest(NamedTuple):
    """The lines of one error level, and their permutations."""

    records: list[_Record]
    null: pd.DataFrame
    exact: bool
    least_p: float
    in_words: str


def analyse(
    model: LinearModel, lines_of: LinesOf, design: Design, options: PermutationOptions
) -> AnovaNumbers:
    """Test a model's lines as the design allows, and make their table."""
    levels = design.error_levels(model)
    lines_by_level = [lines_of(level.model) for level in levels]
    _check_lines(levels, lines_by_level)
    check_count("permutations", options.permutations)

    tests = []
    records = []
    for level, lines in zip(levels, lines_by_level, strict=True):
        if lines:
            tests.append(_test_level(level, lines, lines_of, options))
            records += tests[-1].records
        residual = _Record("Residual", level.model.residual_df, level.model.residual)
        records.append(residual._replace(stratum=level.name))
    records.append(_Record("Total", model.n_rows - 1, model.total))

    table = pd.DataFrame(records).set_index("term")
    table.insert(2, "r2", table["sum_of_squares"] / model.total)
    if len(levels) == 1:
        table = table.drop(columns="stratum")
    null = pd.concat([test.null for test in tests], axis=1)
    if len(tests) > 1 and list(table.index).count(WHOLE_MODEL) > 1:
        table, null = _with_models_told_apart(table, null)
    return AnovaNumbers(
        table=table,
        null=null,
        permutations=min(len(test.null) for test in tests),
        exact=all(test.exact for test in tests),
        least_p=min(test.least_p for test in tests),
        stratified=design.stratified,
        _permuted=", and ".join(test.in_words for test in tests),
    )


def _with_models_told_apart(
    table: pd.DataFrame, null: pd.DataFrame
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Name each level's line for all its terms after that level, as in 'Model (between)'."""
    names = []
    for name, stratum in table["stratum"].items():
        names.append(f"{name} ({stratum})" if name == WHOLE_MODEL else name)
    table = table.set_axis(pd.Index(names, name=table.index.name))
    return table, null.set_axis(table.index[table["p_value"].notna()], axis=1)


def _test_level(
    level: ErrorLevel, lines: list[Line], lines_of: LinesOf, options: PermutationOptions
) -> _LevelTest:
    """Test the lines that share a residual, with one set of permutations for them all."""
    model = level.model
    orders = level.shuffle.orders(
        options.permutations,
        model.predictors,
        model.row_key(),
        options.seed,
        cost=model.basis.shape[1],
    )
    f = model.observed_f(lines)
    null = _null(
        level, lines, lines_of, orders, Engine(options.n_jobs, options.progress, on_threads=True)
    )

    testable = np.array([level.shuffle.can_test(line.columns) for line in lines])
    p = np.where(testable, p_value(f, null), np.nan)
    if lines[0].is_axis:
        # An axis stands only if those before it do.
        p = np.maximum.accumulate(p)
    least_p = float(np.min(orders.least_p(f[testable], null[:, testable]), initial=1))
    if model.residual <= 0:
        warn("The model leaves no residual variation, so its pseudo-F is infinite.")
        f = np.where(f > 0, np.inf, f)

    records = []
    for line, line_f, line_p in zip(lines, f, p, strict=True):
        squares = model.sum_of_squares(line)
        records.append(_Record(line.name, line.df, squares, line_f, line_p, level.name))
    names = pd.Index([line.name for line in lines])
    null_frame = pd.DataFrame(null[:, testable], columns=names[testable])
    in_words = permutations_in_words(
        len(null), level.shuffle.words, least_p if orders.exact else None
    )
    return _LevelTest(records, null_frame, orders.exact, least_p, in_words)


def _null(
    level: ErrorLevel, lines: list[Line], lines_of: LinesOf, orders: Orders, engine: Engine
) -> Array:
    """Compute the pseudo-F of each line, with a row for each permutation.

    Differences among strata stay in a model's residual, where no permutation moves them. They
    hide that a reduced model has used up some of the variation within the strata, so a line that
    has such a model would be rejected too often. It is judged with the strata partialled out
    instead, and that null distribution is put on the scale of the line's own F.
    """
    model = level.model
    without_strata = _without_strata(level) if any(line.reduced.size for line in lines) else None
    twins = {}
    if without_strata is not None:
        twins = {line.name: line for line in lines_of(without_strata) if line.df}
    has_twin = np.array([bool(line.reduced.size) and line.name in twins for line in lines])

    null = np.empty((orders.count, len(lines)))
    plain = [line for line, is_paired in zip(lines, has_twin, strict=True) if not is_paired]
    if plain:
        null[:, ~has_twin] = engine.null(partial(model.pseudo_f, plain), orders).reshape(
            -1, len(plain)
        )
    if without_strata is not None and has_twin.any():
        paired = [twins[line.name] for line in lines if line not in plain]
        of_twins = engine.null(partial(without_strata.pseudo_f, paired), orders)
        scale = divide(model.observed_f(lines)[has_twin], without_strata.observed_f(paired), np.inf)
        null[:, has_twin] = of_twins.reshape(-1, len(paired)) * scale
    return null


def _without_strata(level: ErrorLevel) -> LinearModel | None:
    """Partial a level's strata out of its model. None means it has none, or no residual is left."""
    if level.strata is None:
        return None
    model = level.model
    within = model.within(Blocks.of(level.strata, model.weights), model.condition, model.terms)
    return within if within.residual_df > 0 and within.residual > 0 else None


def _check_lines(levels: list[ErrorLevel], lines_by_level: list[list[Line]]) -> None:
    """Refuse lines that have no test at their level, and warn of those that nothing permutes."""
    if not any(lines_by_level):
        raise InputError("No term is left to test, once the subjects are allowed for.")
    untestable = []
    for level, lines in zip(levels, lines_by_level, strict=True):
        _require_freedom(level, lines)
        untestable += [line.name for line in lines if not level.shuffle.can_test(line.columns)]
    if not untestable:
        return
    message = Message(
        f"{listing(untestable)} cannot be tested within the strata, as no stratum has more than "
        "one value of it. If the strata are subjects or plots that were measured more than once, "
        "give them as ",
        Option("subject"),
        " instead, which tests it among them.",
    )
    if len(untestable) == sum(map(len, lines_by_level)):
        raise InputError(message)
    warn(message)


def _require_freedom(level: ErrorLevel, lines: list[Line]) -> None:
    """Refuse a level of a split plot whose terms leave no residual, or add nothing there."""
    if level.name is None or not lines:
        return
    if level.model.residual_df < 1:
        raise InputError(
            f"The terms {listing([line.name for line in lines])} leave no residual degrees of "
            f"freedom {level.name} subjects, so they cannot be tested. Use fewer terms."
        )
    aliased = [line.name for line in lines if not line.df]
    if aliased:
        raise InputError(
            f"Aliased terms add nothing to the others {level.name} subjects, so they cannot be "
            f"tested: {listing(aliased)}. Leave them out."
        )
