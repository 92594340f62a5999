"""What was sampled to give a table of counts: its cases one by one, or its rows."""

import numpy as np

from ordplot.errors import InputError, check_choice
from ordplot.inputs.table import as_table
from ordplot.methods.correspondence.profiles import Profiles
from ordplot.numerics.arrays import Array
from ordplot.ordination.model import Model
from ordplot.ordination.ordination import Ordination
from ordplot.ordination.sampling import Redrawn, drawn_rows
from ordplot.tags import part, stored

_MOST_CATEGORIES, _MOST_EMPTY = 15, 0.25  # rows and share of zeros in a usual contingency table
_LEAST_CASES = 20  # in a column, for its profile to be near normal
_IF_SITES = "If the rows are sites or samples, refit with sampled='rows'."
_IF_CASES = "If the cells count independent cases, refit with sampled='counts'."


def sampling_of(profiles: Profiles, sampled: str | None) -> "CountSample | SiteSample":
    """As stated, or else by the look of the table."""
    check_choice("sampled", sampled, (None, "counts", "rows"))
    counts, (n, p) = profiles.counts, profiles.counts.shape
    if sampled == "rows" or (sampled is None and n > _MOST_CATEGORIES):
        return SiteSample()
    values = counts if isinstance(counts, np.ndarray) else counts.data
    whole = bool((values % 1 == 0).all() and values.sum() < 2**53)
    if sampled == "counts" and not whole:
        raise InputError(
            "sampled='counts' needs whole numbers of cases. Give the counts, with no scale=."
        )
    filled = np.count_nonzero(values) >= (1 - _MOST_EMPTY) * n * p
    return CountSample(sampled is None) if sampled or (whole and filled) else SiteSample()


@part("site sample")
class SiteSample(Redrawn):
    """A community table's rows are drawn whole, since individuals come in clumps."""

    most_inertia = 1.0
    untested = (
        "This table's rows are taken as the sample, and no shuffle is valid where individuals "
        f"come in clumps. Test the rows against other variables with cca. {_IF_CASES}"
    )

    def refit(self, model: Model, rng: np.random.Generator, k: int) -> tuple[Ordination, Array]:
        assert model.table is not None
        n = len(model.table.labels)
        table, kept = drawn_rows(model.table, rng.integers(n, size=n), droppable=True)
        return model.refit(table, n_axes=k, sampled="rows"), kept

    def cautions(self, model: Model) -> list[str]:
        few = self.units(model)[0] <= _MOST_CATEGORIES and not model.call.settings.get("sampled")
        return [f"The rows were taken to be sites. {_IF_CASES}"] if few else []


@part("count sample")
class CountSample(Redrawn):
    """A contingency table's cases are multinomial."""

    guessed: bool = stored("guessed", default=False)
    drawn = "counted cases"
    most_inertia = 1.0

    def units(self, model: Model) -> tuple[int, str]:
        return int(_counts(model).sum()), "cases"

    def refit(self, model: Model, rng: np.random.Generator, k: int) -> tuple[Ordination, Array]:
        counts = _counts(model)
        cells = rng.multinomial(int(counts.sum()), counts.ravel() / counts.sum())
        cells = cells.reshape(counts.shape)
        kept = np.flatnonzero(cells.any(axis=0))
        table = as_table(cells[cells.any(axis=1)][:, kept])
        return model.refit(table, n_axes=k, sampled="rows"), kept

    def cautions(self, model: Model) -> list[str]:
        said = [f"The cells were taken to count independent cases. {_IF_SITES}"]
        said = said if self.guessed else []
        if _counts(model).sum(axis=0).min() < _LEAST_CASES:
            said.append(f"Columns of under {_LEAST_CASES} cases may have too small ellipses.")
        return said


def _counts(model: Model) -> Array:
    assert isinstance(model.space, Profiles) and model.table is not None
    counts = model.space.counts
    return counts if isinstance(counts, np.ndarray) else model.table.dense().raw


@part("independence")
class Independence:
    """Shuffling the cases' columns keeps both margins (Patefield 1981)."""

    profiles: Profiles = stored("profiles")
    total: float = stored("total")
    name = "Total inertia"
    hypothesis = (
        "A case's row is independent of its column. The cells must count independent cases, "
        "which individuals within sites or samples are not."
    )

    def statistic(self, seed: int | None) -> float:
        """χ² over the number of cases, as fitted or for the table that a seed gives."""
        from scipy.stats import random_table

        if seed is None:
            return self.total
        counts = self.profiles.counts
        rows, cols = (counts.sum(axis=axis).astype(np.int64) for axis in (1, 0))
        cells = random_table.rvs(rows, cols, random_state=np.random.default_rng(seed))
        expected = np.outer(self.profiles.r, self.profiles.c)
        return float(np.sum((cells / rows.sum() - expected) ** 2 / expected))
