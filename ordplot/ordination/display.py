"""How a fit prints, as text and in a notebook."""

from html import escape

import pandas as pd

from ordplot.errors import listing, plural
from ordplot.ordination.core import Core
from ordplot.ordination.rotation import axis_correlations

# The table of so many axes fits the width of a terminal.
_MOST_AXES = 6


def as_text(fit: Core, summary: pd.DataFrame) -> str:
    """Write a few lines on a fit, and a table of its leading axes."""
    return "\n".join([*_header_lines(fit), _axes_table(summary).to_string()])


def as_html(fit: Core, summary: pd.DataFrame) -> str:
    """Write what `as_text` does as HTML, for a notebook."""
    lines = [escape(line) for line in _header_lines(fit)]
    lines[0] = f"<b>{lines[0]}</b>"
    paragraph = "<br>".join(lines)
    table = _axes_table(summary).to_html(border=0)
    return f"<p>{paragraph}</p>{table}"


def _header_lines(fit: Core) -> list[str]:
    """List what is printed above the table: the method, the sizes, remarks and warnings."""
    rows = _size(fit, "rows", "row")
    columns = _size(fit, "cols", "column")
    axes = plural(len(fit.axes), "axis")
    lines = [f"{fit.model.title}: {rows}, {columns}, {axes}"]

    measured = fit.model.dissimilarity.measured if fit.model.scales_dissimilarities else None
    if measured is not None and measured.metric.title != fit.model.about.variant:
        between = "rows" if measured.between == "rows" else "columns"
        lines.append(f"Metric: {measured.metric.title}, between the table's {between}")
    if fit.basis.total is not None and fit.cols.blocks:
        on_rows, on_columns = fit.basis.conference
        lines.append(f"Inertia conferred: {on_rows:g} on rows, {on_columns:g} on columns")
    if not fit.basis.is_orthogonal:
        r = axis_correlations(fit)[0, 1]
        lines.append(f"Oblique axes: the first two correlate {r:.2f} (see axis_correlations)")
    if len(fit.rows.notes.columns):
        lines.append(f"Row annotations: {listing(fit.rows.notes.columns)}")
    lines += fit.remarks
    lines += [f"Warning: {warning}" for warning in fit.warnings]
    return lines


def _size(fit: Core, side: str, plain_word: str) -> str:
    """Count a side's elements, by their own name if they have one."""
    elements = fit.side(side)
    count = len(elements.notes)
    noun = fit.known_noun(side)
    n_own = count if side == "rows" else int(elements.own.sum())
    if noun is None or not n_own:
        return plural(count, plain_word)
    if n_own == count:
        return noun.counted(count)
    return f"{noun.counted(n_own)} and {plural(count - n_own, 'other column')}"


def _axes_table(summary: pd.DataFrame) -> pd.DataFrame:
    """Format the summary of the leading axes as text, with a column for each axis."""
    formatted = {}
    for measure, values in summary.iloc[:_MOST_AXES].items():
        template = "{:.1%}" if measure in ("explained", "cumulative") else "{:.5g}"
        formatted[measure] = values.map(template.format)
    table = pd.DataFrame(formatted).T
    if len(summary) > _MOST_AXES:
        table["…"] = "…"
    return table.rename_axis(None, axis=1)
