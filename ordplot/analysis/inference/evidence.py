"""The tests that go beside a fit's figure, for the biplot, the report and the command line."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from ordplot.analysis.inference.anova import anova
from ordplot.analysis.inference.anova_table import Anova, term_lines
from ordplot.analysis.inference.p_values import p_in_words
from ordplot.analysis.inference.permanova import Permanova, permanova
from ordplot.analysis.inference.permdisp import TOO_FEW, Permdisp, permdisp
from ordplot.analysis.inference.permutation_test import caption_of, permutation_test, statistic_name
from ordplot.analysis.inference.sample import read_sample
from ordplot.errors import InputError, collected, plural, quoted, warn
from ordplot.inputs.dissimilarity import Dissimilarity
from ordplot.inputs.frames import holds_numbers
from ordplot.numerics.arrays import Seed
from ordplot.ordination.core import Core
from ordplot.ordination.ordination import Ordination, core_of
from ordplot.remedies import Option

LEVEL = 0.05  # captions and reports call a result clear if its p is no larger
_MOST_PAIRED_GROUPS = 10  # ten groups already make a table of 45 pairs
_LEAST_ROWS = 3


@dataclass(frozen=True, eq=False)
class Evidence:
    """The tests of one figure.

    Attributes
    ----------
    main
        The result of `permanova`, `anova` or `permutation_test`.
    spreads
        The test of equal spread for each factor of a PERMANOVA, by name.
    remark
        A sentence on the rows that could not be tested, if there are any.
    """

    main: Any
    spreads: dict[str, Permdisp]
    remark: str = ""

    @property
    def uneven(self) -> dict[str, Permdisp]:
        """The factors whose groups differ in spread."""
        return {name: test for name, test in self.spreads.items() if test.p_value <= LEVEL}

    @property
    def sentences(self) -> list[str]:
        """The sentences of a caption: the main result, and what qualifies it."""
        main = self.main
        if not isinstance(main, Anova):
            return [caption_of(main)]
        sentences = [main.sentence]
        for name, test in self.uneven.items():
            sentences.append(self._spread_sentence(name, test))
        if self.remark:
            sentences.append(self.remark)
        return sentences

    @property
    def sentence(self) -> str:
        """The whole caption, as one text."""
        return " ".join(self.sentences)

    @cached_property
    def pairs(self) -> pd.DataFrame | None:
        """The tests of each pair of groups, if the model is one factor of a few. Else None."""
        if not isinstance(self.main, Permanova) or self._has_several_terms() or not self.spreads:
            return None
        n_groups = term_lines(self.main.table)["df"].iloc[0] + 1
        if 2 < n_groups <= _MOST_PAIRED_GROUPS:
            return self.main.pairwise()
        return None

    @property
    def table(self) -> pd.DataFrame:
        """One table with every line of every test."""
        main = self.main
        parts = {}
        if isinstance(main, Permanova):
            parts["permanova"] = main.table
        elif isinstance(main, Anova):
            parts["anova"] = main.table
        else:
            line = {"statistic": main.statistic, "p_value": main.p_value}
            parts["permutation_test"] = pd.DataFrame(line, [statistic_name(main)])
        if self.pairs is not None:
            parts["pairwise"] = self.pairs.drop(columns=["first", "second"])
        if self.spreads:
            lines = [(test.statistic, test.p_value) for test in self.spreads.values()]
            parts["permdisp"] = pd.DataFrame(lines, list(self.spreads), ["f", "p_value"])
        return pd.concat(parts, names=["test", "term"]).reset_index("term")

    def _has_several_terms(self) -> bool:
        return len(term_lines(self.main.table)) > 1

    def _spread_sentence(self, factor: str, test: Permdisp) -> str:
        """Say that a factor's groups differ in spread, which PERMANOVA can mistake for location."""
        groups = f"The groups of {factor}" if self._has_several_terms() else "The groups"
        p = p_in_words(test.p_value)
        if np.nanmin(self.main.p_value) <= LEVEL:
            return f"{groups} also differ in spread ({p}), which may be all that PERMANOVA found."
        return f"{groups} differ in spread ({p})."


