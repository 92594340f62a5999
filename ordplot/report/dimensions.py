"""How much each axis adds: the scree plot, or for a map its stress by number of axes."""

from typing import Any

import numpy as np
import pandas as pd

from ordplot.analysis.quality.elements import side_quality
from ordplot.analysis.quality.stress import stress_by_dimension
from ordplot.inputs.nouns import capitalised
from ordplot.ordination.findings import Factors
from ordplot.ordination.recipe.wording import series
from ordplot.plot.figures.screeplot import screeplot
from ordplot.plot.figures.stress import convergence_plot, dimension_figure
from ordplot.report.blocks import Listing, Section, common_form, lines_shown, listing_of, number
from ordplot.report.figures import figure
from ordplot.report.topic import QUICK, Topic
from ordplot.report.variables import components, correlation_ratios

_MOST_AXES = 10  # lines in the table of inertia
_MOST_COLUMNS = 15  # lines in the table of variables
_ROUNDING = 1e-6  # a share that is off by less than this is taken as exact
_VARIATION = "the total variation that the method divides among its axes"


def dimensions(topic: Topic) -> Section | None:
    """Make the section on the axes, from the first of three things that the fit has.

    These are inertia, a stress that is quick to refit, and a loss by iteration. With none of
    them there is no section.
    """
    fit = topic.fit
    if fit.explained is not None:
        return _inertia(topic)
    most = max(4, len(fit.axes) + 1)
    if topic.minimises_stress and topic.refit_cost * most <= QUICK:
        return _stress(topic, most)
    if topic.model.search is None or topic.model.search.history is None:
        return None
    caption = "The loss at each step. A line that has levelled off means that the search is done."
    blocks: list[Any] = [figure("convergence", "Convergence", caption, convergence_plot(fit))]
    if topic.minimises_stress:
        blocks.append(
            "Refitting on other numbers of axes would be slow at this size, so it is left to "
            "op.stress_by_dimension(fit)."
        )
    return Section("axes", "Convergence", blocks)


def _inertia(topic: Topic) -> Section:
    """Make the section for a fit that divides inertia among its axes."""
    geometry = topic.model.geometry
    summary = topic.fit.summary()
    share = number(summary["explained"].iloc[topic.plane].sum(), ".1%")
    table = _inertia_table(summary)
    if geometry.of_variance:
        table = _with_variances(topic, table)
    of_variables = [*_variables(topic), *components(topic), *correlation_ratios(topic)]

    overview: Any = table
    n_eigenvalues = 0 if geometry.spectrum is None else len(geometry.spectrum)
    if len(summary) > 1 or n_eigenvalues > 1:
        caption = "The share of the inertia on each axis."
        if len(summary) > 2 and summary["inertia"].is_monotonic_decreasing:
            caption += " Axes past the point where the bars level off add little."
        overview = (figure("scree", "Scree plot", caption, screeplot(topic.fit)), table)

    on_share = _on_share(topic, summary, share)
    # On constrained axes the share is unadjusted, and so is no measure of what is explained.
    if geometry.n_constrained:
        return Section("axes", "The axes", [on_share, overview, *of_variables])
    return Section("axes", "The axes", [overview, *of_variables], [on_share])


def _on_share(topic: Topic, summary: pd.DataFrame, share: str) -> str:
    """Say what share of the inertia the figure shows, and how that number can mislead."""
    about = topic.model.about
    geometry = topic.model.geometry
    plane = topic.plane
    verb = "holds" if len(plane) == 1 else "hold"
    meaning = _VARIATION if about.inertia is None else f"which here is {about.inertia}"
    sentences = [f"{series(topic.axes)} {verb} {share} of the inertia, {meaning}."]
    if min(plane) < geometry.n_constrained <= max(plane):
        sentences.append(
            "One of the two is unconstrained: it shows what the constraints do not explain."
        )
    if about.caveat:
        sentences.append(about.caveat)

    exceeds_whole = geometry.n_constrained and summary["explained"].sum() > 1 + _ROUNDING
    has_negative = geometry.lowest_eigenvalue < -_ROUNDING * summary["inertia"].max()
    if exceeds_whole or has_negative:
        sentences.append(
            "Some eigenvalues are negative, so the shares of all the positive ones add up to more "
            "than 100% and flatter the fit."
        )
    if not topic.core.basis.is_orthogonal and len(plane) == 2:
        correlation = number(topic.fit.axis_correlations.iloc[plane[0], plane[1]], ".2f")
        sentences.append(f"The axes are oblique: these two correlate {correlation}.")
    return " ".join(sentences)


