"""What the family shares: the SVD of a regression's fitted values, and then of its residuals."""

from dataclasses import dataclass, replace
from typing import Any, cast

import numpy as np
import pandas as pd

from ordplot.errors import InputError, check_choice, listing
from ordplot.inputs import frames
from ordplot.inputs.categories import indicators
from ordplot.inputs.table import Table
from ordplot.inputs.terms import coded, term_name
from ordplot.methods.constrained.chance import adjusted_r2
from ordplot.methods.constrained.design import Design, design_of
from ordplot.methods.constrained.reading import Predictors
from ordplot.numerics.arrays import Array, divide, require_memory
from ordplot.numerics.decomposition import decompose, signs
from ordplot.numerics.span import whitener
from ordplot.ordination.assembly import axes_wanted, note_fewer_axes
from ordplot.ordination.findings import Constraints
from ordplot.ordination.model import Model
from ordplot.ordination.parts import Description, Embedding, Geometry, Placement, Space
from ordplot.ordination.regression import Regression
from ordplot.ordination.side import Block
from ordplot.tags import part, stored


@part("constrained rows")
class Constrained:
    """Points = U·D·V′, where the first `rank` columns of U lie in the span of the design."""

    space: Embedding = stored("space")
    design: Design = stored("design", inner={"center": "constraints"})
    # of the points on the design
    coefficients: Array = stored("coefficients", shape="constraints columns")
    v: Array = stored("v", shape="columns axes")
    d: Array = stored("d", shape="axes")
    rank: int = stored("rank")
    total: float = stored("total")
    weighted_averages: bool = stored("weighted_averages")
    # the coefficients of the points on the condition alone
    partial: Array | None = stored("partial", default=None)

    def scores(self, points: Array, design: Array | None, weighted_averages: bool) -> Array:
        """Standard coordinates. Weighted averages on constrained axes need no design."""
        fitted = 0 if design is None else design @ (self.coefficients @ self.v)
        out, held = points @ self.v, 0
        if design is not None and self.partial is not None:
            held = design[:, : len(self.partial)] @ (self.partial @ self.v)
        constrained = (out if weighted_averages else fitted) - held
        return np.where(np.arange(len(self.d)) < self.rank, constrained, out - fitted) / self.d

    def __call__(self, new: Any) -> Block:
        """New rows, which bring their constraints unless no axis needs them."""
        points, rows = self.space.points_of(new)
        names, design = self.design.table.variables, None
        if not self.weighted_averages or len(self.d) > self.rank or self.partial is not None:
            if len(absent := names.difference(rows.notes.columns, sort=False)):
                if self.partial is not None:
                    raise InputError(
                        "The new rows need their condition and constraints too, and lack "
                        f"{listing(absent)}. Join them on."
                    )
                raise InputError(
                    f"The new rows need their constraints too, and lack {listing(absent)}. Join "
                    f"them on, or fit only the constrained axes with n_axes={self.rank} and "
                    "site_scores='wa'."
                )
            given = self.design.table.conform(frames.as_frame(rows.notes))
            kept = given.positions
            points, rows, design = points[kept], rows.take(kept), self.design.of(given)
        standard = self.scores(points, design, self.weighted_averages)
        return Block(standard, "point", rows.notes, table=rows if len(rows.variables) else None)


@dataclass(frozen=True, eq=False)
class Solution:
    """What a method assembles its Ordination from."""

    rule: Constrained
    axes: list[str]
    sites: Array
    linear: Array  # the sites as linear combinations of the constraints
    constraints: list[Block]
    null: Regression | None
    details: dict[str, Any]
    remark: str
    finding: Constraints

    def model(self, title: str, table: Table | None, cols: Placement, **geometry: Any) -> Model:
        """With the method's own rule for new columns."""
        rule = self.rule
        return Model(
            Description(title, aims_at_distances=False, findings=(self.finding,)),
            table,
            cast(Space, rule.space),
            replace(cols, rows=rule),
            Geometry(n_constrained=rule.rank, **geometry),
            null=self.null,
        )


