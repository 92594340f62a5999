"""The report: checking what is asked for, gathering the sections, and writing the page."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import Any

import pandas as pd

from ordplot.errors import InputError, check_choice, collected, plural
from ordplot.files.writing import PathLike, destination, write_whole
from ordplot.inputs.hints import Style, Values
from ordplot.numerics.arrays import Seed
from ordplot.numerics.repeat import seeds
from ordplot.ordination.ordination import Ordination, core_of, require_fit
from ordplot.ordination.recipe.code import script_of
from ordplot.ordination.recipe.literals import Source, call
from ordplot.ordination.recipe.paths import shareable
from ordplot.ordination.recipe.recording import UNKNOWN, history_of_fit
from ordplot.plot.figures.marks import annotated
from ordplot.plot.grammar.spelling import either_spelling
from ordplot.remedies import OptionName
from ordplot.report import methods
from ordplot.report.blocks import Download, Section
from ordplot.report.chance import doubts
from ordplot.report.dimensions import dimensions
from ordplot.report.downloads import coordinates
from ordplot.report.findings import findings
from ordplot.report.inputs import inputs
from ordplot.report.link import PagePath
from ordplot.report.measures import measures, sampling
from ordplot.report.misfits import misfits
from ordplot.report.picture import picture
from ordplot.report.reproduction import reproduction
from ordplot.report.stability import Stability, stability_of
from ordplot.report.tests import tests_of
from ordplot.report.topic import Topic
from ordplot.version import __version__

# The order of the sections' leads. Axes that were fitted to a relation are only as good as it
# is, so the relation and its test come before the axes' shares.
_ORDER_OF_LEADS = ("results", "stability", "axes", "fit", "tests")
# How those lines of a fit's print-out begin that the page has its own words for.
_RESTATED = ("The constraints", "Stress-1", "Variables: ")


@either_spelling
def report(
    fit: Ordination,
    path: PathLike,
    *,
    title: str | None = None,
    color: Style = None,
    label: bool | str | None = None,
    axes: Sequence[int | str] = (1, 2),
    source: str | None = None,
    code: str | None = None,
    notes: Iterable[str] = (),
    warnings: Iterable[str] = (),
    stability: bool | str = "auto",
    test: bool | str = "auto",
    strata: Values | None = None,
    subject: Values | None = None,
    include_data: bool = True,
    seed: Seed = 0,
) -> Path:
    """Write one self-contained HTML page about a fit, to send to a co-author or to print.

    The page opens with the finding, any warnings and the map or biplot. Then come the tests, the
    scree or stress plot, the measures of fit with a plain reading, the worst-fitted points,
    stability and what was read. It ends with a methods paragraph and the Python that reproduces
    the fit. The figures (SVG) and the coordinates (CSV) can be downloaded from it. It runs no
    script and needs no network, the same call gives the same bytes, and it is written whole or
    not at all.

    Parameters
    ----------
    fit : Ordination
    path : path
        Ending in ``.html`` or ``.htm``.
    title : str, optional
        By default the method and the `source`.
    color : str, Series, sequence or style, optional
        Of the rows: an annotation, a fitted variable, ``"cos2"``, ``"contribution"``, an
        expression in these, a value for each row, or one style such as ``"red"`` or 0.5. For
        colours, whole numbers with up to eight values are groups. More than eight groups also get
        shapes.
    label : bool or str, optional
        True names the rows, and a string names them by that annotation. By default up to 30
        rows are named if there is room for most, unless they are only numbered.
    axes : pair
        Names, or numbers counted from 1.

        A fit with one axis is drawn along it.
    source : str, optional
        The name of the input file.
    code : str, optional
        Python that ends by defining ``fit``. It is shown, never run. By default the code comes
        from `Ordination.recipe`, and the page says what, if anything, it leaves out.
    notes : sequence of str
        Sentences on what was read.
    warnings : sequence of str
        Warnings to list beside the fit's own. Those that arise in making the page are listed
        too, and not issued.
    stability : {"auto", True, False}
        Run the bootstrap, jackknife or permutation test that suits the fit: if it is quick,
        however long it takes, or never.
    test : {"auto", True, False} or formula
        Test the constraints by term and by axis, and the colour's groups by `permanova` and
        `permdisp`: for up to 3,000 rows, always, or never. A formula takes the colour's place.
    strata : str or Series, optional
        Blocks or sites, within which rows or whole subjects are permuted. A term that is constant
        within each has no p.
    subject : str, list or values, optional
        The person, animal or plot that each row comes from, if some were measured more than once.
        A term that is constant within subjects is tested among whole subjects, against their
        variation. Any other is tested within subjects.
    include_data : bool
        Without `code`, put the input data in the page (up to 250,000 cells) for the code to read.
        If False the page still holds the coordinates, labels and annotations.
    seed : int or numpy.random.Generator
        For resampling, and for the sample of pairs that stands for a large fit.

    Returns
    -------
    pathlib.Path
        A notebook shows it as a link to the page.

    Examples
    --------
    >>> fit = op.pca(op.datasets.load("diabetes"), scale=True)
    >>> op.report(fit, "diabetes.html", color="group", source="diabetes.csv").name
    'diabetes.html'
    """
    require_fit(fit, "report")
    if destination(path).suffix.lower() not in (".html", ".htm"):
        raise InputError(
            f"A report is a web page, and {path} is not named as one. End it in .html."
        )
    for name, text in (("title", title), ("source", source), ("code", code)):
        if not isinstance(text, str | None):
            raise InputError(OptionName(name), f" must be text, not {type(text).__name__}.")
    check_choice("stability", stability, ("auto", True, False))
    if not isinstance(test, bool | str):
        raise InputError(OptionName("test"), " must be 'auto', True, False or a formula.")
    check_choice("include_data", include_data, (True, False))
    notes = _sentences("notes", notes)
    warnings = _sentences("warnings", warnings)

    with collected() as raised:
        topic = replace(_topic(fit, axes, color, label, seed), strata=strata, subject=subject)
        tested = tests_of(topic, test)
        stable = stability_of(topic, stability is True) if stability else None
        results, statements = findings(topic)
        doubted = doubts(topic, stable.p_value if stable else None)
        found = [
            picture(topic),
            results,
            tested.section,
            dimensions(topic),
            measures(topic),
            misfits(topic),
            stable and stable.section,
            inputs(topic, source, notes),
        ]
        script = reproduction(topic, include_data) if code is None else None
    sections = [section for section in found if section]
    # Code that the user wrote does not add marks that were given as values to the fit.
    marks_have_names = script is not None or not any(map(pd.api.types.is_list_like, (color, label)))
    refits = script is None or script.refits
    uses = _uses(topic, stable, marks_have_names, refits)
    if marks_have_names and refits:
        uses += tested.calls
    recipe = _recipe_code(topic) if script else None
    if recipe and script and script.needs:  # The page lacks data that the recipe can read.
        code, script, recipe = recipe, None, None
    code = _followed_by(script.text if script else str(code), uses)

    tables, absent = coordinates(topic)
    program = Download("reproduce.py", code.encode("utf-8", "replace"), "text/x-python", "the code")
    core = core_of(fit)
    warned = dict.fromkeys([*doubted, *warnings, *core.warnings, *raised])
    finding = _finding(sections)
    page = _template().render(
        title=title or topic.method + (f" of {source}" if source else ""),
        summary=_summary(topic, title and topic.method, title and source),
        finding=finding,
        warnings=list(warned),
        remarks=_remarks(topic, [*finding, *warned]),
        sections=[section for section in sections if section.blocks],
        methods=methods.paragraphs(
            topic, [*statements, *tested.methods, stable.method if stable else ""]
        ),
        references=topic.cite.references,  # after the paragraphs, which cite them
        settings=methods.settings(topic),
        code=_followed_by(recipe, uses) if recipe else code,
        shows_recipe=recipe is not None,
        script=script,
        iterative=topic.model.search is not None,
        downloads=[*tables, *tested.files, program, *(script.files if script else [])],
        absent=absent,
        version=__version__,
    )
    return PagePath(write_whole(path, page.encode("utf-8", "replace")))


def _recipe_code(topic: Topic) -> str | None:
    """Give the recipe's code if it runs as it stands, which it cannot with data from memory."""
    history = shareable(history_of_fit(topic.core))
    script = script_of(history)
    if script.variables or any(step.function == UNKNOWN for step in history.steps):
        return None
    return script.text


