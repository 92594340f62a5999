"""The Recipe, which is what `Ordination.recipe` gives."""

import textwrap
from html import escape

from ordplot.ordination.core import Core
from ordplot.ordination.recipe.code import script_of
from ordplot.ordination.recipe.recording import history_of_fit
from ordplot.ordination.recipe.sentences import paragraph

_WIDTH = 80  # of the printed sentence


class Recipe:
    """The steps that made a fit, from the reading of its file to the last verb.

    `Ordination.recipe` gives one; do not construct it.

    Examples
    --------
    >>> fit = op.pca(op.datasets.load("diabetes"), scale=True).rotate("varimax")
    >>> print(fit.recipe.code)
    import ordplot as op
    <BLANKLINE>
    table = op.datasets.load("diabetes")
    fit = op.pca(table, scale=True)
    fit = fit.rotate("varimax")
    """

    def __init__(self, core: Core) -> None:
        self._core = core

    @property
    def sentence(self) -> str:
        """What was done, in sentences for a methods section, with the sources to cite."""
        return paragraph(self._core)

    @property
    def code(self) -> str:
        """Python that makes the fit again, under the name ``fit``.

        Whatever came from memory is a variable, which a comment at the top lists. That includes
        a table that was changed after it was read.
        """
        return script_of(history_of_fit(self._core)).text

    def __repr__(self) -> str:
        return f"{textwrap.fill(self.sentence, _WIDTH)}\n\n{self.code}"

    def _repr_html_(self) -> str:
        return f"<p>{escape(self.sentence)}</p><pre><code>{escape(self.code)}</code></pre>"
