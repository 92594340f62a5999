"""Distance measures. Each prepares a table's rows once, and then compares prepared rows."""

from collections.abc import Callable
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd

from ordplot.errors import InputError, check_choice, check_positive, listing
from ordplot.inputs import abundances
from ordplot.inputs.amounts import (
    amounts,
    centred_log_ratios,
    profiles,
    require_filled,
    robust_log_ratios,
)
from ordplot.inputs.checked_table import Table
from ordplot.inputs.lost import Lost
from ordplot.inputs.phylogeny import TREE_ARRAYS, below_branches, read_tree
from ordplot.numerics import distances, tiles
from ordplot.numerics.arrays import Array, divide
from ordplot.numerics.overlaps import OF_PRESENCE
from ordplot.numerics.pairs import n_pairs, row_slices
from ordplot.tags import part, stored

CORRELATIONS = ("pearson", "spearman", "kendall")
PAIRWISE = (*CORRELATIONS, "gower")  # measures that can pass over missing cells
SPELLINGS = {
    "quantitative_jaccard": "ruzicka",
    "morisita_horn": "horn",
    "chisquare": "chisq",
    "robust.aitchison": "robust_aitchison",
    "unifrac": "unweighted_unifrac",
}
_UNIFRAC = {  # each is a plain measure of the branches' lengths, times what descends from them
    "unweighted_unifrac": "ruzicka",
    "weighted_unifrac": "cityblock",
    "weighted_normalized_unifrac": "braycurtis",
}
_ALIASES = {
    "manhattan": "cityblock",
    "bray": "braycurtis",
    **dict.fromkeys(("aitchison", "robust_aitchison", "chisq"), "euclidean"),
    **_UNIFRAC,
}
_TAKES = {"minkowski": "p", "aitchison": "pseudocount", **dict.fromkeys(_UNIFRAC, "tree")}
_FOR_PREPARING = ("pseudocount", "masses", *TREE_ARRAYS)  # options that no kernel sees
_BLOCK_ROWS = 128
_SCIPY = (
    *("braycurtis", "canberra", "chebyshev", "cityblock", "correlation", "cosine", "euclidean"),
    *("hamming", "jensenshannon", "mahalanobis", "minkowski", "seuclidean", "sqeuclidean"),
    *OF_PRESENCE,
)
METRICS = tuple(sorted({*_SCIPY, *_ALIASES, *PAIRWISE, *SPELLINGS, *abundances.KERNELS}))
_KERNELS = (*_SCIPY, *abundances.KERNELS, "gower", "paired correlation")
_OPTIONS: dict[str, Any] = {  # all that a measure is ever given, with its type
    **dict.fromkeys(("V", "VI", "w", "inverse_range", "nominal"), np.ndarray),
    **dict.fromkeys(("masses", *TREE_ARRAYS), np.ndarray),
    "p": Real,
    "pseudocount": Real,
    "method": str,
}
SPARSE = (  # measures that leave a sparse table sparse
    *("bray", "braycurtis", "canberra", "chebyshev", "cityblock", "cosine", "euclidean"),
    *("hamming", "manhattan", "minkowski", "sqeuclidean", "morisita_horn", "quantitative_jaccard"),
    *OF_PRESENCE,
    *abundances.KERNELS,
)
_SIGN_CELLS = 20_000_000