def evidence(
    fit: Ordination, terms: Any, strata: Any = None, subject: Any = None, seed: Seed = 0
) -> Evidence:
    """Test some terms among the rows that are shown. With none, test what the fit was fitted to."""
    core = core_of(fit)
    # Distances that were scaled to separate these very groups cannot test them.
    are_fitted_groups = isinstance(terms, str) and terms == core.model.geometry.groups
    if terms is not None and not are_fitted_groups:
        return _of_terms(fit, terms, strata, subject, seed)
    if core.model.geometry.n_constrained:
        return Evidence(
            anova(fit, by="terms", strata=strata, subject=subject, seed=seed, progress=False), {}
        )
    if core.model.null is None:
        raise InputError("There is nothing to test. Colour the rows by their groups.")
    if subject is not None:
        raise InputError(
            f"The test of this fit ({core.model.title}) takes its rows to be independent, so it "
            "cannot allow for ",
            Option("subject"),
            ". Test the groups by permanova on the table instead.",
        )
    return Evidence(permutation_test(fit, strata=strata, seed=seed, progress=False), {})


def _of_terms(fit: Ordination, terms: Any, strata: Any, subject: Any, seed: Seed) -> Evidence:
    """Run PERMANOVA and PERMDISP on the rows that are shown and have no gap in the terms."""
    core = core_of(fit)
    # This would warn that hidden rows are tested, but here they are left out.
    with collected():
        objects, variables, measure = read_sample(fit)
    frame, _ = variables.read(terms, "the groups")
    _refuse_fitted_variables(core, frame)
    blocks = {}
    for option, given in (("strata", strata), ("subject", subject)):
        if given is not None:
            blocks[option] = variables.groups(given, f"the {option}")

    shown = np.arange(core.rows.size) if core.rows.keep is None else core.rows.keep
    shown = shown[shown < len(frame)]  # supplementary rows come after the fitted ones
    is_complete = np.all([frame.notna().all(axis=1), *map(pd.notna, blocks.values())], axis=0)
    tested = shown[is_complete[shown]]
    if len(tested) < _LEAST_ROWS:
        raise InputError(
            f"{quoted(terms)} is known for fewer than {_LEAST_ROWS} rows, so it has no test."
        )
    if len(tested) != len(frame):
        objects = objects.take(tested)
    dissimilarity = Dissimilarity(objects)
    frame = frame.iloc[tested]

    options: dict[str, Any] = {option: groups.iloc[tested] for option, groups in blocks.items()}
    options |= {"seed": seed, "progress": False}
    main = permanova(dissimilarity, terms if isinstance(terms, str) else frame, frame, **options)
    main = replace(main, _measure=measure)
    spreads = {}
    for name, column in frame.items():
        if holds_numbers(column):
            continue
        try:
            with collected() as doubts:
                spread = permdisp(dissimilarity, column, **options)
        except InputError:
            continue  # groups of two have no spread to compare
        if any(TOO_FEW in doubt for doubt in doubts):
            continue  # A test that may not hold its level is no ground for doubting another.
        for doubt in doubts:
            warn(doubt)
        spreads[str(name)] = replace(spread, _measure=measure)
    n_with_gaps = len(shown) - len(tested)
    remark = f"Not tested: {plural(n_with_gaps, 'row')} with gaps." if n_with_gaps else ""
    return Evidence(main, spreads, remark)


def _refuse_fitted_variables(core: Core, frame: pd.DataFrame) -> None:
    table = core.model.table
    for name in frame:
        if table is not None and name in table.variables:
            raise InputError(
                f"{quoted(name)} is one of the fitted variables, so it would be tested against "
                "itself. Leave it out of the fit with ",
                Option("columns"),
                ".",
            )
