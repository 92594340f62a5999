"""`biplot` and `monoplot` make finished figures of a fit's rows and variables."""

from dataclasses import replace
from typing import Any

import numpy as np
from plotnine import aes, ggplot

from ordplot.analysis.inference.evidence import evidence
from ordplot.analysis.interpretation.source_columns import with_source_columns
from ordplot.errors import InputError, check_choice, check_positive
from ordplot.inputs.frames import is_unlabelled
from ordplot.inputs.hints import MatrixLike, Result, Selection, Style, Values
from ordplot.methods.linear.eigen import eigen
from ordplot.ordination.ordination import Ordination, core_of, with_side
from ordplot.ordination.variables import variables_as_rows
from ordplot.plot.drawing.ggbiplot import Axes, ggbiplot
from ordplot.plot.figures.choice import ColumnChoice
from ordplot.plot.figures.columns import ShownColumns, geom_columns
from ordplot.plot.figures.line import Bars, line_figure
from ordplot.plot.figures.marks import annotated, count_groups, row_marks, row_values, stress_note
from ordplot.plot.figures.rows import geom_row_names, geom_rows
from ordplot.plot.geoms.geom_origin import geom_origin
from ordplot.plot.geoms.geom_outline import geom_outline
from ordplot.plot.geoms.geom_unit_circle import geom_unit_circle
from ordplot.plot.grammar.rarity import rarity, sample_with_rare
from ordplot.plot.grammar.sides import rows
from ordplot.plot.grammar.spelling import either_spelling
from ordplot.plot.grammar.view import MEASURES, View
from ordplot.plot.stats.stat_normal_ellipse import KINDS, described, stat_normal_ellipse
from ordplot.plot.stats.stat_peel import stat_peel
from ordplot.remedies import Option

_MOST_NAMED_UNASKED = 30
_MOST_CHUNKED_ROWS = 500_000


