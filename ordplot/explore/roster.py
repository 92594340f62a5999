"""The roster: the one list of rows that all panels share, matched by label among the fits."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from ordplot.errors import InputError, listing, plural, quoted, warn
from ordplot.explore.colouring import Colouring
from ordplot.inputs.frames import locate
from ordplot.inputs.nouns import Noun
from ordplot.numerics.arrays import Array
from ordplot.ordination.ordination import Ordination, core_of, with_side
from ordplot.plot.figures.marks import row_values
from ordplot.plot.grammar.rarity import rarity, sample_with_rare
from ordplot.plot.grammar.view import MEASURES
from ordplot.remedies import message_of

MOST_ROWS = 50_000  # A page shows a sample of this many, so that brushing stays quick.


@dataclass(frozen=True, eq=False)
class Member:
    """One fit on the page.

    Attributes
    ----------
    name
        The title of its panel.
    whole, fit
        The fit as it was given, and cut down to the rows that are shown.
    places
        The position on the page of each row of `fit`.
    size
        The number of rows on the page, which other fits may add to.
    """

    name: str
    whole: Ordination
    fit: Ordination
    places: Array
    size: int

    def spread(self, values: Array) -> Array:
        """Put the fit's values in the roster's order, with NaN for the rows that it lacks."""
        out = np.full((self.size, *values.shape[1:]), np.nan)
        out[self.places] = values
        return out


@dataclass(frozen=True, eq=False)
class Roster:
    """The rows of all the fits together.

    Attributes
    ----------
    everyone
        The label of every row that any fit has.
    shown
        The positions in `everyone` of the rows on the page: all of them, or a sample.
    """

    members: list[Member]
    everyone: pd.Index
    shown: Array
    notes: list[str]

    @property
    def labels(self) -> pd.Index:
        """The labels of the rows that are shown."""
        return self.everyone[self.shown]

    @property
    def noun(self) -> Noun:
        """What the rows are called, which is what the first fit calls them."""
        return core_of(self.members[0].whole).noun("rows")


def named_fits(given: Any) -> dict[str, Ordination]:
    """Check the fits, and give them by the titles of their panels."""
    if isinstance(given, list | tuple):
        raise InputError('Give several fits as a dict of their titles: {"PCA": a, "t-SNE": b}.')
    if not isinstance(given, Mapping):
        given = {core_of(given, "explore").model.title: given}
    if not given:
        raise InputError("The dict of fits is empty. Give at least one.")
    fits = {str(name): fit for name, fit in given.items()}
    if len(fits) < len(given):
        raise InputError(f"Two of the titles {listing(given)} read the same. Rename one.")
    for name, fit in fits.items():
        with blaming(name, len(fits) > 1):
            if not len(core_of(fit, "explore").rows.notes):
                raise InputError("The fit has no rows to explore. Filter fewer of them out.")
    return fits


@contextmanager
def blaming(name: str, several: bool) -> Iterator[None]:
    """Say which of several fits an error is about."""
    try:
        yield
    except InputError as error:
        if several:
            raise InputError(f"In {quoted(name)}: ", message_of(error)) from None
        raise


def enrol(fits: dict[str, Ordination], colouring: Colouring | None) -> Roster:
    """Match the fits' rows by label, and sample them if they are too many."""
    everyone, positions = _union(fits)
    _warn_of_absent_rows(everyone, positions)
    shown = np.arange(len(everyone))
    notes = []
    if len(everyone) > MOST_ROWS:
        rarities = np.zeros(len(everyone))
        if colouring is not None and colouring.column not in MEASURES:
            values = row_values(fits[colouring.fit], colouring.column)
            rarities[positions[colouring.fit]] = rarity(values)
        shown, note = _sample(rarities, core_of(next(iter(fits.values()))).noun("rows"))
        notes.append(note)
        warn(f"{note} To choose the rows yourself, use filter_rows.")

    members = []
    for name, whole in fits.items():
        on_page = pd.Index(shown).get_indexer(positions[name])
        is_shown = on_page >= 0
        if not is_shown.any():
            raise InputError(
                f"No row of {quoted(name)} is in the sample. Use filter_rows on the larger fits."
            )
        fit = with_side(whole, "rows", core_of(whole).rows.filtered(is_shown))
        members.append(Member(name, whole, fit, on_page[is_shown], len(shown)))
    return Roster(members, everyone, shown, notes)


def _sample(rarities: Array, noun: Noun) -> tuple[Array, str]:
    """Choose the rows to show, those of rare colours first, and say so in a note."""
    is_chosen, n_rare = sample_with_rare(rarities, MOST_ROWS)
    note = f"A random sample of {MOST_ROWS:,} of the {noun.counted(len(rarities))} is shown"
    if n_rare:
        note += f", in which the {n_rare:,} of the rarest colours came first"
    note += ". Selections and downloads hold only that sample."
    return np.flatnonzero(is_chosen), note


def _union(fits: dict[str, Ordination]) -> tuple[pd.Index, dict[str, Array]]:
    """Give the labels of all the fits' rows, and each fit's positions among them."""
    first, *others = fits
    everyone = core_of(fits[first]).rows.notes.index
    positions = {first: np.arange(len(everyone))}
    for name in others:
        labels = core_of(fits[name]).rows.notes.index
        locate(everyone, labels, quoted(name))  # This refuses labels that repeat.
        located = locate(labels, everyone, quoted(first)).copy()
        is_new = located < 0
        if is_new.all():
            raise InputError(
                f"{quoted(name)} shares no row with {quoted(first)}: its labels are "
                f"{listing(labels, 3)}, against {listing(everyone, 3)}. Panels are linked by "
                "label, so give the fits the same ones."
            )
        if is_new.any():
            located[is_new] = len(everyone) + np.arange(is_new.sum())
            everyone = everyone.append(labels[is_new]).rename(everyone.name)
        positions[name] = located
    return everyone, positions


def _warn_of_absent_rows(everyone: pd.Index, positions: dict[str, Array]) -> None:
    for name, present in positions.items():
        absent = everyone.delete(present)
        if len(absent):
            warn(
                f"{quoted(name)} lacks {plural(len(absent), 'row')} that another fit has: "
                f"{listing(absent)}. Its panel leaves them out."
            )
