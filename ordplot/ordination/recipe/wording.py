"""The words for transforms, metrics and lists, and the citing of their sources."""

from collections.abc import Iterable
from typing import Any

from ordplot.inputs.metrics import Metric
from ordplot.inputs.nouns import Noun
from ordplot.inputs.provenance import WITH
from ordplot.ordination.citations import CITATIONS

SCALINGS = {
    "z": "centred and divided by its standard deviation",
    "mad": "centred and divided by its mean absolute deviation",
    "range": "rescaled to run from 0 to 1",
    "range_adjust": "divided by its range",
    "demean": "centred",
}
_TRANSFORMS = {
    "hellinger": "Hellinger-transformed (square roots of each {row}'s proportions)",
    "chord": "chord-transformed (each {row} divided by its length)",
    "relative": "converted to relative abundances (each {row} divided by its total)",
    "wisconsin": "Wisconsin-standardised (divided by each variable's maximum, then by each "
    "{row}'s total)",
    "sqrt": "square-root transformed",
    "log1p": "log-transformed, as ln(1 + x)",
    "clr": "transformed to centred log-ratios",
    "rclr": "transformed to robust centred log-ratios (of the positive cells; zeros stay zero)",
    "pareto": "Pareto-scaled (each variable centred and divided by the root of its standard "
    "deviation)",
    "rank": "converted to ranks within each variable",
} | {name: f"standardised (each variable {words})" for name, words in SCALINGS.items()}
_TRANSFORMS["demean"] = "centred on each variable's mean"
_METRICS = {
    "bray": "Bray-Curtis dissimilarities",
    "braycurtis": "Bray-Curtis dissimilarities",
    "ruzicka": "quantitative Jaccard (Ružička) dissimilarities",
    "mean_canberra": "Canberra dissimilarities, averaged over the variables present in a pair,",
    "kulczynski": "Kulczynski dissimilarities",
    "horn": "Morisita-Horn dissimilarities",
    "chisq": "chi-square distances",
    "robust_aitchison": "robust Aitchison distances",
    "unweighted_unifrac": "unweighted UniFrac distances",
    "weighted_unifrac": "weighted UniFrac distances",
    "weighted_normalized_unifrac": "normalised weighted UniFrac distances",
    "cityblock": "Manhattan distances",
    "sqeuclidean": "squared Euclidean distances",
    "seuclidean": "standardised Euclidean distances",
    "jensenshannon": "Jensen-Shannon distances",
    "cosine": "cosine distances",
    "correlation": "correlation distances, 1 − r,",
} | {
    name: f"{name.capitalize()} correlation distances, √(2(1 − r)),"
    for name in ("pearson", "spearman", "kendall")
}


class Citations:
    """A record of what some sentences cite, so that each source can also be listed."""

    def __init__(self) -> None:
        self._keys: set[str] = set()

    def __call__(self, keys: Iterable[str]) -> str:
        """Cite sources, as in ' (Torgerson 1952; Gower 1966)'.

        Unknown keys, which a saved fit may hold, are passed over.
        """
        known = [key for key in dict.fromkeys(keys) if key in CITATIONS]
        if not known:
            return ""
        self._keys.update(known)
        return f" ({'; '.join(CITATIONS[key].short for key in known)})"

    @property
    def references(self) -> list[str]:
        """The full references of all that was cited, in alphabetical order."""
        return sorted((CITATIONS[key].full for key in self._keys), key=str.casefold)


def metric_in_words(metric: Metric) -> str:
    """Name a metric, as in 'Bray-Curtis dissimilarities'. It ends in a comma after an aside."""
    name = metric.name
    if not isinstance(name, str):
        return f"dissimilarities by the function {getattr(name, '__name__', 'given')}"
    pseudocount = metric.options.get("pseudocount")
    if pseudocount:
        return f"Aitchison distances{WITH}{pseudocount:g}"
    power = f" of power {metric.options['p']:g}" if "p" in metric.options else ""
    return _METRICS.get(name, f"{name.capitalize()} distances{power}")


def transform_in_words(step: str, rows: Noun) -> str:
    """Say what one of a table's `transforms` did, in words that follow 'The values were'."""
    name, joint, pseudocount = step.partition(WITH)
    if name not in _TRANSFORMS:
        return f"transformed by {step}"
    return _TRANSFORMS[name].format(row=rows.one) + joint + pseudocount


def series(items: Any, most: int = 12) -> str:
    """Write items as 'a, b and c', with a count in place of any past `most`."""
    words = [str(item) for item in items[:most]]
    if len(items) > most:
        words.append(f"{len(items) - most:,} more")
    if len(words) < 2:
        return "".join(words)
    return f"{', '.join(words[:-1])} and {words[-1]}"
