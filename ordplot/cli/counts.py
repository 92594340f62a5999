"""What --aggregate and --rarefy do to a table of counts, before any method sees it."""

from dataclasses import replace
from typing import Any

import pandas as pd

import ordplot as op
from ordplot.cli import values
from ordplot.cli.job import Job
from ordplot.cli.loading import Data
from ordplot.cli.metadata import load_metadata
from ordplot.cli.notes import Log
from ordplot.cli.values import stated
from ordplot.cli.variables import chosen_columns
from ordplot.errors import InputError, plural
from ordplot.inputs import column_notes
from ordplot.remedies import Message, Option, Piece, message_of


def with_counts_prepared(log: Log, job: Job, data: Data) -> tuple[Job, Data]:
    """Sum the columns and then rarefy the rows, as far as the options ask.

    The job that is returned no longer chooses variables, since these steps have done that.
    """
    variables = job.variables
    if variables.aggregate is None and variables.rarefy is None:
        return job, data
    table = data.content
    aside = [name for name in job.aside if name in table.columns]
    columns = chosen_columns(variables, table, aside, "numbers")
    missing = variables.missing if variables.missing in ("raise", "mean") else "drop"
    options = stated(columns=columns, missing=missing)
    if variables.aggregate is not None:
        table = _aggregated(log, job, table, options)
        options = {}
    if variables.rarefy is not None:
        depth = values.number_or_text(variables.rarefy) if variables.rarefy else None
        table = op.rarefy(table, depth, seed=job.fitting.seed or 0, **options)
        total = int(_counts_in(table).iloc[0].sum())
        log.notes.append(f"Rarefied {plural(len(table), 'row')} to {total:,} counts each.")
    settled = replace(variables, columns=None, exclude=None)
    return replace(job, variables=settled, aside=[]), Data(table, is_matrix=False)


def _aggregated(log: Log, job: Job, table: pd.DataFrame, options: dict[str, Any]) -> pd.DataFrame:
    """Sum a table's variables by an annotation of their own, or by one from --col-metadata."""
    variables = job.variables
    about = load_metadata(
        log, variables.col_metadata, variables.col_metadata_option, table.columns, "cols"
    )
    try:
        summed = op.aggregate(table, variables.aggregate, data=about, **options)
    except InputError as error:
        # Elsewhere data= is --metadata, but here it is about the columns.
        pieces: list[Piece] = [
            "--col-metadata" if piece == Option("data") else piece
            for piece in message_of(error).pieces
        ]
        raise InputError(Message("--aggregate: ", *pieces)) from None
    n_sums = _counts_in(summed).shape[1]
    log.notes.append(f"Summed the variables by {variables.aggregate}, into {n_sums:,}.")
    return summed


def _counts_in(table: pd.DataFrame) -> pd.DataFrame:
    """Take the variables of a table that was summed or rarefied, without its annotations."""
    return table.drop(columns=column_notes.aside(table))
