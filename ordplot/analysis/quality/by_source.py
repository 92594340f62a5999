"""A fit to several sources as one fit for each, and measures pooled over them."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from ordplot.analysis.quality.pairing import MAX_PAIRS, compare_pairs
from ordplot.inputs.dissimilarity import Objects
from ordplot.ordination.model import Model
from ordplot.ordination.ordination import Ordination, core_of
from ordplot.ordination.parts import Given
from ordplot.ordination.side import Side


def own_maps(fit: Ordination, scaled: bool = True) -> dict[Any, Ordination]:
    """Each source's stretched map and its dissimilarities, `scaled` to a mean square of 1."""
    core = core_of(fit)
    sources, rows, maps = core.model.sources, core.rows.blocks[0], {}
    assert sources is not None
    for name, delta, stretch in zip(sources.names, sources.values, sources.stretches, strict=True):
        unit = np.sqrt(np.nanmean(delta**2)) if scaled else 1
        space = Given(Objects(sources.given.notes, delta / unit), sources.level)
        model = Model(core.model.about, space=space, geometry=core.model.geometry)
        stretched = Side().extended(replace(rows, standard=rows.standard * stretch))
        maps[name] = Ordination(replace(core, rows=stretched, model=model))
    return maps


def pooled(fit: Ordination, measures: Sequence[pd.Series]) -> pd.Series:
    """The sources' measures as one, weighted by their pairs. Only those that all have are kept."""
    sources = core_of(fit).model.sources
    assert sources is not None
    each, counts = pd.DataFrame(measures).dropna(axis=1), np.isfinite(sources.values).sum(axis=1)
    found = {}
    for name, values in each.items():
        if name == "raw_stress":
            found[name] = values.sum()
        elif "stress" in str(name):
            found[name] = np.sqrt(np.average(values**2, weights=counts))
        else:
            found[name] = np.average(values, weights=counts)
    return pd.Series(found, name=measures[0].name)


def stress1_of(fit: Ordination, n_axes: int) -> float:
    """Kruskal's stress-1 on the leading axes, pooled if there are several sources."""
    if core_of(fit).model.sources is None:
        return compare_pairs(fit, n_axes, MAX_PAIRS, 0).stress1
    each = [pd.Series({"stress1": stress1_of(own, n_axes)}) for own in own_maps(fit).values()]
    return float(pooled(fit, each)["stress1"])
