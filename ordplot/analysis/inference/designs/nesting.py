"""Noticing a model that looks like repeated measures, though no subjects were named."""

from itertools import permutations

from ordplot.analysis.inference.blocks import Blocks, are_indicators
from ordplot.errors import quoted, warn
from ordplot.inputs.formulas import Term
from ordplot.inputs.terms import term_name
from ordplot.numerics.arrays import Array
from ordplot.remedies import Option


def warn_if_nested(terms: dict[Term, Array]) -> None:
    """Warn if one term is constant within the groups of another, which are then its replicates."""
    for outer, inner in permutations(terms, 2):
        if not _is_nested(inner, outer, terms):
            continue
        units = inner[0] if len(inner) == 1 else list(inner)
        warn(
            f"{quoted(term_name(inner))} is nested in {quoted(term_name(outer))}, which is tested "
            "as if every row were a replicate of it. If the nested groups are subjects or plots "
            "that were measured more than once, its p is too small. Give ",
            Option("subject", units),
            " to test it against their variation.",
        )
        return


def _is_nested(inner: Term, outer: Term, terms: dict[Term, Array]) -> bool:
    """Tell whether `inner` is a finer grouping than `outer`, and not a crossing with it."""
    crossed_with = frozenset(inner) - frozenset(outer)
    if not crossed_with:
        return False
    is_interaction = set(outer) < set(inner) and crossed_with in set(map(frozenset, terms))
    if is_interaction or not are_indicators(terms[inner]):
        return False
    groups = Blocks.of(terms[inner].argmax(axis=1))
    if not groups.are_constant(terms[outer]):
        return False
    n_outer_values = len(set(map(tuple, groups.firsts(terms[outer]))))
    return n_outer_values < groups.count
