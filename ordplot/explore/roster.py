"""The one list of rows that all panels share."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from ordplot.errors import InputError, listing, plural, quoted, warn
from ordplot.inputs.frames import locate
from ordplot.numerics.arrays import Array
from ordplot.ordination.ordination import Ordination, core_of, with_side
from ordplot.plot.figures.marks import row_values
from ordplot.plot.grammar.rarity import rarity, sample_with_rare
from ordplot.plot.grammar.view import MEASURES

MOST_ROWS = 50_000


@dataclass(frozen=True, eq=False)
class Member:
    """A fit on the page: as it was given, and cut down to the rows that are shown."""

    name: str
    whole: Ordination
    fit: Ordination
    places: Array  # of the shown rows, in the roster
    size: int  # of the roster

    def spread(self, values: Array) -> Array:
        """The fit's values in the roster's order, with NaN for the rows that it lacks."""
        out = np.full((self.size, *values.shape[1:]), np.nan)
        out[self.places] = values
        return out


@dataclass(frozen=True, eq=False)
class Roster:
    """The rows of any of the fits, or a sample of them."""

    members: list[Member]
    everyone: pd.Index
    shown: Array  # positions among everyone
    notes: list[str]

    @property
    def labels(self) -> pd.Index:
        """The labels of the rows that are shown."""
        return self.everyone[self.shown]


def named_fits(given: Any) -> dict[str, Ordination]:
    """The fits by the titles of their panels."""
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
            raise InputError(f"In {quoted(name)}: {error}") from None
        raise


def enrol(fits: dict[str, Ordination], color: tuple[str, str] | None) -> Roster:
    """Match the fits' rows by label, and sample them if they are too many.

    `color` names a fit and one of its columns, whose rare rows a sample takes first.
    """
    everyone, places = _union(fits)
    shown, notes = np.arange(len(everyone)), []
    if len(everyone) > MOST_ROWS:
        heights = np.zeros(len(everyone))
        if color is not None and color[1] not in MEASURES:
            name, column = color
            heights[places[name]] = rarity(row_values(fits[name], column))
        chosen, n_rare = sample_with_rare(heights, MOST_ROWS)
        shown = np.flatnonzero(chosen)
        favoured = f", in which the {n_rare:,} of the rarest colours came first" if n_rare else ""
        notes.append(
            f"A random sample of {MOST_ROWS:,} of the {len(everyone):,} rows is shown{favoured}. "
            "Selections and downloads hold only rows of the sample."
        )
        warn(f"{notes[0]} To choose the rows yourself, use filter_rows.")
    members = []
    for name, whole in fits.items():
        found = pd.Index(shown).get_indexer(places[name])
        if (found < 0).all():
            raise InputError(
                f"No row of {quoted(name)} is in the sample. Use filter_rows on the larger fits."
            )
        fit = with_side(whole, "rows", core_of(whole).rows.filtered(found >= 0))
        members.append(Member(name, whole, fit, found[found >= 0], len(shown)))
    return Roster(members, everyone, shown, notes)


def _union(fits: dict[str, Ordination]) -> tuple[pd.Index, dict[str, Array]]:
    (first, fit), *others = fits.items()
    everyone = core_of(fit).rows.notes.index
    places = {first: np.arange(len(everyone))}
    for name, fit in others:
        labels = core_of(fit).rows.notes.index
        locate(everyone, labels, quoted(name))  # refuses labels that repeat
        found = locate(labels, everyone, quoted(first)).copy()
        if (new := found < 0).all():
            raise InputError(
                f"{quoted(name)} shares no row with {quoted(first)}: its labels are "
                f"{listing(labels, 3)}, against {listing(everyone, 3)}. Panels are linked by "
                "label, so give the fits the same ones."
            )
        if new.any():
            found[new] = len(everyone) + np.arange(new.sum())
            everyone = everyone.append(labels[new]).rename(everyone.name)
        places[name] = found
    for name, found in places.items():
        if len(absent := everyone.delete(found)):
            warn(
                f"{quoted(name)} lacks {plural(len(absent), 'row')} that another fit has: "
                f"{listing(absent)}. Its panel leaves them out."
            )
    return everyone, places