@either_spelling
def biplot(
    fit: Ordination,
    *,
    axes: Axes = (1, 2),
    color: Style = None,
    shape: Style = None,
    label: bool | str | None = None,
    ellipse: bool | str = False,
    hull: bool | str = False,
    top: int | None = None,
    stretch: float | str = "auto",
    by: str = "contribution",
    show: Selection | bool | None = None,
    col_label: Values | None = None,
    col_color: Style = None,
    size: Style = None,
    alpha: Style = None,
    ellipse_kind: str | None = None,
    level: float | None = None,
    test: bool | str | Result = False,
    strata: Values | None = None,
    subject: Values | None = None,
) -> ggplot:
    """Draw a finished biplot of any fit: rows as points, and columns as arrows or as points.

    What is named is decided when it is drawn, for the size that it then has. Room goes first to
    columns asked for by name, then to constraints and external variables, the leading columns,
    rows that were asked for, other columns, and other rows.

    Among more than 500 rows, rare groups and rare values of `color` are drawn on top, and the
    caption says so. Adding ``aes(order=)`` chooses another order.

    Layers that are added inherit its `color` and `shape`. A fit with one axis is drawn along it:
    a band of rows for each group, with bars for its ellipse or hull, then a line for each column.

    Parameters
    ----------
    fit : Ordination
    axes : pair
        Names, or numbers counted from 1.
    color, shape, size, alpha : str, Series, sequence or style, optional
        Of the rows: an annotation, a fitted variable, ``"cos2"``, ``"contribution"``, an
        expression in these, a value for each row, or one style such as ``"red"`` or 0.5. For
        colours, whole numbers with up to eight values are groups. More than eight groups also get
        shapes.
    label : bool or str, optional
        True names the rows, and a string names them by that annotation. By default up to 30
        rows are named if there is room for most, unless they are only numbered.
    ellipse, hull : bool or str
        Outline each colour's group, or the groups of the annotation named, with an ellipse or
        its convex hull. Groups that are not the colour's differ by line type.
    top : int, optional
        Draw only this many of the table's columns: the first by `by`. By default as many are
        named as the figure's size lets a reader trace, and the caption says how many. The others
        are pale, or of more than 50 columns left out.
    stretch : float or "auto"
        The factor by which the columns are drawn longer; their own scale then runs along the top
        and right edges. "auto" makes the arrows fill the cloud of rows, and leaves columns that
        are points where they are.
    by : str
        What ranks the columns: ``"contribution"`` or ``"cos2"`` on this plane (see `quality`), or
        a numeric annotation, highest first.
    show : labels, str, callable or booleans, optional
        Draw only these columns; see `Ordination.filter_cols`. Constraints and external variables
        all stay unless it picks some of them. For a map that was computed from a table, such as
        a PCoA, True (or `top`, or names) adds that table's columns: amounts at the weighted
        averages of the rows, and other variables as arrows.
    col_label : str, Series or False, optional
        The annotation that names the columns, or False for no names.
    col_color : str, Series or colour, optional
        An annotation of the columns, ``"cos2"`` or ``"contribution"``. It has a legend of its
        own, and uses the fill scale: restyle it with ``scale_fill_*`` and ``labs(fill=)``.
    ellipse_kind : {"data", "mean", "sd", "se"}, optional
        See `stat_normal_ellipse`; "data" by default. Giving it or `level` draws the ellipses.
    level : float, optional
        The ellipses' probability: by default 0.95, or for "sd" and "se" one such unit.
    test : bool, str or a test's result
        True prints in the caption the `permanova` of the colour's groups among the rows shown,
        and says so if `permdisp` finds that they differ in spread. With no colour, it prints the
        test of the fit's constraints. A formula is tested in place of the colour, and a result
        that you computed is printed as it is.
    strata : str or Series, optional
        Blocks or sites, within which rows or whole subjects are permuted. A term that is constant
        within each has no p.
    subject : str, list or values, optional
        The person, animal or plot that each row comes from, if some were measured more than once.
        A term that is constant within subjects is tested among whole subjects, against their
        variation. Any other is tested within subjects.

    Returns
    -------
    plotnine.ggplot

    See Also
    --------
    ggbiplot, monoplot, save

    References
    ----------
    Gabriel, K. R. (1971). The biplot graphic display of matrices with application to principal
    component analysis. Biometrika, 58, 453-467.

    Examples
    --------
    >>> fit = op.pca(op.datasets.load("diabetes"), scale=True)
    >>> figure = op.biplot(fit, color="group", ellipse=True, col_color="cos2").draw()
    """
    model = core_of(fit, "biplot").model
    plane = core_of(fit).plane(axes)
    on_a_line = len(plane) == 1

    # The columns. A fit of variables alone, such as `eigen`'s, holds them as its rows.
    if top or (show is not None and show is not False):
        fit = with_source_columns(fit, insist=show is True)
    variables_only = View(fit, plane, stretch).arrows("rows").any()
    if variables_only:
        if col_color is None:
            col_color = color
        if col_label is None:
            col_label = label
        color = None
    if col_color is None and not variables_only:
        col_color = _column_groups(fit)
    choice = ColumnChoice(top, by, show, "rows" if variables_only else "cols")
    fit, columns = ShownColumns.of(fit, plane, choice, col_label, col_color)
    if variables_only and not on_a_line:
        if test:
            raise InputError(
                Option("test"), " compares groups of rows, and this fit has only variables."
            )
        return _monoplot(variables_as_rows(fit), axes, columns)

    # The rows. By default they are coloured by the fit's own groups, or by those to be outlined.
    if color is None:
        outlined = (groups for groups in (ellipse, hull) if not isinstance(groups, bool))
        color = model.geometry.groups or next(outlined, None)
    fit, mapped, fixed = row_marks(fit, color=color, shape=shape, size=size, alpha=alpha)
    color_name = mapped.get("color")
    test_notes = _test_notes(fit, color_name, test, strata, subject)
    fit, names = _names(fit, label)
    names_are_asked = label is not None

    # The outlines of the groups.
    kind = check_choice("ellipse_kind", ellipse_kind or "data", KINDS)
    ellipse_options: dict[str, Any] = {"kind": kind}
    if level is not None:
        ellipse_options["level"] = check_positive("level", level, below=1)
    if ellipse is False and (ellipse_kind or level):
        ellipse = True
    at_random = _outlines_mix_colors(fit, color_name, ellipse, hull)

    if on_a_line and kind == "hotelling":
        raise InputError(
            "Hotelling's limit is an ellipse, and this figure has one axis. Use 'data'."
        )
    if on_a_line:
        bars = [Bars(hull, "range", None), Bars(ellipse, kind, level)]
        fit, sample_notes = _thinned(fit, color_name, at_random)
        figure = line_figure(fit, mapped, fixed, names, names_are_asked, stretch, columns, bars)
        return _noted(figure, [*sample_notes, *test_notes])

    fit, hulls = _outlines(fit, hull, mapped, stat_peel, shares=(1,))
    fit, ellipses = _outlines(fit, ellipse, mapped, stat_normal_ellipse, **ellipse_options)
    fit, sample_notes = _thinned(fit, color_name, at_random)

    # Colour and shape go to the plot, so that layers which the user adds inherit them.
    inherited = {name: mapped.pop(name) for name in ("color", "shape") if name in mapped}
    plot: Any = ggbiplot(fit, aes(**inherited), axes=axes, stretch=stretch)
    plot.scales.size_range = (0.4, 2.8)
    plot.shows_bulk = True
    if model.geometry.has_units:
        plot += geom_origin()
    plot += [hulls, ellipses, geom_rows(mapped, fixed, bool(names)), geom_columns(columns)]
    if names:
        plot += geom_row_names(None if names == "name" else names, names_are_asked)
    plot.note(stress_note(fit))
    if ellipses and kind != "hotelling":  # which describes itself
        plot.note(described(kind, level, "Ellipses"))
    return _noted(plot, [*sample_notes, *test_notes])


