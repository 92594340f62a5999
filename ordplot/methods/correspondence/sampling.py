"""What was sampled to give a table of counts: its cases one by one, or its rows."""

from dataclasses import replace

import numpy as np

from ordplot.errors import InputError, check_choice
from ordplot.inputs.door import as_table
from ordplot.methods.correspondence.profiles import Profiles
from ordplot.numerics.arrays import Array
from ordplot.ordination.model import Model
from ordplot.ordination.ordination import Ordination, core_of
from ordplot.ordination.sampling import Redrawn, drawn_rows
from ordplot.remedies import Message, Option
from ordplot.tags import part, stored

# A usual contingency table has at most this many rows, and at most this share of zeros.
_MOST_CATEGORIES = 15
_MOST_EMPTY = 0.25
# A column needs this many cases for its profile to be near normal.
_LEAST_CASES = 20
# Past this, floating-point numbers no longer count one by one.
_MOST_CASES = 2**53

_IF_SITES = Message("If the rows are sites or samples, refit with ", Option("sampled", "rows"), ".")
_IF_CASES = Message(
    "If the cells count independent cases, refit with ", Option("sampled", "counts"), "."
)


def sampling_of(profiles: Profiles, sampled: str | None) -> "CountSample | SiteSample":
    """Choose the sampling that the user stated, or else guess it from the look of the table."""
    check_choice("sampled", sampled, (None, "counts", "rows"))
    counts = profiles.counts
    n_rows, n_columns = counts.shape
    if sampled == "rows" or (sampled is None and n_rows > _MOST_CATEGORIES):
        return SiteSample()

    values = counts if isinstance(counts, np.ndarray) else counts.data
    are_whole = bool((values % 1 == 0).all() and values.sum() < _MOST_CASES)
    if sampled == "counts":
        if not are_whole:
            raise InputError(
                Option("sampled", "counts"),
                " needs whole numbers of cases. Give the counts, with no ",
                Option("scale"),
                ".",
            )
        return CountSample(guessed=False)

    is_filled = np.count_nonzero(values) >= (1 - _MOST_EMPTY) * n_rows * n_columns
    if are_whole and is_filled:
        return CountSample(guessed=True)
    return SiteSample()


@part("site sample")
class SiteSample(Redrawn):
    """A bootstrap that draws a community table's rows whole, since individuals come in clumps."""

    most_inertia = 1.0
    untested = Message(
        "This table's rows are taken as the sample, and no shuffle is valid where individuals "
        "come in clumps. Test the rows against other variables with cca. ",
        _IF_CASES,
    )

    def refit(self, model: Model, rng: np.random.Generator, k: int) -> tuple[Ordination, Array]:
        assert model.table is not None
        n = len(model.table.labels)
        table, kept = drawn_rows(model.table, rng.integers(n, size=n), droppable=True)
        return model.refit(table, n_axes=k, sampled="rows"), kept

    def transposed(self, model: Model) -> Model:
        return _transposed(model, "rows")

    def cautions(self, model: Model) -> list[str]:
        n_rows, _ = self.units(model)
        was_guessed = not model.call.settings.get("sampled")
        if was_guessed and n_rows <= _MOST_CATEGORIES:
            return [Message("The rows were taken to be sites. ", _IF_CASES)]
        return []


@part("count sample")
class CountSample(Redrawn):
    """A bootstrap that draws a contingency table's cases from a multinomial distribution.

    `guessed` is true if the look of the table chose this sampling, and the user did not.
    """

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

    def transposed(self, model: Model) -> Model:
        return replace(_transposed(model, "counts"), resampling=self)

    def cautions(self, model: Model) -> list[str]:
        cautions: list[str] = []
        if self.guessed:
            cautions.append(Message("The cells were taken to count independent cases. ", _IF_SITES))
        if _counts(model).sum(axis=0).min() < _LEAST_CASES:
            cautions.append(
                f"Categories of under {_LEAST_CASES} cases may have too small ellipses."
            )
        return cautions


def _transposed(model: Model, sampled: str) -> Model:
    """Fit the transposed table, which has the same axes but for their signs."""
    return core_of(model.refit(as_table(_counts(model).T), sampled=sampled)).model


def _counts(model: Model) -> Array:
    """Give the fitted counts as a dense array."""
    assert isinstance(model.space, Profiles) and model.table is not None
    counts = model.space.counts
    return counts if isinstance(counts, np.ndarray) else model.table.dense().raw


@part("independence")
class Independence:
    """The null hypothesis of a contingency table, drawn with both margins kept (Patefield 1981)."""

    profiles: Profiles = stored("profiles")
    total: float = stored("total")
    name = "Total inertia"
    hypothesis = (
        "A case's row is independent of its column. The cells must count independent cases, "
        "which individuals within sites or samples are not."
    )

    def statistic(self, seed: int | None) -> float:
        """Give χ² over the number of cases, as fitted or for the table that a seed gives."""
        from scipy.stats import random_table

        if seed is None:
            return self.total
        row_totals = self.profiles.counts.sum(axis=1).astype(np.int64)
        col_totals = self.profiles.counts.sum(axis=0).astype(np.int64)
        cells = random_table.rvs(row_totals, col_totals, random_state=np.random.default_rng(seed))
        observed = cells / row_totals.sum()
        expected = np.outer(self.profiles.r, self.profiles.c)
        return float(np.sum((observed - expected) ** 2 / expected))