@part("metric")
class Metric:
    """A measure, with whatever it estimates (variances, ranges) fixed by the fitted table."""

    name: Any = stored("name")
    kernel: Any = stored("kernel")  # what compares prepared rows: one of _KERNELS, or a function
    options: dict[str, Any] = stored("options", default_factory=dict)

    @property
    def title(self) -> str:
        """The measure's name, or its function's, with any power or pseudocount."""
        name = getattr(self.name, "__name__", type(self.name).__name__)
        name = self.name if isinstance(self.name, str) else name
        return ", ".join([name, *(f"{key} = {value:g}" for key, value in self.settings.items())])

    @property
    def settings(self) -> dict[str, Any]:
        """The numbers that were given to `distances`."""
        return {key: self.options[key] for key in ("p", "pseudocount") if key in self.options}

    @property
    def has_tree(self) -> bool:
        """Whether the measure follows a phylogeny."""
        return "tips" in self.options

    def given(self, columns: Array | None = None) -> dict[str, Any]:
        """The options that make this measure afresh, for all of its table's columns or these."""
        if not self.has_tree:
            return self.settings if isinstance(self.name, str) else {}
        tips = self.options["tips"]
        return self.options | {"tips": tips if columns is None else tips[columns]}

    @property
    def _kernel_options(self) -> dict[str, Any]:
        return {key: value for key, value in self.options.items() if key not in _FOR_PREPARING}

    @property
    def is_euclidean(self) -> bool:
        """Whether the measure is the Euclidean distance between prepared rows."""
        return bool(self.kernel == "euclidean")

    @property
    def is_built_in(self) -> bool:
        """Whether the kernel and its options are all ordplot's own, and so can be saved."""
        named = isinstance(self.name, str) and isinstance(self.kernel, str)
        usual = (isinstance(value, _OPTIONS.get(key, ())) for key, value in self.options.items())
        return named and self.kernel in _KERNELS and all(usual)

    @property
    def _is_angular(self) -> bool:
        return self.kernel in ("cosine", "correlation") and not self.options

    @property
    def _for_scipy(self) -> Any:
        return _correlation_distance if self.kernel == "paired correlation" else self.kernel

    def prepare(self, table: Table) -> Array:
        """Check the rows, and put them in the form that the kernel compares."""
        x = (table := measurable(table, self.name)).values
        if self.name == "aitchison":
            return centred_log_ratios(table, self.options.get("pseudocount"))
        if self.name == "robust_aitchison":
            return robust_log_ratios(table)
        if self.name == "chisq":
            return _chi_square_points(table, self.options["masses"])
        if self.has_tree:
            tips, starts, stops, lengths = (self.options[key] for key in TREE_ARRAYS)
            x = amounts(table, "UniFrac")
            if self.name == "unweighted_unifrac":
                return lengths * (below_branches(x > 0, tips, starts, stops) > 0)
            return lengths * below_branches(profiles(x), tips, starts, stops)
        if self.kernel in tuple(abundances.KERNELS):
            x = amounts(table, f"metric={self.name!r}")
            return profiles(x) if self.kernel == "horn" else x
        if self.kernel in ("braycurtis", "jensenshannon"):
            return amounts(table, "Bray-Curtis" if self.kernel == "braycurtis" else self.name)
        if self.name == "cosine":
            return require_filled(x, table.labels, "The cosine")
        if self.name in OF_PRESENCE:
            return x != 0
        if self.name in (*CORRELATIONS, "correlation"):
            if (flat := ~(np.nanmax(x, axis=1) > np.nanmin(x, axis=1))).any():
                raise InputError(
                    f"Correlations are undefined for {listing(table.labels[flat])}, which "
                    "do not vary. Leave them out."
                )
            return _unit_vectors(x, self.name) if self.is_euclidean else x
        return x

    def within(self, points: Array) -> Array:
        """The condensed distances among prepared rows."""
        from scipy.spatial.distance import pdist

        if self._is_tiled(points, points):
            return distances.within(self.kernel, self._tile, points)
        points = tiles.dense(points)
        if self._is_angular or self.kernel in tuple(abundances.KERNELS):
            out = np.empty(n_pairs(len(points)))
            for i, where in row_slices(len(points)):
                if (row := i % _BLOCK_ROWS) == 0:
                    block = self._directly(points[i : i + _BLOCK_ROWS], points[i:])
                out[where] = block[row, row + 1 :]
            return out
        if self.kernel != "gower":
            return self._mended(
                pdist(np.ascontiguousarray(points), self._for_scipy, **self._kernel_options)
            )
        out = np.empty(n_pairs(len(points)))
        for i, where in row_slices(len(points)):
            out[where] = _gower(points[i], points[i + 1 :], **self.options)
        return out

    def across(self, a: Array, b: Array) -> Array:
        """Distances from each prepared row of a to each of b."""
        if self._is_tiled(a, b):
            return distances.across(self.kernel, self._tile, a, b)
        return self._directly(tiles.dense(a), tiles.dense(b))

    def _is_tiled(self, a: Array, b: Array) -> bool:
        """A function may not be safe on threads, and weights rule the shortcuts out."""
        usual = self.is_built_in and self.kernel != "paired correlation"
        estimates = self.kernel in ("seuclidean", "mahalanobis") and not self.options
        return usual and not estimates and "w" not in self.options and distances.is_large(a, b)

    def _tile(self, a: Array, b: Array) -> Array:
        if self.kernel in _SCIPY and not self._is_angular:
            return self._mended(distances.by_scipy(self.kernel, a, b, **self._kernel_options))
        return self._directly(tiles.dense(a), tiles.dense(b))

    def _directly(self, a: Array, b: Array) -> Array:
        from scipy.spatial.distance import cdist

        if self._is_angular:
            return _angular(a, b, self.kernel == "correlation")
        if self.kernel in tuple(abundances.KERNELS):
            return abundances.KERNELS[self.kernel](np.ascontiguousarray(a), np.ascontiguousarray(b))
        if self.kernel != "gower":
            a, b = np.ascontiguousarray(a), np.ascontiguousarray(b)
            return self._mended(cdist(a, b, self._for_scipy, **self._kernel_options))
        if len(a) > len(b):
            return self._directly(b, a).T
        return np.array([_gower(row, b, **self.options) for row in a])

    def _mended(self, values: Array) -> Array:
        """The divergence of proportional rows can round below zero, and its root is then NaN."""
        return np.fmax(values, 0, out=values) if self.kernel == "jensenshannon" else values

    def is_consistent(self) -> bool:
        """Check a saved metric. Its kernel is handed to SciPy, so it must be one of ours."""
        return self.is_built_in or isinstance(self.kernel, Lost)


def measurable(table: Table, name: Any) -> Table:
    """The table, made dense unless this measure can take it sparse."""
    return table if name in SPARSE and table.scaling.name is None else table.dense()


