"""The section on whether the picture would survive other data, by an analysis that suits it."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from ordplot.analysis.inference.evidence import LEVEL
from ordplot.analysis.inference.p_values import p_in_words
from ordplot.analysis.inference.permutation_test import permutation_test, statistic_name
from ordplot.analysis.stability.bootstrap import Bootstrap, bootstrap
from ordplot.analysis.stability.jackknife import jackknife
from ordplot.analysis.stability.regions import ellipses_of, shown_on
from ordplot.analysis.stability.stress_ellipses import stress_ellipses
from ordplot.errors import InputError, collected
from ordplot.ordination.citations import OF_FUNCTION
from ordplot.ordination.sampling import Redrawn
from ordplot.plot.figures.stability import null_figure, regions_figure, star_figure
from ordplot.report.blocks import Listing, Section, common_form, number
from ordplot.report.figures import figure, map_figure
from ordplot.report.subject import QUICK, Subject

_REPLICATES = 200
_PERMUTATIONS = 999
_STRESS_RISE = 0.01  # the share by which raw stress rises at the edge of a stress ellipse
_FIXED_COST = 0.8  # the part of a refit's cost that a permutation does not pay again
_MOST_DRAWN = 100  # stars or ellipses, past which they hide the map
_QUIET: dict[str, Any] = {"n_jobs": 1, "progress": False}


@dataclass(frozen=True)
class Stability:
    """The section, a sentence for the methods paragraph, and the call that gives the result."""

    section: Section
    method: str = ""
    call: str = ""
    p_value: float | None = None  # of a permutation test


class Candidate(NamedTuple):
    """An analysis that suits the fit, and its cost in the units of `QUICK`."""

    analysis: Callable[[Subject], Stability]
    cost: float


def _stability(blocks: list[Any], method: str = "", call: str = "") -> Stability:
    return Stability(Section("stability", "Stability", blocks), method, call)


def stability_of(subject: Subject, insist: bool) -> Stability:
    """Run the first analysis that suits the fit and is quick, or with `insist` however slow."""
    if not subject.model.geometry.has_units:
        advice = (
            "Resampling compares distances, which mean nothing in this map. Before trusting "
            "a cluster, see whether it stays under other seeds and settings."
        )
        return _stability([advice])
    candidates = _candidates(subject)
    if not candidates:
        return _stability([f"Not assessed: {_obstacle(subject)}."])

    reason = "Not assessed: it would be slow at this size. op.report does it with stability=True."
    for candidate in candidates:
        if insist or candidate.cost <= QUICK:
            try:
                return candidate.analysis(subject)
            except InputError as error:
                reason = f"Not assessed. {error}"
    return _stability([reason])


def _obstacle(subject: Subject) -> str:
    """Say why no analysis suits the fit."""
    if subject.made_elsewhere:
        return "the result was computed elsewhere, so ordplot cannot refit it"
    if subject.model.left_on_cluster:
        return "that needs the table, which was fitted in chunks and never collected"
    if subject.model.table is None:
        return "that needs the table from which the matrix was computed"
    return "this method's rows are not treated as a sample that could be drawn again"


def _candidates(subject: Subject) -> list[Candidate]:
    """List the analyses that suit the fit, best first."""
    model = subject.model
    n_rows = len(subject.labels)
    bootstrap_cost = _REPLICATES * subject.refit_cost
    candidates = []
    if model.null is not None:
        test_cost = _PERMUTATIONS * max(subject.refit_cost - _FIXED_COST, 0)
        # Rows within strata are not independent, as the bootstrap takes them to be.
        if model.resampling is not None and model.table is not None and subject.strata is None:
            candidates.append(Candidate(_permutations_and_bootstrap, test_cost + bootstrap_cost))
        candidates.append(Candidate(_permutations, test_cost))
        return candidates
    if subject.made_elsewhere:
        return []

    if subject.scales_dissimilarities:
        # The rows of the table can be drawn again only if they are not the points of the map.
        has_sample = subject.maps_variables
    else:
        has_sample = model.resampling is not None
    if has_sample and model.table is not None:
        candidates.append(Candidate(_bootstrap, bootstrap_cost))
    if subject.scales_dissimilarities:
        candidates.append(Candidate(_jackknife, n_rows * subject.refit_cost))
    has_stress_among_rows = subject.minimises_stress and not model.rows_to_columns
    if has_stress_among_rows and len(subject.plane) == 2 and n_rows <= _MOST_DRAWN:
        candidates.append(Candidate(_ellipses, 0))
    return candidates


def _n_axes_argument(subject: Subject) -> str:
    """Write the `n_axes` of a call in the page's code, or nothing if the default serves."""
    if subject.model.geometry.is_map or subject.depth == min(2, len(subject.fit.axes)):
        return ""
    return f", n_axes={subject.depth}"


