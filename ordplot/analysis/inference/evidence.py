"""The tests that go beside a fit's figure, for the biplot, the report and the command line."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from ordplot.analysis.inference.anova import anova
from ordplot.analysis.inference.anova_table import Anova
from ordplot.analysis.inference.permanova import Permanova, permanova
from ordplot.analysis.inference.permdisp import permdisp
from ordplot.analysis.inference.permutation_test import permutation_test, statistic_name
from ordplot.analysis.inference.reporting import p_in_words
from ordplot.analysis.inference.sample import subjects
from ordplot.errors import InputError, collected, plural, quoted
from ordplot.inputs.dissimilarity import Dissimilarity
from ordplot.inputs.frames import holds_numbers
from ordplot.numerics.arrays import Seed
from ordplot.ordination.ordination import Ordination, core_of

LEVEL = 0.05
_MOST_PAIRED = 10  # groups


@dataclass(frozen=True, eq=False)
class Evidence:
    """The main test, and the dispersion of each factor in it."""

    main: Any
    spreads: dict[str, Any]
    remark: str = ""

    @property
    def uneven(self) -> dict[str, Any]:
        """The factors whose groups differ in spread."""
        return {name: test for name, test in self.spreads.items() if test.p_value <= LEVEL}

    @property
    def sentences(self) -> list[str]:
        """For a caption."""
        main = self.main
        if not isinstance(main, Anova):
            return [f"{statistic_name(main)} {main.statistic:.3g}, {p_in_words(main.p_value)}."]
        found = np.nanmin(main.p_value) <= LEVEL
        also, but = ("also ", ", which may be all that PERMANOVA found") if found else ("", "")
        spreads = [
            f"The groups{f' of {name}' * (len(main.table) > 3)} {also}differ in spread "
            f"({p_in_words(test.p_value)}){but}."
            for name, test in self.uneven.items()
        ]
        return [main.sentence, *spreads, *filter(None, [self.remark])]

    @property
    def sentence(self) -> str:
        """All of them."""
        return " ".join(self.sentences)

    @cached_property
    def pairs(self) -> pd.DataFrame | None:
        """Of the one factor's groups, if they are a few."""
        if not isinstance(self.main, Permanova) or len(self.main.table) > 3:
            return None
        is_few = self.spreads and 1 < self.main.table["df"].iloc[0] < _MOST_PAIRED
        return self.main.pairwise() if is_few else None

    @property
    def table(self) -> pd.DataFrame:
        """Every line of every test."""
        main = self.main
        if isinstance(main, Anova):
            parts = {"permanova" if isinstance(main, Permanova) else "anova": main.table}
        else:
            line = {"statistic": main.statistic, "p_value": main.p_value}
            parts = {"permutation_test": pd.DataFrame(line, [statistic_name(main)])}
        if self.pairs is not None:
            parts["pairwise"] = self.pairs.drop(columns=["first", "second"])
        if self.spreads:
            lines = [(test.statistic, test.p_value) for test in self.spreads.values()]
            parts["permdisp"] = pd.DataFrame(lines, list(self.spreads), ["f", "p_value"])
        return pd.concat(parts, names=["test", "term"]).reset_index("term")


def evidence(fit: Ordination, terms: Any, strata: Any = None, seed: Seed = 0) -> Evidence:
    """Of some terms among the rows that are shown, or with none of what the axes were fitted to."""
    core = core_of(fit)
    options: dict[str, Any] = {"seed": seed, "progress": False}
    # Distances that were scaled to separate these very groups cannot test them.
    if terms is None or (isinstance(terms, str) and terms == core.model.geometry.groups):
        if core.model.geometry.n_constrained:
            return Evidence(anova(fit, by="terms", strata=strata, **options), {})
        if core.model.null is None:
            raise InputError("There is nothing to test. Colour the rows by their groups.")
        return Evidence(permutation_test(fit, strata=strata, **options), {})
    with collected():  # of rows that are not shown, which are left out here
        given = subjects(fit)
    frame, _ = given.rows.variables(terms, "the groups")
    table = core.model.table
    if own := [name for name in frame if table is not None and name in table.variables]:
        raise InputError(
            f"{quoted(own[0])} is one of the fitted variables, so it would be tested against "
            "itself. Leave it out of the fit with columns=."
        )
    blocks = None if strata is None else given.rows.variables(strata, "the strata")[0]
    shown = np.arange(core.rows.size) if core.rows.keep is None else core.rows.keep
    shown = shown[shown < len(frame)]
    kept = shown[frame.notna().all(axis=1).to_numpy()[shown]]
    if len(kept) < 3:
        raise InputError(f"{quoted(terms)} is known for fewer than 3 rows, so it has no test.")
    d = Dissimilarity(given.objects if len(kept) == len(frame) else given.objects.take(kept))
    frame = frame.iloc[kept]
    options["strata"] = None if blocks is None else blocks.iloc[kept]
    main = permanova(d, terms if isinstance(terms, str) else frame, frame, **options)
    spreads = {}
    for name, column in frame.items():
        if not holds_numbers(column):
            try:
                spreads[str(name)] = permdisp(d, column, **options)
            except InputError:  # groups of two have no spread to compare
                continue
    lost = len(shown) - len(kept)
    return Evidence(main, spreads, f"Not tested: {plural(lost, 'row')} with gaps." if lost else "")
