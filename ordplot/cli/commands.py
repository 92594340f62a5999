"""The four commands. Each checks where it will write, fits, and writes one file."""

from dataclasses import replace
from pathlib import Path
from typing import Annotated

import typer

import ordplot as op
from ordplot.analysis.inference.evidence import Evidence
from ordplot.cli import figures, tables, values
from ordplot.cli.console import Console, held_console
from ordplot.cli.destinations import checked_output
from ordplot.cli.fitting import all_fits, one_fit
from ordplot.cli.job import Job
from ordplot.cli.methods import asked_methods
from ordplot.cli.options import (
    Drawing,
    Fitting,
    Naming,
    Reading,
    Testing,
    Variables,
    View,
    grouped,
    option,
)
from ordplot.cli.saved import is_saved
from ordplot.cli.sharing import code_of, without_folders
from ordplot.cli.testing import tables_beside, tested
from ordplot.cli.values import stated
from ordplot.errors import InputError
from ordplot.files.saved import SUFFIX
from ordplot.ordination.ordination import core_of
from ordplot.plot.page.export import FORMATS

_PAGES = ("html", "htm")

File = Annotated[
    str,
    typer.Argument(
        metavar="FILE", help="A table or a matrix (CSV, TSV, text or a workbook), or a saved fit."
    ),
]
Output = Annotated[str, option("The file to write.", "--output", "-o", metavar="OUT")]
Quiet = Annotated[bool, option("Print only warnings and errors.", "--quiet", "-q")]


def _for_fit(file: str, fitting: Fitting, testing: Testing) -> Fitting:
    """Take the seed out of the fit's options if it is meant for the test of a saved fit."""
    if is_saved(file) and testing.test is not None:
        return replace(fitting, seed=None)
    return fitting


def _write_tests(tests: Evidence | None, path: Path | None, console: Console) -> None:
    """Write the tests' table, if anything was tested."""
    if tests and path:
        tables.write_csv(tests.table, path)
        console.notes.append(f"Wrote {path.name}.")


def _print_summary(result: op.Ordination, tests: Evidence | None) -> None:
    """Print the fit and any test. Warnings have already gone to standard error."""
    for line in str(result).splitlines():
        if not line.startswith("Warning:"):
            print(line)
    if tests:
        print(f"\n{tests.main}")


@grouped
def plot(
    file: File,
    output: Output,
    fitting: Fitting,
    variables: Variables,
    view: View,
    naming: Naming,
    drawing: Drawing,
    testing: Testing,
    reading: Reading,
    quiet: Quiet = False,
) -> None:
    """Draw a biplot or a map, as PNG, PDF, SVG, EPS or TIFF.

    \b
    Examples:
      ordplot plot birds.csv --scale --color species --ellipse -o birds.png
      ordplot plot roads.txt --method smacof --label -o roads.pdf
      ordplot plot correlations.csv --method eigen -o monoplot.svg
      ordplot plot dune.csv -m ca --kind contribution --axes 1 -o bars.pdf
    """
    target = checked_output(output, FORMATS, file, *variables.files)
    tests_path = tables_beside(testing, target, file, *variables.files)
    if tests_path and drawing.kind != "biplot":
        raise InputError(f"--test does not apply to --kind {drawing.kind}. Leave it out.")
    if not is_saved(file):  # to refuse a mistake before a long fit
        arrows_only = any(method.needs == "associations" for method in asked_methods(fitting))
        figures.marks(view, naming, drawing, arrows_only)
    styles = figures.styles(view, drawing)
    with held_console(quiet) as console:
        axes = figures.axes(view, drawing)
        job = Job(file, _for_fit(file, fitting, testing), variables, reading, axes)
        result, _ = one_fit(job, console)
        arrows_only = core_of(result).model.inner_products is not None
        marks = figures.marks(view, naming, drawing, arrows_only)
        tests = tested(result, testing, view.color, fitting.seed, console)
        marks |= stated(test=tests)
        console.status("Drawing…")
        drawn = figures.figure(result, drawing.kind, marks) + styles
        width = values.number_or_text(drawing.width)
        op.save(drawn, target, width=width, height=drawing.height, dpi=drawing.dpi)
        console.notes.append(f"Wrote {output}.")
        _write_tests(tests, tests_path, console)


