"""What is known of each row: the columns that colour the marks and fill the table."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from ordplot.explore.encoding import Payload, packed
from ordplot.explore.roster import Member, Roster
from ordplot.files.spreadsheets import guarded
from ordplot.inputs.frames import holds_numbers, is_real
from ordplot.ordination.ordination import Ordination, core_of
from ordplot.plot.figures.marks import annotated
from ordplot.plot.grammar.groups import MOST_GROUPS, groups_in
from ordplot.plot.grammar.rarity import mixed_order, rarity, rarity_note
from ordplot.plot.grammar.view import View
from ordplot.plot.style.palette import COLORS, colors

MOST_COLUMNS = 40  # of a fit's variables, and again of its annotations
_ROLES = ("label", "annotation", "variable", "axis")
_EXACT_INTEGERS = 2**53


def coloured(
    fits: dict[str, Ordination], color: Any
) -> tuple[dict[str, Ordination], tuple[str, str] | None]:
    """The fits with the colouring variable in one of them, and the names of that fit and of it."""
    if color is None:
        groups = {name: core_of(fit).model.geometry.groups for name, fit in fits.items()}
        return fits, next(((name, g) for name, g in groups.items() if g is not None), None)
    owner = next(iter(fits))
    if pd.api.types.is_list_like(color):
        fit, name = annotated(fits[owner], color, "color")
        return fits | {owner: fit}, (owner, str(name))
    knowing = (n for n, fit in fits.items() if str(color) in View(fit, [0, 0], 1).columns("rows"))
    owner = next(knowing, owner)
    return fits, (owner, str(annotated(fits[owner], color, "color")[1]))


@dataclass
class Columns:
    """Columns in the roster's order. One that several fits agree on is kept once."""

    values: dict[str, pd.Series] = field(default_factory=dict)
    roles: dict[str, str] = field(default_factory=dict)
    origins: dict[tuple[str, str], str] = field(default_factory=dict)  # by fit and its own name
    notes: list[str] = field(default_factory=list)
    groups: dict[str, list[Any]] = field(default_factory=dict)  # also of rows that are not shown

    def add(self, member: Member, name: Any, given: Any, role: str, prefix: str = "") -> None:
        """Take in one column of a fit."""
        column = _plain(pd.Series(given)).set_axis(member.places).reindex(range(member.size))
        title = f"{prefix}{name}"
        while title in self.values and not _agree(self.values[title], column):
            title = f"{title} ({member.name})"
        known = self.values.setdefault(title, column)
        if (gaps := known.isna() & column.notna()).any():
            self.values[title] = _plain(known.astype(object).mask(gaps, column.astype(object)))
        if self.roles.setdefault(title, role) == "annotation" and role == "variable":
            self.roles[title] = role
        self.origins.setdefault((member.name, str(name)), title)

    def add_groups(self, member: Member, name: Any, role: str) -> None:
        """Note a column's groups in the whole fit, so that they are coloured as in its figures."""
        title = self.origins[member.name, str(name)]
        if self.values[title].nunique() > MOST_GROUPS:
            return
        rows = core_of(member.fit).rows.unfiltered()
        values = rows.variable(name) if role == "variable" else rows.notes.get(name)
        if values is not None:
            groups = groups_in(_plain(pd.Series(values)), rows)
            self.groups[title] = max(self.groups.get(title, []), groups, key=len)

    @property
    def titles(self) -> list[str]:
        """The label, then annotations, variables and axes."""
        return sorted(self.values, key=lambda title: _ROLES.index(self.roles[title]))

    def parallel(self) -> list[str]:
        """The numeric variables, joined by numeric annotations if they are fewer than two."""
        numeric = [
            title
            for title, column in self.values.items()
            if is_real(column.dtype) and np.isfinite(_floats(column)).any()
        ]
        for roles in (("variable",), ("variable", "annotation")):
            if len(found := [title for title in numeric if self.roles[title] in roles]) > 1:
                return found
        return []

    def payload(self) -> list[Payload]:
        """Every column, encoded."""
        found = []
        for title in self.titles:
            column, role = self.values[title], self.roles[title]
            encoded = _encoded(title, column, role, self.groups.get(title, []))
            found.append(encoded | _on_top(column, encoded))
        return found


