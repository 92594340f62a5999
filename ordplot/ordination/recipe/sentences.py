"""A fit's history written for a methods section.

The order of events comes from the history. Sizes, the metric and the course of a search come from
the fit's parts, which also know them of a table from memory and of a file of format 1.
"""

from pathlib import PureWindowsPath

import pandas as pd

from ordplot.errors import plural, seed_in_words
from ordplot.inputs.nouns import Noun
from ordplot.inputs.provenance import WITH
from ordplot.inputs.steps import File, History, Step
from ordplot.inputs.table import Table
from ordplot.inputs.transformation import step_names, with_pseudocount
from ordplot.ordination.citations import OF_CORRECTION, OF_FUNCTION, OF_METRIC, OF_TRANSFORM
from ordplot.ordination.core import Core
from ordplot.ordination.model import Model
from ordplot.ordination.recipe.recording import history_of_fit
from ordplot.ordination.recipe.step_sentences import on_table_step, on_verbs
from ordplot.ordination.recipe.wording import (
    SCALINGS,
    Citations,
    metric_in_words,
    series,
    transform_in_words,
)

_MOST_NAMED = 12  # variables that the paragraph lists


def paragraph(core: Core) -> str:
    """Say all that was done, in sentences that can go into a paper."""
    return " ".join([*on_making(core, Citations()), _on_software(core)])


def on_making(core: Core, cite: Citations) -> list[str]:
    """Give the paragraph's sentences, less the last one on the software."""
    history = history_of_fit(core)
    return [
        *_on_method(core, history, cite),
        *_on_preparation(core, history, cite),
        *_on_constraints(core.model),
        *_on_solving(core, cite),
        *on_verbs(core, history, cite),
    ]


def _on_software(core: Core) -> str:
    release = f"ordplot {core.history.version or ''}".rstrip()
    if core.model.call.method is None:
        return f"The result was summarised in {release}."
    return f"The analysis was done in {release}."


def _on_method(core: Core, history: History, cite: Citations) -> list[str]:
    """Say which method was applied to what."""
    model = core.model
    function = getattr(model.call.method, "__name__", "")
    cited = cite(model.about.citations or OF_FUNCTION.get(function, ()))
    origin = _origin(history)
    size = _size(core)
    if model.call.method is None:
        what = f"{model.title}{cited} of" if cited else f"The result ({model.title}) for"
        sentences = [f"{what} {size}{origin} was computed outside ordplot."]
        if model.scales_dissimilarities:
            compared = _measure(model, cite) or "given dissimilarities"
            sentences.append(f"Its distances were compared with {compared.rstrip(',')}.")
        return sentences

    if model.table is not None:
        data = _table_in_words(core, model.table, origin, cite)
    elif model.sources is not None:
        sources = plural(len(model.sources.names), "source")
        data = f"the dissimilarities among {size} in each of {sources}{origin}"
    elif model.scales_dissimilarities:
        data = f"the dissimilarities among {size}{origin}"
    elif model.inner_products is not None:
        kind = "covariances" if model.geometry.unit is None else "correlations"
        data = f"the {kind} of {size}{origin}"
    else:
        data = size + origin
    return [f"{model.about.title}{cited} was applied to {data}."]


def _origin(history: History) -> str:
    """Say where the data came from, as in ' from dune.csv'. Nothing is said of data from memory."""
    if history.start is not None or not history.steps[0].arguments:
        return ""
    step = history.steps[0]
    source = step.arguments[0]
    if step.function == "datasets.load":
        return f" from the example data set {source}"
    if not isinstance(source, File):
        return ""
    name = PureWindowsPath(source.path).name  # which splits at slashes of both kinds
    if "sheet" in step.options:
        return f" from sheet {step.options['sheet']} of {name}"
    return f" from {name}"


def _size(core: Core) -> str:
    """Count the fitted rows, as in '20 sites' or '9 objects'."""
    return core.noun("rows").counted(len(core.rows.blocks[0].notes))


def _measure(model: Model, cite: Citations) -> str | None:
    """Name the metric with its source, or give None if the method measured nothing."""
    measured = model.dissimilarity.measured if model.scales_dissimilarities else None
    if measured is None:
        return None
    words = metric_in_words(measured.metric)
    name = measured.metric.name
    cited = cite(OF_METRIC.get(name, ())) if isinstance(name, str) else ""
    if words.endswith(","):  # The citation goes inside the closing comma.
        return f"{words.removesuffix(',')}{cited},"
    return words + cited


def _table_in_words(core: Core, table: Table, origin: str, cite: Citations) -> str:
    """Describe the table, and any dissimilarities or correlations that were taken from it."""
    model = core.model
    rows, cols = core.table_nouns
    n_rows, n_variables = table.raw.shape
    names = f" ({series(table.variables)})" if n_variables <= _MOST_NAMED else ""
    size = f"{rows.counted(n_rows)} and {cols.counted(n_variables)}{names}"
    described = f"a table of {size}{origin}"
    measure = _measure(model, cite)
    if measure:
        between = core.noun("rows").many
        return f"{measure} between the {between} of {described}"
    association = model.call.settings.get("of")
    if model.inner_products is None or not association:
        return described
    if association == "covariance":
        return f"the covariances in {described}"
    cited = cite(OF_METRIC.get(association, ()))
    return f"the {association.capitalize()} correlations{cited} in {described}"


