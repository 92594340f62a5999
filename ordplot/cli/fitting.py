"""From a file and the options to finished fits."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any

import pandas as pd

import ordplot as op
from ordplot.cli import values
from ordplot.cli.console import Console
from ordplot.cli.figures import variables_side
from ordplot.cli.loading import Data
from ordplot.cli.metadata import load_metadata
from ordplot.cli.methods import Method, asked_methods, further_settings, refuse_idle_options
from ordplot.cli.notes import Log
from ordplot.cli.options import Fitting, Reading, Variables
from ordplot.cli.orientation import load_samples
from ordplot.cli.saved import is_saved, open_saved, refuse_fitting_options
from ordplot.cli.units import scale_hint
from ordplot.cli.values import stated
from ordplot.cli.variables import chosen_columns, column_groups, columns_of, model_of, second_set
from ordplot.errors import InputError, collected, listing, plural
from ordplot.inputs.sources import read_sources
from ordplot.ordination.ordination import Ordination, core_of
from ordplot.ordination.recipe.recording import history_of_fit
from ordplot.remedies import Message, Option, OptionName, message_of

_MOST_GAPS_LISTED = 8
_MOST_VARIABLES_LISTED = 40
_MOST_OTHERS_LISTED = 20


@dataclass(frozen=True)
class Job:
    """What a command asks for."""

    file: str
    fitting: Fitting
    variables: Variables
    reading: Reading
    axes: tuple[Any, ...] = (1, 2)  # which the fit must have
    aside: list[str] = field(default_factory=list)  # columns with another use, such as a map
    preferred: dict[str, Any] = field(default_factory=dict)  # settings, for methods that take them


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
        fits[method.name] = _finished(job, fit, metadata, used)
    fits = _with_col_metadata(log, job.variables, fits)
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
    fits = {core.model.title: _finished(job, fit, metadata, [])}
    return _with_col_metadata(log, job.variables, fits), log


def _with_col_metadata(
    log: Log, variables: Variables, fits: dict[str, Ordination]
) -> dict[str, Ordination]:
    """Join the columns' metadata to the fits.

    This waits until after fitting, since the columns may be categories and some fits have none.
    """
    file = variables.col_metadata
    how = variables.col_metadata_option
    if file is None and not how:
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
        prepared, how_to_take = _prepared(job, method, prepared, used)
        options |= how_to_take
    options = {key: value for key, value in options.items() if key in method.defaults}

    try:
        fit = getattr(op, method.name)(prepared, **options, **settings)
    except InputError as error:
        # Rows are dropped by default here, so a complaint about their number needs its cause.
        if options.get("missing") == "drop" and re.search(r"\d rows?\b", str(error)):
            gaps = _gaps(data, options.get("columns"))
            if gaps:
                raise InputError(message_of(error), f" {gaps}") from None
        raise
    log.notes.append(_what_was_fitted(fit, options))
    table = core_of(fit).model.table
    if table is not None and len(table.labels) < len(data.content):
        gaps = _gaps(data, table.variables)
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
        log.notes.append(f"Took {listing(constraints, _MOST_OTHERS_LISTED)} as the constraints.")
        if condition:
            log.notes.append(f"Took {listing(condition, _MOST_OTHERS_LISTED)} as the condition.")
    if data.is_matrix:
        return options, used
    if method.variables == "groups":
        options["groups"] = column_groups(job.fitting, job.variables, frame)
        return options, used
    for argument, role in (("groups", "groups"), ("y", "second set")):
        if method.takes(argument):
            options[argument], used = second_set(job.fitting, argument, frame, metadata)
            log.notes.append(f"Took {listing(used, _MOST_OTHERS_LISTED)} as the {role}.")
    return options, used


def _gaps(data: Data, columns: Any) -> str:
    """Write a sentence on the variables whose missing cells cost rows, or nothing if none do."""
    if data.is_matrix:
        return ""
    frame = data.content
    variables = frame.select_dtypes("number") if columns is None else frame[columns]
    counts = variables.isna().sum()
    worst = counts[counts > 0].sort_values(ascending=False, kind="stable")
    if worst.empty:
        return ""
    listed = worst.iloc[:_MOST_GAPS_LISTED]
    shown = ", ".join(f"{name!r} ({count:,})" for name, count in listed.items())
    if len(listed) < len(worst):
        shown += " and more"
    return f"Rows were dropped for missing cells in {shown}."


def _prepared(
    job: Job, method: Method, data: pd.DataFrame, used: list[str]
) -> tuple[Any, dict[str, Any]]:
    """The table after any transform, and the arguments that say how to take it."""
    variables = job.variables
    metric = job.fitting.metric
    takes = "both" if metric == "gower" and method.needs is None else method.variables
    if method.variables != "numbers" and variables.transform:
        raise InputError(
            f"{method.name} takes categories, which cannot be transformed. Omit --transform."
        )
    aside = [name for name in (*job.aside, *used) if name in data.columns]
    columns = None if takes == "groups" else chosen_columns(variables, data, aside, takes)
    keeps_gaps = method.defaults.get("missing") == "pairwise" and not variables.transform
    usual = "pairwise" if keeps_gaps else "drop"
    missing = usual if variables.missing is None else variables.missing
    options = stated(columns=columns, missing=missing)
    of_metric = stated(pseudocount=variables.pseudocount, tree=variables.tree)
    if variables.transform:
        of_transform = {}
        if variables.transform == "clr":  # then the pseudocount is not the metric's
            of_transform = stated(pseudocount=of_metric.pop("pseudocount", None))
        data = op.transform(data, variables.transform, **options, **of_transform)
    if of_metric:
        if metric is None or "metric" not in method.defaults:
            raise InputError(
                "--tree goes with a UniFrac --metric, and --pseudocount with --metric aitchison or "
                "--transform clr. Add that, or leave the option out."
            )
        options |= stated(scale=variables.scale or None) | of_metric
        return op.distances(data, metric, **options), {}
    if method.needs == "associations":
        return data, options | {"of": metric or "pearson"}
    if metric is None and job.reading.matrix is False and columns is None:
        # Naming the variables keeps a square table from being taken for dissimilarities.
        numeric = data.select_dtypes("number").columns
        if method.needs is None and len(numeric):
            options["columns"] = list(numeric)
    return data, options | stated(metric=metric, scale=variables.scale or None)


def _what_was_fitted(fit: Ordination, options: dict[str, Any]) -> str:
    """Write the note that names the method, and the rows and columns that it used."""
    model = core_of(fit).model
    table = model.table
    if table is None:
        return f"{model.title} of {plural(len(fit.row_coords), 'object')}."

    title = model.title
    measured = model.dissimilarity.measured if "metric" in model.call.settings else None
    title_names_metric = measured and model.about.variant == measured.metric.name
    if not title_names_metric:
        if options.get("of"):
            title += f" ({options['of']})"
        elif measured:
            title += f" ({measured.metric.name} distance)"
    note = (
        f"{title} of {plural(len(table.labels), 'row')}, using "
        f"{plural(len(table.variables), 'column')}: "
        f"{listing(table.variables, _MOST_VARIABLES_LISTED)}"
    )
    if table.transform:
        note += f", after the {' and '.join(table.transforms)} transform"
    others = table.notes.columns
    if len(others):
        note += f". Not among the variables: {listing(others, _MOST_OTHERS_LISTED)}"
    return f"{note}."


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


def _finished(
    job: Job, fit: Ordination, metadata: pd.DataFrame | None, used: list[str]
) -> Ordination:
    """Join the metadata to a fit, and then rotate it and confer its inertia as asked."""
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
    return fit
