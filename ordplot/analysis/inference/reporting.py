"""What the results of the tests share."""

from dataclasses import dataclass
from textwrap import fill


def p_in_words(p: float) -> str:
    """Such as 'p = 0.003'."""
    return f"p = {p:.3g}"


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Tested:
    """A test by permutation.

    Attributes
    ----------
    hypothesis : str
        The null hypothesis in words: what a small p speaks against.
    permutations : int
        How many were made, besides the observed order.
    exact : bool
        Whether these were all the distinct ones.
    least_p : float
        The least p that they could have given.
    stratified : bool
        Whether they stayed within strata.
    """

    hypothesis: str
    permutations: int
    exact: bool
    least_p: float
    stratified: bool
    __test__ = False  # or pytest would collect it by its name

    @property
    def sentence(self) -> str:
        """The result, fit for a caption."""
        return f"{self._finding()} ({self._effort()})."

    def _finding(self) -> str:
        """The test's name, statistic and p."""
        raise NotImplementedError

    def _effort(self) -> str:
        within = " within strata" if self.stratified else ""
        if not self.exact:
            return f"{self.permutations:,} permutations{within}"
        return (
            f"all {self.permutations + 1:,} distinct permutations{within}; the least possible p "
            f"is {self.least_p:.3g}"
        )

    def __repr__(self) -> str:
        return f"{fill(self.sentence, 80)}\n{fill(f'Null hypothesis: {self.hypothesis}', 80)}"
