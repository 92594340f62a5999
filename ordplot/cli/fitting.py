"""From a file and the options to finished fits."""

import re
from typing import Any

import pandas as pd

import ordplot as op
from ordplot.cli.console import Console
from ordplot.cli.counts import with_counts_prepared
from ordplot.cli.finishing import finished, with_col_metadata
from ordplot.cli.job import Job
from ordplot.cli.loading import Data
from ordplot.cli.metadata import load_metadata
from ordplot.cli.methods import Method, asked_methods, further_settings, refuse_idle_options
from ordplot.cli.notes import MOST_OTHERS_LISTED, Log, on_gaps, what_was_fitted
from ordplot.cli.orientation import load_samples
from ordplot.cli.preparing import prepared_table
from ordplot.cli.saved import is_saved, open_saved, refuse_fitting_options
from ordplot.cli.units import scale_hint
from ordplot.cli.values import stated
from ordplot.cli.variables import column_groups, model_of, second_set
from ordplot.errors import InputError, collected, listing, plural
from ordplot.inputs.sources import read_sources
from ordplot.ordination.ordination import Ordination, core_of
from ordplot.ordination.recipe.recording import history_of_fit
from ordplot.remedies import message_of


def one_fit(job: Job, console: Console) -> tuple[Ordination, Log]:
    """Fit the one method that was asked for, and give the notes on doing so."""
    if len(asked_methods(job.fitting)) > 1 and not is_saved(job.file):
        raise InputError("Only explore takes several methods. Give one.")
    fits, log = all_fits(job, console)
    return next(iter(fits.values())), log


def all_fits(job: Job, console: Console) -> tuple[dict[str, Ordination], Log]:
    """Fit each method that was asked for, or open a saved fit. The fits are keyed by name."""
    if is_saved(job.file):
        return _saved_fit(job, console)
    log = Log(notes=console.notes)
    methods = asked_methods(job.fitting)
    if methods:  # refuse mistakes before a large file is read
        refuse_idle_options(methods, job.fitting, job.variables)
        further_settings(methods, job.fitting)
    need = _common_need(methods)

    console.status("Reading…")
    data = load_samples(log, job.file, job.reading, job.variables, job.fitting.metric, need)
    job, data = with_counts_prepared(log, job, data)
    if not methods:
        methods = [Method("cmds" if data.is_matrix or job.fitting.metric else "pca")]
        refuse_idle_options(methods, job.fitting, job.variables)
    settings = job.preferred | further_settings(methods, job.fitting)
    metadata = load_metadata(
        log,
        job.variables.metadata,
        job.variables.metadata_option,
        _labels(data, need),
        "rows",
        _modelled(job, methods),
    )
    log.reading = log.notes[1:]  # the first note is the size, which a report gives itself

    fits = {}
    for method in methods:
        console.status(f"Fitting {method.name}…")
        own = {key: value for key, value in settings.items() if key in method.defaults}
        if "progress" in method.defaults:
            own["progress"] = console.is_watched
        fit, used = _fitted(log, job, method, data, metadata, own)
        fits[method.name] = finished(job, fit, metadata, used)
    fits = with_col_metadata(log, job.variables, fits)
    console.notes[:] = dict.fromkeys(console.notes)
    return fits, log


def _common_need(methods: list[Method]) -> str | None:
    """Say what the file must hold for all these methods, in the terms of `Method.needs`."""
    needs = {method.needs for method in methods}
    if "associations" in needs and len(needs) > 1:
        raise InputError("eigen maps the variables, so it cannot be linked to maps of the rows.")
    if "sources" in needs and len(needs) > 1:
        raise InputError("indscal reads several sources, and the other methods one. Give it alone.")
    if "table" in needs:
        return "table"
    return next(iter(needs), None)


def _modelled(job: Job, methods: list[Method]) -> str | None:
    """The text that names the metadata's columns in the model; None if it may take them all."""
    how = job.fitting
    named = how.constraints or how.y_columns or []
    if not named and any(method.takes("constraints") or method.takes("y") for method in methods):
        return None
    return " ".join([*named, *(how.condition or [])])


