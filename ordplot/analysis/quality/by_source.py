"""Splitting a fit to several sources into one fit for each, and pooling their measures."""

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


def source_maps(fit: Ordination, scaled: bool = True) -> dict[Any, Ordination]:
    """Make each source's stretched map, with its dissimilarities `scaled` to a mean square of 1."""
    core = core_of(fit)
    sources = core.model.sources
    assert sources is not None
    rows = core.rows.blocks[0]
    maps = {}
    for name, delta, stretch in zip(sources.names, sources.values, sources.stretches, strict=True):
        unit = np.sqrt(np.nanmean(delta**2)) if scaled else 1
        space = Given(Objects(sources.given.notes, delta / unit), sources.level)
        model = Model(core.model.about, space=space, geometry=core.model.geometry)
        stretched = Side().extended(replace(rows, standard=rows.standard * stretch))
        maps[name] = Ordination(replace(core, rows=stretched, model=model))
    return maps


def pooled(fit: Ordination, measures: Sequence[pd.Series]) -> pd.Series:
    """Pool the measures that all the sources have, weighting each source by its pairs."""
    sources = core_of(fit).model.sources
    assert sources is not None
    n_pairs = np.isfinite(sources.values).sum(axis=1)
    common_measures = pd.DataFrame(measures).dropna(axis=1)
    result = {}
    for name, values in common_measures.items():
        if name == "raw_stress":
            result[name] = values.sum()
        elif "stress" in str(name):
            result[name] = np.sqrt(np.average(values**2, weights=n_pairs))
        else:
            result[name] = np.average(values, weights=n_pairs)
    return pd.Series(result, name=measures[0].name)


def stress1_of(fit: Ordination, n_axes: int) -> float:
    """Compute Kruskal's stress-1 on the leading axes, pooled if there are several sources."""
    if core_of(fit).model.sources is None:
        return compare_pairs(fit, n_axes, MAX_PAIRS, 0).stress1
    maps = source_maps(fit).values()
    stresses = [pd.Series({"stress1": stress1_of(one, n_axes)}) for one in maps]
    return float(pooled(fit, stresses)["stress1"])
