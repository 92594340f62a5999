"""The methods paragraph, and the settings and versions behind it."""

import platform
from importlib.metadata import version
from typing import Any

from ordplot.errors import plural, seed_in_words
from ordplot.inputs.provenance import WITH
from ordplot.ordination.citations import (
    OF_CORRECTION,
    OF_FUNCTION,
    OF_METRIC,
    OF_ROTATION,
    OF_TRANSFORM,
)
from ordplot.report import verbs
from ordplot.report.blocks import number, series
from ordplot.report.inputs import SCALINGS, measure_of, rows_lost, transform_of
from ordplot.report.literals import literal
from ordplot.report.reproduction import MACHINE_SETTINGS
from ordplot.report.subject import Subject
from ordplot.version import __version__

_LIBRARIES = ("NumPy", "SciPy", "pandas", "plotnine", "Matplotlib")
_LONGEST_SETTING = 60
_CONFERRED: dict[tuple[float, float], str] = {
    (1, 0): "Rows are in principal and columns in standard coordinates.",
    (0, 1): "Rows are in standard and columns in principal coordinates.",
    (1, 1): "Rows and columns are both in principal coordinates.",
}


def paragraph(subject: Subject, source: str | None, results: list[str], stability: str) -> str:
    """What was done, in sentences that can go into a paper."""
    fit = subject.fit
    said = [*_on_data(subject, source), *results, *_on_solving(subject)]
    if not subject.made_elsewhere:
        for verb in verbs.turning(verbs.unturned(fit), fit):
            said.append(_citing(subject, verb.sentence, OF_ROTATION.get(str(verb.args[0]), ())))
    elif verbs.is_rotated(fit):
        manner = "" if subject.core.basis.is_orthogonal else " obliquely"
        said.append(f"The axes were then rotated{manner}.")
    if fit.explained is not None:
        shares = [f"{axis} for {number(fit.explained[axis], '.1%')}" for axis in subject.axes]
        shares[0] = shares[0].replace(" for ", " accounted for ", 1) + " of the inertia"
        unadjusted = ", without adjustment" if subject.model.geometry.n_constrained else ""
        said += [f"{series(shares)}{unadjusted}.", subject.model.about.caveat or ""]
    if fit.conference is not None and len(subject.core.cols.notes):
        shared = "Rows are scaled by the singular values to the power {:g}, and columns to {:g}."
        said.append(_CONFERRED.get(fit.conference, shared.format(*fit.conference)))
    return " ".join(filter(None, [*said, stability, _on_software(subject)]))


def _citing(subject: Subject, sentence: str, keys: tuple[str, ...]) -> str:
    return f"{sentence.removesuffix('.')}{subject.cite(keys)}."


def _called(subject: Subject) -> str:
    return getattr(subject.model.call.method, "__name__", "")


def _measure(subject: Subject) -> str | None:
    """The metric in words, with its source."""
    if (words := measure_of(subject)) is None:
        return None
    measured = subject.model.dissimilarity.measured
    name = measured.metric.name if measured else None
    cited = subject.cite(OF_METRIC.get(name, ())) if isinstance(name, str) else ""
    return words.removesuffix(",") + cited + "," * words.endswith(",")


