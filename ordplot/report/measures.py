"""The measures of fit, the Shepard plot, and what they say in plain words."""

from typing import Any

import pandas as pd
from plotnine import labs

from ordplot.analysis.quality.goodness import goodness
from ordplot.analysis.quality.shepard import shepard
from ordplot.errors import collected
from ordplot.numerics.pairs import n_objects, n_pairs
from ordplot.plot.figures.shepard import pairs_figure
from ordplot.report.blocks import Listing, Section, common_form, number
from ordplot.report.figures import figure
from ordplot.report.topic import Topic

MAX_PAIRS = 500_000  # all those among 1,000 objects
_KRUSKAL = {"excellent": 0.025, "good": 0.05, "fair": 0.10, "poor": 0.20}
# The words for a measure are those of the first bound that it reaches.
_ORDER_KEPT = {0.95: "very well", 0.85: "well", 0.7: "only roughly"}
_NEIGHBOURS_KEPT = {0.95: "nearly always", 0.85: "mostly", 0.7: "often"}
_MEASURES = {
    "stress1": ("Stress-1", "Misfit of the distances relative to their size; 0 is perfect."),
    "stress2": ("Stress-2", "The same misfit relative to the spread of the distances."),
    "sstress": ("S-stress", "Misfit of the squared distances, which weighs the long ones most."),
    "raw_stress": ("Raw stress", "Half the sum of the squared errors, in squared units."),
    "normalized_stress": (
        "Normalised stress",
        "Misfit against the dissimilarities as they are, with no rescaling.",
    ),
    "rank_correlation": (
        "Rank correlation",
        "Spearman's, of dissimilarity and distance; 1 if their order is the same.",
    ),
    "correlation": ("Correlation", "Pearson's, of the same; 1 if they lie on a line."),
    "trustworthiness": (
        "Trustworthiness",
        "1 if the nearest neighbours in the map are also the nearest in the data.",
    ),
    "continuity": (
        "Continuity",
        "1 if the nearest neighbours in the data are also the nearest in the map.",
    ),
}


def measures(topic: Topic) -> Section:
    """How well the distances on the axes judged stand for the dissimilarities."""
    fit, model, title = topic.fit, topic.model, "How well it fits"
    if not topic.has_pairs:
        why = "This fit holds no dissimilarities to compare its distances with"
        if model.space is not None:
            why = "The sparse table is too large to fill in, as comparing distances would need"
        return Section("fit", title, [f"{why}, so there is no stress and no Shepard plot."])
    with collected():  # of sampling, which is said below in the page's own terms
        found = goodness(fit, topic.depth, max_pairs=MAX_PAIRS, seed=topic.seed)
        pairs = shepard(fit, topic.depth, max_pairs=MAX_PAIRS, seed=topic.seed)
    if not model.geometry.has_units:
        found = found[[name for name in found.index if "stress" not in name]]
    exact = topic.minimises_stress and not model.pairs.sampled
    if exact:
        found["stress1"] = model.stress  # of every pair, even if the rest are sampled
    lines = [
        [name, number(found[key], common_form(found[key]) if key == "raw_stress" else ".3f"), text]
        for key, (name, text) in _MEASURES.items()
        if key in found
    ]
    caption = f"Measures of fit, on {topic.judged}."
    if pairs.attrs["sampled"]:
        sample = f"{n_objects(MAX_PAIRS):,} random {topic.noun.many}"
        caption += f" Estimated from the pairs among {sample}, of {len(topic.labels):,}"
        caption += ", but for stress-1, which is of all pairs." if exact else "."
    table = Listing(caption, ["Measure", "Value", "Meaning"], lines, [2])
    blocks = [(_shepard(topic, pairs), _reading(topic, found)), table]
    return Section("fit", title, blocks, _leads(topic, found))


def _leads(topic: Topic, values: pd.Series) -> list[str]:
    """State the measure by which a map is judged. A fit with inertia leads with that instead."""
    where = f" on {topic.depth} axes" if topic.depth > len(topic.plane) else ""
    if topic.minimises_stress:
        lead = f"The map has a stress-1 of {number(values['stress1'])}{where}"
        details = topic.core.details
        n_starts = len(details.get("start_stresses", ()))
        if n_starts > 1 and "best_repeats" in details:
            lead += f", which {details['best_repeats']} of {n_starts} starts reached"
        return [f"{lead}."]
    if topic.fit.explained is None and "trustworthiness" in values:
        trust = number(values["trustworthiness"])
        return [f"The map keeps near neighbours with a trustworthiness of {trust}{where}."]
    return []


def sampling(topic: Topic) -> dict[str, Any]:
    """The arguments with which `goodness` takes the same pairs as the page, if not all."""
    sampled = n_pairs(len(topic.labels)) > MAX_PAIRS
    return {"max_pairs": MAX_PAIRS, "seed": topic.seed} if sampled else {}


