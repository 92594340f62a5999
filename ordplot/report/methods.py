"""The methods paragraph, and the settings and versions behind it."""

import platform
from importlib.metadata import version
from typing import Any

from ordplot.errors import plural, seed_in_words
from ordplot.inputs.provenance import WITH
from ordplot.inputs.table import Table
from ordplot.ordination.citations import (
    OF_CORRECTION,
    OF_FUNCTION,
    OF_METRIC,
    OF_ROTATION,
    OF_TRANSFORM,
)
from ordplot.report import verbs
from ordplot.report.blocks import series
from ordplot.report.inputs import SCALINGS, measure_of, rows_lost, transform_of
from ordplot.report.literals import literal
from ordplot.report.reproduction import MACHINE_SETTINGS
from ordplot.report.subject import Subject
from ordplot.version import __version__

_LIBRARIES = ("NumPy", "SciPy", "pandas", "plotnine", "Matplotlib")
_LONGEST_SETTING = 60  # characters
_MOST_NAMED = 12  # variables that the paragraph lists
_CONFERRED: dict[tuple[float, float], str] = {
    (1, 0): "Rows are in principal and columns in standard coordinates.",
    (0, 1): "Rows are in standard and columns in principal coordinates.",
    (1, 1): "Rows and columns are both in principal coordinates.",
}


def paragraph(subject: Subject, source: str | None, results: list[str], stability: str) -> str:
    """Say what was done, in sentences that can go into a paper."""
    sentences = [
        *_on_data(subject, source),
        *results,
        *_on_solving(subject),
        *_on_rotation(subject),
        *_on_inertia(subject),
        stability,
        _on_software(subject),
    ]
    return " ".join(filter(None, sentences))


def _citing(subject: Subject, sentence: str, keys: tuple[str, ...]) -> str:
    """Put a citation before a sentence's full stop."""
    return f"{sentence.removesuffix('.')}{subject.cite(keys)}."


def _on_rotation(subject: Subject) -> list[str]:
    """Say how the axes were turned after the fit, if they were."""
    fit = subject.fit
    if subject.made_elsewhere:
        if not verbs.is_rotated(fit):
            return []
        manner = "" if subject.core.basis.is_orthogonal else " obliquely"
        return [f"The axes were then rotated{manner}."]
    sentences = []
    for verb in verbs.turning(verbs.unturned(fit), fit):
        sources = OF_ROTATION.get(str(verb.args[0]), ())
        sentences.append(_citing(subject, verb.sentence, sources))
    return sentences


def _on_inertia(subject: Subject) -> list[str]:
    """Say which side carries the inertia."""
    fit = subject.fit
    sentences = []
    if fit.conference is not None and len(subject.core.cols.notes):
        shared = "Rows are scaled by the singular values to the power {:g}, and columns to {:g}."
        sentences.append(_CONFERRED.get(fit.conference, shared.format(*fit.conference)))
    return sentences


def _measure(subject: Subject) -> str | None:
    """Name the metric with its source, or give None if the method measured nothing."""
    words = measure_of(subject)
    if words is None:
        return None
    measured = subject.model.dissimilarity.measured
    name = measured.metric.name if measured else None
    cited = subject.cite(OF_METRIC.get(name, ())) if isinstance(name, str) else ""
    if words.endswith(","):  # the citation goes inside the closing comma
        return f"{words.removesuffix(',')}{cited},"
    return words + cited


def _on_data(subject: Subject, source: str | None) -> list[str]:
    """Say which method was applied to what, and how the data were prepared."""
    model = subject.model
    origin = f" from {source}" if source else ""
    function = getattr(model.call.method, "__name__", "")
    cited = subject.cite(model.about.citations or OF_FUNCTION.get(function, ()))
    if subject.made_elsewhere:
        return _on_foreign_result(subject, cited, origin)
    if model.table is None:
        return [f"{subject.method}{cited} was applied to {_matrix_in_words(subject)}{origin}."]
    data = _table_in_words(subject, model.table, origin)
    return [
        f"{subject.method}{cited} was applied to {data}.",
        *_on_preparation(subject, model.table),
    ]


def _on_foreign_result(subject: Subject, cited: str, origin: str) -> list[str]:
    """Describe a result that was computed outside ordplot."""
    model = subject.model
    what = f"{model.title}{cited} of" if cited else f"The result ({model.title}) for"
    sentences = [f"{what} {subject.size}{origin} was computed outside ordplot."]
    if model.table is not None and model.table.transforms:
        sentences.append(f"{transform_of(model.table)}{_transform_sources(subject, model.table)}.")
    if subject.scales_dissimilarities:
        compared = _measure(subject) or "given dissimilarities"
        sentences.append(f"Its distances were compared with {compared.rstrip(',')}.")
    return sentences


