"""The methods section: the recipe's sentences, what the page did besides, and the versions."""

import platform
from importlib.metadata import version
from typing import Any

from ordplot.inputs.steps import MACHINE_SETTINGS
from ordplot.ordination.recipe.literals import literal
from ordplot.ordination.recipe.sentences import on_making
from ordplot.ordination.recipe.wording import series
from ordplot.report.topic import Topic
from ordplot.version import __version__

_LIBRARIES = ("NumPy", "SciPy", "pandas", "plotnine", "Matplotlib")
_LONGEST_SETTING = 60  # characters


def paragraphs(topic: Topic, further: list[str]) -> list[str]:
    """Give the recipe's paragraph, and then one on the `further` things that the page did."""
    on_making(topic.core, topic.cite)  # so that the recipe's sources are among the references
    sentences = [*further, _on_software(topic)]
    return [topic.fit.recipe.sentence, " ".join(filter(None, sentences))]


def _on_software(topic: Topic) -> str:
    """State the versions of ordplot, Python and the libraries."""
    names = [*_LIBRARIES, *topic.model.about.software]
    libraries = series([f"{name} {version(name)}" for name in names])
    python = platform.python_version()
    return f"This report was made by ordplot {__version__}, with Python {python}, {libraries}."


def settings(topic: Topic) -> list[str]:
    """Every argument of the method, defaults included, as `name=value`."""
    model = topic.model
    left_out = [*MACHINE_SETTINGS, "columns"]
    if topic.scales_dissimilarities:
        # The reading of a table may have been settled before the method saw it.
        left_out += ["scale", "missing", "metric"]
    arguments = model.call.settings.items()
    return [f"{name}={_brief(value)}" for name, value in arguments if name not in left_out]


def _brief(value: Any) -> str:
    """Write a setting's value, or "(given)" if it is long or cannot be written as Python."""
    try:
        text = literal(value)
    except TypeError:
        return "(given)"
    return text if len(text) <= _LONGEST_SETTING else "(given)"