def _column_groups(fit: Ordination) -> str | None:
    """Name the annotation that holds the groups in which the columns were fitted, as by `mfa`."""
    return "group" if core_of(fit).model.call.name == "mfa" else None


def _thinned(fit: Ordination, color: str | None, at_random: bool) -> tuple[Ordination, list[str]]:
    """Sample a fit that was made in chunks down to what can be drawn, and word a caption."""
    core = core_of(fit)
    own = core.rows.own
    if not core.model.left_on_cluster or (n := int(own.sum())) <= _MOST_CHUNKED_ROWS:
        return fit, []
    heights = np.zeros(n)
    # An outline needs a fair sample of its group, which favouring rare rows could spoil.
    if color is not None and color not in MEASURES and not at_random:
        heights = rarity(row_values(fit, color)[own])
    chosen, n_rare = sample_with_rare(heights, _MOST_CHUNKED_ROWS)
    keep = ~own
    keep[own] = chosen
    everyone = core.noun("rows").counted(n)
    caption = f"A random {_MOST_CHUNKED_ROWS:,} of {everyone} are shown."
    if n_rare:
        caption = (
            f"Of {everyone}, the {n_rare:,} of the rarest colours and a random "
            f"{_MOST_CHUNKED_ROWS - n_rare:,} others are shown."
        )
    return with_side(fit, "rows", core.rows.filtered(keep)), [caption]


def _outlines_mix_colors(fit: Ordination, color: str | None, *wishes: Any) -> bool:
    """Tell whether an ellipse or a hull is wanted of anything but the colour's own groups."""
    wanted = [wish for wish in wishes if wish is not False and wish is not None]
    by_color = all(wish is True or (isinstance(wish, str) and wish == color) for wish in wanted)
    return bool(wanted) and not (by_color and count_groups(fit, color))


def _test_notes(
    fit: Ordination, color: str | None, test: Any, strata: Any, subject: Any
) -> list[str]:
    """Run the test that the user asked for, if any, and give the caption's sentences on it."""
    if test is True:
        is_from_fit = color in (*fit.axes, *MEASURES) and color not in core_of(fit).rows.notes
        if is_from_fit:
            raise InputError(
                f"{color!r} comes from the fit, so it cannot test it. Colour by groups."
            )
        return evidence(fit, color, strata, subject).sentences
    if isinstance(test, str):
        return evidence(fit, test, strata, subject).sentences
    if strata is not None or subject is not None:
        raise InputError(
            Option("subject" if strata is None else "strata"),
            " says how to permute in a test. Add ",
            Option("test", True),
            ".",
        )
    if test is False or test is None:
        return []
    if not hasattr(test, "sentence"):
        raise InputError("test must be True, a formula, or the result of a test such as permanova.")
    return [test.sentence]


