"""Writing the Python that gives a fit again, from what the fit remembers."""

from inspect import signature
from typing import Any

import numpy as np
import pandas as pd

from ordplot.errors import InputError, collected
from ordplot.inputs import foreign, frames
from ordplot.inputs.dissimilarity import Dissimilarity
from ordplot.inputs.proximities import dissimilarity, distances
from ordplot.inputs.table import Table
from ordplot.numerics.arrays import Array
from ordplot.ordination.ordination import Ordination, core_of
from ordplot.report import verbs
from ordplot.report.elements import add_elements
from ordplot.report.literals import Source, call, literal
from ordplot.report.result import from_result
from ordplot.report.script import Script, Term
from ordplot.report.subject import QUICK, Subject

MACHINE_SETTINGS = ("n_jobs", "progress")  # which no result depends on
_READING = ("columns", "scale", "missing", "metric")
_MOST_LISTED = 30


def reproduction(subject: Subject, holds_data: bool) -> Script:
    """A script that defines `fit`, tried out if that is quick."""
    fit, method = subject.fit, subject.model.call.method
    if method is None:
        return from_result(fit)
    script = Script(holds_data)
    source, options = _input(subject, script)
    options |= _settings(subject, script)
    codes = {name: term.code for name, term in options.items()}
    script.lines.append(call(f"fit = op.{method.__name__}", [source.code], codes))
    start, fresh = None, verbs.unturned(fit)
    if not script.needs and subject.refit_cost <= QUICK:
        quiet = {"progress": False} if "progress" in subject.model.call.settings else {}
        try:
            with collected():
                start = method(source.value, **{k: t.value for k, t in options.items()} | quiet)
        except InputError:
            return from_result(fit)
        if (flips := _flips(start, fit)) is not None:
            fresh = Ordination(core_of(fit).with_turn(flips[:, None] * core_of(start).basis.turn))
        else:
            start = None
            script.gaps.append(
                "When it was tried, this call did not give the same coordinates, so the fit "
                "depended on something that it does not remember."
            )
    script.checked = start is not None
    if not script.checked and not isinstance(
        subject.model.call.settings.get("seed", 0), int | np.integer
    ):
        script.gaps.append(
            "The fit had no fixed seed, so any random start or sample will differ. Fit with a "
            "whole number as the seed to make it repeatable."
        )
    add_elements(fit, script, start)
    if fit.conference is not None and (start is None or start.conference != fit.conference):
        _apply(script, verbs.conferring(fit))
    for verb in verbs.turning(fresh, fit):
        _apply(script, verb)
    return script


def _apply(script: Script, verb: verbs.Verb) -> None:
    options = {} if verb.n_axes is None else {"n_axes": verb.n_axes}
    script.lines.append(call(f"fit = fit.{verb.name}", verb.args, options))


def _flips(refit: Ordination, fit: Ordination) -> Array | None:
    """The signs by which two solvers' axes differ, or None if they differ by more."""
    new, old = (c.rows.blocks[0].standard * c.basis.singular for c in map(core_of, (refit, fit)))
    if new.shape != old.shape:
        return None
    flips = np.where(np.sum(new * old, axis=0) < 0, -1.0, 1.0)
    return flips if np.allclose(new * flips, old, rtol=0, atol=1e-6 * abs(old).max()) else None


def _plain(options: dict[str, Any]) -> dict[str, Term]:
    return {name: Term(value, value) for name, value in options.items()}


def _input(subject: Subject, script: Script) -> tuple[Term, dict[str, Term]]:
    """The method's first argument, and the options that say how to read it."""
    model = subject.model
    if model.sources is not None:
        return script.read("pairs", model.sources.to_frame(), "the list of pairs by source"), {}
    if model.table is None:
        return _matrix(subject, script), {}
    table = model.table
    data = script.read_table("data", table, "the table that was fitted")
    scale = {"z": True}.get(table.scaling.name or "", table.scaling.name)
    options = _columns(table, data) | _plain(
        ({"scale": scale} if scale else {})
        | ({} if table.missing == "raise" else {"missing": table.missing})
    )
    if not subject.scales_dissimilarities:
        given = model.call.settings  # a method may scale its table otherwise than it was asked to
        options = {k: term for k, term in options.items() if k in given and k != "scale"}
        return data, options | _plain({"scale": given["scale"]} if given.get("scale") else {})
    measured = model.dissimilarity.measured
    assert measured is not None
    name = measured.metric.name
    metric = Term(name, name)
    if not isinstance(name, str):
        metric = script.need("metric", "the function that measured the dissimilarities")
    extra = {"between": "cols"} if measured.between == "cols" else {}
    options |= _plain(extra | measured.metric.settings)
    if measured.metric.has_tree:
        options["tree"] = script.need("tree", "the path of the phylogeny's Newick file")
    codes = {name: term.code for name, term in options.items()}
    script.lines.append(call("d = op.distances", [data.code, metric.code], codes))
    if script.needs:
        return Term(Source("d"), None), {}
    value = distances(data.value, metric.value, **{k: t.value for k, t in options.items()})
    return Term(Source("d"), value), {}