def gather(roster: Roster, offered: dict[str, list[int]], color: tuple[str, str] | None) -> Columns:
    """The labels, annotations, variables and offered axes of all the fits."""
    found, several = Columns(), len(roster.members) > 1
    label = "label" if roster.everyone.name is None else str(roster.everyone.name)
    found.values[label], found.roles[label] = pd.Series(list(map(str, roster.labels))), "label"
    for member in roster.members:
        fit, wanted = member.fit, color[1] if color and color[0] == member.name else None
        core = core_of(fit)
        rows, prefix = core.rows, f"{member.name}: " if several else ""
        names = {
            "annotation": [name for name, notes in rows.notes.items() if not _shapes(notes)],
            "variable": list(View(fit, [0, 0], 1).variables("rows")),
        }
        coords = core.coords("rows")
        for a, axis in enumerate(fit.axes):
            if a in offered[member.name] or axis == wanted:
                found.add(member, axis, coords[:, a], "axis", prefix)
        for role, every in names.items():
            kept = [n for j, n in enumerate(every) if j < MOST_COLUMNS or str(n) == wanted]
            for name in kept:
                values = rows.variable(name) if role == "variable" else rows.notes[name]
                found.add(member, name, values, role)
                found.add_groups(member, name, role)
            if len(kept) < len(every):
                found.notes.append(
                    f"The page holds the first {MOST_COLUMNS} of the {len(every):,} {role}s."
                )
        added = rows.each("supplementary", bool)
        if added.any() or wanted == "supplementary":
            found.add(member, "supplementary", added, "annotation")
            found.groups[found.origins[member.name, "supplementary"]] = ["False", "True"]
        if wanted == "name" and "name" not in rows.notes:
            found.add(member, "name", rows.notes.index.astype(str), "annotation")
    return found


def _shapes(column: pd.Series) -> bool:
    """Whether an annotation is a GeoDataFrame's outlines, which no table should spell out."""
    return any(hasattr(cell, "__geo_interface__") for cell in column.dropna().iloc[:1])


def _plain(column: pd.Series) -> pd.Series:
    """Numbers, times, categories or text, in a dtype that survives missing cells."""
    if column.dtype == object and holds_numbers(column):
        column = pd.to_numeric(column, errors="coerce")
    if column.dtype.kind in "iu":
        return column.convert_dtypes()
    if isinstance(column.dtype, pd.CategoricalDtype) or column.dtype.kind in "fMm":
        return column
    return column.astype(object).map(str, na_action="ignore").astype(object)


def _agree(first: pd.Series, second: pd.Series) -> bool:
    both = first.notna() & second.notna()
    return bool((first[both].to_numpy(object) == second[both].to_numpy(object)).all())


def _floats(column: pd.Series) -> Any:
    return column.to_numpy(dtype=float, na_value=np.nan)


def _on_top(column: pd.Series, encoded: Payload) -> Payload:
    """The rows that go on top when a column is the colour, the rarest last, and a note."""
    if "colors" in encoded:
        column = column.astype("category")
    elif "values" not in encoded or encoded["role"] == "axis":
        return {}
    heights = rarity(column)
    if not heights.any():
        return {}
    rows = mixed_order(heights)[-np.count_nonzero(heights) :]
    return {"rare": packed(rows, "i4"), "rareNote": rarity_note(column)}


def _encoded(title: str, column: pd.Series, role: str, whole_groups: list[Any]) -> Payload:
    """Numbers go as `values`, and text as `codes` into `levels`. Groups have `colors`."""
    out: Payload = {"name": title, "heading": guarded(title), "role": role}
    kind, grouped = column.dtype.kind, role != "label"
    if kind in "iuf":
        values = _floats(column)
        out["values"] = packed(values)
        distinct = np.unique(values[~np.isnan(values)])
        whole = np.isfinite(distinct).all() and not (distinct % 1).any()
        grouped = bool(whole) and len(distinct) <= len(COLORS) and role != "axis"
        if not grouped and (kind == "f" or (abs(distinct) < _EXACT_INTEGERS).all()):
            return out
    elif kind in "Mm":
        out["values"], grouped = packed(_floats((column - column.min()).dt.total_seconds())), False
    groups = pd.Categorical(column).remove_unused_categories()
    levels = (
        [f"{x:.0f}" for x in groups.categories] if kind == "f" else groups.categories.astype(str)
    )
    out |= {"codes": packed(groups.codes, "i4"), "levels": list(levels)}
    out["guarded"] = {j: guarded(text) for j, text in enumerate(levels) if guarded(text) != text}
    if grouped and 0 < len(levels) <= MOST_GROUPS:
        order = list(dict.fromkeys([*whole_groups, *groups.categories]))
        inks = dict(zip(order, colors(len(order)), strict=True))
        out["colors"] = [inks[group] for group in groups.categories]
    return out
