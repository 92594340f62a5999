"""The wording that the results of all the tests share."""

from collections.abc import Mapping
from textwrap import fill

from ordplot.analysis.inference.p_values import format_p
from ordplot.errors import plural

_PRINTED_WIDTH = 80


def wrapped(text: str) -> str:
    """Break a paragraph of a printed result into lines."""
    return fill(text, _PRINTED_WIDTH)


def hypothesis_in_words(hypothesis: str, hint: str = "") -> str:
    """Write the end of a printed test: its null hypothesis, and any hint on its metric."""
    paragraph = wrapped(f"Null hypothesis: {hypothesis}")
    return f"{paragraph}\n{wrapped(hint)}" if hint else paragraph


def permutations_in_words(count: int, scheme: str, least_p: float | None) -> str:
    """Say how a test permuted, as in '999 permutations within strata'.

    `scheme` is a shuffle's `words`. Give `least_p` only if every distinct permutation was made.
    """
    within = f" {scheme}" if scheme else ""
    if least_p is None:
        return plural(count, "permutation") + within
    return (
        f"all {count + 1:,} distinct permutations{within}; "
        f"the least possible p is {format_p(least_p)}"
    )


def readings_in_words(read_as: Mapping[str, str]) -> str:
    """Say how each variable was read, as in 'Read as groups: dose. Read as a gradient: week.'."""
    sentences = []
    for reading, words in (("groups", "groups"), ("gradient", "a gradient")):
        names = [name for name in read_as if read_as[name] == reading]
        if names:
            sentences.append(f"Read as {words}: {', '.join(names)}.")
    return " ".join(sentences)
