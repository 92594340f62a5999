"""Python that rebuilds a fit from its coordinates, where the analysis cannot be run again."""

from typing import Any

from ordplot.ordination.ordination import Ordination, core_of
from ordplot.ordination.recipe.literals import Source, call
from ordplot.report.script import Script


def from_result(fit: Ordination) -> Script:
    """The rows and columns as they now stand, with their inertia and annotations."""
    core = core_of(fit)
    script, model, inertia = Script(refits=False), core.model, fit.inertia
    sides = [side for side in ("rows", "cols") if len(core.side(side).notes)]
    names = [
        script.read(f"{side[:-1]}_coords", core.frame(side), f"the coordinates of the {side}").code
        for side in sides
    ]
    options: dict[str, Any] = {"title": model.title}
    if inertia is not None and (inertia > 0).all():
        options |= {"inertia": list(inertia), "total": core.basis.total}
        options |= {} if fit.conference == (1, 0) else {"conference": fit.conference}
    roles = set(core.cols.each("role", "U8"))
    if roles & {"point", "centroid", "object"}:
        options["cols_as"] = "points"
    if not model.geometry.has_units:
        options["has_units"] = False
    script.lines.append(call("fit = op.from_coordinates", [*map(Source, names)], options))
    for side in sides:
        script.annotate(side, core.side(side).notes)
    marked = any(core.side(side).each("supplementary", bool).any() for side in sides)
    if marked or len(roles) > 1 or not core.cols.own.all():
        script.gaps.append(
            "Every coordinate comes back, but not which elements were supplementary or which "
            "were drawn differently from the rest."
        )
    return script
