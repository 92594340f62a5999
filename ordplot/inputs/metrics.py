"""Distance measures. Each prepares a table's rows once, and then compares prepared rows.

A *kernel* is what compares them. Many measures share one: Aitchison's distance, for example, is
the Euclidean kernel on rows that were prepared as log-ratios.
"""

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
from ordplot.inputs.lost import Lost
from ordplot.inputs.phylogeny import TREE_ARRAYS, below_branches, read_tree
from ordplot.inputs.table import Table
from ordplot.numerics import distances, tiles
from ordplot.numerics.arrays import Array, divide
from ordplot.numerics.overlaps import OF_PRESENCE
from ordplot.numerics.pairs import n_pairs, row_slices
from ordplot.remedies import Message, Option, Step
from ordplot.tags import part, stored

CORRELATIONS = ("pearson", "spearman", "kendall")
PAIRWISE = (*CORRELATIONS, "gower")  # measures that can pass over missing cells
# Other names by which users know a measure.
SPELLINGS = {
    "quantitative_jaccard": "ruzicka",
    "morisita_horn": "horn",
    "chisquare": "chisq",
    "robust.aitchison": "robust_aitchison",
    "unifrac": "unweighted_unifrac",
}
# Each UniFrac is a plain kernel on the branches' lengths, times what descends from them.
_UNIFRAC = {
    "unweighted_unifrac": "ruzicka",
    "weighted_unifrac": "cityblock",
    "weighted_normalized_unifrac": "braycurtis",
}
# The kernel of each measure whose own name is not one.
_KERNEL_OF = {
    "manhattan": "cityblock",
    "bray": "braycurtis",
    "aitchison": "euclidean",
    "robust_aitchison": "euclidean",
    "chisq": "euclidean",
    **_UNIFRAC,
}
# The kernels that SciPy computes, by its names for them.
_SCIPY = (
    "braycurtis",
    "canberra",
    "chebyshev",
    "cityblock",
    "correlation",
    "cosine",
    "euclidean",
    "hamming",
    "jensenshannon",
    "mahalanobis",
    "minkowski",
    "seuclidean",
    "sqeuclidean",
    *OF_PRESENCE,
)
_KERNELS = (*_SCIPY, *abundances.KERNELS, "gower", "paired correlation")
# Every name that a user may give as a metric.
METRICS = tuple(sorted({*_SCIPY, *_KERNEL_OF, *PAIRWISE, *SPELLINGS, *abundances.KERNELS}))
# The measures that leave a sparse table sparse.
SPARSE = (
    "bray",
    "braycurtis",
    "canberra",
    "chebyshev",
    "cityblock",
    "cosine",
    "euclidean",
    "hamming",
    "manhattan",
    "minkowski",
    "morisita_horn",
    "quantitative_jaccard",
    "sqeuclidean",
    *OF_PRESENCE,
    *abundances.KERNELS,
)

# The one option of `distances` that a measure takes.
_OPTION_OF = {
    "minkowski": "p",
    "aitchison": "pseudocount",
    **dict.fromkeys(_UNIFRAC, "tree"),
}
# Everything that a `Metric` may hold among its options, with its type.
_OPTIONS: dict[str, Any] = {
    "p": Real,  # Minkowski's power
    "pseudocount": Real,  # what is added before Aitchison's logarithms
    "method": str,  # which correlation
    "w": np.ndarray,  # the columns' weights
    "V": np.ndarray,  # the columns' variances
    "VI": np.ndarray,  # the inverse of their covariance matrix
    "inverse_range": np.ndarray,  # Gower's scaling of each column
    "nominal": np.ndarray,  # which of Gower's columns are categories
    "masses": np.ndarray,  # the columns' shares of the total, for the chi-square distance
    **dict.fromkeys(TREE_ARRAYS, np.ndarray),
}
# The options that are used up in preparing the rows, and that no kernel sees.
_FOR_PREPARING = ("pseudocount", "masses", *TREE_ARRAYS)

# This many rows are compared with the rest at a time.
_BLOCK_ROWS = 128
# Kendall's correlation is quick if each row's signs, one for each pair of columns, can be held.
# Beyond this many in all (160 MB) it is found pair by pair.
_SIGN_CELLS = 20_000_000


