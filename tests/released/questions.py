"""What a user can ask of a saved fit, through the public interface alone.

Each answer is recorded by the release that wrote the fit, and later releases must give the same.
So never change what a question asks: add another.
"""

import html
from numbers import Real

import numpy as np
import pandas as pd

import ordplot as op

ALONE = {"n_jobs": 1, "progress": False}
NEW_LABELS = ["new 1", "new 2"]


def plain(value):
    """A value as JSON can hold it. Tables go by column, so that later releases may add columns."""
    if isinstance(value, pd.DataFrame):
        columns = {str(name): plain(column.tolist()) for name, column in value.items()}
        return {"labels": [str(label) for label in value.index], "columns": columns}
    if isinstance(value, dict | pd.Series):
        return {str(name): plain(item) for name, item in value.items()}
    if isinstance(value, np.ndarray | pd.Index):
        return plain(value.tolist())
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    if pd.isna(value):
        return None
    if isinstance(value, Real):
        return float(f"{float(value):.10g}")
    return str(value)


def on_opening(fit):
    """What the fit shows with nothing computed again."""
    return {
        "axes": fit.axes,
        "rows": fit.rows,
        "cols": fit.cols,
        "inertia": fit.inertia,
        "explained": fit.explained,
        "conference": fit.conference,
        "details": dict(fit.details),
    }


def new_rows(fit, given):
    new = pd.DataFrame(given["new rows"], NEW_LABELS, given["their columns"])
    return fit.supplement_rows(new)


def new_column(fit, given):
    """The fit with a made-up positive variable, which has no whole numbers."""
    labels = given["fitted rows"]
    values = 2.5 + np.sin(np.arange(len(labels)))
    return fit.supplement_cols(pd.Series(values, labels, name="wave"))


def new_categories(fit, given):
    labels = given["fitted rows"]
    values = np.resize(["a", "b", "c"], len(labels))
    return fit.supplement_cols(pd.Series(values, labels, name="third"))


def resampled(fit, given):
    result = op.bootstrap(fit, 10, seed=1, **ALONE)
    return {"statistics": result.statistics, "failed": result.n_failed}


def left_out(fit, given):
    result = op.jackknife(fit, **ALONE)
    return [result.stability, result.cross_validity, result.dispersion]


def permuted(fit, given):
    result = op.permutation_test(fit, 3, seed=1, **ALONE)
    return [result.statistic, result.null]


def terms_tested(fit, given):
    return op.anova(fit, by="terms", permutations=19, seed=1, **ALONE).table


def continued(fit, given):
    """A few more steps of t-SNE, from the state in which its search stopped."""
    if "tSNE1" not in fit.axes:
        raise op.InputError("Only t-SNE is continued.")
    table = pd.DataFrame(given["table"], given["fitted rows"])
    return op.tsne(table, init=fit, max_iter=2, progress=False).row_coords


QUESTIONS = {
    "summary": lambda fit, _: fit.summary(),
    "axis correlations": lambda fit, _: fit.axis_correlations,
    "conferred": lambda fit, _: fit.confer_inertia(0.5).col_coords.head(3),
    "rotated": lambda fit, _: fit.rotate("varimax").row_coords.head(3),
    "quality": lambda fit, _: op.quality(fit).iloc[::4],
    "goodness": lambda fit, _: op.goodness(fit, k=2),
    "pairs": lambda fit, _: op.shepard(fit).head(6),
    "stress by row": lambda fit, _: op.stress_per_point(fit).head(6),
    "new rows": lambda fit, given: new_rows(fit, given).row_coords.tail(2),
    "new column": lambda fit, given: new_column(fit, given).col_coords.tail(1),
    "new categories": lambda fit, given: new_categories(fit, given).col_coords.tail(3),
    "bootstrap": resampled,
    "jackknife": left_out,
    "permutation test": permuted,
    "anova": terms_tested,
    "continued": continued,
}

# Figures may be redesigned, so of these it is asked only that they can be made.
FIGURES = {
    "convergence_plot": lambda fit: op.convergence_plot(fit).draw(),
    "partial_plot": lambda fit: op.partial_plot(fit).draw(),
    "group_plot": lambda fit: op.group_plot(fit).draw(),
    "animate": op.animate,
}


def report_text(fit):
    page = op.report(fit, "report.html", stability=False, test=False)
    return html.unescape(page.read_text(encoding="utf-8"))
