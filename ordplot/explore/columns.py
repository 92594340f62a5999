"""Gathering what is known of each row: the columns that colour the marks and fill the table."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from ordplot.explore.colouring import Colouring
from ordplot.explore.column_payload import as_floats, column_payload
from ordplot.explore.encoding import Payload
from ordplot.explore.roster import Member, Roster
from ordplot.inputs.frames import holds_numbers, is_real
from ordplot.ordination.ordination import core_of
from ordplot.plot.grammar.groups import MOST_GROUPS, groups_in
from ordplot.plot.grammar.view import View

# A page holds this many of a fit's variables, and as many again of its annotations.
MOST_COLUMNS = 40

# What a column can be, in the order in which the page's table shows them.
_ROLES = ("label", "annotation", "variable", "axis")


@dataclass
class PageColumns:
    """The page's columns, with their rows in the roster's order.

    A column on which several fits agree is kept once.

    Attributes
    ----------
    values, roles
        Each column and its role, by its title on the page.
    title_of
        The title of a column, by the fit's title and the name that the column has there.
    groups
        By title, a column's groups in the whole fit, with those of rows that are not shown.
    notes
        Sentences on what was left out.
    """

    values: dict[str, pd.Series] = field(default_factory=dict)
    roles: dict[str, str] = field(default_factory=dict)
    title_of: dict[tuple[str, str], str] = field(default_factory=dict)
    groups: dict[str, list[Any]] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)

    def add(self, member: Member, name: Any, values: Any, role: str, prefix: str = "") -> None:
        """Take in one column of a fit. If another fit's column contradicts it, it is retitled."""
        column = _plain(pd.Series(values)).set_axis(member.places).reindex(range(member.size))
        title = f"{prefix}{name}"
        while title in self.values and not _agree(self.values[title], column):
            title = f"{title} ({member.name})"

        known = self.values.setdefault(title, column)
        newly_known = known.isna() & column.notna()
        if newly_known.any():
            merged = known.astype(object).mask(newly_known, column.astype(object))
            self.values[title] = _plain(merged)

        # A column that any fit uses as a variable counts as one.
        known_role = self.roles.setdefault(title, role)
        if known_role == "annotation" and role == "variable":
            self.roles[title] = role
        self.title_of.setdefault((member.name, str(name)), title)

    def add_groups(self, member: Member, name: Any, role: str) -> None:
        """Note a column's groups in the whole fit, so that they are coloured as in its figures."""
        title = self.title_of[member.name, str(name)]
        if self.values[title].nunique() > MOST_GROUPS:
            return
        rows = core_of(member.fit).rows.unfiltered()
        values = rows.variable(name) if role == "variable" else rows.notes.get(name)
        if values is not None:
            groups = groups_in(_plain(pd.Series(values)), rows)
            self.groups[title] = max(self.groups.get(title, []), groups, key=len)

    @property
    def titles(self) -> list[str]:
        """The titles in the page's order: the label, then annotations, variables and axes."""
        return sorted(self.values, key=lambda title: _ROLES.index(self.roles[title]))

    def positions(self, fit_title: str) -> dict[str, int]:
        """Give the position on the page of each of a fit's columns, by its name in the fit."""
        position_of = {title: position for position, title in enumerate(self.titles)}
        return {
            name: position_of[title]
            for (owner, name), title in self.title_of.items()
            if owner == fit_title
        }

    def for_parallel_coordinates(self) -> list[int]:
        """Give the positions of the numeric variables, or with too few of them, annotations too."""
        numeric = [
            title
            for title, column in self.values.items()
            if is_real(column.dtype) and np.isfinite(as_floats(column)).any()
        ]
        titles = self.titles
        for roles in (("variable",), ("variable", "annotation")):
            chosen = [title for title in numeric if self.roles[title] in roles]
            if len(chosen) > 1:
                return [titles.index(title) for title in chosen]
        return []

    def payload(self) -> list[Payload]:
        """Encode every column for the script."""
        return [
            column_payload(title, self.values[title], self.roles[title], self.groups.get(title, []))
            for title in self.titles
        ]


def gather(
    roster: Roster, offered_axes: dict[str, list[int]], colouring: Colouring | None
) -> PageColumns:
    """Gather the labels, annotations, variables and offered axes of all the fits."""
    columns = PageColumns()
    index_name = roster.everyone.name
    label_title = "label" if index_name is None else str(index_name)
    columns.values[label_title] = pd.Series([str(label) for label in roster.labels])
    columns.roles[label_title] = "label"

    for member in roster.members:
        # The column that gives the colour is always kept, wherever it stands.
        needed = None
        if colouring is not None and colouring.fit == member.name:
            needed = colouring.column
        prefix = f"{member.name}: " if len(roster.members) > 1 else ""
        coords = core_of(member.fit).coords("rows")
        for position, axis in enumerate(member.fit.axes):
            if position in offered_axes[member.name] or axis == needed:
                columns.add(member, axis, coords[:, position], "axis", prefix)
        _add_annotations_and_variables(columns, member, needed)
        _add_derived(columns, member, needed)
    return columns


def _add_annotations_and_variables(
    columns: PageColumns, member: Member, needed: str | None
) -> None:
    rows = core_of(member.fit).rows
    names_by_role = {
        "annotation": [name for name, values in rows.notes.items() if not _holds_shapes(values)],
        "variable": list(View(member.fit, [0, 0], 1).variables("rows")),
    }
    for role, names in names_by_role.items():
        kept = names[:MOST_COLUMNS] + [name for name in names[MOST_COLUMNS:] if str(name) == needed]
        for name in kept:
            values = rows.variable(name) if role == "variable" else rows.notes[name]
            columns.add(member, name, values, role)
            columns.add_groups(member, name, role)
        if len(kept) < len(names):
            columns.notes.append(
                f"The page holds the first {MOST_COLUMNS} of the {len(names):,} {role}s."
            )


def _add_derived(columns: PageColumns, member: Member, needed: str | None) -> None:
    """Add ``supplementary`` and ``name``, which every fit offers but none holds."""
    rows = core_of(member.fit).rows
    is_supplementary = rows.each("supplementary", bool)
    if is_supplementary.any() or needed == "supplementary":
        columns.add(member, "supplementary", is_supplementary, "annotation")
        title = columns.title_of[member.name, "supplementary"]
        columns.groups[title] = ["False", "True"]
    if needed == "name" and "name" not in rows.notes:
        columns.add(member, "name", rows.notes.index.astype(str), "annotation")


def _holds_shapes(column: pd.Series) -> bool:
    """Say whether an annotation is a GeoDataFrame's outlines, which no table should spell out."""
    present = column.dropna()
    return len(present) > 0 and hasattr(present.iloc[0], "__geo_interface__")


def _plain(column: pd.Series) -> pd.Series:
    """Convert a column to numbers, times, categories or text, in a dtype that allows gaps."""
    if column.dtype == object and holds_numbers(column):
        column = pd.to_numeric(column, errors="coerce")
    if column.dtype.kind in "iu":
        return column.convert_dtypes()
    if isinstance(column.dtype, pd.CategoricalDtype) or column.dtype.kind in "fMm":
        return column
    return column.astype(object).map(str, na_action="ignore").astype(object)


def _agree(first: pd.Series, second: pd.Series) -> bool:
    """Say whether two columns are equal wherever both have a value."""
    both = first.notna() & second.notna()
    return bool((first[both].to_numpy(object) == second[both].to_numpy(object)).all())