def _inertia_table(summary: pd.DataFrame) -> Listing:
    """List the inertia of the first axes, with its share and the running total."""
    form = common_form(summary["inertia"])
    listed = summary.head(lines_shown(len(summary), _MOST_AXES))
    lines = [
        [str(axis), number(inertia, form), number(share, ".1%"), number(cumulative, ".1%")]
        for axis, (inertia, share, cumulative) in listed.iterrows()
    ]
    caption = "Inertia by axis."
    if len(listed) < len(summary):
        caption = f"Inertia by axis, for the first {len(listed)} of {len(summary):,}."
    return Listing(caption, ["Axis", "Inertia", "Share", "Cumulative"], lines)


def _with_variances(topic: Topic, table: Listing) -> Listing:
    """Add each axis's variance to the table of inertia, as its second column."""
    divisor = float(np.square(topic.model.geometry.unit or 1.0))
    variances = topic.fit.summary()["inertia"] / divisor
    form = common_form(variances)
    listed = variances.head(len(table.lines))
    lines = []
    for (axis, *cells), variance in zip(table.lines, listed, strict=True):
        lines.append([axis, number(variance, form), *cells])
    what = "variance" if topic.is_rotated else "variance, or eigenvalue,"
    caption = f"{table.caption} An axis's {what} is its inertia divided by {divisor:,.0f}."
    return Listing(caption, [table.header[0], "Variance", *table.header[1:]], lines)


def _variables(topic: Topic) -> list[Listing]:
    """List the variables that contribute most to the axes shown, unless loadings do that."""
    side = "rows" if topic.of_variables else "cols"
    fitted = np.flatnonzero(topic.core.side(side).own)
    has_loadings = any(isinstance(finding, Factors) for finding in topic.model.about.findings)
    if not len(fitted) or has_loadings:
        return []
    quality = side_quality(topic.fit, side, topic.plane)
    # Rounding makes equal contributions tie, so that their order is the same on every machine.
    contributions = quality["contribution"].to_numpy()[fitted].round(12)
    n_shown = lines_shown(len(fitted), _MOST_COLUMNS)
    order = fitted[np.argsort(-contributions, kind="stable")[:n_shown]]

    noun = topic.core.noun(side)
    which = f"The {noun.many}"
    if n_shown < len(fitted):
        which = f"The {n_shown} of {len(fitted):,} {noun.many} that contribute most"
    caption = f"{which} on {series(topic.axes)}. "
    more = {}
    if topic.knows_whole(side):
        cos2 = quality["cos2"].iloc[order]
        if cos2.min() < 1 - _ROUNDING:
            more["Shown"] = [number(value, ".0%") for value in cos2]
            caption += "“Shown” (cos²) is the share of each one's own inertia that lies there. "
    more["Contribution"] = [number(share, ".1%") for share in quality["contribution"].iloc[order]]
    caption += f"“Contribution” is its share of what all the {noun.many} have there."
    coords = topic.core.frame(side).iloc[order, topic.plane]
    return [listing_of(caption, capitalised(noun.one), coords, more)]


def _stress(topic: Topic, most: int) -> Section:
    """Make the section for a map, by refitting it on up to `most` axes."""
    frame = stress_by_dimension(topic.fit, most, n_jobs=1, progress=False)
    lines = [
        [f"{k}" + (" (this fit)" if k == len(topic.fit.axes) else ""), number(stress)]
        for k, stress in zip(frame["n_axes"], frame["stress1"], strict=True)
    ]
    caption = (
        "The data refitted on each number of axes. Stress tends to fall as axes are added; stop "
        "where it no longer falls much."
    )
    plot = figure("stress", "Stress plot", caption, dimension_figure(frame))
    table = Listing("Stress by number of axes.", ["Axes", "Stress-1"], lines)
    return Section("axes", "How many axes", [(plot, table)])
