"""What a method reports beyond its axes, as its model declares."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

import pandas as pd

from ordplot.analysis.inference.evidence import LEVEL
from ordplot.analysis.inference.p_values import format_p, p_in_words
from ordplot.errors import plural
from ordplot.inputs.nouns import capitalised
from ordplot.ordination.findings import (
    CanonicalCorrelations,
    Constraints,
    Factors,
    SourceWeights,
    Statement,
)
from ordplot.ordination.ordination import core_of
from ordplot.ordination.recipe.wording import series
from ordplot.plot.figures.sources import weights_figure
from ordplot.report.blocks import Section, listing_of, number
from ordplot.report.figures import figure
from ordplot.report.topic import Topic

_SITE_SCORES = {"wa": "weighted averages", "lc": "linear combinations of the constraints"}
_MOST_CORRELATIONS = 6  # that one sentence lists


@dataclass(frozen=True)
class Finding:
    """One result in words: its blocks, its sentence in the methods paragraph and its lead.

    The lead states the result at the top of the page, and the blocks do not repeat it.
    """

    blocks: list[Any]
    method: str = ""
    lead: str = ""


def findings(topic: Topic) -> tuple[Section, list[str]]:
    """Make the section of further results, and their sentences for the methods paragraph."""
    worded: list[Finding] = []
    for declared in topic.model.about.findings:
        worded.extend(_WORDINGS[type(declared)](topic, declared))
    worded.extend(_groups(topic))
    worded.extend(_other_columns(topic))

    blocks = [block for finding in worded for block in finding.blocks]
    leads = [finding.lead for finding in worded if finding.lead]
    section = Section("results", "Further results", blocks, leads)
    return section, [finding.method for finding in worded]


def _second_names(topic: Topic) -> list[str]:
    """List the variables of the second table, whatever has since been filtered."""
    names: list[str] = []
    for block in topic.core.cols.blocks[1:]:
        if not block.supplementary:
            names.extend(map(str, block.notes.get("variable", block.notes.index)))
    return list(dict.fromkeys(names))


def modelled_variables(topic: Topic) -> set[str]:
    """Name the variables in a fit's constraints and condition."""
    names: set[str] = set()
    for declared in topic.model.about.findings:
        if isinstance(declared, Constraints):
            names.update(_second_names(topic))
            for term in (*declared.terms, *declared.condition):
                names.update([term, *term.split(":")])
    return names


def _statement(topic: Topic, statement: Statement) -> Iterator[Finding]:
    """Pass on a sentence that the method wrote itself."""
    if statement.headline:
        yield Finding([], lead=statement.sentence)
    else:
        yield Finding([], method=statement.sentence)


def _constraints(topic: Topic, constraints: Constraints) -> Iterator[Finding]:
    """Say how much of the inertia the constraints and any condition explain."""
    names = series(list(constraints.terms) or _second_names(topic))
    share = number(constraints.r2, ".1%")
    adjusted = constraints.adjusted_r2
    if adjusted is None:
        text = f"The constraints ({names}) fit {share} of the inertia, and leave nothing to test."
    else:
        amount = number(adjusted, ".1%") if adjusted > 0 else "none"
        text = (
            f"The constraints ({names}) explain {amount} of the inertia "
            f"after adjustment for chance (adjusted R²), and {share} before it."
        )
    if constraints.condition:
        condition = series(list(constraints.condition))
        text += (
            f" The condition ({condition}) was partialled out first, and took "
            f"{number(constraints.conditioned, '.1%')}. All shares are of the whole inertia."
        )
    scores = _SITE_SCORES[constraints.site_scores]
    method = f"The scores of the {topic.noun.many} on constrained axes are {scores}."
    yield Finding([_constrained_axes(topic)], method, text)


def _constrained_axes(topic: Topic) -> str:
    """Say which axes are constrained."""
    axes = topic.core.basis.fitted_names
    n_constrained = topic.model.geometry.n_constrained
    if n_constrained == 1:
        clause = f"{axes[0]} is constrained"
    else:
        clause = f"{axes[0]} to {axes[n_constrained - 1]} are constrained"
    if n_constrained < len(axes):
        return f"{clause}; the later axes show what is left over."
    return f"{clause}."


def _groups(topic: Topic) -> Iterator[Finding]:
    """List the means of the groups, if the axes were fitted to separate groups."""
    name = topic.model.geometry.groups
    if name is None:
        return
    rows = topic.core.rows.blocks[0]
    coords = topic.core.basis.coords(rows, "rows")[:, topic.plane]
    frame = pd.DataFrame(coords, columns=topic.axes)
    groups = frame.groupby(rows.notes[name].array, observed=True)
    sizes = groups.size()

    caption = f"The groups' means on {series(topic.axes)}."
    counts = {capitalised(topic.noun.many): [f"{size:,}" for size in sizes]}
    what = "groups" if name == "group" else f"groups of {name}"
    yield Finding(
        [listing_of(caption, name, groups.mean(), counts)],
        lead=f"The axes were fitted to separate the {len(sizes):,} {what}.",
    )


