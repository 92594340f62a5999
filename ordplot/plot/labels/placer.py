"""The artist that places a panel's labels, once the panel's size is known."""

from collections.abc import Callable
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.colors import to_rgba

from ordplot.errors import warn
from ordplot.numerics.arrays import Array, divide
from ordplot.plot.labels.editing import Request, edit
from ordplot.plot.labels.label import LEADING, Fate, Label, Name, Tally, Turn
from ordplot.plot.labels.scene import LEADER, survey, to_points
from ordplot.plot.labels.search import Layout

MOST_LABELS = 600
MOST_PALE = 50  # of more columns than this, those ranked below the last name are not drawn


class Placer(Artist):
    """One for each panel, shared by all its layers. It draws first, and draws nothing itself."""

    zorder = -100

    def __init__(self, ax: Axes) -> None:
        super().__init__()
        self.ax: Any = ax
        self.labels: list[Label] = []
        self.followers: list[tuple[Array, Callable[[Array], None]]] = []
        self.findings: list[tuple[str, str]] = []  # for the caption: a lead, and this panel's value
        self.captioned = False  # whether the figure's caption counts the labels left out
        self.leaders = LineCollection([], linewidths=0.3, zorder=90, gid=LEADER)
        ax.add_collection(self.leaders, autolim=False)
        self._guides = Tally(Turn.CONSTRAINTS)
        self._placed_for = np.zeros(6)
        self.set_in_layout(False)

    @staticmethod
    def of(ax: Axes) -> "Placer":
        """The panel's placer."""
        for artist in ax.artists:
            if isinstance(artist, Placer):
                return artist
        placer = Placer(ax)
        ax.add_artist(placer)
        return placer

    def add(self, anchor: Any, words: str, style: dict[str, Any], **facts: Any) -> None:
        """Make a `Label`, to be placed with the others. Blank text makes none.

        With no `tally` it is a part of an axis or a contour, which come before most names.
        """
        if words.strip():
            x, y = anchor
            text = Name(x, y, words, ha="center", va="center", zorder=100, **style)
            text.set(rotation_mode="anchor", in_layout=False, visible=False, clip_on=False)
            text.xy = (x, y)
            self.ax.add_artist(text)
            usual: dict[str, Any] = {"tally": self._guides, "rank": 0, "key": (words, x, y)}
            self.labels.append(Label(text, (x, y), **usual | facts))

    def follow(self, elements: Any, restyle: Callable[[Array], None]) -> None:
        """Have marks restyled by the `Fate` of each of these columns."""
        self.followers.append((np.asarray(elements, dtype=int), restyle))

    @property
    def tallies(self) -> list[Tally]:
        """Those of this panel's layers."""
        return list(dict.fromkeys(label.tally for label in self.labels))

    def draw(self, renderer: Any) -> None:
        self.place(renderer)

    def place(self, renderer: Any) -> None:
        """Place the labels, unless that was done for a panel of this size and range."""
        ax = self.ax
        state = np.array([*to_points(ax)(ax.bbox.p1), *ax.viewLim.extents])
        if np.allclose(state, self._placed_for, rtol=2e-3, atol=0):
            return
        self._placed_for = state
        self._restyle(lambda label: label.tally.asked or label.rank < LEADING, final=False)
        requests = self._requests(renderer)
        if requests:
            self._apply(requests, edit(survey(ax, renderer), requests))
        else:
            self.leaders.set_segments([])
        in_view = {request.label for request in requests}
        for tally in self.tallies:
            own = [label for label in self.labels if label.tally is tally and label in in_view]
            tally.offered[self] = {label.key for label in own}
            tally.named[self] = {label.key for label in own if label.text.get_visible()}
        self._restyle(lambda label: label.text.get_visible() or label not in in_view)
        self._add_halos(requests, renderer)
        if not self.captioned and (shortfall := left_out(self.tallies)):
            warn(shortfall)

    def _requests(self, renderer: Any) -> list[Request]:
        """The labels whose marks are in view, in the order in which they get room."""
        ax, convert, found = self.ax, to_points(self.ax), []
        size = convert(ax.bbox.p1)

        def in_points(place: Any) -> Any:
            return None if place is None else convert(ax.transData.transform(place))

        for label in self.labels:
            anchor, tail = in_points(label.anchor), in_points(label.tail)
            anchor = anchor if tail is None else _last_inside(tail, anchor, size)
            label.text.set_visible(False)
            if ((anchor >= -0.5) & (anchor <= size + 0.5)).all():
                half = _half_size(label.text, renderer)
                found.append(Request(label, anchor, half, tail, in_points(label.wish)))
        return sorted(found, key=lambda request: (request.turn, request.label.rank))

    def _to_data(self, points: Array) -> Array:
        ax = self.ax
        return ax.transData.inverted().transform(points * ax.figure.dpi / 72 + ax.bbox.p0)

    def _apply(self, requests: list[Request], layout: Layout) -> None:
        leaders, led = [], []
        for request, option in zip(requests, layout.choice, strict=True):
            if option < 0:
                continue
            text, box, near = request.label.text, layout.all.box[option], layout.all.near[option]
            upright = (np.degrees(box[4]) + 90) % 180 - 90
            text.set(position=self._to_data(box[:2]), rotation=upright, visible=True)
            text.xy = request.label.anchor
            if not np.allclose(place := self._to_data(request.anchor), text.xy, rtol=1e-9):
                text.xy = tuple(place)  # where its arrow leaves the panel
            request.box = box
            if layout.all.led[option]:
                way = (near - request.anchor) / np.hypot(*(near - request.anchor))
                leaders.append(self._to_data(np.array([request.anchor + way, near - 0.5 * way])))
                led.append(request)
        self.leaders.set_segments(leaders)
        self.leaders.set_color([to_rgba(request.label.text.get_color(), 0.8) for request in led])

    def _restyle(self, is_named: Callable[[Label], bool], final: bool = True) -> None:
        fates: dict[int, Fate] = {}
        ranked = [tally for tally in self.tallies if tally.order is not None]
        for tally in ranked:
            own = [label for label in self.labels if label.tally is tally]
            last = max((label.rank for label in own if is_named(label)), default=LEADING)
            for label in own:
                stays = not final or tally.asked or label.rank < last or tally.total <= MOST_PALE
                fates[label.key] = Fate.NAMED if is_named(label) else Fate(int(stays))
        for elements, restyle in self.followers if ranked else ():
            restyle(np.array([fates.get(element, Fate.GONE) for element in elements.tolist()]))

    def _add_halos(self, requests: list[Request], renderer: Any) -> None:
        shown = [request for request in requests if request.box is not None]
        scene = survey(self.ax, renderer) if shown else None
        ground = self.ax.get_facecolor() if self.ax.patch.get_visible() else (1, 1, 1, 0)
        for request in shown:
            assert scene is not None and request.box is not None
            over = any(scene.covered(request.box[None])) and not request.label.text.get_bbox_patch()
            request.label.text.halo = (ground if ground[3] else "white") if over else None


def left_out(tallies: list[Tally]) -> str | None:
    """A warning if labels that were asked for found no room."""
    counts = [tally.counts for tally in tallies if tally.asked]
    short = [(named, offered) for named, offered in counts if named < offered]
    if not short:
        return None
    named, offered = np.sum(short, axis=0)
    return (
        f"{offered - named:,} of {offered:,} labels left out: there is no room. Enlarge the figure "
        "or label fewer."
    )


def _last_inside(tail: Array, tip: Array, size: Array) -> Array:
    """Where an arrow leaves the panel, or its tip."""
    edge = np.clip(tip, 0, size)
    shares = divide(edge - tail, tip - tail, 1)[edge != tip]
    share = shares.min(initial=1)
    return tail + (tip - tail) * share if 0.02 < share < 1 else tip


def _half_size(text: Name, renderer: Any) -> Array:
    text.set(visible=True, rotation=0)
    half = np.array(text.get_window_extent(renderer).size) * 36 / text.figure.dpi
    text.set_visible(False)
    padding = 0.28 * text.get_fontproperties().get_size_in_points()
    return half + (padding if text.get_bbox_patch() else 0)
