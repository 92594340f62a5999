"""The tests of a fit's groups or constraints, with a plain reading."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from ordplot.analysis.inference.anova import anova
from ordplot.analysis.inference.anova_table import term_lines
from ordplot.analysis.inference.evidence import LEVEL, Evidence, evidence
from ordplot.analysis.inference.p_values import format_p, p_in_words
from ordplot.errors import InputError
from ordplot.ordination.citations import OF_FUNCTION
from ordplot.ordination.ordination import Ordination
from ordplot.ordination.recipe.literals import Source, call
from ordplot.ordination.recipe.wording import series
from ordplot.plot.figures.marks import count_groups, row_marks
from ordplot.report.blocks import Download, Listing, Section, number
from ordplot.report.downloads import csv_download
from ordplot.report.findings import modelled_variables
from ordplot.report.topic import Topic

_MOST_ROWS = 3000  # a larger fit is tested only if that is asked for
_TOO_SLOW = "Not tested: it would be slow at this size. op.report does it with test=True."

# The heading of each column of a test's table, and the function that writes its cells.
_COLUMNS: dict[str, tuple[str, Callable[[float], str]]] = {
    "df": ("df", partial(number, form=".0f")),
    "sum_of_squares": ("Sum of squares", partial(number, form=",.4g")),
    "r2": ("R²", partial(number, form=".3f")),
    "f": ("Pseudo-F", partial(number, form=".2f")),
    "p_value": ("p", format_p),
    "p_adjusted": ("Adjusted p", format_p),
}


@dataclass
class Tests:
    """What the tests add to each part of the page."""

    blocks: list[Any] = field(default_factory=list)
    leads: list[str] = field(default_factory=list)
    methods: list[str] = field(default_factory=list)
    calls: list[str] = field(default_factory=list)
    files: list[Download] = field(default_factory=list)

    @property
    def section(self) -> Section | None:
        """The section on tests, or None if there is nothing to say."""
        return Section("tests", "Tests", self.blocks, self.leads) if self.blocks else None


def tests_of(topic: Topic, test: bool | str) -> Tests:
    """Test the constraints, and a formula or else the colour's groups."""
    tests = Tests()
    if test is False:
        return tests
    model = topic.model
    fit, formula = _formula(topic, test)

    formulas: list[str | None] = []  # None stands for the fit's own constraints
    if model.geometry.n_constrained and model.null is not None:
        formulas.append(None)
    if formula and formula != model.geometry.groups:
        formulas.append(formula)
    if test is True and not formulas and model.null is None:
        raise InputError("There is nothing to test. Colour the rows by their groups.")
    if formulas and test == "auto" and len(topic.labels) > _MOST_ROWS:
        return Tests([_TOO_SLOW])

    tables = []
    for terms in formulas:
        try:
            result = evidence(fit, terms, topic.strata, topic.subject, topic.seed)
        except InputError as error:
            if test != "auto":
                raise
            tests.blocks.append(f"Not tested. {error}")
            continue
        tables.append(result.table)
        if terms is None:
            _add_constraints(topic, result, tests)
        else:
            _add_groups(topic, terms, result, tests)
    if tables and topic.subject is not None:
        tests.methods.append(
            "Terms that were constant within subjects were tested on the subjects' centroids, and "
            "the others within subjects."
        )
    if tables:
        tests.files.append(csv_download("tests", pd.concat(tables), "the tests"))
        tests.blocks.append(_on_independence(topic))
    return tests


def _formula(topic: Topic, test: bool | str) -> tuple[Ordination, str | None]:
    """Find the terms to test, if there are any, and a fit whose rows have them as annotations."""
    if isinstance(test, str) and test != "auto":
        return topic.fit, test
    # A variable of the model already has its test, and a second would give it a second p-value.
    already_tested = {None, topic.model.geometry.groups, *modelled_variables(topic)}
    has_other_color = topic.color not in already_tested
    if has_other_color and topic.has_pairs:
        marked, mapped, _ = row_marks(topic.fit, color=topic.color)
        if count_groups(marked, mapped.get("color")):
            return marked, mapped["color"]
    return topic.fit, None


def _on_independence(topic: Topic) -> str:
    """Say what the permutations assume of the rows."""
    if topic.subject is not None:
        among = "" if topic.strata is None else ", within their strata"
        return (
            f"A term between subjects is tested by permuting whole subjects{among}, against their "
            "variation. Any other is tested within subjects, against what is left after them."
        )
    if topic.strata is not None:
        return f"The {topic.noun.many} were permuted only within their strata."
    return (
        f"These tests take the {topic.noun.many} to be independent. For repeated measures, give "
        "the subject; for blocks, give the strata."
    )


def _listing(caption: str, noun: str, table: pd.DataFrame) -> Listing:
    """List a test's table, with empty cells where a line has no such number."""
    header = [noun]
    columns = [[str(label) for label in table.index]]
    if "stratum" in table:
        header.append("Stratum")
        columns.append([f"{name} subjects" if pd.notna(name) else "" for name in table["stratum"]])
    for name, (heading, write) in _COLUMNS.items():
        if name in table:
            values = table[name].astype(float)
            header.append(heading)
            columns.append(["" if np.isnan(value) else write(value) for value in values])
    return Listing(
        caption, header, list(zip(*columns, strict=True)), [1] if "stratum" in table else ()
    )


