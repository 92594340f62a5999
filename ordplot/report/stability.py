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
from ordplot.report.topic import QUICK, Topic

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

    analysis: Callable[[Topic], Stability]
    cost: float


def _stability(blocks: list[Any], method: str = "", call: str = "") -> Stability:
    return Stability(Section("stability", "Stability", blocks), method, call)


def stability_of(topic: Topic, insist: bool) -> Stability:
    """Run the first analysis that suits the fit and is quick, or with `insist` however slow."""
    if not topic.model.geometry.has_units:
        advice = (
            "Resampling compares distances, which mean nothing in this map. Before trusting "
            "a cluster, see whether it stays under other seeds and settings."
        )
        return _stability([advice])
    if topic.subject is not None:
        reason = (
            f"resampling takes the {topic.noun.many} to be independent, and a subject's are not"
        )
        return _stability([f"Not assessed: {reason}."])
    candidates = _candidates(topic)
    if not candidates:
        return _stability([f"Not assessed: {_obstacle(topic)}."])

    reason = "Not assessed: it would be slow at this size. op.report does it with stability=True."
    for candidate in candidates:
        if insist or candidate.cost <= QUICK:
            try:
                return candidate.analysis(topic)
            except InputError as error:
                reason = f"Not assessed. {error}"
    return _stability([reason])


def _obstacle(topic: Topic) -> str:
    """Say why no analysis suits the fit."""
    if topic.made_elsewhere:
        return "the result was computed elsewhere, so ordplot cannot refit it"
    if topic.model.left_on_cluster:
        return "that needs the table, which was fitted in chunks and never collected"
    if topic.model.table is None:
        return "that needs the table from which the matrix was computed"
    return "this method's rows are not treated as a sample that could be drawn again"


def _candidates(topic: Topic) -> list[Candidate]:
    """List the analyses that suit the fit, best first."""
    model = topic.model
    n_rows = len(topic.labels)
    bootstrap_cost = _REPLICATES * topic.refit_cost
    candidates = []
    if model.null is not None:
        test_cost = _PERMUTATIONS * max(topic.refit_cost - _FIXED_COST, 0)
        # Rows within strata are not independent, as the bootstrap takes them to be.
        if model.resampling is not None and model.table is not None and topic.strata is None:
            candidates.append(Candidate(_permutations_and_bootstrap, test_cost + bootstrap_cost))
        candidates.append(Candidate(_permutations, test_cost))
        return candidates
    if topic.made_elsewhere:
        return []

    if topic.scales_dissimilarities:
        # The rows of the table can be drawn again only if they are not the points of the map.
        has_sample = topic.maps_variables
    else:
        has_sample = model.resampling is not None
    if has_sample and model.table is not None:
        candidates.append(Candidate(_bootstrap, bootstrap_cost))
    if topic.scales_dissimilarities:
        candidates.append(Candidate(_jackknife, n_rows * topic.refit_cost))
    has_stress_among_rows = topic.minimises_stress and not model.rows_to_columns
    if has_stress_among_rows and len(topic.plane) == 2 and n_rows <= _MOST_DRAWN:
        candidates.append(Candidate(_ellipses, 0))
    return candidates


def _n_axes_argument(topic: Topic) -> str:
    """Write the `n_axes` of a call in the page's code, or nothing if the default serves."""
    if topic.model.geometry.is_map or topic.depth == min(2, len(topic.fit.axes)):
        return ""
    return f", n_axes={topic.depth}"


def _bootstrap(topic: Topic) -> Stability:
    """Refit on samples drawn with replacement, and show the regions and intervals."""
    with collected():  # the failures and the cautions are given below, beside what they qualify
        result = bootstrap(topic.fit, _REPLICATES, n_axes=topic.depth, seed=topic.seed, **_QUIET)
    scheme = topic.model.resampling
    units = _units(topic)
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
    if len(topic.plane) == 2 and len(topic.core.side(side).notes):
        noun = topic.core.noun(side).one
        caption = (
            f"Each ellipse is a 95% region for the place of one {noun}. The smaller it is, the "
            f"less that place depends on which {units} were sampled."
        )
        plot = _regions(topic, result)
        blocks.append(map_figure(topic, "bootstrap", "Bootstrap", caption, plot))
    blocks.extend(f"Caution: {warning}" for warning in result.warnings)
    blocks.append(_intervals(topic, result))

    is_scaling_of_variables = topic.maps_variables and _is_of_stress(result)
    sources = OF_FUNCTION["bootstrap"] if is_scaling_of_variables else ["efron1979"]
    method = (
        f"Stability was assessed with {_REPLICATES} bootstrap samples of the {drawn}"
        f"{topic.cite(sources)}. Intervals were corrected for bias."
    )
    call = f"op.bootstrap(fit, {_REPLICATES}{_n_axes_argument(topic)}, seed={topic.seed})"
    return _stability(blocks, method, call)


def _is_of_stress(result: Bootstrap) -> bool:
    """Tell whether a bootstrap's interval is of the stress, and not of each axis's inertia."""
    return list(result.intervals.index) == ["stress"]