def require_absences(name: Any, table: Table) -> None:
    """Refuse a measure of presence and absence where centring has moved the zeros."""
    if name not in OF_PRESENCE:
        return
    reading = f"metric={name!r} reads a zero as absent and all else as present"
    if table.scaling.center.any():
        raise InputError(f"{reading}, and scaling moves the zeros. Leave scale= out.")
    if table.raw.min() < 0 and (table.raw != 0).sum() == np.prod(table.raw.shape):
        raise InputError(
            f"{reading}, but this table has negative values and no zero. Give the counts as they "
            "were before any centring."
        )


def make_metric(name: str | Callable[..., float], table: Table, options: dict[str, Any]) -> Metric:
    """The measure of that name for this table."""
    if callable(name):
        if unknown := set(options) & {"tree", "pseudocount"}:
            raise InputError(f"A metric function takes no {listing(unknown)}. Leave it out.")
        return Metric(name, name, options)
    check_choice("metric", name, METRICS)
    name = SPELLINGS.get(name, name)
    if name in _UNIFRAC and "tips" in options:  # a tree that has been read
        return Metric(name, _UNIFRAC[name], options)
    if unknown := set(options) - {_TAKES.get(name)}:
        raise InputError(f"metric={name!r} takes no option {listing(unknown)}. Leave it out.")
    if options.get("p", np.inf) != np.inf:
        check_positive("p", options["p"])
    x = table.values
    if name in _UNIFRAC:
        if "tree" not in options:
            raise InputError(
                f"metric={name!r} needs a phylogeny. Use op.distances(table, metric, tree=path)."
            )
        options = read_tree(options["tree"], table.variables)
    if name == "chisq":
        options = {"masses": amounts(table, "The chi-square distance").sum(axis=0) / x.sum()}
    if name == "gower":
        ranges = np.nanmax(x, axis=0) - np.nanmin(x, axis=0)
        nominal = table.variables.isin(list(table.levels))
        return Metric(name, name, {"inverse_range": divide(1, ranges), "nominal": nominal})
    if name in CORRELATIONS:
        too_long = name == "kendall" and len(x) * n_pairs(x.shape[1]) > _SIGN_CELLS
        if too_long or table.missing == "pairwise":
            return Metric(name, "paired correlation", {"method": name})
        return Metric(name, "euclidean")
    if name == "seuclidean":
        options = {"V": table.rescaled(True).scaling.spread ** 2 / table.scaling.spread**2}
    if name == "mahalanobis":
        if np.linalg.matrix_rank(table.rescaled(True).values) < x.shape[1]:
            raise InputError(
                "Mahalanobis distance needs more rows than variables, none of them collinear. "
                "Leave some variables out."
            )
        options = {"VI": np.linalg.inv(np.atleast_2d(np.cov(x.T)))}
    return Metric(name, _ALIASES.get(name, name), options)


def _chi_square_points(table: Table, masses: Array) -> Array:
    x = amounts(table, "The chi-square distance")
    if (unseen := x.any(axis=0) & (masses == 0)).any():
        raise InputError(
            f"The chi-square distance is infinite for rows with {listing(table.variables[unseen])}"
            ", which no fitted row has. Set those columns to zero, or fit all the rows together."
        )
    return divide(profiles(x), np.sqrt(masses))


def _unit_vectors(x: Array, method: str) -> Array:
    """Rows whose inner products are the correlations, and so lie sqrt(2(1 − r)) apart."""
    if method == "kendall":
        i, j = np.triu_indices(x.shape[1], 1)
        x = np.sign(x[:, i] - x[:, j])
    else:
        x = pd.DataFrame(x).rank(axis=1).to_numpy() if method == "spearman" else x
        x = x - x.mean(axis=1, keepdims=True)
    return x / np.linalg.norm(x, axis=1, keepdims=True)


def _angular(a: Array, b: Array, centred: bool) -> Array:
    """1 − cos as half the squared chord, which is exactly 0 for equal rows."""
    u, v = (x - x.mean(axis=1, keepdims=True) if centred else x for x in (a, b))
    u, v = (x / np.linalg.norm(x, axis=1, keepdims=True) for x in (u, v))
    return np.minimum(distances.by_scipy("sqeuclidean", u, v) / 2, 2)


def _correlation_distance(a: Array, b: Array, method: str) -> float:
    from scipy.stats import kendalltau

    both = ~(np.isnan(a) | np.isnan(b))
    a, b = a[both], b[both]
    if len(a) < 2 or np.ptp(a) == 0 or np.ptp(b) == 0:
        return np.nan
    if method == "kendall":
        return float(np.sqrt(max(2 * (1 - kendalltau(a, b).statistic), 0)))
    u, v = _unit_vectors(np.array([a, b]), method)
    return float(np.linalg.norm(u - v))


def _gower(row: Array, others: Array, inverse_range: Array, nominal: Array) -> Array:
    gap = abs(others - row)
    known = ~np.isnan(gap)
    part = np.where(nominal, gap > 0, gap * inverse_range)
    return divide(np.sum(part, axis=1, where=known), known.sum(axis=1), np.nan)