def _noted(plot: Any, sentences: list[str]) -> ggplot:
    """Add sentences to a plot's caption."""
    for sentence in sentences:
        plot.note(sentence)
    return plot


def _names(fit: Ordination, label: Any) -> tuple[Ordination, str | None]:
    """Give the fit, and the annotation that names its rows or None if they get no names."""
    if label is None:
        names = core_of(fit).rows.notes.index
        label = len(names) <= _MOST_NAMED_UNASKED and not is_unlabelled(names)
    if isinstance(label, bool):
        return fit, "name" if label else None
    return annotated(fit, label, "label", limit=False)


def _outlines(
    fit: Ordination, wanted: Any, mapped: dict[str, str], stat: Any, **options: Any
) -> tuple[Ordination, Any]:
    """Give the fit with the groups to outline, and their layer or None if none is wanted."""
    if wanted is False or wanted is None:
        return fit, None
    fit, groups = annotated(fit, None if wanted is True else wanted, "groups", discrete=True)
    options["geom"] = geom_outline
    if groups in (None, mapped.get("color")):
        return fit, stat(None, replace(rows, inherits=("color",)), show_legend=False, **options)
    return fit, stat(aes(linetype=groups), replace(rows, inherits=()), alpha=0.04, **options)


def _monoplot(fit: Ordination, axes: Axes, columns: ShownColumns) -> ggplot:
    """Draw a fit whose rows are variables."""
    mapping = aes(color=columns.color) if columns.color else None
    plot: Any = ggbiplot(fit, mapping, axes=axes) + geom_origin()
    plot.scales.for_columns = "color"
    if core_of(fit).model.geometry.unit is not None:
        plot += geom_unit_circle()
    return plot + geom_columns(columns)


@either_spelling
def monoplot(
    matrix_or_fit: MatrixLike | Ordination,
    *,
    axes: Axes = (1, 2),
    color: str | None = None,
    top: int | None = None,
    by: str = "contribution",
    show: Selection | bool | None = None,
) -> ggplot:
    """Draw variables alone, as arrows whose inner products approximate their correlations.

    Standardised variables get the unit circle: the closer an arrow comes to it, the better the
    plane shows that variable.

    Parameters
    ----------
    matrix_or_fit : matrix or Ordination
        Correlations or covariances, an `eigen` fit, or a fit whose columns are variables. Those
        of a `pca` are drawn at V·D / sqrt(n − 1): their correlations with the axes, if scaled.
    axes : pair
        Names, or numbers counted from 1.
    top : int, optional
        Draw only this many of the table's columns: the first by `by`. By default as many are
        named as the figure's size lets a reader trace, and the caption says how many. The others
        are pale, or of more than 50 columns left out.
    by : str
        What ranks the columns: ``"contribution"`` or ``"cos2"`` on this plane (see `quality`), or
        a numeric annotation, highest first.
    show : labels, str, callable or booleans, optional
        Draw only these columns; see `Ordination.filter_cols`. Constraints and external variables
        all stay unless it picks some of them. For a map that was computed from a table, such as
        a PCoA, True (or `top`, or names) adds that table's columns: amounts at the weighted
        averages of the rows, and other variables as arrows.
    color : str, optional
        An annotation of the variables, ``"cos2"``, ``"contribution"``, or one colour.

    Returns
    -------
    plotnine.ggplot

    Examples
    --------
    >>> figure = op.monoplot(op.datasets.load("qs_kendall"), axes=(2, 3)).draw()
    """
    fit = matrix_or_fit if isinstance(matrix_or_fit, Ordination) else eigen(matrix_or_fit)
    fit, choice = variables_as_rows(fit), ColumnChoice(top, by, show, "rows")
    fit, columns = ShownColumns.of(fit, core_of(fit).basis.plane(axes), choice, None, color)
    return _monoplot(fit, axes, columns)