@part("metric")
class Metric:
    """A measure, with whatever it estimates (variances, ranges) fixed by the fitted table.

    Attributes
    ----------
    name : str or callable
        The measure that the user chose.
    kernel : str or callable
        What compares prepared rows: one of `_KERNELS`, or the user's function.
    options : dict
        The user's options, and the estimates.
    """

    name: Any = stored("name")
    kernel: Any = stored("kernel")
    options: dict[str, Any] = stored("options", default_factory=dict)

    @property
    def title(self) -> str:
        """The measure's name, or its function's, with any power or pseudocount."""
        name = self.name
        if not isinstance(name, str):
            name = getattr(name, "__name__", type(name).__name__)
        settings = [f"{key} = {value:g}" for key, value in self.settings.items()]
        return ", ".join([name, *settings])

    @property
    def settings(self) -> dict[str, Any]:
        """The numbers that were given to `distances`."""
        return {key: self.options[key] for key in ("p", "pseudocount") if key in self.options}

    @property
    def has_tree(self) -> bool:
        """Whether the measure follows a phylogeny."""
        return "tips" in self.options

    def options_to_remake(self, columns: Array | None = None) -> dict[str, Any]:
        """The options that make this measure afresh, for all of its table's columns or these."""
        if not self.has_tree:
            return self.settings if isinstance(self.name, str) else {}
        tips = self.options["tips"]
        return self.options | {"tips": tips if columns is None else tips[columns]}

    @property
    def _kernel_options(self) -> dict[str, Any]:
        """The options that are left for the kernel once the rows are prepared."""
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
    def _is_of_abundances(self) -> bool:
        """Whether the kernel is one of the ecologists' that SciPy lacks."""
        return isinstance(self.kernel, str) and self.kernel in abundances.KERNELS

    @property
    def _is_angular(self) -> bool:
        """Whether the measure is 1 − cos of the angle between rows, centred or not."""
        return self.kernel in ("cosine", "correlation") and not self.options

    @property
    def _for_scipy(self) -> Any:
        """The kernel as SciPy takes it, which is a name or a function."""
        return _correlation_distance if self.kernel == "paired correlation" else self.kernel

    def prepare(self, table: Table) -> Array:
        """Check the rows, and put them in the form that the kernel compares."""
        table = measurable(table, self.name)
        x = table.values
        if self.name == "aitchison":
            return centred_log_ratios(table, self.options.get("pseudocount"))
        if self.name == "robust_aitchison":
            return robust_log_ratios(table)
        if self.name == "chisq":
            return _chi_square_points(table, self.options["masses"])
        if self.has_tree:
            return self._on_branches(amounts(table, "UniFrac"))
        if self._is_of_abundances:
            x = amounts(table, Message(Option("metric", self.name)))
            return profiles(x) if self.kernel == "horn" else x
        if self.kernel in ("braycurtis", "jensenshannon"):
            return amounts(table, "Bray-Curtis" if self.kernel == "braycurtis" else self.name)
        if self.name == "cosine":
            return require_filled(x, table.labels, "The cosine")
        if self.name in OF_PRESENCE:
            return x != 0
        if self.name in (*CORRELATIONS, "correlation"):
            _require_varying_rows(x, table.labels)
            return _unit_vectors(x, self.name) if self.is_euclidean else x
        return x

    def _on_branches(self, x: Array) -> Array:
        """Weight each branch's length by the presence, or the share, of what descends from it."""
        tips, starts, stops, lengths = (self.options[key] for key in TREE_ARRAYS)
        if self.name == "unweighted_unifrac":
            return lengths * (below_branches(x > 0, tips, starts, stops) > 0)
        return lengths * below_branches(profiles(x), tips, starts, stops)

    def within(self, points: Array) -> Array:
        """Measure the condensed distances among prepared rows."""
        from scipy.spatial.distance import pdist

        if self._is_tiled(points, points):
            return distances.within(self.kernel, self._tile, points)
        points = tiles.dense(points)
        if self._is_angular or self._is_of_abundances:
            return self._within_by_blocks(points)
        if self.kernel != "gower":
            return self._mended(
                pdist(np.ascontiguousarray(points), self._for_scipy, **self._kernel_options)
            )
        out = np.empty(n_pairs(len(points)))
        for i, where in row_slices(len(points)):
            out[where] = _gower(points[i], points[i + 1 :], **self.options)
        return out

    def _within_by_blocks(self, points: Array) -> Array:
        """Measure condensed distances a block of rows at a time, where SciPy's pdist cannot."""
        out = np.empty(n_pairs(len(points)))
        for i, where in row_slices(len(points)):
            row = i % _BLOCK_ROWS
            if row == 0:
                block = self._directly(points[i : i + _BLOCK_ROWS], points[i:])
            out[where] = block[row, row + 1 :]
        return out

    def across(self, a: Array, b: Array) -> Array:
        """Measure the distance from each prepared row of a to each of b."""
        if self._is_tiled(a, b):
            return distances.across(self.kernel, self._tile, a, b)
        return self._directly(tiles.dense(a), tiles.dense(b))

    def _is_tiled(self, a: Array, b: Array) -> bool:
        """Tell whether the work is to be cut into tiles, and shared among threads."""
        if not self.is_built_in or self.kernel == "paired correlation":
            return False  # a Python function may not be safe on threads
        if self.kernel in ("seuclidean", "mahalanobis") and not self.options:
            return False  # SciPy would estimate the variances anew from each tile
        if "w" in self.options:
            return False  # the fast kernels take no weights
        return distances.is_large(a, b)

    def _tile(self, a: Array, b: Array) -> Array:
        """Measure one tile, whose rows may be sparse."""
        if self.kernel in _SCIPY and not self._is_angular:
            return self._mended(distances.by_scipy(self.kernel, a, b, **self._kernel_options))
        return self._directly(tiles.dense(a), tiles.dense(b))

    def _directly(self, a: Array, b: Array) -> Array:
        """Measure each dense row of a against each of b, all at once."""
        from scipy.spatial.distance import cdist

        if self._is_angular:
            return _angular(a, b, self.kernel == "correlation")
        if self._is_of_abundances:
            return abundances.KERNELS[self.kernel](np.ascontiguousarray(a), np.ascontiguousarray(b))
        if self.kernel != "gower":
            a, b = np.ascontiguousarray(a), np.ascontiguousarray(b)
            return self._mended(cdist(a, b, self._for_scipy, **self._kernel_options))
        if len(a) > len(b):
            return self._directly(b, a).T
        return np.array([_gower(row, b, **self.options) for row in a])

    def _mended(self, values: Array) -> Array:
        """Put 0 for the NaN that rounding gives as the Jensen-Shannon distance of like rows."""
        return np.fmax(values, 0, out=values) if self.kernel == "jensenshannon" else values

    def is_consistent(self) -> bool:
        """Check a saved metric. Its kernel is handed to SciPy, so it must be one of ours."""
        return self.is_built_in or isinstance(self.kernel, Lost)


