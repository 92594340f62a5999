"""What a methods section says of single steps: those on the table, and the verbs."""

from ordplot.errors import plural, seed_in_words
from ordplot.inputs.nouns import Noun
from ordplot.inputs.steps import History, Step
from ordplot.ordination.citations import OF_FUNCTION, OF_ROTATION
from ordplot.ordination.core import Core
from ordplot.ordination.recipe.recording import UNKNOWN
from ordplot.ordination.recipe.wording import Citations, series

_CENSORED = {
    "half": "Values below a limit of detection were set to half of it, and any above one to it.",
    "limit": "Values beyond a limit of detection were set to that limit.",
    "missing": "Values beyond a limit of detection were treated as missing.",
}
_FROM_SIMILARITY = {
    "correlation": "as √(2(1 − s))",
    "reverse": "by reversing their scale",
    "reciprocal": "as 1 / s",
    "rank": "by ranking them",
    "log": "by their negative logarithms",
}
_CONFERRED: dict[tuple[float, float], str] = {
    (1, 0): "The {rows} are in principal and the {cols} in standard coordinates.",
    (0, 1): "The {rows} are in standard and the {cols} in principal coordinates.",
    (1, 1): "The {rows} and the {cols} are both in principal coordinates.",
}
_DEFAULT_PERMUTATIONS = 999  # of embed_variables
_DEFAULT_ALPHA = 0.05  # of select_constraints


def on_table_step(step: Step, rows: Noun) -> list[str]:
    """Say what a step before the method did, if that matters to a reader. Transforms are apart."""
    options = step.options
    if step.function == "read_table":
        sentences = []
        if "rank" in options:
            sentences.append(f"Only the file's level {options['rank']} was read.")
        if options.get("censored") in _CENSORED:
            sentences.append(_CENSORED[options["censored"]])
        return sentences
    if step.function == "read_dissimilarity" and "similarity" in options:
        return [_on_similarities(options["similarity"])]
    if step.function == "from_similarity":
        return [_on_similarities(step.arguments[0])]
    if step.function == "aggregate":
        by = step.arguments[0]
        groups = f"by {by}" if isinstance(by, str) else "within given groups"
        return [f"The values were summed {groups}."]
    if step.function == "rarefy":
        return [_on_rarefying(step, rows)]
    return []


def _on_similarities(method: object) -> str:
    how = _FROM_SIMILARITY.get(str(method), f"by subtracting them from {method}")
    return f"The data were similarities s, which were turned into dissimilarities {how}."


def _on_rarefying(step: Step, rows: Noun) -> str:
    depth = step.options.get("depth")
    seed = seed_in_words(step.options.get("seed", 0))
    drawn = f"by drawing without replacement (seed {seed})"
    if not isinstance(depth, int | float):
        return f"Each {rows.one} was rarefied to the least total of any, {drawn}."
    return (
        f"Each {rows.one} was rarefied to {depth:,.0f} counts {drawn}, and any with fewer were "
        "left out."
    )


def on_verbs(core: Core, history: History, cite: Citations) -> list[str]:
    """Say what the verbs did: each turn in order, and then the state in which they left the fit.

    Nothing is said of names and annotations, unless those are clusters.
    """
    sentences = []
    for step in history.steps:
        if step.function == UNKNOWN:
            sentences.append("Any later steps, such as a rotation of the axes, are unknown.")
        elif step.function == "Ordination.rotate":
            sentences.append(_on_rotation(core, step, cite))
        elif step.function == "Ordination.orient":
            sentences.append(_on_orienting(step))
        elif step.function == "Ordination.negate":
            sentences.append(_on_negation(step))
        elif step.function == "select_constraints":
            # It fits afresh, which undoes any earlier turn of the axes.
            sentences = [_on_selection(step, cite)]
        elif step.function == "embed_variables":
            sentences.append(_on_embedding(step))
        for argument in (*step.arguments, *step.options.values()):
            if isinstance(argument, History) and argument.steps:
                sentences += _on_clusters(argument.steps[-1], core.noun("rows"))
    return [*sentences, *_on_elements(core), *_on_conference(core)]


