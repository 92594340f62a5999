"""The points whose places deserve the least trust."""

from typing import Any

import numpy as np
import pandas as pd

from ordplot.analysis.quality.elements import side_quality
from ordplot.analysis.quality.pairing import fitted_map
from ordplot.analysis.quality.stress import stress_per_point
from ordplot.errors import collected
from ordplot.inputs.nouns import capitalised
from ordplot.numerics.arrays import Array
from ordplot.numerics.nearest import among_points
from ordplot.numerics.pairs import n_pairs
from ordplot.ordination.ordination import core_of, with_side
from ordplot.ordination.recipe.wording import series
from ordplot.ordination.side import Side
from ordplot.report.blocks import Listing, Section, lines_shown, number
from ordplot.report.topic import Topic

_WORST = 10  # lines in a table
_NEIGHBOURS = 10
_MOST_NAMED = 3  # points that the opening sentence names
_HEAVY = 200  # per cent of the average share of stress
_FEWEST_PARTNERS = 30  # with which each point of a large fit is compared
_MOST_PARTNERS = 2000
_FEWEST_SAMPLED = 50  # points whose neighbours are counted
_BLOCK_CELLS = 2_000_000  # dissimilarities held at once
_MOST_WORK = 5e8  # cells compared: points × partners × variables


def misfits(topic: Topic) -> Section | None:
    """Make the section on the worst-fitted points, or None if they cannot be judged.

    Points are judged by their stress. Where distances in the map mean nothing they are judged by
    the neighbours that they lost, and where there are no dissimilarities, by cos².
    """
    model = topic.model
    if not topic.has_pairs:
        blocks = _by_quality(topic)
    elif model.geometry.has_units:
        blocks = _by_stress(topic)
    else:
        blocks = _by_neighbours(topic)
    if model.rows_to_columns:
        blocks += _columns_by_stress(topic)
    return Section("worst", "The worst-fitted points", blocks) if blocks else None


def _affordable(topic: Topic, fewest: int, most: int) -> int:
    """Count the points that can each be compared with all the others, within some bounds."""
    measured = topic.model.dissimilarity.measured
    n_variables = measured.points.shape[1] if measured else 0
    work_per_pair = 10 + n_variables  # a pair costs something even if nothing is measured
    return int(np.clip(_MOST_WORK / (len(topic.labels) * work_per_pair), fewest, most))


def _cos2(topic: Topic) -> Array | None:
    """Give the cos² of all the fitted rows, or None if the fit knows no larger space."""
    fit = topic.fit
    if not (topic.knows_whole("rows") and topic.model.about.aims_at_distances):
        return None
    whole = with_side(fit, "rows", Side().extended(core_of(fit).rows.blocks[0]))
    cos2 = np.asarray(side_quality(whole, "rows", topic.plane)["cos2"])
    # Negative eigenvalues can take it past 1, and then it is not a share.
    return cos2 if cos2.max() < 1 + 1e-6 and cos2.min() < 1 - 1e-6 else None


def _listing(topic: Topic, caption: str, worst: Array, columns: dict[str, list[str]]) -> Listing:
    """List the rows at the positions `worst`, with the annotations that name or colour them."""
    rows = topic.core.rows
    kept = np.arange(rows.size) if rows.keep is None else rows.keep
    places = pd.Index(kept).get_indexer(worst)  # -1 for a row that has been filtered out
    words = {}
    for name in ("name", topic.label, topic.color):
        if isinstance(name, str) and name in rows.notes and rows.notes[name].dtype.kind != "f":
            cells = [rows.notes[name].iloc[place] if place >= 0 else None for place in places]
            words[name] = ["–" if pd.isna(cell) else str(cell) for cell in cells]
    labels = map(str, topic.labels[worst])
    lines = list(zip(labels, *words.values(), *columns.values(), strict=True))
    header = [capitalised(topic.noun.one), *words, *columns]
    return Listing(caption, header, lines, range(1, len(words) + 1))


