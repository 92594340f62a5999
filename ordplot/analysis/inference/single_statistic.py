"""What the tests of a single statistic share: their groups, and their result."""

from dataclasses import dataclass
from textwrap import fill
from typing import Any, ClassVar

import numpy as np
import pandas as pd

from ordplot.analysis.inference.designs.orders import Permutations
from ordplot.analysis.inference.engine import p_value
from ordplot.analysis.inference.sample import Subjects, subjects
from ordplot.errors import InputError, listing, plural, quoted
from ordplot.inputs import frames
from ordplot.numerics.arrays import Array


@dataclass(frozen=True, eq=False, repr=False)
class SingleTest:
    """A statistic, and its values under permutation."""

    symbol: ClassVar[str]
    title: str
    statistic: float
    null: Array
    hypothesis: str
    least_p: float | None  # if every distinct permutation was tried
    stratified: bool

    @property
    def p_value(self) -> float:
        """The share of the permutations, the observed one included, with as large a statistic."""
        return float(p_value(self.statistic, self.null))

    @property
    def sentence(self) -> str:
        """The result, for a caption."""
        count = plural(len(self.null), "permutation")
        if self.least_p is not None:
            count = f"all {len(self.null) + 1:,} distinct permutations"
        if self.stratified:
            count += " within strata"
        if self.least_p is not None:
            count += f"; the least possible p is {self.least_p:.3g}"
        found = f"{self.symbol} = {self.statistic:.3g}, p = {self.p_value:.3g}"
        return f"{self.title}: {found} ({count})."

    def __repr__(self) -> str:
        return f"{fill(self.sentence, 80)}\n{fill(f'Null hypothesis: {self.hypothesis}', 80)}"


def least_p(plan: Permutations, statistic: float, null: Array) -> float | None:
    """The least p that the design allows, if its permutations were enumerated."""
    return None if plan.every is None else float(plan.least_p(statistic, null))


def named_columns(x: Any, *given: Any) -> list[Any]:
    """The columns of a table that these arguments name, and that are therefore not its data."""
    if not isinstance(x, pd.DataFrame):
        return []
    lists = (one if isinstance(one, list) else [one] for one in given)
    return [name for names in lists for name in names if isinstance(name, str) and name in x]


def grouped(
    x: Any, groups: Any, data: Any, strata: Any, **reading: Any
) -> tuple[Subjects, pd.Series, Array | None]:
    """The dissimilarities, groups that can be compared, and the strata's codes."""
    x = frames.with_named_columns(x)
    found = subjects(x, data, taken=named_columns(x, groups, strata), **reading)
    group, blocks = found.rows.groups(groups, "the groups"), found.rows.strata(strata)
    sizes = group.value_counts(sort=False)
    if len(sizes) < 2:
        raise InputError(f"Every row is in the group {quoted(group.iloc[0])}. Give two or more.")
    if (sizes < 2).any():
        raise InputError(
            f"A group of one row has no spread: {listing(sizes.index[sizes < 2])}. Leave such "
            "rows out, or merge their groups."
        )
    if blocks is not None and len(set(zip(blocks, group, strict=True))) == len(np.unique(blocks)):
        raise InputError(
            "The groups cannot be tested within the strata, since each stratum lies in one "
            "group. Test one row for each stratum, such as its mean."
        )
    return found, group, blocks
