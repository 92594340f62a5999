"""The result of a test that has a single statistic: `anosim`, `mantel` or `permdisp`."""

from dataclasses import dataclass, field
from typing import ClassVar

from ordplot.analysis.inference.measures import UNSTATED, Measure
from ordplot.analysis.inference.p_values import p_in_words, p_value
from ordplot.analysis.inference.reporting import hypothesis_in_words, permutations_in_words, wrapped
from ordplot.numerics.arrays import Array


@dataclass(frozen=True, eq=False, repr=False)
class SingleTest:
    """A statistic, and its values under permutation.

    Attributes
    ----------
    title, symbol : str
        The names of the test and of its statistic.
    statistic : float
        The observed value.
    null : numpy.ndarray
        Its value in each permutation.
    hypothesis : str
        The null hypothesis in words: what a small p speaks against.
    least_p : float or None
        The least p that the design allows, if every distinct permutation was made.
    stratified : bool
        Whether the permutations stayed within strata.
    """

    symbol: ClassVar[str]
    title: str
    statistic: float
    null: Array
    hypothesis: str
    least_p: float | None
    stratified: bool
    _measure: Measure = field(default=UNSTATED, kw_only=True)
    _scheme: str = field(default="", kw_only=True)
    _groups_in_words: str = field(default="", kw_only=True)

    @property
    def p_value(self) -> float:
        """The share of the permutations, the observed one included, with as large a statistic."""
        return float(p_value(self.statistic, self.null))

    @property
    def sentence(self) -> str:
        """The result, for a caption."""
        finding = f"{self.symbol} = {self.statistic:.3g}, {p_in_words(self.p_value)}"
        permutations = permutations_in_words(len(self.null), self._scheme, self.least_p)
        return f"{self.title}: {finding} ({permutations}){self._measure.clause}."

    def __repr__(self) -> str:
        ending = hypothesis_in_words(self.hypothesis, self._measure.hint)
        paragraphs = [wrapped(self.sentence), wrapped(self._groups_in_words), ending]
        return "\n".join(filter(None, paragraphs))