def _correlations(topic: Topic, correlations: CanonicalCorrelations) -> Iterator[Finding]:
    """State the canonical correlations, and how to read them."""
    rho = correlations.values
    values = series([number(value) for value in rho], _MOST_CORRELATIONS)
    are = "correlation is" if len(rho) == 1 else "correlations are"
    text = f"With the second set ({series(_second_names(topic))}) the canonical {are} {values}."
    reading = (
        " Each is the correlation of a combination of one set with a combination of the other. "
        "They are chosen to be as high as can be, so they flatter a small sample."
    )
    yield Finding([], lead=text + reading)


def _factors(topic: Topic, model: Factors) -> Iterator[Finding]:
    """List a factor model's loadings and uniquenesses, with its test if it has one."""
    fit = topic.fit
    factors = plural(len(fit.axes), "factor")
    method = f"A model of {factors} was fitted to the correlations by maximum likelihood"
    lead = ""
    if model.test:
        p_value = model.test["p_value"]
        test = f"χ² = {model.test['chi_square']:,.2f}, df = {model.test['df']}, "
        test += p_in_words(p_value)
        verdict = "rejects" if p_value <= LEVEL else "does not reject"
        lead = f"At the 5% level, the likelihood-ratio test {verdict} {factors} ({test})."

    # A fit to a matrix of correlations has its variables as rows.
    side = "cols" if topic.core.cols.blocks else "rows"
    variables = topic.core.side(side).blocks[0]
    loadings = core_of(fit.confer_inertia(side)).basis.coords(variables, side)
    frame = pd.DataFrame(loadings, model.uniquenesses.index, fit.axes)
    kind = "Loadings" if topic.core.basis.is_orthogonal else "Pattern loadings"
    caption = f"{kind}, and the share of each variable's variance that no factor explains."
    shares = {"Uniqueness": [number(value) for value in model.uniquenesses]}
    yield Finding([listing_of(caption, "Variable", frame, shares, ".3f")], f"{method}.", lead)


def _source_weights(topic: Topic, weights: SourceWeights) -> Iterator[Finding]:
    """Draw and list how each source stretches the axes, beginning with the worst fitted."""
    sources = topic.model.sources
    stresses = weights.stresses
    assert sources is not None
    frame = pd.DataFrame(sources.stretches, sources.names, list(topic.core.basis.fitted_names))
    worst = stresses.to_numpy().argsort(kind="stable")[::-1]
    caption = "Each source's weights on the axes as fitted, and its stress, from the worst fitted."
    more = {"Stress-1": [number(value) for value in stresses.iloc[worst]]}
    table = listing_of(caption, "Source", frame.iloc[worst], more, ".3f")
    reading = "A source's own map is the group space with each axis multiplied by its weight."
    plot = weights_figure(topic.fit, topic.marks.get("axes", (1, 2)))
    yield Finding(
        [(figure("weights", "Source weights", reading, plot), table)],
        f"Each of the {len(frame):,} sources had its own weights on the axes and its own "
        "disparities, scaled to a mean square of 1, and stress was pooled over them.",
    )


def _other_columns(topic: Topic) -> Iterator[Finding]:
    """List the constraints, a second set of variables, and whatever was added after the fit."""
    fit = topic.fit
    cols = topic.core.cols
    others = ~cols.own
    if not others.any():
        return
    added = cols.each("supplementary", bool)[others]
    kinds = [] if added.all() else [f"the {topic.model.about.second_set}"]
    if added.any():
        kinds.append("the supplementary variables")
    caption = f"{series(kinds).capitalize()} on {series(topic.axes)}."
    more = {}
    if any(block.p_value is not None for block in cols.blocks):
        more["R²"] = [number(v) for v in cols.each("r2")[others]]
        more["p"] = [format_p(p) or "–" for p in cols.each("p_value")[others]]
        caption += (
            " R² is on the axes where a variable was embedded, and p is by permutation. They judge "
            "only those axes, and so differ from a test of the same variable on the whole data."
        )
    yield Finding([listing_of(caption, "Variable", fit.col_coords[others][topic.axes], more)])


_WORDINGS: dict[type, Callable[[Topic, Any], Iterator[Finding]]] = {
    Statement: _statement,
    Constraints: _constraints,
    CanonicalCorrelations: _correlations,
    Factors: _factors,
    SourceWeights: _source_weights,
}
