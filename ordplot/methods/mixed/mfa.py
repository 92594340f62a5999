"""Multiple factor analysis."""

from collections import Counter
from collections.abc import Hashable, Iterable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from ordplot.errors import InputError, listing, plural, quoted, suggestion
from ordplot.inputs.hints import TableLike
from ordplot.inputs.scaling import Scale
from ordplot.inputs.table import Table
from ordplot.inputs.transformation import Transform
from ordplot.inputs.variables import Columns
from ordplot.methods.mixed.coding import (
    Coding,
    assemble_mixed,
    decompose_coded,
    mixed_table,
    standardises,
)
from ordplot.numerics.arrays import Array, require_memory
from ordplot.numerics.decomposition import decompose
from ordplot.ordination.assembly import method
from ordplot.ordination.model import Call
from ordplot.ordination.ordination import Ordination, changed, core_of
from ordplot.ordination.partials import Partials
from ordplot.ordination.parts import Description, RowSample
from ordplot.remedies import Message, Option

# The partial points are held four times over, at 8 bytes each, while they are stacked and turned.
_BYTES_PER_PARTIAL_SCORE = 32.0


@method(RowSample(), takes="groups")
def mfa(
    x: TableLike,
    groups: Mapping[Any, Iterable[Hashable]],
    n_axes: int | None = None,
    *,
    unscaled: str | Iterable[str] = (),
    columns: Columns = None,
    transform: Transform = None,
    scale: Scale = True,
    missing: str = "raise",
) -> Ordination:
    """Multiple factor analysis: groups of variables, weighted so that none rules the first axis.

    Each group is coded as in `famd` and weighted by 1/λ₁, for its own first eigenvalue λ₁. The
    first inertia thus lies between 1 and the number of groups, which it reaches if they all agree.
    Numeric variables are arrows at their correlations with the axes, and categories are points at
    the means of their rows. The columns have the annotation ``group``.

    A row's *partial point* is where one group alone would put it, and the row is the mean of its
    partial points: see `partial_plot`. A group's coordinate on an axis, from 0 to 1, is the part of
    that axis's inertia that comes from it: see `group_plot`.

    Parameters
    ----------
    x : table
    groups : mapping
        From names to lists of columns, which may be numbers, categories or both. Columns in no
        group are annotations, and `Ordination.supplement_cols` can place them.
    n_axes : int, optional
    unscaled : str or list, optional
        Groups whose numbers share a unit, and are to be centred but not standardised.
    columns : list, optional
        Use only these of the groups' columns.
    transform : str or list of str, optional
        Steps that `transform` knows, for the numeric variables together. New rows and resamples
        get them too.
    scale : bool
        False makes every group `unscaled`.
    missing : {"raise", "drop", "mean"}
        Only numbers have a mean.

    Returns
    -------
    Ordination
        With axes ``MFA1``, ``MFA2``, … `details` has ``group_weights`` and, on the axes as they
        were fitted, ``group_coords`` and ``partial_rows`` (by row and group).

    See Also
    --------
    famd, partial_plot, group_plot

    References
    ----------
    Escofier, B. and Pagès, J. (1994). Multiple factor analysis (AFMULT package). Computational
    Statistics & Data Analysis, 18, 121-140.

    Examples
    --------
    >>> wines = op.datasets.load("loire_wines")
    >>> groups = {"origin": ["Label", "Soil"], "taste": ["Acidity", "Balance", "Smooth"]}
    >>> list(op.mfa(wines, groups, 2).details["group_coords"].index)
    ['origin', 'taste']
    """
    members = _group_members(groups, columns)
    if not standardises(scale, "mfa"):
        unscaled = list(members)
    unscaled_groups = _unscaled_groups(unscaled, members)
    group_of = {}
    for group, variables in members.items():
        group_of.update(dict.fromkeys(variables, group))
    table = x if isinstance(x, Table) else mixed_table(x, list(group_of), missing, transform)

    coding, coded = Coding.of(table)
    names = pd.Index(list(members), name="group")
    membership = names.get_indexer([group_of[name] for name in coding.notes["variable"]])
    in_each_group = [membership == group for group in range(len(names))]

    # The coding standardised every number. Weighting one by its variance undoes that.
    in_own_units = names.isin(unscaled_groups)[membership] & ~coding.is_category
    weight = np.where(in_own_units, coding.spread**2, 1.0)
    coded *= np.sqrt(weight)
    group_weights = np.array([_group_weight(coded[:, in_group]) for in_group in in_each_group])
    coded *= np.sqrt(group_weights[membership])
    notes = coding.notes.assign(group=pd.Categorical.from_codes(membership, list(names)))
    coding = replace(coding, notes=notes, weight=weight * group_weights[membership])

    solution = decompose_coded(coded, n_axes)
    require_memory(
        _BYTES_PER_PARTIAL_SCORE * solution.u.size * len(names),
        f"Placing {len(coded):,} rows for each of {len(names):,} groups",
        Message("Ask for a few axes with ", Option("n_axes"), "."),
    )
    # A row's score is the sum of its groups' parts. Times the number of groups, it is their mean.
    projection = solution.v / solution.d
    parts = [coded[:, in_group] @ projection[in_group] for in_group in in_each_group]
    partials = Partials(names, len(names) * np.stack(parts, axis=1), membership, solution.v)

    settings = {"groups": members, "unscaled": unscaled_groups, "scale": True, "columns": None}
    about = _description(members, unscaled_groups)
    fit = assemble_mixed(
        coding, coded, solution, about, "MFA", partials=partials, call=Call(settings=settings)
    )
    core = core_of(fit)
    details = {
        "group_weights": pd.Series(group_weights, names, name="weight"),
        "group_coords": partials.group_coords(core.basis),
        "partial_rows": partials.frame(core.basis, table.labels),
    }
    return changed(fit, details=core.details | details)