def _on_selection(step: Step, cite: Citations) -> str:
    alpha = step.options.get("alpha", _DEFAULT_ALPHA)
    cited = cite(OF_FUNCTION["select_constraints"])
    return (
        f"The constraints were chosen from a larger set by forward selection at α = {alpha}{cited}."
    )


def _on_rotation(core: Core, step: Step, cite: Citations) -> str:
    how = step.arguments[0]
    if isinstance(how, int | float):
        way = "anticlockwise" if how >= 0 else "clockwise"
        return f"The first two axes were turned {abs(how):.4g}° {way}."
    if not isinstance(how, str):
        return "The leading axes were transformed by a given matrix."
    has_factors = core.basis.rest is not None  # which are all turned, unless a number is given
    n_axes = step.options.get("n_axes", len(core.axes) if has_factors else 2)
    if how == "principal":
        return f"The first {n_axes} axes were made principal axes."
    cited = cite(OF_ROTATION.get(how, ()))
    return f"The first {n_axes} axes were rotated by {how}, with Kaiser normalisation{cited}."


def _on_orienting(step: Step) -> str:
    toward = step.arguments[0]
    if isinstance(toward, str | int | float):
        return f"The axes were turned so that the first points toward {toward}."
    return "The axes were turned so that given values grow along the first."


def _on_negation(step: Step) -> str:
    axes = list(dict.fromkeys(step.arguments))
    if len(axes) == 1:
        return f"Axis {axes[0]} was reflected."
    return f"Axes {series(axes)} were reflected."


def _on_embedding(step: Step) -> str:
    names = step.options.get("columns", step.arguments[0])
    which = "External variables"
    if isinstance(names, str):
        names = [names]
    if isinstance(names, list | tuple) and all(isinstance(name, str) for name in names):
        which += f" ({series(names)})"
    sentence = f"{which} were fitted to the axes afterwards"
    permutations = step.options.get("permutations", _DEFAULT_PERMUTATIONS)
    if permutations:
        seed = seed_in_words(step.options.get("seed", 0))
        within = " within strata" if "strata" in step.options else ""
        sentence += f", and tested by {plural(permutations, 'permutation')}{within} (seed {seed})"
    if "alpha" in step.options:
        sentence += f"; those with p ≤ {step.options['alpha']} were kept"
    return sentence + "."


def _on_clusters(step: Step, rows: Noun) -> list[str]:
    """Say how some annotations were made, if the step that made them was `cluster`."""
    if step.function != "cluster":
        return []
    linkage = step.options.get("linkage", "complete")
    of_what = "their dissimilarities" if "on" in step.options else "their distances in the map"
    return [
        f"The {rows.many} were cut into {step.arguments[0]} clusters by hierarchical clustering of "
        f"{of_what} ({linkage} linkage)."
    ]


def _on_elements(core: Core) -> list[str]:
    """Count the rows and columns that were added to the fit, or are hidden in it."""
    on_added = []
    on_hidden = []
    for side in ("rows", "cols"):
        elements = core.side(side)
        placed = [block for block in elements.blocks if block.supplementary and block.r2 is None]
        n_added = sum(len(block.standard) for block in placed)
        if n_added:
            added = core.added_noun(side).counted(n_added)
            on_added.append(f"The axes were fitted without {added}, placed afterwards.")
        n_shown = len(elements.notes)
        if n_shown < elements.size:
            in_all = core.noun(side).counted(elements.size)
            on_hidden.append(
                f"The display was limited to {n_shown:,} of {in_all}, without refitting."
            )
    return [*on_added, *on_hidden]


def _on_conference(core: Core) -> list[str]:
    """Say which side carries the inertia."""
    if core.basis.total is None or not len(core.cols.notes):
        return []
    on_rows, on_columns = core.basis.conference
    rows = core.noun("rows").many
    cols = core.noun("cols").many
    if (on_rows, on_columns) in _CONFERRED:
        return [_CONFERRED[on_rows, on_columns].format(rows=rows, cols=cols)]
    return [
        f"The {rows} are scaled by the singular values to the power {on_rows:g}, and the {cols} "
        f"to {on_columns:g}."
    ]