def _bootstrap(subject: Subject) -> Stability:
    """Refit on samples drawn with replacement, and show the regions and intervals."""
    with collected():  # the failures and the cautions are given below, beside what they qualify
        result = bootstrap(
            subject.fit, _REPLICATES, n_axes=subject.depth, seed=subject.seed, **_QUIET
        )
    scheme = subject.model.resampling
    units = _units(subject)
    drawn = scheme.drawn.replace("rows", units) if isinstance(scheme, Redrawn) else units

    opening = (
        f"Samples of the {drawn} were drawn with replacement {_REPLICATES} times, and each was "
        f"fitted afresh. This takes the {units} to be independent draws from a larger population."
    )
    if result.n_failed:
        opening += (
            f" {result.n_failed} of them could not be fitted, and the results describe the rest."
        )
    blocks: list[Any] = [opening]

    side = ellipses_of(result).side
    if len(subject.plane) == 2 and len(subject.core.side(side).notes):
        noun = subject.core.noun(side).one
        caption = (
            f"Each ellipse is a 95% region for the place of one {noun}. The smaller it is, the "
            f"less that place depends on which {units} were sampled."
        )
        plot = _regions(subject, result)
        blocks.append(map_figure(subject, "bootstrap", "Bootstrap", caption, plot))
    blocks.extend(f"Caution: {warning}" for warning in result.warnings)
    blocks.append(_intervals(subject, result))

    is_scaling_of_variables = subject.maps_variables and _is_of_stress(result)
    sources = OF_FUNCTION["bootstrap"] if is_scaling_of_variables else ["efron1979"]
    method = (
        f"Stability was assessed with {_REPLICATES} bootstrap samples of the {drawn}"
        f"{subject.cite(sources)}. Intervals were corrected for bias."
    )
    call = f"op.bootstrap(fit, {_REPLICATES}{_n_axes_argument(subject)}, seed={subject.seed})"
    return _stability(blocks, method, call)


def _is_of_stress(result: Bootstrap) -> bool:
    """Tell whether a bootstrap's interval is of the stress, and not of each axis's inertia."""
    return list(result.intervals.index) == ["stress"]


def _intervals(subject: Subject, result: Bootstrap) -> Listing:
    """List the bootstrap's intervals."""
    intervals = result.intervals
    is_stress = _is_of_stress(result)
    form = ".3f" if is_stress or subject.core.basis.total is None else common_form(intervals)
    lines = []
    for axis, values in intervals.iterrows():
        statistic = "Stress-1" if is_stress else f"Inertia of {axis}"
        lines.append([statistic, *(number(value, form) for value in values)])

    caption = "95% intervals from the bootstrap"
    if not is_stress and list(intervals.index) != subject.fit.axes[: len(intervals)]:
        caption += ", before rotation"
    caption += (
        ". They are corrected for the bias that noise gives, so an estimate need not be at the "
        "centre."
    )
    return Listing(caption, ["Statistic", "Estimate", "2.5%", "97.5%"], lines)


def _regions(subject: Subject, result: Bootstrap) -> Any:
    """Plot the bootstrap's regions. If they belong to the columns, the rows are left out."""
    if ellipses_of(result).side == "rows":
        return regions_figure(result, **subject.marks)
    fit = subject.fit.filter_rows(np.zeros(len(subject.core.rows.notes), bool))
    return regions_figure(shown_on(result, fit), axes=subject.axes, label=False)


def _amount_of_change(agreement: float) -> str:
    """Put into words how far the jackknife's maps differ. They agree fully at 1."""
    if agreement >= 0.99:
        return "hardly changes"
    if agreement >= 0.95:
        return "changes a little"
    return "changes markedly"