def _group_weight(coded: Array) -> float:
    """Give 1/λ₁, where λ₁ is the variance along the first axis of one group's coded columns."""
    _, d, _, _ = decompose(coded, 1)
    return len(coded) / d[0] ** 2


def _as_list(names: Any) -> list[Any]:
    """Make a list of one name or of several."""
    return list(names) if pd.api.types.is_list_like(names) else [names]


def _group_members(groups: Any, columns: Columns) -> dict[str, list[Hashable]]:
    """Check the `groups` argument, and give each group's variables that are among `columns`."""
    if not isinstance(groups, Mapping):
        raise InputError(
            "groups must map names to lists of columns, as in {'odour': ['a', 'b'], 'taste': "
            f"['c', 'd']}}, and not be a {type(groups).__name__}."
        )
    members = {str(group): _as_list(variables) for group, variables in groups.items()}
    if len(members) < 2 or len(members) < len(groups):
        raise InputError("mfa needs at least 2 groups, with different names. For one, use famd.")

    counts = Counter(name for variables in members.values() for name in variables)
    repeated = [name for name, count in counts.items() if count > 1]
    if repeated:
        raise InputError(f"groups names {listing(repeated)} twice. Put each column in one group.")

    if columns is not None:
        wanted = dict.fromkeys(_as_list(columns))
        ungrouped = [name for name in wanted if name not in counts]
        if ungrouped:
            raise InputError(
                f"No group has {listing(ungrouped)}. Add to groups, or omit ",
                Option("columns"),
                ".",
            )
        for group, variables in members.items():
            members[group] = [name for name in variables if name in wanted]

    empty = [group for group, variables in members.items() if not variables]
    if empty:
        raise InputError(f"There is no column in {listing(empty)}. Leave it out of groups.")
    return members


def _unscaled_groups(unscaled: Any, members: dict[str, list[Hashable]]) -> tuple[str, ...]:
    """Check that the `unscaled` argument names groups, and give those names."""
    names = tuple(map(str, _as_list(unscaled)))
    for name in names:
        if name not in members:
            hint = suggestion(name, list(members))
            raise InputError(
                Option("unscaled"), f" names {quoted(name)}, which is not a group. {hint}"
            )
    return names


def _description(members: dict[str, list[Hashable]], unscaled: tuple[str, ...]) -> Description:
    """Describe the groups and their scaling, for a methods paragraph."""
    sizes = ", ".join(
        f"{group} ({plural(len(variables), 'variable')})" for group, variables in members.items()
    )
    exception = ""
    if unscaled:
        exception = f", except in {listing(unscaled)}, where they were only centred"
    solving = (
        f"The groups were {sizes}, each weighted by the inverse of its own first eigenvalue.",
        f"Any numeric variables were standardised{exception}.",
    )
    return Description("Multiple factor analysis", solving=solving)
