"""What --test runs, and where its tables go."""

from pathlib import Path

from ordplot.analysis.inference.evidence import Evidence, evidence
from ordplot.cli.console import Console
from ordplot.cli.destinations import checked_output
from ordplot.cli.options import Testing
from ordplot.errors import InputError
from ordplot.ordination.ordination import Ordination, core_of
from ordplot.plot.figures.marks import row_marks


def tables_beside(testing: Testing, target: Path, *inputs: str | None) -> Path | None:
    """Choose and check the file for the tests' tables. Without --test, give None."""
    if testing.test is None:
        if testing.strata is not None or testing.subject is not None:
            flag = "--subject" if testing.strata is None else "--strata"
            raise InputError(f"{flag} says how to permute in a test. Add --test.")
        return None
    return checked_output(str(target.with_name(f"{target.stem}-tests.csv")), ["csv"], *inputs)


def tested(
    fit: Ordination, testing: Testing, color: str | None, seed: int | None, console: Console
) -> Evidence | None:
    """Test the formula, or else the colour's groups, or else the constraints, if --test asks."""
    if testing.test is None:
        return None
    terms = testing.test or None
    if terms is None and color is not None:
        fit, mapped, _ = row_marks(fit, color=color)
        terms = mapped.get("color")
    if terms is None and core_of(fit).model.null is None:
        raise InputError("--test needs groups here. Name their column, as in --test Treatment.")
    console.status("Testing…")
    found = evidence(fit, terms, testing.strata, testing.subjects, seed or 0)
    console.notes += found.sentences
    return found
