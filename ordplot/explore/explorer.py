"""`explore`, which puts the linked view together, and the `Explorer` that it returns."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

import pandas as pd

from ordplot.analysis.quality.neighbors import Neighbors
from ordplot.errors import InputError, warn
from ordplot.explore import notebook, page
from ordplot.explore.colouring import coloured
from ordplot.explore.columns import gather
from ordplot.explore.encoding import packed, script_json
from ordplot.explore.geography import geography
from ordplot.explore.inks import inks
from ordplot.explore.links import graphs
from ordplot.explore.panels import offered_axes, panel
from ordplot.explore.roster import blaming, enrol, named_fits
from ordplot.explore.selection import rows_of
from ordplot.files.writing import PathLike, write_whole
from ordplot.inputs.frames import is_unlabelled
from ordplot.inputs.hints import Geometry, Style
from ordplot.inputs.nouns import capitalised
from ordplot.numerics.repeat import generator
from ordplot.ordination.ordination import Ordination, core_of
from ordplot.plot.grammar.spelling import either_spelling


class Explorer:
    """A linked view from `explore`. It shows itself in a notebook; do not construct it.

    Examples
    --------
    >>> op.explore(op.cmds(op.datasets.load("eurodist")), title="Roads")
    Explorer of Roads (21 objects): show it in a notebook, or call .save("page.html")
    """

    def __init__(
        self, title: str, summary: str, data: str, everyone: pd.Index, shown: pd.Index
    ) -> None:
        self._title = title
        self._summary = summary
        self._data = data  # The payload, as JSON.
        self._everyone = everyone  # The labels of all the rows.
        self._shown = shown  # The labels of those on the page, which may be a sample.
        self._chosen: list[int] = []  # The selected positions, until a widget holds them.
        self._link: Any = None  # That widget, once the view has been shown in a notebook.
        self._unlinked = False  # Whether it was shown in one that cannot send selections back.

    @property
    def selection(self) -> list[Any]:
        """The labels of the selected rows, in the order of the rows.

        Set it to a label, to several, to a boolean Series by label, or to None. In a notebook it
        follows the brush and the panels follow it, given ``pip install "ordplot[explore]"``.
        A page that is saved or shown opens with it.

        Examples
        --------
        >>> view = op.explore(op.cmds(op.datasets.load("eurodist")))
        >>> view.selection = ["Rome", "Athens"]
        >>> view.selection
        ['Athens', 'Rome']
        """
        if self._unlinked:
            warn(
                "Rows selected in the view do not reach Python without anywidget. Run: "
                'pip install "ordplot[explore]", and restart Jupyter.'
            )
        return self._shown[self._rows].tolist()

    @selection.setter
    def selection(self, labels: Iterable[Hashable] | Hashable | None) -> None:
        self._chosen = rows_of(labels, self._everyone, self._shown)
        if self._link is not None:
            self._link.rows = self._chosen

    @property
    def _rows(self) -> list[int]:
        return self._chosen if self._link is None else self._link.rows

    def __getstate__(self) -> dict[str, Any]:
        # A copy keeps the selection, but the link belongs to this kernel.
        return vars(self) | {"_chosen": self._rows, "_link": None, "_unlinked": False}

    def save(self, path: PathLike) -> Path:
        """Write one HTML file that needs no server and no network, whole or not at all.

        Parameters
        ----------
        path : path
            Ending in ``.html`` or ``.htm``.

        Returns
        -------
        pathlib.Path

        Examples
        --------
        >>> op.explore(op.cmds(op.datasets.load("eurodist"))).save("roads.html").name
        'roads.html'
        """
        if Path(path).suffix.lower() not in (".html", ".htm"):
            raise InputError(f"A linked view is saved as HTML. End {path} in .html.")
        return write_whole(path, self._html().encode(errors="replace"))

    def _html(self) -> str:
        return page.html(self._title, self._summary, self._data, self._rows)

    def _repr_html_(self) -> str:
        if not notebook.is_open(self._link):
            self._chosen = self._rows
            self._link = notebook.link(self._chosen, closed=self._link)
            self._unlinked = self._link is None and notebook.in_kernel()
        token = "" if self._link is None else self._link.token
        return notebook.frame(self._title, self._html(), token)

    def __repr__(self) -> str:
        return (
            f"Explorer of {self._title} ({self._summary}): show it in a notebook, or call "
            '.save("page.html")'
        )


@either_spelling
def explore(
    fit: Ordination | Mapping[Any, Ordination],
    *,
    color: Style = None,
    axes: Sequence[int | str] = (1, 2),
    geometry: Geometry | None = None,
    neighbors: int | Neighbors | None = None,
    title: str | None = None,
) -> Explorer:
    """Linked panels: rows that are selected in one light up in all.

    The page has a panel for each fit, parallel coordinates of the standardised variables, and a
    table of the selected rows that downloads as CSV. Three axes also get a cube, and a `tsne` fit
    made with ``history=`` gets a player. Past 50,000 rows a random sample is shown, with a
    warning. In a notebook, `Explorer.selection` holds the selected labels.

    Parameters
    ----------
    fit : Ordination or dict
        One fit, or several by the titles of their panels. Their rows are matched by label.
    color : str, Series or sequence, optional
        The colouring to open with, as in `biplot`. A sequence follows the first fit's rows.
    axes : pair
        The axes to open with: names, or numbers counted from 1. A fit with one axis is drawn
        along it.
    geometry : optional
        Adds a geographic map. It is GeoJSON (a dict or a file's path), an object with
        ``__geo_interface__``, a dict of shapes by label, the names of two coordinate columns, or
        a frame of two such columns. Features are matched to rows by the id or property that
        holds the rows' labels.
    neighbors : int or Neighbors, optional
        Links to draw: to so many nearest rows in each fit, or those of a graph from `neighbors`.
    title : str, optional
        By default the titles of the panels.

    Returns
    -------
    Explorer

    Examples
    --------
    >>> states = op.datasets.load("us_arrests")
    >>> crimes = ["Murder", "Assault", "Rape"]
    >>> fits = {
    ...     "PCA": op.pca(states, columns=crimes, scale=True),
    ...     "SMACOF": op.smacof(states, columns=crimes, scale=True),
    ... }
    >>> view = op.explore(fits, color="region", geometry=("lon", "lat"), neighbors=3)
    >>> view.save("states.html").name
    'states.html'
    """
    fits, colouring = coloured(named_fits(fit), color)
    planes = {}
    for name, one_fit in fits.items():
        with blaming(name, several=len(fits) > 1):
            planes[name] = core_of(one_fit).plane(axes)

    roster = enrol(fits, colouring)
    offered = {name: offered_axes(fits[name], plane) for name, plane in planes.items()}
    columns = gather(roster, offered, colouring)
    positions = {name: columns.positions(name) for name in fits}
    of_first_fit = positions[next(iter(fits))]
    color_column = None
    if colouring is not None:
        color_column = positions[colouring.fit].get(colouring.column)
    panels = [
        panel(member, planes[member.name], positions[member.name]) for member in roster.members
    ]
    fits_warnings = [text for one_fit in fits.values() for text in core_of(one_fit).warnings]

    n_shown = len(roster.shown)
    payload = {
        "size": n_shown,
        "noun": roster.noun.many,
        "heading": capitalised(roster.noun.many),
        # The rows are drawn in a shuffled order, so that no group buries another.
        "shuffle": packed(generator(0).permutation(n_shown), "i4"),
        "columns": columns.payload(),
        "names": of_first_fit.get("name", 0),  # The first column holds the labels.
        "labelled": "name" in of_first_fit or not is_unlabelled(roster.everyone),
        "color": color_column,
        "parallel": columns.for_parallel_coordinates(),
        "panels": panels,
        "map": geography(roster, geometry),
        "graphs": graphs(roster, neighbors),
        "notes": list(dict.fromkeys([*roster.notes, *columns.notes, *fits_warnings])),
        "inks": inks(),
    }
    summary = roster.noun.counted(len(roster.everyone))
    if n_shown < len(roster.everyone):
        summary = f"{n_shown:,} of {summary}"
    heading = " · ".join(fits) if title is None else str(title)
    return Explorer(heading, summary, script_json(payload), roster.everyone, roster.labels)
