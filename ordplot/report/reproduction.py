"""The script that gives a fit again from the data inside the page.

The recipe's own code starts from files and variables that the reader of a page may not have. This
script starts from the data as the fit holds them, and then follows the recipe's verbs.
"""

from inspect import signature
from typing import Any

import numpy as np
import pandas as pd

from ordplot.errors import InputError, collected
from ordplot.inputs import foreign, frames
from ordplot.inputs.dissimilarity import Dissimilarity
from ordplot.inputs.proximities import dissimilarity, distances
from ordplot.inputs.steps import MACHINE_SETTINGS
from ordplot.inputs.table import Table
from ordplot.inputs.transforms import transform
from ordplot.numerics.arrays import Array
from ordplot.ordination.ordination import Ordination, core_of
from ordplot.ordination.recipe.literals import Source, call, literal
from ordplot.report.elements import add_elements
from ordplot.report.replay import align, replay
from ordplot.report.result import from_result
from ordplot.report.script import Script, Term
from ordplot.report.topic import QUICK, Topic

_READING = ("columns", "scale", "missing", "metric")
_MOST_LISTED = 30


def reproduction(topic: Topic, holds_data: bool) -> Script:
    """Write a script that defines `fit` from the page's data, and try it out if that is quick."""
    fit = topic.fit
    fitted = topic.model.call
    if fitted.method is None:
        return from_result(fit)
    script = Script(holds_data)
    source, options = _input(topic, script)
    options |= _settings(topic, script)
    codes = {name: term.code for name, term in options.items()}
    script.lines.append(call(f"fit = op.{fitted.method.__name__}", [source.code], codes))

    trial = None
    flips = None
    if not script.needs and topic.refit_cost <= QUICK:
        values = {name: term.value for name, term in options.items()}
        if "progress" in fitted.settings:
            values["progress"] = False
        try:
            with collected():
                trial = fitted.method(source.value, **values)
        except InputError:
            return from_result(fit)
        flips = _flips(trial, fit)
        if flips is None:
            trial = None
            script.gaps.append(
                "When it was tried, this call did not give the same coordinates, so the fit "
                "depended on something that it does not remember."
            )
    script.checked = trial is not None
    has_seed = isinstance(fitted.settings.get("seed", 0), int | np.integer)
    if not script.checked and not has_seed:
        script.gaps.append(
            "The fit had no fixed seed, so any random start or sample will differ. Fit with a "
            "whole number as the seed to make it repeatable."
        )

    trial = replay(fit, script, trial)
    if trial is not None and flips is not None:
        align(fit, script, trial, flips)
    add_elements(fit, script, trial)
    return script


def _flips(refit: Ordination, fit: Ordination) -> Array | None:
    """The signs by which two solvers' axes differ, or None if they differ by more."""
    new, old = (c.rows.blocks[0].standard * c.basis.singular for c in map(core_of, (refit, fit)))
    if new.shape != old.shape:
        return None
    flips = np.where(np.sum(new * old, axis=0) < 0, -1.0, 1.0)
    return flips if np.allclose(new * flips, old, rtol=0, atol=1e-6 * abs(old).max()) else None


def _plain(options: dict[str, Any]) -> dict[str, Term]:
    return {name: Term(value, value) for name, value in options.items()}


def _input(topic: Topic, script: Script) -> tuple[Term, dict[str, Term]]:
    """The method's first argument, and the options that say how to read it."""
    model = topic.model
    if model.sources is not None:
        return script.read("pairs", model.sources.to_frame(), "the list of pairs by source"), {}
    if model.table is None:
        return _matrix(topic, script), {}
    table = model.table.as_given()
    data = script.read_table("data", table, "the table that was fitted")
    scaling = model.table.scaling.name
    scale = True if scaling == "z" else scaling
    options = _columns(table, data) | _plain(
        ({"scale": scale} if scale else {})
        | ({} if table.missing == "raise" else {"missing": table.missing})
    )
    if not topic.scales_dissimilarities:
        given = model.call.settings  # a method may scale its table otherwise than it was asked to
        options = {k: term for k, term in options.items() if k in given and k != "scale"}
        return data, options | _plain({"scale": given["scale"]} if given.get("scale") else {})
    own_transforms = model.table.transforms[len(table.transforms) :]
    if own_transforms:
        settled: dict[str, Term] = {
            name: options[name] for name in ("columns", "missing") if name in options
        }
        codes = {name: term.code for name, term in settled.items()}
        script.lines.append(call("data = op.transform", [data.code, list(own_transforms)], codes))
        if data.value is not None:
            values = {name: term.value for name, term in settled.items()}
            data = Term(data.code, transform(data.value, list(own_transforms), **values))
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


def _matrix(topic: Topic, script: Script) -> Term:
    model, labels = topic.model, topic.labels
    of_pairs = topic.scales_dissimilarities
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


def _settings(topic: Topic, script: Script) -> dict[str, Term]:
    """The arguments that differ from their defaults, and the seed, whatever it is."""
    model = topic.model
    found: dict[str, Term] = {}
    assert model.call.method is not None
    parameters = signature(model.call.method).parameters
    for name, value in model.call.settings.items():
        default = parameters[name].default
        if name == "seed":
            found |= _plain({name: value}) if isinstance(value, int | np.integer) else {}
        elif name == "transform" and topic.scales_dissimilarities:
            continue  # It was applied before the dissimilarities were measured.
        elif name not in (*_READING, *MACHINE_SETTINGS) and not (
            type(value) is type(default) and value == default
        ):
            found[name] = _argument(name, value, topic, script)
    return found


def _argument(name: str, value: Any, topic: Topic, script: Script) -> Term:
    """Write a method's argument as a literal, or else offer it as a file."""
    what = f"what the fit was given as {name}"
    if name == "data":  # The fitted table has that name.
        name = "model_data"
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
    table = topic.model.table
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
