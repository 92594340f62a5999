"""The options that the commands share, in the groups that the help shows."""

import inspect
from collections.abc import Callable
from dataclasses import dataclass, fields, is_dataclass
from functools import partial, wraps
from typing import Annotated, Any

import typer


def option(text: str, *flags: str, metavar: str = "", panel: str | None = None) -> Any:
    """Declare an option. Its help `text` states the default, so typer does not add it."""
    return typer.Option(
        *flags, help=text, metavar=metavar, rich_help_panel=panel, show_default=False
    )


# Each of these declares an option in one panel of the help.
_file = partial(option, panel="Reading FILE")
_data = partial(option, panel="Variables")
_fit = partial(option, panel="Fit")
_view = partial(option, panel="Figure")
_test = partial(option, panel="Tests")

Text = str | None
Texts = list[str] | None


@dataclass(frozen=True)
class Fitting:
    """The method and its settings."""

    method: Annotated[
        Texts,
        _fit(
            "pca, svd, eigen, cmds (pcoa), smacof, nmds, tsne, ca, mca, lra, fa, lda, cancor, rda, "
            "dca, famd, mfa, "
            "cca or dbrda. By default pca for a table, and cmds for a matrix or with --metric.",
            "--method",
            "-m",
            metavar="NAME",
        ),
    ] = None
    metric: Annotated[
        Text,
        _fit(
            "How a table's rows differ: euclidean, bray, gower, jaccard, ruzicka, horn, chisq, "
            "aitchison, robust_aitchison, unifrac, weighted_unifrac, … For eigen, how its "
            "columns agree: pearson, spearman, kendall or covariance.",
            metavar="NAME",
        ),
    ] = None
    n_axes: Annotated[int | None, _fit("How many axes to fit.", metavar="N")] = None
    level: Annotated[
        Text, _fit("For smacof: ratio, interval, spline or ordinal.", metavar="NAME")
    ] = None
    perplexity: Annotated[float | None, _fit("For tsne.", metavar="X")] = None
    groups: Annotated[
        Text,
        _fit(
            'For lda: the column of groups. For mfa: groups of columns, as in "a=A,B;b=C:F".',
            metavar="COLUMN",
        ),
    ] = None
    constraints: Annotated[
        Texts,
        _fit(
            "For rda, cca and dbrda: columns or a formula. By default, all of the metadata.",
            metavar="A,B",
        ),
    ] = None
    condition: Annotated[
        Texts, _fit("For rda, cca and dbrda: columns or a formula to partial out.", metavar="A,B")
    ] = None
    y_columns: Annotated[
        Texts, _fit("For cancor: the second set. By default, the metadata.", metavar="A,B")
    ] = None
    method_option: Annotated[
        Texts,
        _fit("Another argument of the Python method, such as n_starts=50.", metavar="KEY=VALUE"),
    ] = None
    rotate: Annotated[
        Text, _fit("Degrees, varimax, quartimax, promax, oblimin or principal.", metavar="HOW")
    ] = None
    inertia: Annotated[
        Text, _fit("Where the inertia goes: rows, cols, symmetric or both.", metavar="SIDE")
    ] = None
    name_sides: Annotated[
        Text, _fit("What the rows and the columns are, as in sites,species.", metavar="ROWS,COLS")
    ] = None
    seed: Annotated[int | None, _fit("For whatever is random. By default 0.", metavar="N")] = None