def _followed_by(code: str, calls: list[str]) -> str:
    """Join the code that defines the fit to the calls that use it."""
    return "\n".join([code.rstrip(), "", *calls, ""])


def _finding(sections: list[Section]) -> list[str]:
    """Gather the sentences that open the page."""
    leads = {section.name: section.leads for section in sections}
    return [sentence for name in _ORDER_OF_LEADS for sentence in leads.get(name, ())]


def _remarks(topic: Topic, stated: list[str]) -> list[str]:
    """List what the fit's print-out says and the top of the page has not yet `stated`."""
    remarks = [*topic.core.remarks, topic.model.about.caveat]
    text = " ".join(stated)
    return [
        remark
        for remark in dict.fromkeys(remarks)
        if remark and remark not in text and not remark.startswith(_RESTATED)
    ]


def _sentences(name: str, value: Any) -> list[str]:
    """Take the argument `name` as a list of sentences. One string is a list of one."""
    if isinstance(value, str):
        return [value]
    if not isinstance(value, Iterable):
        kind = type(value).__name__
        raise InputError(OptionName(name), f" must be a list of sentences, not {kind}.")
    return [str(sentence) for sentence in value]


def _topic(fit: Ordination, axes: Any, color: Any, label: Any, seed: Seed) -> Topic:
    """Check every option of the figure before any work is done."""
    core = core_of(fit)
    plane = core.plane(axes)
    if not len(core.rows.notes):
        raise InputError("Every row of this fit has been filtered out. Keep some to report on.")
    if color is None:
        color = core.model.geometry.groups
    fit, color = _named_mark(fit, color, "color", limit=True)
    if not isinstance(label, bool | None):
        fit, label = _named_mark(fit, label, "label", limit=False)
    # The page's code needs a seed that can be written down.
    drawn_seed = seeds(seed, 1)[0]
    return Topic(fit, plane, color, label, seed if isinstance(seed, int) else drawn_seed)