def _by_stress(topic: Topic) -> list[Any]:
    """List the rows with the largest shares of the stress."""
    n = len(topic.labels)
    partners = n
    if not topic.model.rows_to_columns:
        partners = _affordable(topic, _FEWEST_PARTNERS, _MOST_PARTNERS)
    with collected():  # of sampling, which the caption states
        shares = stress_per_point(
            topic.fit, topic.depth, max_pairs=n_pairs(max(partners, 3)), seed=topic.seed
        ).to_numpy()
    if not shares.any():
        return [f"The distances on {topic.judged} fit exactly, so no point is misplaced."]
    worst = np.argsort(-shares, kind="stable")[: lines_shown(len(shares), _WORST)]
    form = ".1%" if shares.max() >= 1 else ".3%"
    columns = {
        "Share of stress": [number(share / 100, form) for share in shares[worst]],
        "Times the average": [number(share * n / 100, ".1f") for share in shares[worst]],
    }
    caption = f"The {topic.noun.many} with the most stress, on {topic.judged}."
    if partners < n:
        caption += f" Each was compared with {partners:,} random ones."
    cos2 = _cos2(topic)
    if cos2 is not None:
        columns["Shown"] = [number(value, ".0%") for value in cos2[worst]]
        caption += (
            f" “Shown” (cos²) is the share of {topic.noun.a}'s squared distance from the origin "
            f"that lies on {series(topic.axes)}."
        )
    return [_on_heavy_points(topic, shares, worst), _listing(topic, caption, worst, columns)]


def _on_heavy_points(topic: Topic, shares: Array, worst: Array) -> str:
    """Name the rows that have more than twice the average of these percentages of stress."""
    is_heavy = shares * len(topic.labels) > _HEAVY
    count = int(is_heavy.sum())
    if not count:
        return f"No {topic.noun.one} has more than twice the average share of the stress."

    heaviest = worst[is_heavy[worst]][:_MOST_NAMED]
    names = series(topic.labels[heaviest])
    if topic.labels.dtype.kind in "iuf":  # bare numbers would not read as names
        noun = topic.noun.one if count == 1 else topic.noun.many
        names = f"{noun} {names}"
    has, its = ("has", "Its") if count == 1 else ("have", "Their")
    lead_in = ", above all" if count > _MOST_NAMED else ":"
    others = topic.col_noun.many if topic.model.rows_to_columns else "rest"
    return (
        f"{count:,} of {topic.size} {has} more than twice the average share of the stress"
        f"{lead_in} {names}. {its} distances to the {others} are the least to be trusted."
    )


def _columns_by_stress(topic: Topic) -> list[Any]:
    """List the columns of an unfolding that have the largest shares of the stress."""
    shares = stress_per_point(topic.fit, topic.depth, side="cols")
    shares = shares.nlargest(lines_shown(len(shares), _WORST))
    lines = [[str(name), number(share / 100, ".1%")] for name, share in shares.items()]
    caption = f"The {topic.col_noun.many} with the most stress, on {topic.judged}."
    header = [capitalised(topic.col_noun.one), "Share of stress"]
    return [Listing(caption, header, lines)] if shares.any() else []


def _by_neighbours(topic: Topic) -> list[Any]:
    """List the rows that keep the fewest of their nearest neighbours in the map."""
    n = len(topic.labels)
    dissimilarity = topic.model.dissimilarity
    k = min(_NEIGHBOURS, (n - 1) // 2)
    count = _affordable(topic, min(n, _FEWEST_SAMPLED), n)
    chosen = np.sort(np.random.default_rng(topic.seed).choice(n, count, replace=False))
    in_map = among_points(fitted_map(topic.fit, None), k)[0]
    kept = np.empty(count, dtype=int)
    for part in np.array_split(np.arange(count), count * n // _BLOCK_CELLS + 1):
        rows = chosen[part]
        delta = np.array(dissimilarity.block(rows, np.arange(n)))
        delta[np.arange(len(rows)), rows] = np.inf
        reach = np.partition(delta, k - 1, axis=1)[:, [k - 1]]  # so that ties count as kept
        kept[part] = np.sum(np.take_along_axis(delta, in_map[rows], 1) <= reach, axis=1)
    worst = np.argsort(kept, kind="stable")[: lines_shown(len(kept), _WORST)]
    among = f", among {count:,} random ones" if count < n else ""
    summary = (
        f"On average {kept.mean():.1f} of a point's {k} nearest neighbours in the map are among "
        f"its {k} nearest in the data."
    )
    caption = f"The {topic.noun.many} that keep the fewest of their neighbours{among}."
    columns = {"Neighbours kept": [f"{value} of {k}" for value in kept[worst]]}
    return [summary, _listing(topic, caption, chosen[worst], columns)]


def _by_quality(topic: Topic) -> list[Any]:
    """List the rows that the axes show least well."""
    cos2 = _cos2(topic)
    if cos2 is None:
        return []
    worst = np.argsort(cos2, kind="stable")[: lines_shown(len(cos2), _WORST)]
    caption = (
        f"The {topic.noun.many} with the least of their squared distance from the origin on "
        f"{series(topic.axes)} (cos²)."
    )
    return [_listing(topic, caption, worst, {"Shown": [number(v, ".1%") for v in cos2[worst]]})]
