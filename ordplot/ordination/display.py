"""How a fit prints, as text and in a notebook."""

from html import escape
from typing import TYPE_CHECKING

import pandas as pd

from ordplot.errors import listing, plural

if TYPE_CHECKING:
    from ordplot.ordination.ordination import Ordination

_MOST_AXES = 6


def _facts(fit: "Ordination") -> list[str]:
    sizes = [plural(len(fit._rows.notes), "row"), plural(len(fit._cols.notes), "column")]
    lines = [f"{fit._model.title}: {', '.join(sizes)}, {plural(len(fit.axes), 'axis')}"]
    if fit.conference is not None and fit._cols.blocks:
        lines.append("Inertia conferred: {:g} on rows, {:g} on columns".format(*fit.conference))
    if not fit._basis.is_orthogonal:
        first = fit.axis_correlations.iloc[0, 1]
        lines.append(f"Oblique axes: the first two correlate {first:.2f} (see axis_correlations)")
    if len(fit._rows.notes.columns):
        lines.append(f"Row annotations: {listing(fit._rows.notes.columns)}")
    return [*lines, *fit._remarks, *(f"Warning: {w}" for w in fit._details.get("warnings", ()))]


def _axes(fit: "Ordination") -> pd.DataFrame:
    summary = fit.summary().iloc[:_MOST_AXES]
    forms = {c: "{:.1%}" if c in ("explained", "cumulative") else "{:.5g}" for c in summary}
    shown = pd.DataFrame({c: summary[c].map(form.format) for c, form in forms.items()}).T
    return (shown.assign(**{"…": "…"}) if len(fit.axes) > _MOST_AXES else shown).rename_axis(
        None, axis=1
    )


def as_text(fit: "Ordination") -> str:
    """A few lines and a table of the leading axes."""
    return "\n".join([*_facts(fit), _axes(fit).to_string()])


def as_html(fit: "Ordination") -> str:
    """The same, escaped, for a notebook."""
    head, *rest = (escape(line) for line in _facts(fit))
    return f"<p>{'<br>'.join([f'<b>{head}</b>', *rest])}</p>{_axes(fit).to_html(border=0)}"
