"""How each variable relates to the axes: by its correlations, or by η² if it has categories."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from ordplot.analysis.quality.elements import side_quality
from ordplot.numerics.arrays import divide
from ordplot.ordination.ordination import Ordination, core_of
from ordplot.ordination.parts import Geometry
from ordplot.ordination.recipe.wording import series
from ordplot.ordination.variables import variables_as_rows
from ordplot.plot.figures.biplot import monoplot
from ordplot.plot.figures.contributions import contribution_plot
from ordplot.report.blocks import Listing, lines_shown, listing_of, number
from ordplot.report.figures import figure
from ordplot.report.topic import Topic

_MOST_DRAWN = 15


def components(topic: Topic) -> list[Any]:
    """Show the correlation circle and the contributions, for axes that divide up a variance."""
    cols = topic.core.cols
    if not topic.model.geometry.of_variance or not cols.own.any():
        return []
    fit = topic.fit.filter_cols(cols.own)
    count = int(cols.own.sum())
    top = lines_shown(count, _MOST_DRAWN)
    caption = f"Each variable's share of {series(topic.axes)}."
    if top < count:
        caption += f" The largest {top} of {count:,} are drawn."
    plot = contribution_plot(fit, axes=topic.axes, top=top)
    bars = figure("contributions", "Contributions", caption, plot)
    if not topic.core.basis.is_orthogonal or cols.blocks[0].squares is None:
        return [bars]  # along oblique axes, an arrow's coordinates are not its correlations

    arrows = _standardised(fit)
    scores = "the standard coordinates on " if topic.is_rotated else ""
    table = _correlation_table(topic, fit, arrows.row_coords[topic.axes], scores)
    if len(topic.plane) < 2:
        return [bars, table]
    caption = (
        f"An arrow ends at its variable's correlations with {scores}the two axes. The nearer it "
        "comes to the circle, the better they show that variable."
    )
    if top < count:
        caption += f" The {top} best shown of {count:,} are drawn."
    circle = monoplot(arrows, axes=topic.axes, top=top if top < count else None, by="cos2")
    return [(figure("correlations", "Correlation circle", caption, circle), bars), table]


def _largest_first(sums: pd.Series) -> np.ndarray:
    """Order values from the largest. Those that differ only by rounding keep their order."""
    return np.argsort(-sums.to_numpy().round(12), kind="stable")


def _correlation_table(
    topic: Topic, fit: Ordination, correlations: pd.DataFrame, scores: str
) -> Listing:
    """List each variable's correlations with the axes and its contributions to them."""
    order = _largest_first((correlations**2).sum(axis=1))
    shares = {}
    for position, axis in zip(topic.plane, topic.axes, strict=True):
        contributions = side_quality(fit, "cols", [position])["contribution"].iloc[order]
        shares[f"Contribution to {axis}"] = [number(share, ".1%") for share in contributions]
    caption = f"Each variable's correlation with {scores}each axis, and its share of that axis."
    ordered = correlations.iloc[order].add_prefix("r with ")
    return listing_of(caption, "Variable", ordered, shares, ".3f")


def _standardised(fit: Ordination) -> Ordination:
    """Make the variables arrows of length 1 in the whole space, whatever their variances."""
    core = core_of(variables_as_rows(fit))
    own, *others = core.rows.blocks
    squares = own.whole_squares()
    assert squares is not None
    standard = divide(own.standard, np.sqrt(squares)[:, None])
    own = replace(own, standard=standard, squares=(squares > 0).astype(float))
    rows = replace(core.rows, blocks=(own, *others))
    return Ordination(replace(core, rows=rows, model=replace(core.model, geometry=Geometry(1.0))))


def correlation_ratios(topic: Topic) -> list[Listing]:
    """List η² for each categorical variable, and r² for any numeric one beside them."""
    table = topic.model.table
    core = topic.core
    if table is None or not table.levels or topic.scales_dissimilarities:
        return []
    scores = pd.DataFrame(core.basis.coords(core.rows.blocks[0], "rows")[:, topic.plane])
    scores -= scores.mean()
    ratios = []  # each is the sum of squares that a variable explains, over the whole sum
    for name in table.variables:
        values = pd.Series(table.variable(name)).reset_index(drop=True)
        if name in table.levels:
            means = scores.groupby(values, observed=True, dropna=False).transform("mean")
            between = (means**2).sum().to_numpy()
        else:
            x = (values - values.mean()).to_numpy(float)
            between = divide((x @ scores.to_numpy()) ** 2, x @ x)
        ratios.append(divide(between, (scores**2).sum().to_numpy()))
    frame = pd.DataFrame(ratios, table.variables, [f"η² on {axis}" for axis in topic.axes])
    order = _largest_first(frame.sum(axis=1))
    caption = (
        "Each variable's η²: the share of the variance along an axis that lies between its "
        "categories."
    )
    if len(table.levels) < len(table.variables):
        caption += " A numeric variable has its squared correlation."
    return [listing_of(caption, "Variable", frame.iloc[order], {}, ".3f")]