def _saved_fit(job: Job, console: Console) -> tuple[dict[str, Ordination], Log]:
    """Open a saved fit, and apply the options that come after fitting."""
    refuse_fitting_options(job.file, job.fitting, job.variables, job.reading)
    log = Log(notes=console.notes)
    console.status("Reading…")
    fit = open_saved(job.file)
    core = core_of(fit)
    log.n_saved_steps = len(history_of_fit(core).steps)
    rows = core.rows.notes.index
    log.notes.append(
        f"Read a saved fit from {job.file}: {core.model.title} of {plural(len(rows), 'row')}."
    )
    metadata = load_metadata(
        log, job.variables.metadata, job.variables.metadata_option, rows, "rows"
    )
    log.reading = log.notes.copy()
    fits = {core.model.title: finished(job, fit, metadata, [])}
    return with_col_metadata(log, job.variables, fits), log


def _labels(data: Data, need: str | None) -> pd.Index:
    """What the fit's rows will be called."""
    read = data.content
    if need == "sources":
        with collected():  # the fit gives these warnings itself
            return read_sources(read, 1)[1].index
    if not isinstance(read, pd.DataFrame):
        return read.labels
    return read.columns if need == "associations" else read.index


def _n_axes(job: Job, method: Method) -> int | None:
    """Choose how many axes to fit: as asked, or enough to show. None leaves the default."""
    usual = method.defaults["n_axes"]
    if job.fitting.n_axes is not None or usual is None:
        return job.fitting.n_axes
    highest = 0
    for axis in job.axes:
        digits = re.search(r"\d+$", str(axis))  # as in 3 or "NMDS3"
        if digits:
            highest = max(highest, int(digits[0]))
    return highest if highest > usual else None


def _fitted(
    log: Log,
    job: Job,
    method: Method,
    data: Data,
    metadata: pd.DataFrame | None,
    settings: dict[str, Any],
) -> tuple[Ordination, list[str]]:
    """Run one method. Give its result, and the names of the columns that it took besides."""
    options = stated(
        n_axes=_n_axes(job, method),
        level=job.fitting.level,
        perplexity=job.fitting.perplexity,
        seed=job.fitting.seed or 0,
    )
    further, used = _second_sets(log, job, method, data, metadata)
    options |= further
    prepared = data.content
    if not data.is_matrix:
        prepared, how_to_take = prepared_table(job, method, prepared, used)
        options |= how_to_take
    options = {key: value for key, value in options.items() if key in method.defaults}

    try:
        fit = getattr(op, method.name)(prepared, **options, **settings)
    except InputError as error:
        # Rows are dropped by default here, so a complaint about their number needs its cause.
        is_about_rows = re.search(r"\d rows?\b", str(error))
        if options.get("missing") == "drop" and is_about_rows:
            gaps = on_gaps(data.content, options.get("columns"))
            if gaps:
                raise InputError(message_of(error), f" {gaps}") from None
        raise
    log.notes.append(what_was_fitted(fit, options))
    table = core_of(fit).model.table
    if table is not None and len(table.labels) < len(data.content):
        gaps = on_gaps(data.content, table.variables)
        if gaps:
            log.notes.append(gaps)
    hint = scale_hint(fit, method)
    if hint:
        log.notes.append(hint)
    return fit, used


def _second_sets(
    log: Log, job: Job, method: Method, data: Data, metadata: pd.DataFrame | None
) -> tuple[dict[str, Any], list[str]]:
    """Give the arguments for constraints, groups or a second set, and the columns in them."""
    options: dict[str, Any] = {}
    used: list[str] = []
    frame = pd.DataFrame() if data.is_matrix else data.content
    if method.takes("constraints"):
        options, constraints, condition = model_of(job.fitting, frame, metadata)
        used = list(dict.fromkeys(constraints + condition))
        log.notes.append(f"Took {listing(constraints, MOST_OTHERS_LISTED)} as the constraints.")
        if condition:
            log.notes.append(f"Took {listing(condition, MOST_OTHERS_LISTED)} as the condition.")
    if data.is_matrix:
        return options, used
    if method.variables == "groups":
        options["groups"] = column_groups(job.fitting, job.variables, frame)
        return options, used
    for argument, role in (("groups", "groups"), ("y", "second set")):
        if method.takes(argument):
            options[argument], used = second_set(job.fitting, argument, frame, metadata)
            log.notes.append(f"Took {listing(used, MOST_OTHERS_LISTED)} as the {role}.")
    return options, used