def kruskal(stress: float) -> str:
    """Where a stress-1 lies among Kruskal's benchmarks."""
    marks = [f"“{word}” ({limit:g})" for word, limit in _KRUSKAL.items()]
    passed = sum(stress > limit for limit in _KRUSKAL.values())
    if passed == 0:
        return f"within {marks[0]}"
    if passed == len(marks):
        return f"worse than {marks[-1]}"
    return f"between {marks[passed - 1]} and {marks[passed]}"


def _reading(topic: Topic, values: pd.Series) -> tuple[str, ...]:
    """Say in plain words what the measures show. The numbers are in the table."""
    paragraphs = _what_is_measured(topic)
    if "stress1" in values:
        paragraphs.append(_on_stress(topic, values["stress1"]))
    else:
        paragraphs.append("The method does not try to keep distances, so stress does not judge it.")
    if "rank_correlation" in values:
        grade = _grade(values["rank_correlation"], _ORDER_KEPT, "poorly")
        paragraphs.append(f"By the rank correlation, the dissimilarities' order is kept {grade}.")
    if "trustworthiness" in values:
        grade = _grade(values["trustworthiness"], _NEIGHBOURS_KEPT, "not reliably")
        paragraphs.append(
            f"Near neighbours in the map are {grade} close in the data too. A random map "
            "would have a trustworthiness of about 0.5."
        )
    return tuple(paragraphs)


def _grade(value: float, grades: dict[float, str], lowest: str) -> str:
    """Give the words of the first bound that a value reaches, or else `lowest`."""
    for bound, words in grades.items():
        if value >= bound:
            return words
    return lowest


def _what_is_measured(topic: Topic) -> list[str]:
    """Say which dissimilarities and distances are compared, where that is not obvious."""
    paragraphs = []
    unfolding = topic.model.rows_to_columns
    if unfolding:
        paragraphs.append(
            f"Here the dissimilarities are the table's cells, each between {topic.noun.a} and "
            f"{topic.col_noun.a}."
        )
        if unfolding.conditional:
            paragraphs.append(f"Correlations are taken within each {topic.noun.one}, and averaged.")
    elif not topic.scales_dissimilarities:
        text = (
            f"Here the dissimilarities are the distances between the {topic.noun.many} before "
            "they were reduced to a few axes."
        )
        if not topic.model.about.aims_at_distances:
            text += " The method has another aim than to keep them, so a loose fit is no fault."
        paragraphs.append(text)

    conference = topic.fit.conference
    rows_are_rescaled = conference and conference[0] != 1 and not topic.of_variables
    if not topic.core.basis.is_orthogonal or rows_are_rescaled:
        paragraphs.append(
            f"The measures are of the {topic.noun.many} in principal coordinates on orthogonal "
            "axes, and the figure draws them otherwise."
        )
    if topic.depth > len(topic.plane):
        paragraphs.append(
            f"These measures are of {topic.judged}. The figure shows two of them, and so is "
            "less faithful."
        )
    return paragraphs


def _on_stress(topic: Topic, stress: float) -> str:
    """Say how to read the stress-1, with Kruskal's benchmarks only where they apply."""
    if topic.model.rows_to_columns:
        return (
            "Kruskal's benchmarks do not apply to unfolding, where "
            "a collapsed map can have no stress at all: judge it by the order kept."
        )
    if topic.minimises_stress:
        is_ordinal = topic.model.pairs.level.name == "ordinal"
        ending = "." if is_ordinal else ", and is higher in a metric fit."
        return (
            f"On Kruskal's scale the stress is {kruskal(stress)}. That is "
            "a rule of thumb for nonmetric maps: stress grows with the number of "
            f"{topic.noun.many}{ending}"
        )
    text = (
        "Stress-1 is the share of a typical distance by which the distances in the map miss the "
        "rescaled dissimilarities."
    )
    if not topic.made_elsewhere:
        text += " The method does not minimise stress, so Kruskal's benchmarks do not apply."
    return text


def _shepard(topic: Topic, pairs: pd.DataFrame) -> Any:
    """Draw the Shepard plot, with a caption that says what its line is."""
    plot = pairs_figure(pairs)
    if "similarity" in pairs:
        caption = "Each point is a pair of variables. Those on the line are shown exactly."
    elif topic.model.rows_to_columns:
        line = f"the best {pairs.attrs['level']} transform of the cells"
        if pairs.attrs["conditional"]:
            line = f"where a distance equals the cell as transformed for its {topic.noun.one}"
        caption = f"Pairs of {topic.noun.a} and {topic.col_noun.a}. The line is {line}."
    elif topic.model.geometry.has_units:
        caption = (
            f"Pairs of {topic.noun.many}. The line is the best {pairs.attrs['level']} transform "
            "of the dissimilarities; the closer the pairs keep to it, the better the fit."
        )
    else:
        plot += labs(subtitle="Only short distances are meant to fit")
        caption = f"Pairs of {topic.noun.many}. A wide scatter on the right is to be expected."
    if pairs.attrs["sampled"] and topic.model.geometry.has_units:
        plot += labs(subtitle="")  # the sample's stress would contradict the table's
    return figure("shepard", "Shepard plot", caption, plot)
