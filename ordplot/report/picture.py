"""The map or biplot, with a caption that says how this one may be read."""

from ordplot.inputs.nouns import capitalised
from ordplot.ordination.ordination import core_of
from ordplot.ordination.recipe.wording import series
from ordplot.plot.figures.biplot import biplot
from ordplot.plot.figures.choice import ColumnChoice
from ordplot.plot.figures.marks import row_marks
from ordplot.plot.figures.partials import group_plot, partial_plot
from ordplot.plot.grammar.view import View
from ordplot.report.blocks import Figure, Section
from ordplot.report.figures import figure, map_figure
from ordplot.report.topic import Topic

_OBLIQUE = "The axes are oblique but drawn at right angles, which distorts distances and angles."


def picture(topic: Topic) -> Section:
    """Make the section that holds the main figure."""
    chosen = ColumnChoice().applied(topic.fit, topic.plane)[0]
    view = View(chosen, topic.plane, "auto")
    if len(topic.core.cols.notes) and not topic.model.rows_to_columns:
        title = "Biplot"
    elif view.arrows("rows").any():
        title = "Monoplot"
    else:
        title = "Map"
    caption = " ".join([*_on_rows(topic, view), *_on_columns(topic, view)])
    plot = biplot(topic.fit, **topic.marks)
    heading = f"{title} on {series(topic.axes)}"
    main = map_figure(topic, title.lower(), heading, caption, plot)
    return Section("map", title, [main, *_of_groups(topic, view)])


def _of_groups(topic: Topic, view: View) -> list[Figure]:
    """Draw what each group of variables makes of the rows and of the axes."""
    if topic.model.partials is None or len(topic.plane) < 2 or not len(view.fitted("rows")[0]):
        return []
    fit = topic.fit
    axes = tuple(topic.axes)
    partial = (
        f"A coloured point is where one group of variables alone would put {topic.noun.a}, "
        "which lies at the mean of its own. Long lines mean that the groups disagree."
    )
    ties = "A group is at 1 on an axis that is its own main direction, and at 0 if unrelated to it."
    return [
        map_figure(topic, "partial", "Partial points", partial, partial_plot(fit, axes=axes)),
        figure("groups", "The groups of variables", ties, group_plot(fit, axes=axes)),
    ]


def _on_rows(topic: Topic, view: View) -> list[str]:
    """Write the caption's sentences on the rows, which are points or arrows."""
    model = topic.model
    noun = topic.noun.one
    colored = f", coloured by {topic.color}" if topic.color else ""
    if view.arrows("rows").any():
        if len(topic.plane) == 1:
            return ["Each arrow is a variable. Long ones that point the same way go together."]
        arrows = (
            f"Each arrow is a variable{colored}. Long arrows that point the same way are "
            "positively related, opposite ones negatively, and those at right angles hardly at all."
        )
        if not topic.core.basis.is_orthogonal:
            return [arrows, _OBLIQUE]
        if model.geometry.unit is not None:
            arrows += " The nearer an arrow comes to the circle, the better it is shown."
        return [arrows]
    sentences = [f"Each point is one {noun}{colored}."]
    if len(topic.plane) == 1:
        sentences.append(
            "The fit has one axis: points are spread vertically only so that they show."
        )
    if not model.geometry.has_units:
        sentences.append(
            "Points that are neighbours here tend to be neighbours in the data. The sizes of "
            "clusters, the gaps between them and the axes mean nothing."
        )
    elif len(topic.plane) == 2:
        sentences.append(_on_distances(topic))
    if len(topic.plane) == 2 and topic.core.rows.each("supplementary", bool).any():
        sentences.append("Hollow points are supplementary: they had no part in the fit.")
    return sentences


def _on_distances(topic: Topic) -> str:
    """Say what the distances between the points mean."""
    fit = topic.fit
    if not core_of(fit).basis.is_orthogonal:
        return _OBLIQUE
    if fit.conference is not None and fit.conference[0] != 1:
        return (
            f"The {topic.noun.many} do not carry all the inertia, so distances between them "
            "understate differences along the stronger axis."
        )
    sentence = "Points that lie close together are alike, as far as these axes show."
    if topic.model.sources is not None:
        return f"{sentence} Each source stretches this space along the axes as they were fitted."
    if topic.minimises_stress:
        return f"{sentence} Only distances count: the map may be turned or mirrored freely."
    return sentence