@dataclass(frozen=True)
class Variables:
    """What is fitted, and how it is prepared."""

    columns: Annotated[
        Texts, _data("The variables. By default, every numeric column.", metavar="A,B")
    ] = None
    exclude: Annotated[Texts, _data("Columns that only annotate the rows.", metavar="A,B")] = None
    aggregate: Annotated[
        Text,
        _data(
            "Sum the variables by a rank such as genus, or by a column of --col-metadata.",
            metavar="NAME",
        ),
    ] = None
    rarefy: Annotated[
        Text,
        _data("Draw so many counts from each row; alone, the least total.", metavar="[DEPTH]"),
    ] = None
    transform: Annotated[
        Text,
        _data(
            "hellinger, chord, relative, wisconsin, sqrt, log1p, clr, rclr, rank, z, mad, range, "
            "range_adjust, pareto or demean. Several, between commas, apply in order.",
            metavar="HOW",
        ),
    ] = None
    pseudocount: Annotated[
        float | None,
        _data("Added to every cell, for --transform clr or --metric aitchison.", metavar="X"),
    ] = None
    tree: Annotated[Text, _data("A rooted Newick tree, for UniFrac.", metavar="FILE")] = None
    scale: Annotated[bool, _data("Standardise, after any transform.", "--scale")] = False
    missing: Annotated[
        Text, _data("Incomplete rows: drop (default), mean, raise or pairwise.", metavar="HOW")
    ] = None
    similarity: Annotated[
        Text,
        _data(
            "FILE has similarities. Convert them by correlation, reverse, reciprocal, rank, log, "
            "or a number to subtract them from.",
            metavar="HOW",
        ),
    ] = None
    metadata: Annotated[
        Text, _data("A second table about the rows, joined by label.", metavar="FILE")
    ] = None
    metadata_option: Annotated[
        Texts, _data("How to read that table, such as sheet=sites.", metavar="KEY=VALUE")
    ] = None
    col_metadata: Annotated[
        Text, _data("A table about the variables, joined by their names.", metavar="FILE")
    ] = None
    col_metadata_option: Annotated[
        Texts, _data("How to read that table, such as sheet=taxa.", metavar="KEY=VALUE")
    ] = None

    @property
    def files(self) -> tuple[Text, Text, Text]:
        """The inputs besides FILE."""
        return self.metadata, self.col_metadata, self.tree


@dataclass(frozen=True)
class Reading:
    """How FILE is read. Each option overrides one of the reader's guesses."""

    transpose: Annotated[bool, _file("The samples are in the columns.", "--transpose")] = False
    long: Annotated[
        Text, _file("A list of records: alone, or with its columns.", metavar="[ROW,COLUMN,VALUE]")
    ] = None
    matrix: Annotated[
        bool | None, _file("Values for pairs of objects, or variables.", "--matrix/--table")
    ] = None
    sheet: Annotated[Text, _file("A sheet's name, or its number from 1.", metavar="SHEET")] = None
    encoding: Annotated[Text, _file("Such as utf-8 or cp1251.", metavar="NAME")] = None
    sep: Annotated[Text, _file("One character, tab or space.", metavar="MARK")] = None
    decimal: Annotated[Text, _file("The decimal mark: '.' or ','.", metavar="MARK")] = None
    header: Annotated[int | None, _file("The line with the columns' names.", metavar="N")] = None
    no_header: Annotated[bool, _file("There is no such line.", "--no-header")] = False
    index: Annotated[Text, _file("The column of labels; alone, the first.", metavar="[COLUMN]")] = (
        None
    )
    no_index: Annotated[bool, _file("There is no such column.", "--no-index")] = False
    skip: Annotated[Texts, _file("Lines to leave out.", metavar="N,N")] = None
    na: Annotated[Texts, _file("A mark of missing cells; repeat for more.", metavar="TEXT")] = None
    text: Annotated[Texts, _file("Columns to read as text.", metavar="A,B")] = None
    numeric: Annotated[Texts, _file("Columns to read as numbers.", metavar="A,B")] = None
    rank: Annotated[Text, _file("One MetaPhlAn rank, or mothur label.", metavar="NAME")] = None
    totals: Annotated[bool, _file("Keep a last row of totals.", "--totals")] = False
    diagonal: Annotated[
        bool | None, _file("Whether a bare triangle has one.", "--diagonal/--no-diagonal")
    ] = None
    pairs: Annotated[
        bool | None, _file("Whether a matrix is a list of pairs.", "--pairs/--no-pairs")
    ] = None


@dataclass(frozen=True)
class View:
    """The options that plot, report and explore all take for their picture."""

    color: Annotated[
        Text,
        _view(
            "Colour by a column of FILE or of the metadata, or by cos2 or contribution. "
            "plot also takes one colour, such as red.",
            "--color",
            "--colour",
            metavar="COLUMN",
        ),
    ] = None
    axes: Annotated[Text, _view("Two numbers or names. By default 1,2.", metavar="X,Y")] = None
    title: Annotated[Text, _view("A heading.", metavar="TEXT")] = None


@dataclass(frozen=True)
class Naming:
    """The options that put names beside the points."""

    label: Annotated[
        Text, _view("Name the rows: alone by their labels, or by a column.", metavar="[COLUMN]")
    ] = None
    no_label: Annotated[bool, _view("Name none, however few they are.", "--no-label")] = False


