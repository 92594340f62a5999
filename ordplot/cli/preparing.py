"""The arguments that tell a method how to take a table: its columns, gaps, transform and metric."""

from typing import Any

import pandas as pd

import ordplot as op
from ordplot.cli import values
from ordplot.cli.job import Job
from ordplot.cli.methods import Method
from ordplot.cli.values import stated
from ordplot.cli.variables import chosen_columns
from ordplot.errors import InputError
from ordplot.inputs.transformation import step_names, with_pseudocount


def prepared_table(
    job: Job, method: Method, table: pd.DataFrame, used: list[str]
) -> tuple[Any, dict[str, Any]]:
    """Give a method's first argument, and the options that say how to take it.

    `used` names the columns that the method takes besides its variables, such as constraints.
    """
    variables = job.variables
    metric = job.fitting.metric
    options = stated(
        columns=_columns(job, method, table, used),
        missing=_missing(job, method),
        transform=_transform(job, method),
        scale=variables.scale or None,
    )
    pseudocount = None if "clr" in _steps(job) else variables.pseudocount
    of_metric = stated(pseudocount=pseudocount, tree=variables.tree)
    if of_metric:
        if metric is None or "metric" not in method.defaults:
            raise InputError(
                "--tree goes with a UniFrac --metric, and --pseudocount with --metric aitchison or "
                "--transform clr. Add that, or leave the option out."
            )
        # A method takes only a metric's name, so one with settings is measured beforehand.
        return op.distances(table, metric, **options, **of_metric), {}
    if method.needs == "associations":
        options.pop("scale", None)
        return table, options | {"of": metric or "pearson"}
    return table, options | stated(metric=metric)


def _columns(job: Job, method: Method, table: pd.DataFrame, used: list[str]) -> list[str] | None:
    """Choose the variables, or give None to leave the choice to the method."""
    metric = job.fitting.metric
    takes_any_matrix = method.needs is None
    takes = "both" if metric == "gower" and takes_any_matrix else method.variables
    if takes == "groups":
        return None
    aside = [name for name in (*job.aside, *used) if name in table.columns]
    columns = chosen_columns(job.variables, table, aside, takes)
    if columns is None and takes_any_matrix and metric is None and job.reading.matrix is False:
        # Naming the variables keeps a square table from being taken for dissimilarities.
        return list(table.select_dtypes("number").columns) or None
    return columns


def _missing(job: Job, method: Method) -> str:
    """Say what to do with gaps. Their rows are dropped, unless the method is made for gaps."""
    if job.variables.missing is not None:
        return job.variables.missing
    keeps_gaps = method.defaults.get("missing") == "pairwise" and not job.variables.transform
    return "pairwise" if keeps_gaps else "drop"


def _steps(job: Job) -> list[str]:
    """List the transforms that --transform names, in order."""
    given = job.variables.transform
    return step_names(values.names([given])) if given else []


def _transform(job: Job, method: Method) -> str | list[str] | None:
    """Give the method's ``transform=``, which the fit keeps so that it can place raw rows."""
    steps = with_pseudocount(_steps(job), job.variables.pseudocount)
    if steps and method.variables == "categories":
        raise InputError(
            f"{method.name} takes categories, which cannot be transformed. Omit --transform."
        )
    if len(steps) == 1:
        return steps[0]
    return steps or None