def _jackknife(subject: Subject) -> Stability:
    """Refit without each point in turn, and show how far the others move."""
    result = jackknife(subject.fit, n_axes=subject.depth, **_QUIET)
    noun = subject.noun.one
    verdict = _amount_of_change(1 - result.dispersion)
    blocks: list[Any] = [
        f"The map was refitted without each {noun} in turn, and it {verdict}. Stability, the "
        f"agreement among those maps, is {number(result.stability, '.4f')}; cross-validity, "
        f"their agreement with this one, is {number(result.cross_validity, '.4f')}. Both are 1 "
        f"at best. This shows the sway of single {subject.noun.many}, not sampling error."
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
    return _stability(blocks, method, f"op.jackknife(fit{_n_axes_argument(subject)})")


def _ellipses(subject: Subject) -> Stability:
    """Show how far each point can move before the stress rises."""
    regions = stress_ellipses(subject.fit, _STRESS_RISE, relative=True)
    caption = (
        f"A point can move alone anywhere in its ellipse before the raw stress rises by about "
        f"{_STRESS_RISE:.0%}. The ellipses show sensitivity, and are not confidence regions."
    )
    plot = regions_figure(regions, **subject.marks)
    return _stability(
        [map_figure(subject, "stress-ellipses", "Stress ellipses", caption, plot)],
        "The sensitivity of each point was assessed with stress ellipses"
        f"{subject.cite(OF_FUNCTION['stress_ellipses'])}.",
        f"op.stress_ellipses(fit, {_STRESS_RISE}, relative=True)",
    )


def _permutations_and_bootstrap(subject: Subject) -> Stability:
    """Run both the permutation test and the bootstrap, for one section."""
    tested = _permutations(subject)
    resampled = _bootstrap(subject)
    blocks = [*tested.section.blocks, *resampled.section.blocks]
    section = replace(tested.section, title="Permutation test and bootstrap", blocks=blocks)
    return Stability(
        section,
        f"{tested.method} {resampled.method}",
        f"{tested.call}\nresampled = {resampled.call}",
        tested.p_value,
    )


def _permutations(subject: Subject) -> Stability:
    """Test the relation that the axes were fitted to, by shuffling it."""
    test = permutation_test(
        subject.fit, _PERMUTATIONS, strata=subject.strata, seed=subject.seed, **_QUIET
    )
    what = "group labels" if subject.model.geometry.groups else subject.model.about.second_set
    result = f"{statistic_name(test)} {test.statistic:.3g}, {p_in_words(test.p_value)}"
    verdict = "stronger" if test.p_value <= LEVEL else "not clearly stronger"
    units = _units(subject)
    if subject.strata is None:
        proviso = f", which {units} from blocks, transects or time series are not."
    else:
        proviso = " within their strata."
    lead = f"The table's relation to the {what} is {verdict} than shuffling gives ({result})."
    paragraphs = (
        f"Null hypothesis: {test.hypothesis} This tests the relation as a whole, and not any one "
        f"variable or axis. It takes the {units} to be exchangeable{proviso}",
    )
    caption = f"{statistic_name(test)} with the {what} shuffled among the {units}, and as observed."
    plot = figure("permutations", "Permutation test", caption, null_figure(test))
    method = (
        f"The relation to the {what} was tested with {len(test.null)} permutations, "
        f"counting the observed order as one more{subject.cite(OF_FUNCTION['permutation_test'])}."
    )
    within = f", strata={subject.strata!r}" if isinstance(subject.strata, str) else ""
    call = f"op.permutation_test(fit, {_PERMUTATIONS}{within}, seed={subject.seed})"
    section = Section("stability", "Permutation test", [(plot, paragraphs)], [lead])
    return Stability(section, method, call, test.p_value)


def _units(subject: Subject) -> str:
    """Name what a resample or a permutation draws: the table's rows, or the cases counted in it."""
    scheme = subject.model.resampling
    units = scheme.units(subject.model)[1] if isinstance(scheme, Redrawn) else "rows"
    return subject.core.table_nouns[0].many if units == "rows" else units