def constrain(
    space: Embedding,
    points: Array,
    w: Array,
    given: Predictors,
    n_axes: int | None,
    site_scores: str,
    prefixes: tuple[str, str],
    stretch: Array | float = 1.0,
    imaginary: Array | None = None,
) -> Solution:
    """Decompose centred points of weights w. Their columns will be drawn at V·stretch.

    `imaginary` is −1 for each coordinate whose square counts against the rest, and otherwise +1.
    """
    check_choice("site_scores", site_scores, ("wa", "lc"))
    require_memory(56.0 * points.size, "A constrained ordination this large", "Use fewer columns.")
    (design, names), root = design_of(given, w), np.sqrt(w)[:, None]
    x, y, c = design.of(given.table), root * points, design.n_conditioned
    null, sphere = _regression(given, y, w, imaginary), whitener(root * x)
    basis, total = root * x @ sphere, null.inertia(y)
    effects = basis.T @ y
    coefficients, wanted = sphere @ effects, axes_wanted(n_axes, sum(points.shape))
    d1, v1 = _axes(effects[c:], None, total, imaginary)
    if not len(d1):
        raise InputError("The constraints explain none of the variation. Choose others.")
    more = None if wanted is None else max(wanted - len(d1), 0)
    d2, v2 = _axes(y - basis @ effects, more, total, imaginary)
    d, v = np.append(d1, d2)[:wanted], np.hstack([v1, v2])[:, :wanted]
    note_fewer_axes(len(d), wanted)
    v, rank = v * signs(v * np.reshape(stretch, (-1, 1))), min(len(d1), len(d))
    axes = [
        f"{prefixes[0]}{a + 1}" if a < rank else f"{prefixes[1]}{a - rank + 1}"
        for a in range(len(d))
    ]
    partial = sphere[:c, :c] @ effects[:c] if c else None
    solution = Constrained(
        space, design, coefficients, v, d, rank, total, site_scores == "wa", partial
    )
    wa, lc = (solution.scores(points, x, kind) for kind in (True, False))
    explained, (n, q) = null.inertia(effects[c:]), x.shape
    held, condition = null.inertia(effects[:c]), tuple(map(term_name, given.condition))
    details: dict[str, Any] = {
        "n_constrained": rank,
        "constrained_inertia": explained,
        "conditioned_inertia": held,
        "r2": explained / total,
        "vif": pd.Series(np.sum(sphere**2, axis=1) * (w @ x**2), names, name="vif"),
    }
    aside = ""
    if testable := q < n - 1 and explained + held < total * (1 - 1e-12):
        both = adjusted_r2((explained + held) / total, basis, y)
        details["adjusted_r2"] = both - adjusted_r2(held / total, basis[:, :c], y)
        aside = f" ({details['adjusted_r2']:z.1%} adjusted for chance)"
    after = f", after the condition's {held / total:.1%}" if condition else ""
    for name, scores in (("wa_scores", wa), ("lc_scores", lc)):
        details[name] = pd.DataFrame((scores * d)[:, :rank], given.table.labels, axes[:rank])
    return Solution(
        solution,
        axes,
        wa if site_scores == "wa" else lc,
        lc,
        _drawn(given, w, lc, rank),
        null if testable else None,
        details,
        f"The constraints explain {explained / total:.1%} of the inertia{aside}, on {len(d1)} "
        f"{'axis' if len(d1) == 1 else 'axes'}{after}",
        Constraints(
            details["r2"],
            details.get("adjusted_r2"),
            site_scores,
            null.names,
            condition,
            held / total,
        ),
    )


def _regression(given: Predictors, y: Array, w: Array, imaginary: Array | None) -> Regression:
    condition = np.hstack([y[:, :0], *coded(given.table, list(given.condition))])
    terms, names = coded(given.table, list(given.terms)), map(term_name, given.terms)
    return Regression(y, w, condition, tuple(terms), tuple(names), given.terms, imaginary)


def _axes(x: Array, k: int | None, total: float, imaginary: Array | None) -> tuple[Array, Array]:
    """Singular values, and the directions on which x has principal coordinates."""
    if imaginary is not None:
        values, u = np.linalg.eigh((x * imaginary) @ x.T)
        kept = np.flatnonzero(values > 1e-11 * total)[::-1][:k]
        d = np.sqrt(values[kept])
        return d, (x * imaginary).T @ u[:, kept] / d
    if k == 0 or np.vdot(x, x) <= 1e-20 * total:
        return np.empty(0), np.empty((x.shape[1], 0))
    _, d, v, _ = decompose(x, k)
    return d[d**2 > 1e-20 * total], v[:, d**2 > 1e-20 * total]


def _drawn(given: Predictors, w: Array, lc: Array, rank: int) -> list[Block]:
    """Numeric constraints at their correlations with the axes, and levels at their centroids."""
    columns, notes = indicators(given.table)
    own = notes["variable"].isin([name for term in given.terms for name in term]).to_numpy()
    columns, notes = columns[:, own], notes[own]
    numeric, lc = notes["level"].isna().to_numpy(), lc * (np.arange(lc.shape[1]) < rank)
    center = w @ columns[:, numeric] / w.sum()
    centred = columns[:, numeric] - center
    spread = np.sqrt(w @ centred**2)
    correlations = divide((w * centred.T) @ lc, spread[:, None])
    squares = np.ones(len(spread))
    arrows = Block(
        correlations, "gradient", notes[numeric], squares=squares, center=center, spread=spread
    )
    members = w * columns[:, ~numeric].T
    centroids = Block(
        members @ lc / members.sum(axis=1, keepdims=True), "centroid", notes[~numeric]
    )
    return [block for block in (arrows, centroids) if len(block.notes)]