def _on_data(subject: Subject, source: str | None) -> list[str]:
    model, table = subject.model, subject.model.table
    origin = f" from {source}" if source else ""
    cited = subject.cite(model.about.sources or OF_FUNCTION.get(_called(subject), ()))
    steps = () if table is None else table.transforms
    of_steps = [key for step in steps for key in OF_TRANSFORM.get(step.partition(WITH)[0], ())]
    if subject.made_elsewhere:
        compared = (_measure(subject) or "given dissimilarities").rstrip(",")
        transformed = table and transform_of(table)
        return [
            f"{model.title}{cited} of {subject.size}{origin} was computed outside ordplot."
            if cited
            else f"The result ({model.title}) for {subject.size}{origin} was computed outside "
            "ordplot.",
            f"{transformed}{subject.cite(of_steps)}." if transformed else "",
            f"Its distances were compared with {compared}."
            if subject.scales_dissimilarities
            else "",
        ]
    if table is None:
        kind = "covariances" if model.geometry.unit is None else "correlations"
        what = f"the {kind} of " if model.inner_products is not None else ""
        what = "the dissimilarities among " if subject.scales_dissimilarities else what
        return [f"{subject.method}{cited} was applied to {what}{subject.size}{origin}."]
    n, p = table.raw.shape
    named = f" ({series(table.variables)})" if p <= 12 else ""
    what = f"{plural(n, 'row')} and {plural(p, 'variable')}{named}{origin}"
    if measure := _measure(subject):
        between = "columns" if subject.noun == "variable" else "rows"
        what = f"{measure} between the {between} of a table of {what}"
    elif model.inner_products is not None and (kind := model.call.settings.get("of", "")):
        named = f"{kind.capitalize()} correlations{subject.cite(OF_METRIC.get(kind, ()))}"
        kind = "covariances" if kind == "covariance" else named
        what = f"the {kind} in a table of {what}"
    said = [f"{subject.method}{cited} was applied to {what}."]
    if lost := rows_lost(table):
        said.append(f"That excludes {plural(lost, 'row')} with missing values.")
    elif table.missing == "mean":
        said.append("Any missing values were replaced by their variable's mean.")
    elif table.missing == "pairwise":
        said.append(
            "Any missing cells were left out."
            if model.rows_to_columns
            else "Missing values were left out pair by pair."
        )
    if transformed := transform_of(table):
        said.append(f"{transformed.replace(' were ', ' were first ', 1)}{subject.cite(of_steps)}.")
    if table.scaling.name:
        when = "then" if transformed else "first"
        said.append(f"Each variable was {when} {SCALINGS[table.scaling.name]}.")
    return said


def _on_solving(subject: Subject) -> list[str]:
    model, said = subject.model, []
    if model.call.settings.get("weights") is not None:
        said.append(f"The {'pairs' if subject.scales_dissimilarities else 'rows'} were weighted.")
    said += model.about.solving
    if of_correction := OF_CORRECTION.get(str(model.call.settings.get("correction")), ()):
        said = [_citing(subject, s, of_correction) if "correction" in s else s for s in said]
    if (search := model.search) is None:
        return said
    if search.stress is not None:
        level, seed = model.pairs.level, seed_in_words(model.call.settings.get("seed"))
        ties = f" (Kruskal's {level.ties} approach to ties)" if level.name == "ordinal" else ""
        best = (
            f", the best of {search.n_starts} starts (seed {seed})" if search.n_starts > 1 else ""
        )
        said.append(
            f"Stress was minimised on {plural(len(subject.fit.axes), 'axis')} at the {level.name} "
            f"level{ties}{subject.cite(['kruskal1964'])}. "
            f"Kruskal's stress-1 was "
            f"{number(search.stress)}{best}."
        )
    if search.converged is not None:
        outcome = "converged in" if search.converged else "had not converged after"
        said.append(f"The solver {outcome} {plural(search.n_iter, 'iteration')}.")
    return said


def _on_software(subject: Subject) -> str:
    names = [*_LIBRARIES, *subject.model.about.software]
    libraries = series([f"{name} {version(name)}" for name in names])
    work = "The result was summarised" if subject.made_elsewhere else "The analysis was done"
    return f"{work} in ordplot {__version__}, with Python {platform.python_version()}, {libraries}."


def settings(subject: Subject) -> list[str]:
    """Every argument of the method, defaults included, as `name=value`."""
    model = subject.model
    # The reading of a table may have been settled before the method saw it.
    unsure = ("columns", "scale", "missing", "metric") * subject.scales_dissimilarities
    return [
        f"{name}={_brief(value)}"
        for name, value in model.call.settings.items()
        if name not in (*MACHINE_SETTINGS, "columns", *unsure)
    ]


def _brief(value: Any) -> str:
    try:
        text = literal(value)
    except TypeError:
        return "(given)"
    return text if len(text) <= _LONGEST_SETTING else "(given)"