def _columns(table: Table, data: Term) -> dict[str, Term]:
    # A file's column names are text; the reader's own table has the names that were fitted.
    name: Any = (lambda column: column) if data.value is None else str
    variables, others = [*map(name, table.variables)], [*map(name, table.notes.columns)]
    if not others and not table.levels:
        return {}
    if len(variables) <= max(_MOST_LISTED, len(others)):
        return _plain({"columns": variables})
    return {"columns": Term(Source(f"data.columns.drop({literal(others)})"), variables)}


def _matrix(subject: Subject, script: Script) -> Term:
    model, labels = subject.model, subject.labels
    of_pairs = subject.scales_dissimilarities
    what = f"the square matrix of {'dissimilarities' if of_pairs else 'associations'}"
    if not script.has_room(len(labels) ** 2):
        matrix = script.need("matrix", what)
    else:
        values = model.dissimilarity.to_frame().to_numpy() if of_pairs else model.inner_products
        repeats = labels.astype(str).has_duplicates
        frame = pd.DataFrame(values, labels, None if repeats else labels)
        matrix = script.read("matrix", frame, what)
        if repeats or labels.inferred_type != "string":
            script.lines.append("matrix.columns = matrix.index")
            matrix.value.columns = matrix.value.index
    if not of_pairs:
        return matrix
    script.lines.append("d = op.dissimilarity(matrix)")
    return Term(Source("d"), None if matrix.value is None else dissimilarity(matrix.value))


def _settings(subject: Subject, script: Script) -> dict[str, Term]:
    """The arguments that differ from their defaults, and the seed, whatever it is."""
    model = subject.model
    found: dict[str, Term] = {}
    assert model.call.method is not None
    parameters = signature(model.call.method).parameters
    for name, value in model.call.settings.items():
        default = parameters[name].default
        if name == "seed":
            found |= _plain({name: value}) if isinstance(value, int | np.integer) else {}
        elif name not in (*_READING, *MACHINE_SETTINGS) and not (
            type(value) is type(default) and value == default
        ):
            found[name] = _argument(name, value, subject, script)
    return found


def _argument(name: str, value: Any, subject: Subject, script: Script) -> Term:
    what = f"what the fit was given as {name}"
    of_lists = isinstance(value, dict) and all(isinstance(v, list) for v in value.values())
    is_long = pd.api.types.is_list_like(value) and len(value) > _MOST_LISTED
    if of_lists or not is_long:
        try:
            literal(value)
            return Term(value, value)
        except TypeError:
            pass
    if isinstance(value, Table):
        return script.read_table(name, value, what)
    if isinstance(value, Ordination | Dissimilarity) or callable(value):
        return script.need(name, what)
    flat = not foreign.is_frame(value) and not isinstance(value, dict) and np.ndim(value) == 1
    labelled = isinstance(value, pd.Series | pd.DataFrame)
    frame = pd.DataFrame({name: value}) if flat and not labelled else frames.as_frame(value)
    table = subject.model.table
    if not labelled and table and len(frame) == len(table.labels) + len(table.dropped):
        frame = frames.aligned(frame.to_dict("series"), table.labels, name, table.dropped)
    term = script.read(name, frame, what)
    if term.value is None or (not flat and (labelled or foreign.is_frame(value))):
        return term
    if labelled:
        return Term(Source(f"{name}.iloc[:, 0]"), term.value.iloc[:, 0])
    if flat:
        return Term(Source(f"{name}.iloc[:, 0].to_numpy()"), term.value.iloc[:, 0].to_numpy())
    return Term(Source(f"{name}.to_numpy()"), term.value.to_numpy())
