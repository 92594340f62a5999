"""The map or biplot, with a caption that says how this one may be read."""

from ordplot.ordination.ordination import core_of
from ordplot.plot.figures.biplot import biplot
from ordplot.plot.figures.choice import Choice
from ordplot.plot.figures.marks import row_marks
from ordplot.plot.figures.partials import group_plot, partial_plot
from ordplot.plot.grammar.view import View
from ordplot.report.blocks import Figure, Section, series
from ordplot.report.figures import figure, map_figure
from ordplot.report.subject import Subject


def picture(subject: Subject) -> Section:
    """The main figure."""
    view = View(Choice().applied(subject.fit, subject.plane)[0], subject.plane, "auto")
    title = "Monoplot" if view.arrows("rows").any() else "Map"
    title = (
        "Biplot" if len(subject.core.cols.notes) and not subject.model.rows_to_columns else title
    )
    caption = " ".join([*_on_rows(subject, view), *_on_columns(subject, view)])
    plot = biplot(subject.fit, **subject.marks)
    heading = f"{title} on {series(subject.axes)}"
    main = map_figure(subject, title.lower(), heading, caption, plot)
    return Section("map", title, [main, *_of_groups(subject, view)])


def _of_groups(subject: Subject, view: View) -> list[Figure]:
    """What each group of variables makes of the rows and of the axes."""
    if subject.model.partials is None or len(subject.plane) < 2 or not len(view.fitted("rows")[0]):
        return []
    fit, axes = subject.fit, tuple(subject.axes)
    partial = (
        f"A coloured point is where one group of variables alone would put a {subject.noun}, "
        "which lies at the mean of its own. Long lines mean that the groups disagree."
    )
    ties = "A group is at 1 on an axis that is its own main direction, and at 0 if unrelated to it."
    return [
        map_figure(subject, "partial", "Partial points", partial, partial_plot(fit, axes=axes)),
        figure("groups", "The groups of variables", ties, group_plot(fit, axes=axes)),
    ]


def _on_rows(subject: Subject, view: View) -> list[str]:
    model, noun = subject.model, subject.noun
    colored = f", coloured by {subject.color}" if subject.color else ""
    if view.arrows("rows").any():
        if len(subject.plane) == 1:
            return ["Each arrow is a variable. Long ones that point the same way go together."]
        arrows = (
            f"Each arrow is a variable{colored}. Long arrows that point the same way are "
            "positively related, opposite ones negatively, and those at right angles hardly at all."
        )
        if not subject.core.basis.is_orthogonal:
            return [arrows, _OBLIQUE]
        if model.geometry.unit is not None:
            arrows += " The nearer an arrow comes to the circle, the better it is shown."
        return [arrows]
    said = [f"Each point is one {noun}{colored}."]
    if len(subject.plane) == 1:
        said.append("The fit has one axis: points are spread vertically only so that they show.")
    if not model.geometry.has_units:
        said.append(
            "Points that are neighbours here tend to be neighbours in the data. The sizes of "
            "clusters, the gaps between them and the axes mean nothing."
        )
    elif len(subject.plane) == 2:
        said.append(_on_distances(subject))
    if len(subject.plane) == 2 and subject.core.rows.each("supplementary", bool).any():
        said.append("Hollow points are supplementary: they had no part in the fit.")
    return said


_OBLIQUE = "The axes are oblique but drawn at right angles, which distorts distances and angles."


def _on_distances(subject: Subject) -> str:
    fit = subject.fit
    if not core_of(fit).basis.is_orthogonal:
        return _OBLIQUE
    if fit.conference is not None and fit.conference[0] != 1:
        return (
            f"The {subject.noun}s do not carry all the inertia, so distances between them "
            "understate differences along the stronger axis."
        )
    said = "Points that lie close together are alike, as far as these axes show."
    if subject.model.sources is not None:
        return f"{said} Each source stretches this space along the axes as they were fitted."
    free = " Only distances count: the map may be turned or mirrored freely."
    return said + free * subject.minimises_stress


def _on_columns(subject: Subject, view: View) -> list[str]:
    roles, noun, cols = set(view.roles("cols")), subject.noun, view.core.cols
    crosses = len(subject.plane) == 2 and "shape" in row_marks(view.fit, color=subject.color)[1]
    own_mark, added_mark = ("plus sign", "cross") if crosses else ("triangle", "square")
    said = []
    weighted = any(block.mass is not None for block in cols.blocks[:1])
    mixed = any(block.centroids is not None for block in cols.blocks)
    if roles & {"vector", "gradient"}:
        # Variables that have masses are parts of a whole.
        share = "share" if "vector" in roles and weighted and not mixed else "value"
        said.append(f"An arrow points the way in which its variable's {share} tends to rise.")
    if any(block.role == "gradient" and block.length is None for block in cols.blocks):
        said.append(
            "A constraint's arrow shows its correlation with each axis"
            + (
                ", shrunk as the points are along the weaker axis."
                if view.core.basis.conference[0]
                else "."
            )
        )
    centroids = view.roles("cols") == "centroid"
    if (centroids & cols.own).any() and mixed:
        said.append(f"A {own_mark} is a category, at the average of its {noun}s.")
    elif (centroids & cols.own).any():
        said.append(
            f"A {own_mark} is a column, at the average of the {noun}s weighted by its values."
        )
    if "object" in roles:
        said.append(
            f"Each {own_mark} is a column, in the same space. The nearer a {noun} lies to a "
            "column, the smaller its value there tends to be: with ranks, the more it prefers it."
        )
        if (space := subject.model.rows_to_columns) and space.conditional:
            said.append(f"Compare distances from one {noun} only, since each has its own scale.")
    if "point" in roles and subject.model.geometry.averages:
        said.append(
            f"Each {own_mark} is a column. A {noun} lies at the average of the columns weighted "
            "by its values, and the origin has no meaning."
        )
    elif "point" in roles:
        said.append(
            f"Each {own_mark} is a column. A {noun} and a column that lie the same way from "
            "the origin go together, but the distance between them has no meaning of its own."
        )
    if (centroids & ~cols.own).any():
        mark = (
            f"A black {added_mark}" if len(subject.plane) == 2 else "A category or an added column"
        )
        said.append(f"{mark} lies at the weighted average of its {noun}s.")
    if len(subject.plane) == 1:
        return said
    if any(factor != 1 for factor in view.factors.values()) and subject.model.geometry.has_units:
        said.append("The top and right edges give the arrows' own scale.")
    added = cols.each("supplementary", bool)
    black = [f"the {subject.model.about.second_set}"] if (~cols.own & ~added).any() else []
    if added.any():
        black.append("supplementary columns, which had no part in the fit")
    if black:
        said.append(f"Black marks {series(black)}.")
    return said
