"""How much each axis adds: the scree plot, or for a map its stress by number of axes."""

from typing import Any

import numpy as np

from ordplot.analysis.quality.elements import side_quality
from ordplot.analysis.quality.stress import stress_by_dimension
from ordplot.ordination.findings import Factors
from ordplot.ordination.ordination import core_of
from ordplot.plot.figures.screeplot import screeplot
from ordplot.plot.figures.stress import convergence_plot, dimension_figure
from ordplot.report.blocks import (
    Listing,
    Section,
    common_form,
    lines_shown,
    listing_of,
    number,
    series,
)
from ordplot.report.figures import figure
from ordplot.report.subject import QUICK, Subject
from ordplot.report.variables import components, correlation_ratios
from ordplot.report.verbs import is_rotated

_MOST_AXES, _MOST_COLUMNS = 10, 15
_VARIATION = "the total variation that the method divides among its axes"


def dimensions(subject: Subject) -> Section | None:
    """Whichever the fit has: inertia, a stress that is quick to refit, or a loss by iteration."""
    fit = subject.fit
    if fit.explained is not None:
        return _inertia(subject)
    most = max(4, len(fit.axes) + 1)
    if subject.minimises_stress and subject.refit_cost * most <= QUICK:
        return _stress(subject, most)
    if subject.model.search is None or subject.model.search.history is None:
        return None
    caption = "The loss at each step. A line that has levelled off means that the search is done."
    blocks: list[Any] = [figure("convergence", "Convergence", caption, convergence_plot(fit))]
    if subject.minimises_stress:
        blocks.append(
            "Refitting on other numbers of axes would be slow at this size, so it is left to "
            "op.stress_by_dimension(fit)."
        )
    return Section("axes", "Convergence", blocks)


def _inertia(subject: Subject) -> Section:
    fit, summary = subject.fit, subject.fit.summary()
    share = number(summary["explained"].iloc[subject.plane].sum(), ".1%")
    shown = series(subject.axes)
    own, geometry = subject.model.about.inertia, subject.model.geometry
    meaning = _VARIATION if own is None else f"which here is {own}"
    said = f"{shown} {'holds' if len(subject.plane) == 1 else 'hold'} {share} of the inertia, "
    said += f"{meaning}."
    if min(subject.plane) < geometry.n_constrained <= max(subject.plane):
        said += " One of the two is unconstrained: it shows what the constraints do not explain."
    if caveat := subject.model.about.caveat:
        said += f" {caveat}"
    exceeds = geometry.n_constrained and summary["explained"].sum() > 1 + 1e-6
    if exceeds or geometry.lowest_eigenvalue < -1e-6 * summary["inertia"].max():
        said += (
            " Some eigenvalues are negative, so the shares of all the positive ones add up to more "
            "than 100% and flatter the fit."
        )
    if not core_of(fit).basis.is_orthogonal and len(subject.plane) == 2:
        phi = number(fit.axis_correlations.iloc[subject.plane[0], subject.plane[1]], ".2f")
        said += f" The axes are oblique: these two correlate {phi}."
    form = common_form(summary["inertia"])
    listed = summary.head(lines_shown(len(summary), _MOST_AXES))
    lines = [
        [str(axis), number(inertia, form), number(part, ".1%"), number(total, ".1%")]
        for axis, (inertia, part, total) in listed.iterrows()
    ]
    cut = f", for the first {len(lines)} of {len(summary):,}" if len(lines) < len(summary) else ""
    table = Listing(f"Inertia by axis{cut}.", ["Axis", "Inertia", "Share", "Cumulative"], lines)
    if geometry.of_variance:
        table = _with_variances(subject, table)
    blocks: list[Any] = [said, table, *_variables(subject)]
    blocks += [*components(subject), *correlation_ratios(subject)]
    if max(len(summary), 0 if geometry.spectrum is None else len(geometry.spectrum)) > 1:
        caption = "The share of the inertia on each axis."
        if len(summary) > 2 and summary["inertia"].is_monotonic_decreasing:
            caption += " Axes past the point where the bars level off add little."
        blocks[1] = (figure("scree", "Scree plot", caption, screeplot(fit)), table)
    # On constrained axes the share is unadjusted, and so is no measure of what is explained.
    leads = share != "100.0%" and not geometry.n_constrained
    headlines = [(share, f"of the inertia on {shown}")] if leads else []
    return Section("axes", "The axes", blocks, headlines)


def _with_variances(subject: Subject, table: Listing) -> Listing:
    divisor = float(np.square(subject.model.geometry.unit or 1.0))
    variances = subject.fit.summary()["inertia"] / divisor
    form = common_form(variances)
    listed = variances.head(len(table.lines))
    lines = [[a, number(v, form), *rest] for (a, *rest), v in zip(table.lines, listed, strict=True)]
    what = "variance" if is_rotated(subject.fit) else "variance, or eigenvalue,"
    caption = f"{table.caption} An axis's {what} is its inertia divided by {divisor:,.0f}."
    return Listing(caption, [table.header[0], "Variance", *table.header[1:]], lines)


def _variables(subject: Subject) -> list[Listing]:
    """What the axes are made of. Loadings have a table of their own."""
    fit, side = subject.fit, "rows" if subject.of_variables else "cols"
    own = np.flatnonzero(subject.core.side(side).own)
    if not len(own) or any(isinstance(found, Factors) for found in subject.model.about.findings):
        return []
    quality = side_quality(fit, side, subject.plane)
    merit = quality["contribution"].to_numpy()[own].round(12)
    order = own[np.argsort(-merit, kind="stable")[: lines_shown(len(own), _MOST_COLUMNS)]]
    noun = "variable" if side == "rows" else "column"
    which = f"The {len(order)} of {len(own):,} {noun}s that contribute most"
    caption = f"{which if len(order) < len(own) else f'The {noun}s'} on {series(subject.axes)}. "
    more = {}
    if subject.knows_whole(side) and (cos2 := quality["cos2"].iloc[order]).min() < 1 - 1e-6:
        more["Shown"] = [number(value, ".0%") for value in cos2]
        caption += f"“Shown” (cos²) is the share of a {noun}'s own inertia that lies there. "
    more["Contribution"] = [number(v, ".1%") for v in quality["contribution"].iloc[order]]
    caption += f"“Contribution” is its share of what all the {noun}s have there."
    coords = subject.core.frame(side).iloc[order, subject.plane]
    return [listing_of(caption, noun.capitalize(), coords, more)]


def _stress(subject: Subject, most: int) -> Section:
    frame = stress_by_dimension(subject.fit, most, n_jobs=1, progress=False)
    lines = [
        [f"{k}" + (" (this fit)" if k == len(subject.fit.axes) else ""), number(stress)]
        for k, stress in zip(frame["n_axes"], frame["stress1"], strict=True)
    ]
    caption = (
        "The data refitted on each number of axes. Stress tends to fall as axes are added; stop "
        "where it no longer falls much."
    )
    plot = figure("stress", "Stress plot", caption, dimension_figure(frame))
    table = Listing("Stress by number of axes.", ["Axes", "Stress-1"], lines)
    return Section("axes", "How many axes", [(plot, table)])
