"""Would the picture survive other data? One analysis, chosen by what the fit allows."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ordplot.analysis.inference.evidence import LEVEL
from ordplot.analysis.inference.permutation_test import permutation_test, statistic_name
from ordplot.analysis.stability.bootstrap import Bootstrap, bootstrap
from ordplot.analysis.stability.jackknife import jackknife
from ordplot.analysis.stability.regions import ellipses_of, shown_on
from ordplot.analysis.stability.stress_ellipses import stress_ellipses
from ordplot.errors import InputError
from ordplot.ordination.citations import OF_FUNCTION
from ordplot.ordination.sampling import Redrawn
from ordplot.plot.figures.stability import null_figure, regions_figure, star_figure
from ordplot.report.blocks import Listing, Section, common_form, number, p_is
from ordplot.report.figures import figure, map_figure
from ordplot.report.subject import QUICK, Subject

_REPLICATES, _PERMUTATIONS, _EPS = 200, 999, 0.01
_MOST_DRAWN = 100  # stars or ellipses, past which they hide the map
_QUIET: dict[str, Any] = {"n_jobs": 1, "progress": False}


@dataclass(frozen=True)
class Stability:
    """The section, a sentence for the methods paragraph, and the call that gives the result."""

    section: Section
    method: str = ""
    call: str = ""
    p_value: float | None = None  # of a permutation test


Analysis = Callable[[Subject], Stability]


def _found(blocks: list[Any], method: str = "", call: str = "") -> Stability:
    return Stability(Section("stability", "Stability", blocks), method, call)


def stability_of(subject: Subject, insist: bool) -> Stability:
    """The first analysis that suits the fit and is quick, or with `insist` the first that suits."""
    if not subject.model.geometry.has_units:
        return _found(
            [
                "Resampling compares distances, which mean nothing in this map. Before trusting "
                "a cluster, see whether it stays under other seeds and settings."
            ]
        )
    choices = _choices(subject)
    said = f"Not assessed: {_obstacle(subject)}."
    if choices:
        said = "Not assessed: it would be slow at this size. op.report does it with stability=True."
    for analysis, cost in choices:
        if insist or cost <= QUICK:
            try:
                return analysis(subject)
            except InputError as error:
                said = f"Not assessed. {error}"
    return _found([said])


def _obstacle(subject: Subject) -> str:
    if subject.made_elsewhere:
        return "the result was computed elsewhere, so ordplot cannot refit it"
    if subject.model.left_on_cluster:
        return "that needs the table, which was fitted in chunks and never collected"
    if subject.model.table is None:
        return "that needs the table from which the matrix was computed"
    return "this method's rows are not treated as a sample that could be drawn again"


def _choices(subject: Subject) -> list[tuple[Analysis, float]]:
    """The analyses that suit the fit, best first, each with its cost."""
    model, cost, n = subject.model, subject.refit_cost, len(subject.labels)
    choices: list[tuple[Analysis, float]] = []
    if model.null is not None:
        test = _PERMUTATIONS * max(cost - 0.8, 0)
        # Rows within strata are not independent, as the bootstrap takes them to be.
        if model.resampling is not None and model.table is not None and subject.strata is None:
            choices.append((_permutations_and_bootstrap, test + _REPLICATES * cost))
        return [*choices, (_permutations, test)]
    if subject.made_elsewhere:
        return []
    sampled = (
        subject.noun == "variable"
        if subject.scales_dissimilarities
        else model.resampling is not None
    )
    if sampled and model.table is not None:
        choices.append((_bootstrap, _REPLICATES * cost))
    if subject.scales_dissimilarities:
        choices.append((_jackknife, n * cost))
    among_rows = subject.minimises_stress and not model.rows_to_columns
    if among_rows and len(subject.plane) == 2 and n <= _MOST_DRAWN:
        choices.append((_ellipses, 0))
    return choices


def _depth(subject: Subject) -> str:
    usual = subject.model.geometry.is_map or subject.depth == min(2, len(subject.fit.axes))
    return "" if usual else f", n_axes={subject.depth}"


def _bootstrap(subject: Subject) -> Stability:
    result = bootstrap(subject.fit, _REPLICATES, n_axes=subject.depth, seed=subject.seed, **_QUIET)
    intervals, total = result.intervals, subject.core.basis.total
    is_stress = list(intervals.index) == ["stress"]
    form = ".3f" if is_stress or total is None else common_form(intervals)
    lines = [
        ["Stress-1" if is_stress else f"Inertia of {name}", *(number(v, form) for v in values)]
        for name, values in intervals.iterrows()
    ]
    scheme, drawn, units = subject.model.resampling, "rows", "rows"
    if isinstance(scheme, Redrawn):
        drawn, units = scheme.drawn, scheme.units(subject.model)[1]
    blocks: list[Any] = [
        f"Samples of the {drawn} were drawn with replacement {_REPLICATES} times, and each was "
        f"fitted afresh. This takes the {units} to be independent draws from a larger population."
        + (f" {result.n_failed} of them could not be fitted." if result.n_failed else "")
    ]
    side = ellipses_of(result).side
    if len(subject.plane) == 2 and len(subject.core.side(side).notes):
        noun = "variable" if side == "rows" else "column"
        caption = (
            f"Each ellipse is a 95% region for the place of one {noun}. The smaller it is, the "
            f"less that place depends on which {units} were sampled."
        )
        plot = _regions(subject, result)
        blocks.append(map_figure(subject, "bootstrap", "Bootstrap", caption, plot))
    blocks.extend(f"Caution: {warning}" for warning in result.warnings)
    header = ["Statistic", "Estimate", "2.5%", "97.5%"]
    rotated = not is_stress and list(intervals.index) != subject.fit.axes[: len(intervals)]
    caption = (
        f"95% intervals from the bootstrap{', before rotation' if rotated else ''}. They are "
        "corrected for the bias that noise gives, so an estimate need not be at the centre."
    )
    blocks.append(Listing(caption, header, lines))
    lost = f", of which {result.n_failed} could not be fitted" if result.n_failed else ""
    keys = OF_FUNCTION["bootstrap"] if subject.noun == "variable" and is_stress else ["efron1979"]
    method = (
        f"Stability was assessed with {_REPLICATES} bootstrap samples of the {drawn}{lost}"
        f"{subject.cite(keys)}. Intervals were corrected for bias."
    )
    call = f"op.bootstrap(fit, {_REPLICATES}{_depth(subject)}, seed={subject.seed})"
    return _found(blocks, method, call)


def _regions(subject: Subject, result: Bootstrap) -> Any:
    """The rows would only hide regions that belong to the columns."""
    if ellipses_of(result).side == "rows":
        return regions_figure(result, **subject.marks)
    fit = subject.fit.filter_rows(np.zeros(len(subject.core.rows.notes), bool))
    return regions_figure(shown_on(result, fit), axes=subject.axes, label=False)


def _jackknife(subject: Subject) -> Stability:
    result, noun = jackknife(subject.fit, n_axes=subject.depth, **_QUIET), subject.noun
    grades = ((0.99, "hardly changes"), (0.95, "changes a little"), (-1e9, "changes markedly"))
    verdict = next(words for least, words in grades if 1 - result.dispersion >= least)
    blocks: list[Any] = [
        f"The map was refitted without each {noun} in turn, and it {verdict}. Stability, the "
        f"agreement among those maps, is {number(result.stability, '.4f')}; cross-validity, "
        f"their agreement with this one, is {number(result.cross_validity, '.4f')}. Both are 1 "
        f"at best. This shows the sway of single {noun}s, not sampling error."
    ]
    if len(subject.plane) == 2 and len(subject.labels) <= _MOST_DRAWN:
        caption = (
            f"Rays run from each {noun}'s mean place to its place in every refit. Long rays mark "
            "an uncertain place; where none can be seen, the point hardly moved."
        )
        fit = subject.fit.filter_cols([]) if len(subject.core.cols.notes) else subject.fit
        plot = star_figure(shown_on(result, fit), **subject.marks)
        blocks.append(map_figure(subject, "jackknife", "Jackknife", caption, plot))
    cited = subject.cite(OF_FUNCTION["jackknife"])
    method = f"Stability was assessed by a jackknife that left out one {noun} at a time{cited}."
    return _found(blocks, method, f"op.jackknife(fit{_depth(subject)})")


def _ellipses(subject: Subject) -> Stability:
    regions = stress_ellipses(subject.fit, _EPS, relative=True)
    caption = (
        f"A point can move alone anywhere in its ellipse before the raw stress rises by about "
        f"{_EPS:.0%}. The ellipses show sensitivity, and are not confidence regions."
    )
    plot = regions_figure(regions, **subject.marks)
    return _found(
        [map_figure(subject, "stress-ellipses", "Stress ellipses", caption, plot)],
        "The sensitivity of each point was assessed with stress ellipses"
        f"{subject.cite(OF_FUNCTION['stress_ellipses'])}.",
        f"op.stress_ellipses(fit, {_EPS}, relative=True)",
    )


def _permutations_and_bootstrap(subject: Subject) -> Stability:
    tested, resampled = _permutations(subject), _bootstrap(subject)
    blocks = [*tested.section.blocks, *resampled.section.blocks]
    section = replace(tested.section, title="Permutation test and bootstrap", blocks=blocks)
    return Stability(
        section,
        f"{tested.method} {resampled.method}",
        f"{tested.call}\nresampled = {resampled.call}",
        tested.p_value,
    )


def _permutations(subject: Subject) -> Stability:
    test = permutation_test(
        subject.fit, _PERMUTATIONS, strata=subject.strata, seed=subject.seed, **_QUIET
    )
    what = "group labels" if subject.model.geometry.groups else subject.model.about.second_set
    result = f"{statistic_name(test)} {test.statistic:.3g}, {p_is(test.p_value)}"
    verdict = "stronger" if test.p_value <= LEVEL else "not clearly stronger"
    scheme, units, whose = subject.model.resampling, "rows", "table's"
    if isinstance(scheme, Redrawn) and (units := scheme.units(subject.model)[1]) != "rows":
        whose = "rows'"
    said = (
        f"The {whose} relation to the {what} is {verdict} than shuffling gives ({result}, "
        f"{len(test.null)} permutations).",
        f"Null hypothesis: {test.hypothesis} This tests the relation as a whole, and not any one "
        f"variable or axis. It takes the {units} to be exchangeable"
        + (
            f", which {units} from blocks, transects or time series are not."
            if subject.strata is None
            else " within their strata."
        ),
    )
    caption = f"{statistic_name(test)} with the {what} shuffled among the {units}, and as observed."
    plot = figure("permutations", "Permutation test", caption, null_figure(test))
    method = (
        f"The relation to the {what} was tested with {len(test.null)} permutations ({result}), "
        f"counting the observed order as one more{subject.cite(OF_FUNCTION['permutation_test'])}."
    )
    within = f", strata={subject.strata!r}" if isinstance(subject.strata, str) else ""
    call = f"op.permutation_test(fit, {_PERMUTATIONS}{within}, seed={subject.seed})"
    headline = (p_is(test.p_value), f"from {len(test.null)} permutations")
    section = Section("stability", "Permutation test", [(plot, said)], [headline])
    return Stability(section, method, call, test.p_value)