def _on_columns(topic: Topic, view: View) -> list[str]:
    """Write the caption's sentences on the columns."""
    sentences = [*_on_arrows(view), *_on_column_points(topic, view)]
    if len(topic.plane) == 1:
        return sentences
    arrows_are_rescaled = any(factor != 1 for factor in view.factors.values())
    if arrows_are_rescaled and topic.model.geometry.has_units:
        sentences.append("The top and right edges give the arrows' own scale.")

    cols = view.core.cols
    is_supplementary = cols.each("supplementary", bool)
    in_black = []
    if (~cols.own & ~is_supplementary).any():
        in_black.append(f"the {topic.model.about.second_set}")
    if is_supplementary.any():
        in_black.append("supplementary variables, which had no part in the fit")
    if in_black:
        sentences.append(f"Black marks {series(in_black)}.")
    return sentences


def _has_categories(view: View) -> bool:
    """Tell whether some columns are categories that stand among numeric variables."""
    return any(block.centroids is not None for block in view.core.cols.blocks)


def _on_arrows(view: View) -> list[str]:
    """Say how to read the columns that are drawn as arrows."""
    roles = set(view.roles("cols"))
    blocks = view.core.cols.blocks
    sentences = []
    if roles & {"vector", "gradient"}:
        # Variables that have masses are parts of a whole.
        has_masses = bool(blocks) and blocks[0].mass is not None
        are_parts = "vector" in roles and has_masses and not _has_categories(view)
        what = "share" if are_parts else "value"
        sentences.append(f"An arrow points the way in which its variable's {what} tends to rise.")
    if any(block.role == "gradient" and block.length is None for block in blocks):
        sentence = "A constraint's arrow shows its correlation with each axis"
        if view.core.basis.conference[0]:
            sentence += ", shrunk as the points are along the weaker axis"
        sentences.append(f"{sentence}.")
    return sentences


def _on_column_points(topic: Topic, view: View) -> list[str]:
    """Say how to read the columns that are drawn as points."""
    roles = set(view.roles("cols"))
    noun = topic.noun
    col = topic.col_noun
    is_fitted = view.core.cols.own
    is_centroid = view.roles("cols") == "centroid"
    # If the rows' groups take the filled shapes, the columns are drawn with strokes.
    if len(topic.plane) == 2 and "shape" in row_marks(view.fit, color=topic.color)[1]:
        mark, added_mark = "plus sign", "cross"
    else:
        mark, added_mark = "triangle", "square"

    sentences = []
    if (is_centroid & is_fitted).any():
        if _has_categories(view):
            sentences.append(f"A {mark} is a category, at the average of its {noun.many}.")
        else:
            sentences.append(
                f"A {mark} is {col.a}, at the average of the {noun.many} weighted by its values."
            )
    if "object" in roles:
        sentences.append(
            f"Each {mark} is {col.a}, in the same space. The nearer {noun.a} lies to "
            f"{col.a}, the smaller its value there tends to be: with ranks, the more it prefers it."
        )
        unfolding = topic.model.rows_to_columns
        if unfolding and unfolding.conditional:
            sentences.append(
                f"Compare distances from one {noun.one} only, since each has its own scale."
            )
    if "point" in roles and topic.model.geometry.averages:
        sentences.append(
            f"Each {mark} is {col.a}. {capitalised(noun.a)} lies at the average of the "
            f"{col.many} weighted by its values, and the origin has no meaning."
        )
    elif "point" in roles:
        sentences.append(
            f"Each {mark} is {col.a}. {capitalised(noun.a)} and {col.a} that lie the same way "
            "from the origin go together, but the distance between them has no meaning of its own."
        )
    if (is_centroid & ~is_fitted).any():
        added = "A category or an added variable"
        if len(topic.plane) == 2:
            added = f"A black {added_mark}"
        sentences.append(f"{added} lies at the weighted average of its {noun.many}.")
    return sentences