def _named_mark(fit: Ordination, value: Any, option: str, limit: bool) -> tuple[Ordination, Any]:
    """Give the name by which a plot finds a colour or a label, and a fit that has that name."""
    marked, name = annotated(fit, value, option, limit=limit)
    # The plot makes its own groups of a named column, so only given values are added to the fit.
    if pd.api.types.is_list_like(value):
        return marked, name
    return fit, name


def _summary(topic: Topic, *names: str | None) -> list[str]:
    """List the phrases under the title: any `names`, and then the sizes of the fit."""
    table = topic.model.table
    sizes = [topic.size]
    if table is not None:
        rows, cols = topic.core.table_nouns
        sizes = [rows.counted(len(table.labels)), cols.counted(len(table.variables))]
    return [*filter(None, names), *sizes, plural(len(topic.fit.axes), "axis")]


def _uses(
    topic: Topic, stable: Stability | None, marks_have_names: bool, refits: bool
) -> list[str]:
    """Write the calls that give the page's main figure and numbers from `fit`."""
    marks = topic.marks
    if not marks_have_names:
        marks = {name: value for name, value in marks.items() if name == "axes"}
    lines = [call("plot = op.biplot", [Source("fit")], marks)]
    if refits and topic.has_pairs:
        arguments = [Source("fit"), topic.depth]
        lines.append(call("measures = op.goodness", arguments, sampling(topic)))
    if refits and stable and stable.call:
        lines.append(f"stability = {stable.call}")
    return lines


@cache
def _template() -> Any:
    """Load the page's template, once and only when a report is written."""
    from jinja2 import Environment, PackageLoader, StrictUndefined

    environment = Environment(
        loader=PackageLoader("ordplot.report", "templates"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    return environment.get_template("page.html")
