"""The options that apply after fitting: the metadata, and verbs such as a rotation."""

from collections.abc import Iterator
from contextlib import contextmanager

import pandas as pd

from ordplot.cli import values
from ordplot.cli.figures import variables_side
from ordplot.cli.job import Job
from ordplot.cli.metadata import load_metadata
from ordplot.cli.notes import Log
from ordplot.cli.options import Variables
from ordplot.cli.values import stated
from ordplot.cli.variables import columns_of
from ordplot.errors import InputError
from ordplot.ordination.ordination import Ordination, core_of
from ordplot.remedies import Message, Option, OptionName, message_of


def finished(
    job: Job, fit: Ordination, metadata: pd.DataFrame | None, used: list[str]
) -> Ordination:
    """Join the metadata to a fit, and then apply the verbs that the options ask for."""
    fitting = job.fitting
    if metadata is not None:
        # Columns that the method took are already among the rows' annotations.
        joined = [name for name in used if name in metadata and name in fit.rows]
        others = [name for name in metadata if name not in joined]
        if others:
            fit = fit.join_rows(columns_of(metadata, others))
    if fitting.rotate is not None:
        rotation = values.number_or_text(fitting.rotate)
        options = {}
        # A criterion such as varimax turns all the axes that were asked for; an angle turns two.
        if isinstance(rotation, str) and (fitting.n_axes or 0) > 2:
            options["n_axes"] = len(fit.axes)
        with _blamed_on("--rotate"):
            fit = fit.rotate(rotation, **options)
    if fitting.inertia is not None:
        with _blamed_on("--inertia"):
            fit = fit.confer_inertia(values.number_or_text(fitting.inertia))
    if fitting.name_sides is not None:
        rows, _, cols = fitting.name_sides.partition(",")
        with _blamed_on("--name-sides"):
            fit = fit.name_sides(**stated(rows=rows.strip() or None, cols=cols.strip() or None))
    return fit


def with_col_metadata(
    log: Log, variables: Variables, fits: dict[str, Ordination]
) -> dict[str, Ordination]:
    """Join the columns' metadata to the fits.

    This waits until after fitting, since the columns may be categories and some fits have none.
    """
    file = variables.col_metadata
    how = variables.col_metadata_option
    # After --aggregate the variables are sums, which have taken their annotations with them.
    if (file is None and not how) or variables.aggregate is not None:
        return fits
    joined = dict(fits)
    table = None
    with_columns = [name for name, fit in fits.items() if len(fit.cols)]
    for name in with_columns or fits:
        fit = fits[name]
        side = variables_side(fit, "--col-metadata")
        if table is None:
            table = load_metadata(log, file, how, core_of(fit).side(side).notes.index, "cols")
        with _blamed_on("--col-metadata"):
            joined[name] = getattr(fit, f"join_{side}")(table)
    log.reading.append(log.notes[-1])
    return joined


@contextmanager
def _blamed_on(flag: str) -> Iterator[None]:
    """Name the option in a verb's errors, in place of the verb's own argument."""
    try:
        yield
    except InputError as error:
        first, *rest = message_of(error).pieces
        if isinstance(first, OptionName):
            first = first.name
        elif isinstance(first, Option):
            first = "" if first.value is ... else repr(first.value)
        raise InputError(Message(f"{flag}: ", first, *rest)) from None
