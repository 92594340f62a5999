"""Saying what a test was run on: its metric and its transform."""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from ordplot.inputs.dissimilarity import Objects
from ordplot.inputs.provenance import WITH
from ordplot.inputs.table import Table
from ordplot.ordination.model import Model

_METRICS = {
    "bray": "Bray-Curtis dissimilarities",
    "braycurtis": "Bray-Curtis dissimilarities",
    "chisq": "chi-square distances",
    "cityblock": "Manhattan distances",
    "cosine": "cosine distances",
    "correlation": "correlation distances",
    "horn": "Morisita-Horn dissimilarities",
    "jensenshannon": "Jensen-Shannon distances",
    "mean_canberra": "mean Canberra dissimilarities",
    "robust_aitchison": "robust Aitchison distances",
    "seuclidean": "standardised Euclidean distances",
    "sqeuclidean": "squared Euclidean distances",
    "unweighted_unifrac": "unweighted UniFrac distances",
    "weighted_unifrac": "weighted UniFrac distances",
    "weighted_normalized_unifrac": "normalised weighted UniFrac distances",
}
_PROPER_NAMES = ("hellinger", "wisconsin", "pareto")
_LEAST_SHARE_OF_ZEROS = 0.5  # for a table of counts to be called sparse


class Measure(NamedTuple):
    """What a test was run on, in words, and any advice on that choice. Either may be empty."""

    words: str = ""
    hint: str = ""

    @property
    def clause(self) -> str:
        """The end of a sentence, as in ', on Euclidean distances'."""
        return f", on {self.words}" if self.words else ""


UNSTATED = Measure()


def measure_of(objects: Objects, by_default: bool = False) -> Measure:
    """Describe dissimilarities. `by_default` says that the user named no metric for a table."""
    measured = objects.measured
    if measured is None:
        return UNSTATED
    metric = measured.metric
    if isinstance(metric.name, str):
        words = _METRICS.get(metric.name, f"{metric.name.capitalize()} distances")
        for setting, value in metric.settings.items():
            words += f" with {'power' if setting == 'p' else setting} {value:g}"
    else:
        words = f"dissimilarities by the function {metric.title}"
    hint = ""
    if by_default and metric.name == "euclidean":
        hint = hint_on_counts(measured.table)
    return Measure(words + _preparation(measured.table), hint)


def measure_of_fit(model: Model) -> Measure:
    """Describe the distances that a fit stands for."""
    if model.scales_dissimilarities:
        return measure_of(model.dissimilarity)
    if model.table is None:
        return UNSTATED
    if model.space is None or not model.space.distances_in_words:
        preparation = _preparation(model.table)
        return Measure(f"the table{preparation}" if preparation else "")
    return Measure(model.space.distances_in_words + _preparation(model.table))


def hint_on_counts(table: Table) -> str:
    """Advise against Euclidean distances if a table is untransformed counts, and mostly zeros."""
    if table.transform or table.scaling.name or table.levels:
        return ""
    cells = table.raw.data if sparse.issparse(table.raw) else table.raw
    share_of_zeros = 1 - np.count_nonzero(cells) / np.prod(table.raw.shape)
    if share_of_zeros < _LEAST_SHARE_OF_ZEROS:
        return ""
    if (cells < 0).any() or (cells != np.round(cells)).any():
        return ""
    return (
        f"Hint: the table looks like counts, and {share_of_zeros:.0%} of its cells are zero. "
        "Euclidean distance, the default, can make rows with nothing in common look alike. "
        "Consider metric='bray' or transform='hellinger'."
    )


def _preparation(table: Table) -> str:
    """Say what was done to a table, as in ' after the sqrt and Wisconsin transforms'."""
    steps = []
    for step in table.transforms:
        name, _, pseudocount = step.partition(WITH)
        if name in _PROPER_NAMES:
            name = name.capitalize()
        steps.append(f"{name} (pseudocount {pseudocount})" if pseudocount else name)
    done = []
    if steps:
        done.append(f"the {' and '.join(steps)} transform{'s' if len(steps) > 1 else ''}")
    if table.scaling.name not in (None, "demean"):  # centring changes no distance
        done.append(f"{table.scaling.name} scaling")
    return f" after {' and '.join(done)}" if done else ""