def _intervals(topic: Topic, result: Bootstrap) -> Listing:
    """List the bootstrap's intervals."""
    intervals = result.intervals
    is_stress = _is_of_stress(result)
    form = ".3f" if is_stress or topic.core.basis.total is None else common_form(intervals)
    lines = []
    for axis, values in intervals.iterrows():
        statistic = "Stress-1" if is_stress else f"Inertia of {axis}"
        lines.append([statistic, *(number(value, form) for value in values)])

    caption = "95% intervals from the bootstrap"
    if not is_stress and list(intervals.index) != topic.fit.axes[: len(intervals)]:
        caption += ", before rotation"
    caption += (
        ". They are corrected for the bias that noise gives, so an estimate need not be at the "
        "centre."
    )
    return Listing(caption, ["Statistic", "Estimate", "2.5%", "97.5%"], lines)


def _regions(topic: Topic, result: Bootstrap) -> Any:
    """Plot the bootstrap's regions. If they belong to the columns, the rows are left out."""
    if ellipses_of(result).side == "rows":
        return regions_figure(result, **topic.marks)
    fit = topic.fit.filter_rows(np.zeros(len(topic.core.rows.notes), bool))
    return regions_figure(shown_on(result, fit), axes=topic.axes, label=False)


def _amount_of_change(agreement: float) -> str:
    """Put into words how far the jackknife's maps differ. They agree fully at 1."""
    if agreement >= 0.99:
        return "hardly changes"
    if agreement >= 0.95:
        return "changes a little"
    return "changes markedly"


def _jackknife(topic: Topic) -> Stability:
    """Refit without each point in turn, and show how far the others move."""
    result = jackknife(topic.fit, n_axes=topic.depth, **_QUIET)
    noun = topic.noun.one
    verdict = _amount_of_change(1 - result.dispersion)
    blocks: list[Any] = [
        f"The map was refitted without each {noun} in turn, and it {verdict}. Stability, the "
        f"agreement among those maps, is {number(result.stability, '.4f')}; cross-validity, "
        f"their agreement with this one, is {number(result.cross_validity, '.4f')}. Both are 1 "
        f"at best. This shows the sway of single {topic.noun.many}, not sampling error."
    ]
    if len(topic.plane) == 2 and len(topic.labels) <= _MOST_DRAWN:
        caption = (
            f"Rays run from each {noun}'s mean place to its place in every refit. Long rays mark "
            "an uncertain place; where none can be seen, the point hardly moved."
        )
        fit = topic.fit.filter_cols([]) if len(topic.core.cols.notes) else topic.fit
        plot = star_figure(shown_on(result, fit), **topic.marks)
        blocks.append(map_figure(topic, "jackknife", "Jackknife", caption, plot))
    cited = topic.cite(OF_FUNCTION["jackknife"])
    method = f"Stability was assessed by a jackknife that left out one {noun} at a time{cited}."
    return _stability(blocks, method, f"op.jackknife(fit{_n_axes_argument(topic)})")


def _ellipses(topic: Topic) -> Stability:
    """Show how far each point can move before the stress rises."""
    regions = stress_ellipses(topic.fit, _STRESS_RISE, relative=True)
    caption = (
        f"A point can move alone anywhere in its ellipse before the raw stress rises by about "
        f"{_STRESS_RISE:.0%}. The ellipses show sensitivity, and are not confidence regions."
    )
    plot = regions_figure(regions, **topic.marks)
    return _stability(
        [map_figure(topic, "stress-ellipses", "Stress ellipses", caption, plot)],
        "The sensitivity of each point was assessed with stress ellipses"
        f"{topic.cite(OF_FUNCTION['stress_ellipses'])}.",
        f"op.stress_ellipses(fit, {_STRESS_RISE}, relative=True)",
    )


def _permutations_and_bootstrap(topic: Topic) -> Stability:
    """Run both the permutation test and the bootstrap, for one section."""
    tested = _permutations(topic)
    resampled = _bootstrap(topic)
    blocks = [*tested.section.blocks, *resampled.section.blocks]
    section = replace(tested.section, title="Permutation test and bootstrap", blocks=blocks)
    return Stability(
        section,
        f"{tested.method} {resampled.method}",
        f"{tested.call}\nresampled = {resampled.call}",
        tested.p_value,
    )


def _permutations(topic: Topic) -> Stability:
    """Test the relation that the axes were fitted to, by shuffling it."""
    test = permutation_test(
        topic.fit, _PERMUTATIONS, strata=topic.strata, seed=topic.seed, **_QUIET
    )
    what = "group labels" if topic.model.geometry.groups else topic.model.about.second_set
    result = f"{statistic_name(test)} {test.statistic:.3g}, {p_in_words(test.p_value)}"
    verdict = "stronger" if test.p_value <= LEVEL else "not clearly stronger"
    units = _units(topic)
    if topic.strata is None:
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
        f"counting the observed order as one more{topic.cite(OF_FUNCTION['permutation_test'])}."
    )
    within = f", strata={topic.strata!r}" if isinstance(topic.strata, str) else ""
    call = f"op.permutation_test(fit, {_PERMUTATIONS}{within}, seed={topic.seed})"
    section = Section("stability", "Permutation test", [(plot, paragraphs)], [lead])
    return Stability(section, method, call, test.p_value)


def _units(topic: Topic) -> str:
    """Name what a resample or a permutation draws: the table's rows, or the cases counted in it."""
    scheme = topic.model.resampling
    units = scheme.units(topic.model)[1] if isinstance(scheme, Redrawn) else "rows"
    return topic.core.table_nouns[0].many if units == "rows" else units