@grouped
def fit(
    file: File,
    output: Output,
    fitting: Fitting,
    variables: Variables,
    testing: Testing,
    reading: Reading,
    quiet: Quiet = False,
) -> None:
    """Write the rows' coordinates as CSV; rows, cols and axes as .xlsx; or the fit as .ordplot.

    \b
    Examples:
      ordplot fit birds.csv --scale --n-axes 2 -o scores.csv
      ordplot fit otus.tsv --transpose --metric bray -m nmds -o nmds.xlsx
      ordplot fit dune.csv -m cca --metadata env.csv --constraints A1 -o cca.xlsx
      ordplot fit cells.csv -m tsne -o cells.ordplot
    """
    target = checked_output(output, (*tables.FORMATS, SUFFIX), file, *variables.files)
    tests_path = tables_beside(testing, target, file, *variables.files)
    with held_console(quiet) as console:
        result, _ = one_fit(
            Job(file, _for_fit(file, fitting, testing), variables, reading), console
        )
        tests = tested(result, testing, None, fitting.seed, console)
        console.status("Writing…")
        if target.suffix.lower() == f".{SUFFIX}":
            op.write_fit(result, target)
        else:
            tables.write_fit(result, target, tests.table if tests else None)
        console.notes.append(f"Wrote {output}.")
        if target.suffix.lower() != ".xlsx":  # a workbook has a sheet for the tests
            _write_tests(tests, tests_path, console)
    if not quiet:
        _print_summary(result, tests)


@grouped
def report(
    file: File,
    output: Output,
    fitting: Fitting,
    variables: Variables,
    view: View,
    naming: Naming,
    testing: Testing,
    reading: Reading,
    quiet: Quiet = False,
) -> None:
    """Write one HTML page: figures, measures, warnings, methods and code.

    \b
    Examples:
      ordplot report birds.csv --scale --color species -o birds.html
      ordplot report ratings.xlsx --similarity 9 -m nmds -o ratings.html
    """
    target = checked_output(output, _PAGES, file, *variables.files)
    axes = values.axis_pair(view.axes)
    label = values.column_or_switch(naming.label, naming.no_label, "label")
    seed = fitting.seed or 0
    if is_saved(file):  # the seed still serves the report's own resampling
        fitting = replace(fitting, seed=None)
    with held_console(quiet) as console:
        result, log = one_fit(Job(file, fitting, variables, reading, axes), console)
        console.status("Writing the report…")
        files = [file, *variables.files]
        op.report(
            result,
            target,
            title=view.title,
            color=view.color,
            label=figures.row_names(result, label),
            axes=axes,
            source=Path(file).name,
            code=code_of(result, file, log),
            notes=without_folders(log.reading, files),
            warnings=without_folders(console.warnings, files),
            test="auto" if testing.test is None else testing.test or True,
            strata=testing.strata,
            subject=testing.subjects,
            seed=seed,
        )
        console.notes.append(f"Wrote {output}.")


@grouped
def explore(
    file: File,
    output: Output,
    fitting: Fitting,
    variables: Variables,
    view: View,
    reading: Reading,
    geometry: Annotated[
        str | None,
        option("A GeoJSON file, or two columns such as lon,lat.", metavar="MAP", panel="Figure"),
    ] = None,
    neighbors: Annotated[
        int | None, option("Link each row to this many neighbours.", metavar="K", panel="Figure")
    ] = None,
    quiet: Quiet = False,
) -> None:
    """Write a linked view of one method or several, as an offline page.

    \b
    Examples:
      ordplot explore birds.csv --scale --color species -o birds.html
      ordplot explore towns.csv -m cmds,tsne --geometry towns.geojson -o towns.html
    """
    target = checked_output(output, _PAGES, file, *variables.files, geometry)
    axes = values.axis_pair(view.axes)
    with held_console(quiet) as console:
        places = None if geometry is None else values.file_or_columns(geometry)
        aside = places if isinstance(places, list) else []
        job = Job(file, fitting, variables, reading, axes, aside=aside, preferred={"history": True})
        fits, _ = all_fits(job, console)
        console.status("Writing the page…")
        options = stated(color=view.color, geometry=places, neighbors=neighbors, title=view.title)
        shown = fits if len(fits) > 1 else next(iter(fits.values()))
        op.explore(shown, axes=axes, **options).save(target)
        console.notes.append(f"Wrote {output}.")