def _reading(table: pd.DataFrame) -> str:
    """Say which terms explain more than chance would, and which do not."""
    p = term_lines(table)["p_value"]
    verdicts = {"more": p.index[p <= LEVEL], "no more": p.index[p > LEVEL]}
    sentences = []
    for verdict, names in verdicts.items():
        if len(names):
            verb = "explains" if len(names) == 1 else "explain"
            sentences.append(f"{series(names)} {verb} {verdict} than chance would.")
    return " ".join(sentences)


def _permuting(topic: Topic) -> dict[str, Any]:
    """Give the arguments with which the page's code repeats a test's permutations."""
    design = {"strata": topic.strata, "subject": topic.subject}
    by_name = {option: given for option, given in design.items() if _is_names(given)}
    return by_name | {"seed": topic.seed}


def _is_names(given: Any) -> bool:
    """Tell whether an argument names columns, as against holding a value for each row."""
    if isinstance(given, list):
        return all(isinstance(name, str) for name in given) and len(set(given)) == len(given)
    return isinstance(given, str)


def _add_constraints(topic: Topic, result: Evidence, tests: Tests) -> None:
    """Add the tests of the constraints, by term and, if there are several axes, by axis."""
    terms = result.main
    tests.leads.append(_reading(terms.table))
    if len(term_lines(terms.table)) > 1:
        how = "Each term is tested after those above it, so their order counts."
    else:
        how = (
            "With one term, this asks the same as a test of the whole relation. Their p-values "
            "can differ a little, since each draws its own permutations."
        )
    tests.blocks += [
        how,
        _listing(f"The terms, with {terms.permutations:,} permutations.", "Term", terms.table),
    ]
    tests.methods.append(
        f"Terms were tested in order, with {terms.permutations:,} permutations of the residuals "
        f"of the reduced model{topic.cite(['freedman1983'])}."
    )
    # With subjects, an axis may mix terms that are tested against different residuals.
    if topic.model.geometry.n_constrained > 1 and topic.subject is None:
        axes = anova(topic.fit, by="axis", strata=topic.strata, seed=topic.seed, progress=False)
        tests.blocks.append(_listing("The axes, each after those before it.", "Axis", axes.table))
        tests.methods.append(
            f"Each axis was tested after those before it{topic.cite(['legendre2011'])}."
        )
    options = {"by": "terms"} | _permuting(topic)
    tests.calls.append(call("terms = op.anova", [Source("fit")], options))


def _add_groups(topic: Topic, terms: str, result: Evidence, tests: Tests) -> None:
    """Add the PERMANOVA of some terms, with the tests of spread and of pairs that go with it."""
    main = result.main
    lines = term_lines(main.table)
    share = f"{lines['r2'].sum():.1%} of the variation in the dissimilarities"
    lead = f"The {'term' if len(lines) == 1 else 'model'} {terms} explains {share}"
    if len(lines) == 1:
        verdict = "more" if main.p_value <= LEVEL else "no more"
        tests.leads.append(
            f"{lead}, {verdict} than chance would give ({p_in_words(main.p_value)})."
        )
    else:
        tests.leads.append(f"{lead}. {_reading(main.table)}")
    if result.uneven:
        tests.leads.append(f"The groups of {series(list(result.uneven))} differ in spread.")

    sentences = [
        "PERMANOVA tests the whole dissimilarities, and not the axes drawn.",
        result.remark,
    ]
    if topic.model.geometry.n_constrained:
        sentences.append(
            "It takes no account of the fit's constraints, of any condition or of any weights, "
            "so a term that is also among the constraints has another R² and p here."
        )
    tests.blocks += [
        " ".join(filter(None, sentences)),
        _listing(f"PERMANOVA, with {main.permutations:,} permutations.", "Term", main.table),
    ]
    cited = f"PERMANOVA{topic.cite(OF_FUNCTION['permanova'])}"
    tests.methods.append(f"{terms} was tested by {cited}, with {main.permutations:,} permutations.")

    _add_spreads(topic, result, tests)
    if result.pairs is not None:
        caption = "Each pair of groups on its own, with p adjusted by Holm's method."
        tests.blocks.append(_listing(caption, "Pair", result.pairs.drop(columns="sum_of_squares")))
        tests.methods.append(
            "Pairs of groups were tested, with p adjusted for their number"
            f"{topic.cite(['holm1979'])}."
        )
    tests.calls.append(_permanova_call(topic, terms, result))


def _add_spreads(topic: Topic, result: Evidence, tests: Tests) -> None:
    """Add, for each grouping, whether its groups differ in spread."""
    for name, test in result.spreads.items():
        numbers = f"F = {test.statistic:.2f}, {p_in_words(test.p_value)}"
        if name in result.uneven:
            tests.blocks.append(
                f"The groups of {name} differ in spread ({numbers}). That alone can give PERMANOVA "
                "a small p, so see in the figure whether their centres differ too."
            )
        else:
            tests.blocks.append(
                f"The groups of {name} do not clearly differ in spread ({numbers})."
            )
        tests.methods.append(
            f"Dispersion by {name}{topic.cite(OF_FUNCTION['permdisp'])} was compared about "
            "spatial medians."
        )


def _permanova_call(topic: Topic, terms: str, result: Evidence) -> str:
    """Write the call that repeats the page's PERMANOVA."""
    notes = topic.core.rows.notes
    argument: str | Source = terms
    # Groups that are coded by numbers would otherwise be tested as one quantity.
    if result.spreads and terms in notes and notes[terms].dtype.kind in "iuf":
        argument = Source(f"fit.rows[{terms!r}].astype('category')")
    options: dict[str, Any] = {"missing": "drop"} if result.remark else {}
    return call("groups = op.permanova", [Source("fit"), argument], options | _permuting(topic))
