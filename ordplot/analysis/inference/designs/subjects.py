"""The design in which each subject, such as a person or a plot, has several rows: a split plot.

A term that is constant within subjects is tested on the subjects' centroids, which are exchanged
whole. Any other term is tested with the subjects partialled out, and its rows are exchanged within
each subject. For a balanced design these are the two error strata of the classical analysis.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ordplot.analysis.inference.blocks import Blocks, are_indicators
from ordplot.analysis.inference.designs.design import Design, ErrorLevel, Exchange
from ordplot.analysis.inference.designs.strata import WithinStrata
from ordplot.analysis.inference.linear_model import LinearModel
from ordplot.errors import InputError
from ordplot.inputs.formulas import Term
from ordplot.numerics.arrays import Array

BETWEEN = "between"
WITHIN = "within"
# The effect of a term is taken out of the centroids only if at least this share of the term's
# variation lies within subjects. Otherwise its estimate would add more noise than it removes.
_LEAST_SHARE_WITHIN = 0.5
_RANK_TOLERANCE = 1e-9


@dataclass(frozen=True, eq=False)
class Subjects(Design):
    """Rows that belong to subjects, which may in turn lie in strata.

    `subjects` and `strata` number each row's subject and stratum. `strata` may be None.
    """

    subjects: Array
    strata: Array | None = None

    @property
    def stratified(self) -> bool:
        """Whether the subjects stay within strata."""
        return self.strata is not None

    def take(self, rows: Array) -> "Subjects":
        """Keep the subjects and strata of the rows at these positions."""
        return Subjects(self.subjects[rows], None if self.strata is None else self.strata[rows])

    def exchange(self, variables: Array) -> Exchange:
        """Exchange whole subjects if the variables are constant within each, and else rows."""
        blocks = Blocks.of(self.subjects)
        if blocks.are_constant(variables):
            return Exchange(self._of_subjects(blocks), units=blocks)
        return Exchange(self._of_rows(), absorbed=blocks)

    def error_levels(self, model: LinearModel) -> list[ErrorLevel]:
        """Split a model into its part between subjects and its part within them."""
        blocks = Blocks.of(self.subjects, model.weights)
        between = {}
        within = {}
        for term, columns in model.terms.items():
            if not blocks.are_constant(columns):
                within[term] = columns
            elif not _names_the_subjects(columns, blocks):  # That term is the residual between.
                between[term] = columns
        if not between and not within:
            raise InputError(
                "The only term is the subjects themselves, whose variation the other terms are "
                "tested against. Give the treatment or the time as the term."
            )
        is_constant = np.array([blocks.are_constant(one) for one in model.condition.T], bool)
        varying_condition = model.condition[:, ~is_constant]

        between_variables = {name for term in between for name in term}
        schedule = [
            columns for term, columns in within.items() if between_variables.isdisjoint(term)
        ]
        centroids_of = _centroids(blocks, [varying_condition, *schedule])
        of_subjects = _model_of_subjects(model, blocks, centroids_of, between, is_constant)
        of_rows = model.within(blocks, varying_condition, within)
        subject_strata = None if self.strata is None else blocks.firsts(self.strata)
        return [
            ErrorLevel(of_subjects, self._of_subjects(blocks), BETWEEN, subject_strata),
            ErrorLevel(of_rows, self._of_rows(), WITHIN),
        ]

    def _of_subjects(self, blocks: Blocks) -> WithinStrata:
        """Give the design of the subjects themselves, one a row."""
        if self.strata is None:
            return WithinStrata(words="of whole subjects")
        return WithinStrata(blocks.firsts(self.strata), "of whole subjects within strata")

    def _of_rows(self) -> WithinStrata:
        return WithinStrata(self.subjects, "within subjects")


def _names_the_subjects(columns: Array, blocks: Blocks) -> bool:
    """Tell whether a term that is constant within subjects has a category for each of them."""
    return are_indicators(columns) and np.count_nonzero(columns.any(axis=0)) == blocks.count


def _centroids(blocks: Blocks, schedule: list[Array]) -> Callable[[Array], Array]:
    """Make the function that takes columns of values to each subject's mean.

    A subject that missed some visits would differ from the others by the effects of those visits.
    So the effects of the `schedule`, as estimated within subjects, are taken out first. Where all
    subjects have the same visits, that shifts every mean alike and changes nothing.
    """
    usable = [
        columns for columns in schedule if _share_within(blocks, columns) >= _LEAST_SHARE_WITHIN
    ]
    if not usable:
        return blocks.means
    visits = np.hstack(usable)
    roots = np.sqrt(blocks.weights)
    varying = roots[:, None] * blocks.centred(visits)
    # The columns are brought to one length, so that their units do not decide the rank.
    lengths = np.linalg.norm(varying, axis=0)
    kept = lengths > 0
    to_effects = np.linalg.pinv(varying[:, kept] / lengths[kept], _RANK_TOLERANCE) * roots
    mean_visits = blocks.means(visits[:, kept]) / lengths[kept]
    mean_visits -= mean_visits.mean(axis=0)

    def adjusted_means(values: Array) -> Array:
        return blocks.means(values) - mean_visits @ (to_effects @ values)

    return adjusted_means


def _share_within(blocks: Blocks, columns: Array) -> float:
    """Measure the share of some columns' variation that lies within subjects."""
    total = np.sum((columns - columns.mean(axis=0)) ** 2)
    return float(np.sum(blocks.centred(columns) ** 2) / total) if total else 0.0


def _model_of_subjects(
    model: LinearModel,
    blocks: Blocks,
    centroids_of: Callable[[Array], Array],
    terms: dict[Term, Array],
    is_constant_condition: Array,
) -> LinearModel:
    """Make the model of the subjects' centroids, in which each counts once, however often seen."""
    # The mean number of visits puts the sums of squares on the scale of the rows'.
    weights = blocks.totals / blocks.sizes * blocks.sizes.mean()
    row_roots = np.sqrt(model.weights)[:, None]

    def to_subjects(weighted: Array) -> Array:
        centroids = centroids_of(weighted / row_roots)
        centroids -= weights @ centroids / weights.sum()
        return np.sqrt(weights)[:, None] * centroids

    return LinearModel(
        model.response.mapped(to_subjects),
        weights,
        blocks.firsts(model.condition[:, is_constant_condition]),
        {term: blocks.firsts(columns) for term, columns in terms.items()},
    )
