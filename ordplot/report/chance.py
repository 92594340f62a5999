"""A warning for axes that were fitted to a relation which may not be there."""

from ordplot.analysis.inference.evidence import LEVEL
from ordplot.ordination.findings import Constraints
from ordplot.report.topic import Topic

_ANYWAY = "The method draws a pattern even from noise, so do not interpret these axes."


def doubts(topic: Topic, p_value: float | None) -> list[str]:
    """Warn if the fitted relation is no stronger than chance. The list has one warning or none.

    `p_value` is that of the page's permutation test, if it has one.
    """
    model = topic.model
    constraints = next((f for f in model.about.findings if isinstance(f, Constraints)), None)
    adjusted_r2 = constraints.adjusted_r2 if constraints else None
    explains_nothing = adjusted_r2 is not None and adjusted_r2 <= 0
    fails_test = p_value is not None and p_value > LEVEL
    if not (explains_nothing or fails_test):
        return []

    if constraints:
        claim = "The constraints explain no more than chance could"
    elif model.geometry.groups:
        claim = "The groups lie no further apart than chance could put them"
    else:
        claim = f"The relation to the {model.about.second_set} is no more than chance could give"
    return [f"{claim}. {_ANYWAY}"]