def measurable(table: Table, name: Any) -> Table:
    """Make a table dense, unless this measure can take it sparse."""
    return table if name in SPARSE and table.scaling.name is None else table.dense()


def require_absences(name: Any, table: Table) -> None:
    """Refuse a measure of presence and absence where centring has moved the zeros."""
    if name not in OF_PRESENCE:
        return
    reading = Message(Option("metric", name), " reads a zero as absent and all else as present")
    if table.scaling.center.any():
        raise InputError(reading, ", and scaling moves the zeros. Leave ", Option("scale"), " out.")
    if table.raw.min() < 0 and (table.raw != 0).sum() == np.prod(table.raw.shape):
        raise InputError(
            reading,
            ", but this table has negative values and no zero. Give the counts as they "
            "were before any centring.",
        )


def make_metric(name: str | Callable[..., float], table: Table, options: dict[str, Any]) -> Metric:
    """Check a measure's name and options, and estimate what it needs from the table."""
    if callable(name):
        unknown = set(options) & {"tree", "pseudocount"}
        if unknown:
            raise InputError(f"A metric function takes no {listing(unknown)}. Leave it out.")
        return Metric(name, name, options)
    check_choice("metric", name, METRICS)
    name = SPELLINGS.get(name, name)
    if name in _UNIFRAC and "tips" in options:  # a tree that has been read
        return Metric(name, _UNIFRAC[name], options)
    unknown = set(options) - {_OPTION_OF.get(name)}
    if unknown:
        raise InputError(
            Option("metric", name), f" takes no option {listing(unknown)}. Leave it out."
        )
    if options.get("p", np.inf) != np.inf:
        check_positive("p", options["p"])

    if name in CORRELATIONS:
        return _correlation_metric(name, table)
    if name in _UNIFRAC:
        if "tree" not in options:
            raise InputError(Option("metric", name), " needs a phylogeny. ", Step.GIVE_TREE, ".")
        options = read_tree(options["tree"], table.variables)
    return Metric(name, _KERNEL_OF.get(name, name), options | _estimates(name, table))