@dataclass(frozen=True)
class Testing:
    """The options of the permutation tests."""

    test: Annotated[
        Text,
        _test(
            "Test a formula such as 'Use * A1' by PERMANOVA and dispersion. Alone, test the "
            "colour's groups or else the constraints.",
            metavar="[TERMS]",
        ),
    ] = None
    strata: Annotated[
        Text, _test("Permute only within this column's groups.", metavar="COLUMN")
    ] = None
    subject: Annotated[
        Text, _test("Who or what was measured more than once.", metavar="COLUMN")
    ] = None

    @property
    def subjects(self) -> str | list[str] | None:
        """The argument ``subject=``. Names between commas identify a subject together."""
        if self.subject is None or "," not in self.subject:
            return self.subject
        return [name.strip() for name in self.subject.split(",")]


@dataclass(frozen=True)
class Drawing:
    """The options that only plot takes."""

    kind: Annotated[
        str,
        _view(
            "biplot (default), monoplot, contribution, scree, shepard, partial, groups or weights.",
            metavar="KIND",
        ),
    ] = "biplot"
    shape: Annotated[Text, _view("Shapes by a column.", metavar="COLUMN")] = None
    size: Annotated[Text, _view("The points' size: a number or a column.", metavar="X")] = None
    alpha: Annotated[Text, _view("Their opacity: 0 to 1, or a column.", metavar="X")] = None
    ellipse: Annotated[bool, _view("An ellipse for each colour.", "--ellipse")] = False
    ellipse_kind: Annotated[Text, _view("data (default), mean, sd or se.", metavar="KIND")] = None
    ellipse_level: Annotated[
        float | None, _view("By default 0.95, or one sd or se.", metavar="P")
    ] = None
    hull: Annotated[bool, _view("A convex hull for each colour.", "--hull")] = False
    top: Annotated[int | None, _view("Only the first variables, or bars.", metavar="N")] = None
    by: Annotated[
        Text,
        _view("Rank variables by contribution (default), cos2 or an annotation.", metavar="NAME"),
    ] = None
    show: Annotated[
        Texts,
        _view("Only these variables: names, or a condition such as 'cos2 > 0.5'.", metavar="A,B"),
    ] = None
    col_label: Annotated[
        Text, _view("Name the variables by a column of --col-metadata.", metavar="COLUMN")
    ] = None
    no_col_label: Annotated[bool, _view("Name no variable.", "--no-col-label")] = False
    col_color: Annotated[
        Text,
        _view(
            "Colour the variables by such a column, by cos2 or contribution, or in one colour.",
            "--col-color",
            "--col-colour",
            metavar="COLUMN",
        ),
    ] = None
    side: Annotated[Text, _view("For bars: cols (default) or rows.", metavar="NAME")] = None
    measure: Annotated[Text, _view("For bars: contribution (default) or cos2.", metavar="NAME")] = (
        None
    )
    font: Annotated[Text, _view("An installed font family, or serif.", metavar="NAME")] = None
    mathtext: Annotated[bool, _view("Set $…$ in any text as mathematics.", "--mathtext")] = False
    width: Annotated[
        str, _view("single (89 mm), double (183 mm, default) or millimetres.", metavar="MM")
    ] = "double"
    height: Annotated[float | None, _view("By default, what it needs.", metavar="MM")] = None
    dpi: Annotated[float, _view("For PNG and TIFF. By default 300.", metavar="N")] = 300


def grouped(command: Callable[..., None]) -> Callable[..., None]:
    """Let a command take its options in dataclasses, though typer knows only flat parameters.

    typer is shown each dataclass's fields in its place, and their values are gathered into the
    dataclass again before the command runs.
    """
    groups: dict[str, Any] = {}
    flat: list[inspect.Parameter] = []
    for name, parameter in inspect.signature(command).parameters.items():
        if is_dataclass(parameter.annotation):
            groups[name] = parameter.annotation
            flat += inspect.signature(groups[name]).parameters.values()
        else:
            flat.append(parameter)
    flat = [parameter.replace(kind=inspect.Parameter.KEYWORD_ONLY) for parameter in flat]

    @wraps(command)
    def gathered(**arguments: Any) -> None:
        for name, group in groups.items():
            members = {field.name: arguments.pop(field.name) for field in fields(group)}
            arguments[name] = group(**members)
        command(**arguments)

    gathered.__signature__ = inspect.Signature(flat)  # type: ignore[attr-defined]
    gathered.__annotations__ = {parameter.name: parameter.annotation for parameter in flat}
    return gathered