def _matrix_in_words(subject: Subject) -> str:
    """Describe an input that was not a table."""
    if subject.scales_dissimilarities:
        return f"the dissimilarities among {subject.size}"
    if subject.model.inner_products is None:
        return subject.size
    kind = "covariances" if subject.model.geometry.unit is None else "correlations"
    return f"the {kind} of {subject.size}"


def _table_in_words(subject: Subject, table: Table, origin: str) -> str:
    """Describe the table, and any dissimilarities or correlations that were taken from it."""
    n_rows, n_variables = table.raw.shape
    names = f" ({series(table.variables)})" if n_variables <= _MOST_NAMED else ""
    size = f"{plural(n_rows, 'row')} and {plural(n_variables, 'variable')}{names}{origin}"
    measure = _measure(subject)
    if measure:
        between = "columns" if subject.noun == "variable" else "rows"
        return f"{measure} between the {between} of a table of {size}"
    association = subject.model.call.settings.get("of")
    if subject.model.inner_products is None or not association:
        return size
    cited = subject.cite(OF_METRIC.get(association, ()))
    if association == "covariance":
        return f"the covariances in a table of {size}"
    return f"the {association.capitalize()} correlations{cited} in a table of {size}"


def _transform_sources(subject: Subject, table: Table) -> str:
    """Cite the sources of the table's transforms."""
    keys: list[str] = []
    for step in table.transforms:
        name = step.partition(WITH)[0]
        keys.extend(OF_TRANSFORM.get(name, ()))
    return subject.cite(keys)


def _on_preparation(subject: Subject, table: Table) -> list[str]:
    """Say what became of missing values, and how the table was transformed and scaled."""
    sentences = []
    n_lost = rows_lost(table)
    if n_lost:
        sentences.append(f"That excludes {plural(n_lost, 'row')} with missing values.")
    elif table.missing == "mean":
        sentences.append("Any missing values were replaced by their variable's mean.")
    elif table.missing == "pairwise" and subject.model.rows_to_columns:
        sentences.append("Any missing cells were left out.")
    elif table.missing == "pairwise":
        sentences.append("Missing values were left out pair by pair.")

    transformed = transform_of(table)
    if transformed:
        clause = transformed.replace(" were ", " were first ", 1)
        sentences.append(f"{clause}{_transform_sources(subject, table)}.")
    if table.scaling.name:
        when = "then" if transformed else "first"
        sentences.append(f"Each variable was {when} {SCALINGS[table.scaling.name]}.")
    return sentences


def _on_solving(subject: Subject) -> list[str]:
    """Say how the solution was found: weights, corrections, starts and convergence."""
    model = subject.model
    arguments = model.call.settings
    sentences = []
    if arguments.get("weights") is not None:
        weighted = "pairs" if subject.scales_dissimilarities else "rows"
        sentences.append(f"The {weighted} were weighted.")
    of_correction = OF_CORRECTION.get(str(arguments.get("correction")), ())
    for sentence in model.about.solving:
        if of_correction and "correction" in sentence:
            sentences.append(_citing(subject, sentence, of_correction))
        else:
            sentences.append(sentence)

    search = model.search
    if search is None:
        return sentences
    if search.stress is not None:
        level = model.pairs.level
        ties = f" (Kruskal's {level.ties} approach to ties)" if level.name == "ordinal" else ""
        best = ""
        if search.n_starts > 1:
            seed = seed_in_words(arguments.get("seed"))
            best = f", and the best of {search.n_starts} starts (seed {seed}) was kept"
        sentences.append(
            f"Stress was minimised on {plural(len(subject.fit.axes), 'axis')} at the {level.name} "
            f"level{ties}{subject.cite(['kruskal1964'])}{best}."
        )
    if search.converged is not None:
        outcome = "converged in" if search.converged else "had not converged after"
        sentences.append(f"The solver {outcome} {plural(search.n_iter, 'iteration')}.")
    return sentences


def _on_software(subject: Subject) -> str:
    """State the versions of ordplot, Python and the libraries."""
    names = [*_LIBRARIES, *subject.model.about.software]
    libraries = series([f"{name} {version(name)}" for name in names])
    work = "The result was summarised" if subject.made_elsewhere else "The analysis was done"
    return f"{work} in ordplot {__version__}, with Python {platform.python_version()}, {libraries}."


def settings(subject: Subject) -> list[str]:
    """Every argument of the method, defaults included, as `name=value`."""
    model = subject.model
    left_out = [*MACHINE_SETTINGS, "columns"]
    if subject.scales_dissimilarities:
        # The reading of a table may have been settled before the method saw it.
        left_out += ["scale", "missing", "metric"]
    arguments = model.call.settings.items()
    return [f"{name}={_brief(value)}" for name, value in arguments if name not in left_out]


def _brief(value: Any) -> str:
    """Write a setting's value, or "(given)" if it is long or cannot be written as Python."""
    try:
        text = literal(value)
    except TypeError:
        return "(given)"
    return text if len(text) <= _LONGEST_SETTING else "(given)"