def _correlation_metric(name: str, table: Table) -> Metric:
    """Choose how to find correlations: as distances of unit vectors, or slowly pair by pair."""
    n_rows, n_columns = table.values.shape
    has_too_many_signs = name == "kendall" and n_rows * n_pairs(n_columns) > _SIGN_CELLS
    if has_too_many_signs or table.missing == "pairwise":
        return Metric(name, "paired correlation", {"method": name})
    return Metric(name, "euclidean")


def _estimates(name: str, table: Table) -> dict[str, Array]:
    """Estimate what a measure takes from the whole table, and keeps for new rows."""
    x = table.values
    if name == "chisq":
        return {"masses": amounts(table, "The chi-square distance").sum(axis=0) / x.sum()}
    if name == "gower":
        ranges = np.nanmax(x, axis=0) - np.nanmin(x, axis=0)
        nominal = table.variables.isin(list(table.levels))
        return {"inverse_range": divide(1, ranges), "nominal": nominal}
    if name == "seuclidean":  # V holds the variances of the columns as they are scaled
        return {"V": table.rescaled(True).scaling.spread ** 2 / table.scaling.spread**2}
    if name == "mahalanobis":  # VI is the inverse of the covariance matrix
        if np.linalg.matrix_rank(table.rescaled(True).values) < x.shape[1]:
            raise InputError(
                "Mahalanobis distance needs more rows than variables, none of them collinear. "
                "Leave some variables out."
            )
        return {"VI": np.linalg.inv(np.atleast_2d(np.cov(x.T)))}
    return {}


def _chi_square_points(table: Table, masses: Array) -> Array:
    """Divide the rows' profiles by the roots of the column masses, to be measured as Euclidean."""
    x = amounts(table, "The chi-square distance")
    unseen = x.any(axis=0) & (masses == 0)
    if unseen.any():
        raise InputError(
            f"The chi-square distance is infinite for rows with {listing(table.variables[unseen])}"
            ", which no fitted row has. Set those columns to zero, or fit all the rows together."
        )
    return divide(profiles(x), np.sqrt(masses))


def _unit_vectors(x: Array, method: str) -> Array:
    """Make rows whose inner products are the correlations, and so lie sqrt(2(1 − r)) apart."""
    if method == "kendall":
        i, j = np.triu_indices(x.shape[1], 1)
        return _unit_length(np.sign(x[:, i] - x[:, j]))
    if method == "spearman":
        x = pd.DataFrame(x).rank(axis=1).to_numpy()
    return _unit_length(_centred(x))


def _centred(x: Array) -> Array:
    """Subtract from each row its mean."""
    return x - x.mean(axis=1, keepdims=True)


def _unit_length(x: Array) -> Array:
    """Divide each row by its length."""
    return x / np.linalg.norm(x, axis=1, keepdims=True)


def _require_varying_rows(x: Array, labels: pd.Index) -> None:
    """Refuse constant rows, which have no correlation with any other."""
    varies = np.nanmax(x, axis=1) > np.nanmin(x, axis=1)
    if not varies.all():
        raise InputError(
            f"Correlations are undefined for {listing(labels[~varies])}, which "
            "do not vary. Leave them out."
        )


def _angular(a: Array, b: Array, centred: bool) -> Array:
    """Find 1 − cos as half the squared chord, which is exactly 0 for equal rows."""
    if centred:
        a = _centred(a)
        b = _centred(b)
    squared_chords = distances.by_scipy("sqeuclidean", _unit_length(a), _unit_length(b))
    return np.minimum(squared_chords / 2, 2)


def _correlation_distance(a: Array, b: Array, method: str) -> float:
    """Find sqrt(2(1 − r)) of two rows over the cells that both have, or NaN if r is undefined."""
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
    """Average |x − y| / range, or a category's mismatch, over the cells that both rows have."""
    gap = abs(others - row)
    known = ~np.isnan(gap)
    part = np.where(nominal, gap > 0, gap * inverse_range)
    return divide(np.sum(part, axis=1, where=known), known.sum(axis=1), np.nan)