def _on_preparation(core: Core, history: History, cite: Citations) -> list[str]:
    """Say what was done to the data before the method, in order."""
    table = core.model.table
    rows, _ = core.table_nouns
    sentences = [] if table is None else _on_gaps(core.model, table, rows)
    transforms: list[str] = []  # those since the last step of another kind
    for step in history.steps:
        if step.function == "transform":
            transforms += _transforms_of(step)
        elif step.gives != "fit":
            said = on_table_step(step, rows)
            if said:
                sentences += [*_on_transforms(transforms, core, cite), *said]
                transforms = []
    if table is None:
        return [*sentences, *_on_transforms(transforms, core, cite)]

    transforms += table.transforms[len(table.earlier_transforms) :]  # the method's own
    if len(table.transforms) >= len(transforms):
        # The table also knows of transforms before a change that ended its history.
        transforms = list(table.transforms)
    sentences += _on_transforms(transforms, core, cite)
    if table.scaling.name:
        when = "then" if transforms else "first"
        sentences.append(f"Each variable was {when} {SCALINGS[table.scaling.name]}.")
    return sentences


def _transforms_of(step: Step) -> list[str]:
    """List what a call of `transform` did, as a table's `transforms` do."""
    how = step.arguments[0]
    names = step_names("z" if how is True else how)
    return with_pseudocount(names, step.options.get("pseudocount"))


def _on_transforms(transforms: list[str], core: Core, cite: Citations) -> list[str]:
    if not transforms:
        return []
    table = core.model.table
    values = "numeric values" if table is not None and table.levels else "values"
    rows, _ = core.table_nouns
    done = ", and then ".join(transform_in_words(step, rows) for step in transforms)
    sources = [key for step in transforms for key in OF_TRANSFORM.get(step.partition(WITH)[0], ())]
    return [f"The {values} were {done}{cite(sources)}."]


def _on_gaps(model: Model, table: Table, rows: Noun) -> list[str]:
    """Say what became of missing values."""
    n_lost = len(table.dropped) + table.dropped_earlier
    if n_lost:
        return [f"That excludes {rows.counted(n_lost)} with missing values."]
    if table.missing == "mean":
        return ["Any missing values were replaced by their variable's mean."]
    if table.missing == "pairwise" and model.rows_to_columns:
        return ["Any missing cells were left out."]
    if table.missing == "pairwise":
        return ["Missing values were left out pair by pair."]
    return []


def _on_constraints(model: Model) -> list[str]:
    """Say which variables or groups the axes were fitted to, where the call names them."""
    sentences = []
    settings = model.call.settings
    constraints = _terms_in_words(settings.get("constraints"))
    if constraints:
        sentences.append(f"The axes were constrained by {constraints}.")
    condition = _terms_in_words(settings.get("condition"))
    if condition:
        sentences.append(f"The effects of {condition} were partialled out first.")
    second_set = _terms_in_words(settings.get("y"))
    if second_set:
        sentences.append(f"The second set of variables was {second_set}.")
    if model.geometry.groups:
        sentences.append(f"The axes were fitted to separate the levels of {model.geometry.groups}.")
    return sentences


def _terms_in_words(terms: object) -> str | None:
    """Name the terms of a formula, a list of names, a Series or a frame."""
    if isinstance(terms, str):
        return terms.strip().removeprefix("~").strip()
    if isinstance(terms, list | tuple) and all(isinstance(term, str) for term in terms):
        return series(terms)
    if isinstance(terms, pd.DataFrame):
        return series(terms.columns)
    if isinstance(terms, pd.Series) and terms.name is not None:
        return str(terms.name)
    return None if terms is None else "the variables of a second table"


def _on_solving(core: Core, cite: Citations) -> list[str]:
    """Say how the solution was found: weights, corrections, starts and convergence."""
    model = core.model
    settings = model.call.settings
    sentences = []
    if settings.get("weights") is not None:
        weighted = "pairs" if model.scales_dissimilarities else core.noun("rows").many
        sentences.append(f"The {weighted} were weighted.")
    of_correction = OF_CORRECTION.get(str(settings.get("correction")), ())
    for sentence in model.about.solving:
        if of_correction and "correction" in sentence:
            sentence = f"{sentence.removesuffix('.')}{cite(of_correction)}."
        sentences.append(sentence)

    search = model.search
    if search is None:
        return sentences
    if search.stress is not None:
        level = model.pairs.level
        ties = f" (Kruskal's {level.ties} approach to ties)" if level.name == "ordinal" else ""
        best = ""
        if search.n_starts > 1:
            seed = seed_in_words(settings.get("seed"))
            best = f", the best of {search.n_starts} starts (seed {seed})"
        sentences.append(
            f"Stress was minimised on {plural(len(core.axes), 'axis')} at the {level.name} "
            f"level{ties}{cite(['kruskal1964'])}. "
            f"Kruskal's stress-1 was {search.stress:.3f}{best}."
        )
    if search.converged is not None:
        outcome = "converged in" if search.converged else "had not converged after"
        sentences.append(f"The solver {outcome} {plural(search.n_iter, 'iteration')}.")
    return sentences
