"""The tests of a fit's groups or constraints, with a plain reading."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from ordplot.analysis.inference.anova import anova
from ordplot.analysis.inference.evidence import LEVEL, Evidence, evidence
from ordplot.errors import InputError
from ordplot.ordination.citations import OF_FUNCTION
from ordplot.plot.figures.marks import count_groups, row_marks
from ordplot.report.blocks import Download, Listing, Section, number, p_is, series
from ordplot.report.downloads import csv_download
from ordplot.report.literals import Source, call
from ordplot.report.subject import Subject

_MOST_ROWS = 3000  # unless the tests are asked for
_HEADINGS = {
    "df": ("df", ".0f"),
    "sum_of_squares": ("Sum of squares", ",.4g"),
    "r2": ("R²", ".3f"),
    "f": ("Pseudo-F", ".2f"),
    "p_value": ("p", ".3f"),
    "p_adjusted": ("Adjusted p", ".3f"),
}


@dataclass
class Tests:
    """What the tests add to each part of the page."""

    blocks: list[Any] = field(default_factory=list)
    headlines: list[tuple[str, str]] = field(default_factory=list)
    methods: list[str] = field(default_factory=list)
    calls: list[str] = field(default_factory=list)
    files: list[Download] = field(default_factory=list)

    @property
    def section(self) -> Section | None:
        """If anything was tested."""
        return Section("tests", "Tests", self.blocks, self.headlines) if self.blocks else None


def tests_of(subject: Subject, test: bool | str) -> Tests:
    """Of the constraints, and of a formula or else the colour's groups."""
    out, fit, model = Tests(), subject.fit, subject.model
    if test is False:
        return out
    terms = None if test in (True, "auto") else test
    if terms is None and subject.color not in (None, model.geometry.groups) and subject.has_pairs:
        marked, mapped, _ = row_marks(fit, color=subject.color)
        if count_groups(marked, mapped.get("color")):
            fit, terms = marked, mapped["color"]
    jobs: list[Any] = [None] if model.geometry.n_constrained and model.null is not None else []
    jobs += [terms] if terms and terms != model.geometry.groups else []
    if test is True and not jobs and model.null is None:
        raise InputError("There is nothing to test. Colour the rows by their groups.")
    if jobs and test == "auto" and len(subject.labels) > _MOST_ROWS:
        return Tests(
            ["Not tested: it would be slow at this size. op.report does it with test=True."]
        )
    tables = []
    for job in jobs:
        try:
            found = evidence(fit, job, subject.strata, subject.seed)
        except InputError as error:
            if test != "auto":
                raise
            out.blocks.append(f"Not tested. {error}")
            continue
        tables.append(found.table)
        if job is None:
            _constraints(subject, found, out)
        else:
            _groups(subject, job, found, out)
    if tables:
        out.files.append(csv_download("tests", pd.concat(tables), "the tests"))
        out.blocks.append(
            "Rows were permuted only within their strata."
            if subject.strata is not None
            else "These tests take the rows to be independent. For blocks or repeated measures, "
            "give the strata."
        )
    return out


def _listing(caption: str, noun: str, table: pd.DataFrame) -> Listing:
    shown = {name: form for name, form in _HEADINGS.items() if name in table}
    cells = [
        ["" if np.isnan(value) else number(value, form) for value in table[name].astype(float)]
        for name, (_, form) in shown.items()
    ]
    lines = list(zip(map(str, table.index), *cells, strict=True))
    return Listing(caption, [noun, *(heading for heading, _ in shown.values())], lines)


def _reading(table: pd.DataFrame) -> str:
    p, said = table["p_value"].iloc[:-2], []
    for names, verdict in ((p.index[p <= LEVEL], "more"), (p.index[p > LEVEL], "no more")):
        if len(names):
            verb = "explains" if len(names) == 1 else "explain"
            said.append(f"{series(names)} {verb} {verdict} than chance would.")
    return " ".join(said)


def _options(subject: Subject) -> dict[str, Any]:
    named = {"strata": subject.strata} if isinstance(subject.strata, str) else {}
    return named | {"seed": subject.seed}


def _constraints(subject: Subject, found: Evidence, out: Tests) -> None:
    terms = found.main
    out.blocks += [
        f"{_reading(terms.table)} Each term is tested after those above it, so their order counts.",
        _listing(f"The terms, with {terms.permutations:,} permutations.", "Term", terms.table),
    ]
    if subject.model.geometry.n_constrained > 1:
        axes = anova(
            subject.fit, by="axis", strata=subject.strata, seed=subject.seed, progress=False
        )
        out.blocks.append(_listing("The axes, each after those before it.", "Axis", axes.table))
    out.methods.append(
        f"Terms were tested in order, with {terms.permutations:,} permutations of the residuals "
        f"of the reduced model{subject.cite(['freedman1983'])}."
    )
    if subject.model.geometry.n_constrained > 1:
        out.methods.append(
            f"Each axis was tested after those before it{subject.cite(['legendre2011'])}."
        )
    out.calls.append(call("terms = op.anova", [Source("fit")], {"by": "terms"} | _options(subject)))


def _groups(subject: Subject, terms: str, found: Evidence, out: Tests) -> None:
    main, table = found.main, found.main.table
    share = 1 - table["r2"].iloc[-2]
    said = [
        f"Of the variation in the dissimilarities, {share:.1%} goes with {terms}.",
        _reading(table),
        "The test is of the whole dissimilarities, and not of the axes drawn.",
        found.remark,
    ]
    out.blocks += [
        " ".join(filter(None, said)),
        _listing(f"PERMANOVA, with {main.permutations:,} permutations.", "Term", table),
    ]
    for name, test in found.spreads.items():
        result = f"F = {test.statistic:.2f}, {p_is(test.p_value)}"
        out.blocks.append(
            f"The groups of {name} differ in spread ({result}). That alone can give PERMANOVA a "
            "small p, so see in the figure whether their centres differ too."
            if name in found.uneven
            else f"The groups of {name} do not clearly differ in spread ({result})."
        )
        out.methods.append(
            f"Dispersion by {name}{subject.cite(OF_FUNCTION['permdisp'])} was compared about "
            f"spatial medians ({result})."
        )
    if found.pairs is not None:
        caption = "Each pair of groups on its own rows, with p adjusted by Holm's method."
        out.blocks.append(_listing(caption, "Pair", found.pairs.drop(columns="sum_of_squares")))
    if len(table) == 3:
        out.headlines.append((number(share, ".1%"), f"goes with {terms} ({p_is(main.p_value)})"))
    cited = f"PERMANOVA{subject.cite(OF_FUNCTION['permanova'])}"
    out.methods.insert(
        len(out.methods) - len(found.spreads),
        f"{terms} was tested by {main.sentence.replace('PERMANOVA', cited, 1)}",
    )
    if found.pairs is not None:
        out.methods.append(
            "Pairs of groups were tested, with p adjusted for their number"
            f"{subject.cite(['holm1979'])}."
        )
    notes = subject.core.rows.notes
    numbered = found.spreads and terms in notes and notes[terms].dtype.kind in "iuf"
    given = Source(f"fit.rows[{terms!r}].astype('category')") if numbered else terms
    gaps = {"missing": "drop"} if found.remark else {}
    out.calls.append(
        call("groups = op.permanova", [Source("fit"), given], gaps | _options(subject))
    )
