"""The lines that join each row on the page to its neighbours."""

from typing import Any

import numpy as np
import pandas as pd

from ordplot.analysis.quality.neighbors import Neighbors, graph_of, neighbors
from ordplot.errors import InputError, check_count, listing, plural, warn
from ordplot.explore.encoding import Payload, packed
from ordplot.explore.roster import Roster, blaming
from ordplot.inputs.frames import locate
from ordplot.ordination.ordination import core_of


def graphs(roster: Roster, wanted: Any) -> list[Payload]:
    """Encode the graph that was given, or each fit's graph of so many nearest neighbours."""
    if wanted is None:
        return []
    if isinstance(wanted, Neighbors):
        return [_links(roster, wanted, graph_of(wanted).rule)]
    if isinstance(wanted, bool) or not isinstance(wanted, int | np.integer):
        raise InputError(
            "neighbors must be a number of nearest neighbours, such as 6, or a graph from "
            f"op.neighbors, not {type(wanted).__name__}."
        )
    several = len(roster.members) > 1
    encoded = []
    for member in roster.members:
        n_others = len(core_of(member.whole).rows.notes) - 1
        with blaming(member.name, several):
            k = check_count("neighbors", wanted, 1, max(n_others, 1))
            graph = neighbors(member.whole, k)
        name = graph_of(graph).rule
        if several:
            name += f" in {member.name}"
        encoded.append(_links(roster, graph, name))
    return encoded


def _links(roster: Roster, graph: Neighbors, name: str) -> Payload:
    """Encode a graph as the two ends of each link, of those that join rows on the page."""
    in_roster = locate(graph.labels, roster.everyone, "the fit")
    strangers = in_roster < 0
    if strangers.all():
        raise InputError(
            f"The graph's labels ({listing(graph.labels, 3)}) are not the rows' "
            f"({listing(roster.everyone, 3)}). Build it from a table with the same labels."
        )
    if strangers.any():
        warn(
            f"The graph has {plural(strangers.sum(), 'object')} that no fit has, whose links are "
            f"left out: {listing(graph.labels[strangers])}."
        )
    on_page = pd.Index(roster.shown).get_indexer(in_roster)
    ends = on_page[np.array(graph_of(graph).matrix.nonzero())]
    both_shown = (ends >= 0).all(axis=0)
    tails, heads = ends[:, both_shown]
    return {"name": name, "tails": packed(tails, "i4"), "heads": packed(heads, "i4")}
